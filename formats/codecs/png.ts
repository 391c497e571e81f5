import { channel, fail, fold, Grid, join, slice } from "../../runtime/index.ts";
import { require, zlib } from "../../runtime/require.ts";
import type { ByteReader } from "../files/byte-reader.ts";
import { defineFormat, startsWith } from "../format.ts";
import { checkPictureSize, type Depth, mostCodedBytes, samplesOf, scaled } from "../samples.ts";
import { decodeWithSharp, encodeWithSharp, hasSharp } from "../sharp/client.ts";

export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";
/** A length and a name before the data, and a checksum after it. */
const CHUNK_OVERHEAD = 12;
const LARGEST_FILE = 2 ** 31;
const MAX_EXPANSION = 1032;

/** The channels, and the bit depths, of each colour type. */
const COLOUR_TYPES: Readonly<Record<number, readonly [channels: number, ...bits: number[]]>> = {
  0: [1, 1, 2, 4, 8, 16],
  2: [3, 8, 16],
  3: [1, 1, 2, 4, 8],
  4: [2, 8, 16],
  6: [4, 8, 16],
};

export interface Chunk {
  readonly name: string;
  /** Where its data starts and ends in the file. */
  readonly start: number;
  readonly end: number;
}

/** Takes one PNG file, which may have another behind it in a pipe, and checks what the decoders let pass. */
export function readPng(input: ByteReader): { file: Buffer; chunks: Chunk[] } {
  const upTo = (end: number): Buffer => {
    input.expect(end);
    const bytes = input.peek(end);
    return bytes.length >= end ? bytes : input.cutShort();
  };
  if (!startsWith(input.peek(8), PNG_SIGNATURE)) fail("it does not start as a PNG file does");
  const chunks: Chunk[] = [];
  let [at, longest] = [PNG_SIGNATURE.length, mostCodedBytes(0)];
  while (chunks.at(-1)?.name !== "IEND") {
    const head = upTo(at + 8);
    const chunk = { name: head.toString("latin1", at + 4, at + 8), start: at + 8, end: at + 8 + head.readUInt32BE(at) };
    const isInPlace = chunks.length > 0 || (chunk.name === "IHDR" && chunk.end - chunk.start === 13);
    if (!/^[a-z]{4}$/i.test(chunk.name) || !isInPlace || chunk.end > longest) fail(`it is corrupt at byte ${at}`);
    const bytes = upTo(chunk.end + 4);
    const isCritical = /^[A-Z]/.test(chunk.name);
    if (isCritical && zlib().crc32(bytes.subarray(at + 4, chunk.end)) !== bytes.readUInt32BE(chunk.end))
      fail(`its ${chunk.name} chunk has a wrong checksum`);
    if (chunks.push(chunk) === 1) {
      const [columns, rows] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
      checkPictureSize(rows, columns);
      longest = Math.min(LARGEST_FILE, mostCodedBytes(rows * columns));
    }
    at += CHUNK_OVERHEAD + chunk.end - chunk.start;
  }
  return { file: input.take(at), chunks };
}

const pngjs = (): typeof import("pngjs") => require("pngjs");

/** pngjs gives RGBA always, and blanks the colour that tRNS names, so that chunk is applied here. */
function decodeWithPngjs(file: Buffer, chunks: readonly Chunk[], depth: Depth): Grid {
  const [bits, colourType] = [file[24], file[25]];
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

function encodeWithPngjs(samples: Grid, depth: Depth): Uint8Array {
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

export const png = defineFormat({
  name: "png",
  summary: "Reads every kind of PNG. Writes 1 to 4 channels of 8 or 16 bits.",
  suffixes: ["png"],
  signature: (head) => startsWith(head, PNG_SIGNATURE),
  decode(input, { depth }) {
    const { file, chunks } = readPng(input);
    const [channels, ...allowedBits] = COLOUR_TYPES[file[25]] ?? fail(`it has the unknown colour type ${file[25]}`);
    if (!allowedBits.includes(file[24])) fail(`its colour type ${file[25]} cannot have ${file[24]} bits`);
    const dataBytes = chunks.reduce((total, { name, start, end }) => total + (name === "IDAT" ? end - start : 0), 0);
    if (dataBytes * MAX_EXPANSION * 8 < file.readUInt32BE(16) * file.readUInt32BE(20) * channels * file[24])
      fail("it has too little data for the size in its header");
    return hasSharp() ? decodeWithSharp(file, depth)[0] : decodeWithPngjs(file, chunks, depth);
  },
  encode([grid], { depth, scratch }) {
    const samples = samplesOf(grid, depth);
    return [hasSharp() ? encodeWithSharp("png", [samples], { depth, scratch }) : encodeWithPngjs(samples, depth)];
  },
});
