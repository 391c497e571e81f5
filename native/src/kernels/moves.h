// Kernels that move values without computing: channels to planes and back, tables, gathers and picks.
#pragma once
#include "vector.h"

namespace {

#if defined(__AVX2__) && !defined(__AVX512VBMI__)
// Of three runs of 16 interleaved bytes, each position holds a different channel in each. So two blends collect a
// channel, and one shuffle puts it in order. Both halves of a register do that by themselves.
INLINE __m256i everyThird(__m256i first, __m256i second, __m256i third) {
  const auto mask = [](__m128i half) { return _mm256_broadcastsi128_si256(half); };
  const auto ones = mask(_mm_setr_epi8(0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0));
  const auto twos = mask(_mm_setr_epi8(0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0));
  return _mm256_blendv_epi8(_mm256_blendv_epi8(first, second, ones), third, twos);
}

// Shuffles by the order (start + step * i) mod 16.
template <u8 START, u8 STEP>
INLINE __m256i stepping(__m256i bytes) {
  const Vector<u8, 16> counting = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return _mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(__m128i((counting * STEP + START) & 15)));
}

INLINE void splitThreeBytes(u8* out, size_t planeSize, const u8* in) {
  const auto run = [=](size_t at) { return _mm256_set_m128i(load<__m128i>(in + at + 48), load<__m128i>(in + at)); };
  const auto a = run(0), b = run(16), c = run(32);
  store(out, stepping<0, 3>(everyThird(a, c, b)));
  store(out + planeSize, stepping<1, 3>(everyThird(b, a, c)));
  store(out + 2 * planeSize, stepping<2, 3>(everyThird(c, b, a)));
}

INLINE void mergeThreeBytes(u8* out, const u8* red, const u8* green, const u8* blue) {
  // 11 is the inverse of 3, modulo 16.
  const auto r = stepping<0, 11>(load<__m256i>(red));
  const auto g = stepping<5, 11>(load<__m256i>(green));
  const auto b = stepping<10, 11>(load<__m256i>(blue));
  const auto first = everyThird(r, g, b), second = everyThird(g, b, r), third = everyThird(b, r, g);
  store(out, _mm256_permute2x128_si256(first, second, 0x20));
  store(out + 32, _mm256_blend_epi32(third, first, 0xf0));
  store(out + 64, _mm256_permute2x128_si256(second, third, 0x31));
}
#define HAS_THREE_BYTES
#elif defined(__wasm_simd128__)
// The same, for one run of 16 bytes at a time.
using Run = Native<u8>;
constexpr Run COUNTING = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

INLINE Run everyThird(Run first, Run second, Run third) {
  const v128_t two = wasm_v128_bitselect(v128_t(second), v128_t(first), v128_t(COUNTING % 3 == 1));
  return Run(wasm_v128_bitselect(v128_t(third), two, v128_t(COUNTING % 3 == 2)));
}

INLINE Run swizzled(Run bytes, Run indices) { return Run(wasm_i8x16_swizzle(v128_t(bytes), v128_t(indices))); }

template <u8 START, u8 STEP>
INLINE Run stepping(Run bytes) {
  return swizzled(bytes, (COUNTING * STEP + START) & 15);
}

INLINE void splitThreeBytes(u8* out, size_t planeSize, const u8* in) {
  const auto a = load<Run>(in), b = load<Run>(in + 16), c = load<Run>(in + 32);
  store(out, stepping<0, 3>(everyThird(a, c, b)));
  store(out + planeSize, stepping<1, 3>(everyThird(b, a, c)));
  store(out + 2 * planeSize, stepping<2, 3>(everyThird(c, b, a)));
}

INLINE void mergeThreeBytes(u8* out, const u8* red, const u8* green, const u8* blue) {
  const auto r = stepping<0, 11>(load<Run>(red)), g = stepping<5, 11>(load<Run>(green));
  const auto b = stepping<10, 11>(load<Run>(blue));
  store(out, everyThird(r, g, b));
  store(out + 16, everyThird(g, b, r));
  store(out + 32, everyThird(b, r, g));
}
#define HAS_THREE_BYTES
#endif

