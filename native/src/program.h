// A program is a list of stages, each of which computes rows from the rows of buffers and earlier stages.
// The last stage is the result. runtime/engine/stream/encode.ts writes it as int32 words: the bytes of
// the registers, the bytes of the longest row, and the stages. Each struct has its fields in the order
// below, and each list has its length in front.
#pragma once
#include <vector>

#include "kernel.h"
#include "threads.h"

// A row that a stage reads.
struct Tap {
  int32_t source;    // the number of a buffer, or ~the number of a stage
  int32_t rowBytes;  // of a buffer
  int32_t rowTable;  // where the constants give its row for each row of the stage (-1 for zeros), or a FixedRow
};

enum FixedRow { FIRST_ROW = -1, SAME_ROW = -2 };

// Its address is that of its slot, plus the offset, plus the stride for each column to the left.
struct Operand {
  int32_t slot, offset, stride;
};

enum Slot { REGISTERS, OUTPUT_ROW, FIRST_TAP };
enum Buffer { RESULT, CONSTANTS };

template <class T>
struct List {
  const T* items;
  size_t size;
  const T* begin() const { return items; }
  const T* end() const { return items + size; }
};

struct Instruction {
  int32_t kernel;  // its number, or LOOP_KERNEL
  int32_t depth;   // values for each column
  List<Operand> operands;
  List<int32_t> params;
};

// A cell of a stage's margins, and the column whose copy it is, or -1 for zeros.
struct MarginCell {
  int32_t column, source;
};

struct Stage {
  int32_t rows, columns, cellBytes;
  int32_t stripColumns;  // how many columns the instructions take at a time
  int32_t ringRows;      // how many rows are worth keeping
  List<MarginCell> margins;
  List<Tap> taps;
  std::vector<Instruction> instructions;
};

struct Program {
  size_t registerBytes, longestRow;
  std::vector<Stage> stages;
};

Program readProgram(const int32_t* words);

// Runs a program on up to `threads` threads. Once `isCancelled` it stops between two strips, with the result
// unfinished.
void stream(const Program& program, const StripKernel* kernels, uint8_t* const* buffers, size_t threads,
            const Atomic<bool>& isCancelled);

// Shares the items from 0 to `count` among up to `threads` threads.
void spread(RangeKernel kernel, uint8_t* const* io, const int32_t* params, size_t count, size_t threads);
