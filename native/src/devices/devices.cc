#include "bind.h"

void exportDevices(napi_env env, napi_value exports) {
  exportCamera(env, exports);
  exportSdl(env, exports);
  exportSockets(env, exports);
}
