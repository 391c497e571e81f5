// Reading a picture at computed positions, bilinearly.
#pragma once
#include "pack.h"
#include "pointwise.h"

namespace {

using Ints = Pack<i32>;
using Floats = Pack<f32>;

// In the order of EDGES in runtime/engine/axis.ts.
enum Edge { WRAP, CLAMP_TO_EDGE, MIRROR, ZERO };

// Below this a float32 holds an index and its quotient closely enough.
constexpr i32 SMALL_INDEX = 1 << 22;

INLINE i64 modulo(i64 index, i64 length) { return (index % length + length) % length; }

INLINE Ints isBelow(Ints index, i32 length) { return (index ^ SIGN_BIT<i32>) < (length ^ SIGN_BIT<i32>); }

INLINE Ints smallModulo(Ints index, i32 length) {
  const Ints rest = index - converted<i32>(floor(converted<f32>(index) * (1.0f / length))) * length;
  return rest + ((rest < 0) & length) - ((rest > length - 1) & length);
}

// The index that stands for any other, or -1 for a zero.
INLINE i64 resolveEdge(i64 index, i64 length, Edge edge) {
  if (index >= 0 && index < length) return index;
  if (edge == ZERO) return -1;
  if (edge == CLAMP_TO_EDGE) return index < 0 ? 0 : length - 1;
  const i64 period = edge == WRAP ? length : length > 1 ? 2 * length - 2 : 1, phase = modulo(index, period);
  return phase < length ? phase : period - phase;
}

// The two indices around a position along one dimension, and how far it is from the first.
template <class Real>
struct Between {
  i64 indices[2];
  Real fraction;

  template <class Map>
  INLINE Between(Map position, i64 length, Edge edge) {
    const Map whole = floorVector(position - Native<Map>{})[0];
    const i32 first = i32(wrapToInt64(whole));
    indices[0] = resolveEdge(first, length, edge);
    indices[1] = resolveEdge(i32(first + 1), length, edge);
    fraction = position - whole;
  }
};

template <class V, class Fraction>
INLINE V interpolate(V a, V b, Fraction fraction) {
  return (b - a) * fraction + a;
}

// Writes a plane for each channel, rounded if Out is a byte.
//
// io:      out; y; x; the picture
// params:  its rows, columns and channels; the edge; the bytes from one plane of the output to the next
template <class Pixel, class Map, class Real, class Out = Real>
__attribute__((noinline)) void sample(uint8_t* const* io, const int32_t* params, size_t count) {
  const size_t columns = params[1], channels = params[2], planeSize = params[4] / sizeof(Out);
  for (size_t i = 0; i < count; i++) {
    const Between<Real> y(as<Map>(io[1])[i], params[0], Edge(params[3])),
        x(as<Map>(io[2])[i], columns, Edge(params[3]));
    const Pixel* corners[4];
    for (size_t corner = 0; corner < 4; corner++) {
      const i64 row = y.indices[corner / 2], column = x.indices[corner % 2];
      corners[corner] = row < 0 || column < 0 ? nullptr : as<Pixel>(io[3]) + (row * columns + column) * channels;
    }
#pragma GCC unroll 1
    for (size_t c = 0; c < channels; c++) {
      const auto at = [&](size_t corner) { return corners[corner] ? Real(corners[corner][c]) : Real(0); };
      const Real value =
          interpolate(interpolate(at(0), at(1), x.fraction), interpolate(at(2), at(3), x.fraction), y.fraction);
      as<Out>(io[0])[c * planeSize + i] = isFloat<Out> ? Out(value) : Out(value == value ? value + Real(0.5) : 0);
    }
  }
}

// The indices around each of a pack of small positions. For an edge of zeros, `isInside` says which of them count.
struct PackBetween {
  Ints indices[2], isInside[2];

