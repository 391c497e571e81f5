// What goes to sharp and comes back, as plain data that can pass between threads.
import type { AvifOptions, GifOptions, JpegOptions, PngOptions, TiffOptions, WebpOptions } from "sharp";
import type { Metadata } from "../../io/description.ts";
import type { Fit } from "../fit.ts";

/** libvips's names for the types of sample. */
export type SampleType = "uchar" | "char" | "ushort" | "short" | "uint" | "int" | "float" | "double";

/** Frames of one size, one under another. Samples of several bytes are in this machine's byte order. */
export interface Pixels {
  readonly bytes: Uint8Array;
  readonly frames: number;
  readonly rows: number;
  readonly columns: number;
  readonly channels: number;
  readonly type: SampleType;
}

export interface DecodeRequest {
  readonly file: Uint8Array;
  readonly fit?: Fit;
  /** The rows and columns at which to draw an SVG. */
  readonly size?: readonly [number, number];
  /** In place of the limit for a picture, where its pixels stand for bytes. */
  readonly maxPixels?: number;
  /** Whether CMYK that has a profile comes as sRGB. */
  readonly convertsCmyk?: boolean;
}

/** A picture or a whole animation, which is not yet turned upright. */
export interface Decoded extends Pixels {
  /** sharp gives grey with alpha only as RGBA. */
  readonly model: "grey" | "rgb" | "cmyk";
  /** How many of the high bits of a sample count, where not all do. */
  readonly bits?: number;
  readonly metadata: Metadata;
  /** The delay of each frame in milliseconds, and how many times they are played. 0 is for ever. */
  readonly animation?: { readonly delays: readonly number[]; readonly plays: number };
  readonly losses: readonly string[];
  readonly changes: readonly string[];
}

interface SettingsByFormat {
  jpeg: JpegOptions;
  png: PngOptions;
  webp: WebpOptions;
  tiff: TiffOptions;
  gif: GifOptions;
  avif: AvifOptions;
}

/** A format, with sharp's own options for it. */
export type EncoderChoice = {
  [Format in keyof SettingsByFormat]: { readonly format: Format; readonly settings: SettingsByFormat[Format] };
}[keyof SettingsByFormat];
