// The primitives of runtime/numbers/arithmetic.ts for the lanes that generated loops lack: 8, 16 and 64-bit integers.
#pragma once
#include "vector.h"

namespace {

#define PRIMITIVE(Name, job, expression)            \
  struct Name {                                     \
    static constexpr const char* name = job;        \
    template <class T>                              \
    static INLINE T of(T a, [[maybe_unused]] T b) { \
      return T(expression);                         \
    }                                               \
  }

template <bool ROUND_DOWN>
INLINE i64 divide(i64 a, i64 b) {
  if (u64(b) + 1 <= 1) return a * b;
  // Older processors divide 32 bits several times as fast.
  if (u64(a | b) >> 32 == 0) return u32(a) / u32(b);
  return a / b - (ROUND_DOWN && a % b != 0 && (a < 0) != (b < 0));
}

INLINE u64 magnitude(i64 a) { return a < 0 ? -u64(a) : a; }

INLINE u64 greatestDivisor(u64 a, u64 b) {
  while (b) {
    const u64 rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

// a² + b² has up to 128 bits, and is rounded once.
INLINE f64 sumOfSquares(u64 a, u64 b) {
  if ((a | b) >> 31 == 0) return f64(i64(a * a + b * b));
  u64 high = 0, low = 0;
  const auto add = [&](u64 more, u64 less) { high += more + __builtin_add_overflow(low, less, &low); };
  for (const u64 value : {a, b}) {
    const u64 top = value >> 32, bottom = u32(value);
    add(top * top, bottom * bottom);
    add(top * bottom >> 31, top * bottom << 33);
  }
  if (!high) return f64(low);
  // The top 64 bits round alike if their lowest stands for all that follow.
  const int spare = __builtin_clzll(high);
  const u64 leading = high << spare | low >> 1 >> (63 - spare) | (low << spare != 0);
  return f64(leading) * 2 * f64(u64(1) << (63 - spare));
}

// Cuts toward zero and wraps, with NaN and infinity as 0.
INLINE i64 wrapToInt64(f64 real) {
  if (__builtin_fabs(real) < 0x1p63) return i64(real);
  const u64 bits = load<u64>(&real);
  const u64 shift = (bits >> 52 & 2047) - 1075;
  const u64 size = shift < 64 ? (bits << 12 >> 12 | u64(1) << 52) << shift : 0;
  return real < 0 ? -size : size;
}

// Raises by squaring. A negative exponent gives 0. The values of a block take each turn together, which vectorises.
void powers(uint8_t* const* io, const int32_t*, size_t count) {
  constexpr size_t N = 64;
  for (size_t first = 0; first < count; first += N) {
    const size_t length = count - first < N ? count - first : N;
    i64 results[N], squares[N] = {}, rests[N] = {}, bitsLeft = 0;
    for (size_t i = 0; i < length; i++) squares[i] = as<i64>(io[1])[first + i], rests[i] = as<i64>(io[2])[first + i];
    for (size_t i = 0; i < N; i++) results[i] = rests[i] >= 0, rests[i] *= results[i], bitsLeft |= rests[i];
    for (; bitsLeft; bitsLeft >>= 1)
      for (size_t i = 0; i < N; i++) {
        results[i] *= 1 + (-(rests[i] & 1) & (squares[i] - 1));
        squares[i] *= squares[i];
        rests[i] >>= 1;
      }
    for (size_t i = 0; i < length; i++) as<i64>(io[0])[first + i] = results[i];
  }
}

PRIMITIVE(Add, "add", a + b);
PRIMITIVE(Sub, "sub", a - b);
PRIMITIVE(Mul, "mul", a* b);
PRIMITIVE(And, "and", a& b);
PRIMITIVE(Or, "or", a | b);
PRIMITIVE(Xor, "xor", a ^ b);
PRIMITIVE(Min, "min", a < b ? a : b);
PRIMITIVE(Max, "max", a > b ? a : b);
PRIMITIVE(Less, "less", a < b ? T(1) : T(0));
PRIMITIVE(LessOrEqual, "lessOrEqual", a <= b ? T(1) : T(0));
PRIMITIVE(Equal, "equal", a == b ? T(1) : T(0));
PRIMITIVE(Shl, "shl", u64(a) << (b & 63));
PRIMITIVE(Shr, "shr", a >> (b & 63));
PRIMITIVE(Quot, "quot", divide<false>(a, b));
PRIMITIVE(FloorDiv, "floorDiv", divide<true>(a, b));
PRIMITIVE(Abs, "abs", a < 0 ? -a : a);

PRIMITIVE(Gcd, "gcd", greatestDivisor(magnitude(a), magnitude(b)));
PRIMITIVE(Lcm, "lcm", a ? magnitude(a) / greatestDivisor(magnitude(a), magnitude(b)) * magnitude(b) : 0);
PRIMITIVE(Hypot, "hypot", wrapToInt64(__builtin_sqrt(sumOfSquares(magnitude(a), magnitude(b)))));

// For primitives that have no vector form, and would gain nothing from blocks.
template <class Primitive, class T>
void oneByOne(uint8_t* const* io, const int32_t*, size_t count) {
  for (size_t i = 0; i < count; i++) as<T>(io[0])[i] = Primitive::of(as<T>(io[1])[i], as<T>(io[2])[i]);
}

template <class Primitive, class T>
void binary(uint8_t* const* io, const int32_t*, size_t count) {
  T *out = as<T>(io[0]), *a = as<T>(io[1]), *b = as<T>(io[2]);
  forEach(count, [=](size_t i) { out[i] = Primitive::of(a[i], b[i]); });
}

template <class Primitive, class T>
void unary(uint8_t* const* io, const int32_t*, size_t count) {
  T *out = as<T>(io[0]), *a = as<T>(io[1]);
  forEach(count, [=](size_t i) { out[i] = Primitive::of(a[i], a[i]); });
}

template <class T>
void choose(uint8_t* const* io, const int32_t*, size_t count) {
  T *out = as<T>(io[0]), *condition = as<T>(io[1]), *yes = as<T>(io[2]), *no = as<T>(io[3]);
  forEach(count, [=](size_t i) {
    const T a = yes[i], b = no[i];
    out[i] = condition[i] != 0 ? a : b;
  });
}

template <class From, class To>
void convert(uint8_t* const* io, const int32_t*, size_t count) {
  To* out = as<To>(io[0]);
  From* in = as<From>(io[1]);
  forEach(count, [=](size_t i) { out[i] = To(in[i]); });
}

void truncateToInt64(uint8_t* const* io, const int32_t*, size_t count) {
  for (size_t i = 0; i < count; i++) as<i64>(io[0])[i] = wrapToInt64(as<f64>(io[1])[i]);
}

template <class Primitive, class... Lanes>
void listBinary(KernelList& list) {
  (addKernel(list, {Primitive::name, {laneName<Lanes>}}, binary<Primitive, Lanes>), ...);
}

template <class Primitive, class... Lanes>
void listUnary(KernelList& list) {
  (addKernel(list, {Primitive::name, {laneName<Lanes>}}, unary<Primitive, Lanes>), ...);
}

template <class From, class... Lanes>
void listConversionsFrom(KernelList& list) {
  (addKernel(list, {"convert", {laneName<From>, laneName<Lanes>}}, convert<From, Lanes>), ...);
}

template <class... Lanes>
void listForIntegers(KernelList& list) {
  listBinary<Mul, Lanes...>(list);
  listBinary<Min, Lanes...>(list);
  listBinary<Max, Lanes...>(list);
  listBinary<Less, Lanes...>(list);
  listBinary<LessOrEqual, Lanes...>(list);
  listBinary<Equal, Lanes...>(list);
  listBinary<And, Lanes...>(list);
  listBinary<Or, Lanes...>(list);
  listBinary<Xor, Lanes...>(list);
  (addKernel(list, {"choose", {laneName<Lanes>}}, choose<Lanes>), ...);
}

template <class... Lanes>
void listAmong(KernelList& list) {
  (listConversionsFrom<Lanes, Lanes...>(list), ...);
}

template <class... Primitives>
void listOneByOne(KernelList& list) {
  (addKernel(list, {Primitives::name, {"i64"}}, oneByOne<Primitives, i64>), ...);
}

void listPointwiseKernels(KernelList& list) {
  listForIntegers<u8, i16, u16, i64>(list);
  listBinary<Add, i64>(list);
  listBinary<Sub, i64>(list);
  listBinary<Shl, i64>(list);
  listBinary<Shr, i64>(list);
  listUnary<Abs, i16, i64>(list);
  listOneByOne<Quot, FloorDiv, Gcd, Lcm, Hypot>(list);
  addKernel(list, {"pow", {"i64"}}, powers);
  listAmong<u8, i16, u16, i32>(list);
  listConversionsFrom<i32, i64>(list);
  listConversionsFrom<i64, i32, f64>(list);
  addKernel(list, {"convert", {"f64", "i64"}}, truncateToInt64);
}

}  // namespace
