// The functions that JavaScript calls. native/addon.ts describes them.
#include <node_api.h>
#include <node_version.h>
#include <v8.h>

#include <string>
#include <vector>

#include "glue.h"
#include "memory.h"
#include "program.h"
#include "threads.h"

struct KernelList {
  std::string instructionSet;
  std::vector<StripKernel> strip;
  std::vector<RangeKernel> range;
  std::vector<std::string> stripNames, rangeNames;
};

static std::string spell(KernelName name) {
  std::string words = name.job;
  for (const char* lane : name.lanes)
    if (lane) words = words + " " + lane;
  return words;
}

void addKernel(KernelList& list, KernelName name, StripKernel kernel) {
  list.strip.push_back(kernel);
  list.stripNames.push_back(spell(name));
}

void addKernel(KernelList& list, KernelName name, RangeKernel kernel) {
  list.range.push_back(kernel);
  list.rangeNames.push_back(spell(name));
}

namespace {

std::vector<KernelList> listSupportedKernels() {
  std::vector<KernelList> lists;
  auto add = [&](const char* instructionSet, void (*listKernels)(KernelList&)) {
    KernelList& list = lists.emplace_back();
    list.instructionSet = instructionSet;
    listKernels(list);
    listSortKernels(list);
  };
#if defined(__aarch64__)
  add("neon", listBaselineKernels);
#else
  add("baseline", listBaselineKernels);
#endif
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) add("avx2", listAvx2Kernels);
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vnni"))
    add("avx512", listAvx512Kernels);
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
  auto release = [](void* data, size_t length, void*) { returnBlock(data, length); };
  const auto buffer =
      v8::ArrayBuffer::New(v8::Isolate::GetCurrent(), v8::ArrayBuffer::NewBackingStore(block, bytes, release, nullptr));
  return sameHandle<napi_value>(buffer);
}

napi_value freshAllocations(napi_env env, napi_callback_info) { return numberValue(env, freshBlocks()); }

napi_value runStream(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const KernelList& kernels = supportedKernels()[args.number(0)];
  stream(readProgram(args.words(2)), kernels.strip.data(), args.buffers(3).data(), args.number(1));
  return nullptr;
}

napi_value spread(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const RangeKernel kernel = supportedKernels()[args.number(0)].range[args.number(4)];
  const int32_t* params = args.words(2);
  const std::vector<uint8_t*> io = args.buffers(3);
  const size_t threads = args.number(1), count = args.number(5);
  inParallel(threads, count, count / (threads * 4) + 1, [&](Share& share) {
    for (size_t first, end; share.next(first, end);) kernel(io.data(), params, first, end);
  });
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  auto set = [&](const char* name, napi_value value) { napi_set_named_property(env, exports, name, value); };
  std::vector<std::string> instructionSets;
  for (const KernelList& list : supportedKernels()) instructionSets.push_back(list.instructionSet);
  set("abi", numberValue(env, NODE_MODULE_VERSION));
  set("instructionSets", stringsValue(env, instructionSets));
  set("stripKernels", stringsValue(env, supportedKernels()[0].stripNames));
  set("rangeKernels", stringsValue(env, supportedKernels()[0].rangeNames));
  exportFunction(env, exports, "allocate", allocate);
  exportFunction(env, exports, "freshAllocations", freshAllocations);
  exportFunction(env, exports, "stream", runStream);
  exportFunction(env, exports, "spread", spread);
  exportDevices(env, exports);
  exportFlows(env, exports);
  exportSignals(env, exports);
  return exports;
}
