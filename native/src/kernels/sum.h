// The workhorse of integers: out = clamp((bias + the sum of weight * input) >> shift), narrowed, in one pass.
//
// io:      out; the constants bias, low, high and a weight for each group; the inputs, group by group
// params:  shift, whether to clamp, the number of groups, the number of inputs in each
//
// The inputs of a group share a weight. The first group takes one multiplication, and the others one for two inputs.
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
  EACH_OF(COUNT) part[i] = loadAs<In, Lane, N>(first + i * N);
#pragma GCC unroll 1
  for (int32_t left = inputs; left > 1; left--) {
    const In* next = as<In>(*input++) + start;
    EACH_OF(COUNT) part[i] += loadAs<In, Lane, N>(next + i * N);
  }
}

template <class V, size_t COUNT, class Sum>
INLINE void shiftAndClamp(V (&total)[COUNT], const Sum* constants, const int32_t* params) {
  if (const int shift = params[0]) EACH_OF(COUNT) total[i] >>= shift;
  if (params[1]) {
    const V low = constants[1] - V{}, high = constants[2] - V{};
    EACH_OF(COUNT) {
      total[i] = total[i] > low ? total[i] : low;
      total[i] = total[i] < high ? total[i] : high;
    }
  }
}

template <class In, class Sum, class Out, bool SATURATES, size_t N, size_t COUNT>
INLINE void sumBlock(uint8_t* const* io, const int32_t* params, size_t start) {
  using V = Vector<Sum, N>;
  const Sum* constants = as<Sum>(io[1]);
  uint8_t* const* input = io + 2;
  V total[COUNT];
  sumGroup<In, Sum, N, COUNT>(total, input, params[3], start);
  if (const Sum weight = constants[3]; weight != 1) EACH_OF(COUNT) total[i] = times(total[i], weight);
  if (const Sum bias = constants[0]) EACH_OF(COUNT) total[i] = add<SATURATES>(total[i], bias - V{});
  const auto at = [=](uint8_t* row, size_t i) { return loadAs<In, Sum, N>(as<In>(row) + start + i * N); };
  for (int32_t group = 1; group < params[2]; group++) {
    const Sum weight = constants[3 + group];
    int32_t left = params[3 + group];
#pragma GCC unroll 1
    for (; left > 1; left -= 2, input += 2)
      EACH_OF(COUNT) total[i] = add<SATURATES>(total[i], times(at(input[0], i) + at(input[1], i), weight));
    if (left == 0) continue;
    if (weight == 1)
      EACH_OF(COUNT) total[i] = add<SATURATES>(total[i], at(*input, i));
    else
      EACH_OF(COUNT) total[i] = add<SATURATES>(total[i], times(at(*input, i), weight));
    input++;
  }
  shiftAndClamp(total, constants, params);
  storeAs<Out, Sum, N, COUNT>(as<Out>(io[0]) + start, total);
}

#if defined(__AVX2__)
// One instruction of x86 multiplies two bytes by two others and adds the products. One side is signed and the other
// is not, and the sum must fit 16 bits.
struct BytePairs {
  static constexpr size_t MAX_TERMS = 32;

  size_t count = 0;
  const u8* inputs[MAX_TERMS][2];
  u8 weights[MAX_TERMS][2];
  // Whether the weights can be the signed side, and whether they can be the other once the inputs have lost 128.
  bool areSmall = true, arePositive = true;
  i32 totalWeight = 0;

  BytePairs(uint8_t* const* io, const int32_t* params) {
    i32 flat[2 * MAX_TERMS + 1];
    size_t size = 0;
    for (int32_t group = 0; group < params[2]; group++)
      for (int32_t left = params[3 + group]; left > 0; left--) {
        if (size == 2 * MAX_TERMS) return;
        flat[size++] = as<i16>(io[1])[3 + group];
      }
    flat[size] = 0;
    for (size_t i = 0; i < size && size > 1; i += 2, count++) {
      const i32 a = flat[i], b = flat[i + 1];
      inputs[count][0] = io[2 + i];
      inputs[count][1] = io[i + 1 < size ? 3 + i : 2 + i];
      weights[count][0] = a;
      weights[count][1] = b;
      areSmall &= __builtin_abs(a) + __builtin_abs(b) < 128;
      arePositive &= u32(a | b) < 256 && a + b <= 256;
      totalWeight += a + b;
    }
  }
};

// Unpacking keeps to runs of 16 bytes, so each vector of bytes gives one of the low halves of its runs, and one of
// the high halves.
template <class Out, class V>
INLINE void storeHalves(Out* out, V low, V high) {
  if constexpr (sizeof(Out) == 1) return store(out, X86_NAME(packus, epi16)(X86Ints(low & 255), X86Ints(high & 255)));
#if defined(__AVX512VBMI__)
  const X86Ints order = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
  store(out, _mm512_permutex2var_epi64(X86Ints(low), order, X86Ints(high)));
  store(out + WIDTH<i16>, _mm512_permutex2var_epi64(X86Ints(low), order + 4, X86Ints(high)));
#else
  store(out, _mm256_permute2x128_si256(X86Ints(low), X86Ints(high), 0x20));
  store(out + WIDTH<i16>, _mm256_permute2x128_si256(X86Ints(low), X86Ints(high), 0x31));
#endif
}

