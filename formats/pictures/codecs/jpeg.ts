import { require } from "../../../native/require.ts";
import { bytesOf, fail, Grid, join, slice } from "../../../runtime/index.ts";
import { flattened, inColour, samplesOf } from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Encoding, Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, type EncodeOptions, type Pieces, startsWith } from "../../io/format.ts";
import type { Pending } from "../../io/pending.ts";
import { takeLastTrailer, trailerOf } from "../metadata/attachments.ts";
import { gainMapFor, jpegWithGainMap } from "../metadata/gain-map.ts";
import { metadataToWrite } from "../metadata/index.ts";
import { jpegMetadata, jpegWith } from "../metadata/jpeg.ts";
import { orientationOf, upright, uprightPair } from "../orientation.ts";
import { DEFAULT_QUALITY, QUALITY, qualityOf } from "../quality.ts";
import { isOnlyScaled } from "../scaling.ts";
import { decodeWithSharp, encodeWithSharp } from "../sharp/client.ts";
import { withFallback } from "../sharp/service.ts";
import { isCodedAsRgb, JPEG_SIGNATURE, type JpegFile, MARKERS, readJpeg, segment, tidied } from "./jpeg-segments.ts";

const MAX_SIDE = 65500;

const jpegJs = (): typeof import("jpeg-js") => require("jpeg-js");

function decodeWithJpegJs(jpeg: JpegFile): Grid {
  const components = jpeg.frame[5];
  const limits = { maxResolutionInMP: 300, maxMemoryUsageInMB: 16384, tolerantDecoding: false };
  const { width, height, data } = jpegJs().decode(tidied(jpeg), {
    ...limits,
    useTArray: true,
    formatAsRGBA: false,
    colorTransform: isCodedAsRgb(jpeg) ? false : undefined,
  });
  return slice(Grid.from([height, width, 3], data, "int32"), 2, 0, components === 1 ? 1 : 3).withWhite(255);
}

function encodingOf({ segments, frame }: JpegFile, orientation: number): Encoding {
  const tables = segments.filter(({ marker }) => marker === MARKERS.quantizers);
  // After the size, each component has three bytes, of which the second is its sampling across and down.
  const isHalved = frame[5] === 1 || (frame[7] >> 4 >= 2 * (frame[10] >> 4) && (frame[7] & 15) >= 2 * (frame[10] & 15));
  return {
    format: "jpeg",
    size: uprightPair([frame.readUInt16BE(1), frame.readUInt16BE(3)], orientation),
    quality: qualityOf(Buffer.concat(tables.map(({ marker, data }) => segment(marker, data)))),
    // sharp writes only these two, so anything between them gets the finer.
    chroma: isHalved ? "4:2:0" : "4:4:4",
  };
}

function decodeFile(input: ByteReader, options: DecodeOptions): Pending<Picture> {
  const jpeg = readJpeg(input);
  const metadata = jpegMetadata(jpeg.segments);
  const orientation = orientationOf(metadata);
  const work = withFallback(
    decodeWithSharp(jpeg.file, options, orientation).map(([{ grid }]) => grid),
    () => upright(decodeWithJpegJs(jpeg), orientation),
  );
  if (!options.filtering) return work.map((grid) => ({ grid, description: { bits: 8 } }));
  const { length, losses, gainMap: file } = trailerOf(jpeg, input);
  input.skip(length);
  const inks = jpeg.frame[5] === 4 && { profile: undefined, changes: ["its CMYK is converted to sRGB"] };
  const description = { bits: 8, ...metadata, ...inks, encoding: encodingOf(jpeg, orientation), losses };
  return work.map((grid) => ({
    grid,
    description: { ...description, ...(file && { gainMap: { file, orientation }, original: grid }) },
  }));
}

export const decodeJpeg = (input: ByteReader, options: DecodeOptions): Picture => decodeFile(input, options).wait();

function encodeWithJpegJs(samples: Grid, quality: number): Buffer {
  const [height, width] = samples.dims;
  const rgba = join([inColour(samples), Grid.of([height, width, 1], [255])], 2);
  return jpegJs().encode({ width, height, data: bytesOf(rgba.cast("uint8").values()) }, quality).data;
}

function encodeFile(grid: Grid, options: EncodeOptions & { readonly quality?: number }): Pending<Pieces> {
  const { filtering, descriptions: [description = {}] = [] } = options;
  const { encoding, gainMap } = description;
  const samples = flattened(samplesOf(grid, 8));
  const [rows, columns] = samples.dims;
  if (Math.max(rows, columns) > MAX_SIDE)
    fail(`${columns} by ${rows} pixels are past JPEG's limit of ${MAX_SIDE} a side`);
  const isSameSize = [rows, columns].toSorted().join() === encoding?.size?.toSorted().join();
  const own = encoding?.format === "jpeg" && isSameSize ? encoding : undefined;
  const quality = options.quality ?? own?.quality ?? DEFAULT_QUALITY;
  const settings = { quality, chromaSubsampling: own?.chroma, optimiseCoding: false };
  const finished = (file: Buffer, dims: readonly number[]): Pieces => {
    if (gainMap) filtering?.warn("its HDR gain map is not kept, since the picture is not merely scaled");
    return filtering ? jpegWith(file, metadataToWrite(options, dims), filtering.warn) : [file];
  };
  const encoded = encodeWithSharp({ format: "jpeg", settings }, [samples], 8);
  const work =
    gainMap && filtering && isOnlyScaled(description, samples)
      ? encoded.andThen((file) =>
          gainMapFor(gainMap, description, samples).map((map) =>
            jpegWithGainMap(file, metadataToWrite(options, samples.dims), map, filtering.warn),
          ),
        )
      : encoded.map((file) => finished(file, samples.dims));
  return withFallback<Pieces>(work, () => finished(encodeWithJpegJs(samples, quality), [rows, columns, 3]));
}

export const jpeg = defineFormat({
  name: "jpeg",
  aliases: ["jpg"],
  summary: "Reads baseline, progressive, grey and CMYK, the right way up. Writes colour or grey.",
  suffixes: ["jpg", "jpeg", "jpe", "jfif"],
  signature: (head) => startsWith(head, JPEG_SIGNATURE),
  settings: { quality: QUALITY },
  features: ["profile", "exif", "xmp", "iptc", "resolution", "texts", "grey", "gain map"],
  decode(input, options) {
    const { filtering } = options;
    const losses = filtering && takeLastTrailer(input);
    for (const loss of losses ?? []) filtering?.warn(loss);
    return losses ? [] : [decodeFile(input, options)];
  },
  encode: ([grid], options) => encodeFile(grid, options),
});
