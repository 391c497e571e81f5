import { allocate, axis, fail, Grid, inner, selectAlong } from "../../../runtime/index.ts";
import {
  asBytes,
  checkPictureSize,
  type Depth,
  flattened,
  inColour,
  pictureOf,
  samplesOf,
  scaled,
} from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Picture } from "../../io/description.ts";
import { defineFormat } from "../../io/format.ts";

const [HASH, NEWLINE, RETURN, ZERO] = Buffer.from("#\n\r0");
const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);
const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const MAX_LINE = 1 << 16;

function readLine(input: ByteReader): string {
  let line = "";
  for (let byte = input.byte(); byte !== NEWLINE && byte !== RETURN; byte = input.byte()) {
    line += String.fromCharCode(byte);
    if (line.length > MAX_LINE) fail("its header has a line with no end");
  }
  return line;
}

function skipSpace(input: ByteReader): void {
  for (let byte = input.peekByte(); isSpace(byte) || byte === HASH; byte = input.peekByte())
    if (input.byte() === HASH) readLine(input);
}

function readNumber(input: ByteReader, what: string, mostDigits = Infinity): number {
  skipSpace(input);
  if (!isDigit(input.peekByte())) fail(`expected ${what}, got byte ${input.byte()}`);
  let value = 0;
  for (let digits = 0; digits < mostDigits && isDigit(input.peekByte()); digits++)
    value = value * 10 + input.byte() - ZERO;
  return value;
}

interface Header {
  readonly dims: readonly [rows: number, columns: number, channels: number];
  readonly maximum: number;
}

function readPlainHeader(input: ByteReader, kind: number): Header {
  const columns = readNumber(input, "a width");
  const rows = readNumber(input, "a height");
  const maximum = kind % 3 === 1 ? 1 : readNumber(input, "a maxval");
  // One space, or the end of a comment, parts the header from the samples.
  const separator = input.byte();
  if (separator === HASH) readLine(input);
  else if (!isSpace(separator)) fail(`expected a space after its header, got byte ${separator}`);
  return { dims: [rows, columns, kind % 3 === 0 ? 3 : 1], maximum };
}

function readPamHeader(input: ByteReader): Header {
  const fields = new Map<string, string>();
  while (!fields.has("ENDHDR")) {
    skipSpace(input);
    const [name, value] = readLine(input).trim().split(/\s+/);
    if (!["WIDTH", "HEIGHT", "DEPTH", "MAXVAL", "TUPLTYPE", "ENDHDR"].includes(name))
      fail("its header has a line that is no PAM field");
    fields.set(name, value);
  }
  const field = (name: string): number =>
    /^\d+$/.test(fields.get(name) ?? "") ? Number(fields.get(name)) : fail(`its header has no ${name}`);
  if (field("DEPTH") < 1 || field("DEPTH") > 4) fail(`expected 1 to 4 channels, got ${field("DEPTH")}`);
  return { dims: [field("HEIGHT"), field("WIDTH"), field("DEPTH")], maximum: field("MAXVAL") };
}

function readText(input: ByteReader, { dims, maximum }: Header, isBitmap: boolean, depth: Depth): Grid {
  const size = dims[0] * dims[1] * dims[2];
  input.expect(size);
  const samples = allocate(maximum > 255 ? "u16" : "u8", size);
  for (let i = 0; i < size; i++) {
    const sample = readNumber(input, "a sample", isBitmap ? 1 : Infinity);
    if (sample > maximum) fail(`it has a sample of ${sample}, past its maxval of ${maximum}`);
    samples[i] = isBitmap ? 1 - sample : sample;
  }
  return scaled(Grid.from(dims, samples, "int32"), maximum, depth);
}

function readBits(input: ByteReader, { dims }: Header): Grid {
  const [rows, columns] = dims;
  const stride = Math.ceil(columns / 8);
  const bits = input.take(rows * stride);
  const samples = allocate("u8", rows * columns);
  for (let y = 0; y < rows; y++)
    for (let x = 0; x < columns; x++)
      samples[y * columns + x] = (bits[y * stride + (x >> 3)] << (x & 7)) & 128 ? 0 : 255;
  return Grid.from(dims, samples, "int32");
}

const TUPLE_TYPES = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"];

/** PGM has one channel, so colour becomes its brightness. */
const inGrey = (samples: Grid): Grid =>
  samples.dims[2] === 1 ? samples : inner(samples, Grid.of([3, 1], [77, 151, 28]), { seed: 128 }).op(">>", 8);

export const netpbm = defineFormat({
  name: "ppm",
  aliases: ["pnm", "netpbm"],
  summary: "Reads Netpbm P1 to P7. Writes P6, or P5 for .pgm, P4 for .pbm and P7 for .pam.",
  suffixes: ["ppm", "pgm", "pbm", "pam", "pnm"],
  signature: (head) => /^P[1-7][\s#]/.test(head.toString("latin1", 0, 3)),
  frames: "many on request",
  features: ["grey", "depth"],
  decode(input, { depth }) {
    const magic = input.take(2).toString("latin1");
    if (!/^P[1-7]$/.test(magic)) fail("it does not start as a Netpbm picture does, with P1 to P7");
    const kind = Number(magic[1]);
    const header = kind === 7 ? readPamHeader(input) : readPlainHeader(input, kind);
    const { dims, maximum } = header;
    checkPictureSize(dims[0], dims[1]);
    if (maximum < 1 || maximum > 65535) fail(`expected a maxval from 1 to 65535, got ${maximum}`);
    const bits = maximum > 255 ? 16 : 8;
    const described = (grid: Grid): Picture[] => [{ grid, description: { bits } }];
    if (kind <= 3) return described(readText(input, header, kind === 1, depth));
    if (kind === 4) return described(readBits(input, header));
    return described(pictureOf(dims, input.take(dims[0] * dims[1] * dims[2] * (bits / 8)), maximum, depth));
  },
  encode([grid], { depth, suffix, scratch }) {
    const samples = samplesOf(grid, depth);
    const [rows, columns, channels] = samples.dims;
    const maximum = 2 ** depth - 1;
    const file = (header: string, body: Grid): Uint8Array[] => [
      Buffer.from(header),
      scratch.bytesOf(asBytes(body, depth)),
    ];
    if (suffix === "pam")
      return file(
        `P7\nWIDTH ${columns}\nHEIGHT ${rows}\nDEPTH ${channels}\nMAXVAL ${maximum}\nTUPLTYPE ${TUPLE_TYPES[channels - 1]}\nENDHDR\n`,
        samples,
      );
    const flat = flattened(samples);
    if (suffix === "pgm") return file(`P5\n${columns} ${rows}\n${maximum}\n`, inGrey(flat));
    if (suffix !== "pbm") return file(`P6\n${columns} ${rows}\n${maximum}\n`, inColour(flat));
    const stride = Math.ceil(columns / 8);
    const ink = selectAlong(inGrey(flat).op("<=", maximum >> 1), 1, axis(stride * 8, { edge: "zero" }));
    const bits = inner(ink.redim([rows, stride, 8]), [128, 64, 32, 16, 8, 4, 2, 1]);
    return [Buffer.from(`P4\n${columns} ${rows}\n`), scratch.bytesOf(bits.cast("uint8"))];
  },
});
