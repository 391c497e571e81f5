// Sines and arc tangents, written as the functions of elementary.ts are.
import { clamped, type FloatLane, PRECISIONS, polynomial } from "./elementary.ts";
import type { Primitives, Reals } from "./primitives.ts";

export const RADIANS_PER_CENTIDEGREE = Math.PI / 18000;

/** The first 1184 bits of 2/π. */
const TWO_OVER_PI =
  0xa2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163abdebbc561b7246e3a424dd2e006492eea09d1921cfe1deb1cb129a73ee88235f52ebb4484e99c7026b45f7e413991d639835339f49c845f8bbdf9283b1ff897ffde05980fef2f118b5a0a6d1f6d367ecf27cb09b74f463f669e5fea2d7527bac7ebe5f17b3d0739f78a5292ea6bfb5fb11f8d5d0856033046n;

/** Long numbers are multiplied in digits of 24 bits, whose products a double holds. */
const DIGIT = 2 ** 24;
const DIGITS = 8;
/** The digit of 2/π that starts at each of its bits, counted from the last. */
let digitsOfTwoOverPi: Float64Array | undefined;

/** A huge angle as quarter turns, modulo 4, and the radians that are left (Payne and Hanek). */
function reduceHuge<V>(x: Primitives<V>, a: V): [quarters: V, rest: V] {
  const { add, sub, mul, floor, less, lessOrEqual, select, toWord, topBits, withTopBits } = x.f64;
  const { i32 } = x;
  digitsOfTwoOverPi ??= new Float64Array(1200).map((_, bit) => Number(BigInt.asUintN(24, TWO_OVER_PI >> BigInt(bit))));
  const carried = (value: V, base = DIGIT): [carry: V, digit: V] => {
    const carry = floor(mul(value, 1 / base));
    return [carry, sub(value, mul(carry, base))];
  };
  const [upper, low] = carried(withTopBits(a, i32.or(i32.and(topBits(a), 0xfffff), 1075 << 20)));
  const mantissa = [low, ...carried(upper).reverse()];
  // Bits of 2/π above a window of 192 give whole turns, and those below are too small to matter.
  const start = i32.min(i32.sub(1184 - 190 + 1075, i32.and(i32.shr(topBits(a), 20), 2047)), 1020);
  const window: V[] = [];
  const turns: V[] = [];
  for (let i = 0, carry: V | number = 0; i < DIGITS; i++) {
    window.unshift(x.entry(digitsOfTwoOverPi, i32.add(start, 24 * i)));
    for (let j = 0; j <= i && j < mantissa.length; j++) carry = add(carry, mul(mantissa[j], window[j]));
    [carry, turns[i]] = carried(carry as V);
  }
  // The point lies below the top two bits.
  const [whole, top] = carried(turns[7], DIGIT / 4);
  const roundsUp = lessOrEqual(DIGIT / 8, top);
  const distance = (digits: V, base: number): V => select(roundsUp, sub(base - 1, digits), digits);
  const pair = (i: number): V => distance(add(turns[i], mul(turns[i + 1], DIGIT)), 2 ** 48);
  const highest = distance(add(turns[6], mul(top, DIGIT)), 2 ** 46);
  const radians = mul(mul(add(mul(add(mul(pair(2), 2 ** -48), pair(4)), 2 ** -48), highest), 2 ** -46), Math.PI / 2);
  const quarters = i32.sub(toWord(whole), roundsUp);
  const isNegative = less(a, 0);
  const rest = select(i32.xor(roundsUp, isNegative), mul(radians, -1), radians);
  // a − a is NaN for an infinite angle.
  return [i32.select(isNegative, i32.sub(0, quarters), quarters), add(rest, sub(a, a))];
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

/** The multiples of the first `exact` parts need no rounding. */
function lessMultiples<V>({ sub, mul, addProduct }: Reals<V>, a: V, k: V, parts: readonly number[], exact = 0): V {
  let rest = a;
  for (let i = 0; i < parts.length; i++)
    rest = i < exact ? addProduct(rest, k, -parts[i]) : sub(rest, mul(k, parts[i]));
  return rest;
}

/** The sine of an angle plus 0 or 1 quarter turns, so its sine or its cosine. */
export function doubleSine<V>(x: Primitives<V>, a: V, quarter: number): V {
  const { add, sub, mul, abs, equal, select, toWord } = x.f64;
  const { i32 } = x;
  const { magic } = PRECISIONS.f64;
  const k = sub(add(mul(a, 2 / Math.PI), magic), magic);
  const usual = [toWord(k), clamped(x, "f64", lessMultiples(x.f64, a, k, QUARTER_TURN), -1, 1)];
  const [quarters, r] = x.unlessPast(abs(a), 2 ** 26, usual, () => reduceHuge(x, a));
  const lacks = (bit: number): V => i32.equal(i32.and(i32.add(quarters, quarter), bit), 0);
  const z = mul(r, r);
  const first = select(lacks(1), r, 1);
  const series = select(lacks(1), polynomial(x.f64, SINE, z), polynomial(x.f64, COSINE, z));
  const size = add(first, mul(first, mul(z, series)));
  const value = select(lacks(2), size, mul(size, -1));
  return quarter === 0 ? select(equal(a, 0), a, value) : value;
}

/** An angle's unit, for float32. Past `limit` the multiples of the half turn lose too many bits. */
export interface Unit {
  readonly halfTurn: readonly number[];
  readonly perHalfTurn: number;
  readonly radians: number;
  readonly limit: number;
}

export const RADIANS: Unit = {
  halfTurn: [3.140625, 0.0009675025939941406, 1.5099067240953445e-7, 5.126688136514179e-12],
  perHalfTurn: 1 / Math.PI,
  radians: 1,
  limit: 4096,
};

export const CENTIDEGREES: Unit = {
  halfTurn: [18000],
  perHalfTurn: 1 / 18000,
  radians: RADIANS_PER_CENTIDEGREE,
  limit: 2 ** 25,
};

/** sin(r) / r over half a turn, in r². A float32 needs so few terms that one polynomial beats a choice of two. */
const SINGLE_SINE = [1, -0.166666597, 0.00833306834, -0.000198096663, 2.6057844e-6];

export function singleSine<V>(x: Primitives<V>, unit: Unit, a: V, quarter: number): V {
  const { add, sub, mul, abs, topBits, withTopBits } = x.f32;
  const { halfTurn, perHalfTurn, radians, limit } = unit;
  const { magic } = PRECISIONS.f32;
  // The last bit of this sum says whether the number of half turns is odd.
  const biased = add(sub(mul(a, perHalfTurn), 0 - quarter / 2), magic);
  const signed = (value: V): V => withTopBits(value, x.i32.xor(topBits(value), x.i32.shl(topBits(biased), 31)));
  const k = sub(sub(biased, magic), quarter / 2);
  // Up to the limit k has 12 bits. 18000 and the first three parts of π have no more, so the products are exact.
  // Flipping the difference would make −0 of an odd multiple of the half turn, but no float is one in radians.
  const r =
    unit === RADIANS
      ? signed(lessMultiples(x.f32, a, k, halfTurn, 3))
      : mul(lessMultiples(x.f32, signed(a), signed(k), halfTurn, 1), radians);
  const usual = clamped(x, "f32", mul(r, polynomial(x.f32, SINGLE_SINE, mul(r, r))), -1, 1);
  return x.unlessPast(abs(a), limit, [usual], () => {
    const wide = x.f64.fromReal(a);
    const angle = unit === RADIANS ? wide : x.f64.mul(x.rem(wide, 36000), radians);
    return [x.f32.fromReal(doubleSine(x, angle, quarter))];
  })[0];
}

/** π/4 in two parts, the first so short that its multiples are exact. */
const EIGHTH_TURN = { f32: [0.785398006439209, 1.5695823663008923e-7], f64: [Math.PI / 4, 3.061616997868383e-17] };

/** (atan(t) / t − 1) / t², in t² */
const ARC_TANGENT = {
  f32: [-0.333333135, 0.199983895, -0.142422363, 0.105854437, -0.0605920888],
  f64: [
    -0.33333333333333187, 0.19999999999951162, -0.14285714279986597, 0.11111110774144752, -0.09090897515236795,
    0.07692056255596419, -0.06663062308672647, 0.05847605334984511, -0.050381006125094815, 0.038035620935304756,
    -0.01787709907094219,
  ],
};

/** The angle of the point that lies `up` and `across` from the origin. */
export function arcTangent<V>(x: Primitives<V>, lane: FloatLane, unit: Unit, up: V, across: V): V {
  const { add, sub, mul, divide, min, max, abs, less, equal, select, copySign, topBits } = x[lane];
  const { i32 } = x;
  const isSteep = less(abs(across), abs(up));
  const isLeft = i32.shr(topBits(across), 31);
  const shorter = min(abs(across), abs(up));
  const longest = max(abs(up), abs(across));
  const longer = select(equal(longest, 0), 1, longest);
  // The sum below must not overflow, nor the product lose its bits.
  const raised = x.unlessPast(mul(longer, -1), -(2 ** -100), [shorter, longer], () =>
    [shorter, longer].map((side) => mul(side, 2 ** 30)),
  );
  const [near, far] = x.unlessPast(longest, 2 ** 100, raised, () => {
    const isInfinite = equal(longer, Infinity);
    const ofInfinity = select(equal(shorter, Infinity), 1, mul(shorter, 0));
    return [select(isInfinite, ofInfinity, mul(shorter, 0.25)), select(isInfinite, 1, mul(longer, 0.25))];
  });
  const isWide = less(mul(far, 0.4140625), near);
  const t = divide(select(isWide, sub(near, far), near), select(isWide, add(near, far), far));
  const inQuadrant = select(isWide, 1, select(isSteep, 2, 0));
  const eighths = select(isLeft, sub(4, inQuadrant), inQuadrant);
  const isTurned = i32.xor(isSteep, isLeft);
  const z = mul(t, t);
  const size = add(t, mul(t, mul(z, polynomial(x[lane], ARC_TANGENT[lane], z))));
  const rest = select(isTurned, mul(size, -1), size);
  const [head, tail] = EIGHTH_TURN[lane];
  if (unit === RADIANS) return copySign(add(mul(eighths, head), add(rest, mul(eighths, tail))), up);
  return copySign(add(mul(eighths, 4500), mul(rest, 18000 / Math.PI)), up);
}
