// Sums and extremes of each channel over all the pixels of a picture.
import { axis, convolve, fail, fold, Grid, isFloat, select, showDims, sizeOf } from "../../runtime/index.ts";
import { neutralOf } from "../../runtime/numbers/operators.ts";
import { widen } from "../../runtime/picture/index.ts";

/** The engine folds this many rows into one as it streams, and so leaves little for the step that cannot stream. */
const ROWS_AT_ONCE = 32;

/** The squares of this many rows of smaller integers add up within int32. */
const MAX_SMALL = Math.floor(Math.sqrt(2 ** 31 / ROWS_AT_ONCE)) - 1;

/** A grid of [rows, columns, …] as [rows, columns, channels]. A list is one row of one channel. */
export function asPixels(grid: Grid): Grid {
  const { dims, size } = grid;
  if (size === 0) fail(`expected some values, got dims ${showDims(dims)}`);
  return grid.redim(dims.length < 2 ? [1, size, 1] : [dims[0], dims[1], sizeOf(dims.slice(2))]);
}

export function totals(pixels: Grid, op: "+" | "min" | "max"): number[] {
  const { type, dims } = pixels;
  const height = Math.min(ROWS_AT_ONCE, dims[0]);
  const rows = height * Math.ceil(dims[0] / height);
  const padded = select(pixels, [axis(rows, { edge: op === "+" ? "zero" : "clamp" })]);
  const how = {
    op: op === "+" ? "*" : "ignore",
    fold: op,
    seed: neutralOf(op, type),
    edge: "none",
    step: [height, 1],
  } as const;
  const bands = convolve(padded, Grid.constant([height, 1], [1], type), how).cast("float64");
  const start = (dims: readonly number[]): Grid => Grid.of(dims, [neutralOf(op, "float64")], "float64");
  const columns = fold(bands, op, start(dims.slice(1)));
  return [...fold(columns, op, start(dims.slice(2))).numbers()];
}

export function meansAndVariances(pixels: Grid): [means: number[], variances: number[]] {
  const count = pixels.dims[0] * pixels.dims[1];
  const meansOf = (values: Grid): number[] => totals(values, "+").map((sum) => sum / count);
  const isSmall = (grid: Grid): boolean => grid.bounds().every((bound) => Math.abs(bound) <= MAX_SMALL);
  // Known bounds may be loose, and how loose depends on the engine, which must not show in a result.
  const small =
    isFloat(pixels.type) || pixels.type === "int64" ? undefined : isSmall(pixels) ? pixels : pixels.measured();
  if (small && isSmall(small)) {
    const values = widen(small);
    const means = meansOf(widen(small));
    return [means, meansOf(values.op("*", values)).map((square, c) => Math.max(0, square - means[c] ** 2))];
  }
  pixels.computed();
  const means = meansOf(pixels.cast("float64"));
  return [means, meansOf(pixels.cast("float64").op("sq-", means))];
}
