// The system calls behind shared-memory flows. native/flows.ts describes them.
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#endif

#include <atomic>
#include <cerrno>
#include <chrono>
#include <climits>
#include <cstring>
#include <map>
#include <memory>
#include <mutex>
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

// A mapping ends when its buffer has been unmapped or collected, and no thread waits on it any more.
using Mapping = std::shared_ptr<void>;

// The mappings that have a buffer, by address. Worker threads share it.
class Mappings {
 public:
  void add(const Mapping& mapping) {
    std::lock_guard<std::mutex> lock(mutex);
    byAddress[mapping.get()] = mapping;
  }

  Mapping find(void* address) {
    std::lock_guard<std::mutex> lock(mutex);
    const auto found = byAddress.find(address);
    return found == byAddress.end() ? nullptr : found->second;
  }

  void remove(const Mapping& mapping) {
    std::lock_guard<std::mutex> lock(mutex);
    byAddress.erase(mapping.get());
  }

 private:
  std::mutex mutex;
  std::map<void*, Mapping> byAddress;
};

Mappings& mappings = *new Mappings;  // never destroyed, since finalizers run while the process exits

Mapping mappingOf(napi_env env, napi_value buffer) {
  void* address = nullptr;
  napi_get_arraybuffer_info(env, buffer, &address, nullptr);
  return mappings.find(address);
}

napi_value mapFile(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const size_t bytes = args.number(1);
  void* memory = mmap(nullptr, bytes, PROT_READ | (args.number(2) ? PROT_WRITE : 0), MAP_SHARED, args.number(0), 0);
  if (memory == MAP_FAILED) return throwError(env, errno);
  const Mapping mapping(memory, [bytes](void* address) { munmap(address, bytes); });
  mappings.add(mapping);
  // The finalizer comes late, when the address may be another mapping's. So it holds the mapping itself, weakly.
  auto finalize = [](napi_env, void*, void* hint) {
    const std::unique_ptr<Mapping::weak_type> weak(static_cast<Mapping::weak_type*>(hint));
    mappings.remove(weak->lock());
  };
  napi_value buffer = nullptr;
  napi_create_external_arraybuffer(env, memory, bytes, finalize, new Mapping::weak_type(mapping), &buffer);
  return buffer;
}

napi_value unmapFile(napi_env env, napi_callback_info info) {
  const napi_value buffer = Arguments(env, info).value(0);
  const Mapping mapping = mappingOf(env, buffer);
  if (napi_detach_arraybuffer(env, buffer) == napi_ok) mappings.remove(mapping);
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
  Mapping mapping;
  std::thread thread;
};

napi_value whenChanged(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  napi_value buffer;
  napi_get_typedarray_info(env, args.value(0), nullptr, nullptr, nullptr, &buffer, nullptr);
  auto* wait = new Wait{mappingOf(env, buffer), {}};
  auto finish = [](napi_env, void* data, void*) {
    const std::unique_ptr<Wait> done(static_cast<Wait*>(data));
    if (done->thread.joinable()) done->thread.join();
  };
  napi_value name;
  napi_create_string_utf8(env, "flow", NAPI_AUTO_LENGTH, &name);
  napi_threadsafe_function callback;
  if (napi_create_threadsafe_function(env, args.value(3), nullptr, name, 0, 1, wait, finish, nullptr, nullptr,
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
