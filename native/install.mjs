// Builds the addon unless it is up to date. Without --strict a failure is only reported, so that the
// package still installs and runs on the TypeScript evaluator.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync, utimesSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const here = import.meta.dirname;
const addon = join(here, "build/Release/gridpatch.node");
const require = createRequire(import.meta.url);

function isCurrent() {
  if (!existsSync(addon)) return false;
  const sources = ["binding.gyp", ...readdirSync(join(here, "src"), { recursive: true }).map((name) => `src/${name}`)];
  if (sources.some((name) => statSync(join(here, name)).mtimeMs > statSync(addon).mtimeMs)) return false;
  try {
    return require(addon).abi === Number(process.versions.modules);
  } catch {
    return false;
  }
}

function build() {
  // Most installations of Node bring their headers, which saves node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include/node/node_api.h")) ? [`--nodedir=${prefix}`] : [];
  const nodeGyp = require.resolve("node-gyp/bin/node-gyp.js");
  const args = [nodeGyp, "rebuild", "--jobs=max", "--loglevel=error", ...headers];
  return spawnSync(process.execPath, args, { cwd: here, encoding: "utf8", maxBuffer: Infinity });
}

if (!isCurrent()) {
  const { status, stderr } = build();
  if (status === 0) utimesSync(addon, new Date(), new Date());
  else {
    console.error(`${stderr}\ngridpatch: the native addon did not build; \`gridpatch doctor\` says what to do.`);
    process.exitCode = process.argv.includes("--strict") ? 1 : 0;
  }
}
