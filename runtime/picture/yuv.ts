// Between RGB and YUV, for cameras, movies and grains.
import { Grid, inner } from "../index.ts";

/** The shares of red and of blue in the brightness. */
export type LumaShares = readonly [red: number, blue: number];

export const BT601_SHARES: LumaShares = [0.299, 0.114];
export const BT709_SHARES: LumaShares = [0.2126, 0.0722];
export const BT2020_SHARES: LumaShares = [0.2627, 0.0593];

export interface YuvCoding {
  readonly shares: LumaShares;
  /** The greatest number that a sample can hold, such as 255 or 1023. */
  readonly highest: number;
  /** Otherwise, of 255, black is 16 and white 235. */
  readonly isFullRange?: boolean;
}

/** It has a row for each input channel. */
type Matrix = readonly (readonly number[])[];

/** With values up to this, sums in fixed point fit in int32, which is several times faster. */
const MAX_FIXED = 4095;
const DEEP_FRACTION_BITS = 18;
const MAX_INT16 = 2 ** 15 - 1;

/** Bytes get weights of 16 bits, of which the engine multiplies twice as many at once. */
function fractionBitsFor(matrix: Matrix, to: number): number {
  const largest = Math.max(...matrix.flat().map(Math.abs));
  return to > 255 ? DEEP_FRACTION_BITS : Math.min(DEEP_FRACTION_BITS, Math.floor(Math.log2(MAX_INT16 / largest)));
}

/** Multiplies by a matrix and adds an offset to each column, rounding and clipping. Values go from 0…`from` to 0…`to`. */
export function mixed(colours: Grid, matrix: Matrix, offsets: readonly number[], from: number, to: number): Grid {
  const bits = Math.max(from, to) <= MAX_FIXED ? fractionBitsFor(matrix, to) : undefined;
  const type = bits ? "int32" : "float64";
  const asWeight = (value: number): number => (bits ? Math.round(value * 2 ** bits) : value);
  const weights = Grid.constant([matrix.length, offsets.length], matrix.flat().map(asWeight), type);
  const rounding = offsets.map((offset) => asWeight(offset + 0.5));
  const sums = inner(colours.cast(type), weights).op("+", rounding);
  const clipped = (bits ? sums.op(">>", bits) : sums).op("max", 0).op("min", to);
  return clipped.cast(to < 2 ** 31 ? "int32" : "int64");
}

/** Where Y, U and V have their 0, and how many steps they span. */
function rangeOf({ highest, isFullRange }: YuvCoding): { zeros: number[]; spans: number[] } {
  const scaled = (...levels: number[]): number[] => levels.map((level) => (level * (highest + 1)) / 256);
  return isFullRange
    ? { zeros: scaled(0, 128, 128), spans: [highest, highest, highest] }
    : { zeros: scaled(16, 128, 128), spans: scaled(219, 224, 224) };
}

const termsOf = ([red, blue]: LumaShares) => ({
  red,
  blue,
  green: 1 - red - blue,
  uSpan: 2 * (1 - blue),
  vSpan: 2 * (1 - red),
});

/** RGB of 0…`white` as the components of these numbers: 0 is Y, 1 is U and 2 is V. */
export function toYuv(rgb: Grid, white: number, coding: YuvCoding, components: readonly number[] = [0, 1, 2]): Grid {
  const { red, green, blue, uSpan, vSpan } = termsOf(coding.shares);
  const { zeros, spans } = rangeOf(coding);
  const matrix = [
    [red, -red / uSpan, 0.5],
    [green, -green / uSpan, -green / vSpan],
    [blue, 0.5, -blue / vSpan],
  ].map((row) => components.map((each) => (row[each] * spans[each]) / white));
  return mixed(
    rgb,
    matrix,
    components.map((each) => zeros[each]),
    white,
    coding.highest,
  );
}

/** Y, U and V as RGB of 0…`white`. */
export function toRgb(yuv: Grid, white: number, coding: YuvCoding): Grid {
  const { red, green, blue, uSpan, vSpan } = termsOf(coding.shares);
  const { zeros, spans } = rangeOf(coding);
  const matrix = [
    [1, 1, 1],
    [0, (-blue * uSpan) / green, uSpan],
    [vSpan, (-red * vSpan) / green, 0],
  ].map((row, each) => row.map((weight) => (weight * white) / spans[each]));
  // With the zeros taken off first, grey stays exactly grey.
  return mixed(yuv.op("-", zeros), matrix, [0, 0, 0], coding.highest, white);
}
