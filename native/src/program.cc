#include "program.h"

namespace {

struct Reader {
  const int32_t* next;

  int32_t word() { return *next++; }

  template <class T>
  List<T> list() {
    const size_t size = word();
    const List<T> items{reinterpret_cast<const T*>(next), size};
    next += size * sizeof(T) / sizeof(int32_t);
    return items;
  }
};

}  // namespace

Program readProgram(const int32_t* words) {
  Reader in{words};
  Program program{size_t(in.word()), size_t(in.word()), {}};
  program.stages.resize(in.word());
  for (Stage& stage : program.stages) {
    stage = {in.word(), in.word(), in.word(), in.word(), in.word(), in.list<MarginCell>(), in.list<Tap>(), {}};
    stage.instructions.resize(in.word());
    for (Instruction& instruction : stage.instructions)
      instruction = {in.word(), in.word(), in.list<Operand>(), in.list<int32_t>()};
  }
  return program;
}
