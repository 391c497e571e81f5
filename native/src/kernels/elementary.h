// The elementary functions of floats, and their remainders. runtime/numbers/elementary.ts takes the same steps in the
// same order, with the same constants, and explains them.
#pragma once
#include "pack.h"

namespace {

template <class T>
struct Precision;

template <>
struct Precision<f32> {
  static constexpr f32 MAGIC = 0x1.8p23, MIN_NORMAL = 0x1p-126;
  static constexpr f32 LN2[] = {0.693145751953125, 1.428606765330187e-6};
  static constexpr f32 EIGHTH_TURN[] = {0.785398006439209, 1.5695823663008923e-7};
  static constexpr f32 EXP_LIMITS[] = {-104, 89};
  static constexpr f32 EXP[] = {0.5, 0.16666539, 0.0416664742, 0.00836703926, 0.00139341154};
  static constexpr f32 LOG[] = {0.666667819, 0.399769753, 0.298852682};
  static constexpr f32 ATAN[] = {-0.333333135, 0.199983895, -0.142422363, 0.105854437, -0.0605920888};
};

template <>
struct Precision<f64> {
  static constexpr f64 MAGIC = 0x1.8p52, MIN_NORMAL = 0x1p-1022;
  static constexpr f64 LN2[] = {0.6931471805592082, 7.371002565167799e-13};
  static constexpr f64 EIGHTH_TURN[] = {0.7853981633974483, 3.061616997868383e-17};
  static constexpr f64 EXP_LIMITS[] = {-746, 710};
  static constexpr f64 EXP[] = {0.5,
                                0.16666666666666677,
                                0.04166666666666668,
                                0.00833333333332134,
                                0.0013888888888877358,
                                0.00019841269887021346,
                                2.480158734096894e-05,
                                2.755724317458209e-06,
                                2.755725875853578e-07,
                                2.5109438377349264e-08,
                                2.0919681853734814e-09};
  static constexpr f64 LOG[] = {0.6666666666666737, 0.399999999993969,   0.28571428746201755, 0.22222198185298947,
                                0.1818358459149446, 0.15313525156061109, 0.14801301026176536};
  static constexpr f64 ATAN[] = {-0.33333333333333187,  0.19999999999951162,  -0.14285714279986597, 0.11111110774144752,
                                 -0.09090897515236795,  0.07692056255596419,  -0.06663062308672647, 0.05847605334984511,
                                 -0.050381006125094815, 0.038035620935304756, -0.01787709907094219};
};

constexpr f64 PI = 3.141592653589793, LOG2_E = 1.4426950408889634, LN_2 = 0.6931471805599453;
constexpr f64 INFINITE = __builtin_inf(), NOT_A_NUMBER = __builtin_nan("");

template <class T>
constexpr Bits<T> EXPONENT_BIAS = sizeof(T) == 4 ? 127 : 1023;

template <class T, size_t N>
INLINE Pack<T> polynomial(const T (&coefficients)[N], Pack<T> z) {
  Pack<T> sum = coefficients[N - 1];
#pragma GCC unroll 12
  for (size_t i = 2; i <= N; i++) sum = sum * z + coefficients[N - i];
  return sum;
}

// The whole number nearest to a value, as a float and in the low bits of an integer.
template <class T>
struct Rounded {
  Pack<T> value;
  Pack<Bits<T>> bits;

