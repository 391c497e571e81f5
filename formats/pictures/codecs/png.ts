import { require } from "../../../native/require.ts";
import { channel, fail, fold, Grid, join, slice } from "../../../runtime/index.ts";
import { type Depth, pictureDims, samplesOf, scaled, whiteAt } from "../../../runtime/picture/index.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import type { Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, type EncodeOptions, startsWith } from "../../io/format.ts";
import { FRAMERATE } from "../../io/framerate.ts";
import type { Pending } from "../../io/pending.ts";
import { metadataToWrite } from "../metadata/index.ts";
import { pngMetadata, pngWith } from "../metadata/png.ts";
import { orientationOf, upright } from "../orientation.ts";
import { decodeWithSharp, describedAs, encodeWithSharp } from "../sharp/client.ts";
import { withFallback } from "../sharp/service.ts";
import { decodeApng, encodeApng, isAnimated } from "./apng.ts";
import { type Chunk, PNG_SIGNATURE, type PngFile, readPng } from "./png-chunks.ts";

const MAX_EXPANSION = 1032;

/** The channels, and the bit depths, of each colour type. */
const COLOUR_TYPES: Readonly<Record<number, readonly [channels: number, ...bits: number[]]>> = {
  0: [1, 1, 2, 4, 8, 16],
  2: [3, 8, 16],
  3: [1, 1, 2, 4, 8],
  4: [2, 8, 16],
  6: [4, 8, 16],
};

const pngjs = (): typeof import("pngjs") => require("pngjs");

/** pngjs gives RGBA always, and blanks the colour that tRNS names, so that chunk is applied here. */
function decodeWithPngjs(file: Buffer, chunks: readonly Chunk[], depth: Depth): Grid {
  const bits = file[24];
  const colourType = file[25];
  const transparency = chunks.find((chunk) => chunk.name === "tRNS");
  const key = colourType === 3 ? undefined : transparency;
  const keyless = key ? Buffer.concat([file.subarray(0, key.start - 8), file.subarray(key.end + 4)]) : file;
  const { width, height, data } = pngjs().PNG.sync.read(keyless, { skipRescale: true });
  const maximum = colourType === 3 ? 255 : 2 ** bits - 1;
  const rgba = Grid.from([height, width, 4], data, "int32");
  const colour = slice(rgba, 2, 0, colourType & 2 ? 3 : 1);
  let alpha = colourType & 4 || transparency ? [channel(rgba, 3)] : [];
  if (key && !(colourType & 4)) {
    const differs = colour.op(
      "!=",
      Array.from({ length: colour.dims[2] }, (_, i) => file.readUInt16BE(key.start + 2 * i)),
    );
    alpha = [fold(differs, "|").op("*", maximum).redim([height, width, 1])];
  }
  return scaled(join([colour, ...alpha], 2), maximum, depth);
}

function encodeWithPngjs(samples: Grid, depth: Depth): Buffer {
  const [height, width, channels] = samples.dims;
  const colorType = ([0, 4, 2, 6] as const)[channels - 1];
  const { PNG } = pngjs();
  const values = (depth === 8 ? Uint8Array : Uint16Array).from(samples.numbers());
  const picture = Object.assign(new PNG(), { width, height, data: Buffer.from(values.buffer) });
  return PNG.sync.write(picture, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: channels % 2 === 0,
    bitDepth: depth,
  });
}

function decodeStill({ file, chunks }: PngFile, options: DecodeOptions, orientation = 1): Pending<Grid> {
  const [channels, ...allowedBits] = COLOUR_TYPES[file[25]] ?? fail(`it has the unknown colour type ${file[25]}`);
  if (!allowedBits.includes(file[24])) fail(`its colour type ${file[25]} cannot have ${file[24]} bits`);
  const dataBytes = chunks.reduce((total, { name, start, end }) => total + (name === "IDAT" ? end - start : 0), 0);
  if (dataBytes * MAX_EXPANSION * 8 < file.readUInt32BE(16) * file.readUInt32BE(20) * channels * file[24])
    fail("it has too little data for the size in its header");
  const work = decodeWithSharp(file, options, orientation).map(([{ grid }]) => grid);
  return withFallback(work, () => upright(decodeWithPngjs(file, chunks, options.depth), orientation));
}

function decode(input: ByteReader, options: DecodeOptions): Pending<Picture[]> {
  const png = readPng(input);
  const shared = { bits: png.file[24], ...pngMetadata(png), encoding: { format: "png" } };
  const orientation = orientationOf(shared);
  if (!isAnimated(png)) return decodeStill(png, options, orientation).map((grid) => [{ grid, description: shared }]);
  const depth = shared.bits > 8 ? options.depth : 8;
  return decodeApng(png, depth, (frame) => decodeStill(frame, { depth }))
    .map((frames) =>
      frames.map(({ grid, description }) => ({
        grid: upright(grid.withWhite(whiteAt(depth)), orientation),
        description,
      })),
    )
    .map(describedAs(shared));
}

/** For a picture inside another file, such as a glyph of a font. */
export function decodePng(bytes: Uint8Array): Grid {
  const { file, chunks } = readPng(ByteReader.of(bytes));
  return decodeWithPngjs(file, chunks, 8);
}

function encodeStill(grid: Grid, { depth }: EncodeOptions): Pending<Buffer> {
  const samples = samplesOf(grid, depth);
  return withFallback(encodeWithSharp({ format: "png", settings: {} }, [samples], depth), () =>
    encodeWithPngjs(samples, depth),
  );
}

function withMetadata(file: Buffer, grid: Grid, options: EncodeOptions): Uint8Array[] {
  return options.filtering ? pngWith(file, metadataToWrite(options, pictureDims(grid))) : [file];
}

const FEATURES = ["profile", "exif", "xmp", "iptc", "resolution", "texts", "gamut", "grey", "depth"] as const;

export const png = defineFormat({
  name: "png",
  summary: "Reads every kind of PNG, and the frames of an animated one. Writes 1 to 4 channels of 8 or 16 bits.",
  suffixes: ["png"],
  signature: (head) => startsWith(head, PNG_SIGNATURE),
  features: FEATURES,
  decode,
  encode: ([grid], options) => encodeStill(grid, options).map((file) => withMetadata(file, grid, options)),
});

export const apng = defineFormat({
  name: "apng",
  summary: "Animated PNG, without loss.",
  suffixes: ["apng"],
  frames: "all at once",
  features: [...FEATURES, "time"],
  settings: { framerate: FRAMERATE },
  decode,
  encode(frames, options) {
    const work = encodeApng(frames, options, (frame) => encodeStill(frame, options));
    return work.map((file) => withMetadata(file, frames[0], options));
  },
});
