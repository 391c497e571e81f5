// The functions for JPEG files that JavaScript calls. native/jpeg.ts describes them.
#include "../glue.h"
#include "eighth.h"

namespace {

constexpr size_t RUN = 256;

// With no branch, this is compiled to vectors. It reads one byte past the run.
bool runHasMarker(const uint8_t* bytes) {
  uint8_t found = 0;
  for (size_t i = 0; i < RUN; i++) found |= -(bytes[i] == 0xff) & bytes[i + 1];
  return found;
}

napi_value findJpegMarker(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const uint8_t* bytes = args.bytes(0);
  const size_t length = args.length(0);
  size_t at = args.number(1);
  while (at + RUN < length && !runHasMarker(bytes + at)) at += RUN;
  for (; at < length; at++)
    if (bytes[at] == 0xff && (at + 1 == length || bytes[at + 1] != 0)) return numberValue(env, at);
  return numberValue(env, -1);
}

#if defined(__x86_64__)
// The same code, in which a shift by a variable count is one instruction.
__attribute__((target("avx2,bmi,bmi2"), flatten)) bool decodeWithBmi2(
    const jpeg::Scan& scan, const jpeg::ComponentSpecification* specifications, size_t channels, uint8_t* out) {
  return jpeg::decodeEighth(scan, specifications, channels, out);
}
#endif

auto fastestDecoder() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
    return decodeWithBmi2;
#endif
  return jpeg::decodeEighth;
}

napi_value decodeJpegEighth(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const jpeg::Scan scan{args.bytes(3), args.bytes(3) + args.length(3), args.number(0), args.number(1), args.number(2)};
  const auto* specifications = reinterpret_cast<const jpeg::ComponentSpecification*>(args.bytes(4));
  const size_t channels = args.length(4) / sizeof *specifications, bytes = args.length(5);
  const bool isInOrder = (channels == 1 || channels == 3) && scan.data != scan.end && bytes > 0 &&
                         bytes == (scan.rows / 8) * (scan.columns / 8) * channels;
  return numberValue(env, isInOrder && fastestDecoder()(scan, specifications, channels, args.bytes(5)));
}

}  // namespace

void exportJpeg(napi_env env, napi_value exports) {
  exportFunction(env, exports, "findJpegMarker", findJpegMarker);
  exportFunction(env, exports, "decodeJpegEighth", decodeJpegEighth);
}
