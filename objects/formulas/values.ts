// Arithmetic on the values of a shader. A value has only the dims that it varies along, so that a part of a formula
// that reads x alone is computed once for each column, and one that reads no position is a plain number.
import { broadcast, choose, Grid, sameDims } from "../../runtime/index.ts";
import { combinerFor, functionOf } from "../../runtime/numbers/operators.ts";

/** A number, or a float32 grid of dims [rows or 1, columns or 1, 1]. */
export type Value = number | Grid;

/** Operators that give the same result with their operands exchanged, and those that undo the exchange. */
const SWAPPED: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["+", "*", "min", "max", "==", "!="].map((name) => [name, name])),
  "-": "inv+",
  "/": "inv*",
  "<": ">",
  ">": "<",
  "<=": ">=",
  ">=": "<=",
};

/** The smallest dims that hold all of these values. */
export function dimsOf(values: readonly Value[]): number[] {
  const longest = (dim: number): number =>
    Math.max(...values.map((value) => (typeof value === "number" ? 1 : value.dims[dim])));
  return [longest(0), longest(1), 1];
}

/** Whether a value varies along one dimension at most, and so is small enough to keep. */
export const isLine = (value: Value): boolean =>
  typeof value === "number" || value.dims[0] === 1 || value.dims[1] === 1;

export function spread(value: Value, dims: readonly number[]): Grid {
  if (typeof value === "number") return Grid.of(dims, [value], "float32");
  return sameDims(value.dims, dims) ? value : broadcast(value.computed(), dims);
}

export function op(a: Value, name: string, b: Value = 0): Value {
  if (typeof a === "number") {
    if (typeof b === "number") return Number(functionOf(combinerFor(name, "float64"), "float64")(a, b));
    return Object.hasOwn(SWAPPED, name) ? b.op(SWAPPED[name], a) : spread(a, b.dims).op(name, b);
  }
  if (typeof b === "number") return a.op(name, b);
  const dims = dimsOf([a, b]);
  return spread(a, dims).op(name, spread(b, dims));
}

export const add = (a: Value, b: Value): Value => op(a, "+", b);
export const sub = (a: Value, b: Value): Value => op(a, "-", b);
export const mul = (a: Value, b: Value): Value => op(a, "*", b);
export const mix = (a: Value, b: Value, amount: Value): Value => add(mul(sub(b, a), amount), a);
export const clamp = (a: Value, low: Value, high: Value): Value => op(op(a, "max", low), "min", high);
export const fract = (a: Value): Value => sub(a, op(a, "floor"));

export function smoothstep(low: Value, high: Value, a: Value): Value {
  const share = clamp(mul(sub(a, low), op(1, "/", sub(high, low))), 0, 1);
  return mul(mul(share, share), add(mul(share, -2), 3));
}

export function pick(condition: Value, yes: Value, no: Value): Value {
  if (typeof condition === "number") return condition === 0 ? no : yes;
  const dims = dimsOf([condition, yes, no]);
  return choose(spread(condition, dims), spread(yes, dims), spread(no, dims));
}
