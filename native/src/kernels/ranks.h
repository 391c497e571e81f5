// Histograms of pictures of bytes, and medians: of large windows from histograms, and of small ones by sorting.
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

// The same for 16 bits, whose neighbours are seldom equal. io: counts [bands, 65536, channels]
void countDeepLevels(u8* const* io, const i32* params, size_t first, size_t end) {
  const size_t pixels = params[0], channels = params[1], band = params[2];
  for (size_t item = first; item < end; item++) {
    const size_t start = item * band, stop = start + band < pixels ? start + band : pixels;
    for (size_t c = 0; c < channels; c++) {
      i32* counts = reinterpret_cast<i32*>(io[0]) + item * 65536 * channels + c;
      const u16* in = reinterpret_cast<const u16*>(io[1]) + c;
      for (size_t i = start; i < stop; i++) counts[in[i * channels] * channels]++;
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

template <class T>
INLINE T least(T a, T b) {
  return a < b ? a : b;
}

template <class T>
INLINE T greatest(T a, T b) {
  return a > b ? a : b;
}

// A sorting network. The compiler drops the comparisons whose results nobody reads.
template <class T, size_t SIZE>
INLINE void sortFew(T (&values)[SIZE]) {
  const auto order = [&](size_t i, size_t j) __attribute__((always_inline)) {
    const T low = least(values[i], values[j]);
    values[j] = greatest(values[i], values[j]);
    values[i] = low;
  };
  if constexpr (SIZE == 3)
    order(0, 1), order(1, 2), order(0, 1);
  else
    order(0, 1), order(3, 4), order(2, 4), order(2, 3), order(0, 3), order(0, 2), order(1, 4), order(1, 3), order(1, 2);
}

// The median of a square whose columns are sorted. With its rows sorted too, that lies on or beside the diagonal.
template <class T, size_t SIZE>
INLINE T medianOfSquare(T (&square)[SIZE][SIZE]) {
  T diagonal[SIZE];
  EACH_OF(SIZE) sortFew(square[i]);
  EACH_OF(SIZE) diagonal[i] = square[i][SIZE - 1 - i];
  sortFew(diagonal);
  if constexpr (SIZE == 3) return diagonal[1];
  T three[] = {square[0][SIZE - 2], diagonal[SIZE / 2], square[1][SIZE - 1]};
  EACH_OF(SIZE - 1) three[0] = greatest(three[0], square[i][SIZE - 2 - i]);
  EACH_OF(SIZE - 1) three[2] = least(three[2], square[i + 1][SIZE - 1 - i]);
  sortFew(three);
  return three[1];
}

// The median of a square of 3 or 5 around each pixel. Neighbouring windows share their sorted columns. An item is a
// row. io: out, in. params: rows, columns, channels, which are at most 4
template <class T, size_t SIZE>
void smallMedians(u8* const* io, const i32* params, size_t first, size_t end) {
  constexpr i64 STRIP = 2048, REACH = SIZE / 2;
  const i64 rows = params[0], channels = params[2], length = params[1] * channels, margin = REACH * channels;
  T sorted[SIZE][STRIP + 2 * REACH * 4];
  for (i64 y = first; y < i64(end); y++)
    for (i64 start = 0; start < length; start += STRIP) {
      // Place 0 of `sorted` is for the value at `left`, and the places from `from` to `to` lie within the picture.
      const i64 count = least(STRIP, length - start), left = start - margin;
      const i64 from = greatest<i64>(0, -left), to = least(count + 2 * margin, length - left);
      const T* in[SIZE];
      EACH_OF(SIZE) in[i] = as<T>(io[1]) + least(greatest<i64>(y + i64(i) - REACH, 0), rows - 1) * length + left + from;
      forEach(
          to - from, [&](size_t at) __attribute__((always_inline)) {
            T column[SIZE];
            EACH_OF(SIZE) column[i] = in[i][at];
            sortFew(column);
            EACH_OF(SIZE) sorted[i][from + at] = column[i];
          });
      for (T* rank : sorted) {
        for (i64 at = from - 1; at >= 0; at--) rank[at] = rank[at + channels];
        for (i64 at = to; at < count + 2 * margin; at++) rank[at] = rank[at - channels];
      }
      T* out = as<T>(io[0]) + y * length + start;
      forEach(
          count, [&](size_t at) __attribute__((always_inline)) {
            T square[SIZE][SIZE];
            EACH_OF(SIZE) {
              const T* rank = sorted[i] + at;
              T(&row)[SIZE] = square[i];
              EACH_OF(SIZE) row[i] = rank[i * channels];
            }
            out[at] = medianOfSquare(square);
          });
    }
}

void listRankKernels(KernelList& list) {
  addKernel(list, {"median3", {"u8"}}, smallMedians<u8, 3>);
  addKernel(list, {"median3", {"u16"}}, smallMedians<u16, 3>);
  addKernel(list, {"median5", {"u8"}}, smallMedians<u8, 5>);
  addKernel(list, {"median5", {"u16"}}, smallMedians<u16, 5>);
  addKernel(list, {"levels", {"u8"}}, countLevels);
  addKernel(list, {"levels", {"u16"}}, countDeepLevels);
  addKernel(list, {"medians", {"u8"}}, windowMedians);
}

}  // namespace
