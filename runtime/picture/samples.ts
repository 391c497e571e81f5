// Between the samples of a picture file and the values of a grid.
import { broadcast, channel, fail, Grid, inner, join, LIMITS, outer, reverse, showDims, slice } from "../index.ts";

export type Depth = 8 | 16;

const highest = (depth: Depth): number => 2 ** depth - 1;

/** Refuses the size that a header claims, before anything is allocated for it. */
export function checkPictureSize(rows: number, columns: number): void {
  if (!(rows > 0 && columns > 0)) fail(`its size of ${columns} by ${rows} holds no pixels`);
  if (rows * columns > LIMITS.picturePixels)
    fail(`its ${columns} by ${rows} pixels are past the limit of 268 million in a picture`);
}

/** More than any encoder needs for so many pixels, with its tables and metadata. */
export const mostCodedBytes = (pixels: number): number => 16 * pixels + 64 * 2 ** 20;

/** Scales samples of 0…maximum, with rounding, to 0…255, or if they have more than 8 bits, to the depth that is asked for. */
export function scaled(samples: Grid, maximum: number, depth: Depth): Grid {
  const top = maximum > 255 ? highest(depth) : 255;
  if (top === maximum) return samples;
  const limited = samples.op("min", maximum);
  if (top === 255)
    return limited
      .op("*", top)
      .op("+", maximum >> 1)
      .op("div", maximum);
  return limited.cast("float64").op("*", top).op("/", maximum).op("+", 0.5).cast("int32");
}

/** A picture from bytes, which for a maximum past 255 come in pairs, the high one first. */
export function pictureOf(dims: readonly number[], bytes: Uint8Array, maximum: number, depth: Depth): Grid {
  const samples =
    maximum > 255 ? inner(Grid.from([...dims, 2], bytes, "int32"), [256, 1]) : Grid.from(dims, bytes, "int32");
  return scaled(samples, maximum, depth);
}

/** [rows, columns, 1 to 4], for any grid that can be written as a picture. */
export function pictureDims(grid: Grid): [rows: number, columns: number, channels: number] {
  const [rows, columns, channels = 1, ...more] = grid.dims;
  if (grid.dims.length < 2 || more.length > 0 || channels > 4 || grid.size === 0)
    fail(`expected a picture of dims [rows, columns, 1 to 4], none of them 0, got ${showDims(grid.dims)}`);
  return [rows, columns, channels];
}

/** Such a grid in those dims, as int32 that has wrapped to the depth. A second call makes a deferred grid be kept. */
export const samplesOf = (grid: Grid, depth: Depth): Grid =>
  grid.redim(pictureDims(grid)).cast("int32").op("&", highest(depth));

export const hasAlpha = (samples: Grid): boolean => samples.dims[2] % 2 === 0;

export function isOpaque(samples: Grid, depth: Depth): boolean {
  return !hasAlpha(samples) || channel(samples, -1).measured().bounds()[0] === highest(depth);
}

/** Composites over white. */
export function opaque(samples: Grid, depth: Depth): Grid {
  if (!hasAlpha(samples)) return samples;
  const white = highest(depth);
  const wide = depth === 8 ? samples : samples.cast("float64");
  const colour = slice(wide, 2, 0, samples.dims[2] - 1);
  const alpha = broadcast(channel(wide, -1), colour.dims);
  return colour
    .op("inv+", white)
    .op("*", alpha)
    .op("+", white >> 1)
    .op("div", white)
    .op("inv+", white)
    .cast("int32");
}

/** Repeats a grey channel three times. */
export function inColour(samples: Grid): Grid {
  if (samples.dims[2] > 2) return samples;
  const rgb = broadcast(channel(samples, 0), samples.dims.with(2, 3));
  return hasAlpha(samples) ? join([rgb, channel(samples, 1)], 2) : rgb;
}

/** Blue, green, red and perhaps alpha, to red, green, blue and perhaps alpha, or back. */
export function swapRedAndBlue(pixels: Grid): Grid {
  const colour = reverse(slice(pixels, -1, 0, 3), -1);
  return pixels.dims.at(-1) === 4 ? join([colour, channel(pixels, 3)], -1) : colour;
}

/** Samples as a uint8 grid, in which one of 16 bits is two bytes. */
export function asBytes(samples: Grid, depth: Depth, order: "big" | "little" = "big"): Grid {
  return (depth === 8 ? samples : outer(samples, ">>", order === "big" ? [8, 0] : [0, 8])).cast("uint8");
}
