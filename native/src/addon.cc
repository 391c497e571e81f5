// The functions that JavaScript calls. native/addon.ts describes them.
#include <dlfcn.h>
#include <node_api.h>

#include <string>
#include <vector>

#include "glue.h"
#include "kernel_list.h"
#include "memory.h"
#include "program.h"
#include "v8_calls.h"

namespace {

std::vector<KernelList> listSupportedKernels() {
  std::vector<KernelList> lists;
#if defined(__aarch64__)
  lists.emplace_back("neon", listBaselineKernels);
#else
  lists.emplace_back("baseline", listBaselineKernels);
#endif
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) lists.emplace_back("avx2", listAvx2Kernels);
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vnni"))
    lists.emplace_back("avx512", listAvx512Kernels);
#endif
  return lists;
}

const std::vector<KernelList>& supportedKernels() {
  static const auto& lists = *new std::vector<KernelList>(listSupportedKernels());
  return lists;
}

// Node-API's finalizers wait for the event loop, which a long `until` never reaches. V8's own deleter runs
// as soon as the buffer is collected.
napi_value allocate(napi_env env, napi_callback_info info) {
  const size_t bytes = Arguments(env, info).number(0);
  void* block = takeBlock(bytes);
  if (!block) {
    napi_throw_range_error(env, nullptr, "Array buffer allocation failed");
    return nullptr;
  }
  return wrapBlock(block, bytes, [](void* data, size_t length, void*) { returnBlock(data, length); });
}

napi_value freshAllocations(napi_env env, napi_callback_info) { return numberValue(env, freshBlocks()); }

napi_value runStream(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const KernelList& kernels = supportedKernels()[args.number(0)];
  stream(readProgram(args.words(2)), kernels.strip.data(), args.buffersFrom(4).data(), args.number(1), isInterrupted);
  // No more JavaScript may run on the unfinished result.
  if (isInterrupted) napi_throw_error(env, nullptr, "interrupted");
  return nullptr;
}

napi_value runRange(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const RangeKernel kernel = supportedKernels()[args.number(0)].range[args.number(3)];
  spread(kernel, args.buffersFrom(5).data(), args.words(2), args.number(4), args.number(1));
  return nullptr;
}

// Node unloads an addon when the last worker thread that used it ends, but the pool's threads and the deleters of
// buffers still have its code to run.
void stayLoaded() {
  Dl_info library;
  if (dladdr(reinterpret_cast<void*>(stayLoaded), &library)) dlopen(library.dli_fname, RTLD_LAZY | RTLD_NODELETE);
}

}  // namespace

NAPI_MODULE_INIT() {
  stayLoaded();
  auto set = [&](const char* name, napi_value value) { napi_set_named_property(env, exports, name, value); };
  std::vector<std::string> instructionSets;
  for (const KernelList& list : supportedKernels()) instructionSets.push_back(list.instructionSet);
  set("instructionSets", stringsValue(env, instructionSets));
  set("stripKernels", stringsValue(env, supportedKernels()[0].stripNames));
  set("rangeKernels", stringsValue(env, supportedKernels()[0].rangeNames));
  if (canWrapBlocks()) exportFunction(env, exports, "allocate", allocate);
  exportFunction(env, exports, "freshAllocations", freshAllocations);
  exportFunction(env, exports, "stream", runStream);
  exportFunction(env, exports, "spread", runRange);
  exportDevices(env, exports);
  exportFlows(env, exports);
  exportLoops(env, exports);
  exportProcess(env, exports);
  exportSignals(env, exports);
  return exports;
}
