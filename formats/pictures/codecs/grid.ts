import { type Dims, fail, type Grid, type GridType, setting, sizeOf, TYPE_NAMES } from "../../../runtime/index.ts";
import type { ValuesOf } from "../../../runtime/patch/settings.ts";
import { socketReader, socketWriter } from "../../devices/network/frames.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import { defineFormat, startsWith } from "../../io/format.ts";
import { Scratch } from "../../io/scratch.ts";
import { type ByteOrder, byteLength, OWN_ORDER, readValues, valueBytes } from "./raw.ts";

const MAGIC: Readonly<Record<ByteOrder, string>> = { little: "\x7fgrid", big: "\x7fGRID" };
const TYPE_BYTES: Readonly<Record<GridType, number>> = {
  uint8: 9,
  int16: 16,
  int32: 32,
  int64: 64,
  float32: 34,
  float64: 66,
};
const OLD_UINT8 = 8;
const FIXED_BYTES = 8;

const SETTINGS = {
  type: setting.optional(
    setting.gridType("The type to write, by default each grid's own; and that of headerless values, by default int32."),
    "same",
  ),
  endian: setting.choice("The byte order to write, and that of headerless values.", ["same", "big", "little"]),
  headerless: setting.optional(
    setting.integers("Raw values, read as grids of these dims. headerful ends that.", [], { least: 0 }),
    "headerful",
  ),
};

type Options = ValuesOf<typeof SETTINGS>;

const orderOf = ({ endian }: Options): ByteOrder => (endian === "same" ? OWN_ORDER : endian);

function readHeader(input: ByteReader, options: Options): [Dims, GridType, ByteOrder] {
  if (options.headerless) {
    if (sizeOf(options.headerless) === 0) fail("expected headerless dims that hold at least 1 value");
    return [options.headerless, options.type ?? "int32", orderOf(options)];
  }
  const fixed = input.take(FIXED_BYTES);
  const order = (["little", "big"] as const).find((each) => startsWith(fixed, MAGIC[each]));
  if (!order) fail("it does not start as a grid does; for raw values, send headerless and the dims");
  const type = fixed[5] === OLD_UINT8 ? "uint8" : TYPE_NAMES.find((each) => TYPE_BYTES[each] === fixed[5]);
  if (!type || fixed[6] !== 0) fail(`its header has the unknown type ${fixed[5]}${fixed[6] ? `, ${fixed[6]}` : ""}`);
  const lengths = input.take(4 * fixed[7]);
  const dims = Array.from({ length: fixed[7] }, (_, i) =>
    order === "big" ? lengths.readInt32BE(4 * i) : lengths.readInt32LE(4 * i),
  );
  return [dims, type, order];
}

function decode(input: ByteReader, options: Options): Grid {
  return readValues(input, ...readHeader(input, options));
}

function encode(given: Grid, options: Options, scratch: Scratch): Uint8Array[] {
  const grid = given.cast(options.type ?? given.type);
  const order = orderOf(options);
  const values = valueBytes(grid, order, scratch);
  if (options.headerless) return [values];
  const header = Buffer.alloc(FIXED_BYTES + 4 * grid.dims.length);
  header.write(MAGIC[order], "latin1");
  header[5] = TYPE_BYTES[grid.type];
  header[7] = grid.dims.length;
  grid.dims.forEach(
    (length, i) => void header[order === "big" ? "writeInt32BE" : "writeInt32LE"](length, FIXED_BYTES + 4 * i),
  );
  return [header, values];
}

/** How many bytes the grid at the start of `head` takes, or at least how many it takes to tell. */
function frameLength(head: Buffer, options: Options): number {
  const hasMagic = Object.values(MAGIC).some((magic) => startsWith(head, magic));
  const headerBytes = options.headerless ? 0 : FIXED_BYTES + (hasMagic ? 4 * (head[7] ?? 0) : 0);
  if (head.length < headerBytes) return headerBytes;
  const [dims, type] = readHeader(ByteReader.of(head), options);
  return headerBytes + byteLength(dims, type);
}

export const gridFormat = defineFormat({
  name: "grid",
  summary: "Any grids, end to end: in a file, or with tcp HOST PORT or tcpserver PORT [ADDRESS], over a socket.",
  suffixes: ["grid"],
  signature: (head) => startsWith(head, MAGIC.little) || startsWith(head, MAGIC.big),
  holds: "grids",
  frames: "many",
  settings: SETTINGS,
  decode,
  encode: ([grid], options) => encode(grid, options, options.scratch),
  openReader: (args, options, host) =>
    socketReader(args, host, {
      length: (head) => frameLength(head, options),
      decode: (bytes) => decode(ByteReader.of(bytes), options),
    }),
  openWriter(args, options, host) {
    const scratch = new Scratch();
    return socketWriter(args, host, (grid) => Buffer.concat(encode(grid, options, scratch)));
  },
});
