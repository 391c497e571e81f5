import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { Grid } from "../../index.ts";
import { fourier } from "../../runtime/engine/fourier.ts";
import { configureEngine, engineStatus, options } from "../../runtime/engine/machine.ts";
import { sample } from "../../runtime/grid/sampling.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { isFloat, TYPE_NAMES } from "../../runtime/numbers/types.ts";
import { Random } from "../../runtime/random.ts";
import { isThorough, runs } from "../support/runs.js";
import { chains, runChain } from "./chains.js";

const DEFAULTS = { ...options, simd: undefined };
const RUNS = runs(50, 250);
/** The first plan has constants, the second has moving settings, and the rest must suit that or be planned again. */
const FRAMES = [0, 1, 2, 40];

const { native, instructionSets = [] } = engineStatus();
const ENGINES = instructionSets.flatMap((simd) =>
  [1, 3].map((threads) => ({ native: true, simd, threads, smallestDeferred: 2, smallestShared: 0 })),
);

afterEach(() => configureEngine(DEFAULTS));

function under(engine, compute) {
  configureEngine(engine);
  return compute();
}

/** Reads a grid as a writer does, in borrowed memory, and then as a store does. */
function outcome(grid) {
  const bytes = grid.cast("uint8").valuesIn((length) => new Uint8Array(length));
  return { shape: `${grid.type} ${grid.dims}`, bytes, values: grid.values(), bounds: grid.bounds() };
}

function expectSame(got, wanted, what) {
  const at = wanted.findIndex((value, i) => !Object.is(value, got[i]));
  expect(got.length, what).toBe(wanted.length);
  expect(got[at], `${what}, at index ${at}`).toBe(wanted[at]);
}

test("the addon is built, so that there is something to compare", () => {
  expect(native).toBe(true);
});

test("random chains, with settings that move, give the evaluator's values on every instruction set and number of threads", {
  timeout: 3_600_000,
}, () => {
  const agrees = (chain) => {
    const frames = () => FRAMES.flatMap((frame) => runChain(chain, frame).map(outcome));
    const wanted = under({ native: false }, frames);
    // Each chain takes every instruction set, and the numbers of threads in turn.
    for (const engine of ENGINES.filter(({ threads }) => threads === 1 + (chain.seed & 2)))
      under(engine, frames).forEach((got, i) => {
        const what = `${engine.simd} on ${engine.threads}: ${got.shape}`;
        expect(got.shape).toBe(wanted[i].shape);
        expectSame(got.values, wanted[i].values, what);
        expectSame(got.bytes, wanted[i].bytes, `${what} as bytes`);
        expect(
          got.values.find((value) => value < got.bounds[0] || value > got.bounds[1]),
          `${what} within ${got.bounds}`,
        ).toBeUndefined();
      });
  };
  fc.assert(fc.property(chains, agrees), { numRuns: RUNS });
});

const WHOLES = [
  0,
  1,
  -1,
  2,
  -2,
  3,
  7,
  10,
  31,
  64,
  100,
  255,
  256,
  1000,
  4500,
  9000,
  18_000,
  -27_000,
  65_536,
  2 ** 31 - 1,
  -(2 ** 31),
];
const REALS = [
  -0,
  Number.NaN,
  Infinity,
  -Infinity,
  0.5,
  -0.999,
  1e-42,
  5e-324,
  1e-9,
  Math.PI,
  88.7,
  709.7,
  4097,
  1e22,
  1e300,
];
const LONGS = [2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n, 3n ** 30n, -(5n ** 20n)];

test.each(TYPE_NAMES)("every operator gives the evaluator's values on the edge cases of %s", (type) => {
  const random = new Random(3);
  const scattered = Array.from({ length: isThorough ? 12 : 3 }, (_, i) => (random.next() - 2 ** 30) / 7 ** (i + 1));
  const values = [...WHOLES, ...scattered, ...(isFloat(type) ? REALS : type === "int64" ? LONGS : [])];
  // Six suits both the operators on pairs and those on triples.
  const dims = [6, values.length ** 2];
  const left = Grid.of(
    dims,
    values.flatMap((value) => values.map(() => value)),
    type,
  )
    .redim(dims.toReversed())
    .computed();
  const right = Grid.of(left.dims, values, type).computed();
  for (const { name, isRandom, integersOnly } of OPERATORS.values()) {
    if (isRandom || (integersOnly && isFloat(type))) continue;
    const results = () => [right, 2, 3, -7].map((operand) => left.op(name, operand).values());
    const wanted = under({ native: false }, results);
    for (const engine of ENGINES.filter(({ threads }) => threads === 1))
      for (const [i, got] of under(engine, results).entries()) expectSame(got, wanted[i], `${name} on ${engine.simd}`);
  }
});

test.each([3e9, -(2 ** 31)])("positions near %d, whose range is known to be narrow, read within the picture", (far) => {
  const picture = Grid.from(
    [2, 67, 1],
    Float32Array.from({ length: 134 }, (_, i) => i),
  );
  const bytes = Grid.from(
    [4, 100, 2],
    Uint8Array.from({ length: 800 }, (_, i) => i & 7),
    "int32",
  ).measured();
  const floats = Grid.from(bytes.dims, Float64Array.from(bytes.numbers()));
  const maps = () => [bytes.cast("float64"), floats.op("max", 0).op("min", 2)];
  const results = () => maps().map((map) => sample(picture, map.op("*", 0.37).op("+", [0, far])).values());
  const wanted = under({ native: false }, results);
  for (const engine of ENGINES) expect(under(engine, results)).toEqual(wanted);
});

test("tanh* of every whole angle has the last bit of Math.tanh, also where its estimate is trusted", () => {
  const angles = BigInt64Array.from({ length: 260_000 }, (_, i) => BigInt(i - 130_000));
  const scaled = () =>
    Grid.from([angles.length], angles)
      .op("tanh*", 2n ** 44n + 2n ** 54n)
      .values();
  expectSame(under(ENGINES[0], scaled), under({ native: false }, scaled), "tanh*");
});

test("a plan is not reused when a right operand, or the range of an input, changes", () => {
  const frames = [Uint8Array, Int16Array, Int32Array].map((Storage) =>
    Grid.from(
      [30, 101],
      Storage.from({ length: 3030 }, (_, i) => i * 40_503 - 70_000),
      "int32",
    ),
  );
  const results = () =>
    [1, 2, -3, 257, 0, 65_537, 2].flatMap((right) =>
      frames.map((frame) =>
        frame
          .op("*", right)
          .op("div", right - 2)
          .values(),
      ),
    );
  const wanted = under({ native: false }, results);
  for (const engine of ENGINES) expect(under(engine, results)).toEqual(wanted);
});

test("random bits are the same everywhere, and so are those that are drawn after them", () => {
  const draw = () => {
    const random = new Random(7);
    return [...random.fill(new Int32Array(1001)), random.next()];
  };
  const wanted = under({ native: false }, draw);
  for (const engine of ENGINES) expect(under(engine, draw)).toEqual(wanted);
});

test.each([1, 2, 12, 35, 64, 97])("the Fourier transform of length %i has the same bits everywhere", (length) => {
  const values = Float32Array.from({ length: 2 * length * 5 * 7 }, (_, i) => Math.sin(i * i) * 255);
  const transform = () => fourier(values, length, 5, -1);
  const wanted = under({ native: false }, transform);
  for (const engine of ENGINES) expectSame(under(engine, transform), wanted, engine.simd);
});
