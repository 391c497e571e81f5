// Laying a picture over a colour, or over another picture.
import { axis, broadcast, Grid, type GridLike, isFloat, join, paste, select, type White } from "../index.ts";
import { SLIGHT_WEIGHT } from "./alpha.ts";
import { alphaOf, colourCount, colourOf, hasAlpha, inColour, withChannels } from "./channels.ts";
import { type Colour, channelsFor, isGrey, WHITE } from "./colours.ts";
import { asFloats } from "./picture.ts";
import { inRange, likePicture, whiteOf } from "./white.ts";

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
  const pasted = paste(back, over(part(back.computedForNow(), [0, 0]), part(front, corner)), [...starts, 0]);
  return isFloat(back.type) ? pasted : inRange(pasted, whiteOf(back));
}
