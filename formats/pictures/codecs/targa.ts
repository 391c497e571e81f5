import { allocateBytes, fail, Grid, inner, lookup, outer, reverse } from "../../../runtime/index.ts";
import {
  checkPictureSize,
  hasAlpha,
  inColour,
  samplesOf,
  scaled,
  swapRedAndBlue,
} from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { defineFormat } from "../../io/format.ts";

const HEADER_BYTES = 18;
const MAPPED = 1;
const TRUE_COLOUR = 2;
const GREY = 3;
const RUN_LENGTH = 8;
const FROM_THE_RIGHT = 16;
const FROM_THE_TOP = 32;
const MAX_RUN = 128;
const MAX_SIDE = 65535;

/** The bits that a pixel may have in each kind of picture. */
const PIXEL_BITS: Readonly<Record<number, readonly number[]>> = {
  [MAPPED]: [8, 16],
  [TRUE_COLOUR]: [15, 16, 24, 32],
  [GREY]: [8, 16],
};

const bytesFor = (bits: number): number => (bits + 7) >> 3;

/** Pixels or map entries, of dims […, their bytes], as RGB or RGBA. */
function coloursOf(bytes: Grid): Grid {
  if (bytes.dims.at(-1) !== 2) return swapRedAndBlue(bytes);
  return scaled(outer(inner(bytes, [1, 256]), ">>", [10, 5, 0]).op("&", 31), 31, 8);
}

function readRuns(input: ByteReader, pixels: number, pixelBytes: number): Uint8Array {
  input.expect(Math.ceil(pixels / MAX_RUN) * (1 + pixelBytes));
  const bytes = allocateBytes(pixels * pixelBytes);
  for (let at = 0; at < bytes.length; ) {
    const packet = input.byte();
    const end = at + ((packet & 127) + 1) * pixelBytes;
    if (end > bytes.length) fail("a run of pixels goes past the end of the picture");
    for (const given = packet & 128 ? at + pixelBytes : end; at < given; at++) bytes[at] = input.byte();
    for (; at < end; at++) bytes[at] = bytes[at - pixelBytes];
  }
  return bytes;
}

export const targa = defineFormat({
  name: "targa",
  aliases: ["tga"],
  summary: "Reads true colour, grey, colour-mapped and run-length pictures. Writes 24 and 32 bits, and grey.",
  suffixes: ["tga", "targa"],
  decode(input) {
    const header = input.take(HEADER_BYTES);
    const [idBytes, hasMap, kindByte] = header;
    const firstEntry = header.readUInt16LE(3);
    const entries = header.readUInt16LE(5);
    const entryBits = header[7];
    const columns = header.readUInt16LE(12);
    const rows = header.readUInt16LE(14);
    const bits = header[16];
    const descriptor = header[17];
    const kind = kindByte & ~RUN_LENGTH;
    const hasUsableMap = hasMap === 1 && entries > 0 && PIXEL_BITS[TRUE_COLOUR].includes(entryBits);
    if (hasMap > 1 || !PIXEL_BITS[kind]?.includes(bits) || (kind === MAPPED && !hasUsableMap))
      fail("it does not have the header of a Targa picture");
    checkPictureSize(rows, columns);
    input.skip(idBytes);
    const map = input.take(hasMap * entries * bytesFor(entryBits));
    const size = bytesFor(bits);
    const bytes = kindByte & RUN_LENGTH ? readRuns(input, rows * columns, size) : input.take(rows * columns * size);
    let picture = Grid.from([rows, columns, size], bytes, "int32");
    if (kind === TRUE_COLOUR) picture = coloursOf(picture);
    if (kind === MAPPED) {
      const indices = inner(picture, Grid.of([size, 1], [1, 256])).op("-", firstEntry);
      if (indices.numbers().some((index) => index < 0 || index >= entries)) fail("a pixel lies outside its colour map");
      picture = lookup(coloursOf(Grid.from([entries, bytesFor(entryBits)], map, "int32")), indices);
    }
    if (descriptor & FROM_THE_RIGHT) picture = reverse(picture, 1);
    return [{ grid: descriptor & FROM_THE_TOP ? picture : reverse(picture, 0), description: { bits: 8 } }];
  },
  encode([grid], { scratch }) {
    const given = samplesOf(grid, 8);
    const samples = given.dims[2] === 1 ? given : swapRedAndBlue(inColour(given));
    const [rows, columns, channels] = samples.dims;
    if (Math.max(rows, columns) > MAX_SIDE)
      fail(`${columns} by ${rows} pixels are past Targa's limit of ${MAX_SIDE} a side`);
    const header = Buffer.alloc(HEADER_BYTES);
    header[2] = channels === 1 ? GREY : TRUE_COLOUR;
    header.writeUInt16LE(columns, 12);
    header.writeUInt16LE(rows, 14);
    header[16] = channels * 8;
    header[17] = FROM_THE_TOP | (hasAlpha(samples) ? 8 : 0);
    return [header, scratch.bytesOf(samples.cast("uint8"))];
  },
});
