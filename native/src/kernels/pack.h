// A pack is a few vectors that take each step of the sampler together, so that no step waits for the one before.
#pragma once
#include "vector.h"

namespace {

template <class V>
using LaneOf = std::remove_reference_t<decltype(V{}[0])>;

// The integers that have the bits of a float, or the results of comparing them: all ones or all zeros.
template <class T>
using Bits = std::conditional_t<sizeof(T) == 4, i32, i64>;
template <class T>
using Unsigned = std::make_unsigned_t<Bits<T>>;
template <class V>
using BitsOf = Vector<Bits<LaneOf<V>>, sizeof(V) / sizeof(LaneOf<V>)>;

template <class T>
constexpr Bits<T> SIGN_BIT = Bits<T>(Unsigned<T>(1) << (8 * sizeof(T) - 1));
template <class T>
constexpr int MANTISSA_BITS = sizeof(T) == 4 ? 23 : 52;

// What single vectors lack an operator for. X86 returns an instruction's result where the vector fills a register.
#if defined(__SSE2__)
#define X86(name, ...)                                                                  \
  if constexpr (std::is_same_v<V, Native<f32>>) return X86_NAME(name, ps)(__VA_ARGS__); \
  if constexpr (std::is_same_v<V, Native<f64>>) return X86_NAME(name, pd)(__VA_ARGS__)
#else
#define X86(name, ...)
#endif

template <class V>
INLINE V selectVector(BitsOf<V> mask, V yes, V no) {
#if defined(__AVX2__) && !defined(__AVX512VBMI__)
  if constexpr (sizeof(V) == 32) return V(_mm256_blendv_ps(__m256(no), __m256(yes), __m256(mask)));
#endif
  return V((mask & BitsOf<V>(yes)) | (~mask & BitsOf<V>(no)));
}

// Like the evaluator's, these two give b if either is NaN.
template <class V>
INLINE V minVector(V a, V b) {
  X86(min, a, b);
  return a < b ? a : b;
}

template <class V>
INLINE V maxVector(V a, V b) {
  X86(max, a, b);
  return a > b ? a : b;
}

template <class V>
INLINE V absVector(V a) {
  return V(BitsOf<V>(a) & ~SIGN_BIT<LaneOf<V>>);
}

template <class V>
INLINE V copySignVector(V a, V sign) {
  return V(BitsOf<V>(absVector(a)) | (BitsOf<V>(sign) & SIGN_BIT<LaneOf<V>>));
}

template <class V>
INLINE V floorVector(V a) {
  using T = LaneOf<V>;
#if defined(__AVX2__)
  X86(floor, a);
#elif defined(__wasm_simd128__)
  if constexpr (sizeof(T) == 4) return V(wasm_f32x4_floor(v128_t(a)));
#endif
  // From this size on every float is whole, so adding it rounds a smaller one.
  const V whole = T(i64(1) << MANTISSA_BITS<T>) - V{};
  const V nearest = copySignVector(absVector(a) + whole - whole, a);
  return selectVector(absVector(a) < whole, nearest - selectVector(nearest > a, T(1) - V{}, V{}), a);
}

template <class V>
INLINE bool anyInVector(V mask) {
#if defined(__AVX512VBMI__)
  return _mm512_test_epi32_mask(__m512i(mask), __m512i(mask));
#elif defined(__SSE2__)
  return X86_NAME(movemask, ps)(Native<f32>(mask));
#else
  const auto halves = Native<i64>(mask);
  return halves[0] | halves[1];
#endif
}

constexpr size_t PACK_VECTORS = 4;

// Gives the pack whose vector i is an expression in i.
#define EACH(Lane, expression)                                                                                    \
  Pack<Lane> result;                                                                                              \
  _Pragma("GCC unroll 4") for (size_t i = 0; i < PACK_VECTORS; i++) result.vectors[i] = Native<Lane>(expression); \
  return result

template <class T>
struct Pack {
  static constexpr size_t SIZE = PACK_VECTORS * WIDTH<T>;
  using Mask = Pack<Bits<T>>;

  Native<T> vectors[PACK_VECTORS];

  Pack() = default;
  INLINE Pack(T value) : vectors{value - Native<T>{}, value - Native<T>{}, value - Native<T>{}, value - Native<T>{}} {}

#define OPERATOR(symbol, Lane) \
  friend INLINE Pack<Lane> operator symbol(Pack a, Pack b) { EACH(Lane, a.vectors[i] symbol b.vectors[i]); }
  OPERATOR(+, T)
  OPERATOR(-, T)
  OPERATOR(*, T)
  OPERATOR(&, T)
  OPERATOR(|, T)
  OPERATOR(^, T)
  OPERATOR(<, Bits<T>)
  OPERATOR(==, Bits<T>)
#undef OPERATOR
  // Both shifts are of unsigned bits.
  friend INLINE Pack operator<<(Pack a, int count) { EACH(T, Native<Unsigned<T>>(a.vectors[i]) << count); }
  friend INLINE Pack operator>>(Pack a, int count) { EACH(T, Native<Unsigned<T>>(a.vectors[i]) >> count); }

  friend INLINE Pack min(Pack a, Pack b) { EACH(T, minVector(a.vectors[i], b.vectors[i])); }
  friend INLINE Pack max(Pack a, Pack b) { EACH(T, maxVector(a.vectors[i], b.vectors[i])); }
  friend INLINE Pack abs(Pack a) { EACH(T, absVector(a.vectors[i])); }
  friend INLINE Pack floor(Pack a) { EACH(T, floorVector(a.vectors[i])); }
  friend INLINE Pack select(const Mask& mask, Pack yes, Pack no) {
    EACH(T, selectVector(mask.vectors[i], yes.vectors[i], no.vectors[i]));
  }
  friend INLINE bool any(Pack a) { return anyInVector((a.vectors[0] | a.vectors[1]) | (a.vectors[2] | a.vectors[3])); }
  friend INLINE bool all(Pack a) {
    return !anyInVector(~((a.vectors[0] & a.vectors[1]) & (a.vectors[2] & a.vectors[3])));
  }
};

// Between i32 and f32.
template <class To, class From>
INLINE Pack<To> converted(Pack<From> a) {
  EACH(To, __builtin_convertvector(a.vectors[i], Native<To>));
}

template <class T>
INLINE Pack<T> loadPack(const T* from) {
  EACH(T, load<Native<T>>(from + i * WIDTH<T>));
}

template <class T>
INLINE void storePack(T* to, Pack<T> a) {
  for (size_t i = 0; i < PACK_VECTORS; i++) store(to + i * WIDTH<T>, a.vectors[i]);
}

}  // namespace
