import type { InstructionSet } from "../../../native/addon.ts";
import { type Axis, sourceIndices } from "../axis.ts";

/** The data of the `pick` kernel: a row's rearrangement as byte shuffles, each within a window of the source. */
export interface Picks {
  readonly offsets: Int32Array;
  readonly indices: Uint8Array;
}

const ZERO = 128;

/** How many bytes one shuffle writes. It reads twice as many. */
export const pickBytes = (simd: InstructionSet): number => (simd === "avx512" ? 64 : 16);

export function planPicks(columns: Axis, sourceColumns: number, cellBytes: number, width: number): Picks {
  const cells = sourceIndices(columns, sourceColumns);
  const sourceByte = (byte: number): number => {
    const cell = cells[Math.floor(byte / cellBytes)];
    return cell < 0 ? -1 : cell * cellBytes + (byte % cellBytes);
  };
  const lastWindow = Math.max(0, sourceColumns * cellBytes - 2 * width);
  const offsets: number[] = [];
  const indices: number[] = [];
  for (let target = 0; target < cells.length * cellBytes; ) {
    const wanted: number[] = [];
    let [low, high] = [Infinity, -Infinity];
    while (wanted.length < width && target + wanted.length < cells.length * cellBytes) {
      const byte = sourceByte(target + wanted.length);
      if (byte >= 0 && Math.max(high, byte) - Math.min(low, byte) >= 2 * width) break;
      if (byte >= 0) [low, high] = [Math.min(low, byte), Math.max(high, byte)];
      wanted.push(byte);
    }
    const window = Math.min(low, lastWindow);
    offsets.push(window, target);
    for (let i = 0; i < width; i++) indices.push((wanted[i] ?? -1) < 0 ? ZERO : wanted[i] - window);
    target += wanted.length;
  }
  return { offsets: Int32Array.from(offsets), indices: Uint8Array.from(indices) };
}
