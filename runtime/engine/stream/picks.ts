import type { InstructionSet } from "../../../native/kernels.ts";
import { type Axis, sourceIndices } from "../axis.ts";

/** The data of the `pick` kernel: a row's rearrangement as byte shuffles, each within a window of the source. */
export interface Picks {
  readonly offsets: Int32Array;
  readonly indices: Uint8Array;
}

const ZERO = 128;
/** More bytes than a row that streams can have. */
const MAX_ROW = 2 ** 29;

/** How many bytes one shuffle writes. It reads twice as many. */
export const pickBytes = (simd: InstructionSet): number => (simd === "avx512" ? 64 : 16);

// The loops below run for every byte of a row whenever a size changes, so each is kept short and in integers.

/** For each byte of the result, the byte of the source that it is, or −1 for a zero. */
function sourceBytes(cells: Int32Array, cellBytes: number): Int32Array {
  const bytes = new Int32Array(cells.length * cellBytes);
  for (let i = 0, at = 0; i < cells.length; i++)
    for (let byte = 0; byte < cellBytes; byte++) bytes[at++] = cells[i] < 0 ? -1 : cells[i] * cellBytes + byte;
  return bytes;
}

/** How many of these bytes lie within one window, and where that starts, at the latest at `last`. */
function windowFor(wanted: Int32Array, size: number, last: number): [count: number, start: number] {
  let low = MAX_ROW;
  let high = 0;
  let count = 0;
  for (; count < wanted.length; count++) {
    const byte = wanted[count];
    if (byte < 0) continue;
    if (byte - low >= size || high - byte >= size) break;
    if (byte < low) low = byte;
    if (byte > high) high = byte;
  }
  return [count, low < last ? low : last];
}

function shuffleFor(wanted: Int32Array, start: number, width: number): Uint8Array {
  const shuffle = new Uint8Array(width).fill(ZERO);
  for (let i = 0; i < wanted.length; i++) if (wanted[i] >= 0) shuffle[i] = wanted[i] - start;
  return shuffle;
}

export function planPicks(columns: Axis, sourceColumns: number, cellBytes: number, width: number): Picks {
  const bytes = sourceBytes(sourceIndices(columns, sourceColumns), cellBytes);
  const lastWindow = Math.max(0, sourceColumns * cellBytes - 2 * width);
  const offsets: number[] = [];
  const shuffles: Uint8Array[] = [];
  for (let target = 0; target < bytes.length; ) {
    const [count, start] = windowFor(bytes.subarray(target, target + width), 2 * width, lastWindow);
    offsets.push(start, target);
    shuffles.push(shuffleFor(bytes.subarray(target, target + count), start, width));
    target += count;
  }
  const indices = new Uint8Array(shuffles.length * width);
  for (const [i, shuffle] of shuffles.entries()) indices.set(shuffle, i * width);
  return { offsets: Int32Array.from(offsets), indices };
}
