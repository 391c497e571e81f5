// The memory of the WebAssembly kernels. Their results are checked with those of the other instruction sets.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { beforeAll, expect, test } from "vitest";
import { configureEngine, engineStatus, Grid, PatchError, transpose } from "../../index.ts";
import { ROOT } from "../support/command.js";

beforeAll(() => configureEngine({ simd: "wasm" }));

/** Runs a module with the library as `gp`, on WebAssembly alone, and gives the JSON that it prints. */
function printedBy(code) {
  const script = `import * as gp from ${JSON.stringify(join(ROOT, "dist/index.js"))};
    const megabytes = () => process.memoryUsage.rss() / 1e6;
    ${code}`;
  const env = { ...process.env, GRIDPATCH_SIMD: "wasm" };
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], { env }));
}

const isAllRight = () =>
  Grid.of([100, 100], [20])
    .op("*", 2)
    .values()
    .every((value) => value === 40);

test("it is an instruction set with threads", () => {
  configureEngine({ threads: 3 });
  expect(engineStatus()).toMatchObject({ simd: "wasm", threads: 3 });
});

test("memory stays flat over 2 GB of frames, in a loop that never yields", () => {
  const peaks = printedBy(`let frame = gp.Grid.of([480, 640, 3], [0, 90, 200, 7]);
    const peaks = [0, 0];
    for (let i = 0; i < 2400; i++) {
      frame = gp.convolve(frame, gp.Grid.of([3, 1], [1])).op("&", 255).computed();
      const half = Math.floor(i / 1200);
      peaks[half] = Math.max(peaks[half], megabytes());
    }
    console.log(JSON.stringify(peaks));`);
  expect(peaks[1]).toBeLessThan(peaks[0] + 100);
  expect(peaks[1]).toBeLessThan(400);
});

test("the memory that one large picture took goes back to the system", () => {
  const [before, during, after] = printedBy(`const before = megabytes();
    gp.Grid.from([8000, 16000], new Uint8Array(128e6)).op("^", 1).computed();
    const during = megabytes();
    for (let turn = 0; turn < 100 && megabytes() > before + 60; turn++) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      gc();
    }
    console.log(JSON.stringify([before, during, megabytes()]));`);
  expect(during).toBeGreaterThan(before + 250);
  expect(after).toBeLessThan(before + 60);
});

// Pages that are never written cost nothing, so these need little real memory.
const blank = (rows) => Grid.from([rows, 2 ** 14], new Float64Array(rows * 2 ** 14));

test.each([
  ["one grid is over 2 GiB", () => transpose(blank(17_000), 0, 1)],
  ["its grids together are over 4 GiB", () => blank(12_000).op("+", blank(12_000))],
  ["its grids leave no room for the rest", () => blank(10_922).op("+", blank(10_922))],
])("a step is refused clearly if %s, and the next one works", (_, step) => {
  expect(() => step().computed()).toThrow(
    expect.objectContaining({
      constructor: PatchError,
      message: expect.stringMatching(/\d+ MiB of grids.*too large for the memory of WebAssembly/),
    }),
  );
  expect(isAllRight()).toBe(true);
});

test("a call that is broken off, as by Ctrl-C, does not spoil the next", () => {
  const picture = Grid.from([1000, 1000], new Float32Array(1e6));
  globalThis.endless = () => {
    for (;;) picture.op("+", 1).op("sqrt").computed();
  };
  for (let i = 0; i < 5; i++) {
    expect(() => runInThisContext("endless()", { timeout: 50 })).toThrow("timed out");
    expect(isAllRight()).toBe(true);
  }
});
