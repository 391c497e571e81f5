// Interval arithmetic. Every range here must hold all the values that can occur, or a lane will be too narrow and the
// picture silently wrong. It runs for every frame of a moving setting, mostly unoptimised, so it takes no arrays apart.
import type { Range } from "../../numbers/types.ts";
import { allOnes, contains, LANES, UNBOUNDED, union } from "../storage.ts";

type Shared = "mul" | "quot" | "min" | "max" | "less" | "lessOrEqual" | "equal" | "abs" | "choose" | "pow";

/** `wrapIndex` is a modulo a positive uniform b. */
export type IntegerPrimitive = Shared | "floorDiv" | "and" | "or" | "xor" | "shl" | "shr" | "wrapIndex";

export type FloatPrimitive =
  | Shared
  | ("add" | "sub" | "divide" | "rem" | "mod" | "floor" | "sqrt" | "copySign" | "roughPow")
  | ("sin" | "cos" | "sinCentidegrees" | "cosCentidegrees" | "atan2" | "atan2Centidegrees")
  | ("exp" | "exp2" | "expm1" | "log");

const INT32 = LANES.i32.range;

/** What is known of a result that wraps at 32 bits, given its range without wrapping. */
export const wrapped = (range: Range): Range => (contains(INT32, range) ? range : INT32);

export const spanOf = (range: Range): number => range[1] - range[0] + 1;

export const lacksZero = (range: Range): boolean => range[0] > 0 || range[1] < 0;

/** Sums of products up to here are exact in doubles. */
const MAX_PRODUCT = 2 ** 40;

interface Ranged {
  readonly range: Range;
}

/** Each weight has a single value. */
export function sumRange(parts: readonly { term: Ranged; weight: Ranged }[], bias: number): Range {
  let low = bias;
  let high = bias;
  for (let i = 0; i < parts.length; i++) {
    const { term, weight } = parts[i];
    const a = term.range[0] * weight.range[0];
    const b = term.range[1] * weight.range[0];
    if (Math.abs(a) > MAX_PRODUCT || Math.abs(b) > MAX_PRODUCT) return INT32;
    low += Math.min(a, b);
    high += Math.max(a, b);
  }
  return wrapped([low, high]);
}

export function intersection(a: Range, b: Range): Range {
  return [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
}

/** For a function that is monotonic in each operand. */
function extremes(a: Range, b: Range, f: (a: number, b: number) => number): Range {
  const p = f(a[0], b[0]);
  const q = f(a[0], b[1]);
  const r = f(a[1], b[0]);
  const s = f(a[1], b[1]);
  return [Math.min(p, q, r, s), Math.max(p, q, r, s)];
}

const corners: typeof extremes = (a, b, f) => wrapped(extremes(a, b, f));

const magnitude = (range: Range): number => Math.max(-range[0], range[1]);

const sizesOf = (range: Range): Range => [Math.max(0, range[0], -range[1]), magnitude(range)];

/** All the values that have no more significant bits than these. */
function sameBits(a: Range, b: Range): Range {
  const both = union(a, b);
  const ones = allOnes(Math.max(-1 - both[0], both[1]));
  return [both[0] < 0 ? -1 - ones : 0, ones];
}

function divided(a: Range, b: Range, round: (quotient: number) => number): Range {
  return lacksZero(b) ? corners(a, b, (p, q) => round(p / q)) : wrapped([-magnitude(a), magnitude(a)]);
}

const SHIFTS: Range = [0, 31];
const shifts = (b: Range): Range => (contains(SHIFTS, b) ? b : SHIFTS);

/** 1 if a comparison always holds, 0 if it never does. */
const truth = (always: boolean, never: boolean): Range => [always ? 1 : 0, never ? 0 : 1];

export function integerRange(name: IntegerPrimitive, a: Range, b = a, c = a): Range {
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
      return wrapped(sizesOf(a));
    case "choose":
      return union(b, c);
    case "wrapIndex":
      return [0, b[1] - 1];
    case "pow":
      return INT32;
  }
}

/** A square is never negative unless it overflows. */
export function squareRange(a: Range): Range {
  return wrapped([0, magnitude(a) ** 2]);
}

/** Rounding keeps the order of values, so the rounded ends of a range are the ends of the rounded values. */
export function roundedRange(range: Range, round: (value: number) => number): Range {
  return range[0] <= range[1] ? [round(range[0]), round(range[1])] : UNBOUNDED;
}

/** The range of a float result before it is rounded. It leaves out NaN, which any operand may also be. */
export function floatRange(name: FloatPrimitive, isSquare: boolean, a: Range, b = a, c = a): Range {
  switch (name) {
    case "add":
      return [a[0] + b[0], a[1] + b[1]];
    case "sub":
      return [a[0] - b[1], a[1] - b[0]];
    case "mul":
      return isSquare ? [0, magnitude(a) * magnitude(a)] : extremes(a, b, (p, q) => p * q);
    case "quot":
    case "divide":
      return lacksZero(b) ? extremes(a, b, (p, q) => p / q) : UNBOUNDED;
    // Both give b where a is NaN.
    case "min":
      return [Math.min(a[0], b[0]), b[1]];
    case "max":
      return [b[0], Math.max(a[1], b[1])];
    case "less":
    case "lessOrEqual":
    case "equal":
      return [0, 1];
    case "choose":
      return union(b, c);
    case "abs":
      return sizesOf(a);
    case "copySign":
    case "rem":
      return [-magnitude(a), magnitude(a)];
    case "mod":
      return union(b, [0, 0]);
    case "floor":
      return [Math.floor(a[0]), Math.floor(a[1])];
    case "sqrt":
      return [Math.sqrt(Math.max(a[0], 0)), Math.sqrt(a[1])];
    case "sin":
    case "cos":
    case "sinCentidegrees":
    case "cosCentidegrees":
      return [-1, 1];
    case "atan2":
      return [-3.15, 3.15];
    case "atan2Centidegrees":
      return [-18001, 18001];
    // The margins cover the errors of both these functions and the engine's.
    case "exp":
      return [0, Math.exp(Math.max(a[1], -80)) * 1.001];
    case "exp2":
      return [0, 2 ** Math.max(a[1], -120) * 1.001];
    case "log":
      return [Math.log(Math.max(a[0], 0)) - 0.001, Math.log(a[1]) + 0.001];
    default:
      return UNBOUNDED;
  }
}
