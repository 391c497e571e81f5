// The mean of integers over a sliding box, at a cost that does not depend on its size. An item is a band of rows.
//
// io:      out; the picture; for each value of a row, 1 over the number of columns in its box; scratch for each band
// params:  rows, columns, channels; the box's rows above and below, and its columns left and right, none of which is
//          more than the picture has; the number of bands; the words of scratch for each
#pragma once
#include "vector.h"

namespace {

// Sets totals[i + channels] to totals[i] + values[i]. It may read and write three values too many.
INLINE void runningTotals(i32* totals, const i32* values, size_t count, size_t channels) {
  if (channels > 4) {
    for (size_t i = 0; i < count; i++) totals[i + channels] = totals[i] + values[i];
    return;
  }
  Vector<i32, 4> total{};
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i += channels) store(totals + i + channels, total += load<Vector<i32, 4>>(values + i));
}

// Half a unit keeps a quotient clear of whole numbers, so that the rounding of the reciprocals cannot matter.
template <class T, class Real>
void boxMean(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  const i64 rows = params[0], above = params[3], below = params[4], bands = params[7];
  const size_t channels = params[2], length = params[1] * channels, left = params[5] * channels,
               right = params[6] * channels;
  const T* picture = as<T>(io[1]);
  const Real* perColumns = as<Real>(io[2]);
  for (size_t band = first; band < end; band++) {
    i32 *sums = as<i32>(io[3]) + band * params[8], *totals = sums + length + 4;
    memset(sums, 0, params[8] * sizeof(i32));
    const auto slide = [=](i64 entering, i64 leaving) {
      const T *in = picture + (entering < rows ? entering : 0) * length,
              *out = picture + (leaving < 0 ? 0 : leaving) * length;
      const i32 enters = -(entering < rows), leaves = -(leaving >= 0);
      NO_OVERLAP
      for (size_t i = 0; i < length; i++) sums[i] += (in[i] & enters) - (out[i] & leaves);
    };
    const i64 top = rows * band / bands, bottom = rows * (band + 1) / bands;
    for (i64 row = top > above ? top - above : 0; row < top + below && row < rows; row++) slide(row, -1);
    for (i64 row = top; row < bottom; row++) {
      slide(row + below, row == top ? -1 : row - above - 1);
      runningTotals(totals + left, sums, length, channels);
      for (size_t i = left + length; i < left + length + right; i++) totals[i + channels] = totals[i];
      const Real perRows = Real(1) / ((row + below < rows ? row + below + 1 : rows) - (row > above ? row - above : 0));
      const i32* ahead = totals + left + right + channels;
      T* out = as<T>(io[0]) + row * length;
      forEach(length, [=](size_t i) {
        const i32 sum = ahead[i] - totals[i];
        out[i] = T(i32((Real(sum) + Real(isSigned<T> && sum < 0 ? -0.5 : 0.5)) * perRows * perColumns[i]));
      });
    }
  }
}

void listBoxMeanKernels(KernelList& list) {
  addKernel(list, {"boxMean", {"u8", "f32"}}, boxMean<u8, f32>);
  addKernel(list, {"boxMean", {"u8", "f64"}}, boxMean<u8, f64>);
  addKernel(list, {"boxMean", {"u16", "f64"}}, boxMean<u16, f64>);
  addKernel(list, {"boxMean", {"i32", "f64"}}, boxMean<i32, f64>);
}

}  // namespace
