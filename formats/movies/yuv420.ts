// RGB as the planes that most encoders take. The engine makes them several times as fast as FFmpeg's scaler does, and
// they are half as many bytes to send.
import { convolve, Grid } from "../../runtime/index.ts";
import {
  BT601_SHARES,
  BT709_SHARES,
  BT2020_SHARES,
  type LumaShares,
  toYuv,
  type YuvCoding,
} from "../../runtime/picture/yuv.ts";
import { Scratch } from "../io/scratch.ts";

/** By the matrix's number in H.273. */
export const LUMA_SHARES: Readonly<Record<number, LumaShares>> = {
  1: BT709_SHARES,
  5: BT601_SHARES,
  6: BT601_SHARES,
  9: BT2020_SHARES,
};

/** The four bytes by which a container names these planes. */
export const YUV420_TAG = Buffer.from("I420");

export class Yuv420Converter {
  readonly #coding: YuvCoding;
  /** Each of these is read by two passes. In new memory for every frame they would keep V8's collector busy. */
  readonly #pixels = new Scratch();
  readonly #fours = new Scratch();

  constructor(shares: LumaShares) {
    this.#coding = { shares, highest: 255 };
  }

  /**
   * Y, U and V in limited range, as uint8, from RGB of 8 bits with even sides. U and V are the means of four pixels.
   * They are valid until the next call.
   */
  planesOf(picture: Grid): Grid[] {
    const rgb = Grid.from(picture.dims, this.#pixels.valuesOf(picture.cast("uint8")), "int32");
    const sums = convolve(rgb, Grid.constant([2, 2], [1], "int32"), { edge: "none", step: [2, 2] });
    const fours = Grid.from(sums.dims, this.#fours.valuesOf(sums.cast("int16")), "int32");
    const planes = [
      toYuv(rgb, 255, this.#coding, [0]),
      ...[1, 2].map((each) => toYuv(fours, 4 * 255, this.#coding, [each])),
    ];
    return planes.map((plane) => plane.cast("uint8"));
  }
}
