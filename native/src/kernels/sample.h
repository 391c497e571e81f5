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
constexpr i32 SMALL_INDEX = 1 << 21;

INLINE i64 modulo(i64 index, i64 length) { return (index % length + length) % length; }

INLINE Ints isBelow(Ints index, i32 length) { return (index ^ SIGN_BIT<i32>) < (length ^ SIGN_BIT<i32>); }

INLINE bool areSmall(Floats y, Floats x) { return all(abs(y) + abs(x) < SMALL_INDEX); }

// Half a step keeps the quotient clear of whole numbers, so a reciprocal serves.
INLINE Ints smallModulo(Floats whole, i32 length) {
  return converted<i32>(whole) - converted<i32>(floor((whole + 0.5f) * (1.0f / length))) * length;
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

// The indices around each of a pack of small positions. An edge of zeros is taken as a clamp.
INLINE void indicesAround(Ints (&indices)[2], Floats first, i32 length, Edge edge) {
  const i32 period = edge == WRAP ? length : length > 1 ? 2 * length - 2 : 1;
  if (edge == WRAP || edge == MIRROR) {
    indices[0] = smallModulo(first, period);
    indices[1] = select(indices[0] < period - 1, indices[0] + 1, Ints(0));
    if (edge == MIRROR) EACH_OF(2) indices[i] = min(indices[i], period - indices[i]);
  } else {
    EACH_OF(2) indices[i] = min(max(converted<i32>(first) + i32(i), 0), length - 1);
  }
}

// A bent map crosses rows too often for the processor to foresee, and most maps go on down the picture.
INLINE void prefetchBelow(const u8* picture, const i32* offsets, ptrdiff_t rowBytes) {
  constexpr ptrdiff_t ROWS_AHEAD = 3;
  EACH_OF(Ints::SIZE / 8) __builtin_prefetch(picture + offsets[8 * i] + ROWS_AHEAD * rowBytes);
}

// Eight bytes for each lane of a vector, in the order that takes the fewest shuffles to split.
struct alignas(VECTOR_BYTES) WordPairs {
  static constexpr size_t HALF = WIDTH<i32> / 2;
  u64 pairs[2 * HALF];

  static constexpr size_t laneOf(size_t pair) { return pair % HALF / 2 * 4 + pair / HALF * 2 + pair % 2; }

  INLINE void split(Native<i32> (&words)[2]) const {
    const auto low = load<Native<f32>>(pairs), high = load<Native<f32>>(pairs + HALF);
#if defined(__SSE2__)
    words[0] = Native<i32>(X86_NAME(shuffle, ps)(low, high, 0x88));
    words[1] = Native<i32>(X86_NAME(shuffle, ps)(low, high, 0xdd));
#else
    const auto a = Native<i32>(low), b = Native<i32>(high);
    EACH_OF(2) words[i] = Native<i32>{a[i], a[i + 2], b[i], b[i + 2]};
#endif
  }
};

// Plain loads beat the gather instructions. Without `volatile` the compiler would move them to the vector unit.
template <size_t ROWS>
INLINE void fetchWordPairs(const u8* const (&rows)[ROWS], const i32* offsets, WordPairs* to) {
#pragma GCC unroll 8
  for (size_t pair = 0; pair < WIDTH<i32>; pair += 2) {
    const volatile i32* const two = offsets + WordPairs::laneOf(pair);
    const u32 at[] = {u32(two[0]), u32(two[1])};
    EACH_OF(2 * ROWS) static_cast<volatile u64&>(to[i / 2].pairs[pair + i % 2]) = load<u64>(rows[i / 2] + at[i % 2]);
  }
}

// The word of the last pixel would reach past the picture, so it is read earlier and shifted.
__attribute__((noinline)) Ints wordsAt(const u8* picture, i32 size, const Ints& wanted) {
  const Ints read = min(wanted, size - 4), shift = (wanted - read) << 3;
  i32 words[Ints::SIZE];
  storePack(words, read);
  for (i32& word : words) word = load<i32>(picture + word);
  EACH(i32, load<Native<i32>>(words + i * WIDTH<i32>) >> shift.vectors[i]);
}

// The row above and the row below each have two words. The left pixel starts them, and the right one at byte START.
template <int START, int CHANNEL>
INLINE Native<f32> blended(const Native<i32> (&words)[2][2], Native<f32> down, Native<f32> across) {
  constexpr int RIGHT = START + CHANNEL;
  const auto inRow = [&](size_t below) {
    return interpolate(__builtin_convertvector(byteOf<CHANNEL>(words[below][0]), Native<f32>),
                       __builtin_convertvector(byteOf<RIGHT % 4>(words[below][RIGHT / 4]), Native<f32>), across);
  };
  return interpolate(inRow(0), inRow(1), down);
}

// `cornersOf(i, words)` gives the corners of one vector of the pack.
template <int CHANNELS, int START, class Out, class CornersOf>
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
    put(0, blended<START, 0>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 1) put(1, blended<START, 1>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 2) put(2, blended<START, 2>(words, down.vectors[i], across.vectors[i]));
    if constexpr (CHANNELS > 3) put(3, blended<START, 3>(words, down.vectors[i], across.vectors[i]));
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
  if (!areSmall(y, x)) {
    uint8_t* const part[] = {io[0] + sizeof(Out) * start, io[1] + 4 * start, io[2] + 4 * start, io[3]};
    return sample<u8, f32, f32, Out>(part, params, Floats::SIZE);
  }
  const u8* picture = io[3];
  const i32 rowBytes = params[1] * CHANNELS, size = params[0] * rowBytes;
  const Edge edge = Edge(params[3]);
  const Ints row = converted<i32>(floor(y)), column = converted<i32>(floor(x));
  u8* const out = io[0] + sizeof(Out) * start;
  if (edge == ZERO && !any(isBelow(row + 1, params[0] + 1) & isBelow(column + 1, params[1] + 1))) {
    EACH_OF(CHANNELS) __builtin_memset(out + i * params[4], 0, sizeof(Out) * Floats::SIZE);
    return;
  }
  Ints rows[2], columns[2], pixels[2][2];
  indicesAround(rows, floor(y), params[0], edge);
  indicesAround(columns, floor(x), params[1], edge);
  const Ints least = min(columns[0], columns[1]);
  // Except where a row wraps round, the two columns are the same or side by side, and one load gives both.
  const bool arePairs = all(max(columns[0], columns[1]) - least < 2);
#pragma GCC unroll 1
  for (size_t below = 0; below < 2; below++) {
    const Ints rowStart = rows[below] * rowBytes, pairStart = rowStart + least * CHANNELS;
    if (arePairs && all(pairStart < size - 7)) {
      i32 offsets[Ints::SIZE];
      storePack(offsets, pairStart);
      if (below == 0) prefetchBelow(picture, offsets, rowBytes);
      WordPairs pairs[PACK_VECTORS];
      EACH_OF(PACK_VECTORS) fetchWordPairs({picture}, offsets + i * WIDTH<i32>, pairs + i);
      Ints first, rest;
      EACH_OF(PACK_VECTORS) {
        Native<i32> words[2];
        pairs[i].split(words);
        first.vectors[i] = words[0], rest.vectors[i] = words[1];
      }
      const Ints second = first >> 8 >> (8 * CHANNELS - 8) | rest << (32 - 8 * CHANNELS);
      EACH_OF(2) pixels[below][i] = select(columns[i] == least, first, second);
    } else {
      EACH_OF(2) pixels[below][i] = wordsAt(picture, size, rowStart + columns[i] * CHANNELS);
    }
    if (edge != ZERO) continue;
    const Ints isInside = rows[below] == row + i32(below);
    EACH_OF(2) pixels[below][i] = pixels[below][i] & isInside & (columns[i] == column + i32(i));
  }
  blendPack<CHANNELS, 4, Out>(out, params[4], y - floor(y), x - floor(x), [&](size_t i, auto& words) {
    for (size_t each = 0; each < 4; each++) words[each / 2][each % 2] = pixels[each / 2][each % 2].vectors[i];
  });
}

