// Makes a plain C++ function callable from JavaScript, by the types of its arguments and its result.
#pragma once
#include <cstring>
#include <type_traits>
#include <utility>

#include "../glue.h"

struct Bytes {
  uint8_t* data;
  size_t size;
};

// An array in JavaScript.
using Numbers = std::vector<int64_t>;

// What a system call gave. If it failed, JavaScript gets an error with an `errno`, as from Node's own calls.
struct Outcome {
  int error = 0;
  Numbers numbers = {};
};

template <typename T>
T fromValue(napi_env env, napi_value value) {
  if constexpr (std::is_same_v<T, Bytes>) {
    Bytes bytes{};
    napi_get_typedarray_info(env, value, nullptr, &bytes.size, reinterpret_cast<void**>(&bytes.data), nullptr, nullptr);
    return bytes;
  } else if constexpr (std::is_same_v<T, std::string>) {
    size_t length = 0;
    napi_get_value_string_utf8(env, value, nullptr, 0, &length);
    std::string text(length, '\0');
    napi_get_value_string_utf8(env, value, text.data(), length + 1, nullptr);
    return text;
  } else {
    int64_t number = 0;
    napi_get_value_int64(env, value, &number);
    return static_cast<T>(number);
  }
}

inline napi_value toValue(napi_env env, const std::string& text) {
  napi_value value;
  napi_create_string_utf8(env, text.data(), text.size(), &value);
  return value;
}

inline napi_value toValue(napi_env env, const Numbers& numbers) {
  napi_value array;
  napi_create_array(env, &array);
  for (uint32_t i = 0; i < numbers.size(); i++) napi_set_element(env, array, i, numberValue(env, numbers[i]));
  return array;
}

inline napi_value toValue(napi_env env, const Outcome& outcome) {
  if (outcome.error == 0) return toValue(env, outcome.numbers);
  napi_value error;
  napi_create_error(env, nullptr, toValue(env, std::string(std::strerror(outcome.error))), &error);
  napi_set_named_property(env, error, "errno", numberValue(env, -outcome.error));
  napi_throw(env, error);
  return nullptr;
}

template <typename Result, typename... Args, size_t... Index>
napi_value callWith(Result (*function)(Args...), napi_env env, [[maybe_unused]] const napi_value* values,
                    std::index_sequence<Index...>) {
  if constexpr (std::is_void_v<Result>) {
    function(fromValue<Args>(env, values[Index])...);
    return nullptr;
  } else {
    return toValue(env, function(fromValue<Args>(env, values[Index])...));
  }
}

template <typename Result, typename... Args>
napi_value call(Result (*function)(Args...), napi_env env, napi_callback_info info) {
  size_t count = sizeof...(Args);
  napi_value values[sizeof...(Args) + 1];
  napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  return callWith(function, env, values, std::index_sequence_for<Args...>());
}

// Adds a function to `exports` under its own name.
#define EXPORT(function)                  \
  exportFunction(env, exports, #function, \
                 [](napi_env env, napi_callback_info info) { return call(function, env, info); })

void exportCamera(napi_env env, napi_value exports);
void exportSdl(napi_env env, napi_value exports);
void exportSockets(napi_env env, napi_value exports);
