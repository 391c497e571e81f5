// The kernels that are written by hand, and the code that runs them, built with sanitizers.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, start } from "../support/command.js";

const NATIVE = join(ROOT, "native");
const PREFIX = dirname(dirname(process.execPath));
const SLOW = { timeout: 600_000 };

async function succeeds(...command) {
  const child = start(...command);
  expect(await child.exited, child.output.stdout + child.output.stderr).toBe(0);
  return child.output.stdout;
}

test("the kernels pass their tests under AddressSanitizer and UndefinedBehaviorSanitizer", SLOW, async () => {
  const folder = folderWith();
  cpSync(NATIVE, join(folder, "native"), { recursive: true, filter: (path) => path !== join(NATIVE, "build") });
  const sanitized = {
    LD_PRELOAD: execFileSync("g++", ["-print-file-name=libasan.so"], { encoding: "utf8" }).trim(),
    // Node itself frees little at its exit.
    ASAN_OPTIONS: "detect_leaks=0",
  };
  const nodeGyp = [join(ROOT, "node_modules/node-gyp/bin/node-gyp.js"), "rebuild", "--jobs=max", `--nodedir=${PREFIX}`];
  await succeeds(process.execPath, nodeGyp, { cwd: join(folder, "native"), env: { GYP_DEFINES: "sanitize=true" } });
  const addon = join(folder, "native/build/Release/gridpatch.node");
  expect(["__asan_report_load", "__ubsan_handle"].map((symbol) => readFileSync(addon).includes(symbol))).toEqual([
    true,
    true,
  ]);
  const env = {
    GRIDPATCH_ADDON: addon,
    ...sanitized,
    SEED: "1",
    RUNS: "120",
    NO_COLOR: "1",
  };
  const vitest = [
    join(ROOT, "node_modules/vitest/vitest.mjs"),
    "run",
    "engine/equivalence",
    "engine/kernels",
    "loops/loops",
    "objects/references",
  ];
  expect(await succeeds(process.execPath, vitest, { cwd: ROOT, env })).toContain("Test Files  4 passed");
});
