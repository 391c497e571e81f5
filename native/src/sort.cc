// Stable sorting of lines. An item is a line. io: out, in. params: length, gives indices rather than values
#include <cstring>
#include <numeric>
#include <vector>

#include "kernel.h"

namespace {

// Keys compare as unsigned numbers the way their values do, with -0 equal to 0 and NaN last.
uint32_t keyOf(int32_t value) { return uint32_t(value) ^ 0x80000000; }

uint32_t keyOf(float value) {
  if (value != value) return UINT32_MAX;
  value += 0.0f;
  uint32_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits >> 31 ? ~bits : bits | 0x80000000;
}

constexpr size_t SHORT_LINE = 24;

// Counts what goes before each value, which takes no branch.
template <class T>
void gradeShort(const T* line, size_t length, int32_t* order) {
  uint32_t keys[SHORT_LINE];
  for (size_t i = 0; i < length; i++) keys[i] = keyOf(line[i]);
  for (size_t i = 0; i < length; i++) {
    size_t rank = 0;
    for (size_t j = 0; j < length; j++) rank += uint64_t(keys[j]) < uint64_t(keys[i]) + (j < i);
    order[rank] = int32_t(i);
  }
}

// A radix sort that passes over the bytes in which all keys agree.
template <class T>
void gradeLong(const T* line, size_t length, int32_t* order, std::vector<int32_t>& spare) {
  uint32_t differing = 0;
  for (size_t i = 0; i < length; i++) differing |= keyOf(line[i]) ^ keyOf(line[0]);
  spare.resize(length);
  int32_t *from = order, *to = spare.data();
  std::iota(from, from + length, 0);
  for (int shift = 0; shift < 32; shift += 8) {
    if (!(differing >> shift & 255)) continue;
    uint32_t starts[257] = {};
    for (size_t i = 0; i < length; i++) starts[(keyOf(line[i]) >> shift & 255) + 1]++;
    std::partial_sum(starts, starts + 256, starts);
    for (size_t i = 0; i < length; i++) to[starts[keyOf(line[from[i]]) >> shift & 255]++] = from[i];
    std::swap(from, to);
  }
  if (from != order) std::memcpy(order, from, length * sizeof *order);
}

template <class T>
void sort(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  const size_t length = params[0];
  std::vector<int32_t> spare;
  for (size_t item = first; item < end; item++) {
    const T* line = reinterpret_cast<const T*>(io[1]) + item * length;
    int32_t* order = reinterpret_cast<int32_t*>(io[0]) + item * length;
    if (length <= SHORT_LINE)
      gradeShort(line, length, order);
    else
      gradeLong(line, length, order, spare);
    if (!params[1])
      for (size_t i = 0; i < length; i++) std::memcpy(order + i, line + order[i], sizeof(T));
  }
}

}  // namespace

void listSortKernels(KernelList& list) {
  addKernel(list, {"sort", {"i32"}}, sort<int32_t>);
  addKernel(list, {"sort", {"f32"}}, sort<float>);
}
