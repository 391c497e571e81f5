// Between the samples of a picture file and the values of a grid.
import { channel, fail, Grid, inner, join, LIMITS, outer, reverse, showDims, slice } from "../index.ts";
import { atWhite, type Depth, whiteAt } from "./white.ts";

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
  const top = maximum > 255 ? whiteAt(depth) : 255;
  if (top === maximum) return samples.withWhite(top);
  const limited = samples.op("min", maximum);
  const levels =
    top === 255
      ? limited
          .op("*", top)
          .op("+", maximum >> 1)
          .op("div", maximum)
      : limited.cast("float64").op("*", top).op("/", maximum).op("+", 0.5).cast("int32");
  return levels.withWhite(top);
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

/**
 * Such a grid in those dims, as int32 that is scaled to the depth, rounded and clipped. A bare grid counts as being of
 * that depth already. A second call makes a deferred grid be kept.
 */
export const samplesOf = (grid: Grid, depth: Depth): Grid =>
  atWhite(grid.redim(pictureDims(grid)).withWhite(grid.white ?? whiteAt(depth)), whiteAt(depth));

/** Blue, green, red and perhaps alpha, to red, green, blue and perhaps alpha, or back. */
export function swapRedAndBlue(pixels: Grid): Grid {
  const colour = reverse(slice(pixels, -1, 0, 3), -1);
  return pixels.dims.at(-1) === 4 ? join([colour, channel(pixels, 3)], -1) : colour;
}

/** Samples as a uint8 grid, in which one of 16 bits is two bytes. */
export function asBytes(samples: Grid, depth: Depth, order: "big" | "little" = "big"): Grid {
  return (depth === 8 ? samples : outer(samples, ">>", order === "big" ? [8, 0] : [0, 8])).cast("uint8");
}
