// Range kernels, for the work that does not stream: long folds, matrix products, transposition and random bits.
#pragma once
#include "resample.h"
#include "pointwise.h"

namespace {

// An item folds `length` blocks. io: out, in, seed. params: length, block, has a seed, keeps each result
template <class Primitive, class T>
void fold(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  const size_t length = params[0], block = params[1], skipped = params[2] ? 0 : 1, step = params[3] ? block : 0;
  for (size_t item = first; item < end; item++) {
    const T* in = as<T>(io[1]) + item * length * block;
    T* out = as<T>(io[0]) + item * (step ? length : 1) * block;
    const T* previous = skipped ? in : as<T>(io[2]);
    if (skipped) memcpy(out, in, block * sizeof(T));
    if (block == 1 && !step) {
      T result = *previous;
      for (size_t i = skipped; i < length; i++) result = Primitive::of(result, in[i]);
      *out = result;
    } else {
      for (size_t i = skipped; i < length; previous = out + i++ * step)
        for (size_t j = 0; j < block; j++) out[i * step + j] = Primitive::of(previous[j], in[i * block + j]);
    }
  }
}

// Each result adds its products in the order of the evaluator, so floats round alike.
template <class T, size_t ROWS, size_t N, size_t COUNT>
INLINE void productTile(T* out, const T* left, const T* right, T seed, size_t inner, size_t columns) {
  using V = Vector<T, N>;
  V total[ROWS][COUNT];
  for (auto& row : total)
    for (V& vector : row) vector = seed - V{};
  for (size_t k = 0; k < inner; k++)
    for (size_t row = 0; row < ROWS; row++)
      for (size_t i = 0; i < COUNT; i++) total[row][i] += left[row * inner + k] * load<V>(right + k * columns + i * N);
  for (size_t row = 0; row < ROWS; row++)
    for (size_t i = 0; i < COUNT; i++) store(out + row * columns + i * N, total[row][i]);
}

// An item is a row of the left matrix. io: out, left, right, seed. params: inner size, columns
template <class T>
void product(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  constexpr size_t N = VECTOR_BYTES / sizeof(T), COUNT = VECTOR_BYTES == 64 ? 4 : 2;
  const size_t inner = params[0], columns = params[1];
  auto tiles = [&](auto lanes, auto vectors, size_t column) {
    inBlocks<4>(end - first, [&](auto rows, size_t start) {
      const size_t row = first + start;
      productTile<T, rows.value, lanes.value, vectors.value>(as<T>(io[0]) + row * columns + column,
                                                             as<T>(io[1]) + row * inner, as<T>(io[2]) + column,
                                                             *as<T>(io[3]), inner, columns);
    });
  };
  size_t column = 0;
  for (; column + N * COUNT <= columns; column += N * COUNT) tiles(Size<N>{}, Size<COUNT>{}, column);
  for (; column + N <= columns; column += N) tiles(Size<N>{}, Size<1>{}, column);
  for (; column < columns; column++) tiles(Size<1>{}, Size<1>{}, column);
}

// Turns [outer, a, middle, b, cell] into [outer, b, middle, a, cell]. An item is an index of b.
// params: outer, a, middle, b, the bytes of a cell
template <size_t BYTES>
INLINE void transposeCells(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  constexpr size_t TILE = 32;
  const size_t outer = params[0], a = params[1], middle = params[2], b = params[3], cell = BYTES ? BYTES : params[4];
  for (size_t o = 0; o < outer; o++)
    for (size_t m = 0; m < middle; m++) {
      u8* out = io[0] + (o * b * middle + m) * a * cell;
      const u8* in = io[1] + (o * a * middle + m) * b * cell;
      for (size_t tile = 0; tile < a; tile += TILE)
        for (size_t j = first; j < end; j++) {
          const size_t stop = tile + TILE < a ? tile + TILE : a;
          size_t i = tile;
          // Three bytes move sooner as four. The next cell overwrites the fourth, and the last is moved exactly.
          if constexpr (BYTES == 3)
            for (; i + 1 < stop; i++) memcpy(out + (j * middle * a + i) * 3, in + (i * middle * b + j) * 3, 4);
          for (; i < stop; i++) memcpy(out + (j * middle * a + i) * cell, in + (i * middle * b + j) * cell, cell);
        }
    }
}

void transpose(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  switch (params[4]) {
    case 1:
      return transposeCells<1>(io, params, first, end);
    case 2:
      return transposeCells<2>(io, params, first, end);
    case 3:
      return transposeCells<3>(io, params, first, end);
    case 4:
      return transposeCells<4>(io, params, first, end);
    default:
      return transposeCells<0>(io, params, first, end);
  }
}

// An item is a byte.
void copyBytes(uint8_t* const* io, const int32_t*, size_t first, size_t end) {
  memcpy(io[0] + first, io[1] + first, end - first);
}

// The numbers that runtime/random.ts would draw one by one. params: its state
void randomBits(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  const uint32_t state = params[0];
  uint32_t* out = as<uint32_t>(io[0]);
  for (uint32_t i = first, past = end; i < past; i++) {
    uint32_t bits = state + (i + 1) * 0x9e3779b9;
    bits = (bits ^ bits >> 16) * 0x21f0aaad;
    bits = (bits ^ bits >> 15) * 0x735a2d97;
    out[i] = (bits ^ bits >> 15) >> 1;
  }
}

template <class T, class... Primitives>
void listFolds(KernelList& list) {
  (addKernel(list, {"fold", {Primitives::name, laneName<T>}}, fold<Primitives, T>), ...);
  addKernel(list, {"product", {laneName<T>}}, product<T>);
}

void listUnstreamedKernels(KernelList& list) {
  listFolds<i32, Add, Mul, Min, Max, And, Or, Xor>(list);
  listFolds<i64, Add, Mul, Min, Max, And, Or, Xor>(list);
  listFolds<f32, Add, Mul, Min, Max>(list);
  listFolds<f64, Add, Mul, Min, Max>(list);
  addKernel(list, {"transpose", {}}, transpose);
  addKernel(list, {"copy", {}}, copyBytes);
  addKernel(list, {"random", {}}, randomBits);
  listResampleKernels(list);
}

}  // namespace
