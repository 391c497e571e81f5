// The mean over a sliding box, on the kernel of native/src/kernels/box_mean.h.
import { type Machine, machine, options, threadCount } from "./machine.ts";
import { heldBy, type Node, type WholeStep } from "./node.ts";
import { type allocate, allocateInt32, type Held, hold, inLane, LANES } from "./storage.ts";

/** Up to this many bytes in a box, float32 finds every quotient. */
const MAX_FLOAT32_AREA = 4096;

/** Gives nothing without kernels, for floats and int64, and where a sum could pass 32 bits. */
export function slidingBox(node: Node, size: readonly [number, number]): WholeStep | undefined {
  const { range } = heldBy(node);
  const area = Math.min(node.dims[0], size[0]) * Math.min(node.dims[1], size[1]);
  const native = node.size >= options.smallestDeferred && machine();
  if (!native || Math.max(-range[0], range[1]) * area > LANES.i32.range[1]) return undefined;
  return { kind: "whole", name: "boxMean", compute: ([input], take) => slide(native, input, size, area, take) };
}

function slide(
  native: Machine,
  node: Node,
  size: readonly [number, number],
  area: number,
  take: typeof allocate,
): Held {
  const source = heldBy(node);
  const [rows, columns] = node.dims;
  const reach = (dim: number): number[] =>
    [(size[dim] - 1) >> 1, size[dim] >> 1].map((cells) => Math.min(cells, node.dims[dim] - 1));
  const [left, right] = reach(1);
  const channels = node.size / rows / columns;
  const lane = source.lane === "u8" || source.lane === "u16" ? source.lane : "i32";
  const real = lane === "u8" && area <= MAX_FLOAT32_AREA ? "f32" : "f64";
  const perColumns = new LANES[real].array(columns * channels) as Float64Array;
  // Away from the sides every box has the same columns.
  for (let x = 0; x < columns; ) {
    const end = x < left ? x + 1 : Math.max(x + 1, columns - right);
    perColumns.fill(1 / (Math.min(x + right, columns - 1) - Math.max(x - left, 0) + 1), x * channels, end * channels);
    x = end;
  }
  const bands = Math.min(rows, threadCount());
  // Each band has a row of sums and a row of running totals, with room for a vector to overrun either.
  const scratchWords = (2 * columns + left + right + 1) * channels + 32;
  const means = take(lane, node.size);
  const params = [rows, columns, channels, ...reach(0), left, right, bands, scratchWords];
  const buffers = [means, inLane(source, lane), perColumns, allocateInt32(bands * scratchWords)];
  native.spread(`boxMean ${lane} ${real}`, bands, params, buffers, node.size * 16);
  return { ...source, values: inLane(hold(means), source.lane) };
}
