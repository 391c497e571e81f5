#include <algorithm>

#include "memory.h"

#if defined(__SANITIZE_ADDRESS__)
// The sanitizer sees an overrun only past a block of its own, of the exact size.
constexpr size_t SCRATCH_BLOCK = 0;
#else
constexpr size_t SCRATCH_BLOCK = 256 << 10;
#endif

Scratch::~Scratch() {
  for (auto [block, bytes] : blocks) returnBlock(block, bytes);
}

uint8_t* Scratch::take(size_t bytes) {
  bytes = roundUp(bytes);
  if (bytes > room || !next) {
    room = std::max(bytes, SCRATCH_BLOCK);
    next = static_cast<uint8_t*>(takeBlock(room));
    if (!next) outOfMemory();
    blocks.emplace_back(next, room);
  }
  room -= bytes;
  return std::exchange(next, next + bytes);
}
