import { require } from "../../../native/require.ts";
import { bytesOf, causeOf, fail, Grid, join, reverse, setting, slice, transpose } from "../../../runtime/index.ts";
import { inColour, opaque, samplesOf, scaled } from "../../../runtime/picture/samples.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, startsWith } from "../../io/format.ts";
import { takeLastTrailer, trailerOf } from "../metadata/attachments.ts";
import { orientationIn } from "../metadata/exif.ts";
import { metadataToWrite } from "../metadata/index.ts";
import { exifIn, jpegMetadata, jpegWith } from "../metadata/jpeg.ts";
import { isPostponing, onlyOnce } from "../sharp/calls.ts";
import { decodeWithSharp, encodeWithSharp, hasSharp } from "../sharp/client.ts";
import type { JpegHints } from "../sharp/protocol.ts";
import { isCodedAsRgb, JPEG_SIGNATURE, type JpegFile, readJpeg, tidied } from "./jpeg-segments.ts";

const MAX_SIDE = 65500;

const jpegJs = (): typeof import("jpeg-js") => require("jpeg-js");

function upright(picture: Grid, orientation: number): Grid {
  const turned = orientation > 4 ? transpose(picture, 0, 1) : picture;
  const across = [2, 3, 6, 7].includes(orientation) ? reverse(turned, 1) : turned;
  return [3, 4, 7, 8].includes(orientation) ? reverse(across, 0) : across;
}

function decodeWithJpegJs(file: Buffer, jpeg: JpegFile): Grid {
  const components = jpeg.frame[5];
  const limits = { maxResolutionInMP: 300, maxMemoryUsageInMB: 16384, tolerantDecoding: false };
  const { width, height, data } = jpegJs().decode(file, {
    ...limits,
    useTArray: true,
    formatAsRGBA: false,
    colorTransform: isCodedAsRgb(jpeg) ? false : undefined,
  });
  const picture = slice(Grid.from([height, width, 3], data, "int32"), 2, 0, components === 1 ? 1 : 3);
  return upright(picture, orientationIn(exifIn(jpeg.segments)));
}

/** libjpeg's warnings have no codes. This one is for bytes after a scan that is whole, which cameras pad. */
const SURPLUS_BYTES = /extraneous bytes before marker 0x(\w\w)/;

/** A file that a decoder refuses is tried again without its quirks. Pixels that are missing stay an error. */
function decodePixels(jpeg: JpegFile, options: DecodeOptions): Picture {
  const decode = (file: Buffer, hints?: JpegHints): Picture =>
    hasSharp()
      ? decodeWithSharp(file, options, hints)[0]
      : { grid: decodeWithJpegJs(file, jpeg), description: { bits: 8 } };
  const problemOf = (error: unknown): string => {
    if (isPostponing()) throw error;
    return causeOf(error);
  };
  try {
    if (jpeg.hasEnd) return decode(jpeg.file);
  } catch (error) {
    problemOf(error);
  }
  const file = tidied(jpeg);
  try {
    return decode(file);
  } catch (error) {
    const marker = SURPLUS_BYTES.exec(problemOf(error))?.[1];
    // Only the first warning is told, so without an end marker the surplus must lie after the last pixel.
    if (marker && (jpeg.hasEnd || marker === "d9")) return decode(file, { isLenient: true });
    return fail(jpeg.hasEnd ? causeOf(error) : "it is cut short");
  }
}

export function decodeJpeg(input: ByteReader, options: DecodeOptions): Picture {
  const start = input.position;
  const { jpeg, trailer, kept } = onlyOnce(() => {
    const jpeg = readJpeg(input);
    if (!options.filtering) return { jpeg };
    const trailer = trailerOf(jpeg, input);
    const { losses = [], ...metadata } = jpegMetadata(jpeg.segments);
    return { jpeg, trailer, kept: { bits: 8, ...metadata, losses: [...losses, ...trailer.losses] } };
  });
  input.skip(start + jpeg.file.length + (trailer?.length ?? 0) - input.position);
  const { grid, description } = decodePixels(jpeg, options);
  return { grid, description: kept ?? description };
}

function encodeWithJpegJs(samples: Grid, quality: number): Buffer {
  const [height, width] = samples.dims;
  const rgba = join([inColour(samples), Grid.of([height, width, 1], [255])], 2);
  return jpegJs().encode({ width, height, data: bytesOf(rgba.cast("uint8").values()) }, quality).data;
}

export const QUALITY = setting.integer("The higher, the larger the file.", 85, { least: 1, most: 100 });

export const jpeg = defineFormat({
  name: "jpeg",
  aliases: ["jpg"],
  summary: "Reads baseline, progressive, grey and CMYK, the right way up. Writes colour or grey.",
  suffixes: ["jpg", "jpeg", "jpe", "jfif"],
  signature: (head) => startsWith(head, JPEG_SIGNATURE),
  settings: { quality: QUALITY },
  features: ["profile", "exif", "xmp", "iptc", "resolution", "texts", "grey"],
  decode(input, options) {
    const { filtering } = options;
    const losses = filtering && takeLastTrailer(input);
    for (const loss of losses ?? []) filtering?.warn(loss);
    return losses ? [] : [decodeJpeg(input, options)];
  },
  encode([grid], options) {
    const { depth, quality, scratch, filtering } = options;
    const samples = opaque(scaled(samplesOf(grid, depth), 2 ** depth - 1, 8), 8);
    const [rows, columns] = samples.dims;
    if (Math.max(rows, columns) > MAX_SIDE)
      fail(`${columns} by ${rows} pixels are past JPEG's limit of ${MAX_SIDE} a side`);
    const file = hasSharp()
      ? encodeWithSharp("jpeg", [samples], { depth: 8, quality, scratch })
      : encodeWithJpegJs(samples, quality);
    const written = hasSharp() ? samples.dims : [rows, columns, 3];
    return filtering ? jpegWith(file, metadataToWrite(options, written), filtering.warn) : [file];
  },
});
