// usage: node.exe windows-pipes.cjs FOLDER ARGUMENT...
// Runs Node with Windows' own pipes, since Wine cannot give it Linux's. FOLDER holds what goes in and comes out.
const { spawnSync } = require("node:child_process");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

const [folder, ...args] = process.argv.slice(2);
const result = spawnSync(process.execPath, args, { input: readFileSync(join(folder, "stdin")), maxBuffer: Infinity });
for (const name of ["stdout", "stderr"]) writeFileSync(join(folder, name), result[name]);
process.exit(result.status);
