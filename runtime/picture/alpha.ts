// Alpha is straight: a pixel keeps its full colour however faint it is, so whatever mixes pixels must weight them.
import { broadcast, type Grid, isFloat, join } from "../index.ts";
import { alphaOf, colourOf, hasAlpha, withChannels } from "./channels.ts";
import { type Colour, channelsFor, isGrey, WHITE } from "./colours.ts";
import { extentOf, rounded, widen } from "./picture.ts";
import { inRange, isInRange, likePicture, whiteOf } from "./white.ts";

/** Whether a picture has no alpha, or one that is white everywhere. It computes the alpha. */
export function isOpaque(picture: Grid): boolean {
  if (!hasAlpha(picture)) return true;
  const isOff = widen(alphaOf(picture)).op("!=", whiteOf(picture));
  return isOff.cast("int32").measured().bounds()[1] === 0;
}

/** As a share of white, the weight that keeps a colour where all around it is transparent. */
const SLIGHT_WEIGHT = 2 ** -20;

function mixedByWeight(pixels: Grid, filter: (values: Grid) => Grid): Grid {
  const floats = pixels.cast(pixels.type === "float64" ? "float64" : "float32");
  const slight = whiteOf(pixels) * SLIGHT_WEIGHT;
  const colour = colourOf(floats);
  const weight = alphaOf(floats).op("max", 0).op("+", slight);
  const mixed = filter(join([colour.op("*", broadcast(weight, colour.dims)), weight], 2));
  const sums = colourOf(mixed);
  const total = alphaOf(mixed).op("max", slight);
  // Only rounding takes the slight weight out again without a trace.
  const alpha = isInRange(pixels, whiteOf(pixels)) ? total.op("-", slight) : filter(alphaOf(floats));
  return join([sums.op("/", broadcast(total, sums.dims)), alpha], 2);
}

/**
 * Runs a filter that takes weighted means of pixels, such as a blur or a warp, so that the colour of transparent ones
 * counts for nothing. It takes any values, and [rows, columns] too. The filter gets [rows, columns, channels], and
 * gives floats or the type that it got. Integers leave rounded, as int32, and the white is passed on.
 */
export function weightedByAlpha(grid: Grid, filter: (values: Grid) => Grid): Grid {
  const [rows, columns] = extentOf(grid);
  const rest = grid.dims.slice(2);
  const pixels = widen(grid).redim([rows, columns, rest.reduce((count, length) => count * length, 1)]);
  const mixed = hasAlpha(grid) ? mixedByWeight(pixels, filter) : filter(pixels);
  const shaped = mixed.redim([...mixed.dims.slice(0, 2), ...rest]);
  const white = whiteOf(grid);
  // A mean of levels is a level, and knowing so keeps the result in narrow lanes.
  if (isInRange(pixels, white))
    return (isFloat(shaped.type) ? likePicture(shaped, pixels) : inRange(shaped, white)).withWhite(grid.white);
  return (isFloat(shaped.type) ? rounded(shaped, pixels.type) : shaped).withWhite(grid.white);
}

/** A picture from `asPicture` laid over a colour, whose own alpha counts for nothing. The result has no alpha. */
export function flattened(picture: Grid, background: Colour = WHITE): Grid {
  if (!hasAlpha(picture)) return picture;
  const white = whiteOf(picture);
  // Products of two levels of 16 bits are past int32.
  const isExact = white === 255 && !isFloat(picture.type);
  const wide = isExact || isFloat(picture.type) ? picture : picture.cast("float32");
  const colour = colourOf(isGrey(background) ? wide : withChannels(wide, 4));
  const alpha = broadcast(alphaOf(wide), colour.dims);
  const behind = channelsFor(background, picture, colour.dims[2]);
  const sum = colour.op("*", alpha).op("+", alpha.op("inv+", white).op("*", behind));
  return likePicture(isExact ? sum.op("+", white >> 1).op("div", white) : sum.op("/", white), picture);
}
