// What the picture objects share.
import {
  alternatives,
  fail,
  type Grid,
  type GridType,
  isFloat,
  type setting,
  showDims,
  TYPES,
  widened,
} from "../index.ts";

/** Brings a result back to a type, clipping where the type is narrow. */
export function narrowed(result: Grid, type: GridType): Grid {
  if (widened(type) === type) return result.cast(type);
  return result.op("max", TYPES[type].lowest).op("min", TYPES[type].highest).cast(type);
}

export const widen = (grid: Grid): Grid => grid.cast(widened(grid.type));

export const asFloats = (grid: Grid): Grid => (isFloat(grid.type) ? grid : grid.cast("float32"));

/** Computes a formula in at least 32 bits, and keeps the type of the picture. */
export function inWide(picture: Grid, formula: (wide: Grid) => Grid): Grid {
  return narrowed(formula(widen(picture)), picture.type);
}

/** Whether a grid is of integers, up to int32, none of which is further than this from 0. */
export function isWithin(grid: Grid, limit: number): boolean {
  const fits = (each: Grid): boolean => each.bounds().every((bound) => Math.abs(bound) <= limit);
  // Known bounds may be loose, and how loose depends on the engine, which must not show in a result.
  return fits(grid) || fits(grid.measured());
}

/** Larger integers than this would lose their last digits in float32. */
const MAX_IN_FLOAT32 = 2 ** 16;

/** The faster type of floats in which weighted means of a grid's values are close enough. */
export function meanTypeOf(grid: Grid): GridType {
  if (isFloat(grid.type)) return grid.type;
  return grid.white || isWithin(grid, MAX_IN_FLOAT32) ? "float32" : "float64";
}

/** A setting as an operand of this grid. An integer grid cuts its fractions. */
export function inTypeOf({ type }: Grid, value: setting.Repeating): setting.Repeating {
  if (typeof value !== "number") return value.cast(type);
  return TYPES[type].isFloat ? value : Math.trunc(value);
}

export const clipped = (x: Grid): Grid => x.op("max", 0).op("min", 255);

/** Brings a float result back to a type, rounding if that is an integer one. */
export function rounded(result: Grid, type: GridType): Grid {
  return TYPES[type].isFloat ? result.cast(type) : result.op("+", 0.5).op("floor").cast(type);
}

/** The rows and columns of a grid that has some. */
export function extentOf({ dims }: Grid): [rows: number, columns: number] {
  return dims.length >= 2 ? [dims[0], dims[1]] : fail(`expected dims [rows, columns, …], got ${showDims(dims)}`);
}

/** The number of channels of a picture, which must be one of these if any are named. */
export function channelsOf({ dims }: Grid, what = "a picture", ...allowed: number[]): number {
  if (dims.length === 3 && (allowed.length === 0 || allowed.includes(dims[2]))) return dims[2];
  return fail(
    `expected ${what} of dims [rows, columns, ${alternatives(allowed) || "channels"}], got ${showDims(dims)}`,
  );
}

/** The length of the last dimension, for objects that take a single colour or position as well as a picture of them. */
export function lastOf({ dims }: Grid, what: string, ...allowed: number[]): number {
  const length = dims.at(-1) ?? -1;
  return allowed.includes(length)
    ? length
    : fail(`expected ${alternatives(allowed)} ${what} in the last dimension, got dims ${showDims(dims)}`);
}
