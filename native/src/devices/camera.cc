// Video4Linux 2, one request to a function. native/camera.ts describes them.
#include "bind.h"

#ifdef __linux__
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <map>

namespace {

constexpr auto CAPTURE = V4L2_BUF_TYPE_VIDEO_CAPTURE;

// The driver's buffers, for each descriptor that is streaming.
thread_local std::map<int, std::vector<Bytes>> mapped;

// Gives 0, or the error.
template <typename T>
int ask(int camera, unsigned long request, T& data) {
  while (ioctl(camera, request, &data) < 0)
    if (errno != EINTR) return errno;
  return 0;
}

Outcome cameraAbilities(int camera) {
  v4l2_capability all{};
  const int error = ask(camera, VIDIOC_QUERYCAP, all);
  const uint32_t own = all.capabilities & V4L2_CAP_DEVICE_CAPS ? all.device_caps : all.capabilities;
  return {error, {!!(own & V4L2_CAP_VIDEO_CAPTURE), !!(own & V4L2_CAP_STREAMING), !!(own & V4L2_CAP_READWRITE)}};
}

std::string cameraName(int camera) {
  v4l2_capability all{};
  ask(camera, VIDIOC_QUERYCAP, all);
  return reinterpret_cast<const char*>(all.card);
}

Outcome cameraPixelFormats(int camera) {
  Outcome found;
  v4l2_fmtdesc each{};
  for (each.type = CAPTURE; ask(camera, VIDIOC_ENUM_FMT, each) == 0; each.index++)
    found.numbers.push_back(each.pixelformat);
  return found;
}

Outcome cameraFormat(int camera) {
  v4l2_format format{};
  format.type = CAPTURE;
  const int error = ask(camera, VIDIOC_G_FMT, format);
  const v4l2_pix_format& pix = format.fmt.pix;
  const bool isRgb = pix.pixelformat == V4L2_PIX_FMT_RGB24 || pix.pixelformat == V4L2_PIX_FMT_BGR24;
  const uint32_t encoding = pix.ycbcr_enc ? pix.ycbcr_enc : uint32_t(V4L2_MAP_YCBCR_ENC_DEFAULT(pix.colorspace));
  const uint32_t range =
      pix.quantization ? pix.quantization : uint32_t(V4L2_MAP_QUANTIZATION_DEFAULT(isRgb, pix.colorspace, encoding));
  const bool isFull = range == V4L2_QUANTIZATION_FULL_RANGE;
  return {error, {pix.pixelformat, pix.height, pix.width, pix.bytesperline, pix.sizeimage, encoding, isFull}};
}

Outcome cameraSetFormat(int camera, uint32_t code, uint32_t rows, uint32_t columns) {
  v4l2_format format{};
  format.type = CAPTURE;
  if (const int error = ask(camera, VIDIOC_G_FMT, format)) return {error};
  v4l2_pix_format& pix = format.fmt.pix;
  // Padding that someone asked of the driver stays, as long as it is for the same rows.
  if (pix.pixelformat != code || pix.width != columns) pix.bytesperline = 0;
  pix.pixelformat = code;
  pix.height = rows;
  pix.width = columns;
  pix.sizeimage = 0;
  if (V4L2_FIELD_IS_SEQUENTIAL(pix.field) || pix.field == V4L2_FIELD_ALTERNATE) pix.field = V4L2_FIELD_INTERLACED;
  return {ask(camera, VIDIOC_S_FMT, format)};
}

Outcome cameraControl(int camera, uint32_t id) {
  v4l2_queryctrl range{};
  range.id = id;
  if (const int error = ask(camera, VIDIOC_QUERYCTRL, range)) return {error};
  v4l2_control control{id, 0};
  const int error = range.flags & V4L2_CTRL_FLAG_DISABLED ? EINVAL : ask(camera, VIDIOC_G_CTRL, control);
  return {error, {control.value, range.minimum, range.maximum}};
}

Outcome cameraSetControl(int camera, uint32_t id, int32_t value) {
  v4l2_control control{id, value};
  return {ask(camera, VIDIOC_S_CTRL, control)};
}

Outcome cameraInput(int camera) {
  int input = 0;
  const int error = ask(camera, VIDIOC_G_INPUT, input);
  return {error, {input}};
}

Outcome cameraSetInput(int camera, int input) {
  if (const int error = ask(camera, VIDIOC_S_INPUT, input)) return {error};
  // A digital input does not follow its signal by itself.
  v4l2_dv_timings timings{};
  if (ask(camera, VIDIOC_QUERY_DV_TIMINGS, timings) == 0) ask(camera, VIDIOC_S_DV_TIMINGS, timings);
  return {};
}

constexpr v4l2_std_id NORMS[] = {V4L2_STD_PAL, V4L2_STD_NTSC, V4L2_STD_SECAM};

Outcome cameraNorm(int camera) {
  v4l2_std_id id = 0;
  if (const int error = ask(camera, VIDIOC_G_STD, id)) return {error};
  return {0, {id & V4L2_STD_SECAM ? 2 : id & (V4L2_STD_NTSC | V4L2_STD_NTSC_443) ? 1 : 0}};
}

Outcome cameraSetNorm(int camera, size_t norm) {
  v4l2_std_id id = NORMS[norm % std::size(NORMS)];
  return {ask(camera, VIDIOC_S_STD, id)};
}

Outcome cameraFrequency(int camera, uint32_t tuner) {
  v4l2_frequency tuning{};
  tuning.tuner = tuner;
  const int error = ask(camera, VIDIOC_G_FREQUENCY, tuning);
  return {error, {tuning.frequency}};
}

Outcome cameraSetFrequency(int camera, uint32_t tuner, uint32_t frequency) {
  v4l2_frequency tuning{};
  tuning.tuner = tuner;
  tuning.type = V4L2_TUNER_ANALOG_TV;
  tuning.frequency = frequency;
  return {ask(camera, VIDIOC_S_FREQUENCY, tuning)};
}

v4l2_buffer bufferAt(uint32_t index) {
  v4l2_buffer buffer{};
  buffer.type = CAPTURE;
  buffer.memory = V4L2_MEMORY_MMAP;
  buffer.index = index;
  return buffer;
}

int requestBuffers(int camera, uint32_t& count) {
  v4l2_requestbuffers request{};
  request.count = count;
  request.type = CAPTURE;
  request.memory = V4L2_MEMORY_MMAP;
  const int error = ask(camera, VIDIOC_REQBUFS, request);
  count = request.count;
  return error;
}

void cameraStop(int camera) {
  int type = CAPTURE;
  ask(camera, VIDIOC_STREAMOFF, type);
  for (const Bytes& buffer : mapped[camera]) munmap(buffer.data, buffer.size);
  mapped.erase(camera);
  uint32_t none = 0;
  requestBuffers(camera, none);
}

Outcome cameraQueue(int camera, uint32_t index) {
  v4l2_buffer buffer = bufferAt(index);
  return {ask(camera, VIDIOC_QBUF, buffer)};
}

int mapAndQueue(int camera, uint32_t index) {
  v4l2_buffer buffer = bufferAt(index);
  if (const int error = ask(camera, VIDIOC_QUERYBUF, buffer)) return error;
  void* data = mmap(nullptr, buffer.length, PROT_READ | PROT_WRITE, MAP_SHARED, camera, buffer.m.offset);
  if (data == MAP_FAILED) return errno;
  mapped[camera].push_back({static_cast<uint8_t*>(data), buffer.length});
  return cameraQueue(camera, index).error;
}

Outcome cameraStart(int camera, uint32_t count) {
  int error = requestBuffers(camera, count), type = CAPTURE;
  for (uint32_t i = 0; i < count && !error; i++) error = mapAndQueue(camera, i);
  if (!error) error = ask(camera, VIDIOC_STREAMON, type);
  if (error) cameraStop(camera);
  return {error, {count}};
}

Outcome cameraDequeue(int camera) {
  v4l2_buffer buffer = bufferAt(0);
  const int error = ask(camera, VIDIOC_DQBUF, buffer);
  if (error == EAGAIN) return {};
  return {error, {buffer.index, buffer.flags & V4L2_BUF_FLAG_ERROR ? 0 : buffer.bytesused}};
}

void cameraCopy(int camera, size_t index, Bytes target) {
  const std::vector<Bytes>& buffers = mapped[camera];
  if (index < buffers.size()) std::memcpy(target.data, buffers[index].data, std::min(target.size, buffers[index].size));
}

void cameraWait(int camera, int milliseconds) {
  pollfd watched{camera, POLLIN, 0};
  // A driver that reports an error at once must not make its caller spin.
  if (poll(&watched, 1, milliseconds) > 0 && !(watched.revents & POLLIN)) poll(nullptr, 0, 1);
}

}  // namespace

void exportCamera(napi_env env, napi_value exports) {
  EXPORT(cameraAbilities);
  EXPORT(cameraName);
  EXPORT(cameraPixelFormats);
  EXPORT(cameraFormat);
  EXPORT(cameraSetFormat);
  EXPORT(cameraControl);
  EXPORT(cameraSetControl);
  EXPORT(cameraInput);
  EXPORT(cameraSetInput);
  EXPORT(cameraNorm);
  EXPORT(cameraSetNorm);
  EXPORT(cameraFrequency);
  EXPORT(cameraSetFrequency);
  EXPORT(cameraStart);
  EXPORT(cameraStop);
  EXPORT(cameraQueue);
  EXPORT(cameraDequeue);
  EXPORT(cameraCopy);
  EXPORT(cameraWait);
}
#else
void exportCamera(napi_env, napi_value) {}
#endif
