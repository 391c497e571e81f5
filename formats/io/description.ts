// What a file says of a picture beside its pixels. A reader gives one description with each grid, and a writer takes one.
import type { Grid } from "../../runtime/index.ts";
import type { Gamut } from "../../runtime/picture/gamut.ts";

/** What a photograph carries. Each block of bytes is as its own standard defines it, with no wrapping. */
export interface Metadata {
  /** An ICC profile, which is made up where a file gives numbers instead. Without it or a gamut, the colours are sRGB. */
  readonly profile?: Uint8Array;
  /** The file's code points, where they are not those of sRGB. */
  readonly gamut?: Gamut;
  readonly exif?: Uint8Array;
  readonly xmp?: Uint8Array;
  readonly iptc?: Uint8Array;
  /** In pixels an inch. */
  readonly resolution?: readonly [across: number, down: number];
  /** PNG's keywords with their texts. JPEG's comment has the keyword Comment. */
  readonly texts?: readonly (readonly [keyword: string, text: string])[];
  /** The gAMA and cHRM chunks, whole, of a PNG file in which they say that the colours are not sRGB. */
  readonly colourChunks?: Uint8Array;
  /** GeoTIFF's fields, laid out as EXIF data is. */
  readonly geography?: Uint8Array;
}

/** When a frame is shown, in milliseconds from the first frame of its file. */
export interface Timing {
  readonly start: number;
  readonly duration: number;
  /** The delay that the file states, where it is too short for viewers to obey. */
  readonly statedDelay?: number;
}

/** The movie that a frame comes from, whose colours, sound and other streams carry over to a movie. `movies/` adds to it. */
export interface MovieOrigin {
  readonly path: string;
  /** As a fraction. */
  readonly framerate: string;
  /** The last frame, if the frames do not keep to that rate. */
  readonly last?: Timing;
  /** The seconds by which its first frame follows the start of the file. */
  readonly delay: number;
}

/** How a file holds its pixels. A writer of the same format does likewise, unless a setting says otherwise. */
export interface Encoding {
  /** The name of its format. */
  readonly format: string;
  /** The rows and columns of the upright picture in the file, before any `--fit`. */
  readonly size?: readonly [rows: number, columns: number];
  readonly isLossless?: boolean;
  /** From 1 to 100, as the setting `quality` counts. */
  readonly quality?: number;
  /** Such as 4:2:0. */
  readonly chroma?: string;
  /** In the format's own words, such as lzw. */
  readonly compression?: string;
  /** The samples in a pixel of a TIFF. */
  readonly channels?: number;
  /** TIFF's bits in a sample, and its number for unsigned, signed or floating point. */
  readonly samples?: { readonly bits: number; readonly format: number };
  /** TIFF's fields that no other part of a description holds, laid out as EXIF data is. */
  readonly tags?: Uint8Array;
}

/** The second picture of an HDR JPEG, with the orientation in which both are stored. */
export interface GainMap {
  readonly file: Uint8Array;
  readonly orientation: number;
}

export interface Description extends Metadata {
  readonly encoding?: Encoding;
  /** The frame's own file, if the input is many files. */
  readonly file?: string;
  /** The number in the name of a numbered file. */
  readonly number?: number;
  /** How many bits a sample has in the file. With 8 or fewer the grid is 0…255, whatever depth was asked for. */
  readonly bits?: number;
  /** The file's own samples, if they are floats, signed or of 32 bits. The grid may be scaled from them. */
  readonly values?: Grid;
  /** The one of those values that is white. */
  readonly white?: number;
  readonly time?: Timing;
  /** The time of every frame of the file, where that is known before they are read. */
  readonly schedule?: readonly Timing[];
  /** How many times an animation is played. 0 is for ever. */
  readonly plays?: number;
  readonly movie?: MovieOrigin;
  /** What the reader could not take from the file, each worded as a warning. */
  readonly losses?: readonly string[];
  /** What reading has changed without changing the look. It matters only if the result is to replace the file. */
  readonly changes?: readonly string[];
  readonly gainMap?: GainMap;
  /** The channels of a TIFF that are neither colour nor alpha. */
  readonly extraChannels?: Grid;
  /** The grid as it was read, where what a writer can keep depends on what a filter has done to it. */
  readonly original?: Grid;
}

export interface Picture {
  readonly grid: Grid;
  readonly description: Description;
}

/** What a format may have a place for. `depth` is more than 8 bits, and `values` is floats and signed or 32-bit samples. */
export type Feature =
  keyof Metadata | "grey" | "depth" | "values" | "extra channels" | "gain map" | "time" | "page sizes" | "tracks";
