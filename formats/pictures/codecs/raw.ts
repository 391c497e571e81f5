// Values end to end, as `.grid` and `.npy` hold them.
import { endianness } from "node:os";
import { checkDims, type Dims, Grid, type GridType, LANE_OF, sizeOf, TYPES, viewOf } from "../../../runtime/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Scratch } from "../../io/scratch.ts";

export type ByteOrder = "big" | "little";

export const OWN_ORDER: ByteOrder = endianness() === "BE" ? "big" : "little";

/** Reverses the bytes of each value, in place. */
export function swapped(bytes: Buffer, width: number): Buffer {
  return width === 1 ? bytes : width === 2 ? bytes.swap16() : width === 4 ? bytes.swap32() : bytes.swap64();
}

export function byteLength(dims: Dims, type: GridType): number {
  return sizeOf(checkDims(dims, type)) * TYPES[type].bytes;
}

export function readValues(input: ByteReader, dims: Dims, type: GridType, order: ByteOrder): Grid {
  const bytes = input.take(byteLength(dims, type));
  return Grid.from(dims, viewOf(LANE_OF[type], order === OWN_ORDER ? bytes : swapped(bytes, TYPES[type].bytes)));
}

export function valueBytes(grid: Grid, order: ByteOrder, scratch: Scratch): Uint8Array {
  const bytes = scratch.bytesOf(grid);
  return order === OWN_ORDER || grid.type === "uint8" ? bytes : swapped(Buffer.from(bytes), TYPES[grid.type].bytes);
}