  INLINE PackBetween(Ints first, i32 length, Edge edge) : indices{first, first + 1} {
    isInside[0] = isInside[1] = -1;
    if (all(isBelow(first, length - 1))) return;
    const i32 period = edge == WRAP ? length : length > 1 ? 2 * length - 2 : 1;
    for (size_t side = 0; side < 2; side++)
      if (edge == ZERO) isInside[side] = isBelow(indices[side], length);
    if (edge == WRAP || edge == MIRROR) {
      indices[0] = smallModulo(first, period);
      indices[1] = (indices[0] + 1) & (indices[0] < period - 1);
    }
    for (Ints& index : indices) index = edge == MIRROR ? min(index, period - index) : min(max(index, 0), length - 1);
  }
};

// For each of a pack of places, in the row above it and the row below: eight bytes, as two words, that begin with the
// channels of the pixel to its left and then those of the pixel to its right.
using Corners = Native<i32>[2][2][PACK_VECTORS];

INLINE void joinPixels(Native<i32> (&words)[2][PACK_VECTORS], Ints left, Ints right, int channels) {
  const int spare = 32 - 8 * channels;
  store(words[0], left << spare >> spare | right << 8 << (24 - spare));
  store(words[1], right >> spare);
}

// The word of the last pixel would reach past the picture, so it is read earlier and shifted.
__attribute__((noinline)) Ints wordsAt(const u8* picture, i32 size, const Ints& wanted) {
  const Ints read = min(wanted, size - 4), shift = (wanted - read) << 3;
  i32 offsets[Ints::SIZE];
  storePack(offsets, read);
  EACH(i32, gatherWords(picture, offsets + i * WIDTH<i32>) >> shift.vectors[i]);
}

template <int CHANNELS>
INLINE void cornersAtEdges(Corners corners, const u8* picture, const int32_t* params, Ints row, Ints column) {
  const PackBetween y(row, params[0], Edge(params[3])), x(column, params[1], Edge(params[3]));
  const i32 rowBytes = params[1] * CHANNELS, size = params[0] * rowBytes;
  const Ints least = min(x.indices[0], x.indices[1]);
  // Except where a row wraps round, the two columns are the same or side by side, and one load gives both.
  const bool arePairs = all(max(x.indices[0], x.indices[1]) - least < 2);
#pragma GCC unroll 1
  for (size_t below = 0; below < 2; below++) {
    const Ints rowStart = y.indices[below] * rowBytes, start = rowStart + least * CHANNELS;
    Ints pixels[2];
    if (arePairs && all(start < size - 7)) {
      i32 offsets[Ints::SIZE];
      storePack(offsets, start);
#if defined(__x86_64__)
      asm("" : "+m"(offsets));
#endif
      Ints first, rest;
      EACH_OF(PACK_VECTORS) gatherWordPairs(picture, offsets + i * WIDTH<i32>, first.vectors[i], rest.vectors[i]);
      const Ints second = first >> 8 >> (8 * CHANNELS - 8) | rest << (32 - 8 * CHANNELS);
      EACH_OF(2) pixels[i] = select(x.indices[i] == least, first, second);
    } else {
      EACH_OF(2) pixels[i] = wordsAt(picture, size, rowStart + x.indices[i] * CHANNELS);
    }
    if (params[3] == ZERO) EACH_OF(2) pixels[i] = pixels[i] & y.isInside[below] & x.isInside[i];
    joinPixels(corners[below], pixels[0], pixels[1], CHANNELS);
  }
}

template <int CHANNELS, int CHANNEL>
INLINE Native<f32> blended(const Native<i32> (&words)[2][2], Native<f32> down, Native<f32> across) {
  constexpr int RIGHT = CHANNELS + CHANNEL;
  const auto inRow = [&](size_t below) {
    return interpolate(__builtin_convertvector(byteOf<CHANNEL>(words[below][0]), Native<f32>),
                       __builtin_convertvector(byteOf<RIGHT % 4>(words[below][RIGHT / 4]), Native<f32>), across);
  };
  return interpolate(inRow(0), inRow(1), down);
}

// `cornersOf(i, words)` gives the corners of one vector of the pack.
template <int CHANNELS, class Out, class CornersOf>
INLINE void blendPack(u8* out, size_t planeBytes, const Floats& down, const Floats& across, CornersOf cornersOf) {
  Native<i32> planes[4][PACK_VECTORS];
  EACH_OF(PACK_VECTORS) {
    Native<i32> words[2][2];
    cornersOf(i, words);
    const auto put = [&](size_t channel, Native<f32> value) {
      if constexpr (isFloat<Out>)
        store(out + channel * planeBytes + i * VECTOR_BYTES, value);
      else
        planes[channel][i] = __builtin_convertvector(value + 0.5f, Native<i32>);
    };
    put(0, blended<CHANNELS, 0>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 1) put(1, blended<CHANNELS, 1>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 2) put(2, blended<CHANNELS, 2>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 3) put(3, blended<CHANNELS, 3>(words, down.vectors[i], across.vectors[i]));
  }
  if constexpr (!isFloat<Out>)
    EACH_OF(CHANNELS) storeAs<u8, i32, WIDTH<i32>, PACK_VECTORS, true>(out + i * planeBytes, planes[i]);
}

// Whether every value is at least 0 and below a limit. The bits of such floats have their order, and all others lie
// above them.
INLINE bool areBelow(Floats values, i32 limit) {
  using Words = Native<u32>;
  Words highest{};
  EACH_OF(PACK_VECTORS) highest = Words(values.vectors[i]) > highest ? Words(values.vectors[i]) : highest;
  return !anyInVector(Native<i32>(highest >= Words(f32(limit < SMALL_INDEX ? limit : SMALL_INDEX) - Native<f32>{})));
}

template <int CHANNELS, class Out>
__attribute__((noinline)) void samplePackAtEdges(uint8_t* const* io, const int32_t* params, size_t start) {
  const Floats y = loadPack(as<f32>(io[1]) + start), x = loadPack(as<f32>(io[2]) + start);
  if (!all(abs(y) + abs(x) < SMALL_INDEX)) {
    uint8_t* const part[] = {io[0] + sizeof(Out) * start, io[1] + 4 * start, io[2] + 4 * start, io[3]};
    return sample<u8, f32, f32, Out>(part, params, Floats::SIZE);
  }
  Corners corners;
  cornersAtEdges<CHANNELS>(corners, io[3], params, converted<i32>(floor(y)), converted<i32>(floor(x)));
  blendPack<CHANNELS, Out>(io[0] + sizeof(Out) * start, params[4], y - floor(y), x - floor(x),
                           [&](size_t i, auto& words) {
                             for (size_t each = 0; each < 4; each++)
                               words[each / 2][each % 2] = corners[each / 2][each % 2][i];
                           });
}

template <int CHANNELS, class Out>
void samplePacks(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr ptrdiff_t ROWS_AHEAD = 3;
  const i32 rows = params[0], columns = params[1], rowBytes = columns * CHANNELS;
  const u8* picture = io[3];
  inWholeBlocks<Floats::SIZE>(
      count, [=](size_t start) __attribute__((always_inline)) {
        const Floats y = loadPack(as<f32>(io[1]) + start), x = loadPack(as<f32>(io[2]) + start);
        // Away from the edges one load of eight bytes gives two corners. In the last row it could pass the end.
        if (rows < 2 || !areBelow(y, rows - 2) || !areBelow(x, columns - 1))
          return samplePackAtEdges<CHANNELS, Out>(io, params, start);
        const Ints row = converted<i32>(y), column = converted<i32>(x);
        i32 offsets[Ints::SIZE];
        storePack(offsets, row * rowBytes + column * CHANNELS);
#if defined(__x86_64__)
        // Reading the offsets back from memory is faster than taking them out of the vectors.
        asm("" : "+m"(offsets));
#endif
        // A bent map crosses rows too often for the processor to foresee, and most maps go on down the picture.
        EACH_OF(Ints::SIZE / 8) __builtin_prefetch(picture + offsets[8 * i] + ROWS_AHEAD * ptrdiff_t(rowBytes));
        blendPack<CHANNELS, Out>(
            io[0] + sizeof(Out) * start, params[4], y - converted<f32>(row),
            x - converted<f32>(column), [&](size_t i, auto& words) __attribute__((always_inline)) {
              gatherWordPairs(picture, offsets + i * WIDTH<i32>, words[0][0], words[0][1]);
              gatherWordPairs(picture + rowBytes, offsets + i * WIDTH<i32>, words[1][0], words[1][1]);
            });
      });
}

// The same as sample<u8, f32, f32, Out>, a pack of pixels at a time.
template <class Out>
void sampleBytes(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr StripKernel BY_CHANNELS[] = {samplePacks<1, Out>, samplePacks<2, Out>, samplePacks<3, Out>,
                                         samplePacks<4, Out>};
  const bool suitsPacks = count >= Floats::SIZE && params[2] <= 4 && params[1] * params[2] >= 8;
  (suitsPacks ? BY_CHANNELS[params[2] - 1] : sample<u8, f32, f32, Out>)(io, params, count);
}

template <class Map, class Real, class... Pixels>
void listSamplers(KernelList& list) {
  (addKernel(list, {"sample", {laneName<Pixels>, laneName<Map>, laneName<Real>}}, sample<Pixels, Map, Real>), ...);
}

void listSampleKernels(KernelList& list) {
  addKernel(list, {"sample", {"u8", "f32", "u8"}}, sampleBytes<u8>);
  addKernel(list, {"sample", {"u8", "f32", "f32"}}, sampleBytes<f32>);
  listSamplers<f32, f32, i16, u16, i32, f32>(list);
  listSamplers<f32, f64, i64, f64>(list);
  listSamplers<f64, f64, u8, i16, u16, i32, i64, f32, f64>(list);
}

}  // namespace
