import { floatFunctions } from "./float-functions.ts";
import { factorial, gcd, lcm } from "./functions.ts";
import { copySign, ON_NUMBERS } from "./primitives.ts";
import { type GridType, type Scalar, TYPES } from "./types.ts";

type Unary<V> = (a: V) => V;
type Binary<V> = (a: V, b: V) => V;

/**
 * The primitives that every operator is written in. The evaluator supplies them on numbers and
 * bigints, and the planner on the terms that it turns into native kernels.
 *
 * uint8 and int16 compute in 32 bits, as in C, until `wrap` brings a result back to the type.
 */
export interface Arithmetic<V> {
  readonly type: GridType;
  readonly isFloat: boolean;
  /** Converts as a cast does: cut toward zero, with NaN and infinity as 0 in integers. */
  of(value: Scalar): V;
  wrap(a: V): V;
  add: Binary<V>;
  sub: Binary<V>;
  mul: Binary<V>;
  /** The four divisions give 0 for a divisor of 0. This one cuts integers toward zero. */
  quot: Binary<V>;
  floorDiv: Binary<V>;
  /** With the sign of the dividend. */
  rem: Binary<V>;
  /** With the sign of the divisor. */
  mod: Binary<V>;
  pow: Binary<V>;
  and: Binary<V>;
  or: Binary<V>;
  xor: Binary<V>;
  /** These four are for integers only. */
  shl: Binary<V>;
  shr: Binary<V>;
  gcd: Binary<V>;
  lcm: Binary<V>;
  min: Binary<V>;
  max: Binary<V>;
  less: Binary<V>;
  lessOrEqual: Binary<V>;
  equal: Binary<V>;
  hypot: Binary<V>;
  abs(a: V): V;
  floor(a: V): V;
  sqrt(a: V): V;
  choose(condition: V, yes: V, no: V): V;
  factorial(a: V): V;
  real(f: RealFunction, a: V, b: V): V;
}

/** What floats have besides. float-functions.ts lists the functions. */
export interface FloatArithmetic<V> extends Arithmetic<V> {
  /** As IEEE 754 divides: by 0 it gives infinity or NaN. */
  divide: Binary<V>;
  copySign: Binary<V>;
  sin: Unary<V>;
  cos: Unary<V>;
  sinCentidegrees: Unary<V>;
  cosCentidegrees: Unary<V>;
  atan2: Binary<V>;
  atan2Centidegrees: Binary<V>;
  exp: Unary<V>;
  exp2: Unary<V>;
  expm1: Unary<V>;
  log: Unary<V>;
  roughPow: Binary<V>;
}

/** `isFinal` is false if the value will be rounded further, to a float32 or to an integer. */
export type RealDefinition = <V>(x: FloatArithmetic<V>, a: V, b: V, isFinal: boolean) => V;

/** A function of real numbers. real-functions.ts has them all. */
export interface RealFunction {
  /** The function in doubles. An integer result is this, cut toward zero. */
  readonly exact: Binary<number>;
  /** Defines a float result. To integer kernels it is an estimate, which serves unless it is near a whole number. */
  readonly definition: RealDefinition;
  /** Whether the definition is accurate enough in float32. Otherwise it is computed in float64, and rounded. */
  readonly suitsFloat32?: boolean;
  /** Whether its values are whole numbers, and so are those of `exact` in floats too. */
  readonly isWhole?: boolean;
  /** Set if it has one operand, and its whole part no longer changes from this size of a on. It is below 128. */
  readonly flatFrom?: number;
  /** Set if the function is b times this function of a. */
  readonly factor?: RealFunction;
  /** What to test for being near a whole number in place of the estimate: 0 trusts the estimate, and 1 does not. */
  readonly tested?: <V>(x: FloatArithmetic<V>, estimate: V, a: V, b: V) => V;
}

const bigintOf = (value: Scalar): bigint =>
  typeof value === "bigint" ? value : Number.isFinite(value) ? BigInt(Math.trunc(value)) : 0n;

const int32Of = (value: Scalar): number => (typeof value === "bigint" ? Number(BigInt.asIntN(32, value)) : value | 0);

