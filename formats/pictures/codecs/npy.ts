import { type Dims, fail, Grid, type GridType, TYPES, transpose } from "../../../runtime/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { defineFormat, startsWith } from "../../io/format.ts";
import { type ByteOrder, OWN_ORDER, readValues, valueBytes } from "./raw.ts";

const MAGIC = "\x93NUMPY";
const ALIGNMENT = 64;
const MAX_HEADER = 1 << 16;

const CODES: Readonly<Record<GridType, string>> = {
  uint8: "u1",
  int16: "i2",
  int32: "i4",
  int64: "i8",
  float32: "f4",
  float64: "f8",
};

function halfToNumber(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : fraction) * 2 ** (Math.max(exponent, 1) - 25);
}

function withinInt64(bits: Grid): Grid {
  return (bits.values() as BigInt64Array).some((value) => value < 0n)
    ? fail("it has uint64 values that do not fit int64")
    : bits;
}

/** NumPy's types, each as the type of the same size that its bytes are read in, and the way from there to a type that holds it. */
const READERS: Readonly<Record<string, readonly [GridType, ((bits: Grid) => Grid)?]>> = {
  ...Object.fromEntries(Object.entries(CODES).map(([type, code]) => [code, [type as GridType]])),
  b1: ["uint8"],
  i1: ["uint8", (bits) => bits.cast("int16").op("^", 128).op("-", 128)],
  u2: ["int16", (bits) => bits.cast("int32").op("&", 0xffff)],
  u4: ["int32", (bits) => bits.cast("int64").op("&", 0xffffffff)],
  u8: ["int64", withinInt64],
  f2: [
    "int16",
    (bits) =>
      Grid.from(
        bits.dims,
        Float32Array.from(bits.numbers(), (half) => halfToNumber(half & 0xffff)),
      ),
  ],
};

function readHeader(input: ByteReader): { code: string; order: ByteOrder; isFortran: boolean; dims: Dims } {
  const start = input.take(8);
  if (!startsWith(start, MAGIC)) fail("it does not start as a NumPy array does");
  if (start[6] < 1 || start[6] > 3) fail(`expected NumPy's format version 1, 2 or 3, got ${start[6]}`);
  const lengthBytes = start[6] === 1 ? 2 : 4;
  const length = input.take(lengthBytes).readUIntLE(0, lengthBytes);
  if (length > MAX_HEADER) fail(`its header of ${length} bytes is too long for a plain array`);
  const text = input.take(length).toString("latin1");
  const field = (name: string, value: RegExp): RegExpExecArray =>
    new RegExp(`['"]${name}['"]\\s*:\\s*${value.source}`).exec(text) ?? fail(`its header has no plain ${name}`);
  const [, orderMark, code] = field("descr", /['"]([<>|=]?)(\w+)['"]/);
  const dims =
    field("shape", /\(([\d\s,L]*)\)/)[1]
      .match(/\d+/g)
      ?.map(Number) ?? [];
  const order = orderMark === ">" ? "big" : orderMark === "<" ? "little" : OWN_ORDER;
  return { code, order, dims, isFortran: field("fortran_order", /(True|False)/)[1] === "True" };
}

/** Several frames gain a first dimension. The header has room for its digits in any case, as NumPy's has. */
function headerFor({ dims, type }: Pick<Grid, "dims" | "type">, count: number): Buffer {
  const textFor = (shape: Dims): string =>
    `{'descr': '${TYPES[type].bytes === 1 ? "|" : "<"}${CODES[type]}', 'fortran_order': False, ` +
    `'shape': (${shape.join(", ")}${shape.length === 1 ? "," : ""}), }`;
  const longest = textFor([Number.MAX_SAFE_INTEGER, ...dims]).length;
  const header = Buffer.alloc(Math.ceil((10 + longest + 1) / ALIGNMENT) * ALIGNMENT, " ");
  header.write(`${MAGIC}\x01\x00__${textFor(count > 1 ? [count, ...dims] : dims)}`, "latin1");
  header.writeUInt16LE(header.length - 10, 8);
  header.write("\n", header.length - 1);
  return header;
}

export const npy = defineFormat({
  name: "npy",
  summary:
    "NumPy arrays of numbers. Types that grids lack are read into the next wider one, and complex ones as pairs.",
  suffixes: ["npy"],
  signature: (head) => startsWith(head, MAGIC),
  holds: "grids",
  frames: "many on request",
  decode(input) {
    const { code, order, dims, isFortran } = readHeader(input);
    const partCode = { c8: "f4", c16: "f8" }[code];
    if (!Object.hasOwn(READERS, partCode ?? code))
      fail(`expected an array of numbers, got one of the NumPy type ${code}`);
    const [type, convert] = READERS[partCode ?? code];
    let grid = readValues(input, [...(isFortran ? dims.toReversed() : dims), ...(partCode ? [2] : [])], type, order);
    if (isFortran) for (let dim = 0; dim < dims.length >> 1; dim++) grid = transpose(grid, dim, dims.length - 1 - dim);
    return convert?.(grid) ?? grid;
  },
  encode: ([grid], { scratch }) => [headerFor(grid, 1), valueBytes(grid, "little", scratch)],
  headerFor,
});
