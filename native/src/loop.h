// A generated loop. runtime/engine/loops/generate.ts writes its image: this header, a cursor for each operand, a
// pool of constants, and the code.
#pragma once
#include <string>
#include <vector>

#include "kernel.h"

// How an operand moves from item to item. One that stays has no bytes.
struct Cursor {
  int32_t itemBytes, isOutput;
};

struct Loop {
  int32_t roundItems;  // how many items the code takes at a time
  int32_t frameBytes, poolAt, codeAt, codeBytes, cursorCount;

  const Cursor* cursors() const { return reinterpret_cast<const Cursor*>(this + 1); }
  const uint8_t* pool() const { return reinterpret_cast<const uint8_t*>(this) + poolAt; }
  const uint8_t* code() const { return reinterpret_cast<const uint8_t*>(this) + codeAt; }
};

// An instruction with this kernel calls the loop that its params stand for.
constexpr int32_t LOOP_KERNEL = -1;

// The addon and WebAssembly each have their own of these two. A frame starts with 64 bits for each cursor, for the
// number of the first item, and for that of the last. The code moves the cursors on, and keeps values in the rest.
const Loop& findLoop(const int32_t* params);
void runRounds(const int32_t* params, uint8_t* frame, size_t rounds);

// The working memory that `runLoop` needs, which must be aligned.
size_t workingBytes(const Loop& loop);

// Computes any count of items, of which the first has the number `first` in its row.
void runLoop(const int32_t* params, uint8_t* const* io, size_t first, size_t count, uint8_t* frame);

// Runs the code of runtime/engine/loops/interpreted.ts.
void interpret(const Loop& loop, uint8_t* frame, size_t rounds);
std::vector<std::string> interpreterInstructions();
