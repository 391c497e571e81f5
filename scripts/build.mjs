// Bundles the source into dist/. A few large files start much sooner than a hundred small ones, and since
// the command and the library share them, a plug-in sees the same classes and formats as the command.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    index: "index.ts",
    gridpatch: "cli/main.ts",
    "sharp-worker": "formats/sharp/worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
chmodSync("dist/gridpatch.js", 0o755);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
