// The workhorse of floats: a few operations in one loop, so that the values between them stay in registers. Every
// operation rounds by itself, as the evaluator's do.
//
// A kernel is a head, which is a fixed formula, and then any of the steps of a tail, each with a single value:
//   max(min(max(head · factor + offset, low), high), low)
// Its name spells its head, as in "add(mul(v,s),v) f32 f32". The planner reads the formulas from those names
// (runtime/engine/stream/compounds.ts), so a new one takes only its line in the list below.
//
// io:      out; the operands of the head, from left to right; those of the tail
// params:  a bit for each step of the tail that is taken, the lowest for the first
#pragma once
#include "pack.h"

namespace {

struct Spelling {
  char text[64] = {};

  void add(const char* more) { strcat(text, more); }
};

// An operand with a value for each column. Unless it is `v`, it is converted from another lane.
template <class From>
struct Strip {
  static constexpr size_t OPERANDS = 1;

  static void spell(Spelling& name) { name.add(std::is_void_v<From> ? "v" : laneName<From>); }

  template <class T, size_t N>
  static INLINE Vector<T, N> at(uint8_t* const* operands, size_t i) {
    if constexpr (std::is_void_v<From>)
      return load<Vector<T, N>>(as<T>(*operands) + i);
    else if constexpr (isFloat<From>)
      return convertVector<T, From, N>(load<Vector<From, N>>(as<From>(*operands) + i));
    else
      return convertVector<T, i32, N>(loadAs<From, i32, N>(as<From>(*operands) + i));
  }
};

// An operand with one value for the whole row.
struct Single {
  static constexpr size_t OPERANDS = 1;

  static void spell(Spelling& name) { name.add("s"); }

  template <class T, size_t N>
  static INLINE Vector<T, N> at(uint8_t* const* operands, size_t) {
    return *as<T>(*operands) - Vector<T, N>{};
  }
};

template <class Operation, class A, class... Rest>
struct Formula {
  static constexpr size_t OPERANDS = (A::OPERANDS + ... + Rest::OPERANDS);

  static void spell(Spelling& name) {
    name.add(Operation::NAME);
    name.add("(");
    A::spell(name);
    ((name.add(","), Rest::spell(name)), ...);
    name.add(")");
  }

  template <class T, size_t N>
  static INLINE Vector<T, N> at(uint8_t* const* operands, size_t i) {
    Vector<T, N> values[1 + sizeof...(Rest)] = {A::template at<T, N>(operands, i)};
    [[maybe_unused]] size_t count = 1, used = A::OPERANDS;
    ((values[count++] = Rest::template at<T, N>(operands + used, i), used += Rest::OPERANDS), ...);
    return Operation::of(values);
  }
};

template <class V>
INLINE V truthOf(BitsOf<V> mask) {
  return V(mask & BitsOf<V>(LaneOf<V>(1) - V{}));
}

namespace floats {

// `name` is that of a primitive in runtime/numbers/arithmetic.ts, or "square".
#define OPERATION(Type, name, expression)     \
  struct Type##Operation {                    \
    static constexpr const char* NAME = name; \
    template <class V>                        \
    static INLINE V of(const V* x) {          \
      return expression;                      \
    }                                         \
  };                                          \
  template <class... Operands>                \
  using Type = Formula<Type##Operation, Operands...>

OPERATION(Add, "add", x[0] + x[1]);
OPERATION(Sub, "sub", x[0] - x[1]);
OPERATION(Mul, "mul", x[0] * x[1]);
OPERATION(Square, "square", x[0] * x[0]);
OPERATION(Divide, "divide", x[0] / x[1]);
OPERATION(Quot, "quot", V(BitsOf<V>(x[0] / x[1]) & ~(x[1] == 0)));
OPERATION(Min, "min", minVector(x[0], x[1]));
OPERATION(Max, "max", maxVector(x[0], x[1]));
OPERATION(Less, "less", truthOf<V>(x[0] < x[1]));
OPERATION(LessOrEqual, "lessOrEqual", truthOf<V>(x[0] <= x[1]));
OPERATION(Equal, "equal", truthOf<V>(x[0] == x[1]));
OPERATION(CopySign, "copySign", copySignVector(x[0], x[1]));
OPERATION(Choose, "choose", selectVector(x[0] == 0, x[2], x[1]));
OPERATION(Abs, "abs", absVector(x[0]));
OPERATION(Floor, "floor", floorVector(x[0]));
OPERATION(Sqrt, "sqrt", sqrtVector(x[0]));
#undef OPERATION

}  // namespace floats

