// Pictures as the visual objects take and give them: 1 to 4 channels, of which the second or fourth is alpha.
import { axis, type Box, broadcast, channel, fail, Grid, isFloat, join, select, showDims, slice } from "../index.ts";
import { channelsOf, widen } from "./picture.ts";
import { resized } from "./resize.ts";

export function checkPicture(picture: Grid, what = "a picture"): Grid {
  channelsOf(picture, what, 1, 2, 3, 4);
  return picture.size > 0 ? picture : fail(`expected ${what} with some pixels, got dims ${showDims(picture.dims)}`);
}

export const hasAlpha = ({ dims }: Grid): boolean => dims[2] % 2 === 0;

/** 1 for grey and 3 for colour. */
export const colourCount = ({ dims }: Grid): number => (dims[2] < 3 ? 1 : 3);

export const colourOf = (picture: Grid): Grid => slice(picture, 2, 0, colourCount(picture));

export const alphaOf = (picture: Grid): Grid => channel(picture, picture.dims[2] - 1);

/** The value of white: 255, or 65535 under `--depth 16`. */
export const whiteOf = ({ session }: Pick<Box, "session">): number => session.maxValue;

/** The greatest value that each of these grids can hold, known without computing it. */
const ceilings = new WeakMap<Grid, number>();

/** Notes that a grid is int32 from 0 to `white`, so that the next box need not clip or measure it. */
export function inRange(levels: Grid, white: number): Grid {
  ceilings.set(levels, white);
  return levels;
}

export function isInRange(grid: Grid, white: number): boolean {
  const [low, high] = grid.node.held?.range ?? [0, ceilings.get(grid) ?? Infinity];
  return grid.type === "int32" && low >= 0 && Math.min(high, ceilings.get(grid) ?? high) <= white;
}

/** Values of any type as int32 from 0 to `white`. Floats are rounded. */
export function toLevels(values: Grid, white: number): Grid {
  if (isInRange(values, white)) return values;
  const wide = isFloat(values.type) ? values.op("+", 0.5) : widen(values);
  return inRange(wide.op("max", 0).op("min", white).cast("int32"), white);
}

/** A new colour with the alpha of the picture, if that has any. */
export function withAlphaOf(picture: Grid, colour: Grid, white: number): Grid {
  return inRange(hasAlpha(picture) ? join([colour, toLevels(alphaOf(picture), white)], 2) : colour, white);
}

/** Grey is repeated to make colour, and a missing alpha is opaque. */
export function withChannels(picture: Grid, channels: number, white: number): Grid {
  const [rows, columns, given] = picture.dims;
  if (given === channels) return picture;
  const colour = select(colourOf(picture), [undefined, undefined, axis(channels < 3 ? 1 : 3)]);
  if (channels % 2 === 1) return colour;
  return join([colour, hasAlpha(picture) ? alphaOf(picture) : Grid.of([rows, columns, 1], [white], picture.type)], 2);
}

/** A picture stretched to the rows and columns of another. */
export function scaledTo({ dims }: Grid, picture: Grid): Grid {
  return picture.dims[0] === dims[0] && picture.dims[1] === dims[1] ? picture : resized(picture, dims);
}

/** Mixes neighbouring pixels in such a way that the colour of transparent ones counts for nothing. */
export function weightedByAlpha(picture: Grid, white: number, filter: (values: Grid) => Grid): Grid {
  if (!hasAlpha(picture)) return toLevels(filter(picture), white);
  const floats = picture.cast("float32");
  const colour = colourOf(floats);
  // A slight weight keeps the colour where all is transparent.
  const weight = alphaOf(floats).op("+", white / 65536);
  const mixed = filter(join([colour.op("*", broadcast(weight, colour.dims)), weight], 2));
  const sums = colourOf(mixed);
  const total = alphaOf(mixed);
  return toLevels(join([sums.op("/", broadcast(total, sums.dims)), total.op("-", white / 65536)], 2), white);
}
