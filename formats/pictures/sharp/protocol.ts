// What goes to sharp and comes back, as plain data that can pass between threads.

import type { Metadata } from "../../io/description.ts";
import type { Fit } from "../fit.ts";

export type SharpFormat = "jpeg" | "png" | "webp" | "tiff" | "gif" | "avif";

/** libvips's names for the types of sample. */
export type SampleType = "uchar" | "ushort" | "short" | "uint" | "int" | "float" | "double";

/** Frames of one size, one under another. Samples of several bytes are in this machine's byte order. */
export interface Pixels {
  readonly bytes: Uint8Array;
  readonly frames: number;
  readonly rows: number;
  readonly columns: number;
  readonly channels: number;
  readonly type: SampleType;
}

export interface Animation {
  /** In milliseconds, for each frame. */
  readonly delays: readonly number[];
  /** 0 is for ever. */
  readonly plays: number;
}

/** A page, or a whole animation. */
export interface Decoded extends Pixels {
  /** sharp gives grey with alpha only as RGBA. */
  readonly model: "grey" | "rgb" | "cmyk";
  readonly metadata: Metadata;
  readonly animation?: Animation;
  readonly losses: readonly string[];
}

export interface DecodeRequest {
  readonly file: Uint8Array;
  readonly fit?: Fit;
  /** Whether CMYK that has a profile comes as sRGB. */
  readonly convertsCmyk?: boolean;
}

export interface EncodeRequest {
  readonly format: SharpFormat;
  readonly pixels: Pixels;
  readonly quality?: number;
  /** For a format to which it cannot be added afterwards. */
  readonly metadata?: Metadata;
  readonly animation?: Animation;
}
