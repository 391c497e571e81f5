// The workhorse of floats: a chain of steps on one running value, which stays in registers from its load to its store.
// Each step takes a block of several vectors, so that choosing the step costs little beside doing it. Every step rounds
// by itself, as the evaluator's do.
//
// io:      out; the operands of the steps, in order
// params:  the steps, of which the last is a store
#pragma once
#include "pack.h"

namespace {

// runtime/engine/stream/chains.ts lists the same steps in the same order. A step's number in the params is twice its
// number here, plus 1 if its last operand is a single value and not a strip.
// clang-format off
enum Step {
  LOAD, PRODUCT, ADD, SUB, SUB_FROM, MUL, DIVIDE, DIVIDE_INTO, QUOT, QUOT_INTO,
  MIN, MIN_SWAPPED, MAX, MAX_SWAPPED, LESS, GREATER, LESS_OR_EQUAL, GREATER_OR_EQUAL, EQUAL, COPY_SIGN,
  ADD_PRODUCT, SUB_PRODUCT, CHOOSE,
  LOAD_U8, LOAD_I16, LOAD_U16, LOAD_I32, LOAD_OTHER_FLOAT, LOAD_SQUARE, ADD_SQUARE, SUB_SQUARE,
  SQUARE, DOUBLE, ABS, FLOOR, SQRT, MUL_ADD, CLAMP,
  STORE, STORE_OTHER_FLOAT, STORE_I32, STORE_16, STORE_U8,
};
// clang-format on

template <class T, size_t N, size_t COUNT>
INLINE void chainBlock(uint8_t* const* io, const int32_t* steps, size_t start) {
  using V = Vector<T, N>;
  using Other = std::conditional_t<sizeof(T) == 4, f64, f32>;
  const V one = T(1) - V{};
  const auto truth = [=](BitsOf<V> mask) { return V(mask & BitsOf<V>(one)); };
  const auto quot = [](V a, V b) { return V(BitsOf<V>(a / b) & ~(b == 0)); };
  uint8_t* const* operand = io + 1;
  const auto strip = [&] { return as<T>(*operand++) + start; };
  const auto single = [&] { return *as<T>(*operand++) - V{}; };
  V block[COUNT] = {};

// In an expression `a` is the running value, `b` the last operand, and `first` the one before it.
#define SET(expression)                                        \
  _Pragma("GCC unroll 8") for (size_t i = 0; i < COUNT; i++) { \
    [[maybe_unused]] const V a = block[i];                     \
    block[i] = expression;                                     \
  }                                                            \
  break
#define WITH_OPERANDS(step, before, expression) \
  case 2 * step: {                              \
    before;                                     \
    const T* last = strip();                    \
    SET(({                                      \
      const V b = load<V>(last + i * N);        \
      expression;                               \
    }));                                        \
  }                                             \
  case 2 * step + 1: {                          \
    before;                                     \
    const V b = single();                       \
    SET(expression);                            \
  }
#define BINARY(step, expression) WITH_OPERANDS(step, , expression)
#define TERNARY(step, expression)                          \
  WITH_OPERANDS(step, const T* firsts = strip(), ({        \
                  const V first = load<V>(firsts + i * N); \
                  expression;                              \
                }))
#define OF_STRIP(step, expression)       \
  case 2 * step: {                       \
    const T* last = strip();             \
    SET(({                               \
      const V b = load<V>(last + i * N); \
      expression;                        \
    }));                                 \
  }
#define LOAD_INTEGERS(step, From)                                        \
  case 2 * step: {                                                       \
    const From* from = as<From>(*operand++) + start;                     \
    SET((convertVector<T, i32, N>(loadAs<From, i32, N>(from + i * N)))); \
  }
#define STORE_INTEGERS(step, To)                                                       \
  case 2 * step: {                                                                     \
    Vector<i32, N> whole[COUNT];                                                       \
    for (size_t i = 0; i < COUNT; i++) whole[i] = convertVector<i32, T, N>(block[i]);  \
    return storeAs<To, i32, N, COUNT, step == STORE_U8>(as<To>(io[0]) + start, whole); \
  }

  for (;;) switch (*steps++) {
      BINARY(LOAD, b)
      TERNARY(PRODUCT, first * b)
      BINARY(ADD, a + b)
      BINARY(SUB, a - b)
      BINARY(SUB_FROM, b - a)
      BINARY(MUL, a * b)
      BINARY(DIVIDE, a / b)
      BINARY(DIVIDE_INTO, b / a)
      BINARY(QUOT, quot(a, b))
      BINARY(QUOT_INTO, quot(b, a))
      BINARY(MIN, minVector(a, b))
      BINARY(MIN_SWAPPED, minVector(b, a))
      BINARY(MAX, maxVector(a, b))
      BINARY(MAX_SWAPPED, maxVector(b, a))
      BINARY(LESS, truth(a < b))
      BINARY(GREATER, truth(b < a))
      BINARY(LESS_OR_EQUAL, truth(a <= b))
      BINARY(GREATER_OR_EQUAL, truth(b <= a))
      BINARY(EQUAL, truth(a == b))
      BINARY(COPY_SIGN, copySignVector(a, b))
      TERNARY(ADD_PRODUCT, a + first * b)
      TERNARY(SUB_PRODUCT, a - first * b)
      TERNARY(CHOOSE, selectVector(a == 0, b, first))
      LOAD_INTEGERS(LOAD_U8, u8)
      LOAD_INTEGERS(LOAD_I16, i16)
      LOAD_INTEGERS(LOAD_U16, u16)
      LOAD_INTEGERS(LOAD_I32, i32)
      case 2 * LOAD_OTHER_FLOAT: {
        const Other* from = as<Other>(*operand++) + start;
        SET((convertVector<T, Other, N>(load<Vector<Other, N>>(from + i * N))));
      }
        OF_STRIP(LOAD_SQUARE, b * b)
        OF_STRIP(ADD_SQUARE, a + b * b)
        OF_STRIP(SUB_SQUARE, a - b * b)
      case 2 * SQUARE:
        SET(a * a);
      case 2 * DOUBLE:
        SET(a + a);
      case 2 * ABS:
        SET(absVector(a));
      case 2 * FLOOR:
        SET(floorVector(a));
      case 2 * SQRT:
        SET(sqrtVector(a));
      case 2 * MUL_ADD + 1: {
        const V factor = single(), offset = single();
        SET(a * factor + offset);
      }
      case 2 * CLAMP + 1: {
        const V high = single(), low = single();
        SET(maxVector(minVector(a, high), low));
      }
      case 2 * STORE:
        for (size_t i = 0; i < COUNT; i++) store(as<T>(io[0]) + start + i * N, block[i]);
        return;
      case 2 * STORE_OTHER_FLOAT:
        for (size_t i = 0; i < COUNT; i++)
          store(as<Other>(io[0]) + start + i * N, convertVector<Other, T, N>(block[i]));
        return;
        // The planner uses these only for values that are known to fit.
        STORE_INTEGERS(STORE_I32, i32)
        STORE_INTEGERS(STORE_16, u16)
        STORE_INTEGERS(STORE_U8, u8)
      default:
        __builtin_unreachable();
    }
#undef SET
#undef WITH_OPERANDS
#undef BINARY
#undef TERNARY
#undef OF_STRIP
#undef LOAD_INTEGERS
#undef STORE_INTEGERS
}

template <class T>
void chain(uint8_t* const* io, const int32_t* steps, size_t count) {
  constexpr size_t N = WIDTH<T>, COUNT = 8;
  if (count >= N * COUNT)
    inWholeBlocks<N * COUNT>(
        count, [=](size_t start) __attribute__((always_inline)) { chainBlock<T, N, COUNT>(io, steps, start); });
  else
    for (size_t i = 0; i < count; i++) chainBlock<T, 1, 1>(io, steps, i);
}

void listChainKernels(KernelList& list) {
  addKernel(list, {"chain", {"f32"}}, chain<f32>);
  addKernel(list, {"chain", {"f64"}}, chain<f64>);
}

}  // namespace
