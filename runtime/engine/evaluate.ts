// The TypeScript evaluator: each step as plain loops over whole grids. It is the reference for the native
// kernels, and it serves for small grids, and wherever the addon is missing.
import { arithmeticOf } from "../numbers/arithmetic.ts";
import type { Operator, ScalarOperator } from "../numbers/operator.ts";
import { functionOf } from "../numbers/operators.ts";
import type { Scalar } from "../numbers/types.ts";
import { axis, type Edge, sourceIndices } from "./axis.ts";
import { evaluateRoutine, sampler } from "./evaluate-routine.ts";
import { join, lookup, repeat, select } from "./moves.ts";
import { type ConvolveStep, type FoldStep, heldBy, type Node, operandsOf, type Recipe, sizeOf } from "./node.ts";
import { allocate, type Held, LANE_OF, measure, type Scalars } from "./storage.ts";

/** Computes a node whose operands are all held. */
export function evaluate(node: Node, recipe: Recipe): Held {
  const { step } = recipe;
  const operands = operandsOf(recipe);
  const first = operands[0];
  const second = operands[1];
  const filled = (fill: (out: Scalars) => void): Held => {
    const out = allocate(LANE_OF[node.type], node.size);
    if (node.size > 0) fill(out);
    return measure(out, node.type);
  };
  if (node.size === 0) return filled(() => {});
  switch (step.kind) {
    case "reshape":
      return heldBy(first);
    case "repeat":
      return repeat(heldBy(first), node.size);
    case "select":
      return select(first, step.axes);
    case "lookup":
      return lookup(first, second, node.size);
    case "sample":
      return filled((out) => sample(out, first, second, step.edge));
    case "whole":
      return step.compute(operands, allocate);
    case "routine":
      return filled((out) => evaluateRoutine(out, step, recipe));
    case "join":
      return join(operands, step.dim, node);
    case "cast":
      return filled((out) => cast(out, node, valuesOf(first)));
    case "map":
      return filled((out) => map(out, step.operator, first, second ?? first));
    case "choose":
      return filled((out) => choose(out, operands));
    case "fold":
      return filled((out) => fold(out, step, first, second));
    case "inner":
      return filled((out) => inner(out, step.operator, step.fold, operands));
    case "convolve":
      return filled((out) => convolve(out, step, operands));
  }
}

const valuesOf = (node: Node): Scalars => heldBy(node).values;

function cast(out: Scalars, { type }: Node, source: Scalars): void {
  const { of, wrap } = arithmeticOf(type);
  for (let i = 0; i < out.length; i++) out[i] = wrap(of(source[i]));
}

function map(out: Scalars, operator: Operator, left: Node, right: Node): void {
  const a = valuesOf(left);
  const b = valuesOf(right);
  if (operator.width === 1) {
    const combine = functionOf(operator, left.type);
    for (let i = 0, j = 0; i < out.length; i++, j = j + 1 < b.length ? j + 1 : 0) out[i] = combine(a[i], b[j]);
    return;
  }
  const x = arithmeticOf(left.type);
  const { width, definition } = operator;
  const p: Scalar[] = [];
  const q: Scalar[] = [];
  for (let i = 0, k = 0; i < out.length; i += width) {
    for (let j = 0; j < width; j++, k = k + 1 < b.length ? k + 1 : 0) {
      p[j] = a[i + j];
      q[j] = b[k];
    }
    const result = definition(x, p, q);
    for (let j = 0; j < width; j++) out[i + j] = x.wrap(result[j]);
  }
}

function choose(out: Scalars, operands: Node[]): void {
  const [condition, yes, no] = operands.map(valuesOf);
  const x = arithmeticOf(operands[0].type);
  for (let i = 0; i < out.length; i++) out[i] = x.choose(condition[i], yes[i], no[i]);
}

function fold(out: Scalars, { operator, length, block, keepsPartials }: FoldStep, source: Node, seed?: Node): void {
  const combine = functionOf(operator, source.type);
  const values = valuesOf(source);
  const seeds = seed && valuesOf(seed);
  const runs = out.length / block / (keepsPartials ? length : 1);
  for (let run = 0; run < runs; run++)
    for (let j = 0; j < block; j++) {
      let result = seeds?.[j];
      for (let i = 0, at = run * length * block + j; i < length; i++, at += block) {
        result = result === undefined ? values[at] : combine(result, values[at]);
        if (keepsPartials) out[at] = result;
      }
      if (!keepsPartials && result !== undefined) out[run * block + j] = result;
    }
}

function inner(out: Scalars, operator: ScalarOperator, folder: ScalarOperator, operands: Node[]): void {
  const { type, dims } = operands[1];
  const combine = functionOf(operator, type);
  const accumulate = functionOf(folder, type);
  const [left, right, seed] = operands.map(valuesOf);
  const shared = dims[0];
  const columns = sizeOf(dims.slice(1));
  for (let row = 0; row < out.length / columns; row++)
    for (let column = 0; column < columns; column++) {
      let result = seed[0];
      for (let k = 0; k < shared; k++)
        result = accumulate(result, combine(left[row * shared + k], right[k * columns + column]));
      out[row * columns + column] = result;
    }
}

function sample(out: Scalars, map: Node, picture: Node, edge: Edge): void {
  const channels = sizeOf(picture.dims.slice(2));
  const positions = valuesOf(map) as ArrayLike<number>;
  const read = sampler(picture, map.type, edge, picture.type);
  for (let i = 0, at = 0; i < positions.length; i += 2)
    for (let c = 0; c < channels; c++) out[at++] = read(positions[i], positions[i + 1], c);
}

function convolve(out: Scalars, step: ConvolveStep, operands: Node[]): void {
  const [{ type, dims }, kernel] = operands;
  const combine = functionOf(step.operator, type);
  const accumulate = functionOf(step.fold, type);
  const [source, weights, seed] = operands.map(valuesOf);
  const depth = sizeOf(dims.slice(2));
  const [height, width] = kernel.dims;
  const shifted = (dim: 0 | 1, offset: number): Int32Array => {
    const along = dim === 0 ? step.rows : step.columns;
    return sourceIndices(axis(along.length, { ...along, start: along.start + offset }), dims[dim]);
  };
  const zero = arithmeticOf(type).of(0);
  for (let i = 0; i < out.length; i++) out[i] = seed[0];
  for (let tap = 0; tap < height * width; tap++) {
    const rows = shifted(0, Math.floor(tap / width));
    const columns = shifted(1, tap % width);
    const weight = weights[tap];
    let at = 0;
    for (const row of rows)
      for (const column of columns) {
        const from = row < 0 || column < 0 ? -1 : (row * dims[1] + column) * depth;
        for (let c = 0; c < depth; c++, at++)
          out[at] = accumulate(out[at], combine(from < 0 ? zero : source[from + c], weight));
      }
  }
}
