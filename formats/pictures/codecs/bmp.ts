// Windows and OS/2 bitmaps, which sharp does not read.
import { allocateBytes, fail, Grid, inner, join, lookup, outer, reverse, slice } from "../../../runtime/index.ts";
import {
  checkPictureSize,
  hasAlpha,
  inColour,
  samplesOf,
  scaled,
  swapRedAndBlue,
} from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Description } from "../../io/description.ts";
import { defineFormat, startsWith } from "../../io/format.ts";
import { INCHES_A_METRE, resolutionOf } from "../metadata/exif.ts";

const FILE_HEADER_BYTES = 14;
/** The lengths of the second header, which tell its version. */
const HEADER = { core: 12, info: 40, withAlpha: 56, os2: 64, v4: 108, v5: 124 } as const;
const VERSIONS: readonly number[] = [16, 52, ...Object.values(HEADER)];
const CODING = { plain: 0, runs8: 1, runs4: 2, masks: 3, alphaMasks: 6 } as const;
/** The bits that a pixel may have in each coding. */
const PIXEL_BITS: Readonly<Record<number, readonly number[]>> = {
  [CODING.plain]: [1, 2, 4, 8, 16, 24, 32],
  [CODING.runs8]: [8],
  [CODING.runs4]: [4],
  [CODING.masks]: [16, 32],
  [CODING.alphaMasks]: [16, 32],
};
/** Red, green, blue and alpha. */
const MASKS_16 = [0x7c00, 0x03e0, 0x001f, 0];
const MASKS_32 = [0xff0000, 0xff00, 0xff, 0xff000000];
const MAX_TABLES = 2 ** 24;

const strideOf = (columns: number, bits: number): number => 4 * Math.ceil((columns * bits) / 32);

/** The indices of a picture in runs. A pixel that they skip has index 0. */
function readRuns(input: ByteReader, rows: number, columns: number, bits: number): Grid {
  const indices = allocateBytes(rows * columns).fill(0);
  const indexIn = (byte: number, i: number): number => (bits === 8 ? byte : (byte >> (i % 2 ? 0 : 4)) & 15);
  let y = 0;
  let x = 0;
  const put = (index: number): void => {
    if (y < rows && x < columns) indices[y * columns + x] = index;
    x++;
  };
  for (;;) {
    const count = input.byte();
    const value = input.byte();
    if (count > 0) for (let i = 0; i < count; i++) put(indexIn(value, i));
    else if (value === 1) return Grid.from([rows, columns, 1], indices, "int32");
    else if (value === 0) {
      x = 0;
      y++;
    } else if (value === 2) {
      x += input.byte();
      y += input.byte();
    } else {
      const literal = input.take(2 * Math.ceil((value * bits) / 16));
      for (let i = 0; i < value; i++) put(indexIn(literal[(i * bits) >> 3], i));
    }
  }
}

/** Rows without their padding, as [rows, columns, the bytes of a pixel], or as indices if a pixel has less than a byte. */
function readRows(input: ByteReader, rows: number, columns: number, bits: number): Grid {
  const stride = strideOf(columns, bits);
  const bytes = Grid.from([rows, stride], input.take(rows * stride), "int32");
  if (bits >= 8) return slice(bytes, 1, 0, (columns * bits) / 8).redim([rows, columns, bits / 8]);
  const shifts = Array.from({ length: 8 / bits }, (_, i) => 8 - bits * (i + 1));
  const indices = outer(bytes, ">>", shifts).op("&", 2 ** bits - 1);
  return slice(indices.redim([rows, stride * shifts.length, 1]), 1, 0, columns);
}

/** Channels that lie where masks say. Programs that know no alpha leave its bits 0, so such alpha is left out. */
function unmasked(bytes: Grid, masks: readonly number[]): Grid {
  const width = bytes.dims[2];
  const pixels = inner(bytes, Grid.of([width, 1], [1, 2 ** 8, 2 ** 16, 2 ** 24]));
  const channels = masks.map((mask) => {
    if (mask === 0) return pixels.like(0);
    const length = 32 - Math.clz32(mask);
    const bits = Math.min(16, length - (31 - Math.clz32(mask & -mask)));
    const maximum = 2 ** bits - 1;
    return scaled(pixels.op(">>", length - bits).op("&", maximum), maximum, 8);
  });
  return join(channels[3].measured().bounds()[1] > 0 ? channels : channels.slice(0, 3), 2);
}

function masksIn(header: Buffer, length: number, coding: number, bits: number): readonly number[] {
  // Without masks, the fourth byte is alpha only to the versions that know of it.
  if (coding === CODING.plain)
    return bits === 16 ? MASKS_16 : MASKS_32.with(3, length >= HEADER.withAlpha ? MASKS_32[3] : 0);
  const count = coding === CODING.alphaMasks || length >= HEADER.withAlpha ? 4 : 3;
  return MASKS_32.map((_, i) => (i < count ? header.readUInt32LE(HEADER.info + 4 * i) : 0));
}

