// Kernels that move values without computing: channels to planes and back, tables, gathers and picks.
#pragma once
#include "vector.h"

namespace {

// params: the number of channels, the bytes from one plane of the output to the next
template <class T, size_t CHANNELS>
INLINE void splitChannels(T* out, size_t planeSize, const T* in, size_t count) {
  forEach(count, [=](size_t i) {
    for (size_t channel = 0; channel < CHANNELS; channel++) out[channel * planeSize + i] = in[i * CHANNELS + channel];
  });
}

template <class T>
void split(uint8_t* const* io, const int32_t* params, size_t count) {
  T *out = as<T>(io[0]), *in = as<T>(io[1]);
  const size_t channels = params[0], planeSize = params[1] / sizeof(T);
  if (channels == 2) return splitChannels<T, 2>(out, planeSize, in, count);
  if (channels == 3) return splitChannels<T, 3>(out, planeSize, in, count);
  if (channels == 4) return splitChannels<T, 4>(out, planeSize, in, count);
  for (size_t channel = 0; channel < channels; channel++)
    for (size_t i = 0; i < count; i++) out[channel * planeSize + i] = in[i * channels + channel];
}

// params: the number of planes
template <class T, size_t CHANNELS>
INLINE void mergeChannels(uint8_t* const* io, size_t count) {
  T *out = as<T>(io[0]), *planes[CHANNELS];
  for (size_t channel = 0; channel < CHANNELS; channel++) planes[channel] = as<T>(io[1 + channel]);
  forEach(count, [=](size_t i) {
    for (size_t channel = 0; channel < CHANNELS; channel++) out[i * CHANNELS + channel] = planes[channel][i];
  });
}

template <class T>
void merge(uint8_t* const* io, const int32_t* params, size_t count) {
  const size_t channels = params[0];
  if (channels == 2) return mergeChannels<T, 2>(io, count);
  if (channels == 3) return mergeChannels<T, 3>(io, count);
  if (channels == 4) return mergeChannels<T, 4>(io, count);
  for (size_t channel = 0; channel < channels; channel++) {
    T *out = as<T>(io[0]) + channel, *plane = as<T>(io[1 + channel]);
    for (size_t i = 0; i < count; i++) out[i * channels] = plane[i];
  }
}

// Looks each byte of io[1] up in the 256 of io[2]. params: how many entries can occur
void table(uint8_t* const* io, [[maybe_unused]] const int32_t* params, size_t count) {
  u8 *out = io[0], *in = io[1], *entries = io[2];
  inBlocks<VECTOR_BYTES>(count, [=](auto size, size_t start) {
#if defined(__AVX512VBMI__)
    if constexpr (size.value > 1) {
      const auto index = load<__m512i>(in + start);
      const auto low = _mm512_permutex2var_epi8(load<__m512i>(entries), index, load<__m512i>(entries + 64));
      const auto high = _mm512_permutex2var_epi8(load<__m512i>(entries + 128), index, load<__m512i>(entries + 192));
      return store(out + start, _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), low, high));
    }
#elif defined(__AVX2__)
    if constexpr (size.value > 1) {
      // Sixteen entries at a time. The saturating add sets the top bit, which yields 0, of any other index.
      auto index = load<__m256i>(in + start), found = _mm256_setzero_si256();
      for (int32_t first = 0, used = params[0]; first < used; first += 16) {
        const auto sixteen = _mm256_broadcastsi128_si256(load<__m128i>(entries + first));
        found |= _mm256_shuffle_epi8(sixteen, _mm256_adds_epu8(index, _mm256_set1_epi8(0x70)));
        index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
      }
      return store(out + start, found);
    }
#elif defined(__aarch64__)
    if constexpr (size.value > 1) {
      auto index = vld1q_u8(in + start), found = vdupq_n_u8(0);
      for (int32_t first = 0, used = params[0]; first < used; first += 64) {
        found = vqtbx4q_u8(found, vld1q_u8_x4(entries + first), index);
        index = vsubq_u8(index, vdupq_n_u8(64));
      }
      return vst1q_u8(out + start, found);
    }
#endif
    for (size_t i = start; i < start + size.value; i++) out[i] = entries[in[i]];
  });
}

