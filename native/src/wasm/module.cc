// What WebAssembly has in place of addon.cc, the memory pool and the system's threads. runtime/engine/wasm.ts calls it.
#include <cstdlib>

#include "../kernel_list.h"
#include "../loop.h"
#include "../memory.h"
#include "../program.h"
#include "../threads.h"

#define EXPORT(name) __attribute__((export_name(#name))) name
#define IMPORT(name) __attribute__((import_module("env"), import_name(#name))) name

// runtime/engine/loops/wasm-instance.ts supplies these.
void IMPORT(startWorker)(size_t thread, void* stackTop);
double IMPORT(milliseconds)();
void IMPORT(runCode)(int32_t slot, int32_t serial, const uint8_t* code, size_t codeBytes, uint8_t* frame,
                     const uint8_t* pool, size_t rounds);

namespace {

constexpr size_t STACK_BYTES = 1 << 20;

Atomic<bool> isAllocating, hasRunOut, hasFailed;

// The C library's malloc is not made for threads.
struct AllocatorLock {
  AllocatorLock() {
    while (isAllocating.exchange(true))
      ;
  }
  ~AllocatorLock() { isAllocating.exchange(false); }
};

void* allocate(size_t bytes, size_t alignment) {
  static size_t pages;
  const AllocatorLock lock;
  // V8 tells a thread only later that another has grown the memory, and until then its copies into the new part trap.
  if (__builtin_wasm_memory_size(0) < pages) __builtin_wasm_memory_grow(0, 0);
  void* const block = std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  pages = __builtin_wasm_memory_size(0);
  if (!block) outOfMemory();
  return block;
}

void release(void* block) { AllocatorLock(), std::free(block); }

const KernelList kernels("wasm", listBaselineKernels);

std::string asLines(const std::vector<std::string>& names) {
  std::string lines;
  for (const std::string& name : names) lines += (lines.empty() ? "" : "\n") + name;
  return lines;
}

const std::string stripNames = asLines(kernels.stripNames);
const std::string rangeNames = asLines(kernels.rangeNames);

std::vector<Loop*> loops;

}  // namespace

void* operator new(size_t bytes) { return allocate(bytes, 16); }
void* operator new(size_t bytes, std::align_val_t alignment) { return allocate(bytes, size_t(alignment)); }
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::align_val_t) noexcept { release(block); }

// The module's memory never goes back to the system, so malloc is pool enough.
void* EXPORT(takeBlock)(size_t bytes) { return allocate(bytes, ALIGNMENT); }

void EXPORT(returnBlock)(void* block, size_t) { release(block); }

void outOfMemory() {
  hasRunOut.exchange(true);
  std::abort();
}

// Tells a trap for lack of memory from a bug.
bool EXPORT(isOutOfMemory)() { return hasRunOut; }

void startHelper(size_t thread) { startWorker(thread, static_cast<uint8_t*>(takeBlock(STACK_BYTES)) + STACK_BYTES); }

void sleepWhileEqual(Atomic<int>& word, int seen) { __builtin_wasm_memory_atomic_wait32(&word.value, seen, -1); }

void wakeAll(Atomic<int>& word) { __builtin_wasm_memory_atomic_notify(&word.value, -1); }

// WebAssembly has no way to.
void yieldCore() {}

double microseconds() { return 1000 * milliseconds(); }

void EXPORT(runHelper)(size_t thread) { serve(thread); }

// A helper that has trapped stops the job, which then traps in the thread that began it.
void EXPORT(failJob)() {
  hasFailed.exchange(true);
  leaveJob();
}

// Takes a block with the image of a loop, or null, and frees the one that was in its slot.
void EXPORT(setLoop)(size_t slot, Loop* loop) {
  if (slot >= loops.size()) loops.resize(slot + 1);
  release(std::exchange(loops[slot], loop));
}

// params: the slot; a number that tells the loop from those that had the slot before
const Loop& findLoop(const int32_t* params) { return *loops[params[0]]; }

void runRounds(const int32_t* params, uint8_t* frame, size_t rounds) {
  const Loop& loop = findLoop(params);
  runCode(params[0], params[1], loop.code(), loop.codeBytes, frame, loop.pool(), rounds);
}

const char* EXPORT(stripKernelNames)() { return stripNames.c_str(); }

const char* EXPORT(rangeKernelNames)() { return rangeNames.c_str(); }

void EXPORT(runStream)(const int32_t* program, uint8_t* const* buffers, size_t threads) {
  stream(readProgram(program), kernels.strip.data(), buffers, threads, hasFailed);
  if (hasFailed) std::abort();
}

void EXPORT(runRange)(const int32_t* params, uint8_t* const* buffers, size_t threads, size_t kernel, size_t count) {
  spread(kernels.range[kernel], buffers, params, count, threads);
  if (hasFailed) std::abort();
}
