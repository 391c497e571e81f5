// The functions of real numbers behind the operators, each defined over the primitives of floats.

import { RADIANS_PER_CENTIDEGREE } from "./angles.ts";
import type { FloatArithmetic, RealDefinition, RealFunction } from "./arithmetic.ts";
import * as math from "./functions.ts";

type Floats<V> = FloatArithmetic<V>;

const real = (
  exact: RealFunction["exact"],
  definition: RealDefinition,
  more: Partial<RealFunction> = {},
): RealFunction => ({
  exact,
  definition,
  ...more,
});

const IN_SINGLE = { suitsFloat32: true };

/** For a definition that is exact wherever |a| is past a limit. */
const trustedPast = (limit: number): Partial<RealFunction> => ({
  tested: (x, value, a) => x.choose(x.less(x.of(limit), x.abs(a)), x.of(0), value),
});

const plus = <V>(x: Floats<V>, a: V, n: number): V => x.add(a, x.of(n));
const times = <V>(x: Floats<V>, a: V, n: number): V => x.mul(a, x.of(n));
const below = <V>(x: Floats<V>, a: V, n: number): V => x.less(a, x.of(n));
const is = <V>(x: Floats<V>, a: V, n: number): V => x.equal(a, x.of(n));
const oneMinus = <V>(x: Floats<V>, a: V): V => x.sub(x.of(1), a);
/** The lesser, and unlike `min` NaN for NaN. */
const atMost = <V>(x: Floats<V>, a: V, n: number): V => x.min(x.of(n), a);

const polynomial = <V>(x: Floats<V>, coefficients: readonly number[], z: V): V =>
  coefficients.map(x.of).reduceRight((sum, coefficient) => x.add(x.mul(sum, z), coefficient));

/** ln(1 + a) = ln u + (a − (u − 1)) / u, where u is 1 + a rounded. */
function log1p<V>(x: Floats<V>, a: V): V {
  const u = plus(x, a, 1);
  const lost = x.choose(below(x, u, 2 ** 60), x.sub(a, plus(x, u, -1)), x.of(0));
  return x.choose(is(x, u, 1), a, x.add(x.log(u), x.quot(lost, u)));
}

/** e^a / 2 for a large a, which does not overflow before it must. */
function halfExp<V>(x: Floats<V>, a: V): V {
  const root = x.exp(times(x, a, 0.5));
  return x.mul(times(x, root, 0.5), root);
}

/**
 * sinh a and cosh a from one exponential, h = e^(|a|/2) − 1. That costs a few bits, which only a result that is not
 * final can spare.
 */
function roughHyperbolic<V>(x: Floats<V>, a: V): { sinh: V; cosh: V } {
  const h = x.expm1(times(x, x.abs(a), 0.5));
  const root = plus(x, h, 1);
  const halfRising = x.mul(times(x, root, 0.5), root);
  const halfFalling = x.divide(x.of(0.25), halfRising);
  // (e^a − e^−a) / 2 = (e^a − 1)·(1 + e^−a) / 2, which does not cancel near 0.
  const size = x.mul(x.mul(h, plus(x, halfFalling, 0.5)), plus(x, h, 2));
  return { sinh: x.copySign(size, a), cosh: x.add(halfRising, halfFalling) };
}

function sinh<V>(x: Floats<V>, a: V, isFinal: boolean): V {
  if (!isFinal) return roughHyperbolic(x, a).sinh;
  const size = x.abs(a);
  const t = x.expm1(size);
  const usual = times(x, x.add(t, x.divide(t, plus(x, t, 1))), 0.5);
  return x.copySign(x.choose(below(x, size, 700), usual, halfExp(x, size)), a);
}

function cosh<V>(x: Floats<V>, a: V, isFinal: boolean): V {
  if (!isFinal) return roughHyperbolic(x, a).cosh;
  const size = x.abs(a);
  const e = x.exp(size);
  return x.choose(below(x, size, 700), times(x, x.add(e, x.divide(x.of(1), e)), 0.5), halfExp(x, size));
}

function tanh<V>(x: Floats<V>, a: V): V {
  const t = x.expm1(times(x, atMost(x, x.abs(a), 22), 2));
  return x.copySign(x.divide(t, plus(x, t, 2)), a);
}

