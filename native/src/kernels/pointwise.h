// The primitives of runtime/numbers/arithmetic.ts, value by value, and conversions between lanes.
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

INLINE f32 floorOf(f32 a) { return __builtin_floorf(a); }
INLINE f64 floorOf(f64 a) { return __builtin_floor(a); }
INLINE f32 rootOf(f32 a) { return __builtin_sqrtf(a); }
INLINE f64 rootOf(f64 a) { return __builtin_sqrt(a); }
INLINE f32 magnitude(f32 a) { return __builtin_fabsf(a); }
INLINE f64 magnitude(f64 a) { return __builtin_fabs(a); }
INLINE i32 magnitude(i32 a) { return a < 0 ? -a : a; }

// Doubles divide int32 exactly, and unlike integers they have vector instructions for it.
template <bool ROUND_DOWN>
INLINE i32 divide(i32 a, i32 b) {
  const bool isTrivial = uint32_t(b) + 1 <= 1;  // 0 has no quotient, and -1 can overflow
  const f64 exact = f64(a) / f64(isTrivial ? 1 : b);
  const i32 whole = i32(ROUND_DOWN ? floorOf(exact) : exact);
  return isTrivial ? a * b : whole;
}

PRIMITIVE(Add, "add", a + b);
PRIMITIVE(Mul, "mul", a* b);
PRIMITIVE(And, "and", a& b);
PRIMITIVE(Or, "or", a | b);
PRIMITIVE(Xor, "xor", a ^ b);
PRIMITIVE(Min, "min", a < b ? a : b);
PRIMITIVE(Max, "max", a > b ? a : b);
PRIMITIVE(Less, "less", a < b ? T(1) : T(0));
PRIMITIVE(LessOrEqual, "lessOrEqual", a <= b ? T(1) : T(0));
PRIMITIVE(Equal, "equal", a == b ? T(1) : T(0));
PRIMITIVE(Shl, "shl", uint32_t(a) << (b & 31));
PRIMITIVE(Shr, "shr", a >> (b & 31));
PRIMITIVE(Quot, "quot", divide<false>(a, b));
PRIMITIVE(FloorDiv, "floorDiv", divide<true>(a, b));
PRIMITIVE(RealQuot, "quot", b == 0 ? T(0) : a / b);
PRIMITIVE(Abs, "abs", magnitude(a));
PRIMITIVE(Floor, "floor", floorOf(a));
PRIMITIVE(Sqrt, "sqrt", rootOf(a));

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

// Cuts toward zero and wraps, with NaN and infinity as 0.
INLINE i32 wrapToInt32(f64 real) {
  constexpr f64 MODULUS = 4294967296.0;
  const f64 whole = __builtin_trunc(real);
  const f64 rest = whole - MODULUS * floorOf(whole / MODULUS);
  const f64 centred = rest >= MODULUS / 2 ? rest - MODULUS : rest;
  return i32(centred == centred ? centred : 0.0);
}

template <class From, class To>
void convert(uint8_t* const* io, const int32_t*, size_t count) {
  To* out = as<To>(io[0]);
  From* in = as<From>(io[1]);
  if constexpr (isFloat<From> && !isFloat<To>) {
    // Values nearly always fit, and then one instruction converts them.
    i32 misfits = 0;
    for (size_t i = 0; i < count; i++) {
      const bool fits = magnitude(in[i]) < From(2147483648.0);
      misfits |= !fits;
      out[i] = To(i32(fits ? in[i] : From(0)));
    }
    if (misfits)
      for (size_t i = 0; i < count; i++) out[i] = To(wrapToInt32(in[i]));
  } else {
    forEach(count, [=](size_t i) { out[i] = To(in[i]); });
  }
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
void listForEveryLane(KernelList& list) {
  listBinary<Mul, Lanes...>(list);
  listBinary<Min, Lanes...>(list);
  listBinary<Max, Lanes...>(list);
  listBinary<Less, Lanes...>(list);
  listBinary<LessOrEqual, Lanes...>(list);
  listBinary<Equal, Lanes...>(list);
  (addKernel(list, {"choose", {laneName<Lanes>}}, choose<Lanes>), ...);
  (listConversionsFrom<Lanes, u8, i16, u16, i32, f32, f64>(list), ...);
}

void listPointwiseKernels(KernelList& list) {
  listForEveryLane<u8, i16, u16, i32, f32, f64>(list);
  listBinary<And, u8, i16, u16, i32>(list);
  listBinary<Or, u8, i16, u16, i32>(list);
  listBinary<Xor, u8, i16, u16, i32>(list);
  listBinary<Shl, i32>(list);
  listBinary<Shr, i32>(list);
  listBinary<Quot, i32>(list);
  listBinary<FloorDiv, i32>(list);
  listBinary<RealQuot, f32, f64>(list);
  listUnary<Abs, i16, i32, f32, f64>(list);
  listUnary<Floor, f32, f64>(list);
  listUnary<Sqrt, f32, f64>(list);
}

}  // namespace
