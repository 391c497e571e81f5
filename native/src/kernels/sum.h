// The workhorse: out = clamp((bias + the sum of weight * input) >> shift), narrowed, in one pass.
//
// io:      out; the constants bias, low, high and a weight for each group; the inputs, group by group
// params:  shift, whether to clamp, the number of groups, the number of inputs in each
//
// The inputs of a group share a weight, and so one multiplication. Floats have one input a group, which
// keeps the order of their roundings.
#pragma once
#include "vector.h"

namespace {

template <bool SATURATES, class V> INLINE V add(V a, V b) {
  if constexpr (SATURATES) return addSaturating(a, b);
  else return a + b;
}

template <class In, class Sum, class Out, bool SATURATES, size_t N, size_t COUNT>
INLINE void sumBlock(uint8_t* const* io, const int32_t* params, size_t start) {
  using V = Vector<Sum, N>;
  const Sum* constants = as<Sum>(io[1]);
  uint8_t* const* input = io + 2;
  V total[COUNT], part[COUNT];
  for (V& vector : total) vector = constants[0] - V{};
  for (int32_t group = 0; group < params[2]; group++) {
    const In* first = as<In>(*input++) + start;
    for (size_t i = 0; i < COUNT; i++) part[i] = loadAs<In, Sum, N>(first + i * N);
    for (int32_t left = params[3 + group]; left > 1; left--) {
      const In* next = as<In>(*input++) + start;
      for (size_t i = 0; i < COUNT; i++) part[i] += loadAs<In, Sum, N>(next + i * N);
    }
    const Sum weight = constants[3 + group];
    if (weight == 1)
      for (size_t i = 0; i < COUNT; i++) total[i] = add<SATURATES>(total[i], part[i]);
    else
      for (size_t i = 0; i < COUNT; i++) total[i] = add<SATURATES>(total[i], part[i] * weight);
  }
  if constexpr (!isFloat<Sum>) {
    if (const int shift = params[0])
      for (V& vector : total) vector >>= shift;
    if (params[1]) {
      const V low = constants[1] - V{}, high = constants[2] - V{};
      for (V& vector : total) {
        vector = vector > low ? vector : low;
        vector = vector < high ? vector : high;
      }
    }
  }
  storeAs<Out, Sum, N, COUNT>(as<Out>(io[0]) + start, total);
}

template <class In, class Sum, class Out, bool SATURATES = false>
void sum(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t N = VECTOR_BYTES / sizeof(Sum), UNROLL = VECTOR_BYTES == 64 ? 8 : 4;
  if (count >= N * UNROLL) {
    const size_t last = count - N * UNROLL;
    for (size_t start = 0;; start = start + N * UNROLL < last ? start + N * UNROLL : last) {
      sumBlock<In, Sum, Out, SATURATES, N, UNROLL>(io, params, start);
      if (start == last) return;
    }
  }
  inBlocks<N>(count, [=](auto size, size_t start) {
    sumBlock<In, Sum, Out, SATURATES, size.value, 1>(io, params, start);
  });
}

template <class In, class Sum, class... Outs> void listSums(KernelList& list) {
  (addKernel(list, {"sum", {laneName<In>, laneName<Sum>, laneName<Outs>}}, sum<In, Sum, Outs>), ...);
}

void listSumKernels(KernelList& list) {
  listSums<u8, u8, u8>(list);
  listSums<u8, i16, u8, i16>(list);
  listSums<u8, u16, u8, u16>(list);
  listSums<i16, i16, u8, i16>(list);
  listSums<u16, u16, u8, u16>(list);
  listSums<u8, i32, u8, u16, i32>(list);
  listSums<i16, i32, u8, u16, i32>(list);
  listSums<u16, i32, u8, u16, i32>(list);
  listSums<i32, i32, u8, u16, i32>(list);
  addKernel(list, {"saturatingSum", {"u8", "u16", "u8"}}, sum<u8, u16, u8, true>);
  addKernel(list, {"saturatingSum", {"u8", "u16", "u16"}}, sum<u8, u16, u16, true>);
  listSums<f32, f32, f32>(list);
  listSums<f64, f64, f64>(list);
}

}  // namespace
