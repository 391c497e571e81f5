import {
  allocateInt32,
  axis,
  defineObject,
  fail,
  Grid,
  join,
  lookup,
  reverse,
  select,
  setting,
  showDims,
  sort,
  transpose,
  widened,
} from "../../runtime/index.ts";

const cast = defineObject({
  name: "#cast",
  summary: "Converts to another type.",
  details: "A fraction is cut toward zero, and a value that does not fit wraps.",
  example: { box: "#cast b", send: "300.5 -1", gives: "2 b # 44 255" },
  settings: { type: setting.gridType("The new type.").also("cast") },
  args: ["type"],
  picture: (_, { settings: { type } }) => (type === "uint8" || type === "int16" ? "computes" : "keeps"),
  create: ({ outlets, settings }) => ({ operand: (input) => outlets[0].send(input.cast(settings.type)) }),
});

const ravel = defineObject({
  name: "#ravel",
  summary: "Flattens a grid to one dimension.",
  example: { send: "2 2 # 1 2 3 4", gives: "4 # 1 2 3 4" },
  picture: "keeps",
  grid: (x) => x.redim([x.size]),
});

const redim = defineObject({
  name: "#redim",
  summary: "Repeats or cuts the values to fill other dims.",
  details: "An empty grid gives zeros.",
  example: { box: "#redim 2 3", send: "1 2", gives: "2 3 # 1 2 1 2 1 2" },
  settings: { dims: setting.integers("The new dims.", [], { least: 0 }).at(1) },
  args: ["dims…"],
  picture: "keeps",
  grid: (x, { dims }) => (x.size === 0 ? Grid.of(dims, [0], x.type) : x.redim(dims)),
});

const joinObject = defineObject({
  name: "#join",
  summary: "Concatenates two grids along a dimension.",
  example: { box: "#join -1 (2 1 # 8 9)", send: "2 2 # 1 2 3 4", gives: "2 3 # 1 2 8 3 4 9" },
  settings: {
    dim: setting.integer("The only dimension in which they may differ.", -1).also("which_dim", "dim1"),
    right: setting.operand("The second part.").at(1),
  },
  args: ["dim", "right…"],
  picture: "keeps",
  create: (box) => ({
    operand(input) {
      const { dim, right = fail("expected a right grid first, as an argument or at inlet 1") } = box.settings;
      box.outlets[0].send(join(box.typed(input, right), dim));
    },
  }),
});

const transposeObject = defineObject({
  name: "#transpose",
  summary: "Swaps two dimensions.",
  example: { send: "2 3 # 1 2 3 4 5 6", gives: "3 2 # 1 4 2 5 3 6" },
  settings: {
    d1: setting.integer("One dimension.", 0).at(1).also("dim1"),
    d2: setting.integer("The other.", 1).at(2).also("dim2"),
  },
  args: ["d1", "d2"],
  picture: "keeps",
  grid: (x, { d1, d2 }) => transpose(x, d1, d2),
});

const reverseObject = defineObject({
  name: "#reverse",
  summary: "Reverses a dimension.",
  example: { box: "#reverse 1", send: "2 2 # 1 2 3 4", gives: "2 2 # 2 1 4 3" },
  settings: { dim: setting.integer("The dimension.", 0).at(1).also("which_dim", "dim1") },
  args: ["dim"],
  picture: "keeps",
  grid: (x, { dim }) => reverse(x, dim),
});

const sliceObject = defineObject({
  name: "#slice",
  summary: "Cuts out a part, wrapping around as #store does.",
  example: { box: "#slice (0 1) (2 3)", send: "2 3 # 1 2 3 4 5 6", gives: "2 2 # 2 3 5 6" },
  settings: {
    from: setting.integers("The first index in each leading dimension.", []).at(1),
    to: setting.integers("Where each stops.", []).at(2),
  },
  args: ["from", "to"],
  picture: "keeps",
  grid(x, { from, to }) {
    if (from.length !== to.length || from.length > x.dims.length)
      fail(
        `expected from and to of one length, at most that of dims ${showDims(x.dims)}; got ${showDims(from)} and ${showDims(to)}`,
      );
    return select(
      x,
      from.map((start, dim) => axis(Math.max(0, to[dim] - start), { start })),
    );
  },
});

