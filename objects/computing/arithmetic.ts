import {
  type Atom,
  allocateInt32,
  type Box,
  broadcast,
  channel,
  defineObject,
  fail,
  fold,
  Grid,
  inner,
  isFloat,
  lastLength,
  meetsFractions,
  type Operand,
  outer,
  reverse,
  scan,
  setting,
  showDims,
  slice,
  TYPES,
  Untyped,
  widened,
} from "../../runtime/index.ts";
import { operatorNamed } from "../../runtime/numbers/operators.ts";
import { inTypeOf, whiteOf, withAlphaOf, withChannels } from "../../runtime/picture/index.ts";
import { spreadOver } from "./repeating.ts";

/** The right operand of `rand`: random bits for each value, no more than a float32 holds if it is a float. */
function noiseFor(grid: Grid, box: Pick<Box, "session">): Grid {
  const bits = Grid.from(grid.dims, box.session.random.fill(allocateInt32(grid.size)));
  return (isFloat(grid.type) ? bits.op("&", -128) : bits).cast(grid.type);
}

/** Applies any operator, drawing the chance that `rand` needs. */
export function operate(left: Grid, op: string, right: Grid, box: Pick<Box, "session">): Grid {
  if (op !== "rand") return left.op(op, right);
  const wide = left.cast(widened(left.type));
  return wide.op(op, noiseFor(wide, box)).cast(left.type);
}

/** Types the operands of an operator. Fractions that scale integers stay fractions, except in a .pd file. */
export function operandsFor(
  box: Pick<Box, "typed" | "enclosure">,
  input: Operand,
  op: string,
  right: Operand,
): [Grid, Grid] {
  if (right instanceof Untyped && !box.enclosure.hasOldMessages) {
    const [left] = box.typed(input);
    if (meetsFractions(left, op, right.numbers)) return [left, right.as("float64", fail)];
  }
  const [left, typed] = box.typed(input, right);
  return [left, typed];
}

/** Three numbers are red, green and blue on any picture: grey becomes colour, and alpha is kept. */
function onColour(picture: Grid, apply: (rgb: Grid) => Grid): Grid {
  return withAlphaOf(picture, apply(withChannels(picture, 3))).withWhite(undefined);
}

const operation = defineObject({
  name: "#",
  summary: "Applies an operator to each value.",
  details:
    "The right grid repeats over the flattened left one, whose shape the result keeps. A mask of [rows, columns, 1] " +
    "applies to every channel, and three numbers apply to the red, green and blue of any picture. Multiplying or dividing integers by a fraction is done in floats, and rounded.",
  example: { box: "# * (1 10)", send: "2 2 # 1 2 3 4", gives: "2 2 # 1 20 3 40" },
  settings: {
    op: setting.operator("The operator.", "+"),
    right: setting.operand("The right operand.", 0).at(1).also("right_hand"),
  },
  args: ["op", "right…"],
  create: (box) => ({
    operand(input) {
      const { op } = box.settings;
      const [left, right] = operandsFor(box, input, op, box.settings.right);
      const repeats = right.size > 1 && !operatorNamed(op).isUnary && op !== "rand" && op !== "ignore";
      const apply = (x: Grid): Grid => operate(x, op, repeats ? spreadOver(box, right, x) : right, box);
      const isColour =
        repeats && left.white && left.dims.length === 3 && left.dims[2] <= 4 && String(right.dims) === "3";
      box.outlets[0].send(isColour && !box.enclosure.hasOldMessages ? onColour(left, apply) : apply(left));
    },
  }),
});

function folding(name: string, summary: string, gives: string, compute: typeof fold) {
  return defineObject({
    name,
    summary,
    details:
      "It starts from the seed, or without one from the first value. A seed of dims C makes it work on the dimension " +
      "before C, whole blocks at a time.",
    example: { box: `${name} +`, send: "2 3 # 1 2 3 4 5 6", gives },
    settings: {
      op: setting.operator("How two values combine.", "+"),
      seed: setting.operand("The value to start from.").at(1),
    },
    args: ["op", "seed…"],
    create: (box) => ({
      operand(input) {
        const [source, seed] = box.typed(input, box.settings.seed);
        box.outlets[0].send(compute(source, box.settings.op, seed));
      },
    }),
  });
}

const foldObject = folding("#fold", "Folds the last dimension from the left.", "2 # 6 15", fold);

const scanObject = folding(
  "#scan",
  "Folds the last dimension, keeping every partial result.",
  "2 3 # 1 3 6 4 9 15",
  scan,
);

