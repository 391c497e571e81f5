// Lesser classes that compute on grids, or hold them.
import {
  axis,
  checkDims,
  defineObject,
  fail,
  Grid,
  inner,
  lastLength,
  type Operand,
  sameDims,
  select,
  setting,
  showDims,
  sizeOf,
  transpose,
  Untyped,
} from "../../runtime/index.ts";
import { operatorNamed } from "../../runtime/numbers/operators.ts";
import { rounded } from "../../runtime/picture/index.ts";
import { COMBINATION, operate, startsWithOperator } from "../computing/arithmetic.ts";

const seqFold = defineObject({
  name: "#seq_fold",
  summary: "Folds grids that come one by one, through boxes outside it.",
  details:
    "An element at inlet 1 leaves by outlet 2, and then the running result by outlet 1. Inlet 3 stores the new running " +
    "result. Inlet 2 sets the seed, 0 at first, and the running result with it. Anything at inlet 0 sends the running " +
    "result from outlet 0, and goes back to the seed.",
  example: { send: ["2: 0 0", "1: 1 2", "3: 1 2", "bang"], gives: ["2: 2 # 1 2", "1: 2 # 0 0", "2 # 1 2"] },
  outlets: 3,
  create(box) {
    const { outlets } = box;
    let seed: Operand = new Untyped([], [0]);
    let running: Operand = seed;
    const finish = (): void => {
      const [result] = box.typed(running);
      running = seed;
      outlets[0].send(result);
    };
    const step = (given: Operand): void => {
      const [element, result] = box.typed(given, running);
      outlets[2].send(element);
      outlets[1].send(result);
    };
    const keep = (given: Operand): void => {
      running = given instanceof Grid ? given.computed() : given;
    };
    const setSeed = (given: Operand): void => {
      keep(given);
      seed = running;
    };
    return [{ anything: finish }, { operand: step }, { operand: setSeed }, { operand: keep }];
  },
});

const variable = defineObject({
  name: "var.#",
  summary: "Holds a grid as float holds a number: inlet 0 stores and sends, inlet 1 stores, and a bang sends.",
  example: { send: ["1: 1 2", "bang"], gives: "2 # 1 2" },
  settings: { grid: setting.operand("The stored grid.", 0).at(1) },
  args: ["grid…"],
  create(box) {
    const bang = (): void => box.outlets[0].send(box.typed(box.settings.grid)[0].computed());
    const grid = (given: Grid): void => {
      box.settings.grid = given;
      bang();
    };
    return { bang, grid };
  },
});

const unaryOperator = new setting.Setting<string>(
  {
    expects: "an operator of one operand",
    parse(given) {
      if (typeof given !== "string") return undefined;
      return given === "sq" || given === "rand" || operatorNamed(given).isUnary ? given : undefined;
    },
    show: (name) => [name],
  },
  "Such as rand, abs or sqrt, or sq for the square.",
  "abs",
);

const unary = defineObject({
  name: "@!",
  summary: "Applies an operator of one operand to each value.",
  example: { box: "@! sq", send: "-3 2", gives: "2 # 9 4" },
  settings: { op: unaryOperator },
  args: ["op"],
  grid: (x, { op }, box) => (op === "sq" ? x.op("*", x) : operate(x, op, x, box)),
});

/** A grid with its last dimension moved to the front. */
function lastFirst(grid: Grid): Grid {
  const length = lastLength(grid.dims);
  const others = grid.dims.slice(0, -1);
  return transpose(grid.redim([sizeOf(others), length]), 0, 1).redim([length, ...others]);
}

const innerByLast = defineObject({
  name: "@inner2",
  summary: "#inner, but the last dimension of the right grid meets the last of the left.",
  example: { box: "@inner2 * + 0 (2 2 # 1 2 3 4)", send: "1 10", gives: "2 # 21 43" },
  settings: { ...COMBINATION, right: setting.operand("The right grid.").at(2) },
  usage: "[right] | op fold seed [right]",
  args: (args) => (startsWithOperator(args) ? ["op", "fold", "seed", "right…"] : ["right…"]),
  create(box) {
    const { settings } = box;
    const multiply = (input: Operand): void => {
      const matrix = settings.right ?? fail("expected a right grid first, as an argument or at inlet 2");
      const [left, right, seed] = box.typed(input, matrix, settings.seed);
      if (left.dims.at(-1) !== right.dims.at(-1))
        fail(`expected dims that end alike, got ${showDims(left.dims)} and ${showDims(right.dims)}`);
      box.outlets[0].send(inner(left, lastFirst(right), { op: settings.op, fold: settings.fold, seed }));
    };
    const keep = (given: Operand): void => {
      settings[given.dims.length === 0 ? "seed" : "right"] = given;
    };
    return [{ operand: multiply }, { operand: keep }];
  },
});

