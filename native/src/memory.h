// A pool of aligned blocks. Fresh pages cost more than most kernels, so blocks are used again.
#pragma once
#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

constexpr size_t ALIGNMENT = 64;

constexpr size_t roundUp(size_t bytes) { return (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT; }

// Returns null when the system has no memory left. Any thread may call these.
void* takeBlock(size_t bytes);
void returnBlock(void* block, size_t bytes);

// How many blocks have had to come from the system.
size_t freshBlocks();

// For a kernel that cannot go on without a block.
[[noreturn]] void outOfMemory();

// For what one thread writes to all the time. Its memory shares no cache line with what the others read, as two small
// blocks of malloc's may, and each write would then stall them.
template <class T>
struct UnsharedAllocator {
  using value_type = T;
  // Processors fetch lines in pairs.
  static constexpr size_t PAIR = 2 * ALIGNMENT;

  UnsharedAllocator() = default;
  template <class Other>
  UnsharedAllocator(const UnsharedAllocator<Other>&) {}

  T* allocate(size_t count) {
    return static_cast<T*>(operator new((count * sizeof(T) + PAIR - 1) / PAIR * PAIR, std::align_val_t(PAIR)));
  }
  void deallocate(T* items, size_t) { operator delete(items, std::align_val_t(PAIR)); }
  bool operator==(const UnsharedAllocator&) const { return true; }
  bool operator!=(const UnsharedAllocator&) const { return false; }
};

template <class T>
using UnsharedVector = std::vector<T, UnsharedAllocator<T>>;

// A thread's working memory for one run.
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;
  ~Scratch();
  uint8_t* take(size_t bytes);

 private:
  std::vector<std::pair<void*, size_t>> blocks;
  uint8_t* next = nullptr;
  size_t room = 0;
};