  INLINE explicit Rounded(Pack<T> a) {
    const Pack<T> shifted = a + Precision<T>::MAGIC;
    value = shifted - Precision<T>::MAGIC;
    bits = bitsOf(shifted);
  }
};

// NaN stays NaN.
template <class T>
INLINE Pack<T> clamped(Pack<T> a, f64 low, f64 high) {
  return min(T(high), max(T(low), a));
}

// 2^k, from the low bits of k.
template <class T>
INLINE Pack<T> twoTo(Pack<Bits<T>> k) {
  return sameBits<T>((k + EXPONENT_BIAS<T>) << MANTISSA_BITS<T>);
}

template <class T>
INLINE Pack<T> flippedBy(Pack<T> a, Pack<Bits<T>> signBit) {
  return sameBits<T>(bitsOf(a) ^ signBit);
}

template <class T>
INLINE Pack<Bits<T>> isNegative(Pack<T> a) {
  return copySign(Pack<T>(1), a) < 0;
}

// Exponentials

template <class T>
INLINE Pack<T> expm1Reduced(Pack<T> high, Pack<T> low) {
  const Pack<T> r = high - low;
  return high + (r * r * polynomial(Precision<T>::EXP, r) - low);
}

template <class T>
INLINE Pack<T> scaled(Pack<T> a, Pack<Bits<T>> k) {
  return a * twoTo<T>(k >> 1) * twoTo<T>(k - (k >> 1));
}

template <class T>
INLINE Pack<T> expOfSum(Pack<T> given, Pack<T> tail) {
  using P = Precision<T>;
  const Pack<T> a = clamped(given, P::EXP_LIMITS[0], P::EXP_LIMITS[1]);
  const Rounded<T> k(a * T(LOG2_E));
  return scaled(expm1Reduced(a - k.value * P::LN2[0], k.value * P::LN2[1] - tail) + 1, k.bits);
}

template <class T>
INLINE Pack<T> exponential(Pack<T> a, Pack<T>, const int32_t*) {
  return expOfSum<T>(a, 0);
}

template <class T>
INLINE Pack<T> twoToThe(Pack<T> given, Pack<T>, const int32_t*) {
  const Pack<T> a = clamped(given, 1.5 * Precision<T>::EXP_LIMITS[0], 1.5 * Precision<T>::EXP_LIMITS[1]);
  const Rounded<T> k(a);
  return scaled(expm1Reduced<T>((a - k.value) * T(LN_2), 0) + 1, k.bits);
}

template <class T>
INLINE Pack<T> exponentialLessOne(Pack<T> given, Pack<T>, const int32_t*) {
  using P = Precision<T>;
  const Pack<T> a = clamped(given, -40, P::EXP_LIMITS[1]);
  const Rounded<T> k(a * T(LOG2_E));
  const Pack<T> rest = expm1Reduced(a - k.value * P::LN2[0], k.value * P::LN2[1]);
  const Pack<T> half = twoTo<T>(k.bits - 1);
  return select(abs(given) < 0x1p-60, given, (rest * half + (half - 0.5)) * 2);
}

// Logarithms and powers

// The argument of a logarithm, as m·2^e.
template <class T>
struct Factored {
  Pack<T> a, m, e;
  bool isUsual;

  INLINE explicit Factored(Pack<T> given) : a(given) {
    using P = Precision<T>;
    isUsual = all((Pack<T>(P::MIN_NORMAL) <= a) & (a < INFINITE));
    Pack<T> normal = a, bias = P::MAGIC + EXPONENT_BIAS<T>;
    if (!isUsual) {
      normal = select(a < P::MIN_NORMAL, a * 0x1p64, a);
      bias = select(a < P::MIN_NORMAL, bias + 64, bias);
    }
    const auto lowest = bitsOf(Pack<T>(0.70703125));
    const auto raised = bitsOf(normal) + (bitsOf(Pack<T>(1)) - lowest);
    m = sameBits<T>((raised & ((Bits<T>(1) << MANTISSA_BITS<T>)-1)) + lowest);
    e = sameBits<T>((raised >> MANTISSA_BITS<T>) | bitsOf(Pack<T>(P::MAGIC))) - bias;
  }