function floorMod(a: number, b: number): number {
  if (b === 0) return 0;
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

/** Raises by squaring. A negative exponent gives 0. */
export function power<V>(x: Pick<Arithmetic<V>, "of" | "mul">, base: V, exponent: bigint): V {
  let result = x.of(exponent < 0n ? 0 : 1);
  for (let rest = exponent, square = base; rest > 0n; rest >>= 1n, square = x.mul(square, square))
    if (rest & 1n) result = x.mul(result, square);
  return result;
}

function integers(type: GridType, wrap: (a: number) => number): Arithmetic<number> {
  const x: Arithmetic<number> = {
    type,
    isFloat: false,
    of: int32Of,
    wrap,
    add: (a, b) => (a + b) | 0,
    sub: (a, b) => (a - b) | 0,
    mul: Math.imul,
    quot: (a, b) => (a / b) | 0,
    floorDiv: (a, b) => Math.floor(a / b) | 0,
    rem: (a, b) => (a % b) | 0,
    mod: (a, b) => floorMod(a, b) | 0,
    pow: (a, b) => power(x, a, BigInt(b)),
    and: (a, b) => a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    shl: (a, b) => a << b,
    shr: (a, b) => a >> b,
    min: (a, b) => (a < b ? a : b),
    max: (a, b) => (a > b ? a : b),
    less: (a, b) => (a < b ? 1 : 0),
    lessOrEqual: (a, b) => (a <= b ? 1 : 0),
    equal: (a, b) => (a === b ? 1 : 0),
    hypot: (a, b) => Math.sqrt(a * a + b * b) | 0,
    abs: (a) => Math.abs(a) | 0,
    floor: (a) => a,
    sqrt: (a) => Math.sqrt(a) | 0,
    choose: (condition, yes, no) => (condition !== 0 ? yes : no),
    gcd: (a, b) => gcd(a, b) | 0,
    lcm: (a, b) => int32Of(lcm(BigInt(a), BigInt(b))),
    factorial: (a) => int32Of(factorial(BigInt(a))),
    real: (f, a, b) => f.exact(a, b) | 0,
  };
  return x;
}

export function integersOnly(): never {
  throw new Error("a primitive for integers was given floats");
}

function floats(type: "float32" | "float64", round: Unary<number>): FloatArithmetic<number> {
  const quot: Binary<number> = (a, b) => (b === 0 ? 0 : round(a / b));
  const x: FloatArithmetic<number> = {
    ...floatFunctions(ON_NUMBERS, type === "float32" ? "f32" : "f64"),
    type,
    isFloat: true,
    of: (value) => round(Number(value)),
    wrap: (a) => a,
    add: (a, b) => round(a + b),
    sub: (a, b) => round(a - b),
    mul: (a, b) => round(a * b),
    quot,
    floorDiv: (a, b) => Math.floor(quot(a, b)),
    rem: (a, b) => (b === 0 ? 0 : a % b),
    mod: (a, b) => round(floorMod(a, b)),
    divide: (a, b) => round(a / b),
    copySign,
    and: (a, b) => round(a & b),
    or: (a, b) => round(a | b),
    xor: (a, b) => round(a ^ b),
    shl: integersOnly,
    shr: integersOnly,
    gcd: integersOnly,
    lcm: integersOnly,
    min: (a, b) => (a < b ? a : b),
    max: (a, b) => (a > b ? a : b),
    less: (a, b) => (a < b ? 1 : 0),
    lessOrEqual: (a, b) => (a <= b ? 1 : 0),
    equal: (a, b) => (a === b ? 1 : 0),
    hypot: (a, b) => round(Math.sqrt(a * a + b * b)),
    abs: Math.abs,
    floor: Math.floor,
    sqrt: (a) => round(Math.sqrt(a)),
    choose: (condition, yes, no) => (condition !== 0 ? yes : no),
    factorial: (a) => round(Number(factorial(bigintOf(a)))),
    real(f, a, b) {
      if (f.isWhole) return round(f.exact(a, b));
      if (type === "float64" || f.suitsFloat32) return f.definition(x, a, b, true);
      return round(f.definition(NUMBERS.float64, a, b, false));
    },
  };
  return x;
}

const wrap64 = (a: bigint): bigint => BigInt.asIntN(64, a);
const roundsUp = (a: bigint, b: bigint): boolean => a % b !== 0n && a < 0n !== b < 0n;

const int64: Arithmetic<bigint> = {
  type: "int64",
  isFloat: false,
  of: (value) => wrap64(bigintOf(value)),
  wrap: (a) => a,
  add: (a, b) => wrap64(a + b),
  sub: (a, b) => wrap64(a - b),
  mul: (a, b) => wrap64(a * b),
  quot: (a, b) => (b === 0n ? 0n : wrap64(a / b)),
  floorDiv: (a, b) => (b === 0n ? 0n : wrap64(a / b - (roundsUp(a, b) ? 1n : 0n))),
  rem: (a, b) => (b === 0n ? 0n : a % b),
  mod: (a, b) => (b === 0n ? 0n : (a % b) + (roundsUp(a, b) ? b : 0n)),
  pow: (a, b) => power(int64, a, b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => wrap64(a << (b & 63n)),
  shr: (a, b) => a >> (b & 63n),
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  less: (a, b) => (a < b ? 1n : 0n),
  lessOrEqual: (a, b) => (a <= b ? 1n : 0n),
  equal: (a, b) => (a === b ? 1n : 0n),
  hypot: (a, b) => int64.of(Math.sqrt(Number(a * a + b * b))),
  abs: (a) => wrap64(a < 0n ? -a : a),
  floor: (a) => a,
  sqrt: (a) => int64.of(Math.sqrt(Number(a))),
  choose: (condition, yes, no) => (condition !== 0n ? yes : no),
  gcd: (a, b) => wrap64(gcd(a, b)),
  lcm: (a, b) => wrap64(lcm(a, b)),
  factorial: (a) => wrap64(factorial(a)),
  real: (f, a, b) => int64.of(f.exact(Number(a), Number(b))),
};

/** The arithmetic of each type whose values are JavaScript numbers. */
export const NUMBERS = {
  uint8: integers("uint8", (a) => a & 255),
  int16: integers("int16", (a) => (a << 16) >> 16),
  int32: integers("int32", (a) => a),
  float32: floats("float32", Math.fround),
  float64: floats("float64", (a) => a),
} as const;

/** Its functions must be given bigints for int64, and numbers otherwise: what the type's arrays hold. */
export function arithmeticOf(type: GridType): Arithmetic<Scalar> {
  return (type === "int64" ? int64 : NUMBERS[type]) as unknown as Arithmetic<Scalar>;
}

export function bitsOf(x: { readonly type: GridType }): number {
  return TYPES[x.type].bytes * 8;
}