// params: the number of channels, the bytes from one plane of the output to the next
template <class T, size_t CHANNELS>
INLINE void splitChannels(T* out, size_t planeSize, const T* in, size_t count) {
#if defined(HAS_THREE_BYTES)
  if constexpr (sizeof(T) == 1 && CHANNELS == 3)
    if (count >= VECTOR_BYTES)
      return inWholeBlocks<VECTOR_BYTES>(count, [=](size_t i) { splitThreeBytes(out + i, planeSize, in + 3 * i); });
#endif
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
#if defined(HAS_THREE_BYTES)
  if constexpr (sizeof(T) == 1 && CHANNELS == 3)
    if (count >= VECTOR_BYTES)
      return inWholeBlocks<VECTOR_BYTES>(
          count, [=](size_t i) { mergeThreeBytes(out + 3 * i, planes[0] + i, planes[1] + i, planes[2] + i); });
#endif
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

#if defined(__AVX2__) && !defined(__AVX512VBMI__)
// A shuffle looks up sixteen entries, and gives 0 for a negative index. With the index lowered by 16 at each step, the
// runs up to its own all answer, so each run is stored as its exclusive or with the one before. The top bit of the
// index chooses between two such halves.
template <size_t HALVES>
INLINE void tableInRuns(u8* out, const u8* in, const u8* entries, size_t runs, size_t count) {
  constexpr size_t COUNT = 4;
  __m256i changes[HALVES][8];
  for (size_t half = 0; half < HALVES; half++)
    for (size_t run = 0; run < 8; run++) {
      const u8* own = entries + 128 * half + 16 * run;
      changes[half][run] =
          _mm256_broadcastsi128_si256(run ? load<__m128i>(own) ^ load<__m128i>(own - 16) : load<__m128i>(own));
    }
  inWholeBlocks<32 * COUNT>(count, [&](size_t start) {
    __m256i index[COUNT], found[HALVES][COUNT] = {};
    for (size_t i = 0; i < COUNT; i++) index[i] = load<__m256i>(in + start + 32 * i) & _mm256_set1_epi8(127);
#pragma GCC unroll 1
    for (size_t run = 0; run < runs; run++)
      for (size_t i = 0; i < COUNT; i++) {
        for (size_t half = 0; half < HALVES; half++)
          found[half][i] ^= _mm256_shuffle_epi8(changes[half][run], index[i]);
        index[i] = _mm256_sub_epi8(index[i], _mm256_set1_epi8(16));
      }
    for (size_t i = 0; i < COUNT; i++)
      store(out + start + 32 * i,
            _mm256_blendv_epi8(found[0][i], found[HALVES - 1][i], load<__m256i>(in + start + 32 * i)));
  });
}
#endif

// Looks each byte of io[1] up in the 256 of io[2]. params: how many entries can occur
void table(uint8_t* const* io, [[maybe_unused]] const int32_t* params, size_t count) {
  u8 *out = io[0], *in = io[1], *entries = io[2];
#if defined(__AVX2__) && !defined(__AVX512VBMI__)
  if (count >= 128 && params[0] > 128) return tableInRuns<2>(out, in, entries, 8, count);
  if (count >= 128) return tableInRuns<1>(out, in, entries, (params[0] + 15) / 16, count);
#elif defined(__wasm_simd128__)
  // A swizzle gives 0 for an index outside its sixteen entries.
  if (count >= 64)
    return inWholeBlocks<64>(count, [=](size_t start) {
      Run indices[4], found[4] = {};
      EACH_OF(4) indices[i] = load<Run>(in + start + 16 * i);
      for (int32_t first = 0; first < params[0]; first += 16)
        EACH_OF(4) found[i] |= swizzled(load<Run>(entries + first), indices[i] ^ u8(first));
      EACH_OF(4) store(out + start + 16 * i, found[i]);
    });
#endif
  inBlocks<VECTOR_BYTES>(count, [=](auto size, size_t start) {
#if defined(__AVX512VBMI__)
    if constexpr (size.value > 1) {
      const auto index = load<__m512i>(in + start);
      const auto low = _mm512_permutex2var_epi8(load<__m512i>(entries), index, load<__m512i>(entries + 64));
      const auto high = _mm512_permutex2var_epi8(load<__m512i>(entries + 128), index, load<__m512i>(entries + 192));
      return store(out + start, _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), low, high));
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
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) memcpy(out + i * BYTES, items + size_t(index[i]) * BYTES, BYTES);
}

// Copies the items of io[2] that io[1] numbers. params: the bytes of an item, the number of items
void gather(uint8_t* const* io, const int32_t* params, size_t count) {
  u8 *out = io[0], *items = io[2];
  const i32* index = as<i32>(io[1]);
  const size_t bytes = params[0];
  if (bytes == 3) {
    // One move of four bytes beats two smaller ones, but the last item and the last place have no fourth.
    i32 highest = 0;
    for (size_t i = 0; i < count; i++) highest = index[i] > highest ? index[i] : highest;
    const size_t roomy = highest < params[1] - 1 && count > 0 ? count - 1 : 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < roomy; i++) memcpy(out + i * 3, items + size_t(u32(index[i])) * 3, 4);
    return gatherItems<3>(out + roomy * 3, index + roomy, items, count - roomy);
  }
  if (bytes == 1) return gatherItems<1>(out, index, items, count);
  if (bytes == 2) return gatherItems<2>(out, index, items, count);
  if (bytes == 4) return gatherItems<4>(out, index, items, count);
  if (bytes == 6) return gatherItems<6>(out, index, items, count);
  if (bytes == 8) return gatherItems<8>(out, index, items, count);
  if (bytes == 12) return gatherItems<12>(out, index, items, count);
  for (size_t i = 0; i < count; i++) memcpy(out + i * bytes, items + size_t(index[i]) * bytes, bytes);
}

