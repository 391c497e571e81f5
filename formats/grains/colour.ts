// Between the components of a format and RGB. YUV is BT.709 in limited range, since a grain does not say.
import { channel, Grid, inner, join, slice } from "../../runtime/index.ts";
import { type Depth, hasAlpha, inColour, opaque, samplesOf } from "../../runtime/picture/samples.ts";
import { BT709_SHARES, LIMITED_RANGE, toRgbMatrix, toYuvMatrix } from "../../runtime/picture/yuv.ts";
import type { PixelFormat } from "./codes.ts";

const TO_YUV = toYuvMatrix(BT709_SHARES);
const TO_RGB = toRgbMatrix(BT709_SHARES);

function limitedRange(highest: number): { zeros: number[]; spans: number[] } {
  const scale = (levels: readonly number[]): number[] => levels.map((level) => (level * (highest + 1)) / 256);
  return { zeros: scale(LIMITED_RANGE.zeros), spans: scale(LIMITED_RANGE.spans) };
}

const FRACTION_BITS = 18;
/** With values up to this, sums in fixed point fit in int32, which is several times faster. */
const MAX_FIXED = 4095;

/** Multiplies by a matrix and adds offsets, rounding and clipping. Values go from 0…`from` to 0…`to`. */
function mixed(colours: Grid, matrix: number[][], offsets: number[], from: number, to: number): Grid {
  const isFixed = Math.max(from, to) <= MAX_FIXED;
  const type = isFixed ? "int32" : "float64";
  const asWeight = (value: number): number => (isFixed ? Math.round(value * 2 ** FRACTION_BITS) : value);
  const weights = Grid.constant([matrix.length, offsets.length], matrix.flat().map(asWeight), type);
  const rounding = offsets.map((offset) => asWeight(offset + 0.5));
  const sums = inner(colours.cast(type), weights).op("+", rounding);
  const clipped = (isFixed ? sums.op(">>", FRACTION_BITS) : sums).op("max", 0).op("min", to);
  return clipped.cast(to < 2 ** 31 ? "int32" : "int64");
}

function rescaled(values: Grid, from: number, to: number): Grid {
  if (from === to) return values;
  return mixed(values.redim([...values.dims, 1]), [[to / from]], [0], from, to).redim(values.dims);
}

/** Components of [rows, columns, n] as RGB or RGBA. Alpha alone is shown as grey. */
export function rgbOf(components: Grid, { highest, components: letters }: PixelFormat, depth: Depth): Grid {
  const top = highest > 255 ? 2 ** depth - 1 : 255;
  const values = components.op("min", highest);
  if (letters[0] !== "Y") return inColour(rescaled(values, highest, top));
  const { zeros, spans } = limitedRange(highest);
  const matrix = TO_RGB.map((row, i) => row.map((weight) => (weight * top) / spans[i]));
  // With the zeros taken off first, grey stays exactly grey.
  const rgb = mixed(slice(values, 2, 0, 3).op("-", zeros), matrix, [0, 0, 0], highest, top);
  return letters.length > 3 ? join([rgb, channel(values, 3)], 2) : rgb;
}

/** A picture as a format's components, with alpha only if both have it. A format of alpha alone takes grey too. */
export function componentsOf(picture: Grid, { highest, components: letters }: PixelFormat, depth: Depth): Grid {
  const top = 2 ** depth - 1;
  const samples = samplesOf(picture, depth);
  if (letters === "A") return rescaled(channel(samples, hasAlpha(samples) ? -1 : 0), top, highest);
  const colours = inColour(letters.includes("A") ? samples : opaque(samples, depth));
  if (letters[0] !== "Y") return rescaled(colours, top, highest);
  const { zeros, spans } = limitedRange(highest);
  const matrix = TO_YUV.map((row) => row.map((weight, j) => (weight * spans[j]) / top));
  const yuv = mixed(slice(colours, 2, 0, 3), matrix, zeros, top, highest);
  return hasAlpha(colours) ? join([yuv, rescaled(channel(colours, 3), top, highest)], 2) : yuv;
}
