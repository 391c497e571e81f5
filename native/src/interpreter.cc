// Runs a loop where no machine code can be generated: a small function for each instruction, on 64 items at a time.
#include <cmath>
#include <cstring>
#include <type_traits>

#include "loop.h"

namespace {

using u8 = uint8_t;
using i16 = int16_t;
using u16 = uint16_t;
using i32 = int32_t;
using u32 = uint32_t;
using i64 = int64_t;
using f32 = float;
using f64 = double;

// As in runtime/engine/loops/interpreted.ts and target.ts.
constexpr size_t VECTOR = 256, BLOCK = 64, REGISTERS = 64;
constexpr i32 POOL = -2;

struct Instruction {
  i32 number, to, a, b, c, immediate;
};

struct State {
  alignas(64) u8 registers[REGISTERS][VECTOR];
  u8* frame;
  const Loop& loop;
  size_t rounds;
  const Instruction* next = nullptr;

  State(const Loop& loop, u8* frame, size_t rounds) : frame(frame), loop(loop), rounds(rounds) { jumpTo(0); }

  uint64_t& cursor(i32 number) { return reinterpret_cast<uint64_t*>(frame)[number]; }
  u8* at(i32 base, size_t offset) {
    if (base < 0) return (base == POOL ? const_cast<u8*>(loop.pool()) : frame) + offset;
    return reinterpret_cast<u8*>(cursor(base)) + offset;
  }
  void jumpTo(i32 offset) { next = reinterpret_cast<const Instruction*>(loop.code() + offset); }
};

template <class T>
T read(const u8* bytes, size_t index = 0) {
  T value;
  std::memcpy(&value, bytes + index * sizeof(T), sizeof(T));
  return value;
}

// Fills the result, which may also be an operand, with `compute(i)` for each of its values.
template <class T, class Compute>
void fill(u8* result, Compute compute) {
  T values[VECTOR / sizeof(T)];
  for (size_t i = 0; i < VECTOR / sizeof(T); i++) values[i] = compute(i);
  std::memcpy(result, values, VECTOR);
}

// Casting a float that does not fit would be undefined.
template <class To, class From>
To converted(From a) {
  if constexpr (std::is_integral_v<To>) return a > -0x1p31 && a < 0x1p31 ? To(a) : INT32_MIN;
  return To(a);
}

// SSE2 cannot round, and the library would be called for each value.
template <class T>
T floored(T a) {
  constexpr T WHOLE = sizeof(T) == 4 ? 0x1p23 : 0x1p52;
  const T shift = std::copysign(WHOLE, a), nearest = a + shift - shift;
  return std::fabs(a) < WHOLE ? std::copysign(nearest - (nearest > a ? 1 : 0), a) : a;
}

// Between f64 and the low half of each block.
template <class From, class To>
void convertHalves(State& state, const Instruction& in) {
  constexpr size_t HALF = BLOCK / sizeof(f64);
  To values[VECTOR / sizeof(To)] = {};
  for (size_t block = 0; block < VECTOR / BLOCK; block++)
    for (size_t i = 0; i < HALF; i++)
      values[block * BLOCK / sizeof(To) + i] = converted<To>(read<From>(state.registers[in.a] + block * BLOCK, i));
  std::memcpy(state.registers[in.to], values, VECTOR);
}

// `order(i)` says where value i of a block comes from, among those of `a` followed by those of `b`.
template <class T, class Order>
void permute(u8* result, const u8* a, const u8* b, Order order) {
  for (size_t at = 0; at < VECTOR; at += BLOCK) {
    T both[2 * BLOCK / sizeof(T)], values[BLOCK / sizeof(T)];
    std::memcpy(both, a + at, BLOCK);
    std::memcpy(both + BLOCK / sizeof(T), b + at, BLOCK);
#pragma GCC unroll 16
    for (size_t i = 0; i < BLOCK / sizeof(T); i++) values[i] = both[order(i)];
    std::memcpy(result + at, values, BLOCK);
  }
}

template <bool IS_STORE>
void transfer(State& state, const Instruction& in) {
  u8 *const memory = state.at(in.a, in.b), *const vector = state.registers[in.to];
  const auto move = [&](size_t inVector, size_t inMemory, size_t bytes) {
    IS_STORE ? std::memcpy(memory + inMemory, vector + inVector, bytes)
             : std::memcpy(vector + inVector, memory + inMemory, bytes);
  };
  if (in.c == BLOCK && in.immediate == BLOCK) return move(0, 0, VECTOR);
  for (size_t block = 0; block < VECTOR / BLOCK; block++)
    for (i32 at = 0; at < in.c; at += BLOCK / 4) move(block * BLOCK + at, block * in.immediate + at, BLOCK / 4);
}

template <class Lane, class T>
void broadcast(State& state, const Instruction& in) {
  fill<T>(state.registers[in.to], [value = read<Lane>(state.at(in.a, in.b))](size_t) { return value; });
}

template <class Lane, class T>
void gather(State& state, const Instruction& in) {
  for (size_t i = 0; i < VECTOR / 4; i++)
    reinterpret_cast<T*>(state.frame + in.to)[i] = read<Lane>(state.at(in.a, read<u32>(state.frame + in.b, i)));
}

void exitUnless(State& state, const Instruction& in) {
  i64 any = 0;
  for (size_t i = 0; i < VECTOR / 8; i++) any |= read<i64>(state.registers[in.a], i);
  if (!any) state.jumpTo(in.to);
}

#define RUN(...) [](State& state, const Instruction& in) { __VA_ARGS__; }
#define EACH(name, From, To, expression)                                                                      \
  {                                                                                                           \
    name, RUN(const u8* x = state.registers[in.a], *y = state.registers[in.b], *z = state.registers[in.c];    \
              [[maybe_unused]] const i32 n = in.immediate; fill<To>(state.registers[in.to], [=](size_t i) {   \
                [[maybe_unused]] const From a = read<From>(x, i), b = read<From>(y, i), c = read<From>(z, i); \
                return To(expression);                                                                        \
              }))                                                                                             \
  }
#define FLOATS(name, expression) EACH(name " f32", f32, f32, expression), EACH(name " f64", f64, f64, expression)
#define NUMBERS(name, expression) EACH(name " i32", i32, i32, expression), FLOATS(name, expression)
#define MASKS(name, test)                                                           \
  EACH(name " i32", i32, i32, -i32(test)), EACH(name " f32", f32, i32, -i32(test)), \
      EACH(name " f64", f64, i64, -i64(test))
#define WORDS(name, order)                                                                       \
  {                                                                                              \
    name, RUN(permute<i32>(state.registers[in.to], state.registers[in.a], state.registers[in.b], \
                           [](size_t i) { return order; }))                                      \
  }
#define LANE(Lane, T) \
  {"broadcast " #Lane, broadcast<Lane, T>}, { "gather " #Lane, gather<Lane, T> }

const struct {
  const char* name;
  void (*run)(State&, const Instruction&);
} INSTRUCTIONS[] = {
    {"load", transfer<false>},
    {"store", transfer<true>},
    LANE(u8, i32),
    LANE(i16, i32),
    LANE(u16, i32),
    LANE(i32, i32),
    LANE(f32, f32),
    LANE(f64, f64),
    {"advance", RUN(state.cursor(in.to) += in.a)},
    {"exitUnless", exitUnless},
    {"repeat", RUN(state.jumpTo(in.to))},
    {"next round", RUN(state.rounds--, state.jumpTo(in.to))},
    EACH("move", i32, i32, a),
    EACH("and", i32, i32, a& b),
    EACH("andNot", i32, i32, a & ~b),
    EACH("or", i32, i32, a | b),
    EACH("xor", i32, i32, a ^ b),
    EACH("select", i32, i32, (a & b) | (~a & c)),
    NUMBERS("add", a + b),
    NUMBERS("sub", a - b),
    NUMBERS("mul", a* b),
    NUMBERS("min", a < b ? a : b),
    NUMBERS("max", a > b ? a : b),
    MASKS("equal", a == b),
    MASKS("less", a < b),
    MASKS("lessOrEqual", a <= b),
    FLOATS("divide", a / b),
    FLOATS("sqrt", std::sqrt(a)),
    FLOATS("floor", floored(a)),
    FLOATS("trunc", std::copysign(floored(std::fabs(a)), a)),
    EACH("abs i32", i32, i32, a < 0 ? -a : a),
    EACH("shl", u32, u32, a << b),
    EACH("shr", i32, i32, a >> b),
    EACH("shrUnsigned", u32, u32, a >> b),
    EACH("shl by", u32, u32, a << n),
    EACH("shr by", i32, i32, a >> n),
    EACH("shrUnsigned by", u32, u32, a >> n),
    EACH("convert i32 f32", i32, f32, a),
    EACH("convert f32 i32", f32, i32, converted<i32>(a)),
    {"convert i32 f64", convertHalves<i32, f64>},
    {"convert f32 f64", convertHalves<f32, f64>},
    {"convert f64 i32", convertHalves<f64, i32>},
    {"convert f64 f32", convertHalves<f64, f32>},
    {"shuffle", RUN(permute<u8>(state.registers[in.to], state.registers[in.a], state.registers[in.c],
                                [order = state.registers[in.b]](size_t i) { return order[i]; }))},
    WORDS("evens", 2 * i),
    WORDS("odds", 2 * i + 1),
    WORDS("zipLow", i / 2 + i % 2 * 16),
    WORDS("zipHigh", i / 2 + i % 2 * 16 + 8),
    WORDS("lowHalves", i < 8 ? i : i + 8),
    WORDS("highHalves", i < 8 ? i + 8 : i + 16),
};

}  // namespace

void interpret(const Loop& loop, uint8_t* frame, size_t rounds) {
  for (State state(loop, frame, rounds); state.rounds > 0;) {
    const Instruction& instruction = *state.next++;
    INSTRUCTIONS[instruction.number].run(state, instruction);
  }
}

std::vector<std::string> interpreterInstructions() {
  std::vector<std::string> names;
  for (const auto& instruction : INSTRUCTIONS) names.push_back(instruction.name);
  return names;
}
