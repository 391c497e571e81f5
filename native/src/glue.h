// What every part of the addon needs to talk to JavaScript.
#pragma once
#include <node_api.h>

#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

class Arguments {
 public:
  Arguments(napi_env env, napi_callback_info info) : env(env) {
    size_t count = std::size(values);
    napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  }

  napi_value value(size_t index) const { return values[index]; }

  size_t number(size_t index) const {
    int64_t value = 0;
    napi_get_value_int64(env, values[index], &value);
    return value;
  }

  const int32_t* words(size_t index) const { return reinterpret_cast<int32_t*>(bytesOf(values[index])); }

  std::vector<uint8_t*> buffers(size_t index) const {
    uint32_t count = 0;
    napi_get_array_length(env, values[index], &count);
    std::vector<uint8_t*> found(count);
    for (uint32_t i = 0; i < count; i++) {
      napi_value element;
      napi_get_element(env, values[index], i, &element);
      found[i] = bytesOf(element);
    }
    return found;
  }

 private:
  napi_env env;
  napi_value values[6];

  uint8_t* bytesOf(napi_value array) const {
    void* data = nullptr;
    napi_get_typedarray_info(env, array, nullptr, nullptr, &data, nullptr, nullptr);
    return static_cast<uint8_t*>(data);
  }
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
  napi_value function;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, nullptr, &function);
  napi_set_named_property(env, exports, name, function);
}

// Each of these adds its own functions to the addon.
void exportDevices(napi_env env, napi_value exports);
void exportFlows(napi_env env, napi_value exports);
void exportSignals(napi_env env, napi_value exports);