  INLINE Pack<T> withSpecialCases(Pack<T> logarithm) const {
    if (isUsual) return logarithm;
    return select(a > 0, select(a < INFINITE, logarithm, a), select(a == 0, Pack<T>(-INFINITE), NOT_A_NUMBER));
  }
};

template <class T>
INLINE Pack<T> logarithm(Pack<T> a, Pack<T>, const int32_t*) {
  using P = Precision<T>;
  const Factored<T> x(a);
  const Pack<T> f = x.m - 1, s = f / (x.m + 1), z = s * s;
  const Pack<T> correction = s * (f - z * polynomial(P::LOG, z));
  return x.withSpecialCases(x.e * P::LN2[0] + (f - (correction - x.e * P::LN2[1])));
}

using Doubles = Pack<f64>;

INLINE Doubles upperHalf(Doubles a) { return a * 134217729 - (a * 134217729 - a); }

INLINE Doubles productError(Doubles a, Doubles b) {
  const Doubles aHigh = upperHalf(a), bHigh = upperHalf(b), aLow = a - aHigh, bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

INLINE Doubles signedPower(Doubles a, Doubles b, Doubles result) {
  if (any(isNegative(a))) {
    const auto isWhole = floor(b) == b;
    result = select(isNegative(a) & isWhole & ~(floor(b * 0.5) == b * 0.5), -result, result);
    result = select((a < 0) & (a > -INFINITE) & ~isWhole, NOT_A_NUMBER, result);
  }
  return select(b == 0, 1, select(b == 2, a * a, result));
}

INLINE Doubles roughPower(Doubles a, Doubles b, const int32_t*) {
  return signedPower(a, b, expOfSum<f64>(b * logarithm(abs(a), a, nullptr), 0));
}

INLINE Doubles exactPower(Doubles a, Doubles b, const int32_t*) {
  static constexpr f64 TWO_THIRDS[] = {2.0 / 3, 3.700743415417188e-17};
  static constexpr f64 LOG_TAIL[] = {0.39999999999999974, 0.28571428571446733, 0.22222222217195428,
                                     0.1818181890747247,  0.15384554576502985, 0.13336398487342854,
                                     0.11673289979693528, 0.12000945187047504};
  const Factored<f64> x(abs(a));
  const Doubles f = x.m - 1, divisor = x.m + 1, s = f / divisor;
  const Doubles sLow = (f - s * divisor - productError(s, divisor) - s * (x.m - (divisor - 1))) / divisor;
  const Doubles z = s * s, cube = z * s, cubeLow = productError(z, s) + productError(s, s) * s;
  const Doubles third = cube * TWO_THIRDS[0];
  const Doubles thirdLow = productError(cube, TWO_THIRDS[0]) + (cubeLow * TWO_THIRDS[0] + cube * TWO_THIRDS[1]);
  const Doubles whole = x.e * Precision<f64>::LN2[0], first = whole + (s + s), second = first + third;
  const Doubles lost = whole - first + (s + s) + (first - second + third);
  const Doubles small = lost + thirdLow + (sLow + sLow) * (z * z + z + 1) + x.e * Precision<f64>::LN2[1];
  const Doubles low = small + cube * z * polynomial(LOG_TAIL, z);
  const Doubles high = x.withSpecialCases(second + low);
  const Doubles tail = productError(b, high) + b * (second - high + low);
  return signedPower(a, b, expOfSum(b * high, select(abs(tail) < 0x1p-30, tail, 0)));
}

// Applies a kernel of doubles to a pack of floats, for the values that are too large for the kernel of floats.
__attribute__((noinline)) Pack<f32> inDoubles(StripKernel kernel, Pack<f32> a, Pack<f32> b) {
  constexpr size_t SIZE = Pack<f32>::SIZE;
  f32 narrow[2][SIZE];
  f64 wide[3][SIZE];
  storePack(narrow[0], a);
  storePack(narrow[1], b);
  for (size_t i = 0; i < SIZE; i++) wide[1][i] = narrow[0][i], wide[2][i] = narrow[1][i];
  uint8_t* const io[] = {reinterpret_cast<u8*>(wide[0]), reinterpret_cast<u8*>(wide[1]),
                         reinterpret_cast<u8*>(wide[2])};
  kernel(io, nullptr, SIZE);
  for (size_t i = 0; i < SIZE; i++) narrow[0][i] = f32(wide[0][i]);
  return loadPack(narrow[0]);
}

// Remainders

// The exact rest of a / b, with the sign of a, or of b if FLOORED. It is 0 for a b of 0.
template <class T, bool FLOORED>
INLINE Pack<T> remainderOf(Pack<T> a, Pack<T> b, const int32_t*) {
  // A quotient below the limit times either half of the divisor is exact.
  constexpr T LIMIT = sizeof(T) == 4 ? 0x1p10 : 0x1p24;
  const Pack<T> dividend = abs(a), divisor = abs(b), quotient = floor(dividend / divisor);
  Pack<T> rest;
  if (all(((quotient < LIMIT) & (dividend + divisor < INFINITE)) | (b == 0))) {
    const Pack<T> high = sameBits<T>(bitsOf(divisor) & -(Bits<T>(1) << (MANTISSA_BITS<T> + 1) / 2));
    rest = dividend - quotient * high - quotient * (divisor - high);
    rest = copySign(select(rest < 0, rest + divisor, rest), a);
  } else if constexpr (sizeof(T) == 4) {
    rest = inDoubles(byPacks<f64, 2, remainderOf<f64, false>>, a, b);
  } else {
    rest = valueByValue(a, b, [](f64 p, f64 q) { return __builtin_fmod(p, q); });
  }
  if constexpr (FLOORED) rest = select(~(rest == 0) & ((rest < 0) ^ (b < 0)), rest + b, rest);
  return select(b == 0, 0, rest);
}

// Angles

// The radians that are left of a huge angle after its quarter turns, whose number modulo 4 goes to `quarters`.
__attribute__((noinline)) f64 reduceHuge(f64 a, i64& quarters) {
  static constexpr u32 TWO_OVER_PI[] = {
      0,          0,          0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041,
      0xfe5163ab, 0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c, 0xb129a73e,
      0xe88235f5, 0x2ebb4484, 0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4, 0x9c845f8b, 0xbdf9283b,
      0x1ff897ff, 0xde05980f, 0xef2f118b, 0x5a0a6d1f, 0x6d367ecf, 0x27cb09b7, 0x4f463f66, 0x9e5fea2d,
      0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea, 0x6bfb5fb1, 0x1f8d5d08, 0x56033046};
  const u64 word = load<u64>(&a), mantissa = word << 12 >> 12 | u64(1) << 52;
  // 192 bits of 2/π times the mantissa, in words of 32 bits with the lowest first. The point is below the top two bits.
  const u32 end = 64 + 190 + (word >> 52 & 2047) - 1075;
  u32 turns[6] = {};
  for (size_t half = 0; half < 2; half++) {
    u64 carry = 0;
    for (size_t i = 0; i + half < 6; i++) {
      const u32 at = end / 32 - i;
      const u32 window = (u64(TWO_OVER_PI[at - 1]) << 32 | TWO_OVER_PI[at]) >> (32 - end % 32);
      carry += u64(window) * u32(mantissa >> 32 * half) + turns[i + half];
      turns[i + half] = u32(carry);
      carry >>= 32;
    }
  }
  const bool roundsUp = turns[5] >> 29 & 1;
  quarters = (turns[5] >> 30) + roundsUp;
  if (a < 0) quarters = -quarters;
  for (u32& each : turns) each = roundsUp ? ~each : each;
  const f64 top = f64(u64(turns[5] & 0x3fffffff) << 16 | turns[4] >> 16);
  const f64 middle = f64(u64(turns[4] & 0xffff) << 32 | turns[3]), low = f64(u64(turns[2]) << 16 | turns[1] >> 16);
  const f64 radians = ((low * 0x1p-48 + middle) * 0x1p-48 + top) * 0x1p-46 * (PI / 2);
  return roundsUp != (a < 0) ? -radians : radians;
}

template <class T, size_t N>
INLINE Pack<T> lessMultiples(Pack<T> a, Pack<T> k, const T (&parts)[N]) {
#pragma GCC unroll 4
  for (size_t i = 0; i < N; i++) a = a - k * parts[i];
  return a;
}

// The sine of an angle plus QUARTER quarter turns.
template <int QUARTER>
INLINE Doubles doubleSine(Doubles a, Doubles, const int32_t*) {
  static constexpr f64 QUARTER_TURN[] = {1.570796325802803, 9.920935739593517e-10, 5.721188709663575e-18,
                                         1.6446256936324258e-26};
  static constexpr f64 SINE[] = {-0.1666666666666663,    0.008333333333321936,    -0.0001984126982947338,
                                 2.7557313586137903e-06, -2.5050742625290648e-08, 1.589594161516624e-10};
  static constexpr f64 COSINE[] = {-0.5,
                                   0.041666666666666595,
                                   -0.0013888888888873427,
                                   2.4801587289081707e-05,
                                   -2.7557314243849396e-07,
                                   2.0875709255348318e-09,
                                   -1.1358950901673789e-11};
  Rounded<f64> k(a * (2 / PI));
  Doubles r = lessMultiples(a, k.value, QUARTER_TURN);
  if (any(abs(a) > 0x1p26)) {
    f64 angles[a.SIZE], rests[a.SIZE];
    i64 quarters[a.SIZE];
    storePack(angles, a);
    storePack(rests, r);
    storePack(quarters, k.bits);
#pragma GCC unroll 1
    for (size_t i = 0; i < a.SIZE; i++)
      if (const f64 size = __builtin_fabs(angles[i]); size > 0x1p26 && size < INFINITE)
        rests[i] = reduceHuge(angles[i], quarters[i]);
    r = loadPack(rests);
    k.bits = loadPack(quarters);
  }
  const auto quadrant = k.bits + QUARTER;
  const auto isOdd = -(quadrant & 1);
  const Doubles z = r * r, first = select(isOdd, 1, r);
  const Doubles series = select(isOdd, polynomial(COSINE, z), polynomial(SINE, z));
  const Doubles value = flippedBy(first + first * (z * series), quadrant >> 1 << 63);
  return QUARTER ? value : select(a == 0, a, value);
}

struct Radians {
  static constexpr f32 HALF_TURN[] = {3.140625, 0.0009675025939941406, 1.5099067240953445e-7, 5.126688136514179e-12};
  static constexpr f32 PER_HALF_TURN = 1 / PI, RADIANS = 1, LIMIT = 4096;
};

struct Centidegrees {
  static constexpr f32 HALF_TURN[] = {18000};
  static constexpr f32 PER_HALF_TURN = 1.0 / 18000, RADIANS = PI / 18000, LIMIT = 0x1p25;
};

template <int QUARTER>
void doubleSineOfCentidegrees(uint8_t* const* io, const int32_t*, size_t count) {
  f64* angles = as<f64>(io[1]);
  for (size_t i = 0; i < count; i++) angles[i] = __builtin_fmod(angles[i], 36000) * (PI / 18000);
  byPacks<f64, 1, doubleSine<QUARTER>>(io, nullptr, count);
}

// The radians, within a quarter turn of 0, that have the sine of an angle plus QUARTER quarter turns.
template <class Unit, int QUARTER>
INLINE Pack<f32> reducedAngle(Pack<f32> a, Pack<f32>, const int32_t*) {
  const Rounded<f32> k(QUARTER ? a * Unit::PER_HALF_TURN + 0.5 : a * Unit::PER_HALF_TURN);
  const auto sign = k.bits << 31;
  const Pack<f32> halfTurns = QUARTER ? k.value - 0.5 : k.value;
  // Flipping the difference would make −0 of an odd multiple of the half turn, but no float is one in radians.
  if constexpr (Unit::RADIANS == 1) return flippedBy(lessMultiples(a, halfTurns, Unit::HALF_TURN), sign);
  return lessMultiples(flippedBy(a, sign), flippedBy(halfTurns, sign), Unit::HALF_TURN) * Unit::RADIANS;
}

INLINE Pack<f32> sineOfReduced(Pack<f32> r, Pack<f32>, const int32_t*) {
  static constexpr f32 SINE[] = {1, -0.166666597, 0.00833306834, -0.000198096663, 2.6057844e-6};
  return clamped(r * polynomial(SINE, r * r), -1, 1);
}

template <class Unit, int QUARTER>
INLINE Pack<f32> sineOfAnySize(Pack<f32> a, Pack<f32>, const int32_t*) {
  const Pack<f32> value = sineOfReduced(reducedAngle<Unit, QUARTER>(a, a, nullptr), a, nullptr);
  if (!any(abs(a) > Unit::LIMIT)) return value;
  const StripKernel exact =
      Unit::RADIANS == 1 ? byPacks<f64, 1, doubleSine<QUARTER>> : doubleSineOfCentidegrees<QUARTER>;
  return select(abs(a) > Unit::LIMIT, inDoubles(exact, a, a), value);
}

// Two short loops keep their values in registers, which one long loop with a call for huge angles does not.
template <class Unit, int QUARTER>
void singleSine(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t SIZE = Pack<f32>::SIZE;
  const f32* angles = as<f32>(io[1]);
  size_t done = 0;
  Pack<f32> largest = 0;
  for (; done + SIZE <= count; done += SIZE) {
    const Pack<f32> a = loadPack(angles + done);
    largest = max(abs(a), largest);
    storePack(as<f32>(io[0]) + done, reducedAngle<Unit, QUARTER>(a, a, params));
  }
  if (any(largest > Unit::LIMIT)) done = 0;
  uint8_t* const inPlace[] = {io[0], io[0]};
  byPacks<f32, 1, sineOfReduced>(inPlace, params, done);
  uint8_t* const rest[] = {io[0] + done * sizeof(f32), io[1] + done * sizeof(f32)};
  if (done < count) byPacks<f32, 1, sineOfAnySize<Unit, QUARTER>>(rest, params, count - done);
}

template <class T, bool IN_RADIANS>
INLINE Pack<T> arcTangent(Pack<T> y, Pack<T> x, const int32_t*) {
  using P = Precision<T>;
  const auto isSteep = abs(y) > abs(x), isLeft = isNegative(x);
  Pack<T> less = abs(select(isSteep, x, y)), more = abs(select(isSteep, y, x));
  if (any((more > 0x1p100) | (more < 0x1p-100))) {
    less = select(more == INFINITE, select(less == INFINITE, 1, less * 0), less);
    more = select((more == INFINITE) | (more == 0), 1, more);
    const Pack<T> scale = select(more > 0x1p100, 0.25, select(more < 0x1p-100, Pack<T>(0x1p30), 1));
    less = less * scale;
    more = more * scale;
  }
  const auto isFar = less > more * 0.4140625;
  const Pack<T> t = select(isFar, less - more, less) / select(isFar, less + more, more), z = t * t;
  const Pack<T> rest = flippedBy(t + t * (z * polynomial(P::ATAN, z)), (isSteep ^ isLeft) & SIGN_BIT<T>);
  const Pack<T> inQuadrant = select(isFar, 1, select(isSteep, Pack<T>(2), 0));
  const Pack<T> eighths = select(isLeft, 4 - inQuadrant, inQuadrant);
  if constexpr (!IN_RADIANS) return copySign(eighths * 4500 + rest * T(18000 / PI), y);
  return copySign(eighths * P::EIGHTH_TURN[0] + (rest + eighths * P::EIGHTH_TURN[1]), y);
}

template <class T>
void listForPrecision(KernelList& list) {
  addKernel(list, {"exp", {laneName<T>}}, byPacks<T, 1, exponential<T>>);
  addKernel(list, {"exp2", {laneName<T>}}, byPacks<T, 1, twoToThe<T>>);
  addKernel(list, {"expm1", {laneName<T>}}, byPacks<T, 1, exponentialLessOne<T>>);
  addKernel(list, {"log", {laneName<T>}}, byPacks<T, 1, logarithm<T>>);
  addKernel(list, {"atan2", {laneName<T>}}, byPacks<T, 2, arcTangent<T, true>>);
  addKernel(list, {"atan2Centidegrees", {laneName<T>}}, byPacks<T, 2, arcTangent<T, false>>);
  addKernel(list, {"rem", {laneName<T>}}, byPacks<T, 2, remainderOf<T, false>>);
  addKernel(list, {"mod", {laneName<T>}}, byPacks<T, 2, remainderOf<T, true>>);
}

void listElementaryKernels(KernelList& list) {
  listForPrecision<f32>(list);
  listForPrecision<f64>(list);
  addKernel(list, {"sin", {"f32"}}, singleSine<Radians, 0>);
  addKernel(list, {"cos", {"f32"}}, singleSine<Radians, 1>);
  addKernel(list, {"sinCentidegrees", {"f32"}}, singleSine<Centidegrees, 0>);
  addKernel(list, {"cosCentidegrees", {"f32"}}, singleSine<Centidegrees, 1>);
  addKernel(list, {"sin", {"f64"}}, byPacks<f64, 1, doubleSine<0>>);
  addKernel(list, {"cos", {"f64"}}, byPacks<f64, 1, doubleSine<1>>);
  addKernel(list, {"pow", {"f64"}}, byPacks<f64, 2, exactPower>);
  addKernel(list, {"roughPow", {"f64"}}, byPacks<f64, 2, roughPower>);
}

}  // namespace
