// Scales a picture: a weighted sum of rows, and then of columns, in floats. Bytes leave rounded, and other values as
// floats. Streamed, a size that moves would need a plan for every frame, and a large ratio a step for every tap. An
// item is a band of the output's rows.
//
// io:      out; the picture; the indices and the weights of the rows' taps; those of the columns'; a row for each band
// params:  the output's rows and columns; the picture's columns; channels, at most 4; the taps of a row and of a
//          column; the number of bands
#pragma once
#include "vector.h"

namespace {

// Four values from 0 to 255, as one word.
INLINE u32 lowBytes(Vector<i32, 4> values) {
#if defined(__SSE2__)
  const __m128i halves = _mm_packs_epi32(__m128i(values), __m128i(values));
  return _mm_cvtsi128_si32(_mm_packus_epi16(halves, halves));
#else
  return values[0] | values[1] << 8 | values[2] << 16 | u32(values[3]) << 24;
#endif
}

template <class In, class Real, class Out>
void resample(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  using Pixel = Vector<Real, 4>;
  const size_t rows = params[0], columns = params[1], channels = params[3], length = params[2] * channels;
  const size_t rowTaps = params[4], columnTaps = params[5], bands = params[6];
  for (size_t band = first; band < end; band++) {
    // A pixel is read as four floats, so the row has three to spare.
    Real* sums = as<Real>(io[6]) + band * (length + 3);
    memset(sums + length, 0, 3 * sizeof(Real));
    for (size_t y = rows * band / bands; y < rows * (band + 1) / bands; y++) {
      for (size_t tap = 0; tap < rowTaps; tap++) {
        const In* in = as<In>(io[1]) + as<i32>(io[2])[y * rowTaps + tap] * length;
        const Real weight = as<Real>(io[3])[y * rowTaps + tap];
        if (tap == 0) {
          NO_OVERLAP
          for (size_t i = 0; i < length; i++) sums[i] = in[i] * weight;
        } else {
          NO_OVERLAP
          for (size_t i = 0; i < length; i++) sums[i] += in[i] * weight;
        }
      }
      const i32* index = as<i32>(io[4]);
      const Real* weight = as<Real>(io[5]);
      Out *out = as<Out>(io[0]) + y * columns * channels, *const stop = out + columns * channels;
      for (; out < stop; out += channels) {
        Pixel sum = load<Pixel>(sums + *index++ * channels) * *weight++;
        for (size_t tap = 1; tap < columnTaps; tap++) sum += load<Pixel>(sums + *index++ * channels) * *weight++;
        const auto put = [&](auto pixel) {
          if (stop - out >= 4)
            store(out, pixel);
          else
            memcpy(out, &pixel, channels * sizeof(Out));
        };
        if constexpr (sizeof(Out) == 1)
          put(lowBytes(__builtin_convertvector(sum + 0.5f, Vector<i32, 4>)));
        else
          put(sum);
      }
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
