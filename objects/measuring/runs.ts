// Connected regions, as the horizontal runs that they are made of.
import type { Grid } from "../../runtime/index.ts";

/** Runs of 1s in reading order, as parallel lists. Each points to an earlier run of its region, or to itself. */
export interface Runs {
  readonly starts: number[];
  readonly ends: number[];
  readonly parents: number[];
}

function rootOf(parents: number[], run: number): number {
  let at = run;
  for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
  return at;
}

/** `mask` has one channel of 0 and 1. With `byCorners`, runs that touch only at a corner are connected too. */
export function connectedRuns(mask: Grid, byCorners: boolean): Runs {
  const columns = mask.dims[1];
  const bytes = mask.cast("uint8").values() as Uint8Array;
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  /** Passes over the bytes of one value, four at a time where it can. */
  const past = (value: number, from: number, end: number): number => {
    let at = from;
    for (const word = value * 0x01010101; at + 4 <= end && words.getInt32(at, true) === word; ) at += 4;
    while (at < end && bytes[at] === value) at++;
    return at;
  };
  const { starts, ends, parents }: Runs = { starts: [], ends: [], parents: [] };
  const reach = Number(byCorners);
  let above = 0;
  for (let rowStart = 0; rowStart < bytes.length; rowStart += columns) {
    const rowEnd = rowStart + columns;
    const firstOfRow = parents.length;
    for (let start = past(0, rowStart, rowEnd); start < rowEnd; ) {
      const end = past(1, start, rowEnd);
      const run = parents.push(parents.length) - 1;
      starts.push(start);
      ends.push(end);
      const left = Math.max(rowStart, start - reach) - columns;
      while (ends[above] <= left) above++;
      for (let other = above; other < firstOfRow && starts[other] < end + reach - columns; other++) {
        const a = rootOf(parents, other);
        const b = rootOf(parents, run);
        parents[Math.max(a, b)] = Math.min(a, b);
      }
      start = past(0, end, rowEnd);
    }
  }
  return { starts, ends, parents };
}
