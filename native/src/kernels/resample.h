// Scales a picture of bytes: a weighted sum of rows, and then of columns, in float32, rounded. Streamed, a size that
// moves would need a plan for every frame. An item is a band of the output's rows.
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

void resampleBytes(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  using Pixel = Vector<f32, 4>;
  const size_t rows = params[0], columns = params[1], channels = params[3], length = params[2] * channels;
  const size_t rowTaps = params[4], columnTaps = params[5], bands = params[6];
  for (size_t band = first; band < end; band++) {
    // A pixel is read as four floats, so the row has three to spare.
    f32* sums = as<f32>(io[6]) + band * (length + 3);
    memset(sums + length, 0, 3 * sizeof(f32));
    for (size_t y = rows * band / bands; y < rows * (band + 1) / bands; y++) {
      for (size_t tap = 0; tap < rowTaps; tap++) {
        const u8* in = io[1] + as<i32>(io[2])[y * rowTaps + tap] * length;
        const f32 weight = as<f32>(io[3])[y * rowTaps + tap];
        if (tap == 0) {
          NO_OVERLAP
          for (size_t i = 0; i < length; i++) sums[i] = in[i] * weight;
        } else {
          NO_OVERLAP
          for (size_t i = 0; i < length; i++) sums[i] += in[i] * weight;
        }
      }
      const i32* index = as<i32>(io[4]);
      const f32* weight = as<f32>(io[5]);
      u8 *out = io[0] + y * columns * channels, *const stop = out + columns * channels;
      for (; out < stop; out += channels) {
        Pixel sum{};
        for (size_t tap = 0; tap < columnTaps; tap++) sum += load<Pixel>(sums + *index++ * channels) * *weight++;
        const u32 bytes = lowBytes(__builtin_convertvector(sum + 0.5f, Vector<i32, 4>));
        if (stop - out >= 4)
          store(out, bytes);
        else
          for (size_t c = 0; c < channels; c++) out[c] = bytes >> 8 * c;
      }
    }
  }
}

}  // namespace
