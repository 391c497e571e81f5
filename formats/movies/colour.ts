// The tags that say what a movie's numbers mean as colours.
import { BT709, type Gamut, UNSPECIFIED } from "../../runtime/picture/gamut.ts";
import { pixelsOf } from "./pixel-formats.ts";

/** Each number is that of H.273, which FFmpeg takes in every version, while its names for them vary. */
export interface Colour extends Gamut {
  readonly matrix: number;
  readonly isFullRange: boolean;
}

export const BT601 = 6;
export const UNTAGGED: Colour = {
  matrix: UNSPECIFIED,
  primaries: UNSPECIFIED,
  transfer: UNSPECIFIED,
  isFullRange: false,
};
export const HD_COLOUR: Colour = { matrix: BT709, primaries: BT709, transfer: BT709, isFullRange: false };
/** Players take untagged video of so many lines or more to be BT.709. */
const HD_LINES = 720;

// ffprobe's names, each at the index of its number.
const PRIMARIES = "- bt709 - - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432".split(" ");
const TRANSFERS = [
  ..."- bt709 - - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e".split(" "),
  ..."iec61966-2-1 bt2020-10 bt2020-12 smpte2084 smpte428 arib-std-b67".split(" "),
];
const MATRICES = "- bt709 - - fcc bt470bg smpte170m smpte240m - bt2020nc".split(" ");
/** The scale filter's names for those. */
const SCALER_MATRICES = "- bt709 - - fcc bt470 smpte170m smpte240m - bt2020".split(" ");

export interface ColourReport {
  readonly pix_fmt?: string;
  readonly color_space?: string;
  readonly color_primaries?: string;
  readonly color_transfer?: string;
  readonly color_range?: string;
}

export const isYuvFormat = (pixelFormat: string): boolean => pixelsOf(pixelFormat).model === "yuv";

export function colourIn(stream: ColourReport): Colour {
  const numberOf = (names: readonly string[], name = ""): number =>
    names.includes(name) ? names.indexOf(name) : UNSPECIFIED;
  return {
    matrix: numberOf(MATRICES, stream.color_space),
    primaries: numberOf(PRIMARIES, stream.color_primaries),
    transfer: numberOf(TRANSFERS, stream.color_transfer),
    isFullRange: stream.color_range === "pc" && isYuvFormat(stream.pix_fmt ?? ""),
  };
}

/** The matrix by which players show video that has no tag. */
export const assumedMatrix = (lines: number): number => (lines >= HD_LINES ? BT709 : BT601);
export const scalerMatrix = (matrix: number): string => SCALER_MATRICES[matrix];
