// Objects in which a value depends on its neighbours, in space or in time.
import {
  allocate,
  convolve,
  defineObject,
  dimension,
  fail,
  Grid,
  isFloat,
  type NumberArray,
  reverse,
  sameDims,
  setting,
  sizeOf,
  widened,
} from "../../runtime/index.ts";
import { inTypeOf, isWithin } from "../../runtime/picture/index.ts";
import { COMBINATION, combinedOperands, startsWithOperator } from "./arithmetic.ts";
import { spreadOver } from "./repeating.ts";

const convolveObject = defineObject({
  name: "#convolve",
  summary: "Lays a kernel over each place of [rows, columns, …].",
  details:
    "out(y, x) starts at the seed, and takes fold of op of in(y + i − (h − 1) div 2, x + j − (w − 1) div 2) and " +
    "kernel(i, j), in kernel order. With fractions in the kernel, integers are computed in floats and rounded.",
  example: { box: "#convolve (1 3 # 1 2 1), edge clamp", send: "1 4 # 4 0 0 8", gives: "1 4 # 12 4 8 24" },
  settings: {
    ...COMBINATION,
    kernel: setting.operand("A grid of [h, w].").at(1).also("b"),
    anti: setting.flag("0 turns the kernel by 180°.", true),
    wrap: setting.flag("0 keeps only the places where the kernel fits.", true),
    edge: setting.choice("What lies beyond the edges. A mirror does not repeat the outermost pixel.", [
      "wrap",
      "clamp",
      "mirror",
      "zero",
    ]),
  },
  usage: "[kernel] | op fold seed [kernel]",
  args: (args) => (startsWithOperator(args) ? ["op", "fold", "seed", "kernel…"] : ["kernel…"]),
  create: (box) => ({
    operand(input) {
      const {
        op,
        fold,
        anti,
        wrap,
        edge,
        kernel = fail("expected a kernel first, as an argument or at inlet 1"),
      } = box.settings;
      const [source, weights, seed] = combinedOperands(box, input, kernel);
      const turned = anti ? weights : reverse(weights.redim([weights.size]), 0).redim(weights.dims);
      box.outlets[0].send(convolve(source, turned, { op, fold, seed, edge: wrap ? edge : "none" }));
    },
  }),
});

/** Keeps the last output of a filter in time, which starts again from zeros when the dims or the type change. */
function feedback(next: (input: Grid, previous: Grid) => Grid): (input: Grid) => Grid {
  let last: Grid | undefined;
  return (input) => {
    const previous = last?.type === input.type && sameDims(last.dims, input.dims) ? last : input.like(0);
    const type = widened(input.type);
    last = next(input.cast(type), previous.cast(type)).cast(input.type).withWhite(input.white).computedForNow();
    return last;
  };
}

/** rate − 1, rate div 2 and 256 / rate. */
function termsOf(rate: setting.Repeating): setting.Repeating[] {
  return typeof rate === "number"
    ? [rate - 1, Math.floor(rate / 2), Math.trunc(256 / rate)]
    : [rate.op("-", 1), rate.op("div", 2), rate.op("inv*", 256)];
}

const fade = defineObject({
  name: "#fade",
  summary: "Moves a share of the way from its last output to its input.",
  details: "out = (in + (rate − 1)·previous + rate div 2) div rate, starting from 0. Floats do not round.",
  example: { box: "#fade 2", send: ["2 # 100 0", "2 # 100 40"], gives: ["2 # 50 0", "2 # 75 20"] },
  settings: {
    rate: setting.repeating("The larger, the slower. (16 4 1) is a rate for each channel.", 1).at(1),
    coarse: setting.flag("1 divides integers as ·(256 / rate) >> 8, which darkens unless the rate is a power of two."),
  },
  args: ["rate"],
  picture: "keeps",
  create(box) {
    const step = feedback((x, previous) => {
      const rate = spreadOver(box, inTypeOf(x, box.settings.rate), x);
      const [weight, half, reciprocal] = termsOf(rate);
      const sum = x.op("+", previous.op("*", weight));
      if (isFloat(x.type)) return sum.op("/", rate);
      return box.settings.coarse ? sum.op("+", half).op("*>>8", reciprocal) : sum.op("+", half).op("div", rate);
    });
    return { grid: (input) => box.outlets[0].send(step(input)) };
  },
});

