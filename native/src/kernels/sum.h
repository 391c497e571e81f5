// The workhorse of integers: out = clamp((bias + the sum of weight * input) >> shift), narrowed, in one pass.
//
// io:      out; the constants bias, low, high and a weight for each group; the inputs, group by group
// params:  shift, whether to clamp, the number of groups, the number of inputs in each
//
// The inputs of a group share a weight, and so one multiplication.
#pragma once
#include "vector.h"

namespace {

template <bool SATURATES, class V>
INLINE V add(V a, V b) {
  if constexpr (SATURATES)
    return addSaturating(a, b);
  else
    return a + b;
}

// Adds up the next `inputs` inputs, and moves past them.
template <class In, class Lane, size_t N, size_t COUNT>
INLINE void sumGroup(Vector<Lane, N>* part, uint8_t* const*& input, int32_t inputs, size_t start) {
  const In* first = as<In>(*input++) + start;
  for (size_t i = 0; i < COUNT; i++) part[i] = loadAs<In, Lane, N>(first + i * N);
  for (int32_t left = inputs; left > 1; left--) {
    const In* next = as<In>(*input++) + start;
    for (size_t i = 0; i < COUNT; i++) part[i] += loadAs<In, Lane, N>(next + i * N);
  }
}

template <class V, size_t COUNT, class Sum>
INLINE void shiftAndClamp(V (&total)[COUNT], const Sum* constants, const int32_t* params) {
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

template <class In, class Sum, class Out, bool SATURATES, size_t N, size_t COUNT>
INLINE void sumBlock(uint8_t* const* io, const int32_t* params, size_t start) {
  using V = Vector<Sum, N>;
  const Sum* constants = as<Sum>(io[1]);
  uint8_t* const* input = io + 2;
  V total[COUNT], part[COUNT];
  for (V& vector : total) vector = constants[0] - V{};
  for (int32_t group = 0; group < params[2]; group++) {
    sumGroup<In, Sum, N, COUNT>(part, input, params[3 + group], start);
    const Sum weight = constants[3 + group];
    if (weight == 1)
      for (size_t i = 0; i < COUNT; i++) total[i] = add<SATURATES>(total[i], part[i]);
    else
      for (size_t i = 0; i < COUNT; i++) total[i] = add<SATURATES>(total[i], part[i] * weight);
  }
  shiftAndClamp(total, constants, params);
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
  inBlocks<N>(count,
              [=](auto size, size_t start) { sumBlock<In, Sum, Out, SATURATES, size.value, 1>(io, params, start); });
}

// A sum of 32 bits whose groups and weights fit 16, and whose result does. It takes twice as many values at a
// time, with the even and the odd ones in totals of their own. After its weights comes a factor that they share,
// and then each weight without that factor.
template <class In, class Out>
void shortSum(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t N = VECTOR_BYTES / 2, COUNT = VECTOR_BYTES == 64 ? 4 : 2;
  if (count < N * COUNT) return sum<In, i32, Out>(io, params, count);
  using Wide = Vector<i32, N / 2>;
  const i32 *constants = as<i32>(io[1]), groups = params[2], factor = constants[3 + groups];
  for (size_t start = 0, last = count - N * COUNT;; start = start + N * COUNT < last ? start + N * COUNT : last) {
    uint8_t* const* input = io + 2;
    Wide total[2 * COUNT];
    Vector<i16, N> part[COUNT];
    for (Wide& vector : total) vector = (factor == 1 ? constants[0] : 0) - Wide{};
    for (int32_t group = 0; group < groups; group++) {
      sumGroup<In, i16, N, COUNT>(part, input, params[3 + group], start);
      const i16 weight = constants[4 + groups + group];
      for (size_t i = 0; i < COUNT; i++) {
        total[2 * i] = addProduct<false>(total[2 * i], Wide(part[i]), weight);
        total[2 * i + 1] = addProduct<true>(total[2 * i + 1], Wide(part[i]), weight);
      }
    }
    if (factor != 1)
      for (Wide& vector : total) vector = vector * factor + constants[0];
    shiftAndClamp(total, constants, params);
    for (size_t i = 0; i < COUNT; i++) part[i] = Vector<i16, N>((total[2 * i] & 65535) | total[2 * i + 1] * 65536);
    storeAs<Out, i16, N, COUNT>(as<Out>(io[0]) + start, part);
    if (start == last) return;
  }
}

template <class In, class Sum, class... Outs>
void listSums(KernelList& list) {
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
  addKernel(list, {"shortSum", {"u8", "i32", "u8"}}, shortSum<u8, u8>);
  addKernel(list, {"shortSum", {"u8", "i32", "u16"}}, shortSum<u8, u16>);
  addKernel(list, {"shortSum", {"i16", "i32", "u8"}}, shortSum<i16, u8>);
  addKernel(list, {"shortSum", {"i16", "i32", "u16"}}, shortSum<i16, u16>);
}

}  // namespace