// In the order of TAIL in compounds.ts.
enum TailStep { FACTOR, OFFSET, FIRST_LOW, HIGH, LAST_LOW, TAIL_STEPS };

// The planner asks for integers only where every value but NaN is known to fit.
template <class To, class T, size_t N, size_t COUNT>
INLINE void storeBlock(To* out, const Vector<T, N>* block) {
  if constexpr (isFloat<To>) {
    for (size_t i = 0; i < COUNT; i++) store(out + i * N, convertVector<To, T, N>(block[i]));
  } else {
    Vector<i32, N> whole[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
      // Every processor gives NaN low bits of 0, but not all give it high bits of 0.
      const auto keeps = sizeof(To) == 4 ? block[i] == block[i] : -1 - BitsOf<Vector<T, N>>{};
      whole[i] = convertVector<i32, T, N>(Vector<T, N>(BitsOf<Vector<T, N>>(block[i]) & keeps));
    }
    storeAs<To, i32, N, COUNT, sizeof(To) == 1>(out, whole);
  }
}

template <class Head, class T, class To, size_t N, size_t COUNT>
INLINE void compoundBlock(To* out, uint8_t* const* operands, const T* tail, int32_t steps, size_t start) {
  using V = Vector<T, N>;
  V block[COUNT];
  EACH_OF(COUNT) block[i] = Head::template at<T, N>(operands, start + i * N);
  if (steps & 1 << FACTOR) EACH_OF(COUNT) block[i] = block[i] * tail[FACTOR];
  if (steps & 1 << OFFSET) EACH_OF(COUNT) block[i] = block[i] + tail[OFFSET];
  if (steps >> FIRST_LOW) {
    if (steps & 1 << FIRST_LOW) EACH_OF(COUNT) block[i] = maxVector(block[i], tail[FIRST_LOW] - V{});
    if (steps & 1 << HIGH) EACH_OF(COUNT) block[i] = minVector(block[i], tail[HIGH] - V{});
    if (steps & 1 << LAST_LOW) EACH_OF(COUNT) block[i] = maxVector(block[i], tail[LAST_LOW] - V{});
  }
  storeBlock<To, T, N, COUNT>(out + start, block);
}

template <class Head, class T, class To>
__attribute__((cold, noinline)) void compoundOfFew(To* out, uint8_t* const* operands, const T* tail, size_t count,
                                                   int32_t steps) {
  for (size_t i = 0; i < count; i++) compoundBlock<Head, T, To, 1, 1>(out, operands, tail, steps, i);
}

template <class Head, class T, class To>
void compound(uint8_t* const* io, const int32_t* params, size_t count) {
  constexpr size_t N = WIDTH<T>, COUNT = 8 * N > MIN_STRIP ? 4 : 8;
  To* out = as<To>(io[0]);
  const int32_t steps = params[0];
  uint8_t* const* single = io + 1 + Head::OPERANDS;
  T given[TAIL_STEPS];
  EACH_OF(TAIL_STEPS) given[i] = steps >> i & 1 ? *as<T>(*single++) : 0;
  if (count < N * COUNT) return compoundOfFew<Head, T, To>(out, io + 1, given, count, steps);
  // No store can change these copies, so they stay in registers.
  uint8_t* operands[Head::OPERANDS];
  T tail[TAIL_STEPS];
  EACH_OF(Head::OPERANDS) operands[i] = io[1 + i];
  EACH_OF(TAIL_STEPS) tail[i] = given[i];
  inWholeBlocks<N * COUNT>(
      count, [&](size_t start) __attribute__((always_inline)) {
        compoundBlock<Head, T, To, N, COUNT>(out, operands, tail, steps, start);
      });
}

template <class Head, class T, class To>
void listCompound(KernelList& list) {
  Spelling name;
  Head::spell(name);
  addKernel(list, {name.text, {laneName<T>, laneName<To>}}, compound<Head, T, To>);
}

