// The threads of the operating system, for the pool.
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "threads.h"

namespace {

// Never destroyed, since the helpers outlive main.
std::mutex& sleepMutex = *new std::mutex;
std::condition_variable& changed = *new std::condition_variable;

}  // namespace

void startHelper(size_t thread) { std::thread(serve, thread).detach(); }

void sleepWhileEqual(Atomic<int>& word, int seen) {
  std::unique_lock<std::mutex> lock(sleepMutex);
  changed.wait(lock, [&] { return word != seen; });
}

void wakeAll(Atomic<int>&) {
  std::lock_guard<std::mutex> lock(sleepMutex);
  changed.notify_all();
}

void yieldCore() { std::this_thread::yield(); }

double microseconds() {
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now().time_since_epoch()).count();
}