const outerObject = defineObject({
  name: "#outer",
  summary: "Combines every left value with every right value.",
  details: "The dims of the result are the left ones and then the right ones.",
  example: { box: "#outer + (1 2 3)", send: "10 20", gives: "2 3 # 11 12 13 21 22 23" },
  settings: { op: setting.operator("The operator.", "+"), right: setting.operand("The right operand.", 0).at(1) },
  args: ["op", "right…"],
  create: (box) => ({
    operand(input) {
      const { op } = box.settings;
      const [left, right] = operandsFor(box, input, op, box.settings.right);
      box.outlets[0].send(
        op === "rand" ? operate(outer(left, "ignore", right), op, right, box) : outer(left, op, right),
      );
    },
  }),
});

/** The settings that `#inner` and `#convolve` share. */
export const COMBINATION = {
  op: setting.operator("Combines each pair of values.", "*"),
  fold: setting.operator("Gathers the results of op.", "+"),
  seed: setting.operand("The value that each result starts from.", 0),
};

/** The input, the weights and the seed of such a box, each with its type. */
export function combinedOperands(
  box: Box<setting.ValuesOf<typeof COMBINATION>>,
  input: Operand,
  weights: Operand,
): readonly [Grid, Grid, Grid] {
  const { op, seed } = box.settings;
  if (seed instanceof Grid && input instanceof Untyped) return box.typed(input, weights, seed);
  const [left, right] = operandsFor(box, input, op, weights);
  return [left, right, box.typed(right, seed)[1]];
}

export const startsWithOperator = (args: readonly Atom[]): boolean => typeof args[0] === "string";

const innerObject = defineObject({
  name: "#inner",
  summary: "The left grid's last dimension against the right one's first: a matrix product, or any like it.",
  details: "Inlet 1 sets the seed if it is given a single number, and otherwise the right grid.",
  example: { box: "#inner (2 2 # 0 1 10 0)", send: "3 4", gives: "2 # 40 3" },
  settings: { ...COMBINATION, right: setting.operand("The right grid.").at(2) },
  usage: "[right] | op fold seed [right]",
  args: (args) => (startsWithOperator(args) ? ["op", "fold", "seed", "right…"] : ["right…"]),
  create: (box) => [
    {
      operand(input) {
        const {
          op,
          fold,
          right: matrix = fail("expected a right grid first, as an argument or at inlet 2"),
        } = box.settings;
        const [left, right, seed] = combinedOperands(box, input, matrix);
        box.outlets[0].send(inner(left, right, { op, fold, seed }));
      },
    },
    {
      operand(given) {
        box.settings[given.dims.length === 0 ? "seed" : "right"] = given;
      },
    },
  ],
});

const clip = defineObject({
  name: "#clip",
  summary: "Keeps each value between two limits.",
  example: { send: "-5 100 300", gives: "3 # 0 100 255" },
  settings: {
    low: setting.operand("The lower limit.", 0).at(1),
    high: setting.optional(setting.operand("The upper limit. Without it, the picture's white.", 255), "white").at(2),
  },
  args: ["low", "high"],
  picture: (_, { args }) => (args.length > 0 ? "computes" : "keeps"),
  create: (box) => ({
    operand(input) {
      const [x, low, high] = box.typed(input, box.settings.low, box.settings.high);
      const top = high ? spreadOver(box, high, x) : Math.min(whiteOf(x, box), Number(TYPES[x.type].highest));
      box.outlets[0].send(
        x
          .op("min", top)
          .op("max", spreadOver(box, low, x))
          .withWhite(high ? undefined : x.white),
      );
    },
  }),
});

const perspective = defineObject({
  name: "#perspective",
  summary: "Projects vectors: each one's other values times depth, over its last value, which is dropped.",
  example: { box: "#perspective 100", send: "10 20 50", gives: "2 # 20 40" },
  settings: { depth: setting.number("The distance to the screen.", 256).also("z") },
  args: ["depth"],
  grid(input, { depth }) {
    const length = lastLength(input.dims);
    if (length === 0) fail(`expected vectors of 1 value or more, got dims ${showDims(input.dims)}`);
    const x = input.cast(widened(input.type));
    const others = slice(x, -1, 0, length - 1);
    return others
      .op("*", inTypeOf(x, depth))
      .op("/", broadcast(channel(x, length - 1), others.dims))
      .cast(input.type);
  },
});

const complexSquare = defineObject({
  name: "#complex_sq",
  summary: "Squares pairs of (imaginary real).",
  example: { box: "@complex_sq", send: "3 4", gives: "2 # 24 7" },
  grid(x) {
    if (x.dims.at(-1) !== 2) fail(`expected pairs in the last dimension, got dims ${showDims(x.dims)}`);
    return reverse(reverse(x, -1).op("C.sq-"), -1);
  },
});

export const CLASSES = [operation, foldObject, scanObject, outerObject, innerObject, clip, perspective, complexSquare];
