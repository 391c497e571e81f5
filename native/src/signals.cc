// Lets SIGINT, SIGTERM and SIGHUP break into running JavaScript. Node can do that for SIGINT alone, and loses one
// that comes just as the work starts or ends.
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <mutex>
#include <thread>

#include "glue.h"
#include "v8_calls.h"

thread_local Atomic<bool> isInterrupted;

namespace {

constexpr int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
constexpr int SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS;

std::atomic<int> caught{0};
int bell[2] = {-1, -1};
std::mutex& mutex = *new std::mutex;  // never destroyed, since the watcher outlives main
Isolate* working = nullptr;
pthread_t worker;
Atomic<bool>* isWorkerInterrupted;

// A handler may do next to nothing, so it only rings for the watcher.
void onSignal(int number) {
  const int saved = errno;
  int none = 0;
  if (caught.compare_exchange_strong(none, number)) (void)!write(bell[1], "", 1);
  errno = saved;
}

void watch() {
  for (char byte; read(bell[0], &byte, 1) > 0 || errno == EINTR;) {
    std::lock_guard<std::mutex> lock(mutex);
    if (!working || !caught) continue;
    terminateExecution(working);
    isWorkerInterrupted->exchange(true);
    pthread_kill(worker, SIGINT);  // in case it is waiting in a system call
  }
}

void setWorking(Isolate* isolate) {
  std::lock_guard<std::mutex> lock(mutex);
  working = isolate;
  worker = pthread_self();
  isWorkerInterrupted = &isInterrupted;
  isInterrupted.exchange(false);
}

// While it lives, the signals stop this thread's JavaScript.
class Breaker {
 public:
  explicit Breaker(Isolate* isolate) {
    caught = 0;
    setWorking(isolate);
    for (int i = 0; i < SIGNAL_COUNT; i++) {
      struct sigaction action = {};
      action.sa_handler = onSignal;
      if (SIGNALS[i] == SIGTERM) action.sa_flags = SA_RESETHAND;  // a second one kills
      sigaction(SIGNALS[i], &action, &before[i]);
    }
  }

  ~Breaker() {
    setWorking(nullptr);
    if (caught) sched_yield();  // takes the watcher's signal before the old handler can
    for (int i = 0; i < SIGNAL_COUNT; i++) {
      struct sigaction now;
      sigaction(SIGNALS[i], nullptr, &now);
      // A closed terminal hangs up twice, through the shell and the kernel, and the second must not kill.
      if (SIGNALS[i] == SIGHUP && caught == SIGHUP && before[i].sa_handler == SIG_DFL) before[i].sa_handler = SIG_IGN;
      // A handler that the work itself installed stays.
      if (now.sa_handler == onSignal || now.sa_handler == SIG_DFL) sigaction(SIGNALS[i], &before[i], nullptr);
    }
  }

 private:
  struct sigaction before[SIGNAL_COUNT];
};

napi_value runInterruptibly(napi_env env, napi_callback_info info) {
  if (bell[0] < 0 && pipe(bell) == 0) {
    for (int end : bell) fcntl(end, F_SETFD, FD_CLOEXEC);
    std::thread(watch).detach();
  }
  Isolate* isolate = currentIsolate();
  const napi_value work = Arguments(env, info).value(0);
  napi_value undefined, unused;
  napi_get_undefined(env, &undefined);
  {
    const Breaker breaker(isolate);
    napi_call_function(env, undefined, work, 0, nullptr, &unused);
  }
  // What the work threw stays pending, and so reaches the caller, unless a signal has come.
  if (caught) {
    cancelTermination(isolate);
    napi_get_and_clear_last_exception(env, &unused);
  }
  return numberValue(env, caught);
}

}  // namespace

void exportSignals(napi_env env, napi_value exports) {
  if (canTerminateExecution()) exportFunction(env, exports, "runInterruptibly", runInterruptibly);
}
