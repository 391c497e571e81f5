// Decoding and encoding with sharp, which is asynchronous.
import type { Metadata as Header, Sharp, SharpOptions } from "sharp";
import { LIMITS } from "../../runtime/limits.ts";
import type { Metadata } from "../exif.ts";

export type SharpFormat = "jpeg" | "png" | "webp" | "tiff" | "gif" | "avif";

/** Frames of one size, one under another. Samples of 16 bits are in this machine's byte order. */
export interface Pixels {
  readonly bytes: Uint8Array;
  readonly frames: number;
  readonly rows: number;
  readonly columns: number;
  readonly channels: number;
  readonly depth: 8 | 16;
}

export interface Decoded extends Pixels {
  /** sharp gives grey with alpha only as RGBA, and would convert CMYK by a profile. */
  readonly model: "grey" | "rgb" | "cmyk";
}

type Open = (input: Uint8Array | Uint16Array, options: SharpOptions) => Sharp;

const FRAME_MILLISECONDS = 40;

export class SharpCodec {
  readonly version: string;
  readonly #open: Open;

  private constructor(open: Open, version: string) {
    this.#open = open;
    this.version = version;
  }

  static async load(): Promise<SharpCodec> {
    const { default: sharp } = await import("sharp");
    sharp.cache(false);
    return new SharpCodec(sharp, sharp.versions.sharp ?? "");
  }

  /** Pixels that are to go to another thread cost a copy. */
  async decode(file: Uint8Array, isTransferable: boolean): Promise<Decoded[]> {
    const options = { ignoreIcc: true, limitInputPixels: LIMITS.picturePixels };
    const first = await this.#open(file, options).metadata();
    const { pages = 1, format } = first;
    // The frames of an animation build on one another, while the pages of a TIFF may differ in size.
    if (pages > 1 && (format === "gif" || format === "webp"))
      return [await decodePart(this.#open(file, { ...options, pages: -1 }), first, pages, isTransferable)];
    const parts: Decoded[] = [];
    for (let page = 0, pixels = 0; page < (format === "tiff" ? pages : 1); page++) {
      const limitInputPixels = Math.max(1, LIMITS.picturePixels - pixels);
      const picture = this.#open(file, { ...options, ...(page > 0 && { page }), limitInputPixels, autoOrient: true });
      parts.push(await decodePart(picture, page > 0 ? await picture.metadata() : first, 1, isTransferable));
      pixels += parts[page].rows * parts[page].columns;
    }
    return parts;
  }

  async encode(format: SharpFormat, pixels: Pixels, quality?: number): Promise<Uint8Array> {
    const { bytes, frames, rows, columns, channels, depth } = pixels;
    const samples = depth === 16 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
    const raw = {
      width: columns,
      height: rows * frames,
      channels: channels as 1 | 2 | 3 | 4,
      ...(frames > 1 && { pageHeight: rows }),
    };
    const space = channels < 3 ? (depth === 16 ? "grey16" : "b-w") : depth === 16 ? "rgb16" : "srgb";
    const picture = this.#open(samples, { raw, limitInputPixels: false })
      .pipelineColourspace(space)
      .toColourspace(space);
    return written(picture, format, frames, quality);
  }

  async describe(file: Uint8Array): Promise<Metadata> {
    const { icc, exif } = await this.#open(file, { limitInputPixels: false }).metadata();
    return { profile: icc, exif };
  }

  /** The same still picture, with its colour profile and EXIF data, in another format. */
  convert(format: SharpFormat, file: Uint8Array, quality?: number): Promise<Uint8Array> {
    const picture = this.#open(file, { ignoreIcc: true, limitInputPixels: false });
    return written(picture.keepIccProfile().keepExif(), format, 1, quality);
  }
}

async function decodePart(
  picture: Sharp,
  { space, hasAlpha }: Header,
  frames: number,
  isTransferable: boolean,
): Promise<Decoded> {
  const model = space === "cmyk" ? space : space === "b-w" || space === "grey16" ? "grey" : "rgb";
  const depth = space === "rgb16" || space === "grey16" ? 16 : 8;
  if (space === "cmyk" || depth === 16) picture.pipelineColourspace(space);
  picture.toColourspace(model === "cmyk" || (model === "grey" && !hasAlpha) ? space : depth === 16 ? "rgb16" : "srgb");
  picture.raw({ depth: depth === 16 ? "ushort" : "uchar" });
  const { data, info } = await (isTransferable
    ? picture.toUint8Array()
    : picture.toBuffer({ resolveWithObject: true }));
  return {
    bytes: data,
    frames,
    rows: info.height / frames,
    columns: info.width,
    channels: info.channels,
    depth,
    model,
  };
}

async function written(picture: Sharp, format: SharpFormat, frames: number, quality = 85): Promise<Uint8Array> {
  const animation = frames > 1 ? { delay: Array(frames).fill(FRAME_MILLISECONDS) } : {};
  const options = {
    jpeg: { quality, optimiseCoding: false },
    png: {},
    webp: { quality, lossless: quality === 100, exact: true, ...animation },
    tiff: { compression: "deflate" },
    gif: { keepDuplicateFrames: true, ...animation },
    avif: { quality, lossless: quality === 100 },
  }[format];
  return (await picture.toFormat(format, options).toUint8Array()).data;
}