template <size_t BYTES>
INLINE void gatherItems(u8* out, const i32* index, const u8* items, size_t count) {
  for (size_t i = 0; i < count; i++) memcpy(out + i * BYTES, items + size_t(index[i]) * BYTES, BYTES);
}

// Copies the items of io[2] that io[1] numbers. params: the bytes of an item, the number of items
void gather(uint8_t* const* io, const int32_t* params, size_t count) {
  u8 *out = io[0], *items = io[2];
  const i32* index = as<i32>(io[1]);
  const size_t bytes = params[0];
  if (bytes == 3) {
    // One move of four bytes beats two smaller ones, wherever there is room for the fourth.
    const i32 lastItem = params[1] - 1;
    for (size_t i = 0; i + 1 < count; i++) {
      const i32 item = index[i];
      if (__builtin_expect(item == lastItem, 0))
        memcpy(out + i * 3, items + size_t(item) * 3, 3);
      else
        memcpy(out + i * 3, items + size_t(item) * 3, 4);
    }
    return gatherItems<3>(out + (count - 1) * 3, index + count - 1, items, 1);
  }
  if (bytes == 1) return gatherItems<1>(out, index, items, count);
  if (bytes == 2) return gatherItems<2>(out, index, items, count);
  if (bytes == 4) return gatherItems<4>(out, index, items, count);
  if (bytes == 6) return gatherItems<6>(out, index, items, count);
  if (bytes == 8) return gatherItems<8>(out, index, items, count);
  if (bytes == 12) return gatherItems<12>(out, index, items, count);
  for (size_t i = 0; i < count; i++) memcpy(out + i * bytes, items + size_t(index[i]) * bytes, bytes);
}

constexpr size_t PICK_BYTES = VECTOR_BYTES == 64 ? 64 : 16;

// Rearranges the bytes of a whole row, io[1], as runtime/engine/stream/picks.ts has planned it. Each move
// has a source and a target offset in io[2], and in io[3] PICK_BYTES indices into a window of twice as
// many bytes, where 128 stands for zero. params: the number of moves
void pick(uint8_t* const* io, const int32_t* params, size_t) {
  u8 *row = io[0], *source = io[1], *indices = io[3];
  const i32* offsets = as<i32>(io[2]);
  for (int32_t left = params[0]; left > 0; left--, offsets += 2, indices += PICK_BYTES) {
    const u8* window = source + offsets[0];
    u8* out = row + offsets[1];
#if defined(__AVX512VBMI__)
    const auto index = load<__m512i>(indices);
    const auto wanted = ~_mm512_movepi8_mask(index);
    store(out, _mm512_maskz_permutex2var_epi8(wanted, load<__m512i>(window), index, load<__m512i>(window + 64)));
#elif defined(__AVX2__)
    const auto index = load<__m128i>(indices);
    const auto low = _mm_shuffle_epi8(load<__m128i>(window), index);
    const auto high = _mm_shuffle_epi8(load<__m128i>(window + 16), index);
    store(out, _mm_blendv_epi8(low, high, _mm_slli_epi16(index, 3)));
#elif defined(__aarch64__)
    vst1q_u8(out, vqtbl2q_u8(vld1q_u8_x2(window), vld1q_u8(indices)));
#else
    for (size_t i = 0; i < PICK_BYTES; i++) out[i] = indices[i] < 128 ? window[indices[i]] : 0;
#endif
  }
}

template <class... Lanes>
void listChannelKernels(KernelList& list) {
  (addKernel(list, {"split", {laneName<Lanes>}}, split<Lanes>), ...);
  (addKernel(list, {"merge", {laneName<Lanes>}}, merge<Lanes>), ...);
}

void listMoveKernels(KernelList& list) {
  listChannelKernels<u8, u16, i32, f64>(list);
  addKernel(list, {"table", {}}, table);
  addKernel(list, {"gather", {}}, gather);
  addKernel(list, {"pick", {}}, pick);
}

}  // namespace
