// A pool of aligned blocks. Fresh pages cost more than most kernels, so blocks are used again.
#pragma once
#include <cstddef>
#include <cstdint>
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
