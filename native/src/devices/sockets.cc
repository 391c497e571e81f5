// native/sockets.ts describes this.
#include <sys/socket.h>

#include "bind.h"

#if defined(SOCK_CLOEXEC)
namespace {

napi_value openSocketPair(napi_env env, napi_callback_info info) {
  int* ends = reinterpret_cast<int*>(Arguments(env, info).bytes(0));
  return numberValue(env, socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0);
}

}  // namespace

void exportSockets(napi_env env, napi_value exports) { exportFunction(env, exports, "openSocketPair", openSocketPair); }
#else
void exportSockets(napi_env, napi_value) {}
#endif
