// Threads really work side by side, and a loop that would take minutes can be stopped.
import { expect, test } from "vitest";
import { configureEngine, engineStatus } from "../../index.ts";
import { loadAddon } from "../../native/addon.ts";
import { FLAG_BYTES } from "../../runtime/engine/loops/loop.ts";
import { machine } from "../../runtime/engine/machine.ts";
import { start } from "../support/command.js";
import { runKernel } from "./support.js";

const LONG = 2 ** 31 - 1;

/**
 * Runs two rows, of which the first waits for a flag that the second raises. So it ends only if they run at once.
 * Each row then reads at its offset, and gives the flag that it saw.
 */
function meet(offsets) {
  const steps = [];
  const step = (fields) => steps.push(fields) - 1;
  const op = (name, ...args) => step({ op: name, type: "i32", args });
  const constant = (value) => step({ op: "constant", type: "i32", value });
  const [FLAG, ROW, OUT] = [0, 1, 2];
  const [isSecond, offset] = [0, 1].map((at) => step({ op: "uniform", io: ROW, lane: "i32", at }));
  step({ op: "flag", io: FLAG, args: [isSecond] });
  const seen = op("variable", constant(0));
  const turn = step({ op: "repeat", args: [constant(LONG)] });
  // An offset that depends on the turn is read again in each.
  const flag = step({ op: "gather", io: FLAG, lane: "i32", args: [op("and", turn, constant(0))] });
  step({ op: "assign", args: [seen, flag] });
  step({ op: "until", args: [flag] });
  step({ op: "end" });
  const result = op("read", seen);
  const far = step({ op: "gather", io: FLAG, lane: "i32", args: [op("and", offset, result)] });
  step({ op: "store", io: OUT, lane: "i32", args: [op("and", result, far)] });
  const out = new Int32Array(2);
  const operands = [
    { bytes: new Uint8Array(FLAG_BYTES) },
    { bytes: Int32Array.of(0, offsets[0], -1, offsets[1]), rowBytes: 8 },
    { bytes: out, stride: 4, rowBytes: 4, isOutput: true },
  ];
  runKernel(machine(), machine().generate({ steps, items: 1 }), operands, 1, { rows: 2 });
  return [...out];
}

const NATIVE = engineStatus().simd;

test.each([NATIVE, "wasm"])("on %s a helper computes one row while this thread computes another", (simd) => {
  configureEngine({ simd, threads: 2 });
  expect(meet([0, 0])).toEqual([-1, -1]);
});

test("a trap in a helper of WebAssembly is an error of the call, and the next call has a new helper", () => {
  configureEngine({ simd: "wasm", threads: 2 });
  expect(() => meet([0, 2 ** 30])).toThrow(WebAssembly.RuntimeError);
  expect(meet([0, 0])).toEqual([-1, -1]);
});

test("a signal stops a frame between two strips", () => {
  configureEngine({ simd: NATIVE, threads: 1 });
  const ROWS = 100_000;
  const kernel = machine().generate({
    items: 1,
    steps: [
      { op: "constant", type: "i32", value: 100_000 },
      { op: "repeat", args: [0] },
      { op: "end" },
      { op: "store", io: 0, lane: "i32", args: [0] },
    ],
  });
  const out = new Int32Array(ROWS);
  const signal = loadAddon().addon.runInterruptibly(() => {
    start("sh", ["-c", `sleep 0.3; kill -INT ${process.pid}`]);
    runKernel(machine(), kernel, [{ bytes: out, stride: 4, rowBytes: 4 }], 1, { rows: ROWS });
  });
  expect([signal, out.at(-1)]).toEqual([2, 0]);
});
