// Lanes and vectors. This is the only file that knows how wide a register is.
#pragma once
#include <string.h>

#include "../kernel.h"

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define INLINE inline __attribute__((always_inline))

// Everything is private to the file, or the linker could give one instruction set another's code.
namespace {

using u8 = uint8_t;
using i16 = int16_t;
using u16 = uint16_t;
using i32 = int32_t;
using f32 = float;
using f64 = double;

template <class T>
constexpr const char* laneName = nullptr;
template <>
constexpr const char* laneName<u8> = "u8";
template <>
constexpr const char* laneName<i16> = "i16";
template <>
constexpr const char* laneName<u16> = "u16";
template <>
constexpr const char* laneName<i32> = "i32";
template <>
constexpr const char* laneName<f32> = "f32";
template <>
constexpr const char* laneName<f64> = "f64";

template <class T>
constexpr bool isFloat = T(0.5) != 0;
template <class T>
constexpr bool isSigned = T(-1) < 0;

#if defined(__AVX512VBMI__)
constexpr size_t VECTOR_BYTES = 64;
#elif defined(__AVX2__)
constexpr size_t VECTOR_BYTES = 32;
#else
constexpr size_t VECTOR_BYTES = 16;
#endif

template <class T, size_t N>
struct VectorOf {
  typedef T Type __attribute__((vector_size(N * sizeof(T))));
};
template <class T, size_t N>
using Vector = typename VectorOf<T, N>::Type;

template <class V>
INLINE V load(const void* from) {
  V vector;
  memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class V>
INLINE void store(void* to, V vector) {
  memcpy(to, &vector, sizeof vector);
}

// Loads N values into wider lanes. GCC would do that in halves, so x86 gets its one instruction.
template <class From, class To, size_t N>
INLINE Vector<To, N> loadAs(const From* from) {
  using Result = Vector<To, N>;
#if defined(__AVX2__)
  if constexpr (sizeof(Result) == VECTOR_BYTES && sizeof(From) < sizeof(To)) {
#if defined(__AVX512VBMI__)
    if constexpr (sizeof(To) == 2)
      return Result(_mm512_cvtepu8_epi16(load<__m256i>(from)));
    else if constexpr (sizeof(From) == 1)
      return Result(_mm512_cvtepu8_epi32(load<__m128i>(from)));
    else if constexpr (isSigned<From>)
      return Result(_mm512_cvtepi16_epi32(load<__m256i>(from)));
    else
      return Result(_mm512_cvtepu16_epi32(load<__m256i>(from)));
#else
    if constexpr (sizeof(To) == 2)
      return Result(_mm256_cvtepu8_epi16(load<__m128i>(from)));
    else if constexpr (sizeof(From) == 1)
      return Result(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(load<int64_t>(from))));
    else if constexpr (isSigned<From>)
      return Result(_mm256_cvtepi16_epi32(load<__m128i>(from)));
    else
      return Result(_mm256_cvtepu16_epi32(load<__m128i>(from)));
#endif
  }
#endif
  if constexpr (sizeof(To) == 4 * sizeof(From))
    return __builtin_convertvector(__builtin_convertvector(load<Vector<From, N>>(from), Vector<u16, N>), Result);
  else
    return __builtin_convertvector(load<Vector<From, N>>(from), Result);
}

// Stores the low bits of each value of COUNT vectors, end to end.
template <class To, class From, size_t N, size_t COUNT>
INLINE void storeAs(To* to, const Vector<From, N>* vectors) {
  if constexpr (sizeof(To) == sizeof(From)) {
    for (size_t i = 0; i < COUNT; i++) store(to + i * N, vectors[i]);
  } else if constexpr (COUNT == 1) {
    store(to, __builtin_convertvector(vectors[0], Vector<To, N>));
  } else {
    From wide[N * COUNT];
    for (size_t i = 0; i < COUNT; i++) store(wide + i * N, vectors[i]);
    for (size_t i = 0; i < N * COUNT; i++) to[i] = To(wide[i]);
  }
}

// For lanes of u16.
template <class V>
INLINE V addSaturating(V a, V b) {
#if defined(__AVX512VBMI__)
  if constexpr (sizeof(V) == 64) return V(_mm512_adds_epu16(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  if constexpr (sizeof(V) == 32) return V(_mm256_adds_epu16(__m256i(a), __m256i(b)));
#endif
  const V room = ~a;
  return a + (b < room ? b : room);
}

// Adds to each lane of i32 the product of a weight and the i16 in its low half, or in its high half.
template <bool HIGH, class V>
INLINE V addProduct(V total, V pairs, i16 weight) {
  [[maybe_unused]] const i32 weights = uint32_t(u16(weight)) << (HIGH ? 16 : 0);
#if defined(__AVX512VBMI__)
  return V(_mm512_dpwssd_epi32(__m512i(total), __m512i(pairs), _mm512_set1_epi32(weights)));
#elif defined(__AVX2__)
  return total + V(_mm256_madd_epi16(__m256i(pairs), _mm256_set1_epi32(weights)));
#else
  return total + ((HIGH ? pairs : pairs * 65536) >> 16) * i32(weight);
#endif
}

template <size_t N>
struct Size {
  static constexpr size_t value = N;
};

// Calls body(Size<N>, start) until `count` values are covered. Blocks of a fixed size vectorise with no
// tail: the last one overlaps the one before it instead.
template <size_t N, class Body>
INLINE void inBlocks(size_t count, Body body) {
  if (count < N) {
    for (size_t i = 0; i < count; i++) body(Size<1>{}, i);
    return;
  }
  const size_t last = count - N;
  for (size_t i = 0;; i = i + N < last ? i + N : last) {
    body(Size<N>{}, i);
    if (i == last) break;
  }
}

#if defined(__clang__)
#define NO_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#define NO_OVERLAP _Pragma("GCC ivdep")
#endif

// Calls body(i) for every i below `count`, in blocks that the compiler vectorises.
template <size_t N = 64, class Body>
INLINE void forEach(size_t count, Body body) {
  inBlocks<N>(
      count, [&](auto size, size_t start) __attribute__((always_inline)) {
        NO_OVERLAP
        for (size_t i = 0; i < size.value; i++) body(start + i);
      });
}

template <class T>
INLINE T* as(uint8_t* bytes) {
  return reinterpret_cast<T*>(bytes);
}

}  // namespace
