// Bundles the source into dist/. One CommonJS file starts several times sooner than a hundred modules. The
// commands, the libraries and the batch worker are all thin entry points into it, so that they and any plug-in share one
// set of classes and formats.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { buildEditors } from "./build-editors.mjs";
import { writeLicences } from "./licences.mjs";
import { copyPrebuiltToDist } from "./prebuilt.mjs";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });

const ENTRY_POINTS = {
  index: "./index.ts",
  grains: "./formats/grains/index.ts",
  command: "./cli/main.ts",
  batchWorker: "./cli/batch/worker.ts",
};
/** What stands outside the bundle: most run in a thread or a process of their own, and must start without the rest. */
const HELPERS = {
  "import-module": "cli/import-module.ts",
  "device-worker": "formats/io/thread/worker.ts",
  "view-server": "cli/server/thread.ts",
  "kernel-worker": "formats/io/kernel-worker.ts",
  "sdl-process": "formats/devices/windows/sdl/process.ts",
};
/** Each command, and the words that it puts before its arguments. */
const COMMANDS = {
  gridpatch: [],
  gsf_probe: ["gsf", "probe"],
  extract_gsf_essence: ["gsf", "extract"],
  extract_from_gsf: ["gsf", "extract"],
  wrap_video_in_gsf: ["gsf", "wrap-video"],
  wrap_audio_in_gsf: ["gsf", "wrap-audio"],
};

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const forNode = {
  bundle: true,
  // The packages that an install brings stay outside, and any other goes into the bundle.
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
  format: "cjs",
  platform: "node",
  target: "node20",
  logLevel: "warning",
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
};
const entries = Object.entries(ENTRY_POINTS).map(([name, file]) => `export const ${name} = () => require("${file}");`);
const stdin = { contents: entries.join("\n"), resolveDir: "." };
const bundle = await build({
  ...forNode,
  stdin,
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  write: false,
});
// Pure ASCII loads with no decoding, and esbuild leaves other characters in regular expressions and templates.
const ascii = bundle.outputFiles[0].text.replace(
  /[\u0080-\uffff]/g,
  (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
);
if (ascii.includes("String.raw")) throw new Error("String.raw would keep these escapes as text");
mkdirSync("dist");
writeFileSync("dist/core.cjs", `(function (module, require, __filename) {${ascii}})`);
writeLicences(bundle.metafile, "dist");
cpSync("scripts/load.cjs", "dist/load.cjs");
copyPrebuiltToDist();
await build({ ...forNode, entryPoints: HELPERS, outdir: "dist", outExtension: { ".js": ".cjs" } });
await buildEditors();

const core = createRequire(import.meta.url)("../dist/load.cjs").entryPoints;
// An import would have Node scan the whole bundle for its exports.
for (const library of ["index", "grains"])
  writeFileSync(
    `dist/${library}.js`,
    `import { createRequire } from "node:module";

export const { ${Object.keys(core[library]()).join(", ")} } = createRequire(import.meta.url)("./load.cjs").entryPoints.${library}();
`,
  );
for (const [name, words] of Object.entries(COMMANDS)) {
  const prefix = words.length > 0 ? `process.argv.splice(2, 0, ...${JSON.stringify(words)});\n` : "";
  writeFileSync(`dist/${name}.cjs`, `#!/usr/bin/env node\n${prefix}require("./load.cjs").entryPoints.command();\n`, {
    mode: 0o755,
  });
}
writeFileSync("dist/batch-worker.cjs", 'module.exports = require("./load.cjs").entryPoints.batchWorker();\n');
execFileSync(process.execPath, ["scripts/cache.cjs"], { stdio: "inherit" });
if (!process.argv.includes("--no-types"))
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
