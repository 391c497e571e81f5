// Decoding and encoding with sharp, which is asynchronous. It runs in the device thread, or in a batch's own.
import type { Metadata as Header, Sharp, SharpOptions } from "sharp";
import { require } from "../../../native/require.ts";
import { causeOf, fail } from "../../../runtime/errors.ts";
import { LIMITS } from "../../../runtime/limits.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";
import { within } from "../../io/thread/timeout.ts";
import { JPEG_SIGNATURE, readJpeg, tidied } from "../codecs/jpeg-segments.ts";
import { type Fit, fittedSize } from "../fit.ts";
import { pngWith } from "../metadata/png.ts";
import { plainTiff } from "../metadata/tiff.ts";
import { decodeHeic } from "./heic.ts";
import type { Decoded, DecodeRequest, EncodeRequest, Pixels, SampleType, SharpFormat } from "./protocol.ts";

const DECODING_SECONDS = 300;
const ENCODING_SECONDS = 1800;
const OWN_VALUES: readonly string[] = ["short", "uint", "int", "float", "double"];
/** libjpeg's warnings have no codes. This one is for bytes after a scan that is whole, which cameras pad. */
const SURPLUS_BYTES = /extraneous bytes before marker 0x(\w\w)/;

type PartHeader = Pick<Header, "space" | "depth"> & Partial<Header>;

let library: typeof import("sharp").default | undefined;

function sharp(): typeof import("sharp").default {
  if (library) return library;
  const loaded: typeof import("sharp").default = require("sharp");
  loaded.cache(false);
  library = loaded;
  return loaded;
}

/** sharp's errors have no codes. */
function reworded(problem: string): string {
  if (problem.includes("exceeds pixel limit")) return "it is past the limit of 268 million pixels in a picture";
  if (problem.includes("unsupported image format")) return "it is not in the format that its name says";
  return problem
    .split("\n")[0]
    .replace(/^Input buffer has corrupt header:?/, "its header is corrupt:")
    .replace(/:\s*$/, "");
}

function guarded<T>(seconds: number, work: () => Promise<T>): Promise<T> {
  return within(seconds, "the codec", work()).catch((error) => fail(reworded(causeOf(error))));
}

export class SharpCodec {
  /** Pixels that are to go to another thread cost a copy. */
  protected readonly isRemote: boolean = false;

  version(): string {
    try {
      return sharp().versions.sharp ?? "";
    } catch (error) {
      return fail(reworded(causeOf(error)));
    }
  }

  decode(request: DecodeRequest): Promise<Decoded[]> {
    return guarded(DECODING_SECONDS, () =>
      startsWith(request.file, JPEG_SIGNATURE) ? this.#decodeJpeg(request) : this.#decode(request),
    );
  }

  /** The pixels of a still picture, converted from its profile. */
  toSrgb(pixels: Pixels, profile: Uint8Array): Promise<Pixels> {
    const { type, channels } = pixels;
    const space = spaceOf(channels === 1, type);
    // sharp takes a profile only from a file.
    const file = plainTiff(pixels, profile);
    return guarded(DECODING_SECONDS, async () => {
      const picture = sharp()(file, { ignoreIcc: true, limitInputPixels: false });
      return this.#pixelsOf(picture.pipelineColourspace(space).toColourspace(space).withIccProfile("srgb"), type);
    });
  }

  shrink(pixels: Pixels, fit: Fit): Promise<Pixels> {
    return guarded(DECODING_SECONDS, async () => {
      const picture = fitted(opened(pixels), [pixels.rows, pixels.columns], fit);
      return this.#pixelsOf(picture, pixels.type);
    });
  }

  encode({ format, pixels, quality, animation, metadata }: EncodeRequest): Promise<Uint8Array> {
    const timing = animation && { delay: [...animation.delays], loop: animation.plays };
    return guarded(ENCODING_SECONDS, async () => {
      if (!metadata) return written(opened(pixels), format, quality, timing);
      // sharp takes metadata only from a file, so the picture goes by way of a PNG.
      const png = pngWith(await opened(pixels).png({ compressionLevel: 0 }).toBuffer(), metadata);
      const picture = sharp()(Buffer.concat(png), { ignoreIcc: true, limitInputPixels: false });
      return written(picture.keepIccProfile().keepExif().keepXmp(), format, quality);
    });
  }