/**
 * From this many radians on, 1 − 2 / (e^2a + 1) is Math.tanh to the last bit for every whole number of centidegrees,
 * since the quotient's error vanishes in the rounding.
 */
const TANH_IS_EXACT_FROM = 9;

function tanhNearOne<V>(x: Floats<V>, a: V): V {
  const t = x.expm1(times(x, atMost(x, x.abs(a), 22), 2));
  const isSmall = below(x, t, 8);
  const quotient = x.divide(x.choose(isSmall, t, x.of(2)), plus(x, t, 2));
  return x.copySign(x.choose(isSmall, quotient, oneMinus(x, quotient)), a);
}

/** Past this a² + 1 is a², and both asinh and acosh are ln 2a. */
const LARGE = 2 ** 28;

/** ln(1 + t) where a is not large, and ln 2a where it is. */
function inverseHyperbolic<V>(x: Floats<V>, a: V, t: V): V {
  const isUsual = below(x, a, LARGE);
  return x.add(log1p(x, x.choose(isUsual, t, plus(x, a, -1))), x.choose(isUsual, x.of(0), x.of(Math.LN2)));
}

// The operand of a result that is not final is a float32 or an integer. Its square cannot overflow, and the plain
// formulas lose only bits that such a result lacks.

const asinh: RealDefinition = (x, a, _, isFinal) => {
  const size = x.abs(a);
  const square = x.mul(size, size);
  const root = x.sqrt(plus(x, square, 1));
  if (!isFinal) return x.choose(below(x, size, 2 ** -24), a, x.copySign(x.log(x.add(size, root)), a));
  return x.copySign(inverseHyperbolic(x, size, x.add(size, x.divide(square, plus(x, root, 1)))), a);
};

const acosh: RealDefinition = (x, a, _, isFinal) => {
  const over = plus(x, a, -1);
  const root = x.sqrt(x.mul(over, plus(x, x.abs(a), 1)));
  return isFinal ? inverseHyperbolic(x, a, x.add(over, root)) : x.log(x.add(a, root));
};

function atanh<V>(x: Floats<V>, a: V): V {
  const size = x.abs(a);
  return x.copySign(times(x, log1p(x, x.divide(times(x, size, 2), oneMinus(x, size))), 0.5), a);
}

/** √(1 − a²) */
const otherSide = <V>(x: Floats<V>, a: V): V => x.sqrt(x.mul(oneMinus(x, a), plus(x, a, 1)));

/** A logarithm that is exact for the whole powers of its base. Rounding to float32 sees to that by itself. */
const logarithm =
  (base: number, perLn: number): RealDefinition =>
  (x, a, _, isFinal) => {
    const value = times(x, x.log(a), perLn);
    if (!isFinal) return value;
    const whole = x.floor(plus(x, value, 0.5));
    // Several doubles round to the same logarithm near 1, and several powers to the same tiny double.
    const isPower = x.mul(x.equal(x.pow(x.of(base), whole), a), below(x, x.abs(x.sub(value, whole)), 2 ** -40));
    return x.choose(isPower, whole, value);
  };

/** e^(ln a / 3), made good by a step of Newton's method. */
function cbrt<V>(x: Floats<V>, a: V): V {
  const size = x.abs(a);
  const rough = x.exp(times(x, x.log(size), 1 / 3));
  const root = x.sub(rough, times(x, x.sub(rough, x.divide(size, x.mul(rough, rough))), 1 / 3));
  // The step gives NaN for 0 and infinity, which are their own roots.
  return x.choose(x.equal(root, root), x.copySign(root, a), a);
}

/** erf(a) / a − 1, in a², for |a| up to 1/2 */
const ERF = [
  0.1283791670955126, -0.3761263890318405, 0.11283791670975778, -0.026866170651684354, 0.005223977737817222,
  -0.0008548338296638083, 0.00012056011280202797, -1.4949514713328481e-5, 1.6901370278633376e-6, -1.9084597867304202e-7,
];
/** (1 + 2a)·e^(a²)·erfc(a) − 1, in (a − 4) / (a + 4), for a from 1/2 to 28 */
const ERFC = [
  0.23299511862555253, -0.13962111684056164, 0.015379652102613746, 0.06809705425458235, -0.10103906603593746,
  0.09373283500245737, -0.06633036582103492, 0.03716751546715448, -0.01619773394965286, 0.005031970641826335,
  -0.0007577740546526034, -0.00019926047487159575, 0.0001506250113557563, -2.4385654175005294e-5,
  -1.1231181901127507e-5, 5.67877520663907e-6, 3.0952345952576604e-7, -7.814737167925878e-7, 5.851898114411439e-8,
  7.4008243470565e-8, -9.145153805174413e-9,
];

