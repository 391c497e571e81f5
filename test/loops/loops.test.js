// Random loops give the bytes of the reference, on every instruction set that runs here.
import fc from "fast-check";
import { expect, test } from "vitest";
import { configureEngine, engineStatus, PatchError } from "../../index.ts";
import { loadAddon } from "../../native/addon.ts";
import { MAX_STEPS } from "../../runtime/engine/loops/loop.ts";
import { Machine, machine } from "../../runtime/engine/machine.ts";
import { runReference } from "./reference.js";
import { randomInts, randomLoop, runKernel } from "./support.js";

const RUNS = Number(process.env.RUNS ?? 200);
const GUARD = 64;

const machines = engineStatus().instructionSets.map((simd) => {
  configureEngine({ simd });
  return machine();
});

const { addon } = loadAddon();
const installLoop = (image, isInterpreted) => (isInterpreted ? addon.installLoop(image, 1) : undefined);
const refusing = new Machine({ ...addon, installLoop }, addon.instructionSets[0]);
machines.push(Object.assign(refusing, { simd: "the interpreter" }));

/** A copy of the bytes at an odd address, between two guards. */
function guarded({ bytes, ...rest }) {
  const whole = new Uint8Array(bytes.length + 2 * GUARD + 1).fill(0xa5);
  whole.set(bytes, GUARD + 1);
  return { ...rest, whole, bytes: whole.subarray(GUARD + 1, -GUARD) };
}

const outcome = (operands) =>
  operands.map(({ whole, bytes, isFlag }) => (isFlag ? bytes[0] : Buffer.from(whole).toString("latin1")));

test(`random loops agree with the reference on ${machines.map(({ simd }) => simd).join(", ")}`, () => {
  const summaries = [];
  const flags = new Set();
  const property = fc.property(fc.nat(), fc.integer({ min: 0, max: 120 }), fc.nat(3), (seed, size, length) => {
    const int = randomInts(seed);
    const count = 1 + int([4, 70, 200, 300][length]);
    const { loop, operands } = randomLoop(int, { size, count });
    const expected = operands.map(guarded);
    runReference(
      loop,
      expected.map(({ bytes }) => bytes),
      count,
    );
    for (const { isFlag, bytes } of expected) if (isFlag) flags.add(bytes[0]);
    const wanted = outcome(expected);
    for (const each of machines) {
      const actual = operands.map(guarded);
      const kernel = each.generate(loop);
      runKernel(each, kernel, actual, count, { strip: count > 128 && seed % 2 ? 128 : count });
      kernel.free();
      summaries.push(kernel.summary);
      const wrong = outcome(actual).findIndex((bytes, i) => bytes !== wanted[i]);
      expect(wrong, `the first wrong operand on ${each.simd}`).toBe(-1);
    }
  });
  fc.assert(property, { numRuns: RUNS });
  expect(summaries.filter((summary) => summary.includes("spilled")).length).toBeGreaterThan(RUNS / 10);
  expect(summaries.at(-1)).toContain("interpreted");
  expect(flags).toEqual(new Set([0, 255]));
});

/** Loads many values, and adds them up last to first, so that all are needed at once. */
function crowded(width) {
  const steps = [{ op: "load", io: 0, lane: "i32", channels: 1, channel: 0 }];
  const op = (name, ...args) => steps.push({ op: name, type: "i32", args }) - 1;
  const values = [0];
  while (values.length < width) values.push(op("add", op("xor", values.at(-1), 0), values.at(-1)));
  steps.push({ op: "store", io: 1, lane: "i32", args: [values.reduceRight((sum, value) => op("add", sum, value))] });
  return { steps, items: 100 };
}

test.each(machines)("thousands of values at once are right on $simd", (each) => {
  const loop = crowded(5000);
  const input = new Uint8Array(Int32Array.from({ length: 20 }, (_, i) => i * 7919).buffer);
  const [expected, actual] = [new Uint8Array(80), new Uint8Array(80)];
  runReference(loop, [input, expected], 20);
  const operands = [
    { bytes: input, stride: 4 },
    { bytes: actual, stride: 4, isOutput: true },
  ];
  runKernel(each, each.generate(loop), operands, 20);
  expect(actual).toEqual(expected);
});

test("a formula that is too large is refused, with its size and the limit", () => {
  const refusal = { constructor: PatchError, message: expect.stringMatching(/too large: it has \d+ steps.*100000/) };
  expect(() => machines[0].generate(crowded(MAX_STEPS / 2))).toThrow(expect.objectContaining(refusal));
});
