// Alpha is straight: a pixel keeps its full colour however faint it is, so whatever mixes pixels must weight them.
import type { Node } from "../engine/node.ts";
import { axis, broadcast, Grid, type GridLike, isFloat, join, paste, select, type White } from "../index.ts";
import { alphaOf, colourCount, colourOf, hasAlpha, inColour, withChannelDim, withChannels } from "./channels.ts";
import { type Colour, channelsFor, isGrey, WHITE } from "./colours.ts";
import { asFloats, rounded, widen } from "./picture.ts";
import { inRange, isInRange, likePicture, toLevels, whiteOf } from "./white.ts";

/** Whether a picture has no alpha, or one that is white everywhere. It computes a picture that has alpha. */
export function isOpaque(picture: Grid): boolean {
  if (!hasAlpha(picture)) return true;
  const isOff = widen(alphaOf(picture.computed())).op("!=", whiteOf(picture));
  return !(isOff.cast("uint8").stored() as Uint8Array).includes(1);
}

/** The pictures whose colours a patch has weighted itself, which must not be weighted twice. */
const weightedAlready = new WeakSet<Node>();

export function asPremultiplied(picture: Grid): Grid {
  weightedAlready.add(picture.node);
  return picture;
}

/** Passes that mark from a picture on to one that is made of it. */
export const keepingPremultiplied = (source: Grid, result: Grid): Grid =>
  weightedAlready.has(source.node) ? asPremultiplied(result) : result;

/** As a share of white, the weight that keeps a colour where all around it is transparent. */
const SLIGHT_WEIGHT = 2 ** -20;

/** In floats, each colour times its weight, and the weight in place of alpha. */
export function premultiplied(pixels: Grid): Grid {
  const floats = asFloats(pixels);
  const colour = colourOf(floats);
  const weight = alphaOf(floats)
    .op("max", 0)
    .op("+", whiteOf(pixels) * SLIGHT_WEIGHT);
  return join([colour.op("*", broadcast(weight, colour.dims)), weight], 2);
}

function mixedByWeight(pixels: Grid, filter: (values: Grid) => Grid): Grid {
  const slight = whiteOf(pixels) * SLIGHT_WEIGHT;
  const mixed = filter(premultiplied(pixels));
  const sums = colourOf(mixed);
  const total = alphaOf(mixed).op("max", slight);
  // Only rounding takes the slight weight out again without a trace.
  const alpha = pixels.white && !isFloat(pixels.type) ? total.op("-", slight) : filter(asFloats(alphaOf(pixels)));
  return join([sums.op("/", broadcast(total, sums.dims)), alpha], 2);
}

/**
 * Runs a filter that takes weighted means of pixels, such as a blur or a warp, so that the colour of transparent ones
 * counts for nothing. It takes any values, and [rows, columns] too. The filter gets [rows, columns, channels], and
 * gives floats or the type that it got. Integers leave rounded, as int32, and the white is passed on.
 */
export const weightedByAlpha = (grid: Grid, filter: (values: Grid) => Grid): Grid =>
  filtered(grid, filter, hasAlpha(grid));

/** The same, and sooner for an opaque picture, for a filter that finds no transparency beyond the edges. */
export const weightedIfTranslucent = (grid: Grid, filter: (values: Grid) => Grid): Grid =>
  filtered(grid, filter, !isOpaque(grid));

function filtered(grid: Grid, filter: (values: Grid) => Grid, weighs: boolean): Grid {
  const pixels = withChannelDim(widen(grid));
  const mixed = weighs && !weightedAlready.has(grid.node) ? mixedByWeight(pixels, filter) : filter(pixels);
  const shaped = mixed.redim([...mixed.dims.slice(0, 2), ...grid.dims.slice(2)]);
  return keepingPremultiplied(grid, meansOf(widen(grid), shaped).withWhite(grid.white));
}

