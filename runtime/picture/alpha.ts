// Alpha is straight: a pixel keeps its full colour however faint it is, so whatever mixes pixels must weight them.
import type { Node } from "../engine/node.ts";
import { broadcast, type Grid, isFloat, join } from "../index.ts";
import { alphaOf, colourOf, hasAlpha, withChannelDim } from "./channels.ts";
import { asFloats, rounded, widen } from "./picture.ts";
import { inRange, isInRange, toLevels, whiteOf } from "./white.ts";

/** Whether a picture has no alpha, or one that is white everywhere. It computes a picture that has alpha. */
export function isOpaque(picture: Grid): boolean {
  if (!hasAlpha(picture)) return true;
  const isOff = widen(alphaOf(picture.computedForNow())).op("!=", whiteOf(picture));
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
export const SLIGHT_WEIGHT = 2 ** -20;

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