template <class Sum, class Out, bool ARE_SMALL>
INLINE void sumPairs(const BytePairs& pairs, uint8_t* const* io, const int32_t* params, size_t count) {
  using V = Native<Sum>;
  constexpr size_t N = VECTOR_BYTES, COUNT = 4;
  const Sum* constants = as<Sum>(io[1]);
  const Sum bias = constants[0] + (ARE_SMALL ? 0 : 128 * pairs.totalWeight);
  const auto bytes = [](const u8* from) { return X86Ints(load<Native<u8>>(from) ^ u8(ARE_SMALL ? 0 : 128)); };
  inWholeBlocks<N * COUNT>(
      count, [&](size_t start) __attribute__((always_inline)) {
        V total[2 * COUNT];
        EACH_OF(2 * COUNT) total[i] = bias - V{};
#pragma GCC unroll 1
        for (size_t pair = 0; pair < pairs.count; pair++) {
          const auto weights = X86_NAME(set1, epi16)(load<i16>(pairs.weights[pair]));
          const auto weighted = [=](X86Ints two) {
            return V(ARE_SMALL ? X86_NAME(maddubs, epi16)(two, weights) : X86_NAME(maddubs, epi16)(weights, two));
          };
          EACH_OF(COUNT) {
            const X86Ints a = bytes(pairs.inputs[pair][0] + start + i * N);
            const X86Ints b = bytes(pairs.inputs[pair][1] + start + i * N);
            total[2 * i] += weighted(X86_NAME(unpacklo, epi8)(a, b));
            total[2 * i + 1] += weighted(X86_NAME(unpackhi, epi8)(a, b));
          }
        }
        shiftAndClamp(total, constants, params);
        EACH_OF(COUNT) storeHalves(as<Out>(io[0]) + start + i * N, total[2 * i], total[2 * i + 1]);
      });
}
#endif

template <class In, class Sum, class Out, bool SATURATES = false>
void sum(uint8_t* const* io, const int32_t* params, size_t count) {
#if defined(__AVX2__)
  if constexpr (sizeof(In) == 1 && sizeof(Sum) == 2 && !SATURATES)
    if (const BytePairs pairs(io, params); pairs.count > 0 && count >= 4 * VECTOR_BYTES) {
      if (pairs.areSmall) return sumPairs<Sum, Out, true>(pairs, io, params, count);
      if (pairs.arePositive) return sumPairs<Sum, Out, false>(pairs, io, params, count);
    }
#endif
  constexpr size_t N = WIDTH<Sum>, COUNT = 8;
  if (count >= N * COUNT)
    return inWholeBlocks<N * COUNT>(
        count, [=](size_t start)
                   __attribute__((always_inline)) { sumBlock<In, Sum, Out, SATURATES, N, COUNT>(io, params, start); });
  inBlocks<N>(count,
              [=](auto size, size_t start) { sumBlock<In, Sum, Out, SATURATES, size.value, 1>(io, params, start); });
}

// A sum of 32 bits whose groups and weights fit 16, and whose result does. It takes twice as many values at a
// time, with the even and the odd ones in totals of their own. After its weights comes a factor that they share,
// and then each weight without that factor.
template <class In, class Out>
void shortSum(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t N = VECTOR_BYTES / 2, COUNT = 4;
  if (count < N * COUNT) return sum<In, i32, Out>(io, params, count);
  using Wide = Vector<i32, N / 2>;
  const i32 *constants = as<i32>(io[1]), groups = params[2], factor = constants[3 + groups];
  inWholeBlocks<N * COUNT>(
      count, [=](size_t start) __attribute__((always_inline)) {
        uint8_t* const* input = io + 2;
        Wide total[2 * COUNT];
        Vector<i16, N> part[COUNT];
        EACH_OF(2 * COUNT) total[i] = (factor == 1 ? constants[0] : 0) - Wide{};
        for (int32_t group = 0; group < groups; group++) {
          sumGroup<In, i16, N, COUNT>(part, input, params[3 + group], start);
          const i16 weight = constants[4 + groups + group];
          EACH_OF(COUNT) {
            total[2 * i] = addProduct<false>(total[2 * i], Wide(part[i]), weight);
            total[2 * i + 1] = addProduct<true>(total[2 * i + 1], Wide(part[i]), weight);
          }
        }
        if (factor != 1) EACH_OF(2 * COUNT) total[i] = total[i] * factor + constants[0];
        shiftAndClamp(total, constants, params);
        EACH_OF(COUNT) part[i] = Vector<i16, N>((total[2 * i] & 65535) | total[2 * i + 1] * 65536);
        storeAs<Out, i16, N, COUNT>(as<Out>(io[0]) + start, part);
      });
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
