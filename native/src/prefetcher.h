// Kernels take turns at waiting for memory and at computing. So the memory of the next row is asked for a little at a
// time, between the kernels of this one.
#pragma once
#include <stddef.h>
#include <stdint.h>

#include <algorithm>

#include "memory.h"

class Prefetcher {
 public:
  void add(const uint8_t* start, size_t bytes) {
    spans.push_back({start, (bytes + LINE - 1) / LINE});
    lines += spans.back().lines;
  }

  // Asks for an equal share of what is left, which is to last for this many calls.
  void advance(size_t callsLeft) {
    for (size_t share = lines > 0 ? (lines + callsLeft - 1) / callsLeft : 0; share > 0;) {
      Span& span = spans.back();
      const size_t count = std::min(share, span.lines);
      for (size_t i = 0; i < count; i++) __builtin_prefetch(span.start + LINE * i, 0, 2);
      span = {span.start + LINE * count, span.lines - count};
      share -= count;
      lines -= count;
      if (span.lines == 0) spans.pop_back();
    }
  }

 private:
  static constexpr size_t LINE = 64;

  struct Span {
    const uint8_t* start;
    size_t lines;
  };

  UnsharedVector<Span> spans;
  size_t lines = 0;
};
