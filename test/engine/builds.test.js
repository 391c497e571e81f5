// Other builds of the native code.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, start } from "../support/command.js";

const NATIVE = join(ROOT, "native");
const SLOW = { timeout: 600_000 };

async function succeeds(...command) {
  const child = start(...command);
  expect(await child.exited, child.output.stdout + child.output.stderr).toBe(0);
  return child.output.stdout;
}

test("the kernels pass the engine's tests under AddressSanitizer and UndefinedBehaviorSanitizer", SLOW, async () => {
  const folder = folderWith();
  cpSync(NATIVE, join(folder, "native"), { recursive: true, filter: (path) => path !== join(NATIVE, "build") });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  await succeeds(process.execPath, [join(folder, "native/install.mjs"), "--strict"], {
    env: { GYP_DEFINES: "sanitize=true" },
  });
  const addon = join(folder, "native/build/Release/gridpatch.node");
  expect(["__asan_report_load", "__ubsan_handle"].map((symbol) => readFileSync(addon).includes(symbol))).toEqual([
    true,
    true,
  ]);
  const env = {
    GRIDPATCH_ADDON: addon,
    LD_PRELOAD: execFileSync("g++", ["-print-file-name=libasan.so"], { encoding: "utf8" }).trim(),
    // Node itself frees little at its exit.
    ASAN_OPTIONS: "detect_leaks=0",
    SEED: "1",
    RUNS: "300",
    NO_COLOR: "1",
  };
  const vitest = [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "engine/equivalence", "objects/references"];
  expect(await succeeds(process.execPath, vitest, { cwd: ROOT, env })).toContain("Test Files  2 passed");
});

test("the addon compiles and links for arm64", SLOW, async () => {
  const sources = readdirSync(join(NATIVE, "src"), { recursive: true }).filter((name) =>
    /^(?!wasm\/).*\.cc$/.test(name),
  );
  const headers = join(dirname(dirname(process.execPath)), "include/node");
  const addon = join(folderWith(), "gridpatch.node");
  const flags = ["-std=gnu++17", "-O1", "-fPIC", "-shared", `-I${headers}`, "-DLIST_KERNELS=listBaselineKernels"];
  await succeeds("aarch64-linux-gnu-g++", [...flags, ...sources, "-o", addon], { cwd: join(NATIVE, "src") });
  expect(execFileSync("aarch64-linux-gnu-nm", ["-C", "--undefined-only", addon], { encoding: "utf8" })).not.toMatch(
    /Kernel|export/,
  );
});
