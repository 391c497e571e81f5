// What every part of the addon needs to talk to JavaScript.
#pragma once
#include <node_api.h>

#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "threads.h"

// Arguments are read only by calls that cannot run JavaScript. The others, such as that for an element of an array,
// fail from the moment when another thread terminates this one.
class Arguments {
 public:
  Arguments(napi_env env, napi_callback_info info) : env(env) {
    size_t count = 0;
    napi_get_cb_info(env, info, &count, nullptr, nullptr, nullptr);
    values.resize(count);
    napi_get_cb_info(env, info, &count, values.data(), nullptr, nullptr);
  }

  napi_value value(size_t index) const { return index < values.size() ? values[index] : nullptr; }

  size_t number(size_t index) const {
    int64_t found = 0;
    napi_get_value_int64(env, value(index), &found);
    return found;
  }

  uint8_t* bytes(size_t index) const {
    void* data = nullptr;
    napi_get_typedarray_info(env, value(index), nullptr, nullptr, &data, nullptr, nullptr);
    return static_cast<uint8_t*>(data);
  }

  const int32_t* words(size_t index) const { return reinterpret_cast<int32_t*>(bytes(index)); }

  // Of a typed array, in its own elements.
  size_t length(size_t index) const {
    size_t found = 0;
    napi_get_typedarray_info(env, value(index), nullptr, &found, nullptr, nullptr, nullptr);
    return found;
  }

  std::vector<uint8_t*> buffersFrom(size_t first) const {
    std::vector<uint8_t*> found;
    for (size_t i = first; i < values.size(); i++) found.push_back(bytes(i));
    return found;
  }

 private:
  napi_env env;
  std::vector<napi_value> values;
};

inline napi_value numberValue(napi_env env, double number) {
  napi_value value;
  napi_create_double(env, number, &value);
  return value;
}

inline napi_value stringsValue(napi_env env, const std::vector<std::string>& strings) {
  napi_value array, element;
  napi_create_array(env, &array);
  for (uint32_t i = 0; i < strings.size(); i++) {
    napi_create_string_utf8(env, strings[i].data(), strings[i].size(), &element);
    napi_set_element(env, array, i, element);
  }
  return array;
}

inline void exportFunction(napi_env env, napi_value exports, const char* name, napi_callback callback) {
  napi_value function = nullptr;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, nullptr, &function);
  napi_set_named_property(env, exports, name, function);
}

// Whether a signal has broken into this thread's JavaScript: see signals.cc.
extern thread_local Atomic<bool> isInterrupted;

// Each of these adds its own functions to the addon.
void exportDevices(napi_env env, napi_value exports);
void exportFlows(napi_env env, napi_value exports);
void exportLoops(napi_env env, napi_value exports);
void exportProcess(napi_env env, napi_value exports);
void exportSignals(napi_env env, napi_value exports);
