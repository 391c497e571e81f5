// The kernels that stand for several steps, each reached on purpose, against the evaluator.
import { afterEach, expect, test } from "vitest";
import { Grid, inner } from "../../index.ts";
import { configureEngine, engineStatus, options } from "../../runtime/engine/machine.ts";
import { explainer } from "../../runtime/engine/stream/explain.ts";
import { runRoutine, traceRoutine } from "../../runtime/grid/repeat.ts";
import { axis, sample, select } from "../../runtime/index.ts";
import { resized } from "../../runtime/picture/resize.ts";
import { Random } from "../../runtime/random.ts";

const DEFAULTS = { ...options, simd: undefined };
const { instructionSets } = engineStatus();

afterEach(() => {
  configureEngine(DEFAULTS);
  explainer.current = undefined;
});

/** Gives the plans, once every instruction set has given the evaluator's values. */
function agreed(compute) {
  const plans = [];
  configureEngine({ native: false });
  const wanted = compute().values();
  explainer.current = (lines) => plans.push(...lines);
  for (const simd of instructionSets) {
    configureEngine({ native: true, simd });
    const got = compute().values();
    const at = wanted.findIndex((value, i) => !Object.is(value, got[i]));
    expect(got[at], `on ${simd}, at index ${at}`).toBe(wanted[at]);
  }
  return plans.join("\n");
}

const random = new Random(11);
const among = (list) => list[random.next() % list.length];
const scattered = (Storage, dims, value, type) =>
  Grid.from(dims, Storage.from({ length: dims.reduce((a, b) => a * b) }, value), type);
const bytes = (dims) => scattered(Uint8Array, dims, () => among([0, 255, random.next()]), "int32");

test.each([
  [[63, -64, 1], 0],
  [[127, 1, -128], 7],
  [[77, 151, 28], 8],
  [[255, 1], 8],
  [[128, 128, 255], 0],
  [[256, 0, 1], 1],
  [[-1, -1, 5, -1, -1], 0],
  [Array.from({ length: 70 }, (_, i) => (i % 3) + 1), 4],
])("bytes weighted by %j and shifted by %i", (weights, shift) => {
  // A length of its own gets a plan of its own.
  const length = 1000 + weights[0];
  const parts = weights.map(() => bytes([1, length]));
  const sum = () =>
    parts
      .map((part, i) => part.op("*", weights[i]))
      .reduce((a, b) => a.op("+", b))
      .op(">>", shift);
  for (const type of ["int32", "uint8"]) expect(agreed(() => sum().cast(type))).toMatch(/sum|loop/i);
});

test.each([5, 8, 17, 333])("a colour matrix on rows of %i pixels", (columns) => {
  const picture = bytes([40, columns, 3]);
  const matrix = Grid.of([3, 3], [32767, -44, 128, -32768, 300, -108, 29, 128, 400]);
  const clipped = (low, high) => () =>
    inner(picture, matrix, { seed: 70_000 }).op(">>", 9).op("max", low).op("min", high).cast("uint8");
  const plans = agreed(clipped(0, 255)) + agreed(clipped(16, 235));
  expect(plans.includes("colourMatrix")).toBe(instructionSets.includes("avx2"));
});

test.each([1, 3, 4])("a pick of %i channels writes the rows of a result, and nothing after them", (channels) => {
  for (const columns of [17, 23, 70, 131]) {
    const picture = bytes([300, columns, channels]).cast("uint8").computed();
    const thinned = () => select(picture, [axis(300), axis(Math.ceil(columns / 2), { step: 2 })]);
    expect(agreed(thinned)).toMatch(/\/\/ pick$/);
    for (const simd of instructionSets) {
      configureEngine({ native: true, simd });
      const memory = new Uint8Array(thinned().size + 64).fill(7);
      thinned().valuesIn((length) => memory.subarray(0, length));
      expect([...memory.subarray(-64)], `on ${simd}`).toEqual(Array(64).fill(7));
    }
  }
});

test.each([1, 2, 3, 4, 5])("sampling %i channels inside, along the last rows, and outside", (channels) => {
  const picture = bytes([9, 11, channels]);
  // Each row of places keeps to one band, so that whole packs take each path.
  const bands = [
    [0, 7, 0, 10],
    [6.9, 8, 9, 10],
    [7, 8, 0, 10],
    [-20, 20, -20, 20],
    [-18, -11, 22, 32],
    [-1, -0.5, 10, 11],
    [9, 12, -4, -1],
    [-(2 ** 20), 2 ** 20, -(2 ** 20), 2 ** 20],
  ];
  const place = (_, i) => {
    const [low, high] = bands[Math.floor(i / 512)].slice(2 * (i % 2));
    return low + ((high - low) * random.next()) / 2 ** 31;
  };
  const places = scattered(Float32Array, [bands.length, 256, 2], place);
  for (const edge of ["wrap", "clamp", "mirror", "zero"])
    for (const type of ["int32", "float32"])
      expect(agreed(() => sample(picture.cast(type).computed(), places, edge))).toMatch(
        type === "int32" ? "// sample" : "// loop",
      );
  const unrounded = traceRoutine((x) => [x.sample(0, "mirror", x.input(0, 0), x.input(0, 1), channels - 1, "float32")]);
  expect(agreed(() => runRoutine(unrounded, [bands.length, 256], { inputs: [places], pictures: [picture] }))).toContain(
    "u8 f32 f32",
  );
});

test.each([
  [
    [40, 50, 3],
    [33, 41],
  ],
  [
    [40, 50, 1],
    [90, 50],
  ],
  [
    [40, 50, 2],
    [40, 7],
  ],
  [
    [40, 50, 4],
    [1, 1],
  ],
  [
    [600, 1, 3],
    [77, 5],
  ],
])("bytes of dims %j are scaled smoothly to %j by their own kernel", (dims, size) => {
  const picture = bytes(dims);
  expect(agreed(() => resized(picture, size))).toBe("");
});

test.each(["float32", "float64"])("an exponential of %s is the same whatever is known of its range", (type) => {
  // Each range reaches down to where results vanish, and only the first ends far below an overflow.
  for (const limit of type === "float32" ? [42, 89, 160] : [340, 710, 1130]) {
    // Other dims give another plan, with the factor as a constant.
    const [first, second] = [bytes([64, limit]), bytes([64, limit])];
    const exponents = () =>
      first
        .op("*", 256)
        .op("+", second)
        .cast(type)
        .op("*", -limit / 15000)
        .op("+", limit);
    expect(agreed(() => exponents().op("exp", 0))).toContain("exp(");
  }
});
