// Decoding and encoding with sharp, which is asynchronous. It runs in the device thread, or in a batch's own.
import type { Metadata as Header, OutputInfo, Sharp, SharpOptions } from "sharp";
import { require } from "../../../native/require.ts";
import { causeOf, fail } from "../../../runtime/errors.ts";
import { LIMITS } from "../../../runtime/limits.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import type { Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { within } from "../../io/thread/timeout.ts";
import { JPEG_SIGNATURE, readJpeg, tidied } from "../codecs/jpeg-segments.ts";
import { type Fit, fittedSize } from "../fit.ts";
import { pngWith } from "../metadata/png.ts";
import { plainTiff } from "../tiff/plain.ts";
import { decodeHeic } from "./heic.ts";
import type { Decoded, DecodeRequest, EncoderChoice, Pixels, SampleType } from "./protocol.ts";

const DECODING_SECONDS = 300;
const ENCODING_SECONDS = 1800;
const OWN_VALUES: readonly string[] = ["char", "short", "uint", "int", "float", "double"];
/** libjpeg's warnings have no codes. This one is for bytes after a scan that is whole, which cameras pad. */
const SURPLUS_BYTES = /extraneous bytes before marker 0x(\w\w)/;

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
  /** Bytes that are to go to another thread cost a copy. */
  protected readonly isRemote: boolean = false;

  version(): string {
    try {
      return sharp().versions.sharp ?? "";
    } catch (error) {
      return fail(reworded(causeOf(error)));
    }
  }

  decode(request: DecodeRequest): Promise<Decoded> {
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
    return guarded(DECODING_SECONDS, () => this.#shrink(pixels, fit));
  }

  /** The metadata is a profile, EXIF and XMP data, for a format to which they cannot be added afterwards. */
  encode(pixels: Pixels, { format, settings }: EncoderChoice, metadata?: Metadata): Promise<Uint8Array> {
    return guarded(ENCODING_SECONDS, async () => {
      const picture = metadata ? await openedWith(pixels, metadata) : opened(pixels);
      return (await this.#run(picture.toFormat(format, settings))).data;
    });
  }

  async #shrink(pixels: Pixels, fit: Fit | undefined): Promise<Pixels> {
    const [height, width] = fittedSize([pixels.rows, pixels.columns], fit);
    if (height === pixels.rows && width === pixels.columns) return pixels;
    return this.#pixelsOf(opened(pixels).resize({ width, height, fit: "fill" }), pixels.type);
  }

  /** A file that libjpeg refuses is tried again without its quirks. Pixels that are missing stay an error. */
  async #decodeJpeg(request: DecodeRequest): Promise<Decoded> {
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

  async #decode(request: DecodeRequest, isLenient = false): Promise<Decoded> {
    const { file, fit, convertsCmyk, maxPixels = LIMITS.picturePixels } = request;
    const options: SharpOptions = {
      limitInputPixels: maxPixels,
      limitInputChannels: false,
      failOn: isLenient ? "error" : "warning",
    };
    const header = await sharp()(file, options).metadata();
    const { format, pages = 1, delay: delays = [], loop: plays = 0, hasAlpha, bitsPerSample = 8, exif, xmp } = header;
    const isAnimated = pages > 1 && (format === "gif" || format === "webp");
    const isConverted = convertsCmyk && header.space === "cmyk" && header.icc !== undefined;
    const { space, depth } = isConverted ? { space: "srgb", depth: "uchar" } : header;
    const model = space === "cmyk" ? space : space === "b-w" || space === "grey16" ? "grey" : "rgb";
    // Lab is converted to sRGB, whatever its samples are.
    const isLab = space.startsWith("lab");
    const hasOwnValues = OWN_VALUES.includes(depth) && !isLab;
    const type = hasOwnValues ? (depth as SampleType) : depth === "ushort" && !isLab ? "ushort" : "uchar";
    const read = (): Promise<Pixels> => {
      const picture = sharp()(file, { ...options, ignoreIcc: !isConverted, ...(isAnimated && { pages: -1 }) });
      // Naming the pipeline's space keeps sharp from converting, but also from decoding at a reduced size.
      if (model === "cmyk" || type !== "uchar") picture.pipelineColourspace(space);
      const keepsSpace = hasOwnValues || model === "cmyk" || (model === "grey" && !hasAlpha);
      picture.toColourspace(keepsSpace ? space : spaceOf(false, type));
      const [height, width] = request.size ?? sizeFor(header, fit);
      // sharp's alpha has the range of 8 or 16 bits, so it cannot scale other values.
      if (!hasOwnValues && (height !== header.height || width !== header.width))
        picture.resize({ width, height, fit: "fill" });
      return this.#pixelsOf(picture, type, isAnimated ? pages : 1);
    };
    const isHevc = header.compression === "hevc";
    const pixels = await (isHevc ? this.#shrink(await decodeHeic(file, hasAlpha, bitsPerSample), fit) : read());
    const notes = (all: Record<string, boolean>): string[] => Object.keys(all).filter((note) => all[note]);
    return {
      ...pixels,
      model: isHevc ? "rgb" : model,
      bits: format === "heif" ? bitsPerSample : undefined,
      metadata: { profile: isConverted || isLab ? undefined : header.icc, exif, xmp },
      animation: isAnimated ? { delays, plays } : undefined,
      losses: notes({
        [`only the main one of its ${pages} pictures is read`]: format === "heif" && pages > 1,
      }),
      changes: notes({
        "its CMYK is converted to sRGB": header.space === "cmyk",
        "its Lab is converted to sRGB": isLab,
      }),
    };
  }

  #run(picture: Sharp): Promise<{ data: Uint8Array; info: OutputInfo }> {
    return this.isRemote ? picture.toUint8Array() : picture.toBuffer({ resolveWithObject: true });
  }

  async #pixelsOf(picture: Sharp, type: SampleType, frames = 1): Promise<Pixels> {
    const { data, info } = await this.#run(picture.raw({ depth: type }));
    return { bytes: data, frames, rows: info.height / frames, columns: info.width, channels: info.channels, type };
  }
}

/** The same as a service of the device thread. */
export class RemoteSharpCodec extends SharpCodec {
  protected override readonly isRemote = true;

  /** The pixels and files in a result, which are handed over and not copied. */
  transferables(result: unknown): ArrayBuffer[] {
    const part = result as string | Uint8Array | Pixels;
    return typeof part === "string" ? [] : [("bytes" in part ? part.bytes : part).buffer as ArrayBuffer];
  }
}

function spaceOf(isGrey: boolean, type: SampleType): string {
  if (type === "ushort") return isGrey ? "grey16" : "rgb16";
  return isGrey ? "b-w" : "srgb";
}

/** A drawing has no pixels of its own, so it is enlarged too. */
function sizeFor({ format, height, width }: Header, fit: Fit | undefined): [rows: number, columns: number] {
  const [rows, columns] = fittedSize([height, width], fit, format === "svg" && fit ? Infinity : 1);
  return format === "svg" && rows * columns > LIMITS.picturePixels ? fail("exceeds pixel limit") : [rows, columns];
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

/** sharp takes metadata only from a file, so the picture goes by way of a PNG. */
async function openedWith(pixels: Pixels, metadata: Metadata): Promise<Sharp> {
  const png = pngWith(await opened(pixels).png({ compressionLevel: 0 }).toBuffer(), metadata);
  const picture = sharp()(Buffer.concat(png), { ignoreIcc: true, limitInputPixels: false });
  return picture.toColourspace(spaceOf(false, pixels.type)).keepIccProfile().keepExif().keepXmp();
}
