// A lossless YUV movie through a filter. No trip through RGB is exact, so a pixel that the filter leaves alone gets its
// own samples back.
import { axis, channel, choose, convolve, Grid, inner, join, select, slice } from "../../runtime/index.ts";
import { asBytes, colourOf, whiteAt } from "../../runtime/picture/index.ts";
import { mixed, toRgb, toYuv, type YuvCoding } from "../../runtime/picture/yuv.ts";
import { assumedMatrix, type Colour } from "./colour.ts";
import { chromaBlockOf, pixelsOf } from "./pixel-formats.ts";
import type { Facts } from "./probe.ts";
import { LUMA_SHARES } from "./yuv420.ts";

/** Y, U, V and any alpha in a plane each, with deep samples low byte first. */
export interface Planar extends YuvCoding {
  /** FFmpeg's name for it, and a container's four bytes. */
  readonly name: string;
  readonly tag: Buffer;
  readonly size: readonly [rows: number, columns: number];
  /** The rows and columns that share one U and V. */
  readonly block: readonly [number, number];
  readonly hasAlpha: boolean;
}

/** A frame as it was stored, and as the filter got it. */
export interface PlanarFrame {
  readonly planar: Planar;
  readonly planes: readonly Grid[];
  readonly picture: Grid;
}

/** The tag of 8 bits, and the third byte of the deeper ones. */
const TAGS: Readonly<Record<string, readonly [string, number]>> = {
  420: ["I420", 11],
  422: ["Y42B", 10],
  444: ["444P", 0],
};

/** Nothing for the rarer kinds of YUV, which FFmpeg converts. Turning moves the colour, and fields interleave its rows. */
export function planarOf(
  { pixelFormat, size, hasAlpha, fieldOrder, isTurned }: Facts,
  colour: Colour,
): Planar | undefined {
  const pixels = pixelsOf(pixelFormat);
  const { model, chroma, bits } = pixels;
  const block = chromaBlockOf(pixels);
  const shares = LUMA_SHARES[colour.matrix] ?? LUMA_SHARES[assumedMatrix(size[0])];
  const isRegular = !(fieldOrder && block[0] > 1) && !(isTurned && block[0] !== block[1]);
  if (model !== "yuv" || !TAGS[chroma] || !isRegular) return undefined;
  const [plain, code] = TAGS[chroma];
  const tag = bits > 8 || hasAlpha ? Buffer.of(...Buffer.from(hasAlpha ? "Y4" : "Y3"), code, bits) : Buffer.from(plain);
  const name = `${hasAlpha ? "yuva" : pixelFormat.startsWith("yuvj") ? "yuvj" : "yuv"}${chroma}p${bits > 8 ? `${bits}le` : ""}`;
  return { name, tag, size, block, hasAlpha, shares, highest: 2 ** bits - 1, isFullRange: colour.isFullRange };
}

const depthOf = ({ highest }: Planar): 8 | 16 => (highest > 255 ? 16 : 8);

function planeSizes({ size, block, hasAlpha }: Planar): (readonly number[])[] {
  const colour = size.map((side, dim) => Math.ceil(side / block[dim]));
  return [size, colour, colour, ...(hasAlpha ? [size] : [])];
}

export const bytesIn = (planar: Planar): number =>
  (planeSizes(planar).reduce((sum, [rows, columns]) => sum + rows * columns, 0) * depthOf(planar)) / 8;

const rescaled = (plane: Grid, from: number, to: number): Grid =>
  from === to ? plane : mixed(plane, [[to / from]], [0], from, to);

/** Takes a frame's bytes as a grid of one dimension. */
export function frameOf(bytes: Grid, planar: Planar): PlanarFrame {
  const { size, block, highest } = planar;
  const samples = depthOf(planar) === 8 ? bytes : inner(bytes.redim([bytes.size / 2, 2]), [1, 256]).computed();
  let end = 0;
  const planes = planeSizes(planar).map(([rows, columns]) => {
    end += rows * columns;
    return slice(samples, 0, end - rows * columns, rows * columns)
      .computed()
      .redim([rows, columns, 1]);
  });
  const [y, u, v, alpha] = planes;
  const spread = size.map((side, dim) => axis(side, { divisor: block[dim] }));
  const white = whiteAt(depthOf(planar));
  const rgb = toRgb(join([y, select(u, spread), select(v, spread)], 2), white, planar);
  const picture = alpha ? join([rgb, rescaled(alpha, highest, white)], 2) : rgb;
  return { planar, planes, picture: picture.withWhite(white).computed() };
}

/** The bytes of each plane of a result, which has the dims and the white of the frame that it was made from. */
export function planesLike(given: Grid, { planar, planes, picture }: PlanarFrame): Grid[] {
  const { block, highest } = planar;
  const result = given.computed();
  const white = whiteAt(depthOf(planar));
  const whole = planeSizes(planar)[1].map((side, dim) => axis(side * block[dim], { edge: "clamp" }));
  const sums = (grid: Grid): Grid =>
    convolve(select(grid, whole), Grid.constant(block, [1], "int32"), { edge: "none", step: block }).computed();
  const rgb = (): Grid => colourOf(result);
  const changes = inner(rgb().op("!=", colourOf(picture)), Grid.constant([3, 1], [1], "int32")).computed();
  const colourChanges = sums(changes);
  const colours = toYuv(sums(rgb()), white * block[0] * block[1], planar, [1, 2]).computed();
  return [
    choose(changes, toYuv(rgb(), white, planar, [0]), planes[0]),
    ...[0, 1].map((each) => choose(colourChanges, channel(colours, each), planes[1 + each])),
    ...(planar.hasAlpha ? [rescaled(channel(result, 3), white, highest)] : []),
  ].map((plane) => asBytes(plane, depthOf(planar), "little"));
}
