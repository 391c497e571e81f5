// Reading a picture at computed positions: the numbers of its pixels, and bilinear sampling.
#pragma once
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

INLINE Ints modulo(Ints index, i32 length) {
  if (all(isBelow(index, length))) return index;
  if (all(isBelow(index + SMALL_INDEX, 2 * SMALL_INDEX))) return smallModulo(index, length);
  EACH(i32, ({
         // Doubles hold any int32, and half a step keeps the quotient clear of whole numbers.
         Vector<i32, WIDTH<f64>> halves[2];
         store(halves, index.vectors[i]);
         for (auto& half : halves)
           half -= convertVector<i32, f64, WIDTH<f64>>(
                       floorVector((convertVector<f64, i32, WIDTH<f64>>(half) + 0.5) * (1.0 / length))) *
                   length;
         load<Native<i32>>(halves);
       }));
}

// params: the modulus, which is positive
INLINE Ints wrapIndex(Ints index, Ints, const int32_t* params) { return modulo(index, params[0]); }

// The number of the pixel at a row and a column that wrap around. params: rows, columns
INLINE Ints pixelNumber(Ints y, Ints x, const int32_t* params) {
  return modulo(y, params[0]) * params[1] + modulo(x, params[1]);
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
    const i32 period = edge == WRAP ? length : length > 1 ? 2 * length - 2 : 1;
    for (size_t side = 0; side < 2; side++) isInside[side] = edge == ZERO ? isBelow(indices[side], length) : -1;
    if (edge == WRAP || edge == MIRROR) {
      indices[0] = smallModulo(first, period);
      indices[1] = (indices[0] + 1) & (indices[0] < period - 1);
    }
    for (Ints& index : indices) index = edge == MIRROR ? min(index, period - index) : min(max(index, 0), length - 1);
  }
};

// The four corners of a pack of pixels: top left, top right, bottom left, bottom right. Each has its channels in a
// word.
using Corners = Native<i32>[4][PACK_VECTORS];

__attribute__((noinline)) void cornersAtEdges(Corners corners, const u8* picture, const int32_t* params,
                                              const Ints& row, const Ints& column) {
  const PackBetween y(row, params[0], Edge(params[3])), x(column, params[1], Edge(params[3]));
  const Ints lastWord = params[0] * params[1] * params[2] - 4;
#pragma GCC unroll 1
  for (size_t corner = 0; corner < 4; corner++) {
    const Ints wanted = (y.indices[corner / 2] * params[1] + x.indices[corner % 2]) * params[2];
    // The word of the last pixel would reach past the picture, so it is read earlier and shifted.
    const Ints read = min(wanted, lastWord), shift = (wanted - read) << 3;
    const Ints isInside = y.isInside[corner / 2] & x.isInside[corner % 2];
    i32 offsets[Ints::SIZE];
    storePack(offsets, read);
    for (size_t i = 0; i < PACK_VECTORS; i++)
      corners[corner][i] = gatherWords(picture, offsets + i * WIDTH<i32>) >> shift.vectors[i] & isInside.vectors[i];
  }
}

template <int CHANNEL>
INLINE void blendChannel(u8* out, const Corners corners, const Floats& down, const Floats& across) {
  Native<i32> rounded[PACK_VECTORS];
  for (size_t i = 0; i < PACK_VECTORS; i++) {
    const auto at = [&](size_t corner) {
      return __builtin_convertvector(byteOf<CHANNEL>(corners[corner][i]), Native<f32>);
    };
    const auto top = interpolate(at(0), at(1), across.vectors[i]),
               bottom = interpolate(at(2), at(3), across.vectors[i]);
    rounded[i] = __builtin_convertvector(interpolate(top, bottom, down.vectors[i]) + 0.5f, Native<i32>);
  }
  storeAs<u8, i32, WIDTH<i32>, PACK_VECTORS, true>(out, rounded);
}

// The same as sample<u8, f32, f32, u8>, a pack of pixels at a time.
void sampleBytes(uint8_t* const* io, const int32_t* params, size_t count) {
  const i32 rows = params[0], columns = params[1], channels = params[2];
  const size_t planeSize = params[4];
  const u8* picture = io[3];
  if (count < Floats::SIZE || channels > 4 || i64(rows) * columns * channels < 8)
    return sample<u8, f32, f32, u8>(io, params, count);
  inWholeBlocks<Floats::SIZE>(
      count, [=](size_t start) __attribute__((always_inline)) {
        const Floats y = loadPack(as<f32>(io[1]) + start), x = loadPack(as<f32>(io[2]) + start);
        u8* out = io[0] + start;
        if (!all(abs(y) + abs(x) < SMALL_INDEX)) {
          uint8_t* const part[] = {out, io[1] + 4 * start, io[2] + 4 * start, io[3]};
          return sample<u8, f32, f32, u8>(part, params, Floats::SIZE);
        }
        const Ints row = converted<i32>(floor(y)), column = converted<i32>(floor(x));
        const Floats down = y - floor(y), across = x - floor(x);
        const Ints offset = (row * columns + column) * channels;
        Corners corners;
        // Away from the edges one load of eight bytes gives two corners.
        if (all(isBelow(row, rows - 1) & isBelow(column, columns - 1) &
                (offset < (rows - 1) * columns * channels - 7))) {
          i32 offsets[Ints::SIZE];
          storePack(offsets, offset);
          for (size_t i = 0; i < PACK_VECTORS; i++)
            for (size_t side = 0; side < 2; side++) {
              Native<i32> first, second;
              gatherWordPairs(picture + side * columns * channels, offsets + i * WIDTH<i32>, first, second);
              corners[2 * side][i] = first;
              corners[2 * side + 1][i] = Native<i32>(Native<u32>(first) >> 8 >> 8 * (channels - 1) |
                                                     Native<u32>(second) << 8 * (4 - channels));
            }
        } else {
          cornersAtEdges(corners, picture, params, row, column);
        }
        blendChannel<0>(out, corners, down, across);
        if (channels > 1) blendChannel<1>(out + planeSize, corners, down, across);
        if (channels > 2) blendChannel<2>(out + 2 * planeSize, corners, down, across);
        if (channels > 3) blendChannel<3>(out + 3 * planeSize, corners, down, across);
      });
}

template <class Map, class Real, class... Pixels>
void listSamplers(KernelList& list) {
  (addKernel(list, {"sample", {laneName<Pixels>, laneName<Map>, laneName<Real>}}, sample<Pixels, Map, Real>), ...);
}

void listSampleKernels(KernelList& list) {
  addKernel(list, {"wrapIndex", {"i32"}}, byPacks<i32, 1, wrapIndex>);
  addKernel(list, {"pixelNumber", {"i32"}}, byPacks<i32, 2, pixelNumber>);
  addKernel(list, {"sample", {"u8", "f32", "u8"}}, sampleBytes);
  listSamplers<f32, f32, i16, u16, i32, f32>(list);
  listSamplers<f32, f64, i64, f64>(list);
  listSamplers<f64, f64, u8, i16, u16, i32, i64, f32, f64>(list);
}

}  // namespace