/** Means of a grid's values, in its type. Those of levels are levels, and knowing so keeps them in narrow lanes. */
function meansOf(source: Grid, means: Grid): Grid {
  const white = ([255, 65535] as const).find((each) => isInRange(source, each));
  if (isFloat(means.type)) return white ? toLevels(means, white) : rounded(means, source.type);
  return white ? inRange(means, white) : means;
}

/** `front·alpha + back·(white − alpha)`, over white. Bytes stay in integers, and products of 16 bits would not fit. */
function between(back: GridLike, front: Grid, alpha: Grid, white: White): Grid {
  const isBytes = white === 255 && !isFloat(front.type);
  const wide = (x: Grid): Grid => (isBytes ? x : asFloats(x));
  const share = broadcast(wide(alpha), front.dims);
  const sum = wide(front)
    .op("*", share)
    .op("+", share.op("inv+", white).op("*", back instanceof Grid ? wide(back) : back));
  if (!isBytes) return sum.op("/", white);
  // This rounds sum / 255 exactly. The masks change no value, but keep each step in lanes of 16 bits.
  const raised = sum.op("+", 128).op("&", 0xffff);
  return raised.op("+", raised.op(">>", 8)).op("&", 0xffff).op(">>", 8);
}

/** A picture from `asPicture` laid over a colour, whose own alpha counts for nothing. The result has no alpha. */
export function flattened(picture: Grid, background: Colour = WHITE): Grid {
  if (!hasAlpha(picture)) return picture;
  const colour = colourOf(isGrey(background) ? picture : withChannels(picture, 4));
  const behind = channelsFor(background, picture, colour.dims[2]);
  return likePicture(between(behind, colour, alphaOf(picture), whiteOf(picture)), picture);
}

/** A picture from `asPicture` with its alpha multiplied by an amount from 0 to 1. */
export function faded(picture: Grid, amount: number): Grid {
  if (amount === 1) return picture;
  const whole = withChannels(picture, colourCount(picture) + 1);
  return join([colourOf(whole), likePicture(alphaOf(whole).op("*", amount), picture)], 2);
}

/** Porter and Duff's over, for two pictures of one size, white and number of colours. */
function over(back: Grid, front: Grid): Grid {
  const white = whiteOf(back);
  if (!hasAlpha(front)) return withChannels(front, back.dims[2]);
  if (!hasAlpha(back)) return likePicture(between(back, colourOf(front), alphaOf(front), white), back);
  const [behind, before] = [back, front].map(asFloats);
  const total = between(alphaOf(behind), alphaOf(before).op("put", white), alphaOf(before), white);
  const share = alphaOf(before)
    .op("*", white)
    .op("/", total.op("max", white * SLIGHT_WEIGHT));
  return likePicture(join([between(colourOf(behind), colourOf(before), share, white), total], 2), back);
}

/**
 * A picture from `asPicture` with another over it, which has been brought to its white, and whose top left corner is at
 * `corner`. Only the pixels that it covers are computed. Grey that meets colour becomes colour.
 */
export function overlaid(ground: Grid, sprite: Grid, corner: readonly number[]): Grid {
  const [back, front] = [ground, sprite].map((each) =>
    colourCount(ground) === colourCount(sprite) ? each : inColour(each),
  );
  const starts = corner.map((start) => Math.max(0, start));
  const lengths = corner.map((start, dim) => Math.min(back.dims[dim], start + front.dims[dim]) - starts[dim]);
  if (lengths.some((length) => length <= 0)) return back;
  const part = (picture: Grid, origin: readonly number[]): Grid =>
    select(
      picture,
      lengths.map((length, dim) => axis(length, { start: starts[dim] - origin[dim] })),
    );
  if (lengths.every((length, dim) => length === back.dims[dim])) return over(back, part(front, corner));
  const pasted = paste(back, over(part(back.computed(), [0, 0]), part(front, corner)), [...starts, 0]);
  return isFloat(back.type) ? pasted : inRange(pasted, whiteOf(back));
}
