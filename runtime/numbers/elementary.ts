// The elementary functions of floats, by range reduction and a polynomial. native/src/kernels/elementary.h takes the
// same steps in the same order, so both give the same bits. Math.sin and its like would not: they differ between
// versions of Node, and have no vector form. Each polynomial is a least-squares fit of the error at Chebyshev nodes,
// with its lowest power first.

type Unary = (a: number) => number;
type Round = Unary;

/** The constants that differ between float32 and float64. */
interface Precision {
  readonly round: Round;
  /** Adding and then subtracting this rounds to a whole number. */
  readonly magic: number;
  /** ln 2 and π/4 in two parts, the first so short that its multiples are exact. */
  readonly ln2: readonly [number, number];
  readonly eighthTurn: readonly [number, number];
  /** Past these e^a is 0 or infinite. */
  readonly expLimits: readonly [number, number];
  /** (e^r − 1 − r) / r², in r */
  readonly exp: readonly number[];
  /** (2·atanh(s) / s − 2) / s², in s² */
  readonly log: readonly number[];
  /** (atan(t) / t − 1) / t², in t² */
  readonly atan: readonly number[];
}

const { fround } = Math;

const SINGLE: Precision = {
  round: fround,
  magic: 1.5 * 2 ** 23,
  ln2: [0.693145751953125, 1.428606765330187e-6],
  eighthTurn: [0.785398006439209, 1.5695823663008923e-7],
  expLimits: [-104, 89],
  exp: [0.5, 0.16666539, 0.0416664742, 0.00836703926, 0.00139341154].map(fround),
  log: [0.666667819, 0.399769753, 0.298852682].map(fround),
  atan: [-0.333333135, 0.199983895, -0.142422363, 0.105854437, -0.0605920888].map(fround),
};

const DOUBLE: Precision = {
  round: (a) => a,
  magic: 1.5 * 2 ** 52,
  ln2: [0.6931471805592082, 7.371002565167799e-13],
  eighthTurn: [Math.PI / 4, 3.061616997868383e-17],
  expLimits: [-746, 710],
  exp: [
    0.5, 0.16666666666666677, 0.04166666666666668, 0.00833333333332134, 0.0013888888888877358, 0.00019841269887021346,
    2.480158734096894e-5, 2.755724317458209e-6, 2.755725875853578e-7, 2.5109438377349264e-8, 2.0919681853734814e-9,
  ],
  log: [
    0.6666666666666737, 0.399999999993969, 0.28571428746201755, 0.22222198185298947, 0.1818358459149446,
    0.15313525156061109, 0.14801301026176536,
  ],
  atan: [
    -0.33333333333333187, 0.19999999999951162, -0.14285714279986597, 0.11111110774144752, -0.09090897515236795,
    0.07692056255596419, -0.06663062308672647, 0.05847605334984511, -0.050381006125094815, 0.038035620935304756,
    -0.01787709907094219,
  ],
};

function polynomial(round: Round, coefficients: readonly number[], z: number): number {
  let sum = coefficients[coefficients.length - 1];
  for (let i = coefficients.length - 2; i >= 0; i--) sum = round(round(sum * z) + coefficients[i]);
  return sum;
}

const nearestWhole = ({ round, magic }: Precision, a: number): number => round(a + magic) - magic;

export const isNegative = (a: number): boolean => a < 0 || Object.is(a, -0);

export const copySign = (a: number, sign: number): number => (isNegative(sign) ? -Math.abs(a) : Math.abs(a));

const bits = new DataView(new ArrayBuffer(8));