/** A result that is not final is rounded to float32, and needs only the first terms. */
const erfNearZero = <V>(x: Floats<V>, a: V, isFinal: boolean): V =>
  x.add(a, x.mul(a, polynomial(x, isFinal ? ERF : ERF.slice(0, 7), x.mul(a, a))));

/** erfc |a|, for |a| from 1/2 on. */
function erfcTail<V>(x: Floats<V>, a: V, isFinal: boolean): V {
  const size = atMost(x, x.abs(a), 28);
  const fit = polynomial(x, isFinal ? ERFC : ERFC.slice(0, 16), x.divide(plus(x, size, -4), plus(x, size, 4)));
  const withFactor = (factor: V, root: V): V =>
    x.mul(x.divide(plus(x, factor, 1), plus(x, times(x, size, 2), 1)), x.exp(times(x, x.mul(root, root), -1)));
  if (!isFinal) return withFactor(fit, size);
  // a² would lose bits that the exponential magnifies, so it is the exact square of a short head, less a small rest.
  const head = times(x, x.floor(times(x, size, 2 ** 20)), 2 ** -20);
  const rest = x.mul(x.sub(head, size), x.add(head, size));
  const restExpm1 = x.mul(rest, polynomial(x, [1, 1 / 2, 1 / 6], rest));
  return withFactor(x.add(fit, x.mul(restExpm1, plus(x, fit, 1))), head);
}

const erf: RealDefinition = (x, a, _, isFinal) =>
  x.choose(below(x, x.abs(a), 0.5), erfNearZero(x, a, isFinal), x.copySign(oneMinus(x, erfcTail(x, a, isFinal)), a));

const erfc: RealDefinition = (x, a, _, isFinal) => {
  const tail = erfcTail(x, a, isFinal);
  const far = x.choose(below(x, a, 0), x.sub(x.of(2), tail), tail);
  return x.choose(below(x, x.abs(a), 0.5), oneMinus(x, erfNearZero(x, a, isFinal)), far);
};

const gammaCurve: RealDefinition = (x, a, b) =>
  x.choose(x.lessOrEqual(b, x.of(0)), x.of(0), times(x, x.roughPow(times(x, a, 1 / 256), x.divide(x.of(256), b)), 256));

/** b·f(a) */
const scaled = (f: RealFunction): RealFunction =>
  real(
    (a, b) => b * f.exact(a, a),
    (x, a, b, isFinal) => x.mul(b, f.definition(x, a, a, isFinal)),
    { suitsFloat32: f.suitsFloat32, factor: f },
  );

const ofCentidegrees = (f: (radians: number) => number) => (a: number) => f(a * RADIANS_PER_CENTIDEGREE);

