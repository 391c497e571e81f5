// The channels of a movie's grids, and the raw frames that stand for them in FFmpeg's pipes.
import { channel, Grid, join, slice } from "../../runtime/index.ts";
import {
  asBytes,
  type Depth,
  flattened,
  hasAlpha,
  inColour,
  pictureOf,
  samplesOf,
  whiteAt,
} from "../../runtime/picture/index.ts";
import { latin1 } from "../io/latin1.ts";
import { bytesIn, type Planar } from "./planes.ts";

export const COLORSPACES = ["rgb", "rgba", "bgr", "bgra", "yuv", "yuva"] as const;
export type Colorspace = (typeof COLORSPACES)[number];

/** FFmpeg's pixel formats for 8 and 16 bits. Those of YUV are planar. */
const RAW_FORMATS: Readonly<Record<Colorspace, readonly [string, string]>> = {
  rgb: ["rgb24", "rgb48be"],
  rgba: ["rgba", "rgba64be"],
  bgr: ["bgr24", "bgr48be"],
  bgra: ["bgra", "bgra64be"],
  yuv: ["yuv444p", "yuv444p16be"],
  yuva: ["yuva444p", "yuva444p16be"],
};

/** The four bytes by which a container names each of those. */
const RAW_TAGS: Readonly<Record<Colorspace, readonly [string, string]>> = {
  rgb: ["RGB\x18", "0RGB"],
  rgba: ["RGBA", "@RBA"],
  bgr: ["BGR\x18", "0BGR"],
  bgra: ["BGRA", "@BRA"],
  yuv: ["444P", "\x10\x003Y"],
  yuva: ["Y4\0\x08", "\x10\x004Y"],
};

export interface RawLayout {
  readonly size: readonly [rows: number, columns: number];
  readonly colorspace: Colorspace;
  readonly depth: Depth;
  /** Set where the pipe carries a movie's own planes in place of those channels. */
  readonly planar?: Planar;
}

export const isYuv = (colorspace: Colorspace): boolean => colorspace.startsWith("yuv");
export const withoutAlpha = (colorspace: Colorspace): Colorspace => colorspace.slice(0, 3) as Colorspace;
export const rawFormatOf = ({ colorspace, depth, planar }: RawLayout): string =>
  planar?.name ?? RAW_FORMATS[colorspace][depth / 8 - 1];
export const rawTagOf = ({ colorspace, depth, planar }: RawLayout): Buffer =>
  planar?.tag ?? latin1(RAW_TAGS[colorspace][depth / 8 - 1]);
/** A name has a letter for each channel. */
export const rawBytesOf = ({ size, colorspace, depth, planar }: RawLayout): number =>
  planar ? bytesIn(planar) : size[0] * size[1] * colorspace.length * (depth / 8);

/** One pixel of black, which is transparent where there is alpha. */
export const blackOf = ({ colorspace, depth }: RawLayout): number[] =>
  [...colorspace].map((letter) => ("uv".includes(letter) ? 2 ** (depth - 1) : 0));

export function gridOfRaw(bytes: Uint8Array, layout: RawLayout): Grid {
  const { size, colorspace, depth, planar } = layout;
  if (planar) return Grid.from([bytes.length], bytes, "int32");
  const samples = (part: Uint8Array, channels: number): Grid =>
    pictureOf([...size, channels], part, 2 ** depth - 1, depth);
  if (!isYuv(colorspace)) return samples(bytes, colorspace.length);
  const length = bytes.length / colorspace.length;
  return join(
    [...colorspace].map((_, i) => samples(bytes.subarray(i * length, (i + 1) * length), 1)),
    2,
  ).withWhite(whiteAt(depth));
}

/** A picture with just the channels of a colorspace. Alpha that it has no place for is laid over white. */
export function inColorspace(grid: Grid, { colorspace, depth }: RawLayout): Grid {
  const given = samplesOf(grid, depth);
  const highest = whiteAt(depth);
  const filled = (value: number): Grid => channel(given, 0).op("*", 0).op("+", value);
  let samples = inColour(given);
  if (isYuv(colorspace) && given.dims[2] < 3) {
    const neutral = filled((highest + 1) / 2);
    samples = join([channel(given, 0), neutral, neutral, slice(given, 2, 1, given.dims[2] - 1)], 2);
  }
  if (colorspace.length === 4) return hasAlpha(samples) ? samples : join([samples, filled(highest)], 2);
  if (!isYuv(colorspace) || !hasAlpha(samples)) return flattened(samples.withWhite(highest));
  // White has its u and v in the middle of the range, and not at the top.
  const lift = [0, highest >> 1, highest >> 1];
  return flattened(samples.op("+", [...lift, 0]).withWhite(highest)).op("-", lift);
}

export function rawOfSamples(samples: Grid, { colorspace, depth }: RawLayout): Grid {
  const ordered = isYuv(colorspace)
    ? join(
        [...colorspace].map((_, i) => channel(samples, i)),
        0,
      )
    : samples;
  return asBytes(ordered, depth);
}