  /** A file that libjpeg refuses is tried again without its quirks. Pixels that are missing stay an error. */
  async #decodeJpeg(request: DecodeRequest): Promise<Decoded[]> {
    try {
      return await this.#decode(request);
    } catch {
      const jpeg = readJpeg(ByteReader.of(request.file));
      const tidy = { ...request, file: tidied(jpeg) };
      return this.#decode(tidy).catch((error) => {
        const marker = SURPLUS_BYTES.exec(causeOf(error))?.[1];
        // Only the first warning is told, so without an end marker the surplus must lie after the last pixel.
        if (marker && (jpeg.hasEnd || marker === "d9")) return this.#decode(tidy, true);
        return fail(jpeg.hasEnd ? causeOf(error) : "it is cut short");
      });
    }
  }

  async #decode(request: DecodeRequest, isLenient = false): Promise<Decoded[]> {
    const { file, fit, convertsCmyk } = request;
    const options: SharpOptions = { limitInputPixels: LIMITS.picturePixels, failOn: isLenient ? "error" : "warning" };
    const first = await sharp()(file, options).metadata();
    const { pages = 1, format, delay = [], loop = 0 } = first;
    if (first.compression === "hevc") return [await this.#decodeHeic(request, first)];
    // The frames of an animation build on one another, while the pages of a TIFF may differ in size.
    if (pages > 1 && (format === "gif" || format === "webp")) {
      const frames = sharp()(file, { ...options, ignoreIcc: true, pages: -1 });
      return [{ ...(await this.#decodePart(frames, first, fit, pages)), animation: { delays: delay, plays: loop } }];
    }
    const parts: Decoded[] = [];
    let pixels = 0;
    for (let page = 0; page < (format === "tiff" ? pages : 1); page++) {
      const limitInputPixels = Math.max(1, LIMITS.picturePixels - pixels);
      const pageOptions = { ...options, ...(page > 0 && { page }), limitInputPixels, autoOrient: true };
      const header = page > 0 ? await sharp()(file, pageOptions).metadata() : first;
      const isConverted = convertsCmyk && header.space === "cmyk" && header.icc !== undefined;
      const picture = sharp()(file, { ...pageOptions, ignoreIcc: !isConverted });
      const shown = isConverted ? ({ ...header, space: "srgb", depth: "uchar", icc: undefined } as const) : header;
      parts.push(await this.#decodePart(picture, shown, fit));
      pixels += parts[page].rows * parts[page].columns;
    }
    const losses = format === "heif" ? otherPictures(pages) : [];
    return losses.length > 0 ? [{ ...parts[0], losses }] : parts;
  }

  async #decodeHeic({ file, fit }: DecodeRequest, header: Header): Promise<Decoded> {
    const { data, width, height } = await decodeHeic(file);
    const picture = sharp()(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
    const shown = { ...header, space: "srgb", depth: "uchar", autoOrient: { width, height } } as const;
    const decoded = await this.#decodePart(header.hasAlpha ? picture : picture.removeAlpha(), shown, fit);
    const { bitsPerSample: bits = 8, pages } = header;
    const reduced = bits > 8 ? [`its ${bits} bits a sample are reduced to 8, in which HEIC is decoded`] : [];
    return { ...decoded, losses: [...otherPictures(pages), ...reduced] };
  }

  async #decodePart(picture: Sharp, header: PartHeader, fit?: Fit, frames = 1): Promise<Decoded> {
    const { space, hasAlpha, autoOrient: size, icc: profile, exif, xmp } = header;
    const model = space === "cmyk" ? space : space === "b-w" || space === "grey16" ? "grey" : "rgb";
    // Lab is converted to sRGB, whatever its samples are.
    const hasOwnValues = OWN_VALUES.includes(header.depth) && !space.startsWith("lab");
    const isDeep = header.depth === "ushort" && !space.startsWith("lab");
    const type = hasOwnValues ? (header.depth as SampleType) : isDeep ? "ushort" : "uchar";
    // Naming the pipeline's space keeps sharp from converting, but also from decoding at a reduced size.
    if (model === "cmyk" || type !== "uchar") picture.pipelineColourspace(space);
    const keepsSpace = hasOwnValues || model === "cmyk" || (model === "grey" && !hasAlpha);
    picture.toColourspace(keepsSpace ? space : spaceOf(false, type));
    // sharp's alpha has the range of 8 or 16 bits, so it cannot scale other values.
    const pixels = await this.#pixelsOf(
      hasOwnValues || !size ? picture : fitted(picture, [size.height, size.width], fit),
      type,
      frames,
    );
    const losses = hasAlpha && pixels.channels === 1 ? ["the alpha of grey samples of this type cannot be read"] : [];
    return { ...pixels, model, metadata: { profile, exif, xmp }, losses };
  }

  async #pixelsOf(picture: Sharp, type: SampleType, frames = 1): Promise<Pixels> {
    picture.raw({ depth: type });
    const { data, info } = await (this.isRemote
      ? picture.toUint8Array()
      : picture.toBuffer({ resolveWithObject: true }));
    return { bytes: data, frames, rows: info.height / frames, columns: info.width, channels: info.channels, type };
  }
}

/** The same as a service of the device thread. */
export class RemoteSharpCodec extends SharpCodec {
  protected override readonly isRemote = true;

  /** The pixels and files in a result, which are handed over and not copied. */
  transferables(result: unknown): ArrayBuffer[] {
    return ([result].flat() as (string | Uint8Array | Pixels)[]).flatMap((part) =>
      typeof part === "string" ? [] : [("bytes" in part ? part.bytes : part).buffer as ArrayBuffer],
    );
  }
}

const otherPictures = (count = 1): string[] =>
  count > 1 ? [`only the main one of its ${count} pictures is read`] : [];

function spaceOf(isGrey: boolean, type: SampleType): string {
  if (type === "ushort") return isGrey ? "grey16" : "rgb16";
  return isGrey ? "b-w" : "srgb";
}

function fitted(picture: Sharp, size: readonly [number, number], fit: Fit | undefined): Sharp {
  const [height, width] = fittedSize(size, fit);
  return height === size[0] && width === size[1] ? picture : picture.resize({ width, height, fit: "fill" });
}

function opened({ bytes, frames, rows, columns, channels, type }: Pixels): Sharp {
  const samples = type === "ushort" ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
  const raw = {
    width: columns,
    height: rows * frames,
    channels: channels as 1 | 2 | 3 | 4,
    ...(frames > 1 && { pageHeight: rows }),
  };
  const space = spaceOf(channels < 3, type);
  return sharp()(samples, { raw, limitInputPixels: false }).pipelineColourspace(space).toColourspace(space);
}

async function written(picture: Sharp, format: SharpFormat, quality = 85, timing = {}): Promise<Uint8Array> {
  const options = {
    jpeg: { quality, optimiseCoding: false },
    png: {},
    webp: { quality, lossless: quality === 100, exact: true, ...timing },
    tiff: { compression: "deflate" },
    gif: { keepDuplicateFrames: true, ...timing },
    avif: { quality, lossless: quality === 100 },
  }[format];
  return (await picture.toFormat(format, options).toUint8Array()).data;
}
