#include "memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <mutex>

namespace {

#if defined(__SANITIZE_ADDRESS__)
// The sanitizer sees an overrun only past a block of its own, of the exact size.
constexpr size_t MAX_IDLE_BYTES = 0;
#else
constexpr size_t MAX_IDLE_BYTES = 192 << 20;
#endif
constexpr size_t MAX_IDLE_BLOCKS = 1024, HUGE_PAGE = 2 << 20;

struct Pool {
  std::mutex mutex;
  std::deque<std::pair<void*, size_t>> idle;  // the oldest first
  size_t idleBytes = 0, fresh = 0;
};

Pool& pool = *new Pool;  // never destroyed, since blocks come back while the process exits

}  // namespace

void* takeBlock(size_t bytes) {
  std::lock_guard<std::mutex> lock(pool.mutex);
  for (auto block = pool.idle.end(); block != pool.idle.begin();)
    if ((--block)->second == bytes) {
      void* found = block->first;
      pool.idle.erase(block);
      pool.idleBytes -= bytes;
      return found;
    }
  pool.fresh++;
  void* block;
  if (posix_memalign(&block, bytes < HUGE_PAGE ? ALIGNMENT : HUGE_PAGE, std::max<size_t>(bytes, 1))) return nullptr;
#if defined(MADV_HUGEPAGE)
  // Huge pages take fewer faults to get, and fewer misses to read.
  if (bytes >= HUGE_PAGE) madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void returnBlock(void* block, size_t bytes) {
  std::lock_guard<std::mutex> lock(pool.mutex);
  pool.idle.emplace_back(block, bytes);
  pool.idleBytes += bytes;
  while (pool.idleBytes > MAX_IDLE_BYTES || pool.idle.size() > MAX_IDLE_BLOCKS) {
    std::free(pool.idle.front().first);
    pool.idleBytes -= pool.idle.front().second;
    pool.idle.pop_front();
  }
}

size_t freshBlocks() {
  std::lock_guard<std::mutex> lock(pool.mutex);
  return pool.fresh;
}

void outOfMemory() {
  std::fputs("gridpatch: out of memory\n", stderr);
  std::_Exit(1);
}
