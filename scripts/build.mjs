// Bundles the source into dist/. One CommonJS file starts several times sooner than a hundred modules. The
// command and the library are both thin doors into it, so a plug-in sees the command's classes and formats.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });

const common = {
  bundle: true,
  packages: "external",
  format: "cjs",
  platform: "node",
  target: "node20",
  logLevel: "warning",
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
};
const doors = `
  export const library = () => require("./index.ts");
  export const command = () => require("./cli/main.ts");`;
await build({ ...common, stdin: { contents: doors, resolveDir: "." }, outfile: "dist/core.cjs" });
await build({ ...common, entryPoints: ["formats/sharp/worker.ts"], outfile: "dist/sharp-worker.cjs" });

const names = Object.keys(createRequire(import.meta.url)("../dist/core.cjs").library());
// An import would have Node scan the whole bundle for its exports.
writeFileSync(
  "dist/index.js",
  `import { createRequire } from "node:module";

export const { ${names.join(", ")} } = createRequire(import.meta.url)("./core.cjs").library();
`,
);
writeFileSync("dist/gridpatch.cjs", '#!/usr/bin/env node\nrequire("./core.cjs").command();\n', { mode: 0o755 });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
