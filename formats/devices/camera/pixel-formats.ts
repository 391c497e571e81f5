// The pixel formats of cameras, as formulas on the bytes of a frame.
import { axis, Grid, join, reverse, select } from "../../../runtime/index.ts";
import { inColour } from "../../../runtime/picture/index.ts";
import { BT601_SHARES, BT709_SHARES, BT2020_SHARES, type LumaShares, toRgb } from "../../../runtime/picture/yuv.ts";
import { decodeMjpeg } from "./mjpeg.ts";

/** What the driver says of its frames. */
export interface FrameFormat {
  readonly pixels: PixelFormat;
  readonly rows: number;
  readonly columns: number;
  readonly bytesPerLine: number;
  /** The largest size of a frame. */
  readonly bytes: number;
  /** A `v4l2_ycbcr_encoding`. */
  readonly encoding: number;
  /** Whether values span 0…255. Otherwise black is 16, and white 235. */
  readonly isFullRange: boolean;
}

export interface PixelFormat {
  readonly name: string;
  /** The FourCC. */
  readonly code: string;
  readonly model: "rgb" | "yuv" | "grey" | "jpeg";
  /** Whether rows of colour, half as many bytes again, follow the rows of brightness. */
  readonly isPlanar?: boolean;
  /** Gives [rows, columns, channels] in its model. */
  decode(bytes: Uint8Array, format: FrameFormat): Grid;
}

const linesOf = (bytes: Uint8Array, start: number, count: number, length: number): Grid =>
  Grid.from([count, length, 1], bytes.subarray(start, start + count * length), "int32");

/** One channel, from every `step`th byte of lines, where each serves `across` columns and `down` rows. */
function plane(lines: Grid, { rows, columns }: FrameFormat, start: number, step = 1, across = 1, down = 1): Grid {
  const samples = select(lines, [undefined, axis(Math.ceil(columns / across), { start, step })]);
  return select(samples, [axis(rows, { divisor: down, edge: "clamp" }), axis(columns, { divisor: across })]);
}

const wholeLines = (bytes: Uint8Array, { rows, bytesPerLine }: FrameFormat): Grid =>
  linesOf(bytes, 0, rows, bytesPerLine);

function triples(bytes: Uint8Array, format: FrameFormat): Grid {
  const { rows, columns } = format;
  return select(wholeLines(bytes, format), [undefined, axis(3 * columns)]).redim([rows, columns, 3]);
}

/** Two pixels in four bytes, with the first y, the u and the v at these places. */
const pairs = (y: number, u: number, v: number) => (bytes: Uint8Array, format: FrameFormat) => {
  const lines = wholeLines(bytes, format);
  return join([plane(lines, format, y, 2), plane(lines, format, u, 4, 2), plane(lines, format, v, 4, 2)], 2);
};

/** Brightness, and then u and v for each 2 by 2 pixels: in a plane each, or side by side. */
const planar = (planes: 1 | 2) => (bytes: Uint8Array, format: FrameFormat) => {
  const { rows, bytesPerLine } = format;
  const count = rows >> 1;
  const length = Math.floor(bytesPerLine / planes);
  const colour = [0, 1].map((i) => {
    const lines = linesOf(bytes, rows * bytesPerLine + (planes === 2 ? i * count * length : 0), count, length);
    return planes === 2 ? plane(lines, format, 0, 1, 2, 2) : plane(lines, format, i, 2, 2, 2);
  });
  return join([plane(wholeLines(bytes, format), format, 0), ...colour], 2);
};

/** The best first, for when the camera's present format is none of these. */
export const PIXEL_FORMATS: readonly PixelFormat[] = [
  { name: "RGB24", code: "RGB3", model: "rgb", decode: triples },
  { name: "BGR24", code: "BGR3", model: "rgb", decode: (bytes, format) => reverse(triples(bytes, format), 2) },
  { name: "YUYV", code: "YUYV", model: "yuv", decode: pairs(0, 1, 3) },
  { name: "UYVY", code: "UYVY", model: "yuv", decode: pairs(1, 0, 2) },
  { name: "YUV420P", code: "YU12", model: "yuv", isPlanar: true, decode: planar(2) },
  { name: "NV12", code: "NV12", model: "yuv", isPlanar: true, decode: planar(1) },
  { name: "MJPEG", code: "MJPG", model: "jpeg", decode: decodeMjpeg },
  { name: "JPEG", code: "JPEG", model: "jpeg", decode: decodeMjpeg },
  { name: "GREY", code: "GREY", model: "grey", decode: (bytes, format) => plane(wholeLines(bytes, format), format, 0) },
];

/** A frame of fewer bytes is damaged. */
export function leastBytes({ pixels, rows, bytesPerLine }: FrameFormat): number {
  return pixels.model === "jpeg" ? 1 : (rows + (pixels.isPlanar ? rows >> 1 : 0)) * bytesPerLine;
}

/** By encoding. */
const SHARES: Readonly<Record<number, LumaShares>> = {
  2: BT709_SHARES,
  4: BT709_SHARES,
  6: BT2020_SHARES,
  7: BT2020_SHARES,
  8: [0.2122, 0.0865],
};

/** What `decode` gave, as RGB of 0…255. */
export function inRgb(picture: Grid, { pixels, encoding, isFullRange }: FrameFormat): Grid {
  if (pixels.model === "yuv")
    return toRgb(picture, 255, { shares: SHARES[encoding] ?? BT601_SHARES, highest: 255, isFullRange });
  // Grey has the full range, whatever a driver's default says.
  if (pixels.model !== "rgb" || isFullRange) return inColour(picture);
  return picture
    .op("max", 16)
    .op("min", 235)
    .op("-", 16)
    .op("*", 255)
    .op("+", 219 >> 1)
    .op("div", 219);
}
