// Sums and extremes of each channel over all the pixels of a picture.
import { convolve, fail, fold, Grid, isFloat, showDims, sizeOf, slice } from "../../runtime/index.ts";
import { neutralOf } from "../../runtime/numbers/operators.ts";
import { isWithin, widen } from "../../runtime/picture/index.ts";

/** The engine folds this many rows into one as it streams, and so leaves little for the step that cannot stream. */
const ROWS_AT_ONCE = 64;

/** The squares of this many rows of smaller integers add up within int32. */
const MAX_SMALL = Math.floor(Math.sqrt(2 ** 31 / ROWS_AT_ONCE)) - 1;

/** A grid of [rows, columns, …] as [rows, columns, channels]. A list is one row of one channel. */
export function asPixels(grid: Grid): Grid {
  const { dims, size } = grid;
  if (size === 0) fail(`expected some values, got dims ${showDims(dims)}`);
  return grid.redim(dims.length < 2 ? [1, size, 1] : [dims[0], dims[1], sizeOf(dims.slice(2))]);
}

/** `valuesOf` makes what is folded from some rows of the pixels. */
export function totals(pixels: Grid, op: "+" | "min" | "max", valuesOf = (rows: Grid): Grid => rows): number[] {
  const [rows, columns, channels] = pixels.dims;
  const start = (...dims: number[]): Grid => Grid.constant([], [neutralOf(op, "float64")], "float64").redim(dims);
  const totalsOf = (part: Grid, height: number): Grid => {
    const values = valuesOf(part);
    const { type } = values;
    const isSum = op === "+" && !isFloat(type);
    const how = {
      op: isSum ? "*" : "ignore",
      fold: op,
      seed: neutralOf(op, type),
      edge: "none",
      step: [height, 1],
    } as const;
    // Computed before the cast, bytes stay in their own narrow lanes.
    const bands = convolve(values, Grid.constant([height, 1], [1], type), how)
      .computed()
      .cast("float64");
    return fold(fold(bands, op, start(columns, channels)), op, start(channels));
  };
  const rest = rows % ROWS_AT_ONCE;
  const parts = [
    ...(rest < rows ? [totalsOf(pixels, ROWS_AT_ONCE)] : []),
    ...(rest > 0 ? [totalsOf(slice(pixels, 0, rows - rest, rest), rest)] : []),
  ];
  return [...parts.reduce((a, b) => a.op(op, b)).numbers()];
}

/** The variances take most of the time, and so are computed only when they are asked for. */
export function meansAndVariances(given: Grid): [means: number[], variances: () => number[]] {
  const pixels = given.computed();
  const count = pixels.dims[0] * pixels.dims[1];
  const sumsOf = (valuesOf: (rows: Grid) => Grid): number[] => totals(pixels, "+", valuesOf);
  const shared = (sums: number[]): number[] => sums.map((sum) => sum / count);
  if (isFloat(pixels.type) || pixels.type === "int64" || !isWithin(pixels, 65535)) {
    const means = shared(sumsOf((rows) => rows.cast("float64")));
    return [means, () => shared(sumsOf((rows) => rows.cast("float64").op("sq-", means)))];
  }
  const times = (factorOf: (values: Grid) => Grid): number[] =>
    sumsOf((rows) => widen(rows).op("*", factorOf(widen(rows))));
  const means = shared(sumsOf(widen));
  const variances = (): number[] => {
    // Squares of 16 bits are past int32, so each is taken by its high byte and by its low one.
    const isSmall = pixels.bounds().every((bound) => Math.abs(bound) <= MAX_SMALL);
    const high = isSmall ? [] : times((values) => values.op(">>", 8));
    const low = times((values) => (isSmall ? values : values.op("&", 255)));
    return means.map((mean, c) => Math.max(0, (256 * (high[c] ?? 0) + low[c]) / count - mean * mean));
  };
  return [means, variances];
}
