// The system calls behind shared-memory flows. native/flows.ts describes them.
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>
#include <v8.h>
#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#endif

#include <atomic>
#include <cerrno>
#include <chrono>
#include <climits>
#include <cstring>
#include <memory>
#include <thread>

#include "../glue.h"

namespace {

#ifdef __linux__
// Without FUTEX_PRIVATE_FLAG these work between processes, and on a mapping that is read-only.
void sleepWhile(const int32_t* word, int32_t value, size_t microseconds) {
  const timespec timeout{static_cast<time_t>(microseconds / 1000000), static_cast<long>(microseconds % 1000000 * 1000)};
  syscall(SYS_futex, word, FUTEX_WAIT, value, &timeout, nullptr, 0);
}

void wakeSleepers(const int32_t* word) { syscall(SYS_futex, word, FUTEX_WAKE, INT_MAX, nullptr, nullptr, 0); }
#else
// Elsewhere there is no futex that processes can share, so readers look often.
void sleepWhile(const int32_t* word, int32_t value, size_t microseconds) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(microseconds);
  while (__atomic_load_n(word, __ATOMIC_ACQUIRE) == value && std::chrono::steady_clock::now() < end) usleep(100);
}

void wakeSleepers(const int32_t*) {}
#endif

napi_value throwError(napi_env env, int number) {
  napi_throw_error(env, nullptr, std::strerror(number));
  return nullptr;
}

napi_value argument(napi_env env, napi_callback_info info, size_t index) {
  napi_value values[4];
  size_t count = std::size(values);
  napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  return values[index];
}

napi_value mapFile(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const size_t bytes = args.number(1);
  void* memory = mmap(nullptr, bytes, PROT_READ | (args.number(2) ? PROT_WRITE : 0), MAP_SHARED, args.number(0), 0);
  if (memory == MAP_FAILED) return throwError(env, errno);
  auto release = [](void* data, size_t length, void*) { munmap(data, length); };
  auto store = v8::ArrayBuffer::NewBackingStore(memory, bytes, release, nullptr);
  return sameHandle<napi_value>(v8::ArrayBuffer::New(v8::Isolate::GetCurrent(), std::move(store)));
}

napi_value unmapFile(napi_env env, napi_callback_info info) {
  napi_detach_arraybuffer(env, argument(env, info, 0));
  return nullptr;
}

napi_value lockFile(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  while (flock(args.number(0), args.number(1) ? LOCK_EX | LOCK_NB : LOCK_SH) != 0) {
    if (errno == EWOULDBLOCK) return numberValue(env, 0);
    if (errno != EINTR) return throwError(env, errno);
  }
  return numberValue(env, 1);
}

napi_value fence(napi_env, napi_callback_info) {
  std::atomic_thread_fence(std::memory_order_seq_cst);
  return nullptr;
}

napi_value wakeAll(napi_env env, napi_callback_info info) {
  wakeSleepers(Arguments(env, info).words(0));
  return nullptr;
}

napi_value waitForChange(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  sleepWhile(args.words(0), args.number(1), args.number(2));
  return nullptr;
}

// A wait has a thread of its own, since a few of them would fill libuv's pool.
struct Wait {
  std::shared_ptr<v8::BackingStore> mapping;
  std::thread thread;
};

napi_value whenChanged(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const auto array = sameHandle<v8::Local<v8::Int32Array>>(argument(env, info, 0));
  auto* wait = new Wait{array->Buffer()->GetBackingStore(), {}};
  auto finish = [](napi_env, void* data, void*) {
    const std::unique_ptr<Wait> done(static_cast<Wait*>(data));
    if (done->thread.joinable()) done->thread.join();
  };
  napi_value name;
  napi_create_string_utf8(env, "flow", NAPI_AUTO_LENGTH, &name);
  napi_threadsafe_function callback;
  if (napi_create_threadsafe_function(env, argument(env, info, 3), nullptr, name, 0, 1, wait, finish, nullptr, nullptr,
                                      &callback) != napi_ok) {
    delete wait;
    return throwError(env, EINVAL);
  }
  wait->thread = std::thread([callback, word = args.words(0), value = args.number(1), time = args.number(2)] {
    sleepWhile(word, value, time);
    if (napi_call_threadsafe_function(callback, nullptr, napi_tsfn_nonblocking) == napi_ok)
      napi_release_threadsafe_function(callback, napi_tsfn_release);
  });
  return nullptr;
}

}  // namespace

void exportFlows(napi_env env, napi_value exports) {
  exportFunction(env, exports, "mapFile", mapFile);
  exportFunction(env, exports, "unmapFile", unmapFile);
  exportFunction(env, exports, "lockFile", lockFile);
  exportFunction(env, exports, "fence", fence);
  exportFunction(env, exports, "wakeAll", wakeAll);
  exportFunction(env, exports, "waitForChange", waitForChange);
  exportFunction(env, exports, "whenChanged", whenChanged);
}
