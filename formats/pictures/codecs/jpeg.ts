import { require } from "../../../native/require.ts";
import { bytesOf, fail, Grid, join, reverse, setting, slice, transpose } from "../../../runtime/index.ts";
import { inColour, opaque, samplesOf } from "../../../runtime/picture/samples.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, startsWith } from "../../io/format.ts";
import type { Pending } from "../../io/pending.ts";
import { takeLastTrailer, trailerOf } from "../metadata/attachments.ts";
import { orientationIn } from "../metadata/exif.ts";
import { metadataToWrite } from "../metadata/index.ts";
import { exifIn, jpegMetadata, jpegWith } from "../metadata/jpeg.ts";
import { decodeWithSharp, encodeWithSharp } from "../sharp/client.ts";
import { withFallback } from "../sharp/service.ts";
import { isCodedAsRgb, JPEG_SIGNATURE, type JpegFile, readJpeg, tidied } from "./jpeg-segments.ts";

const MAX_SIDE = 65500;

const jpegJs = (): typeof import("jpeg-js") => require("jpeg-js");

function upright(picture: Grid, orientation: number): Grid {
  const turned = orientation > 4 ? transpose(picture, 0, 1) : picture;
  const across = [2, 3, 6, 7].includes(orientation) ? reverse(turned, 1) : turned;
  return [3, 4, 7, 8].includes(orientation) ? reverse(across, 0) : across;
}

function decodeWithJpegJs(jpeg: JpegFile): Grid {
  const components = jpeg.frame[5];
  const limits = { maxResolutionInMP: 300, maxMemoryUsageInMB: 16384, tolerantDecoding: false };
  const { width, height, data } = jpegJs().decode(tidied(jpeg), {
    ...limits,
    useTArray: true,
    formatAsRGBA: false,
    colorTransform: isCodedAsRgb(jpeg) ? false : undefined,
  });
  const picture = slice(Grid.from([height, width, 3], data, "int32"), 2, 0, components === 1 ? 1 : 3);
  return upright(picture, orientationIn(exifIn(jpeg.segments)));
}

function decodeFile(input: ByteReader, options: DecodeOptions): Pending<Picture> {
  const jpeg = readJpeg(input);
  const work = withFallback(
    decodeWithSharp(jpeg.file, options).map(([picture]) => picture),
    () => ({ grid: decodeWithJpegJs(jpeg), description: { bits: 8 } }),
  );
  if (!options.filtering) return work;
  const trailer = trailerOf(jpeg, input);
  input.skip(trailer.length);
  const { losses = [], ...metadata } = jpegMetadata(jpeg.segments);
  const encoding = { format: "jpeg", isCmyk: jpeg.frame[5] === 4 };
  const description = { bits: 8, ...metadata, encoding, losses: [...losses, ...trailer.losses] };
  return work.map(({ grid }) => ({ grid, description }));
}

export const decodeJpeg = (input: ByteReader, options: DecodeOptions): Picture => decodeFile(input, options).wait();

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
    return losses ? [] : [decodeFile(input, options)];
  },
  encode([grid], options) {
    const { quality, filtering } = options;
    const samples = opaque(samplesOf(grid, 8), 8);
    const [rows, columns] = samples.dims;
    if (Math.max(rows, columns) > MAX_SIDE)
      fail(`${columns} by ${rows} pixels are past JPEG's limit of ${MAX_SIDE} a side`);
    const finished = (file: Buffer, dims: readonly number[]): Uint8Array[] =>
      filtering ? jpegWith(file, metadataToWrite(options, dims), filtering.warn) : [file];
    return withFallback(
      encodeWithSharp("jpeg", [samples], { depth: 8, quality }).map((file) => finished(file, samples.dims)),
      () => finished(encodeWithJpegJs(samples, quality), [rows, columns, 3]),
    );
  },
});
