// Scales a picture: a weighted sum of rows, and then of columns, in floats. Bytes leave rounded, and other values as
// floats. Streamed, a size that moves would need a plan for every frame, and a large ratio a step for every tap. An
// item is a band of the output's rows.
//
// io:      out; the picture; the indices and the weights of the rows' taps; those of the columns'; room for each band
// params:  the output's rows and columns; the picture's columns; channels, at most 4; the taps of a row and of a
//          column; the number of bands
#pragma once
#include "vector.h"

namespace {

// Rows that are done together share the taps of their columns, and their sums do not wait for one another.
constexpr size_t ROWS_AT_ONCE = 4;
constexpr size_t PREFETCH_BYTES = 2048;

template <class In, class Real>
INLINE void sumRows(Real* sums, const In* picture, size_t length, const i32* rows, const Real* weights, size_t taps) {
  inBlocks<4 * WIDTH<Real>>(
      length, [=](auto size, size_t start) __attribute__((always_inline)) {
        constexpr size_t N = size.value == 1 ? 1 : WIDTH<Real>, COUNT = size.value / N;
        const auto weighted = [=](size_t tap, size_t i) {
          const In* from = picture + rows[tap] * length + start + i * N;
          // The processor does not foresee so many rows at once.
          if (i * N * sizeof(In) % 64 == 0) __builtin_prefetch(from + PREFETCH_BYTES / sizeof(In));
          if constexpr (isFloat<In>)
            return load<Vector<Real, N>>(from) * weights[tap];
          else
            return __builtin_convertvector((loadAs<In, i32, N>(from)), Vector<Real, N>) * weights[tap];
        };
        Vector<Real, N> totals[COUNT];
        EACH_OF(COUNT) totals[i] = weighted(0, i);
        for (size_t tap = 1; tap < taps; tap++) EACH_OF(COUNT) totals[i] += weighted(tap, i);
        EACH_OF(COUNT) store(sums + start + i * N, totals[i]);
      });
}

// Rounds four pixels of values from 0 to 255, each to a word.
INLINE Vector<u32, 4> roundedWords(const Vector<f32, 4> (&pixels)[4]) {
  const auto whole = [&](size_t i) { return __builtin_convertvector(pixels[i] + 0.5f, Vector<i32, 4>); };
#if defined(__SSE2__)
  const auto two = [&](size_t i) { return _mm_packs_epi32(__m128i(whole(i)), __m128i(whole(i + 1))); };
  return Vector<u32, 4>(_mm_packus_epi16(two(0), two(2)));
#else
  const Vector<i32, 4> all[] = {whole(0), whole(1), whole(2), whole(3)};
  u8 bytes[16];
  storeAs<u8, i32, 4, 4, true>(bytes, all);
  return load<Vector<u32, 4>>(bytes);
#endif
}

template <class In, class Real, class Out>
void resample(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  using Pixel = Vector<Real, 4>;
  const size_t rows = params[0], channels = params[3], length = params[2] * channels, outLength = params[1] * channels;
  const size_t rowTaps = params[4], columnTaps = params[5], bands = params[6];
  // A pixel is read as four floats, so a row has three to spare.
  const size_t pitch = length + 3;
  for (size_t band = first; band < end; band++) {
    Real* const sums = as<Real>(io[6]) + band * ROWS_AT_ONCE * pitch;
    for (size_t top = rows * band / bands, stop = rows * (band + 1) / bands; top < stop; top += ROWS_AT_ONCE) {
      Out* outs[ROWS_AT_ONCE];
      for (size_t i = 0; i < ROWS_AT_ONCE; i++) {
        const size_t y = top + i < stop ? top + i : stop - 1;
        outs[i] = as<Out>(io[0]) + y * outLength;
        sumRows(sums + i * pitch, as<In>(io[1]), length, as<i32>(io[2]) + y * rowTaps, as<Real>(io[3]) + y * rowTaps,
                rowTaps);
        memset(sums + i * pitch + length, 0, 3 * sizeof(Real));
      }
      const i32* index = as<i32>(io[4]);
      const Real* weight = as<Real>(io[5]);
      const auto putPixels = [&](size_t at, size_t count) __attribute__((always_inline)) {
        const auto weighted = [&](size_t tap, size_t i) {
          return load<Pixel>(sums + i * pitch + index[tap] * channels) * weight[tap];
        };
        Pixel pixels[ROWS_AT_ONCE];
        EACH_OF(ROWS_AT_ONCE) pixels[i] = weighted(0, i);
        for (size_t tap = 1; tap < columnTaps; tap++) EACH_OF(ROWS_AT_ONCE) pixels[i] += weighted(tap, i);
        index += columnTaps, weight += columnTaps;
        if constexpr (sizeof(Out) == 1) {
          const auto words = roundedWords(pixels);
          EACH_OF(ROWS_AT_ONCE) {
            const u32 word = words[i];
            memcpy(outs[i] + at, &word, count);
          }
        } else {
          EACH_OF(ROWS_AT_ONCE) {
            const Pixel pixel = pixels[i];
            memcpy(outs[i] + at, &pixel, count * sizeof(Out));
          }
        }
      };
      // Four values move soonest, and the next pixel overwrites those that are too many.
      size_t at = 0;
      for (; at + 4 <= outLength; at += channels) putPixels(at, 4);
      for (; at < outLength; at += channels) putPixels(at, channels);
    }
  }
}

constexpr auto resampleBytes = resample<u8, f32, u8>;

void listResampleKernels(KernelList& list) {
  addKernel(list, {"resample", {"u16"}}, resample<u16, f32, f32>);
  addKernel(list, {"resample", {"f32"}}, resample<f32, f32, f32>);
  addKernel(list, {"resample", {"f64"}}, resample<f64, f64, f64>);
}

}  // namespace
