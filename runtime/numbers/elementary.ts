// Exponentials, logarithms and powers, by range reduction and a polynomial. Each is written once, in the primitives of
// a vector unit, so the evaluator and the generated loops give the same bits. Math.exp and its like would not: they
// differ between versions of Node. Each polynomial is a least-squares fit of the error at Chebyshev nodes, with its
// lowest power first.
import type { Primitives, Reals } from "./primitives.ts";

export type FloatLane = "f32" | "f64";

/** The constants that differ between float32 and float64. */
interface Precision {
  /** Adding and then subtracting this rounds to a whole number. */
  readonly magic: number;
  /** Where the exponent starts in the top 32 bits, and what is added to it there. */
  readonly exponentAt: number;
  readonly bias: number;
  /** ln 2 in two parts, the first so short that its multiples are exact. */
  readonly ln2: readonly [number, number];
  /** Past these e^a is 0 or infinite. */
  readonly expLimits: readonly [number, number];
  /** (e^r − 1 − r) / r², in r */
  readonly exp: readonly number[];
  /** (2·atanh(s) / s − 2) / s², in s² */
  readonly log: readonly number[];
}

export const PRECISIONS: Readonly<Record<FloatLane, Precision>> = {
  f32: {
    magic: 1.5 * 2 ** 23,
    exponentAt: 23,
    bias: 127,
    ln2: [0.693145751953125, 1.428606765330187e-6],
    expLimits: [-104, 89],
    exp: [0.5, 0.16666539, 0.0416664742, 0.00836703926, 0.00139341154],
    log: [0.666667819, 0.399769753, 0.298852682],
  },
  f64: {
    magic: 1.5 * 2 ** 52,
    exponentAt: 20,
    bias: 1023,
    ln2: [0.6931471805592082, 7.371002565167799e-13],
    expLimits: [-746, 710],
    exp: [
      0.5, 0.16666666666666677, 0.04166666666666668, 0.00833333333332134, 0.0013888888888877358, 0.00019841269887021346,
      2.480158734096894e-5, 2.755724317458209e-6, 2.755725875853578e-7, 2.5109438377349264e-8, 2.0919681853734814e-9,
    ],
    log: [
      0.6666666666666737, 0.399999999993969, 0.28571428746201755, 0.22222198185298947, 0.1818358459149446,
      0.15313525156061109, 0.14801301026176536,
    ],
  },
};

/** Of two or more coefficients. */
export function polynomial<V>({ add, mul }: Reals<V>, coefficients: readonly number[], z: V): V {
  let sum: V | number = coefficients[coefficients.length - 1];
  for (let i = coefficients.length - 2; i >= 0; i--) sum = add(mul(sum, z), coefficients[i]);
  return sum as V;
}

/** NaN stays NaN. */
export function clamped<V>(x: Primitives<V>, lane: FloatLane, a: V, low: number, high: number): V {
  const raised = x.isWithin(a, low, Infinity) ? a : x[lane].max(low, a);
  return x.isWithin(a, -Infinity, high) ? raised : x[lane].min(high, raised);
}

