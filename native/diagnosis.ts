// Works out why no addon loads, and what would cure that on this system and with this package manager.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { PACKAGE_ROOT } from "./package-root.ts";
import { installCommand, isOnPath } from "./system.ts";

/** An addon that was tried: the one that GRIDPATCH_ADDON names, one built here, or one that came with the package. */
export interface LoadFailure {
  readonly origin: "named" | "built" | "prebuilt";
  readonly file: string;
  readonly error: unknown;
}

/** install.mjs leaves this behind when a build fails. */
const BUILD_LOG = join(PACKAGE_ROOT, "native/build/failure.log");

export const firstLineOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).split("\n")[0];

/** The cause and its cure, as the rest of a sentence. */
export function explainMissingAddon([failure]: readonly LoadFailure[]): string {
  if (failure?.origin === "named") {
    const fault = existsSync(failure.file) ? `does not load (${firstLineOf(failure.error)})` : "does not exist";
    return `GRIDPATCH_ADDON names ${failure.file}, which ${fault}. Correct it, or unset it`;
  }
  if (process.platform === "win32") return "the addon does not compile on Windows. It does under WSL";
  const tools = missingTools();
  const rebuild = `run: node ${quoted(join(PACKAGE_ROOT, "native/install.mjs"))}`;
  const cure =
    tools.length > 0
      ? `Building it needs ${tools.join(" and ")} (${toolsCommand()}); then ${rebuild}`
      : `To build it, ${rebuild}`;
  if (failure?.origin === "built")
    return `the addon that was built here does not load (${firstLineOf(failure.error)}). ${cure}`;
  if (failure) return `the prebuilt addon does not load (${prebuiltFault(failure.error)}). ${cure}`;
  const lack = `this copy has no prebuilt addon for ${process.platform} ${process.arch}`;
  if (existsSync(BUILD_LOG)) return `${lack}, and its build failed (${buildFault()}see ${BUILD_LOG}). ${cure}`;
  const allow = scriptsCommand();
  return `${lack}, and its install script has not run. ${cure}${allow ? `. To let every install do so, run: ${allow}` : ""}`;
}

function quoted(path: string): string {
  return /^[\w@%+=:,./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function missingTools(): string[] {
  const compiler = process.env.CXX?.split(" ")[0];
  const hasCompiler = compiler ? existsSync(compiler) || isOnPath(compiler) : ["g++", "c++"].some(isOnPath);
  const tools = {
    "a C++ compiler": hasCompiler,
    make: ["make", "gmake"].some(isOnPath),
    "Python 3": ["python3", "python"].some(isOnPath),
  };
  return Object.entries(tools).flatMap(([name, isFound]) => (isFound ? [] : [name]));
}

function toolsCommand(): string {
  if (process.platform === "darwin") return "xcode-select --install";
  return installCommand({
    apt: "g++ make python3",
    dnf: "gcc-c++ make python3",
    zypper: "gcc-c++ make python3",
    apk: "g++ make python3 linux-headers",
    pacman: "gcc make python",
  });
}

function prebuiltFault(error: unknown): string {
  const isMusl = ["x86_64", "aarch64"].some((arch) => existsSync(`/lib/ld-musl-${arch}.so.1`));
  return isMusl ? "it needs glibc, and this system has musl" : firstLineOf(error);
}

function buildFault(): string {
  const lines = readFileSync(BUILD_LOG, "utf8").split("\n");
  const line = lines.find((each) => /error:|not found|no such file|does not load/i.test(each));
  return line ? `${line.trim()}; ` : "";
}

/** How to allow the install script under the package manager of the project that holds this package, if any does. */
function scriptsCommand(): string | undefined {
  if (basename(dirname(PACKAGE_ROOT)) !== "node_modules") return undefined;
  const project = PACKAGE_ROOT.slice(0, PACKAGE_ROOT.indexOf(`${sep}node_modules${sep}`));
  const has = (file: string): boolean => existsSync(join(project, file));
  if (PACKAGE_ROOT.includes(`${sep}.pnpm${sep}`) || has("pnpm-lock.yaml")) return "pnpm approve-builds";
  if (has("bun.lock") || has("bun.lockb")) return "bun pm trust gridpatch";
  if (has("yarn.lock")) return has(".yarnrc.yml") ? "yarn config set enableScripts true" : undefined;
  const isGlobal = !has("package.json");
  return isGlobal ? "npm config set allow-scripts=gridpatch --location=user" : "npm approve-scripts gridpatch";
}
