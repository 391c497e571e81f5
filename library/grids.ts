// The grid primitives as callers get them: with their arguments checked, and copied where a recipe would keep them.
import {
  checkArray,
  checkChoice,
  checkFinite,
  checkInteger,
  checkOptions,
  checkString,
  ifGiven,
  refuse,
} from "../runtime/arguments.ts";
import { fail, plural } from "../runtime/errors.ts";
import type { Combination, Convolution } from "../runtime/grid/combine.ts";
import * as combine from "../runtime/grid/combine.ts";
import { checkDims, type Dims } from "../runtime/grid/dims.ts";
import { checkGrid, type Grid, type GridLike, meetsFractions } from "../runtime/grid/grid.ts";
import type { Axis } from "../runtime/grid/rearrange.ts";
import * as rearrange from "../runtime/grid/rearrange.ts";

const EDGES = ["wrap", "clamp", "mirror", "zero"] as const;

/** Where the condition is not 0, `yes`, and elsewhere `no`. */
export function choose(condition: Grid, yes: GridLike, no: GridLike): Grid {
  checkGrid("condition", condition);
  return combine.choose(condition, condition.operand(yes, "yes"), condition.operand(no, "no"));
}

function seedFor(source: Grid, seed: GridLike | undefined): Grid | undefined {
  return seed === undefined ? undefined : source.operand(seed, "seed");
}

/** Folds the last dimension, or with a seed of dims C, the dimension before C. */
export function fold(source: Grid, op: string, seed?: GridLike): Grid {
  return combine.fold(checkGrid("source", source), checkString("op", op), seedFor(source, seed));
}

/** A fold that keeps every partial result. */
export function scan(source: Grid, op: string, seed?: GridLike): Grid {
  return combine.scan(checkGrid("source", source), checkString("op", op), seedFor(source, seed));
}

function rightFor(left: Grid, op: string, right: GridLike): GridLike {
  return meetsFractions(left, op, right) ? right : left.operand(right, "right");
}

/** Every left value with every right value. An operator on pairs takes every pair with every pair. */
export function outer(left: Grid, op: string, right: GridLike): Grid {
  return combine.outer(checkGrid("left", left), checkString("op", op), rightFor(left, op, right));
}

function combinationFor(source: Grid, { op, fold, seed }: Combination): Combination {
  return { op: ifGiven("op", op, checkString), fold: ifGiven("fold", fold, checkString), seed: seedFor(source, seed) };
}

/** The left grid's last dimension against the right one's first. */
export function inner(left: Grid, right: GridLike, how: Combination = {}): Grid {
  checkGrid("left", left);
  checkOptions("the options", how, ["op", "fold", "seed"]);
  return combine.inner(left, rightFor(left, how.op ?? "*", right), combinationFor(left, how));
}

function checkStep(name: string, value: unknown): [number, number] {
  const steps = checkArray(name, value, checkFinite);
  if (steps.length < 2 || steps.some((step) => step <= 0)) refuse("two numbers above 0", name, value);
  return [steps[0], steps[1]];
}

/** Lays a kernel of [height, width] over each place of [rows, columns, …]. */
export function convolve(source: Grid, kernel: Grid, how: Convolution = {}): Grid {
  checkGrid("source", source);
  checkGrid("kernel", kernel);
  const { edge = "wrap", step } = checkOptions("the options", how, ["op", "fold", "seed", "edge", "step"]);
  return combine.convolve(source, kernel, {
    ...combinationFor(source, how),
    edge: checkChoice("edge", edge, [...EDGES, "none"]),
    step: ifGiven("step", step, checkStep),
  });
}

/** One dimension of a selection, in which index i reads the source at floor((start + i·step) / divisor). */
export function axis(length: number, how: Partial<Axis> = {}): Axis {
  checkOptions("the options", how, ["start", "step", "divisor", "edge"]);
  const { start = 0, step = 1, divisor = 1, edge = "wrap" } = how;
  if (divisor === 0) refuse("a number other than 0", "divisor", divisor);
  return {
    length: checkInteger("length", length, 0),
    start: checkFinite("start", start),
    step: checkFinite("step", step),
    divisor: checkFinite("divisor", divisor),
    edge: checkChoice("edge", edge, EDGES),
  };
}

function checkAxis(name: string, value: unknown): Axis | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "object" || Array.isArray(value) || !("length" in value))
    refuse("the result of axis()", name, value);
  return axis((value as Axis).length, value as Axis);
}

function checkRank(name: string, count: number, { dims }: Grid): void {
  if (count > dims.length)
    fail(`got ${count} ${name} for a grid of ${plural(dims.length, "dimension")}`, "INVALID_ARG");
}

/** Reads each dimension along an axis. A dimension that is given none stays as it is. */
export function select(source: Grid, axes: readonly (Axis | undefined)[]): Grid {
  checkGrid("source", source);
  const copies = checkArray("axes", axes, checkAxis);
  checkRank("axes", copies.findLastIndex(Boolean) + 1, source);
  return rearrange.select(source, copies);
}

/** Part of one dimension, wrapping around. */
export function slice(source: Grid, dim: number, start: number, length: number): Grid {
  return rearrange.selectAlong(checkGrid("source", source), checkInteger("dim", dim), axis(length, { start }));
}

/** One index of the last dimension, which stays, with a length of 1. */
export function channel(source: Grid, index: number): Grid {
  return rearrange.channel(checkGrid("source", source), checkFinite("index", index));
}

export function reverse(source: Grid, dim: number): Grid {
  return rearrange.reverse(checkGrid("source", source), checkInteger("dim", dim));
}

/** Repeats a grid along each dimension until it has these dims, of the same number. */
export function broadcast(source: Grid, dims: Dims): Grid {
  checkDims(dims, checkGrid("source", source).type);
  checkRank("dims", dims.length, source);
  return rearrange.broadcast(source, Array.from(dims));
}

/** Concatenates along one dimension. */
export function join(parts: readonly Grid[], dim: number): Grid {
  const grids = checkArray("parts", parts, checkGrid);
  if (grids.length === 0) refuse("at least one Grid", "parts", parts);
  return rearrange.join(grids, checkInteger("dim", dim));
}

/** Indices of dims [A…, k] pick from the first k dimensions of a table, each modulo its length. */
export function lookup(table: Grid, indices: Grid): Grid {
  return rearrange.lookup(checkGrid("table", table), checkGrid("indices", indices));
}

/** Swaps two dimensions. */
export function transpose(source: Grid, first: number, second: number): Grid {
  return rearrange.transpose(checkGrid("source", source), checkInteger("first", first), checkInteger("second", second));
}

/** Sorts along the last dimension, ascending and stably, and gives the values or the places they came from. */
export function sort(source: Grid, wanted: "values" | "indices" = "values"): Grid {
  return rearrange.sort(checkGrid("source", source), checkChoice("wanted", wanted, ["values", "indices"]));
}