export function exponentials<V>(x: Primitives<V>, lane: FloatLane) {
  const { magic, exponentAt, bias, ln2, expLimits, exp: coefficients } = PRECISIONS[lane];
  const reals = x[lane];
  const { add, sub, mul, abs, less, select, toWord, topBits, withTopBits } = reals;
  const { i32 } = x;
  // In float32 k has at most 8 bits and the first part of ln 2 has 15, so their product is exact.
  const lessLn2s = (a: V, k: V): V => (lane === "f32" ? reals.addProduct(a, k, -ln2[0]) : sub(a, mul(k, ln2[0])));
  const withExponent = (biased: V): V => withTopBits(0, i32.shl(biased, exponentAt));

  /** e^(high − low) − 1, for a difference within ln 2 / 2 of 0. */
  const expm1Reduced = (high: V, low: V | number): V => {
    const r = sub(high, low);
    const series = polynomial(reals, coefficients, r);
    return add(high, sub(mul(mul(r, r), series), low));
  };

  /** The nearest whole number, as a float and as a word. In float32 the low bits of the sum are that word already. */
  const nearestWhole = (a: V): [k: V, word: V] => {
    const biased = add(a, magic);
    const k = sub(biased, magic);
    return [k, lane === "f32" ? topBits(biased) : toWord(k)];
  };

  /** a·2^k for an a near 1. k is at most about 1.5 times `given`, and only the low 16 bits of its word count. */
  const scaled = (a: V, word: V, given: V): V => {
    if (x.isWithin(given, -bias / 1.5, bias / 1.5)) return mul(a, withExponent(i32.add(word, bias)));
    // Otherwise it takes two steps, since 2^k itself may be out of range.
    const lift = bias >> 1;
    if (x.isWithin(given, -Infinity, bias / 3))
      return mul(mul(a, withExponent(i32.add(word, bias + lift))), 2 ** -lift);
    const both = i32.add(word, 2 * bias);
    const half = i32.shr(both, 1);
    return mul(mul(a, withExponent(half)), withExponent(i32.sub(both, half)));
  };

  return {
    /** e^(a + tail), where the tail is far smaller than 1. */
    exp(given: V, tail: V | number = 0): V {
      const a = clamped(x, lane, given, expLimits[0], expLimits[1]);
      const [k, word] = nearestWhole(mul(a, Math.LOG2E));
      return scaled(add(expm1Reduced(lessLn2s(a, k), sub(mul(k, ln2[1]), tail)), 1), word, given);
    },
    exp2(given: V): V {
      const a = clamped(x, lane, given, 1.5 * expLimits[0], 1.5 * expLimits[1]);
      const [k, word] = nearestWhole(a);
      return scaled(add(expm1Reduced(mul(sub(a, k), Math.LN2), 0), 1), word, given);
    },
    expm1(given: V): V {
      const a = clamped(x, lane, given, -40, expLimits[1]);
      const [k, word] = nearestWhole(mul(a, Math.LOG2E));
      const rest = expm1Reduced(lessLn2s(a, k), mul(k, ln2[1]));
      const half = withExponent(i32.add(word, bias - 1));
      return select(less(abs(given), 2 ** -60), given, mul(add(mul(rest, half), sub(half, 0.5)), 2));
    },
  };
}

export function logarithms<V>(x: Primitives<V>, lane: FloatLane) {
  const { exponentAt, bias, ln2, log: coefficients } = PRECISIONS[lane];
  const reals = x[lane];
  const { add, sub, mul, divide, less, equal, select, fromWord, topBits, withTopBits } = reals;
  const { i32 } = x;
  const leastNormal = 2 ** (1 - bias);

  /** A positive finite number as m·2^e, with m within a factor of about √2 of 1. */
  const factored = (given: V): [m: V, e: V] => {
    const isTiny = x.isWithin(given, leastNormal, Infinity) ? 0 : less(given, leastNormal);
    const a = select(isTiny, mul(given, 2 ** 64), given);
    const e = i32.shr(i32.sub(topBits(a), topBits(0.70703125)), exponentAt);
    const m = withTopBits(a, i32.sub(topBits(a), i32.shl(e, exponentAt)));
    return [m, fromWord(i32.select(isTiny, i32.sub(e, 64), e))];
  };

  /** The logarithm of any a, given that of a positive finite one. */
  const ofAny = (a: V, usual: V): V => {
    const isPositive = x.isWithin(a, leastNormal, Infinity) ? -1 : less(0, a);
    return select(less(a, Infinity), select(isPositive, usual, select(equal(a, 0), -Infinity, Number.NaN)), a);
  };

  const log = (a: V): V => {
    const [m, e] = factored(a);
    const f = sub(m, 1);
    const s = divide(f, add(m, 1));
    const z = mul(s, s);
    const correction = mul(s, sub(f, mul(z, polynomial(reals, coefficients, z))));
    return ofAny(a, add(mul(e, ln2[0]), sub(f, sub(correction, mul(e, ln2[1])))));
  };
  return { factored, ofAny, log };
}

