// The prebuilt addon for arm64, under QEMU.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { shell } from "../package/support.js";
import { COMMAND, folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { CACHE } from "../support/conda.js";

const FOLDER = join(CACHE, "debian-arm64");
const EMULATED_NODE = join(FOLDER, "node");

beforeAll(() => execFileSync("bash", [join(import.meta.dirname, "arm64-node.sh"), FOLDER]));

test("the command finds the prebuilt addon, and filters a picture to the same bytes", async () => {
  const cwd = folderWith();
  gridpatch(["apply", "-e", "[#cast]", SAMPLE, "in.ppm"], { cwd });
  gridpatch(["apply", "edges", "in.ppm", "here.ppm"], { cwd });
  const env = { EMULATED_NODE, COMMAND, LOADER: join(ROOT, "dist/load.cjs") };
  const status = await shell(
    cwd,
    `"$EMULATED_NODE" -p 'require(process.env.LOADER).entryPoints.index().engineStatus().simd'`,
    env,
  );
  expect(status.stdout).toBe("neon\n");
  await shell(cwd, '"$EMULATED_NODE" "$COMMAND" apply edges in.ppm there.ppm', env);
  expect(readFileSync(join(cwd, "there.ppm")).equals(readFileSync(join(cwd, "here.ppm")))).toBe(true);
});

test("the conformance cases and the property tests pass, on NEON and on WebAssembly", async () => {
  const env = { EMULATED_NODE, RUNS: process.env.RUNS ?? "200", NO_COLOR: "1" };
  const vitest = "npx vitest run --config test/systems/emulated.config.mjs --reporter verbose";
  const { stdout } = await shell(
    ROOT,
    `${vitest} conformance/kernels engine/equivalence engine/kernels loops/loops`,
    env,
  );
  expect(stdout).toMatch(/✓.*on neon > convolve/);
  expect(stdout).toMatch(/✓.*random loops agree with the reference on wasm, neon/);
  expect(stdout).toMatch(/Test Files +4 passed/);
});