// Where a pack reads the picture, if that is away from the edges.
struct Places {
  Floats down, across;
  i32 offsets[Ints::SIZE];
  size_t start;
};

template <int CHANNELS>
INLINE bool findPlaces(uint8_t* const* io, const int32_t* params, size_t start, Places& places) {
  const i32 rows = params[0], columns = params[1];
  const Floats y = loadPack(as<f32>(io[1]) + start), x = loadPack(as<f32>(io[2]) + start);
  Ints row = converted<i32>(y), column = converted<i32>(x);
  Floats down = y - converted<f32>(row), across = x - converted<f32>(column);
  // One load of eight bytes gives two corners. In the last row it could pass the end.
  if (rows < 2 || !areBelow(y, rows - 2) || !areBelow(x, columns - 1)) {
    if (params[3] != WRAP || !areSmall(y, x)) return false;
    row = smallModulo(floor(y), rows), column = smallModulo(floor(x), columns);
    down = y - floor(y), across = x - floor(x);
    if (!all((row < rows - 2) & (column < columns - 1))) return false;
  }
  places.down = down, places.across = across, places.start = start;
  storePack(places.offsets, row * (columns * CHANNELS) + column * CHANNELS);
  prefetchBelow(io[3], places.offsets, columns * CHANNELS);
  return true;
}

// The scalar unit fetches the corners of one pack while the vector unit blends those of the pack before.
template <int CHANNELS, class Out>
void samplePacks(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t AT_A_TIME = 16;
  const u8* const rows[] = {io[3], io[3] + params[1] * CHANNELS};
  Places places[AT_A_TIME];
  WordPairs corners[2][PACK_VECTORS][2];
  for (size_t next = 0; next < count;) {
    size_t found = 0;
    for (; next < count && found < AT_A_TIME; next += Floats::SIZE) {
      const size_t start = next + Floats::SIZE < count ? next : count - Floats::SIZE;
      if (findPlaces<CHANNELS>(io, params, start, places[found]))
        found++;
      else
        samplePackAtEdges<CHANNELS, Out>(io, params, start);
    }
    const auto fetch = [&](size_t pack, size_t i) __attribute__((always_inline)) {
      if (pack < found) fetchWordPairs(rows, places[pack].offsets + i * WIDTH<i32>, corners[pack % 2][i]);
    };
    EACH_OF(PACK_VECTORS) fetch(0, i);
    for (size_t pack = 0; pack < found; pack++)
      blendPack<CHANNELS, CHANNELS, Out>(
          io[0] + sizeof(Out) * places[pack].start, params[4], places[pack].down,
          places[pack].across, [&](size_t i, auto& words) __attribute__((always_inline)) {
            for (size_t below = 0; below < 2; below++) corners[pack % 2][i][below].split(words[below]);
            fetch(pack + 1, i);
          });
  }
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