function coloursOf(indices: Grid, palette: Buffer, entryBytes: number): Grid {
  // An index past the end of the palette is black.
  const entries = Buffer.concat([palette], 256 * entryBytes);
  return lookup(swapRedAndBlue(slice(Grid.from([256, entryBytes], entries, "int32"), 1, 0, 3)), indices);
}

export const bmp = defineFormat({
  name: "bmp",
  summary: "Reads bitmaps of 1 to 32 bits, with a palette, masks or runs. Writes 24 and 32 bits.",
  suffixes: ["bmp", "dib"],
  signature: (head) => startsWith(head, "BM") && head.length >= 18 && VERSIONS.includes(head.readUInt32LE(14)),
  features: ["resolution"],
  decode(input) {
    const origin = input.position;
    const start = input.take(FILE_HEADER_BYTES);
    const tableBytes = start.readUInt32LE(10) - FILE_HEADER_BYTES;
    if (!startsWith(start, "BM") || tableBytes < HEADER.core || tableBytes > MAX_TABLES)
      fail("it does not start as a BMP file does");
    const tables = input.take(tableBytes);
    const length = tables.readUInt32LE();
    if (!VERSIONS.includes(length) || length > tableBytes) fail("it has a header of an unknown version");
    const isCore = length === HEADER.core;
    const header = Buffer.concat([tables.subarray(0, length < HEADER.info ? length : undefined)], HEADER.v5);
    const columns = isCore ? header.readUInt16LE(4) : header.readInt32LE(4);
    const height = isCore ? header.readUInt16LE(6) : header.readInt32LE(8);
    const bits = header.readUInt16LE(isCore ? 10 : 14);
    const coding = header.readUInt32LE(16);
    const rows = Math.abs(height);
    checkPictureSize(rows, columns);
    if (!PIXEL_BITS[coding]?.includes(bits)) fail(`its compression ${coding} with ${bits} bits a pixel cannot be read`);
    const hasRuns = coding === CODING.runs8 || coding === CODING.runs4;
    const stored = (hasRuns ? readRuns : readRows)(input, rows, columns, bits);
    let picture: Grid;
    if (bits <= 8) picture = coloursOf(stored, tables.subarray(length), isCore ? 3 : 4);
    else picture = bits === 24 ? swapRedAndBlue(stored) : unmasked(stored, masksIn(header, length, coding, bits));
    const hasProfile = length === HEADER.v5 && startsWith(header, "DEBM", 56);
    const description: Description = {
      bits: 8,
      resolution: resolutionOf(header.readInt32LE(24), header.readInt32LE(28), INCHES_A_METRE),
      profile: hasProfile ? readProfile(input, header, tables, origin + FILE_HEADER_BYTES) : undefined,
    };
    return [{ grid: height < 0 ? picture : reverse(picture, 0), description }];
  },
  encode([grid], { scratch, descriptions }) {
    const samples = swapRedAndBlue(inColour(samplesOf(grid, 8)));
    const [rows, columns, channels] = samples.dims;
    const stride = strideOf(columns, 8 * channels);
    const length = hasAlpha(samples) ? HEADER.v5 : HEADER.info;
    const start = Buffer.alloc(FILE_HEADER_BYTES + length);
    start.write("BM");
    start.writeUInt32LE(start.length + rows * stride, 2);
    start.writeUInt32LE(start.length, 10);
    const header = start.subarray(FILE_HEADER_BYTES);
    const perMetre = (descriptions?.[0]?.resolution ?? [0, 0]).map((each) => Math.round(each * INCHES_A_METRE));
    const coding = hasAlpha(samples) ? CODING.masks : CODING.plain;
    const planesAndBits = 1 + 8 * channels * 2 ** 16;
    const fields = [length, columns, rows, planesAndBits, coding, rows * stride, ...perMetre, 0, 0];
    for (const [i, value] of [...fields, ...(hasAlpha(samples) ? MASKS_32 : [])].entries())
      header.writeUInt32LE(value, 4 * i);
    if (hasAlpha(samples)) header.write("BGRs", 56);
    const lines = reverse(samples, 0).redim([rows, columns * channels]);
    const padded = join([lines, Grid.of([rows, stride - columns * channels], [0])], 1);
    return [start, scratch.bytesOf(padded.cast("uint8"))];
  },
});

/** The profile lies among the tables or after the pixels, at an offset from the second header. */
function readProfile(input: ByteReader, header: Buffer, tables: Buffer, headerStart: number): Buffer | undefined {
  const offset = header.readUInt32LE(112);
  const length = header.readUInt32LE(116);
  if (offset + length <= tables.length) return length > 0 ? tables.subarray(offset, offset + length) : undefined;
  const gap = headerStart + offset - input.position;
  if (gap < 0 || gap + length > MAX_TABLES) return undefined;
  input.skip(gap);
  return input.take(length);
}
