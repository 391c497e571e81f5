// The pages that hold generated loops. They are written once, and never writable while they are executable.
#include <sys/mman.h>

#include "glue.h"
#include "loop.h"

namespace {

void unmap(void* pages) {
  const Loop& loop = *static_cast<Loop*>(pages);
  munmap(pages, loop.codeAt + loop.codeBytes);
}

// Gives the address, or nothing if the system forbids executable memory.
napi_value installLoop(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const size_t size = args.length(0);
  const bool isInterpreted = args.number(1);
  void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) {
    napi_throw_range_error(env, nullptr, "there is no memory left for a generated loop");
    return nullptr;
  }
  char* const bytes = static_cast<char*>(std::memcpy(pages, args.bytes(0), size));
  __builtin___clear_cache(bytes, bytes + size);
  if (!isInterpreted && mprotect(pages, size, PROT_READ | PROT_EXEC) != 0) {
    unmap(pages);
    return nullptr;
  }
  // A worker thread that ends takes its loops with it.
  napi_add_env_cleanup_hook(env, unmap, pages);
  return numberValue(env, uintptr_t(pages));
}

napi_value removeLoop(napi_env env, napi_callback_info info) {
  void* const pages = reinterpret_cast<void*>(Arguments(env, info).number(0));
  napi_remove_env_cleanup_hook(env, unmap, pages);
  unmap(pages);
  return nullptr;
}

}  // namespace

// params: the low and the high word of the address; whether the code is for the interpreter
const Loop& findLoop(const int32_t* params) {
  return *reinterpret_cast<const Loop*>(uintptr_t(uint64_t(params[1]) << 32 | uint32_t(params[0])));
}

// The sanitizer would look for a signature in front of the code.
#if defined(__clang__)
__attribute__((no_sanitize("function")))
#endif
void runRounds(const int32_t* params, uint8_t* frame, size_t rounds) {
  using Code = void (*)(uint8_t * frame, const uint8_t* pool, size_t rounds);
  const Loop& loop = findLoop(params);
  if (params[2]) return interpret(loop, frame, rounds);
  reinterpret_cast<Code>(uintptr_t(loop.code()))(frame, loop.pool(), rounds);
}

void exportLoops(napi_env env, napi_value exports) {
  exportFunction(env, exports, "installLoop", installLoop);
  exportFunction(env, exports, "removeLoop", removeLoop);
#if defined(__x86_64__)
  if (__builtin_cpu_supports("sse4.1")) napi_set_named_property(env, exports, "hasSse41", numberValue(env, 1));
#endif
  napi_set_named_property(env, exports, "interpreterInstructions", stringsValue(env, interpreterInstructions()));
}
