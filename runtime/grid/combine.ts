// The grid primitives that compute: folds, products and convolution.
import { axis, type Edge } from "../engine/axis.ts";
import { derive } from "../engine/compute.ts";
import { fail } from "../errors.ts";
import { combinerFor, neutralOf, operatorFor } from "../numbers/operators.ts";
import { checkDims, lastLength, sameDims, showDims } from "./dims.ts";
import { Grid, type GridLike, inFloats, meetsFractions } from "./grid.ts";
import { broadcast, join, slice } from "./rearrange.ts";

/** Where the condition is not 0, `yes`, and elsewhere `no`. */
export function choose(condition: Grid, yes: GridLike, no: GridLike): Grid {
  const inputs = [condition, condition.like(yes), condition.like(no)].map((grid) => grid.node);
  return new Grid(derive(condition.dims, condition.type, { kind: "choose" }, inputs));
}

/** Folds the last dimension, or with a seed of dims C, the dimension before C. */
export function fold(source: Grid, op: string, seed?: GridLike): Grid {
  return foldOrScan(source, op, seed === undefined ? undefined : source.operand(seed), false);
}

/** A fold that keeps every partial result. */
export function scan(source: Grid, op: string, seed?: GridLike): Grid {
  return foldOrScan(source, op, seed === undefined ? undefined : source.operand(seed), true);
}

function foldOrScan(source: Grid, op: string, seed: Grid | undefined, keepsPartials: boolean): Grid {
  const { type } = source;
  lastLength(source.dims);
  const blockDims = seed?.dims ?? [];
  const dim = source.dims.length - blockDims.length - 1;
  if (dim < 0 || !sameDims(source.dims.slice(dim + 1), blockDims))
    fail(`with this seed, expected dims ${showDims(["…", "n", ...blockDims])}, got ${showDims(source.dims)}`);
  const length = source.dims[dim];
  const dims = keepsPartials ? source.dims : source.dims.toSpliced(dim, 1);
  if (length === 0) return seed?.redim(dims) ?? Grid.of(dims, [neutralOf(op, type)], type);
  if (seed && operatorFor(op, type).width > 1) return foldTuples(source, op, seed, dim, keepsPartials).redim(dims);
  const step = {
    kind: "fold",
    operator: combinerFor(op, type),
    length,
    block: seed?.size ?? 1,
    keepsPartials,
  } as const;
  return new Grid(derive(dims, type, step, [source.node], seed ? [seed.node] : []));
}

function foldTuples(source: Grid, op: string, seed: Grid, dim: number, keepsPartials: boolean): Grid {
  const partials = [seed.redim(source.dims.with(dim, 1))];
  for (let i = 0; i < source.dims[dim]; i++) partials.push(partials[i].op(op, slice(source, dim, i, 1)));
  return join(partials.slice(keepsPartials ? 1 : -1), dim);
}

/** Every left value with every right value. An operator on pairs takes every pair with every pair. */
export function outer(left: Grid, op: string, operand: GridLike): Grid {
  if (meetsFractions(left, op, operand)) return inFloats(left, operand, (x, right) => outer(x, op, right));
  const right = left.operand(operand);
  const { width } = operatorFor(op, left.type);
  if (width > 1 && (left.dims.at(-1) !== width || right.dims.at(-1) !== width))
    fail(
      `${op} expects ${width} values in each last dimension, got dims ${showDims(left.dims)} and ${showDims(right.dims)}`,
    );
  const dims = checkDims([...left.dims.slice(0, width > 1 ? -1 : undefined), ...right.dims], left.type);
  const column = left.redim([left.size / width, 1, width]);
  return broadcast(column, column.dims.with(1, right.size / width))
    .op(op, right)
    .redim(dims);
}

/** How `inner` and `convolve` combine: from `seed` (0), they take `fold` (+) of each `op` (*) of a pair. */
export interface Combination {
  readonly op?: string;
  readonly fold?: string;
  readonly seed?: GridLike;
}

function combination(source: Grid, { op = "*", fold = "+", seed = 0 }: Combination) {
  const start = source.operand(seed);
  if (start.size !== 1) fail(`expected a single value as the seed, got dims ${showDims(start.dims)}`);
  return { operator: combinerFor(op, source.type), fold: combinerFor(fold, source.type), start };
}

/** A combination for the same step in floats. */
const seededAs = <T extends Combination>({ type }: Grid, how: T): T =>
  how.seed instanceof Grid ? { ...how, seed: how.seed.cast(type) } : how;

/** The left grid's last dimension against the right one's first. */
export function inner(left: Grid, operand: GridLike, how: Combination = {}): Grid {
  if (meetsFractions(left, how.op ?? "*", operand))
    return inFloats(left, operand, (x, right) => inner(x, right, seededAs(x, how)));
  const right = left.operand(operand);
  const { operator, fold, start } = combination(left, how);
  if (left.dims.length === 0 || left.dims.at(-1) !== right.dims[0])
    fail(
      `the last of the left dims ${showDims(left.dims)} must equal the first of the right dims ${showDims(right.dims)}`,
    );
  const dims = checkDims([...left.dims.slice(0, -1), ...right.dims.slice(1)], left.type);
  return new Grid(derive(dims, left.type, { kind: "inner", operator, fold }, [left.node], [right.node, start.node]));
}

export interface Convolution extends Combination {
  /** What lies beyond the edges. With "none", only the places where the kernel fits are kept. */
  readonly edge?: Edge | "none";
  /** Rows and columns from one result to the next, with `edge: "none"`. */
  readonly step?: readonly [number, number];
}

/** Lays a kernel of [height, width] over each place of [rows, columns, …]. */
export function convolve(source: Grid, kernel: Grid, how: Convolution = {}): Grid {
  if (meetsFractions(source, how.op ?? "*", kernel))
    return inFloats(source, kernel, (x, weights) => convolve(x, weights, seededAs(x, how)));
  const { operator, fold, start } = combination(source, how);
  const { edge = "wrap", step = [1, 1] } = how;
  if (source.dims.length < 2) fail(`expected dims [rows, columns, …], got ${showDims(source.dims)}`);
  if (source.operand(kernel).dims.length !== 2 || kernel.size === 0)
    fail(`expected a kernel of dims [height, width], each 1 or more, got ${showDims(kernel.dims)}`);
  const [rows, columns] = kernel.dims.map((extent, dim) =>
    edge === "none"
      ? axis(Math.max(0, Math.floor((source.dims[dim] - extent) / step[dim]) + 1), { step: step[dim] })
      : axis(source.dims[dim], { start: 0 - ((extent - 1) >> 1), edge }),
  );
  const dims = [rows.length, columns.length, ...source.dims.slice(2)];
  const recipeStep = { kind: "convolve", operator, fold, rows, columns } as const;
  return new Grid(derive(dims, source.type, recipeStep, [source.node], [kernel.node, start.node]));
}
