// Interval arithmetic on int32. Every range here must hold all the values that can occur, or a lane will be
// too narrow and the picture silently wrong.
import type { Range } from "../../numbers/types.ts";
import { contains, union } from "../storage.ts";
import { INT32, type Part, type Primitive, wrapped } from "./terms.ts";

/** Sums of products up to here are exact in doubles. */
const LARGEST_PRODUCT = 2 ** 40;

export function sumRange(parts: readonly Part[], bias: number): Range {
  let [low, high] = [bias, bias];
  for (const { term, weight } of parts) {
    const [a, b] = [term.range[0] * weight, term.range[1] * weight];
    if (Math.abs(a) > LARGEST_PRODUCT || Math.abs(b) > LARGEST_PRODUCT) return INT32;
    low += Math.min(a, b);
    high += Math.max(a, b);
  }
  return wrapped([low, high]);
}

export function intersection(a: Range, b: Range): Range {
  return [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
}

/** For a function that is monotonic in each operand. */
function corners(a: Range, b: Range, f: (a: number, b: number) => number): Range {
  const values = [f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1])];
  return wrapped([Math.min(...values), Math.max(...values)]);
}

const magnitude = ([low, high]: Range): number => Math.max(-low, high);

/** All the values that have no more significant bits than these. */
function sameBits(a: Range, b: Range): Range {
  const [low, high] = union(a, b);
  const ones = 2 ** (32 - Math.clz32(Math.max(-1 - low, high))) - 1;
  return [low < 0 ? -1 - ones : 0, ones];
}

function divided(a: Range, b: Range, round: (quotient: number) => number): Range {
  return b[0] > 0 || b[1] < 0 ? corners(a, b, (p, q) => round(p / q)) : wrapped([-magnitude(a), magnitude(a)]);
}

const SHIFTS: Range = [0, 31];
const shifts = (b: Range): Range => (contains(SHIFTS, b) ? b : SHIFTS);

/** 1 if a comparison always holds, 0 if it never does. */
const truth = (always: boolean, never: boolean): Range => [always ? 1 : 0, never ? 0 : 1];

export function primitiveRange(name: Primitive, [a, b, c]: readonly Range[]): Range {
  switch (name) {
    case "mul":
      return corners(a, b, (p, q) => p * q);
    case "quot":
      return divided(a, b, Math.trunc);
    case "floorDiv":
      return divided(a, b, Math.floor);
    case "and":
      if (a[0] < 0 && b[0] < 0) return sameBits(a, b);
      return [0, Math.min(a[0] < 0 ? Infinity : a[1], b[0] < 0 ? Infinity : b[1])];
    case "or":
    case "xor":
      return sameBits(a, b);
    case "shl":
      return corners(a, shifts(b), (p, q) => p * 2 ** q);
    case "shr":
      return corners(a, shifts(b), (p, q) => p >> q);
    case "min":
      return corners(a, b, Math.min);
    case "max":
      return corners(a, b, Math.max);
    case "less":
      return truth(a[1] < b[0], a[0] >= b[1]);
    case "lessOrEqual":
      return truth(a[1] <= b[0], a[0] > b[1]);
    case "equal":
      return truth(false, a[1] < b[0] || a[0] > b[1]);
    case "abs":
      return wrapped([Math.max(0, a[0], -a[1]), magnitude(a)]);
    case "choose":
      return union(b, c);
    case "floor":
    case "sqrt":
      return INT32;
  }
}

/** A square is never negative unless it overflows. */
export function squareRange(a: Range): Range {
  return wrapped([0, magnitude(a) ** 2]);
}

export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));
