// Connected regions, as the horizontal runs that they are made of.
import type { Grid } from "../../runtime/index.ts";

/** Runs of 1s in reading order, as parallel lists. Each points to an earlier run of its region, or to itself. */
export interface Runs {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly parents: Int32Array;
}

/** The first place from `from` on whose byte is not `value`, or `end`. It compares four bytes at a time. */
function past(bytes: DataView, value: number, from: number, end: number): number {
  let at = from;
  for (const word = value * 0x01010101; at + 4 <= end; at += 4) {
    const differing = bytes.getInt32(at) ^ word;
    if (differing !== 0) return at + (Math.clz32(differing) >> 3);
  }
  while (at < end && bytes.getUint8(at) === value) at++;
  return at;
}

function rootOf(parents: Int32Array, run: number): number {
  let at = run;
  for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
  return at;
}

function resized(list: Int32Array, length: number): Int32Array {
  const longer = new Int32Array(length);
  longer.set(list);
  return longer;
}

/** `mask` has one channel of 0 and 1. With `byCorners`, runs that touch only at a corner are connected too. */
export function connectedRuns(mask: Grid, byCorners: boolean): Runs {
  const { size } = mask;
  const columns = mask.dims[1];
  const { buffer, byteOffset } = mask.cast("uint8").values();
  const bytes = new DataView(buffer, byteOffset, size);
  const reach = Number(byCorners);
  let [starts, ends, parents]: Int32Array[] = [0, 0, 0].map(() => new Int32Array(0));
  let count = 0;
  let above = 0;
  for (let rowStart = 0; rowStart < size; rowStart += columns) {
    const needed = count + columns;
    if (needed > starts.length)
      [starts, ends, parents] = [starts, ends, parents].map((list) => resized(list, 4 * needed));
    const rowEnd = rowStart + columns;
    const firstOfRow = count;
    for (let start = past(bytes, 0, rowStart, rowEnd); start < rowEnd; count++) {
      const end = past(bytes, 1, start, rowEnd);
      starts[count] = start;
      ends[count] = end;
      let root = count;
      parents[count] = root;
      const left = Math.max(rowStart, start - reach) - columns;
      while (ends[above] <= left) above++;
      for (let other = above; other < firstOfRow && starts[other] < end + reach - columns; other++) {
        const theirs = rootOf(parents, other);
        parents[Math.max(root, theirs)] = Math.min(root, theirs);
        root = Math.min(root, theirs);
      }
      start = past(bytes, 0, end, rowEnd);
    }
  }
  return { starts: starts.subarray(0, count), ends: ends.subarray(0, count), parents: parents.subarray(0, count) };
}
