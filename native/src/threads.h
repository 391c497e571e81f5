#pragma once
#include <cstddef>
#include <cstdint>
#include <functional>

// Hands out the items from 0 to a count, in runs. Each thread starts on its own share, so that it meets
// the same rows frame after frame, and then helps with what the others have left.
class Share {
 public:
  virtual bool next(size_t& first, size_t& end) = 0;
};

// Calls `work` on up to `threads` threads, this one included, and returns when every item is done.
void inParallel(size_t threads, size_t count, size_t runLength, const std::function<void(Share&)>& work);

// WebAssembly's C++ library has no std::atomic.
template <class T>
struct Atomic {
  T value{};

  operator T() const { return __atomic_load_n(&value, __ATOMIC_SEQ_CST); }
  T exchange(T next) { return __atomic_exchange_n(&value, next, __ATOMIC_SEQ_CST); }
  // Gives the value from before.
  T add(T amount) { return __atomic_fetch_add(&value, amount, __ATOMIC_SEQ_CST); }
};

// The life of a helper. Their numbers start at 1.
[[noreturn]] void serve(size_t thread);
// For a helper that cannot finish its part.
void leaveJob();

// What the pool needs from the system: see system_threads.cc, and wasm/module.cc.
void startHelper(size_t thread);
void sleepWhileEqual(Atomic<int>& word, int seen);
void wakeAll(Atomic<int>& word);
void yieldCore();
double microseconds();