const TWO_THIRDS = [2 / 3, 3.700743415417188e-17];
/** (2·atanh(s) − 2s − 2s³/3) / s⁵, in s² */
const LOG_TAIL = [
  0.39999999999999974, 0.28571428571446733, 0.22222222217195428, 0.1818181890747247, 0.15384554576502985,
  0.13336398487342854, 0.11673289979693528, 0.12000945187047504,
];

/** Of float64. The special cases are those of JavaScript. */
export function powers<V>(x: Primitives<V>) {
  const { add, sub, mul, divide, abs, floor, less, equal, select, copySign } = x.f64;
  const { and, andNot } = x.i32;
  const { exp } = exponentials(x, "f64");
  const { factored, ofAny, log } = logarithms(x, "f64");
  const { ln2 } = PRECISIONS.f64;
  const sum = (first: V, ...rest: V[]): V => rest.reduce((total, part) => add(total, part), first);
  const upperHalf = (a: V | number): V => sub(mul(a, 134217729), sub(mul(a, 134217729), a));

  /** What the rounding of a·b loses, exactly (Dekker). */
  const productError = (a: V, b: V | number): V => {
    const [aHigh, bHigh] = [upperHalf(a), upperHalf(b)];
    const [aLow, bLow] = [sub(a, aHigh), sub(b, bHigh)];
    return sum(sub(mul(aHigh, bHigh), mul(a, b)), mul(aHigh, bLow), mul(aLow, bHigh), mul(aLow, bLow));
  };

  /** ln a as a sum of two doubles, since a power multiplies its error by up to 700. */
  const longLog = (a: V): [high: V, low: V] => {
    const [m, e] = factored(a);
    const f = sub(m, 1);
    const divisor = add(m, 1);
    const s = divide(f, divisor);
    const unshared = sub(sub(f, mul(s, divisor)), productError(s, divisor));
    const sLow = divide(sub(unshared, mul(s, sub(m, sub(divisor, 1)))), divisor);
    const z = mul(s, s);
    const cube = mul(z, s);
    const cubeLow = add(productError(z, s), mul(productError(s, s), s));
    const third = mul(cube, TWO_THIRDS[0]);
    const thirdLow = add(productError(cube, TWO_THIRDS[0]), add(mul(cubeLow, TWO_THIRDS[0]), mul(cube, TWO_THIRDS[1])));
    const whole = mul(e, ln2[0]);
    const first = add(whole, add(s, s));
    const second = add(first, third);
    const lost = sum(sub(whole, first), add(s, s), add(sub(first, second), third));
    const small = sum(lost, thirdLow, mul(add(sLow, sLow), add(add(mul(z, z), z), 1)), mul(e, ln2[1]));
    const low = add(small, mul(mul(cube, z), polynomial(x.f64, LOG_TAIL, z)));
    const high = ofAny(a, add(second, low));
    return [high, add(sub(second, high), low)];
  };

  /** a^b, given |a|^b. */
  const signed = (a: V, b: V, magnitude: V): V => {
    const isWhole = (value: V): V => equal(floor(value), value);
    const value = select(andNot(isWhole(b), isWhole(mul(b, 0.5))), copySign(magnitude, a), magnitude);
    const isNegative = x.isWithin(a, 0, Infinity) ? 0 : and(less(a, 0), less(-Infinity, a));
    const real = select(andNot(isNegative, isWhole(b)), Number.NaN, value);
    return select(equal(b, 0), 1, select(equal(b, 2), mul(a, a), real));
  };

  return {
    /** a^b to about 43 bits, which is plenty for a float32. */
    roughPow: (a: V, b: V): V => signed(a, b, exp(mul(b, log(abs(a))))),
    pow(a: V, b: V): V {
      const [high, low] = longLog(abs(a));
      const tail = add(productError(b, high), mul(b, low));
      return signed(a, b, exp(mul(b, high), select(less(abs(tail), 2 ** -30), tail, 0)));
    },
  };
}
