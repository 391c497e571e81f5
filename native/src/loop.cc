// Generated code computes whole rounds only. This fits them to a strip of any length.
#include "loop.h"

#include <cstring>

#include "memory.h"

namespace {

void setCursors(const Loop& loop, uint64_t* cells, uint8_t* const* io, size_t first, size_t count, size_t skipped) {
  for (int32_t i = 0; i < loop.cursorCount; i++) cells[i] = uintptr_t(io[i] + skipped * loop.cursors()[i].itemBytes);
  cells[loop.cursorCount] = first + skipped;
  cells[loop.cursorCount + 1] = first + count - 1;
}

size_t roundBytes(const Loop& loop, int32_t cursor) {
  return roundUp(size_t(loop.roundItems) * loop.cursors()[cursor].itemBytes);
}

// Works on copies of the items. The last one fills the round, since made-up items could raise a flag or gather
// out of bounds.
void runShort(const Loop& loop, const int32_t* params, uint8_t* const* io, size_t count, uint8_t* frame) {
  uint8_t* copy = frame + roundUp(loop.frameBytes);
  for (int32_t i = 0; i < loop.cursorCount; copy += roundBytes(loop, i++)) {
    const size_t size = loop.cursors()[i].itemBytes, end = loop.roundItems * size;
    if (size > 0) reinterpret_cast<uint64_t*>(frame)[i] = uintptr_t(copy);
    if (size == 0 || loop.cursors()[i].isOutput) continue;
    std::memcpy(copy, io[i], count * size);
    uint8_t* const last = copy + (count - 1) * size;
    for (size_t filled = size, room = copy + end - last; filled < room; filled *= 2)
      std::memcpy(last + filled, last, filled < room - filled ? filled : room - filled);
  }
  runRounds(params, frame, 1);
  copy = frame + roundUp(loop.frameBytes);
  for (int32_t i = 0; i < loop.cursorCount; copy += roundBytes(loop, i++))
    if (loop.cursors()[i].isOutput) std::memcpy(io[i], copy, count * loop.cursors()[i].itemBytes);
}

}  // namespace

size_t workingBytes(const Loop& loop) {
  size_t bytes = roundUp(loop.frameBytes);
  for (int32_t i = 0; i < loop.cursorCount; i++) bytes += roundBytes(loop, i);
  return bytes;
}

void runLoop(const int32_t* params, uint8_t* const* io, size_t first, size_t count, uint8_t* frame) {
  if (count == 0) return;
  const Loop& loop = findLoop(params);
  const size_t round = loop.roundItems;
  uint64_t* const cells = reinterpret_cast<uint64_t*>(frame);
  setCursors(loop, cells, io, first, count, 0);
  if (count < round) return runShort(loop, params, io, count, frame);
  runRounds(params, frame, count / round);
  if (count % round == 0) return;
  // The last round overlaps the one before it.
  setCursors(loop, cells, io, first, count, count - round);
  runRounds(params, frame, 1);
}