const fadeLinear = defineObject({
  name: "#fade_lin",
  summary: "Moves from its last output toward its input, by a limited step.",
  example: { box: "#fade_lin 2 4", send: ["9 -9", "9 -9"], gives: ["2 # 2 -4", "2 # 4 -8"] },
  settings: {
    raise: setting.repeating("The largest step up.", 1).at(1),
    drop: setting.repeating("The largest step down.", 1).at(2),
  },
  args: ["raise", "drop"],
  create(box) {
    const { settings } = box;
    const step = feedback((x, previous) => {
      const [raise, drop] = [settings.raise, settings.drop].map((limit) => spreadOver(box, inTypeOf(x, limit), x));
      return x.op("min", previous.op("+", raise)).op("max", previous.op("-", drop));
    });
    return { grid: (input) => box.outlets[0].send(step(input)) };
  },
});

const lowPass = defineObject({
  name: "#lop_space",
  summary: "A one-pole low-pass filter along a dimension.",
  details: "y += (x − y)·k/256, starting from 0, and rounded in integers.",
  example: { box: "#lop_space 0 128", send: "100 100 100", gives: "3 # 50 75 88" },
  settings: {
    dim: setting.integer("The dimension.", 0).also("which_dim", "dim1"),
    k: setting.repeating("256 lets everything through. Several repeat over the dimensions from dim on.", 256).at(1),
    reverse: setting.flag("1 runs from the end."),
  },
  args: ["dim", "k"],
  picture: "keeps",
  grid(input, settings) {
    const dim = dimension(settings.dim, input.dims);
    const source = settings.reverse ? reverse(input, dim) : input;
    const { k } = settings;
    const out = allocate(widened(input.type) === "int32" ? "i32" : "f64", input.size) as NumberArray;
    const block = sizeOf(input.dims.slice(dim + 1));
    const run = sizeOf(input.dims.slice(dim));
    if (typeof k === "number" && Number.isInteger(k) && k >= 0 && k <= 256 && isWithin(source, 2 ** 21))
      smoothSmall(out, source.numbers(), block, run, k);
    else
      smooth(
        out,
        source.numbers(),
        block,
        sharesOf(k, input.dims.slice(dim), settings.reverse),
        run,
        !isFloat(input.type),
      );
    const result = Grid.from(input.dims, out).cast(input.type).withWhite(input.white);
    return settings.reverse ? reverse(result, dim) : result;
  },
});

/** k / 256 for each value of a run of these dims, in the order in which it is filtered, or just one for all. */
function sharesOf(k: setting.Repeating, dims: readonly number[], isReversed: boolean): ArrayLike<number> {
  if (typeof k === "number") return [k / 256];
  const shares = k.cast("float64").op("/", 256).redim(dims);
  return (isReversed ? reverse(shares, 0) : shares).numbers();
}

/** The same as `smooth`, and several times as fast, for integers whose every step fits 32 bits. */
function smoothSmall(out: NumberArray, values: NumberArray, block: number, run: number, k: number): void {
  for (let start = 0; start < out.length; start += run) {
    for (let i = start; i < start + block; i++) out[i] = (Math.imul(values[i], k) + 128) >> 8;
    for (let i = start + block; i < start + run; i++) {
      const previous = out[i - block];
      out[i] = previous + ((Math.imul(values[i] - previous, k) + 128) >> 8);
    }
  }
}

function smooth(
  out: NumberArray,
  values: NumberArray,
  block: number,
  shares: ArrayLike<number>,
  run: number,
  rounds: boolean,
): void {
  for (let start = 0; start < out.length; start += run)
    for (let i = start; i < start + run; i++) {
      const previous = i < start + block ? 0 : out[i - block];
      const change = (values[i] - previous) * shares[shares.length === 1 ? 0 : i - start];
      out[i] = previous + (rounds ? Math.floor(change + 0.5) : change);
    }
}

export const CLASSES = [convolveObject, fade, fadeLinear, lowPass];