/** 2^k for a whole k from −1022 to 1023. */
function twoTo(k: number): number {
  bits.setUint32(0, (k + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** A positive finite number as m·2^e, with m within a factor of about √2 of 1. */
function mantissaAndExponent(a: number): [m: number, e: number] {
  const lift = a < 2 ** -1022 ? 64 : 0;
  bits.setFloat64(0, a * twoTo(lift));
  const high = bits.getUint32(0);
  const e = (high - 0x3fe6a000) >> 20;
  bits.setUint32(0, high - (e << 20));
  return [bits.getFloat64(0), e - lift];
}

// Exponentials

/** e^(high − low) − 1, for a difference within ln 2 / 2 of 0. */
function expm1Reduced({ round, exp }: Precision, high: number, low: number): number {
  const r = round(high - low);
  return round(high + round(round(round(r * r) * polynomial(round, exp, r)) - low));
}

/** a·2^k in two steps, since 2^k itself may be out of range. */
const scaled = (round: Round, a: number, k: number): number => round(round(a * twoTo(k >> 1)) * twoTo(k - (k >> 1)));

const clamped = (a: number, low: number, high: number): number => (a < low ? low : a > high ? high : a);

/** e^(a + tail), where the tail is far smaller than 1. */
function exp(p: Precision, given: number, tail = 0): number {
  const { round, ln2, expLimits } = p;
  const a = clamped(given, expLimits[0], expLimits[1]);
  const k = nearestWhole(p, round(a * round(Math.LOG2E)));
  const rest = expm1Reduced(p, round(a - k * ln2[0]), round(round(k * ln2[1]) - tail));
  return scaled(round, round(rest + 1), k | 0);
}

function exp2(p: Precision, given: number): number {
  const { round, expLimits } = p;
  const a = clamped(given, 1.5 * expLimits[0], 1.5 * expLimits[1]);
  const k = nearestWhole(p, a);
  return scaled(round, round(expm1Reduced(p, round((a - k) * round(Math.LN2)), 0) + 1), k | 0);
}

function expm1(p: Precision, given: number): number {
  const { round, ln2, expLimits } = p;
  if (Math.abs(given) < 2 ** -60) return given;
  const a = clamped(given, -40, expLimits[1]);
  const k = nearestWhole(p, round(a * round(Math.LOG2E)));
  const rest = expm1Reduced(p, round(a - k * ln2[0]), round(k * ln2[1]));
  const half = twoTo((k | 0) - 1);
  return round(round(round(rest * half) + round(half - 0.5)) * 2);
}

// Logarithms and powers

const isPositiveAndFinite = (a: number): boolean => a > 0 && a < Infinity;

function log({ round, ln2, log: coefficients }: Precision, a: number): number {
  if (!isPositiveAndFinite(a)) return Math.log(a);
  const [m, e] = mantissaAndExponent(a);
  const f = m - 1;
  const s = round(f / round(m + 1));
  const z = round(s * s);
  const correction = round(s * round(f - round(z * polynomial(round, coefficients, z))));
  return round(e * ln2[0] + round(f - round(correction - round(e * ln2[1]))));
}

/** What the rounding of a·b loses, exactly (Dekker). */
function productError(a: number, b: number): number {
  const upperHalf = (value: number): number => value * 134217729 - (value * 134217729 - value);
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

const TWO_THIRDS = [2 / 3, 3.700743415417188e-17];
/** (2·atanh(s) − 2s − 2s³/3) / s⁵, in s² */
const LOG_TAIL = [
  0.39999999999999974, 0.28571428571446733, 0.22222222217195428, 0.1818181890747247, 0.15384554576502985,
  0.13336398487342854, 0.11673289979693528, 0.12000945187047504,
];

/** ln a as a sum of two doubles, since a power multiplies its error by up to 700. */
function longLog(a: number): [high: number, low: number] {
  const [m, e] = mantissaAndExponent(a);
  const f = m - 1;
  const divisor = m + 1;
  const s = f / divisor;
  const sLow = (f - s * divisor - productError(s, divisor) - s * (m - (divisor - 1))) / divisor;
  const z = s * s;
  const cube = z * s;
  const cubeLow = productError(z, s) + productError(s, s) * s;
  const third = cube * TWO_THIRDS[0];
  const thirdLow = productError(cube, TWO_THIRDS[0]) + (cubeLow * TWO_THIRDS[0] + cube * TWO_THIRDS[1]);
  const whole = e * DOUBLE.ln2[0];
  const first = whole + (s + s);
  const second = first + third;
  const lost = whole - first + (s + s) + (first - second + third);
  const small = lost + thirdLow + (sLow + sLow) * (z * z + z + 1) + e * DOUBLE.ln2[1];
  const low = small + cube * z * polynomial(DOUBLE.round, LOG_TAIL, z);
  return [second + low, second - (second + low) + low];
}

/** a^b, given |a|^b. The special cases are those of JavaScript. */
function signedPower(a: number, b: number, magnitude: number): number {
  if (b === 0) return 1;
  if (b === 2) return a * a;
  if (a < 0 && a > -Infinity && Math.floor(b) !== b) return Number.NaN;
  return isNegative(a) && Math.abs(b % 2) === 1 ? -magnitude : magnitude;
}

/** a^b to about 43 bits, which is plenty for a float32. */
export const roughPow = (a: number, b: number): number => signedPower(a, b, exp(DOUBLE, b * log(DOUBLE, Math.abs(a))));

export function pow(a: number, b: number): number {
  const base = Math.abs(a);
  const [high, low] = isPositiveAndFinite(base) ? longLog(base) : [Math.log(base), 0];
  const tail = productError(b, high) + b * low;
  return signedPower(a, b, exp(DOUBLE, b * high, Math.abs(tail) < 2 ** -30 ? tail : 0));
}

// Angles

/** The first 1184 bits of 2/π. */
const TWO_OVER_PI =
  0xa2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163abdebbc561b7246e3a424dd2e006492eea09d1921cfe1deb1cb129a73ee88235f52ebb4484e99c7026b45f7e413991d639835339f49c845f8bbdf9283b1ff897ffde05980fef2f118b5a0a6d1f6d367ecf27cb09b74f463f669e5fea2d7527bac7ebe5f17b3d0739f78a5292ea6bfb5fb11f8d5d0856033046n;

/** A huge angle as quarter turns, modulo 4, and the radians that are left (Payne and Hanek). */
function reduceHuge(a: number): [quarters: number, rest: number] {
  bits.setFloat64(0, Math.abs(a));
  const word = bits.getBigUint64(0);
  const mantissa = BigInt.asUintN(52, word) | (1n << 52n);
  // Bits of 2/π above this window give whole turns, and those below are too small to matter.
  const window = TWO_OVER_PI >> (1184n - 190n - ((word >> 52n) - 1075n));
  const turns = BigInt.asUintN(192, mantissa * window);
  const fraction = BigInt.asIntN(190, turns);
  const quarters = Number((turns - fraction) >> 190n) & 3;
  const size = fraction < 0n ? -1n - fraction : fraction;
  const part = (shift: bigint): number => Number(BigInt.asUintN(48, size >> shift));
  const radians = ((part(48n) * 2 ** -48 + part(96n)) * 2 ** -48 + part(144n)) * 2 ** -46 * (Math.PI / 2);
  return [a < 0 ? -quarters : quarters, fraction < 0n !== a < 0 ? -radians : radians];
}

/** π/2 in parts whose multiples are exact for angles up to 2^26. */
const QUARTER_TURN = [1.570796325802803, 9.920935739593517e-10, 5.721188709663575e-18, 1.6446256936324258e-26];
/** (sin(r) / r − 1) / r² and (cos(r) − 1) / r², in r² */
const SINE = [
  -0.1666666666666663, 0.008333333333321936, -0.0001984126982947338, 2.7557313586137903e-6, -2.5050742625290648e-8,
  1.589594161516624e-10,
];
const COSINE = [
  -0.5, 0.041666666666666595, -0.0013888888888873427, 2.4801587289081707e-5, -2.7557314243849396e-7,
  2.0875709255348318e-9, -1.1358950901673789e-11,
];

function lessMultiples(round: Round, a: number, k: number, parts: readonly number[]): number {
  let rest = a;
  for (let i = 0; i < parts.length; i++) rest = round(rest - round(k * parts[i]));
  return rest;
}

/** The sine of an angle plus 0 or 1 quarter turns, so its sine or its cosine. */
function doubleSine(a: number, quarter: number): number {
  if (!Number.isFinite(a)) return Number.NaN;
  if (a === 0 && quarter === 0) return a;
  const k = nearestWhole(DOUBLE, a * (2 / Math.PI));
  const [quarters, r] = Math.abs(a) <= 2 ** 26 ? [k, lessMultiples(DOUBLE.round, a, k, QUARTER_TURN)] : reduceHuge(a);
  const quadrant = quarters + quarter;
  const z = r * r;
  const first = quadrant & 1 ? 1 : r;
  const value = first + first * (z * polynomial(DOUBLE.round, quadrant & 1 ? COSINE : SINE, z));
  return quadrant & 2 ? -value : value;
}

/** An angle's unit, for float32. Up to `limit`, the multiples of each part of the half turn but the last are exact. */
interface Unit {
  readonly halfTurn: readonly number[];
  readonly perHalfTurn: number;
  readonly radians: number;
  readonly limit: number;
}

export const RADIANS_PER_CENTIDEGREE = Math.PI / 18000;

const RADIANS: Unit = {
  halfTurn: [3.140625, 0.0009675025939941406, 1.5099067240953445e-7, 5.126688136514179e-12],
  perHalfTurn: fround(1 / Math.PI),
  radians: 1,
  limit: 4096,
};

const CENTIDEGREES: Unit = {
  halfTurn: [18000],
  perHalfTurn: fround(1 / 18000),
  radians: RADIANS_PER_CENTIDEGREE,
  limit: 2 ** 25,
};

/** sin(r) / r over half a turn, in r². A float32 needs so few terms that one polynomial beats a choice of two. */
const SINGLE_SINE = [1, -0.166666597, 0.00833306834, -0.000198096663, 2.6057844e-6].map(fround);

function singleSine({ halfTurn, perHalfTurn, radians, limit }: Unit, a: number, quarter: number): number {
  if (!(Math.abs(a) <= limit)) return fround(doubleSine(radians === 1 ? a : (a % 36000) * radians, quarter));
  const k = nearestWhole(SINGLE, fround(fround(a * perHalfTurn) + quarter / 2));
  const sign = k & 1 ? -1 : 1;
  const r = fround(lessMultiples(fround, sign * a, sign * (k - quarter / 2), halfTurn) * fround(radians));
  return clamped(fround(r * polynomial(fround, SINGLE_SINE, fround(r * r))), -1, 1);
}

function atan2({ round, atan, eighthTurn }: Precision, y: number, x: number, inRadians: boolean): number {
  const isSteep = Math.abs(y) > Math.abs(x);
  let less = Math.abs(isSteep ? x : y);
  let more = Math.abs(isSteep ? y : x);
  if (more === Infinity) less = less === Infinity ? 1 : less * 0;
  if (more === Infinity || more === 0) more = 1;
  // The sum below must not overflow, nor the product lose its bits.
  const scale = more > 2 ** 100 ? 0.25 : more < 2 ** -100 ? 2 ** 30 : 1;
  less = round(less * scale);
  more *= scale;
  const isFar = less > round(more * 0.4140625);
  const t = round(isFar ? round(less - more) / round(less + more) : less / more);
  const z = round(t * t);
  const rest = round(t + round(t * round(z * polynomial(round, atan, z))));
  const inQuadrant = isSteep ? 2 - Number(isFar) : Number(isFar);
  const eighths = isNegative(x) ? 4 - inQuadrant : inQuadrant;
  const signed = isSteep === isNegative(x) ? rest : -rest;
  if (!inRadians) return copySign(round(eighths * 4500 + round(signed * round(18000 / Math.PI))), y);
  return copySign(round(eighths * eighthTurn[0] + round(signed + round(eighths * eighthTurn[1]))), y);
}

const sharedBy = (p: Precision) => ({
  exp: (a: number) => exp(p, a),
  exp2: (a: number) => exp2(p, a),
  expm1: (a: number) => expm1(p, a),
  log: (a: number) => log(p, a),
  atan2: (y: number, x: number) => atan2(p, y, x, true),
  atan2Centidegrees: (y: number, x: number) => atan2(p, y, x, false),
});

export const ELEMENTARY = {
  float32: {
    ...sharedBy(SINGLE),
    sin: (a: number) => singleSine(RADIANS, a, 0),
    cos: (a: number) => singleSine(RADIANS, a, 1),
    sinCentidegrees: (a: number) => singleSine(CENTIDEGREES, a, 0),
    cosCentidegrees: (a: number) => singleSine(CENTIDEGREES, a, 1),
    pow: (a: number, b: number) => fround(roughPow(a, b)),
    roughPow: (a: number, b: number) => fround(roughPow(a, b)),
  },
  float64: {
    ...sharedBy(DOUBLE),
    sin: (a: number) => doubleSine(a, 0),
    cos: (a: number) => doubleSine(a, 1),
    sinCentidegrees: (a: number) => doubleSine(a * RADIANS_PER_CENTIDEGREE, 0),
    cosCentidegrees: (a: number) => doubleSine(a * RADIANS_PER_CENTIDEGREE, 1),
    pow,
    roughPow,
  },
} as const;
