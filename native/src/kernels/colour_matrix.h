// Three sums of the three bytes of each pixel, without taking the picture apart into planes:
//   out[c] = clamp((bias + the sum of weights[k] * in[k]) >> shift, low, high)
//
// io: out; in; a MatrixRow for each channel of the output
#pragma once
#include "vector.h"

namespace {

// The weights fit 16 bits, and the limits 8.
struct MatrixRow {
  i32 weights[3], bias, shift, low, high;
};

INLINE void mixPixel(u8* out, const u8* in, const MatrixRow* rows) {
  for (size_t c = 0; c < 3; c++) {
    const MatrixRow& row = rows[c];
    const i32 total = row.bias + row.weights[0] * in[0] + row.weights[1] * in[1] + row.weights[2] * in[2];
    const i32 value = total >> row.shift;
    out[c] = value < row.low ? row.low : value > row.high ? row.high : value;
  }
}

#if defined(__AVX2__)
// Each lane of 32 bits takes one pixel: its red and green as a pair of 16 bits, and its blue as another.
class PixelMixer {
 public:
  static constexpr size_t PIXELS = WIDTH<i32>;

  INLINE explicit PixelMixer(const MatrixRow* rows) {
    for (size_t c = 0; c < 3; c++) {
      const MatrixRow& row = rows[c];
      weights[c][0] = (u16(row.weights[0]) | row.weights[1] * 65536) - Ints{};
      weights[c][1] = u16(row.weights[2]) - Ints{};
      biases[c] = row.bias - Ints{};
      shifts[c] = row.shift - Ints{};
    }
    // Packing leaves each run of 16 bytes with four of red, of green and of blue, and blue again.
    i32 limits[2][PIXELS];
    for (size_t i = 0; i < PIXELS; i++) {
      const MatrixRow& row = rows[i % 4 < 2 ? i % 4 : 2];
      limits[0][i] = row.low * 0x01010101;
      limits[1][i] = row.high * 0x01010101;
    }
    low = load<X86Ints>(limits[0]);
    high = load<X86Ints>(limits[1]);
  }

  INLINE void mix(u8* out, const u8* in) const {
    const X86Ints pixels = loadPixels(in);
    const X86Ints redGreen = X86_NAME(shuffle, epi8)(pixels, inEachRun(0xff01ff00, 0x00030003));
    const X86Ints blue = X86_NAME(shuffle, epi8)(pixels, inEachRun(0xffffff02, 0x00000003));
    X86Ints mixed[3];
    for (size_t c = 0; c < 3; c++) {
      const Ints first = Ints(X86_NAME(madd, epi16)(redGreen, X86Ints(weights[c][0])));
      const Ints second = Ints(X86_NAME(madd, epi16)(blue, X86Ints(weights[c][1])));
      mixed[c] = X86Ints((first + second + biases[c]) >> shifts[c]);
    }
    const X86Ints bytes =
        X86_NAME(packus, epi16)(X86_NAME(packs, epi32)(mixed[0], mixed[1]), X86_NAME(packs, epi32)(mixed[2], mixed[2]));
    const X86Ints clamped = X86_NAME(min, epu8)(X86_NAME(max, epu8)(bytes, low), high);
    storePixels(out, X86_NAME(shuffle, epi8)(clamped, repeated(0x01080400, 0x06020905, 0x0b07030a, 0)));
  }

 private:
  using Ints = Native<i32>;

  Ints weights[3][2], biases[3], shifts[3];
  X86Ints low, high;

  static INLINE X86Ints inEachRun(u32 first, u32 step) {
    return repeated(first, first + step, first + 2 * step, first + 3 * step);
  }

  // These two move four pixels to and from the first 12 bytes of each run of 16, and touch no byte beyond the pixels.
#if defined(__AVX512VBMI__)
  static INLINE X86Ints repeated(u32 a, u32 b, u32 c, u32 d) { return _mm512_setr4_epi32(a, b, c, d); }

  static INLINE X86Ints loadPixels(const u8* in) {
    const X86Ints order = _mm512_setr_epi32(0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0);
    return _mm512_permutexvar_epi32(order, _mm512_maskz_loadu_epi32(0xfff, in));
  }

  static INLINE void storePixels(u8* out, X86Ints runs) {
    const X86Ints order = _mm512_setr_epi32(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
    _mm512_mask_storeu_epi32(out, 0xfff, _mm512_permutexvar_epi32(order, runs));
  }
#else
  static INLINE X86Ints repeated(u32 a, u32 b, u32 c, u32 d) { return _mm256_setr_epi32(a, b, c, d, a, b, c, d); }

  static INLINE X86Ints loadPixels(const u8* in) {
    const X86Ints overlapping = _mm256_set_m128i(load<__m128i>(in + 8), load<__m128i>(in));
    return _mm256_castps_si256(
        _mm256_permutevar_ps(_mm256_castsi256_ps(overlapping), _mm256_setr_epi32(0, 1, 2, 0, 1, 2, 3, 0)));
  }

  static INLINE void storePixels(u8* out, X86Ints runs) {
    const X86Ints packed = _mm256_permutevar8x32_epi32(runs, _mm256_setr_epi32(0, 1, 2, 4, 2, 4, 5, 6));
    store(out, _mm256_castsi256_si128(packed));
    store(out + 8, _mm256_extracti128_si256(packed, 1));
  }
#endif
};
#endif

void colourMatrix(uint8_t* const* io, const int32_t*, size_t count) {
  u8 *out = io[0], *in = io[1];
  MatrixRow rows[3];
  memcpy(rows, io[2], sizeof rows);
#if defined(__AVX2__)
  if (count >= PixelMixer::PIXELS) {
    const PixelMixer mixer(rows);
    return inWholeBlocks<PixelMixer::PIXELS>(count, [&](size_t i) { mixer.mix(out + 3 * i, in + 3 * i); });
  }
#endif
  for (size_t i = 0; i < count; i++) mixPixel(out + 3 * i, in + 3 * i, rows);
}

}  // namespace
