// A picture has 1 to 4 channels, of which the second or the fourth is alpha.
import { broadcast, channel, fail, Grid, join, showDims, sizeOf, slice } from "../index.ts";
import { channelsOf, extentOf } from "./picture.ts";

export function checkPicture(picture: Grid, what = "a picture"): Grid {
  channelsOf(picture, what, 1, 2, 3, 4);
  return picture.size > 0 ? picture : fail(`expected ${what} with some pixels, got dims ${showDims(picture.dims)}`);
}

/** For a box that needs no white, and so takes [rows, columns] and any number of channels too. */
export function checkPixels(grid: Grid): Grid {
  extentOf(grid);
  return grid.size > 0 ? grid : fail(`expected a picture with some pixels, got dims ${showDims(grid.dims)}`);
}

/** [rows, columns, …] as [rows, columns, channels]. */
export const withChannelDim = (grid: Grid): Grid => grid.redim([...extentOf(grid), sizeOf(grid.dims.slice(2))]);

export const hasAlpha = ({ dims }: Grid): boolean => dims.length === 3 && (dims[2] === 2 || dims[2] === 4);

/** 1 for grey and 3 for colour. */
export const colourCount = ({ dims }: Grid): number => (dims[2] < 3 ? 1 : 3);

export const colourOf = (picture: Grid): Grid => slice(picture, 2, 0, colourCount(picture));

export const alphaOf = (picture: Grid): Grid => channel(picture, picture.dims[2] - 1);

/** A new colour, of the picture's type and white, with the alpha of the picture if that has any. */
export const withAlphaOf = (picture: Grid, colour: Grid): Grid =>
  hasAlpha(picture) ? join([colour, alphaOf(picture)], 2) : colour;

/** Grey is repeated to make colour, a missing alpha is opaque, and an unwanted one is dropped. */
export function withChannels(picture: Grid, channels: number): Grid {
  const [rows, columns, given] = picture.dims;
  if (given === channels) return picture;
  const colour = broadcast(colourOf(picture), [rows, columns, channels < 3 ? 1 : 3]);
  if (channels % 2 === 1) return colour;
  const opaque = (): Grid =>
    broadcast(Grid.constant([1, 1, 1], [picture.white ?? 255], picture.type), [rows, columns, 1]);
  return join([colour, hasAlpha(picture) ? alphaOf(picture) : opaque()], 2);
}

/** Repeats a grey channel three times. */
export const inColour = (picture: Grid): Grid =>
  picture.dims[2] > 2 ? picture : withChannels(picture, picture.dims[2] + 2);
