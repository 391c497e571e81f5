// A lossless movie through a filter, in its own planes. No trip from YUV through RGB is exact, so a pixel that the filter
// leaves alone gets its own samples back. Nor is FFmpeg's scaler exact on grey or on deep RGB.
import { axis, channel, choose, convolve, Grid, inner, join, select, slice } from "../../runtime/index.ts";
import { asBytes, colourOf, whiteAt } from "../../runtime/picture/index.ts";
import { mixed, toRgb, toYuv, type YuvCoding } from "../../runtime/picture/yuv.ts";
import { assumedMatrix, type Colour } from "./colour.ts";
import { chromaBlockOf, isPlain, type Pixels, pixelsOf } from "./pixel-formats.ts";
import type { Facts } from "./probe.ts";
import { LUMA_SHARES } from "./yuv420.ts";

/** Y, U and V, or G, B and R, or grey, and then any alpha, in a plane each, with deep samples low byte first. */
export interface Planar extends YuvCoding {
  /** FFmpeg's name for it, and a container's four bytes. */
  readonly name: string;
  readonly tag: Buffer;
  readonly size: readonly [rows: number, columns: number];
  /** The rows and columns that share one U and V. */
  readonly block: readonly [number, number];
  readonly model: Pixels["model"];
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
  const isCovered = { yuv: chroma in TAGS && isRegular, rgb: bits > 8, grey: !hasAlpha && isPlain(pixelFormat) };
  if (!isCovered[model]) return undefined;
  const [plain, code] = model === "grey" ? ["Y800", 0] : TAGS[chroma];
  const start = `${model === "rgb" ? "G" : "Y"}${model === "grey" ? 1 : hasAlpha ? 4 : 3}`;
  const tag = bits > 8 || hasAlpha ? Buffer.of(...Buffer.from(start), code, bits) : Buffer.from(plain);
  const mark = hasAlpha ? "a" : pixelFormat.startsWith("yuvj") ? "j" : "";
  const name = { yuv: `yuv${mark}${chroma}p`, rgb: `gbr${mark}p`, grey: "gray" }[model] + (bits > 8 ? `${bits}le` : "");
  const isFullRange = model !== "yuv" || colour.isFullRange;
  return { name, tag, size, block, model, hasAlpha, shares, highest: 2 ** bits - 1, isFullRange };
}

/** The plane of each channel of a picture. */
const CHANNEL_PLANES = { yuv: [0, 1, 2, 3], rgb: [2, 0, 1, 3], grey: [0] };

const depthOf = ({ highest }: Planar): 8 | 16 => (highest > 255 ? 16 : 8);

function planeSizes({ size, block, model, hasAlpha }: Planar): (readonly number[])[] {
  const colour = size.map((side, dim) => Math.ceil(side / block[dim]));
  return [size, ...(model === "grey" ? [] : [colour, colour]), ...(hasAlpha ? [size] : [])];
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
  const spread = size.map((side, dim) => axis(side, { divisor: block[dim] }));
  const white = whiteAt(depthOf(planar));
  const channels = CHANNEL_PLANES[planar.model]
    .slice(0, planes.length)
    .map((each) => rescaled(planes[each], highest, white));
  const fromYuv = ([y, u, v]: readonly Grid[]): Grid =>
    toRgb(join([y, select(u, spread), select(v, spread)], 2), white, planar);
  const picture = join(planar.model === "yuv" ? [fromYuv(planes), ...channels.slice(3)] : channels, 2);
  return { planar, planes, picture: picture.withWhite(white).computed() };
}

/** Y, U and V of a result, which are the frame's own wherever its pixels are. */
function yuvLike(result: Grid, { planar, planes, picture }: PlanarFrame): Grid[] {
  const { block } = planar;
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
  ];
}

/** The bytes of each plane of a result, which has the size and the white of the frame that it was made from. */
export function planesLike(given: Grid, frame: PlanarFrame): Grid[] {
  const { planar, planes } = frame;
  const result = given.computed();
  const plain = planes.map((_, plane) =>
    rescaled(channel(result, CHANNEL_PLANES[planar.model].indexOf(plane)), whiteAt(depthOf(planar)), planar.highest),
  );
  const all = planar.model === "yuv" ? [...yuvLike(result, frame), ...plain.slice(3)] : plain;
  return all.map((plane) => asBytes(plane, depthOf(planar), "little"));
}
