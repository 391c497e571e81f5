// What WebAssembly has in place of addon.cc, the memory pool and the thread pool. native/wasm.ts calls it.
#include <cerrno>
#include <cstdlib>

#include "../kernel_list.h"
#include "../memory.h"
#include "../program.h"
#include "../threads.h"

#define EXPORT(name) __attribute__((export_name(#name))) name

namespace {

const KernelList kernels("wasm", listBaselineKernels);

std::string asLines(const std::vector<std::string>& names) {
  std::string lines;
  for (const std::string& name : names) lines += (lines.empty() ? "" : "\n") + name;
  return lines;
}

const std::string stripNames = asLines(kernels.stripNames);
const std::string rangeNames = asLines(kernels.rangeNames);

class WholeShare : public Share {
 public:
  explicit WholeShare(size_t count) : left(count) {}

  bool next(size_t& first, size_t& end) override {
    first = 0;
    end = std::exchange(left, 0);
    return end > 0;
  }

 private:
  size_t left;
};

}  // namespace

void inParallel(size_t, size_t count, size_t, const std::function<void(Share&)>& work) {
  WholeShare share(count);
  work(share);
}

// The module's memory never goes back to the system, so malloc is pool enough.
void* EXPORT(takeBlock)(size_t bytes) {
  void* block = std::aligned_alloc(ALIGNMENT, roundUp(bytes + 1));
  if (!block) outOfMemory();
  return block;
}

void EXPORT(returnBlock)(void* block, size_t) { std::free(block); }

void outOfMemory() {
  errno = ENOMEM;
  std::abort();
}

// Tells a trap for lack of memory, from here or from `new`, from a bug.
bool EXPORT(isOutOfMemory)() { return errno == ENOMEM; }

const char* EXPORT(stripKernelNames)() { return stripNames.c_str(); }

const char* EXPORT(rangeKernelNames)() { return rangeNames.c_str(); }

void EXPORT(runStream)(const int32_t* program, uint8_t* const* buffers) {
  stream(readProgram(program), kernels.strip.data(), buffers, 1);
}

void EXPORT(runRange)(const int32_t* params, uint8_t* const* buffers, size_t kernel, size_t count) {
  if (count > 0) kernels.range[kernel](buffers, params, 0, count);
}
