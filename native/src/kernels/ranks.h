// Histograms of pictures of bytes, and the medians that come from them.
#pragma once
#include "vector.h"

namespace {

// Counts the levels of each channel. An item is a band of pixels, and has counts of its own.
// io: counts [bands, 256, channels], zeroed; in. params: pixels, channels, pixels in a band
void countLevels(u8* const* io, const i32* params, size_t first, size_t end) {
  const size_t pixels = params[0], channels = params[1], band = params[2];
  for (size_t item = first; item < end; item++) {
    const size_t start = item * band, stop = start + band < pixels ? start + band : pixels;
    i32* counts = reinterpret_cast<i32*>(io[0]) + item * 256 * channels;
    for (size_t c = 0; c < channels; c++) {
      // Neighbours are often equal, so they go to different tables, and no increment waits for the last.
      i32 tables[4][256] = {};
      const u8* in = io[1] + c;
      size_t i = start;
      for (; i + 4 <= stop; i += 4)
        for (size_t k = 0; k < 4; k++) tables[k][in[(i + k) * channels]]++;
      for (; i < stop; i++) tables[0][in[i * channels]]++;
      for (size_t level = 0; level < 256; level++)
        counts[level * channels + c] = tables[0][level] + tables[1][level] + tables[2][level] + tables[3][level];
    }
  }
}

// A cumulative histogram of one hexadecimal digit: lane k counts the digits up to k.
typedef u16 Tally __attribute__((vector_size(32), aligned(2)));

// One tally of the high digits of some bytes, and for each high digit, one of the low digits.
struct Histogram {
  Tally high;
  Tally low[16];
};

// `sign` is 1 to count a byte, and -1 to take it out again.
template <int sign>
INLINE void tally(Histogram& histogram, u8 value) {
  static const u16 STEP[32] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                               1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  const Tally* high = reinterpret_cast<const Tally*>(STEP + 16 - (value >> 4));
  const Tally* low = reinterpret_cast<const Tally*>(STEP + 16 - (value & 15));
  histogram.high += *high * u16(sign);
  histogram.low[value >> 4] += *low * u16(sign);
}

// The digit that has this many before it, in sorted order.
INLINE int digitAt(const Tally& counts, u16 rank) {
  const auto isBefore = (counts <= rank) & 1;
  uint64_t words[4];
  memcpy(words, &isBefore, sizeof words);
  return (words[0] + words[1] + words[2] + words[3]) * 0x0001000100010001 >> 48;
}

// The medians along one row, from the histograms of `width + size - 1` columns.
INLINE void rowMedians(const Histogram* columns, int width, int size, u8* out, int stride) {
  const u16 rank = size * size / 2;
  Histogram window = {};
  // A tally of low digits is brought up to date only when the median falls in it.
  int updatedAt[16];
  for (int& x : updatedAt) x = -size;
  for (int i = 0; i < size - 1; i++) window.high += columns[i].high;
  for (int x = 0; x < width; x++) {
    window.high += columns[x + size - 1].high;
    const int high = digitAt(window.high, rank);
    Tally low = window.low[high];
    if (2 * (x - updatedAt[high]) > size) {
      low = Tally{};
      for (int i = x; i < x + size; i++) low += columns[i].low[high];
    } else {
      for (int i = updatedAt[high]; i < x; i++) low += columns[i + size].low[high] - columns[i].low[high];
    }
    window.low[high] = low;
    updatedAt[high] = x;
    out[x * stride] = high << 4 | digitAt(low, rank - (high > 0 ? window.high[high - 1] : 0));
    window.high -= columns[x].high;
  }
}

// The median of a square around each pixel, in constant time, after Perreault and Hébert. An item is a strip of
// columns. io: out, in, room for `strip + size - 1` histograms for each item. params: rows, columns, channels, size,
// strip
void windowMedians(u8* const* io, const i32* params, size_t first, size_t end) {
  const int rows = params[0], columns = params[1], channels = params[2], size = params[3], strip = params[4];
  const int reach = size / 2;
  const auto clamped = [](int index, int length) {
    return size_t(index < 0 ? 0 : index < length ? index : length - 1);
  };
  Histogram* histograms = reinterpret_cast<Histogram*>(io[2]) + first * (strip + size - 1);
  for (size_t item = first; item < end; item++) {
    const int left = item * strip, width = columns - left < strip ? columns - left : strip, count = width + size - 1;
    for (int c = 0; c < channels; c++) {
      const auto at = [&](int y, int i) {
        return io[1][(clamped(y, rows) * columns + clamped(left - reach + i, columns)) * channels + c];
      };
      memset(static_cast<void*>(histograms), 0, count * sizeof(Histogram));
      for (int y = -reach; y < reach; y++)
        for (int i = 0; i < count; i++) tally<1>(histograms[i], at(y, i));
      for (int y = 0; y < rows; y++) {
        for (int i = 0; i < count; i++) tally<1>(histograms[i], at(y + reach, i));
        rowMedians(histograms, width, size, io[0] + (size_t(y) * columns + left) * channels + c, channels);
        for (int i = 0; i < count; i++) tally<-1>(histograms[i], at(y - reach, i));
      }
    }
  }
}

void listRankKernels(KernelList& list) {
  addKernel(list, {"levels", {"u8"}}, countLevels);
  addKernel(list, {"medians", {"u8"}}, windowMedians);
}

}  // namespace
