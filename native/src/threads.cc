#include "threads.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace {

// Waking a sleeping thread takes about as long as a small job, so helpers look out for the next one first: for long
// while jobs come close together, and briefly while a clock paces them.
constexpr auto LONG_SPIN = std::chrono::microseconds(1500), SHORT_SPIN = std::chrono::microseconds(300);

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

// Yields now and then, in case the thread that it waits for needs this core.
template <class Condition>
void spinUntil(Condition isDone) {
  for (unsigned turn = 1; !isDone(); turn++) turn % 256 ? relax() : std::this_thread::yield();
}

struct alignas(64) Portion {
  std::atomic<size_t> next;
  size_t end;
};

struct Job {
  std::vector<Portion> portions;
  size_t runLength;
  const std::function<void(Share&)>& work;
};

class JobShare : public Share {
 public:
  JobShare(Job& job, size_t thread) : job(job), portion(thread), portionsLeft(job.portions.size()) {}

  bool next(size_t& first, size_t& end) override {
    for (; portionsLeft; portionsLeft--, portion = (portion + 1) % job.portions.size()) {
      Portion& current = job.portions[portion];
      first = current.next.fetch_add(job.runLength, std::memory_order_relaxed);
      end = std::min(first + job.runLength, current.end);
      if (first < end) return true;
    }
    return false;
  }

 private:
  Job& job;
  size_t portion, portionsLeft;
};

void takePart(Job& job, size_t thread) {
  JobShare share(job, thread);
  job.work(share);
}

class Pool {
 public:
  // Held by the one JavaScript thread that is using the pool. The others work alone.
  std::mutex owner;

  void run(Job& job) {
    startHelpers(job.portions.size() - 1);
    current = &job;
    generation++;
    if (sleepers) {
      std::lock_guard<std::mutex> lock(sleepMutex);
      jobPosted.notify_all();
    }
    takePart(job, 0);
    // A helper that is still waking up is not waited for: it will find no job.
    current = nullptr;
    spinUntil([&] { return busy == 0; });
  }

 private:
  std::atomic<Job*> current{nullptr};
  std::atomic<unsigned> generation{0}, busy{0}, sleepers{0};
  std::mutex sleepMutex;
  std::condition_variable jobPosted;
  size_t helpers = 0;

  void startHelpers(size_t wanted) {
    for (; helpers < wanted; helpers++) std::thread(&Pool::serve, this, helpers + 1).detach();
  }

  void serve(size_t thread) {
    auto spinTime = SHORT_SPIN;
    for (unsigned seen = 0;;) {
      const auto idleSince = std::chrono::steady_clock::now(), deadline = idleSince + spinTime;
      spinUntil([&] { return generation != seen || std::chrono::steady_clock::now() > deadline; });
      if (generation == seen) {
        std::unique_lock<std::mutex> lock(sleepMutex);
        sleepers++;
        jobPosted.wait(lock, [&] { return generation != seen; });
        sleepers--;
      }
      seen = generation;
      spinTime = std::chrono::steady_clock::now() - idleSince < LONG_SPIN ? LONG_SPIN : SHORT_SPIN;
      busy++;
      if (Job* job = current; job && thread < job->portions.size()) takePart(*job, thread);
      busy--;
    }
  }
};

}  // namespace

void inParallel(size_t threads, size_t count, size_t runLength, const std::function<void(Share&)>& work) {
  static Pool& pool = *new Pool;  // never destroyed, since its threads outlive main
  std::unique_lock<std::mutex> turn(pool.owner, std::defer_lock);
  threads = std::min(threads, count);
  if (threads < 2 || !turn.try_lock()) threads = 1;
  Job job{std::vector<Portion>(threads), threads == 1 ? count : runLength, work};
  for (size_t i = 0; i < threads; i++) {
    job.portions[i].next = count * i / threads;
    job.portions[i].end = count * (i + 1) / threads;
  }
  if (threads == 1)
    takePart(job, 0);
  else
    pool.run(job);
}
