// Runs the built command as a user would.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");
export const COMMAND = join(ROOT, "dist/gridpatch.cjs");
export const SAMPLE = join(ROOT, "patches/sample.jpg");

/** A folder of other people's files beside the project. Outside CI, its tests are skipped where it is missing. */
export function sharedFolder(name) {
  const folder = join(ROOT, "../shared", name);
  if (existsSync(folder)) return folder;
  if (process.env.CI) throw new Error(`../shared/${name} is missing, and CI may not skip the tests on its files`);
  console.warn(`../shared/${name} is not here, so the tests on its public files are skipped.`);
}

/** A folder with these files in it, which lasts for one test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-test-"));
  // A program that is ending may still write here. Unlike rmSync, this lists the folder again for each retry.
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 10 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A live session keeps versions in the state folder, which must not be the user's own. */
const XDG_STATE_HOME = join(tmpdir(), "gridpatch-test-state");
const withEnv = (options) => ({ ...options, env: { ...process.env, XDG_STATE_HOME, ...options.env } });

/** Waits for the command, and gives its status, stdout and stderr. */
export function gridpatch(args, options = {}) {
  const defaults = { encoding: "utf8", maxBuffer: 2 ** 29, timeout: 100_000 };
  return spawnSync(process.execPath, [COMMAND, ...args], { ...defaults, ...withEnv(options) });
}

/** Starts a program that is killed when the test ends. `output` grows as it writes, and `exited` gives its status. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, withEnv(options));
  child.output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name]?.on("data", (data) => {
      child.output[name] += data;
    });
  child.exited = new Promise((resolve) => child.on("close", (status, signal) => resolve(status ?? signal)));
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

export const startGridpatch = (args, options) => start(process.execPath, [COMMAND, ...args], options);

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A PATH on which the package's commands are found, for one test. */
export function pathWithCommands() {
  const folder = folderWith();
  const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const [name, file] of Object.entries(bin)) symlinkSync(join(ROOT, file), join(folder, name));
  return `${folder}:${process.env.PATH}`;
}
