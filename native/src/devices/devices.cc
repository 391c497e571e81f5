#include "../glue.h"

void exportDevices(napi_env, napi_value) {}
