// The steps that only move values, and so work on them in whatever lane they are held.

import type { NdArray } from "ndarray";
import { host } from "../host.ts";
import { type Axis, isIdentity, resolveEdge, sourceIndices } from "./axis.ts";
import { machine, options } from "./machine.ts";
import { type Dims, heldBy, type Node, sizeOf } from "./node.ts";
import {
  allocate,
  type Held,
  inLane,
  type Lane,
  type NumberArray,
  narrowestLane,
  type Scalars,
  type Storage,
  union,
} from "./storage.ts";

const LONG_RUN = 32;

function copyRun(out: Storage, to: number, source: Storage, from: number, length: number): void {
  if (length >= LONG_RUN) (out as NumberArray).set((source as NumberArray).subarray(from, from + length), to);
  else for (let i = 0; i < length; i++) (out as Scalars)[to + i] = source[from + i];
}

function clear(values: Storage): Storage {
  return values instanceof BigInt64Array ? values.fill(0n) : values.fill(0);
}

/** The lane and range that can hold the values of all these. */
function common(parts: readonly Held[]): Omit<Held, "values"> {
  const range = union(...parts.map((part) => part.range));
  const lane: Lane = parts.every((part) => part.lane === parts[0].lane) ? parts[0].lane : narrowestLane(range);
  return { lane, range };
}

export function repeat(source: Held, size: number): Held {
  const values = allocate(source.lane, size);
  const first = Math.min(size, source.values.length);
  copyRun(values, 0, source.values, 0, first);
  for (let done = first; done < size; done *= 2) values.copyWithin(done, 0, done);
  return { ...source, values };
}

export function select(node: Node, axes: readonly Axis[]): Held {
  const source = heldBy(node);
  const values = clear(allocate(source.lane, sizeOf(axes.map((along) => along.length))));
  const moved = axes.findLastIndex((along, dim) => !isIdentity(along, node.dims[dim])) + 1;
  const indices = axes.slice(0, moved).map((along, dim) => sourceIndices(along, node.dims[dim]));
  const run = sizeOf(node.dims.slice(moved));
  const visit = (dim: number, to: number, from: number): void => {
    const along = indices[dim];
    for (let i = 0; i < along.length; i++) {
      if (along[i] < 0) continue;
      const target = to * along.length + i;
      const origin = from * node.dims[dim] + along[i];
      if (dim + 1 === moved) copyRun(values, target * run, source.values, origin * run, run);
      else visit(dim + 1, target, origin);
    }
  };
  visit(0, 0, 0);
  return { ...source, values };
}

export function lookup(indices: Node, table: Node, size: number): Held {
  const source = heldBy(table);
  const coordinates = heldBy(indices).values;
  const rank = indices.dims[indices.dims.length - 1];
  const run = sizeOf(table.dims.slice(rank));
  const values = allocate(source.lane, size);
  for (let to = 0, at = 0; to < size; to += run) {
    let item = 0;
    for (let dim = 0; dim < rank; dim++) {
      const coordinate = coordinates[at++];
      const length = table.dims[dim];
      const index = typeof coordinate === "bigint" ? Number(coordinate % BigInt(length)) : coordinate;
      item = item * length + resolveEdge(index, length, "wrap");
    }
    copyRun(values, to, source.values, item * run, run);
  }
  return { ...source, values };
}

export function join(parts: readonly Node[], dim: number, result: Node): Held {
  const { lane, range } = common(parts.map(heldBy));
  const values = allocate(lane, result.size);
  const stride = sizeOf(result.dims.slice(dim));
  let offset = 0;
  for (const part of parts) {
    const source = inLane(heldBy(part), lane);
    const run = sizeOf(part.dims.slice(dim));
    for (let to = offset, from = 0; from < part.size; to += stride, from += run) copyRun(values, to, source, from, run);
    offset += run;
  }
  return { values, lane, range };
}

/** A copy of `ground` with `block`, of the same rank, written over it from `corner` on, wrapping around. */
export function paste(ground: Node, block: Node, corner: Dims, take = allocate): Held {
  const { lane, range } = common([heldBy(ground), heldBy(block)]);
  const values = take(lane, ground.size);
  const whole = heldBy(ground);
  const native = whole.lane === lane && values.byteLength >= options.smallestShared && machine();
  if (native) native.spread("copy", values.byteLength, [], [values, whole.values], 2 * values.byteLength);
  else copyRun(values, 0, whole.values, 0, ground.size);
  const source = inLane(heldBy(block), lane);
  const starts = corner.map((start, dim) => resolveEdge(start, ground.dims[dim], "wrap"));
  const last = ground.dims.findLastIndex((length, dim) => starts[dim] !== 0 || block.dims[dim] !== length);
  const cell = sizeOf(ground.dims.slice(last + 1));
  const visit = (dim: number, to: number, from: number): void => {
    const room = ground.dims[dim];
    const length = block.dims[dim];
    for (let i = 0; i < length; ) {
      const index = (starts[dim] + i) % room;
      const run = dim === last ? Math.min(length - i, room - index) : 1;
      if (dim === last) copyRun(values, (to * room + index) * cell, source, (from * length + i) * cell, run * cell);
      else visit(dim + 1, to * room + index, from * length + i);
      i += run;
    }
  };
  if (last < 0) copyRun(values, 0, source, 0, block.size);
  else visit(0, 0, 0);
  return { values, lane, range };
}

/** Copies a strided view into `out`, row by row. */
export function pack(out: Storage, view: NdArray<Storage>): void {
  // ndarray-ops moves bigints as it does numbers, though its types do not say so.
  host.load("ndarray-ops").assign(host.load("ndarray")(out as NumberArray, view.shape), view as NdArray<NumberArray>);
}

/** Turns values of dims [outer, a, middle, b, cell] into [outer, b, middle, a, cell]. */
export function transpose(out: Storage, source: Storage, shape: number[]): void {
  pack(out, host.load("ndarray")(source, shape).transpose(0, 3, 2, 1, 4));
}
