// Work that cannot stream, on native kernels where there are some.
import { isFloat } from "../numbers/types.ts";
import { type Machine, machine, options } from "./machine.ts";
import { transpose } from "./moves.ts";
import { heldBy, type Node, operandsOf, type Recipe, sizeOf } from "./node.ts";
import {
  allocate,
  allocateInt32,
  type Held,
  hold,
  inLane,
  LANE_OF,
  LANES,
  type Lane,
  type NumberArray,
  type Scalars,
  type Storage,
} from "./storage.ts";

/** Narrow integers compute in 32 bits, which is the same after wrapping for every associative primitive. */
const computingLane = ({ type }: Node): Lane => (type === "uint8" || type === "int16" ? "i32" : LANE_OF[type]);

const machineFor = (node: Node): Machine | undefined => (node.size >= options.smallestDeferred ? machine() : undefined);

/** Computes a long fold or a matrix product, whose operands are held. Gives nothing for any other step. */
export function computeUnstreamed(node: Node, recipe: Recipe): Held | undefined {
  const { step } = recipe;
  const operands = operandsOf(recipe);
  const [source, right] = operands;
  const native = source && machineFor(source);
  const lane = computingLane(node);
  const run = (kernel: string, items: number, params: number[], work: number): Held | undefined => {
    if (!native?.hasRangeKernel(kernel)) return undefined;
    const out = allocate(lane, node.size);
    native.spread(kernel, items, params, [out, ...operands.map((each) => inLane(heldBy(each), lane))], work);
    return hold(inLane(hold(out), LANE_OF[node.type]));
  };
  if (step.kind === "fold") {
    const { operator, length, block, keepsPartials } = step;
    const params = [length, block, right ? 1 : 0, Number(keepsPartials)];
    return run(`fold ${operator.primitive} ${lane}`, source.size / length / block, params, source.size * 8);
  }
  if (step.kind === "inner" && step.operator.primitive === "mul" && step.fold.primitive === "add") {
    const shared = right.dims[0];
    const columns = sizeOf(right.dims.slice(1));
    return run(`product ${lane}`, node.size / columns, [shared, columns], node.size * shared * 4);
  }
  return undefined;
}

/** Swaps two dimensions, `a` before `b`, of a held node. */
export function swapDimensions(node: Node, a: number, b: number): Held {
  const { dims } = node;
  const source = heldBy(node);
  const values = allocate(source.lane, node.size);
  const shape = [sizeOf(dims.slice(0, a)), dims[a], sizeOf(dims.slice(a + 1, b)), dims[b]];
  const cell = sizeOf(dims.slice(b + 1));
  const cellBytes = cell * LANES[source.lane].bytes;
  const native = cellBytes < 2 ** 31 && machineFor(node);
  if (native) native.spread("transpose", dims[b], [...shape, cellBytes], [values, source.values], node.size * 8);
  else if (node.size > 0) transpose(values, source.values, [...shape, cell]);
  return { ...source, values };
}

/** Sorts each line of the last dimension of a held node, stably, and gives the values or where they were. */
export function sortLines(node: Node, wanted: "values" | "indices"): Held {
  const length = node.dims[node.dims.length - 1];
  const source = heldBy(node);
  const lane = computingLane(node);
  const range = wanted === "indices" ? ([0, length] as const) : source.range;
  const native = machineFor(node);
  if (native?.hasRangeKernel(`sort ${lane}`)) {
    const out = allocate(wanted === "indices" ? "i32" : lane, node.size);
    const params = [length, Number(wanted === "indices")];
    native.spread(`sort ${lane}`, node.size / length, params, [out, inLane(source, lane)], node.size * 64);
    return wanted === "indices" || isFloat(node.type) ? hold(out, range) : hold(inLane(hold(out), source.lane), range);
  }
  const order = grade(source.values, length);
  if (wanted === "indices") return hold(order, range);
  const values = allocate(source.lane, node.size);
  for (let i = 0; i < node.size; i++) (values as Scalars)[i] = source.values[i - (i % length) + order[i]];
  return { ...source, values };
}

function grade(values: Storage, length: number): Int32Array {
  const order = allocateInt32(values.length);
  const goesLast = (i: number): number => Number(Number.isNaN((values as NumberArray)[i]));
  for (let start = 0; start < values.length; start += length) {
    const line = Array.from({ length }, (_, i) => start + i);
    line.sort((i, j) => (values[i] < values[j] ? -1 : values[i] > values[j] ? 1 : goesLast(i) - goesLast(j)));
    for (let i = 0; i < length; i++) order[start + i] = line[i] - start;
  }
  return order;
}
