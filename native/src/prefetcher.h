// Kernels take turns at waiting for memory and at computing. So the memory of the next row is asked for a little at a
// time, between the kernels of this one.
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "memory.h"

class Prefetcher {
 public:
  void add(const uint8_t* start, size_t bytes) {
    spans.push_back({start, (bytes + BATCH_BYTES - 1) / BATCH_BYTES});
    batches += spans.back().batches;
  }

  // Shares what has been added among this many calls of `advance`.
  void spreadOver(size_t calls) {
    share = (batches + calls - 1) / calls;
    batches = 0;
  }

  void advance() {
    for (size_t left = share; left > 0 && !spans.empty(); left--) {
      Span& span = spans.back();
      for (size_t i = 0; i < BATCH_BYTES; i += LINE) __builtin_prefetch(span.start + i, 0, 2);
      span.start += BATCH_BYTES;
      if (--span.batches == 0) spans.pop_back();
    }
  }

 private:
  // Lines are asked for four at a time, which saves most of the counting.
  static constexpr size_t LINE = 64, BATCH_BYTES = 4 * LINE;

  struct Span {
    const uint8_t* start;
    size_t batches;
  };

  UnsharedVector<Span> spans;
  size_t batches = 0, share = 0;
};