export const REAL = {
  sin: real(Math.sin, (x, a) => x.sin(a), IN_SINGLE),
  cos: real(Math.cos, (x, a) => x.cos(a), IN_SINGLE),
  tan: real(Math.tan, (x, a) => x.divide(x.sin(a), x.cos(a))),
  asin: real(Math.asin, (x, a) => x.atan2(a, otherSide(x, a))),
  acos: real(Math.acos, (x, a) => x.atan2(otherSide(x, a), a)),
  atan: real(Math.atan, (x, a) => x.atan2(a, x.of(1)), IN_SINGLE),
  atan2: real(Math.atan2, (x, a, b) => x.atan2(a, b), IN_SINGLE),
  sinh: real(Math.sinh, (x, a, _, isFinal) => sinh(x, a, isFinal)),
  cosh: real(Math.cosh, (x, a, _, isFinal) => cosh(x, a, isFinal)),
  tanh: real(Math.tanh, tanh, { ...IN_SINGLE, flatFrom: 22 }),
  asinh: real(Math.asinh, asinh),
  acosh: real(Math.acosh, acosh),
  atanh: real(Math.atanh, atanh),
  exp: real(Math.exp, (x, a) => x.exp(a), IN_SINGLE),
  expm1: real(Math.expm1, (x, a) => x.expm1(a), {
    ...IN_SINGLE,
    tested: (x, value, a) => x.choose(below(x, a, -40), x.of(0), value),
  }),
  log: real(Math.log, (x, a) => x.log(a), IN_SINGLE),
  log2: real(Math.log2, logarithm(2, Math.LOG2E)),
  log10: real(Math.log10, logarithm(10, Math.LOG10E)),
  log1p: real(Math.log1p, log1p, IN_SINGLE),
  cbrt: real(Math.cbrt, cbrt),
  erf: real(math.erf, erf, { flatFrom: 6 }),
  erfc: real(math.erfc, erfc, { flatFrom: 6 }),
  twoToThe: real(
    (a) => 2 ** a,
    (x, a) => x.exp2(a),
    IN_SINGLE,
  ),
  halfToThe: real(
    (a) => 2 ** -a,
    (x, a) => x.exp2(times(x, a, -1)),
    IN_SINGLE,
  ),
  // With a whole b nothing is rounded, so nothing is in doubt.
  ldexp: real(
    (a, b) => a * 2 ** b,
    (x, a, b) => x.mul(a, x.exp2(b)),
    { tested: (x) => x.of(0) },
  ),
  scaledSin: scaled(real(ofCentidegrees(Math.sin), (x, a) => x.sinCentidegrees(a), IN_SINGLE)),
  scaledCos: scaled(real(ofCentidegrees(Math.cos), (x, a) => x.cosCentidegrees(a), IN_SINGLE)),
  scaledTanh: scaled(
    real(
      ofCentidegrees(Math.tanh),
      (x, a) => tanhNearOne(x, times(x, a, RADIANS_PER_CENTIDEGREE)),
      trustedPast(TANH_IS_EXACT_FROM / RADIANS_PER_CENTIDEGREE),
    ),
  ),
  scaledLog: real(
    (a, b) => (a === 0 ? 0 : b * Math.log(Math.abs(a))),
    (x, a, b) => x.choose(a, x.mul(b, x.log(x.abs(a))), x.of(0)),
    IN_SINGLE,
  ),
  atan2Centidegrees: real(
    (a, b) => (Math.atan2(a, b) * 18000) / Math.PI,
    (x, a, b) => x.atan2Centidegrees(a, b),
    IN_SINGLE,
  ),
  expOfRatio: real(
    (a, b) => (b === 0 ? 0 : Math.exp(a / b)),
    (x, a, b) => x.choose(b, x.exp(x.divide(a, b)), x.of(0)),
  ),
  gamma: real(
    (a, b) => (b <= 0 ? 0 : Math.floor(256 * (a / 256) ** (256 / b))),
    (x, a, b) => x.floor(gammaCurve(x, a, b, false)),
    { isWhole: true, tested: (x, _, a, b) => gammaCurve(x, a, b, false) },
  ),
} as const;

// The parts of complex functions, each of (re, im).

/** |re + i·im|. A final result's operands are any doubles, and are scaled so that their squares neither overflow nor vanish. */
function modulus<V>(x: Floats<V>, re: V, im: V, isFinal: boolean): V {
  const isInfinite = x.add(is(x, x.abs(re), Infinity), is(x, x.abs(im), Infinity));
  if (!isFinal) return x.choose(isInfinite, x.of(Infinity), x.hypot(re, im));
  const size = x.max(x.abs(re), x.abs(im));
  const scale = x.choose(
    below(x, size, 2 ** -500),
    x.of(2 ** 600),
    x.choose(below(x, size, 2 ** 500), x.of(1), x.of(2 ** -600)),
  );
  return x.choose(isInfinite, x.of(Infinity), x.divide(x.hypot(x.mul(re, scale), x.mul(im, scale)), scale));
}

const exactRootPart = (re: number, im: number): number => Math.sqrt((Math.hypot(re, im) + re) / 2);
const rootOfHalf = <V>(x: Floats<V>, a: V): V => x.sqrt(times(x, a, 0.5));