// params: the bytes of a value
void copy(uint8_t* const* io, const int32_t* params, size_t count) { memcpy(io[0], io[1], count * params[0]); }

// Repeats the one value at io[1].
template <class T>
void fill(uint8_t* const* io, const int32_t*, size_t count) {
  T *out = as<T>(io[0]), value = *as<T>(io[1]);
  forEach(count, [=](size_t i) { out[i] = value; });
}

constexpr size_t PICK_BYTES = VECTOR_BYTES == 64 ? 64 : 16;

// Writes PICK_BYTES bytes of a window of twice as many. The index 128 stands for zero.
INLINE void pickFromWindow(u8* out, const u8* window, const u8* indices) {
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
#elif defined(__wasm_simd128__)
  const Run index = load<Run>(indices);
  store(out, swizzled(load<Run>(window), index) | swizzled(load<Run>(window + 16), index - 16));
#else
  for (size_t i = 0; i < PICK_BYTES; i++) out[i] = indices[i] < 128 ? window[indices[i]] : 0;
#endif
}

// Rearranges the bytes of a whole row, io[1], as runtime/engine/stream/picks.ts has planned it. Each move has a source
// and a target offset in io[2], and its indices in io[3].
//
// params: the number of moves, the bytes of the row that it writes
void pick(uint8_t* const* io, const int32_t* params, size_t) {
  u8 *row = io[0], *source = io[1], *indices = io[3];
  const i32 *offsets = as<i32>(io[2]), *end = offsets + 2 * params[0], rowBytes = params[1];
  for (; offsets < end && offsets[1] <= rowBytes - i32(PICK_BYTES); offsets += 2, indices += PICK_BYTES)
    pickFromWindow(row + offsets[1], source + offsets[0], indices);
  // A row of the result has no slack after it.
  for (u8 last[PICK_BYTES]; offsets < end; offsets += 2, indices += PICK_BYTES) {
    pickFromWindow(last, source + offsets[0], indices);
    memcpy(row + offsets[1], last, rowBytes - offsets[1]);
  }
}

template <class... Lanes>
void listChannelKernels(KernelList& list) {
  (addKernel(list, {"split", {laneName<Lanes>}}, split<Lanes>), ...);
  (addKernel(list, {"merge", {laneName<Lanes>}}, merge<Lanes>), ...);
  (addKernel(list, {"fill", {laneName<Lanes>}}, fill<Lanes>), ...);
}

void listMoveKernels(KernelList& list) {
  listChannelKernels<u8, u16, i32, i64>(list);
  addKernel(list, {"table", {}}, table);
  addKernel(list, {"gather", {}}, gather);
  addKernel(list, {"copy", {}}, copy);
  addKernel(list, {"pick", {}}, pick);
}

}  // namespace
