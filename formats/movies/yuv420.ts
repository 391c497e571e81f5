// RGB as the planes that most encoders take. The engine makes them several times as fast as FFmpeg's scaler does, and
// they are half as many bytes to send.
import { convolve, Grid, inner } from "../../runtime/index.ts";
import { BT709_SHARES, LIMITED_RANGE, type LumaShares, toYuvMatrix } from "../yuv.ts";

const BT601_SHARES: LumaShares = [0.299, 0.114];

/** By the matrix's number in H.273. */
export const LUMA_SHARES: Readonly<Record<number, LumaShares>> = { 1: BT709_SHARES, 5: BT601_SHARES, 6: BT601_SHARES };

/** The four bytes by which a container names these planes. */
export const YUV420_TAG = Buffer.from("I420");

/** With this many, each weight fits 16 bits. */
const FRACTION_BITS = 15;

/** Y, U and V in limited range, as uint8, from RGB of 8 bits with even sides. U and V are the means of four pixels. */
export function yuv420Of(rgb: Grid, shares: LumaShares): Grid[] {
  const { zeros, spans } = LIMITED_RANGE;
  const matrix = toYuvMatrix(shares);
  const plane = (sums: Grid, component: number, shift: number): Grid => {
    const weights = matrix.map((row) => Math.round((row[component] * spans[component] * 2 ** FRACTION_BITS) / 255));
    const seed = (zeros[component] + 0.5) * 2 ** shift;
    return inner(sums, weights, { seed }).op(">>", shift).cast("uint8");
  };
  const fours = convolve(rgb, Grid.constant([2, 2], [1], "int32"), { edge: "none", step: [2, 2] });
  return [plane(rgb, 0, FRACTION_BITS), plane(fours, 1, FRACTION_BITS + 2), plane(fours, 2, FRACTION_BITS + 2)];
}