/** The error of a root's part grows with the modulus. So does the doubt, if a large whole number is added. */
const ROOT_DOUBT: Partial<RealFunction> = {
  tested: (x, value, re, im) => x.add(x.abs(value), x.floor(times(x, modulus(x, re, im, false), 2 ** -4))),
};

const tanhDivisor: RealDefinition = (x, re, im, isFinal) =>
  x.add(cosh(x, times(x, re, 2), isFinal), x.cos(times(x, im, 2)));

/** sinh 2a / (cosh 2a + cos 2b), in forms that do not overflow. */
const tanhRealPart: RealDefinition = (x, re, im, isFinal) => {
  const twice = times(x, re, 2);
  const cos = x.cos(times(x, im, 2));
  if (isFinal) return x.divide(tanh(x, twice), plus(x, x.divide(cos, cosh(x, twice, true)), 1));
  // The product keeps the NaN of an infinite b.
  const limit = x.copySign(plus(x, times(x, cos, 0), 1), re);
  const quotient = x.divide(sinh(x, twice, false), tanhDivisor(x, re, im, false));
  return x.choose(x.less(x.of(44), x.abs(twice)), limit, quotient);
};

type ComplexFunction = readonly [re: RealFunction, im: RealFunction];

const complexLog = (lnBase: number): ComplexFunction => [
  real(
    (re, im) => Math.log(Math.hypot(re, im)) / lnBase,
    (x, re, im, isFinal) => x.divide(x.log(modulus(x, re, im, isFinal)), x.of(lnBase)),
  ),
  real(
    (re, im) => Math.atan2(im, re) / lnBase,
    (x, re, im) => x.divide(x.atan2(im, re), x.of(lnBase)),
  ),
];

export const COMPLEX = {
  sqrt: [
    real(exactRootPart, (x, re, im, isFinal) => rootOfHalf(x, x.add(modulus(x, re, im, isFinal), re)), ROOT_DOUBT),
    real(
      (re, im) => (im < 0 ? -1 : 1) * exactRootPart(-re, im),
      (x, re, im, isFinal) =>
        x.mul(x.choose(below(x, im, 0), x.of(-1), x.of(1)), rootOfHalf(x, x.sub(modulus(x, re, im, isFinal), re))),
      ROOT_DOUBT,
    ),
  ],
  sin: [
    real(
      (re, im) => Math.sin(re) * Math.cosh(im),
      (x, re, im, isFinal) => x.mul(x.sin(re), cosh(x, im, isFinal)),
    ),
    real(
      (re, im) => Math.cos(re) * Math.sinh(im),
      (x, re, im, isFinal) => x.mul(x.cos(re), sinh(x, im, isFinal)),
    ),
  ],
  cos: [
    real(
      (re, im) => Math.cos(re) * Math.cosh(im),
      (x, re, im, isFinal) => x.mul(x.cos(re), cosh(x, im, isFinal)),
    ),
    real(
      (re, im) => -Math.sin(re) * Math.sinh(im),
      (x, re, im, isFinal) => x.mul(times(x, x.sin(re), -1), sinh(x, im, isFinal)),
    ),
  ],
  tanh: [
    real((re, im) => Math.tanh(2 * re) / (1 + Math.cos(2 * im) / Math.cosh(2 * re)), tanhRealPart, trustedPast(22)),
    real(
      (re, im) => Math.sin(2 * im) / (Math.cosh(2 * re) + Math.cos(2 * im)),
      (x, re, im, isFinal) => x.divide(x.sin(times(x, im, 2)), tanhDivisor(x, re, im, isFinal)),
      // Near a pole the divisor has lost most of its bits.
      { tested: (x, value, re, im) => x.choose(below(x, tanhDivisor(x, re, im, false), 2 ** -6), x.of(1), value) },
    ),
  ],
  exp: [
    real(
      (re, im) => Math.exp(re) * Math.cos(im),
      (x, re, im) => x.mul(x.exp(re), x.cos(im)),
    ),
    real(
      (re, im) => Math.exp(re) * Math.sin(im),
      (x, re, im) => x.mul(x.exp(re), x.sin(im)),
    ),
  ],
  log: complexLog(1),
  log2: complexLog(Math.LN2),
  log10: complexLog(Math.LN10),
} as const satisfies Record<string, ComplexFunction>;