const adjugate = defineObject({
  name: "#adjugate",
  summary: "Gives the adjugate of a 3 by 3 matrix: its inverse times its determinant.",
  example: { send: "3 3 # 1 2 0 0 1 0 0 0 3", gives: "3 3 # 3 -6 0 0 3 0 0 0 1" },
  grid(matrix) {
    if (!sameDims(matrix.dims, [3, 3])) fail(`expected dims [3, 3], got ${showDims(matrix.dims)}`);
    const shifted = (i: number, j: number): Grid => select(matrix, [axis(3, { start: i }), axis(3, { start: j })]);
    const cofactors = shifted(1, 1)
      .op("*", shifted(2, 2))
      .op("-", shifted(1, 2).op("*", shifted(2, 1)));
    return transpose(cofactors, 0, 1);
  },
});

const rotatificator = defineObject({
  name: "#rotatificator",
  summary: "For a number s, gives s times the matrix that turns axes i and j of n, rounded in integers.",
  example: { send: ["1: 3000", "256"], gives: "2 2 # 222 -128 128 222" },
  settings: {
    axis: setting.integers("i j n", [0, 1, 2], { least: 0, most: 64 }),
    angle: setting.number("In hundredths of a degree.", 0).at(1),
    type: setting.gridType("The type of the matrix.").also("cast"),
  },
  usage: "[i j n]",
  args: ["axis…"],
  create: ({ settings, outlets }) => ({
    float(scale) {
      const [i, j, n] = settings.axis;
      if (settings.axis.length !== 3 || i === j || i >= n || j >= n)
        fail(`expected axis i j n, with two different axes below n, got ${settings.axis.join(" ")}`);
      const radians = (settings.angle * Math.PI) / 18000;
      const matrix = Array.from({ length: n * n }, (_, at) => (at % (n + 1) === 0 ? scale : 0));
      matrix[i * n + i] = scale * Math.cos(radians);
      matrix[j * n + j] = scale * Math.cos(radians);
      matrix[i * n + j] = 0 - scale * Math.sin(radians);
      matrix[j * n + i] = scale * Math.sin(radians);
      outlets[0].send(rounded(Grid.of([n, n], matrix, "float64"), settings.type));
    },
  }),
});

const momentPolar = defineObject({
  name: "#moment_polar",
  summary: "Gives the angle and the axes of the ellipse of a covariance (yy yx yx xx).",
  details:
    "Outlet 1 gives the square roots of the eigenvalues as float32, the larger first. Then outlet 0 gives the angle of " +
    "the long axis, ½·atan2(2·yx, xx − yy) in hundredths of a degree.",
  example: { send: "2 2 # 5 4 4 5", gives: ["1: 2 f # 3 1", "4500"] },
  outlets: 2,
  create: ({ outlets }) => ({
    operand(covariance) {
      if (covariance.size !== 4) fail(`expected a covariance of dims [2, 2], got ${showDims(covariance.dims)}`);
      const [yy, yx, , xx] = covariance.cast("float64").numbers();
      const spread = Math.hypot((xx - yy) / 2, yx);
      const axes = [spread, -spread].map((offset) => Math.sqrt(Math.max(0, (xx + yy) / 2 + offset)));
      outlets[1].send(Grid.of([2], axes, "float32"));
      outlets[0].send((Math.atan2(2 * yx, xx - yy) / Math.PI) * 9000);
    },
  }),
});

const clusterAverage = defineObject({
  name: "#cluster_avg",
  summary: "For labels […, 1], gives the mean [k, c] of the stored vectors that have each label.",
  details: "Outlet 1 first gives their counts, [k]. A label that no vector has gives 0.",
  example: {
    box: "#cluster_avg 2",
    send: ["2: 3 1 # 10 20 7", "3 1 # 0 0 1"],
    gives: ["1: 2 # 2 1", "2 1 # 15 7"],
  },
  settings: {
    k: setting.integer("Labels run from 0 to k − 1.", 1, { least: 1, most: 2 ** 20 }).at(1),
    vectors: setting.operand("A grid of […, c].").at(2),
  },
  args: ["k"],
  outlets: 2,
  create: (box) => ({
    grid(labels) {
      const { k } = box.settings;
      const [vectors] = box.typed(box.settings.vectors ?? fail("expected vectors at inlet 2 first"));
      const width = lastLength(vectors.dims);
      const wanted = vectors.dims.with(-1, 1);
      if (!sameDims(labels.dims, wanted))
        fail(`expected labels of dims ${showDims(wanted)}, got ${showDims(labels.dims)}`);
      const values = vectors.numbers();
      const counts = new Int32Array(k);
      const sums = new Float64Array(sizeOf(checkDims([k, width], "float64")));
      labels.numbers().forEach((label, row) => {
        if (counts[label] === undefined) fail(`expected labels from 0 to ${k - 1}, got ${label}`);
        counts[label]++;
        for (let c = 0; c < width; c++) sums[label * width + c] += values[row * width + c];
      });
      const means = sums.map((sum, at) => sum / (counts[Math.floor(at / width)] || 1));
      box.outlets[1].send(Grid.from([k], counts));
      box.outlets[0].send(Grid.from([k, width], means).cast(vectors.type));
    },
  }),
});

export const CLASSES = [seqFold, variable, unary, innerByLast, adjugate, rotatificator, momentPolar, clusterAverage];