template <class T, class To, class... Heads>
void listCompounds(KernelList& list) {
  (listCompound<Heads, T, To>(list), ...);
}

namespace floats {

using V = Strip<void>;
using S = Single;
using Bytes = Strip<u8>;
using Product = Mul<V, V>;
using Scaled = Mul<V, S>;
// One more step of a polynomial.
template <class Sum>
using Horner = Mul<Add<Sum, S>, V>;

// Between them these compute any term: a single value can always be spread over a strip.
template <class T, class Other>
void listPrimitives(KernelList& list) {
  listCompounds<T, T, V, Bytes, Strip<i16>, Strip<u16>, Strip<i32>, Strip<Other>>(list);
  listCompounds<T, T, Add<V, V>, Sub<V, V>, Product, Divide<V, V>, Quot<V, V>, Min<V, V>, Max<V, V>>(list);
  listCompounds<T, T, Less<V, V>, LessOrEqual<V, V>, Equal<V, V>, CopySign<V, V>, Choose<V, V, V>>(list);
  listCompounds<T, T, Abs<V>, Floor<V>, Sqrt<V>>(list);
  listCompounds<T, Other, V, Add<V, S>, Add<V, V>>(list);
  listCompounds<T, u8, V>(list);
  listCompounds<T, u16, V>(list);
  listCompounds<T, i32, V>(list);
}

template <class T>
void listCommonFormulas(KernelList& list) {
  listCompounds<T, T, Add<V, S>, Less<V, S>, Divide<V, S>, Divide<V, Add<V, S>>>(list);
  listCompounds<T, T, Add<Product, V>, Add<Scaled, V>, Add<Product, Product>, Sub<Product, Product>>(list);
  listCompounds<T, T, Add<Scaled, Scaled>, Choose<Less<V, S>, V, V>>(list);
  listCompounds<T, T, Horner<Product>, Horner<Horner<Horner<Product>>>>(list);
}

// Pictures and shaders are in float32, so only that has these.
void listPictureFormulas(KernelList& list) {
  using ScaledBytes = Mul<Bytes, S>;
  listCompounds<f32, f32, Add<Add<V, V>, V>, Add<Add<V, S>, V>, Sub<V, Product>, Sub<V, Floor<V>>>(list);
  listCompounds<f32, f32, Add<Square<V>, Square<V>>, Sub<Square<V>, Square<V>>, Square<Add<V, S>>>(list);
  listCompounds<f32, f32, Add<Square<Add<V, S>>, V>, Sqrt<Add<V, V>>, Abs<Add<V, S>>, Abs<Sub<V, V>>>(list);
  listCompounds<f32, f32, Add<Mul<Sub<V, V>, V>, V>, Add<Mul<Sub<V, V>, S>, V>, Mul<Add<V, S>, V>>(list);
  listCompounds<f32, f32, Add<Add<Scaled, Scaled>, Scaled>, Add<Add<Product, Product>, V>, Divide<Scaled, S>>(list);
  listCompounds<f32, f32, Mul<Bytes, V>, Add<ScaledBytes, V>, Add<Add<ScaledBytes, ScaledBytes>, ScaledBytes>>(list);
  using WordProducts = Add<Mul<Strip<i32>, V>, Mul<Strip<i32>, V>>;
  listCompounds<f32, f32, WordProducts, Add<WordProducts, V>, Add<Mul<Sub<V, Bytes>, S>, Bytes>>(list);
  listCompounds<f32, f32, Choose<Equal<V, V>, S, V>, Choose<Equal<V, V>, S, S>, Floor<Add<V, S>>>(list);
  listCompounds<f32, u8, Add<Mul<Sub<V, V>, S>, V>, Product, Mul<Bytes, V>, Add<Scaled, V>, Add<Scaled, Scaled>>(list);
  listCompounds<f32, u16, Add<Add<Product, Product>, V>>(list);
  listCompounds<f32, i32, Product, Add<V, V>>(list);
}

}  // namespace floats

void listCompoundKernels(KernelList& list) {
  floats::listPrimitives<f32, f64>(list);
  floats::listPrimitives<f64, f32>(list);
  floats::listCommonFormulas<f32>(list);
  floats::listCommonFormulas<f64>(list);
  floats::listPictureFormulas(list);
}

}  // namespace
