// Lanes and vectors, and the moves between them that compilers do not find by themselves.
#pragma once
#include <string.h>

#include <initializer_list>
#include <type_traits>

#include "../kernel.h"

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#endif

#define INLINE inline __attribute__((always_inline))

// Everything is private to the file, or the linker could give one instruction set another's code.
namespace {

using u8 = uint8_t;
using i16 = int16_t;
using u16 = uint16_t;
using i32 = int32_t;
using u32 = uint32_t;
using i64 = int64_t;
using u64 = uint64_t;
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
constexpr const char* laneName<i64> = "i64";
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

// As many values as a register holds.
template <class T>
constexpr size_t WIDTH = VECTOR_BYTES / sizeof(T);
template <class T>
using Native = Vector<T, WIDTH<T>>;

// The intrinsic, and the type of integers, that fill a register.
#if defined(__AVX512VBMI__)
#define X86_NAME(name, suffix) _mm512_##name##_##suffix
using X86Ints = __m512i;
#elif defined(__AVX2__)
#define X86_NAME(name, suffix) _mm256_##name##_##suffix
using X86Ints = __m256i;
#elif defined(__SSE2__)
#define X86_NAME(name, suffix) _mm_##name##_##suffix
#endif

// A loop of `i` over the vectors of a block. It is unrolled, so that they can stay in registers.
#define EACH_OF(count) _Pragma("GCC unroll 8") for (size_t i = 0; i < count; i++)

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

// Stores the low bits of each value of COUNT vectors, end to end. FITS promises that no other bits are set.
template <class To, class From, size_t N, size_t COUNT, bool FITS = false>
INLINE void storeAs(To* to, const Vector<From, N>* vectors) {
  if constexpr (sizeof(To) == sizeof(From)) {
    for (size_t i = 0; i < COUNT; i++) store(to + i * N, vectors[i]);
  } else if constexpr (COUNT == 1) {
    store(to, __builtin_convertvector(vectors[0], Vector<To, N>));
#if defined(__AVX2__) && !defined(__AVX512VBMI__)
  } else if constexpr (N == WIDTH<From> && COUNT * sizeof(To) % sizeof(From) == 0) {
    const auto low = [=](size_t i) { return __m256i(FITS ? vectors[i] : vectors[i] & ((1 << 8 * sizeof(To)) - 1)); };
    for (size_t i = 0; i < COUNT; i += sizeof(From) / sizeof(To)) {
      const auto two =
          sizeof(From) == 2 ? _mm256_packus_epi16(low(i), low(i + 1)) : _mm256_packus_epi32(low(i), low(i + 1));
      if constexpr (sizeof(From) == 2 * sizeof(To)) {
        store(to + i * N, _mm256_permute4x64_epi64(two, 0xd8));
      } else {
        const auto four = _mm256_packus_epi16(two, _mm256_packus_epi32(low(i + 2), low(i + 3)));
        store(to + i * N, _mm256_permutevar8x32_epi32(four, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
      }
    }
#elif defined(__wasm_simd128__)
  } else if constexpr (N == WIDTH<From> && COUNT * sizeof(To) % sizeof(From) == 0) {
    const auto low = [=](size_t i) { return v128_t(FITS ? vectors[i] : vectors[i] & ((1 << 8 * sizeof(To)) - 1)); };
    const auto two = [=](size_t i) {
      return sizeof(From) == 2 ? wasm_u8x16_narrow_i16x8(low(i), low(i + 1))
                               : wasm_u16x8_narrow_i32x4(low(i), low(i + 1));
    };
    for (size_t i = 0; i < COUNT; i += sizeof(From) / sizeof(To))
      store(to + i * N, sizeof(From) == 2 * sizeof(To) ? two(i) : wasm_u8x16_narrow_i16x8(two(i), two(i + 2)));
#endif
  } else {
    From wide[N * COUNT];
    for (size_t i = 0; i < COUNT; i++) store(wide + i * N, vectors[i]);
    for (size_t i = 0; i < N * COUNT; i++) to[i] = To(wide[i]);
  }
}

// Byte BYTE of each word.
template <int BYTE>
INLINE Native<i32> byteOf(Native<i32> words) {
#if defined(__AVX2__)
  if constexpr (BYTE == 1 || BYTE == 2) {
    Native<i32> shuffle{};
    for (size_t i = 0; i < WIDTH<i32>; i++) shuffle[i] = i32(0x80808000) + BYTE + i % 4 * 4;
    return Native<i32>(X86_NAME(shuffle, epi8)(X86Ints(words), X86Ints(shuffle)));
  }
#endif
  return Native<i32>(Native<u32>(words) >> 8 * BYTE & 255);
}

// Most instruction sets multiply no bytes, so the even and the odd ones take turns in lanes of 16 bits.
template <class V, class T>
INLINE V times(V values, T factor) {
  if constexpr (sizeof(T) == 1 && sizeof(V) > 1) {
    const auto pairs = Vector<u16, sizeof(V) / 2>(values);
    return V((pairs * u16(factor) & 0xff) | (pairs & 0xff00) * u16(factor));
  } else {
    return values * factor;
  }
}

// For lanes of u16.
template <class V>
INLINE V addSaturating(V a, V b) {
#if defined(__AVX512VBMI__)
  if constexpr (sizeof(V) == 64) return V(_mm512_adds_epu16(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  if constexpr (sizeof(V) == 32) return V(_mm256_adds_epu16(__m256i(a), __m256i(b)));
#elif defined(__wasm_simd128__)
  if constexpr (sizeof(V) == 16) return V(wasm_u16x8_add_sat(v128_t(a), v128_t(b)));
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
#elif defined(__wasm_simd128__)
  return total + V(wasm_i32x4_dot_i16x8(v128_t(pairs), wasm_i32x4_splat(weights)));
#else
  return total + ((HIGH ? pairs : pairs * 65536) >> 16) * i32(weight);
#endif
}

template <size_t N>
struct Size {
  static constexpr size_t value = N;
};

// Calls body(start) for blocks of N until `count` values, at least N, are covered. Blocks of a fixed size vectorise
// with no tail: the last one overlaps the one before it instead.
template <size_t N, class Body>
INLINE void inWholeBlocks(size_t count, Body body) {
  const size_t last = count - N;
  for (size_t i = 0;; i = i + N < last ? i + N : last) {
    body(i);
    if (i == last) break;
  }
}

// The same for any count, as body(Size<N>, start), or for each of fewer than N values as body(Size<1>, i).
template <size_t N, class Body>
INLINE void inBlocks(size_t count, Body body) {
  if (count >= N)
    inWholeBlocks<N>(
        count, [&](size_t start) __attribute__((always_inline)) { body(Size<N>{}, start); });
  else
    for (size_t i = 0; i < count; i++) body(Size<1>{}, i);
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
