// Builds the addon, unless there is a good one. Without --strict a failure is only reported, so that the package still
// installs, and runs on WebAssembly or the TypeScript evaluator.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const here = import.meta.dirname;
const built = join(here, "build/Release/gridpatch.node");
const prebuilt = join(here, `../dist/prebuilt/${process.platform}-${process.arch}.node`);
const failureLog = join(here, "build/failure.log");
const isCheckout = existsSync(join(here, "addon.ts"));

/** Gives what went wrong, if anything. It runs in another process, since a bad addon can crash the one that loads it. */
function loadFault(file) {
  const script = "try { require(process.argv[1]) } catch (error) { console.log(error.message); process.exit(1) }";
  const { status, signal, stdout } = spawnSync(process.execPath, ["-e", script, file], { encoding: "utf8" });
  return status === 0 ? undefined : `the addon does not load: ${stdout?.trim() || signal || `status ${status}`}`;
}

function isCurrent() {
  const sources = ["binding.gyp", ...readdirSync(join(here, "src"), { recursive: true }).map((name) => `src/${name}`)];
  return sources.every((name) => statSync(join(here, name)).mtimeMs <= statSync(built).mtimeMs);
}

function needsBuild() {
  if (existsSync(built)) return !isCurrent() || loadFault(built) !== undefined;
  return isCheckout || !existsSync(prebuilt) || loadFault(prebuilt) !== undefined;
}

/** Gives what went wrong, if anything. */
function build() {
  // Most installations of Node bring their headers, which saves node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include/node/node_api.h")) ? [`--nodedir=${prefix}`] : [];
  const nodeGyp = createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  const args = [nodeGyp, "rebuild", "--jobs=max", "--loglevel=error", ...headers];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: here, encoding: "utf8", maxBuffer: Infinity });
  if (status !== 0) return stderr;
  utimesSync(built, new Date(), new Date());
  return loadFault(built);
}

// The addon uses POSIX throughout, so Windows has WebAssembly alone.
const fault = process.platform !== "win32" && needsBuild() ? build() : undefined;
if (fault !== undefined) {
  console.error(`${fault}\ngridpatch: the native addon did not build; \`gridpatch doctor\` says what to do.`);
  process.exitCode = process.argv.includes("--strict") ? 1 : 0;
  try {
    rmSync(built, { force: true });
    mkdirSync(dirname(failureLog), { recursive: true });
    writeFileSync(failureLog, fault);
  } catch (error) {
    console.error(`gridpatch: cannot write ${failureLog}: ${error.code}`);
  }
}
