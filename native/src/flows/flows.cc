#include "../glue.h"

void exportFlows(napi_env, napi_value) {}
