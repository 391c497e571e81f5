#include "v8_calls.h"

#include <dlfcn.h>

#include <cstdlib>
#include <memory>

namespace {

struct BackingStore;

struct DeleteBackingStore {
  void operator()(BackingStore* store) const;
};

// A mangled name spells out the types of the arguments, down to the standard library that they come from. So a V8
// that has changed one of these functions lacks its name.
template <class Function>
Function* find(const char* mangledName) {
  if (std::getenv("GRIDPATCH_NODE_API_ONLY")) return nullptr;
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, mangledName));
}

#if defined(_LIBCPP_VERSION)
#define SHARED_PTR "NSt3__110shared_ptrINS_12BackingStoreEEE"
#else
#define SHARED_PTR "St10shared_ptrINS_12BackingStoreEE"
#endif

using NewBackingStore = std::unique_ptr<BackingStore, DeleteBackingStore>(void*, size_t, BlockDeleter, void*);
// The result is a v8::Local, which is what a napi_value is.
using NewArrayBuffer = napi_value(Isolate*, std::shared_ptr<BackingStore>);

const auto getCurrent = find<Isolate*()>("_ZN2v87Isolate10GetCurrentEv");
const auto terminate = find<void(Isolate*)>("_ZN2v87Isolate18TerminateExecutionEv");
const auto cancelTerminate = find<void(Isolate*)>("_ZN2v87Isolate24CancelTerminateExecutionEv");
const auto newBackingStore = find<NewBackingStore>("_ZN2v811ArrayBuffer15NewBackingStoreEPvmPFvS1_mS1_ES1_");
const auto destructBackingStore = find<void(BackingStore*)>("_ZN2v812BackingStoreD1Ev");
const auto newArrayBuffer = find<NewArrayBuffer>("_ZN2v811ArrayBuffer3NewEPNS_7IsolateE" SHARED_PTR);

void DeleteBackingStore::operator()(BackingStore* store) const {
  destructBackingStore(store);
  ::operator delete(store);
}

}  // namespace

bool canWrapBlocks() { return getCurrent && newBackingStore && destructBackingStore && newArrayBuffer; }

napi_value wrapBlock(void* block, size_t bytes, BlockDeleter release) {
  return newArrayBuffer(getCurrent(), newBackingStore(block, bytes, release, nullptr));
}

bool canTerminateExecution() { return getCurrent && terminate && cancelTerminate; }

Isolate* currentIsolate() { return getCurrent(); }

void terminateExecution(Isolate* isolate) { terminate(isolate); }

void cancelTermination(Isolate* isolate) { cancelTerminate(isolate); }
