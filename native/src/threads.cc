#include "threads.h"

#include <algorithm>
#include <vector>

namespace {

// Waking a sleeping thread takes about as long as a small job, so helpers look out for the next one first: for long
// while jobs come close together, and briefly while a clock paces them.
constexpr double LONG_SPIN = 1500, SHORT_SPIN = 300;  // microseconds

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
  for (unsigned turn = 1; !isDone(); turn++) turn % 256 ? relax() : yieldCore();
}

struct alignas(64) Portion {
  Atomic<size_t> next;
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
      first = current.next.add(job.runLength);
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

// Taken by the one JavaScript thread that is using the helpers. The others work alone.
Atomic<bool> isTaken;
Atomic<Job*> current;
Atomic<int> generation, busy, sleepers;
size_t helpers = 0;

void runWithHelpers(Job& job) {
  while (helpers + 1 < job.portions.size()) startHelper(++helpers);
  current.exchange(&job);
  generation.add(1);
  if (sleepers) wakeAll(generation);
  takePart(job, 0);
  // A helper that is still starting or waking up is not waited for: it will find no job.
  current.exchange(nullptr);
  spinUntil([&] { return busy == 0; });
}

}  // namespace

void serve(size_t thread) {
  double spinTime = SHORT_SPIN;
  for (int seen = 0;;) {
    const double idleSince = microseconds();
    spinUntil([&] { return generation != seen || microseconds() > idleSince + spinTime; });
    if (generation == seen) {
      sleepers.add(1);
      sleepWhileEqual(generation, seen);
      sleepers.add(-1);
    }
    seen = generation;
    spinTime = microseconds() - idleSince < LONG_SPIN ? LONG_SPIN : SHORT_SPIN;
    busy.add(1);
    if (Job* job = current; job && thread < job->portions.size()) takePart(*job, thread);
    leaveJob();
  }
}

void leaveJob() { busy.add(-1); }

void inParallel(size_t threads, size_t count, size_t runLength, const std::function<void(Share&)>& work) {
  threads = std::min(threads, count);
  if (threads < 2 || isTaken.exchange(true)) threads = 1;
  Job job{std::vector<Portion>(threads), threads == 1 ? count : runLength, work};
  for (size_t i = 0; i < threads; i++) {
    job.portions[i].next.value = uint64_t(count) * i / threads;
    job.portions[i].end = uint64_t(count) * (i + 1) / threads;
  }
  if (threads == 1) return takePart(job, 0);
  runWithHelpers(job);
  isTaken.exchange(false);
}
