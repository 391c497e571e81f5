// Pictures as the visual objects take and give them: 1 to 4 channels, of which the second or fourth is alpha.
import { axis, channel, fail, Grid, isFloat, join, select, showDims, slice } from "../../runtime/index.ts";
import { channelsOf } from "../pictures/picture.ts";
import { resized } from "../pictures/resize.ts";

export function checkPicture(picture: Grid, what = "a picture"): Grid {
  channelsOf(picture, what, 1, 2, 3, 4);
  return picture.size > 0 ? picture : fail(`expected ${what} with some pixels, got dims ${showDims(picture.dims)}`);
}

export const hasAlpha = ({ dims }: Grid): boolean => dims[2] % 2 === 0;

/** 1 for grey and 3 for colour. */
export const colourCount = ({ dims }: Grid): number => (dims[2] < 3 ? 1 : 3);

export const colourOf = (picture: Grid): Grid => slice(picture, 2, 0, colourCount(picture));

export const alphaOf = (picture: Grid): Grid => channel(picture, picture.dims[2] - 1);

/** Values of any type as int32 from 0 to `white`. Floats are rounded. */
export function toLevels(values: Grid, white = 255): Grid {
  if (isFloat(values.type)) return values.op("+", 0.5).op("max", 0).op("min", white).cast("int32");
  const wide = values.type === "int64" ? values : values.cast("int32");
  // A picture that is already in memory and in range is not copied.
  const range = wide.node.held?.range;
  const isInRange = range !== undefined && range[0] >= 0 && range[1] <= white;
  return (isInRange ? wide : wide.op("max", 0).op("min", white)).cast("int32");
}

/** A new colour with the alpha of the picture, if that has any. */
export function withAlphaOf(picture: Grid, colour: Grid, white = 255): Grid {
  return hasAlpha(picture) ? join([colour, toLevels(alphaOf(picture), white)], 2) : colour;
}

/** Grey is repeated to make colour, and a missing alpha is opaque. */
export function withChannels(picture: Grid, channels: number): Grid {
  const [rows, columns, given] = picture.dims;
  if (given === channels) return picture;
  const colour = select(colourOf(picture), [undefined, undefined, axis(channels < 3 ? 1 : 3)]);
  if (channels % 2 === 1) return colour;
  return join([colour, hasAlpha(picture) ? alphaOf(picture) : Grid.of([rows, columns, 1], [255], picture.type)], 2);
}

/** A picture stretched to the rows and columns of another. */
export function scaledTo({ dims }: Grid, picture: Grid): Grid {
  return picture.dims[0] === dims[0] && picture.dims[1] === dims[1] ? picture : resized(picture, dims);
}