const grade = defineObject({
  name: "#grade",
  summary: "Gives the indices that would sort the last dimension, ascending and stably.",
  example: { send: "30 10 20 10", gives: "4 # 1 3 2 0" },
  grid: (x) => sort(x, "indices"),
});

const sortObject = defineObject({
  name: "#sort",
  summary: "Sorts along the last dimension.",
  example: { send: "30 10 20", gives: "3 # 10 20 30" },
  picture: "keeps",
  grid: (x) => sort(x, "values"),
});

const border = defineObject({
  name: "#border",
  summary: "Pads rows and columns with zeros.",
  example: { box: "#border (0 1) (1 0)", send: "1 2 # 5 6", gives: "2 3 # 0 5 6 0 0 0" },
  settings: {
    before: setting.pair("Above and to the left.", [1, 1], { least: 0 }).at(1),
    after: setting.pair("Below and to the right.", [1, 1], { least: 0 }).at(2),
  },
  args: ["before", "after"],
  picture: "moves",
  grid(x, { before, after }) {
    if (x.dims.length < 2) fail(`expected dims [rows, columns, …], got ${showDims(x.dims)}`);
    return select(
      x,
      before.map((margin, dim) => axis(margin + x.dims[dim] + after[dim], { start: -margin, edge: "zero" })),
    );
  },
});

/** The rows of a grid at which a mask is not 0. */
function compressed(source: Grid, mask: Grid): Grid {
  if (mask.dims.length !== 1 || mask.size !== source.dims[0])
    fail(
      `expected a mask with one value for each row of dims ${showDims(source.dims)}, got dims ${showDims(mask.dims)}`,
    );
  const flags = mask.numbers();
  const kept = allocateInt32(flags.length + 1);
  let count = 0;
  for (let i = 0; i < flags.length; i++) {
    kept[count] = i;
    count += Number(flags[i] !== 0);
  }
  if (source.size === 0) return source.redim(source.dims.with(0, count));
  return lookup(source, Grid.from([count, 1], kept.subarray(0, count)));
}

const compress = defineObject({
  name: "#compress",
  aliases: ["#compress2"],
  summary: "Keeps the values of a vector, or the rows of any grid, where a mask is not 0.",
  example: { box: "#compress (1 0 1)", send: "7 8 9", gives: "2 # 7 9" },
  settings: { mask: setting.operand("One value for each row.").at(1) },
  args: ["mask…"],
  grid: (x, { mask = fail("expected a mask first, as an argument or at inlet 1") }, box) =>
    compressed(x, box.typed(mask)[0]),
});

const extractDiagonal = defineObject({
  name: "#extract_diagonal",
  summary: "Gives the diagonal of a matrix.",
  example: { send: "2 2 # 1 2 3 4", gives: "2 # 1 4" },
  grid(x) {
    if (x.dims.length < 2) fail(`expected a matrix, got dims ${showDims(x.dims)}`);
    const [rows, columns, ...rest] = x.dims;
    return select(x.redim([rows * columns, ...rest]), [axis(Math.min(rows, columns), { step: columns + 1 })]);
  },
});

const reinterval = defineObject({
  name: "#reinterval",
  summary: "Maps the interval from a to b onto that from c to d.",
  details: "(x − a)·(d − c)/(b − a) + c",
  example: { box: "#reinterval 0 10 100 200", send: "0 5 10", gives: "3 # 100 150 200" },
  settings: {
    a: setting.operand("Becomes c.", 0).at(1),
    b: setting.operand("Becomes d.", 1).at(2),
    c: setting.operand("The new start.", 0).at(3),
    d: setting.operand("The new end.", 1).at(4),
  },
  args: ["a", "b", "c", "d"],
  create: (box) => ({
    operand(input) {
      const { settings } = box;
      const operands = box.typed(input, settings.a, settings.b, settings.c, settings.d);
      const [first] = operands;
      const [x, a, b, c, d] = operands.map((each) => first.like(each).redim(first.dims).cast(widened(first.type)));
      box.outlets[0].send(x.op("-", a).op("*", d.op("-", c)).op("/", b.op("-", a)).op("+", c).cast(first.type));
    },
  }),
});

export const CLASSES = [
  cast,
  ravel,
  redim,
  joinObject,
  transposeObject,
  reverseObject,
  sliceObject,
  grade,
  sortObject,
  border,
  compress,
  extractDiagonal,
  reinterval,
];
