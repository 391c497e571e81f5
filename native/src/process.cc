// What a process that does one file after another asks of the system. native/process.ts describes it.
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>

#include "glue.h"

namespace {

napi_value scheduleAsBatch(napi_env, napi_callback_info) {
#if defined(__linux__)
  const sched_param priority{};
  if (sched_getscheduler(0) == SCHED_OTHER) sched_setscheduler(0, SCHED_BATCH, &priority);
#endif
  return nullptr;
}

napi_value startWatchdog(napi_env, napi_callback_info) {
  std::thread([] {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    while (poll(&input, 1, -1) < 0 && errno == EINTR) continue;
    std::this_thread::sleep_for(std::chrono::seconds(1));
    kill(0, SIGKILL);
  }).detach();
  return nullptr;
}

}  // namespace

void exportProcess(napi_env env, napi_value exports) {
  exportFunction(env, exports, "scheduleAsBatch", scheduleAsBatch);
  exportFunction(env, exports, "startWatchdog", startWatchdog);
}
