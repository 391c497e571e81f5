// Runs a program row by row, on demand. Each thread keeps a ring of recent rows for each stage.
#include <algorithm>
#include <cstring>
#include <deque>

#include "loop.h"
#include "memory.h"
#include "prefetcher.h"
#include "program.h"

namespace {

// With fewer kernels in a stage, the processor's own prefetching does as well.
constexpr size_t MIN_TO_PREFETCH = 3;
// Longer rows would push the present ones out of the cache.
constexpr size_t MAX_PREFETCH = 64 << 10, MAX_TAPS_TO_PREFETCH = 32;

struct Row {
  uint8_t* cells;  // column 0, with the margins on either side
  int32_t number = -1;
  int32_t readers = 0;
  uint64_t lastUse = 0;
};

// An operand outside the registers, whose address changes from strip to strip or from row to row.
struct RowOperand {
  Operand operand;
  size_t index;  // in `addresses`
};

struct StageState {
  std::deque<Row, UnsharedAllocator<Row>> ring;
  UnsharedVector<uint8_t*> slots;
  UnsharedVector<Row*> held;
  UnsharedVector<uint8_t*> addresses;  // of the operands of all instructions in turn, for the strip in hand
  UnsharedVector<RowOperand> rowOperands;
  size_t marginBytes = 0;
};

class alignas(2 * ALIGNMENT) Worker {
 public:
  Worker(const Program& program, const StripKernel* kernels, uint8_t* const* buffers, const Atomic<bool>& isCancelled)
      : program(program), kernels(kernels), buffers(buffers), isCancelled(isCancelled), states(program.stages.size()) {
    registers = scratch.take(program.registerBytes);
    size_t frameBytes = 0;
    for (size_t i = 0; i < states.size(); i++) {
      const Stage& stage = program.stages[i];
      states[i].slots.resize(FIRST_TAP + stage.taps.size);
      states[i].held.resize(stage.taps.size);
      states[i].marginBytes = roundUp(stage.margins.size * stage.cellBytes);
      widestMargin = std::max(widestMargin, states[i].marginBytes);
      listOperands(stage, states[i]);
      for (const Instruction& instruction : stage.instructions)
        if (instruction.kernel == LOOP_KERNEL)
          frameBytes = std::max(frameBytes, workingBytes(findLoop(instruction.params.items)));
    }
    loopFrame = scratch.take(frameBytes);
  }

  void computeRow(size_t index, int32_t number, uint8_t* cells) {
    const Stage& stage = program.stages[index];
    StageState& state = states[index];
    state.slots[OUTPUT_ROW] = cells;
    // Rows at hand are held first, or computing the missing ones could push them out.
    if (!fetchTaps(stage, state, number, false)) fetchTaps(stage, state, number, true);
    if (stage.instructions.size() >= MIN_TO_PREFETCH && number + 1 < stage.rows) lookAhead(index, number + 1);
    runInstructions(stage, state);
    for (Row*& row : state.held)
      if (row) row->readers--, row = nullptr;
    for (const MarginCell& cell : stage.margins) {
      uint8_t* target = cells + ptrdiff_t(cell.column) * stage.cellBytes;
      if (cell.source < 0)
        std::memset(target, 0, stage.cellBytes);
      else
        std::memcpy(target, cells + size_t(cell.source) * stage.cellBytes, stage.cellBytes);
    }
  }

 private:
  const Program& program;
  const StripKernel* kernels;
  uint8_t* const* buffers;
  const Atomic<bool>& isCancelled;
  UnsharedVector<StageState> states;
  Scratch scratch;
  Prefetcher prefetcher;
  uint8_t *registers, *loopFrame, *zeros = nullptr;
  size_t widestMargin = 0;
  uint64_t time = 0;

  void listOperands(const Stage& stage, StageState& state) {
    for (const Instruction& instruction : stage.instructions)
      for (const Operand& operand : instruction.operands) {
        if (operand.slot != REGISTERS) state.rowOperands.push_back({operand, state.addresses.size()});
        state.addresses.push_back(operand.slot == REGISTERS ? registers + operand.offset : nullptr);
      }
  }

  // Returns whether every tap has its row.
  bool fetchTaps(const Stage& stage, StageState& state, int32_t number, bool mayCompute) {
    bool complete = true;
    for (size_t i = 0; i < stage.taps.size; i++) {
      const Tap& tap = stage.taps.items[i];
      uint8_t*& slot = state.slots[FIRST_TAP + i];
      const int32_t wanted = rowOf(tap, number);
      if (wanted < 0)
        slot = zeroRow();
      else if (tap.source >= 0)
        slot = buffers[tap.source] + size_t(wanted) * tap.rowBytes;
      else if (state.held[i])
        continue;
      else if ((state.held[i] = holdRow(~tap.source, wanted, mayCompute)))
        slot = state.held[i]->cells;
      else
        complete = false;
    }
    return complete;
  }

  Row* holdRow(size_t index, int32_t number, bool mayCompute) {
    StageState& state = states[index];
    Row* oldest = nullptr;
    for (Row& row : state.ring) {
      if (row.number == number) return hold(row);
      if (!row.readers && (!oldest || row.lastUse < oldest->lastUse)) oldest = &row;
    }
    if (!mayCompute) return nullptr;
    const Stage& stage = program.stages[index];
    if (!oldest || state.ring.size() < size_t(stage.ringRows)) {
      const size_t bytes = size_t(stage.columns) * stage.cellBytes + 2 * state.marginBytes + ROW_SLACK;
      oldest = &state.ring.emplace_back(Row{scratch.take(bytes) + state.marginBytes});
    }
    oldest->number = number;
    computeRow(index, number, oldest->cells);
    return hold(*oldest);
  }

  Row* hold(Row& row) {
    row.readers++;
    row.lastUse = ++time;
    return &row;
  }

  // Hands the prefetcher what a row of a stage will read from buffers, and write to the result.
  void lookAhead(size_t index, int32_t number) {
    const Stage& stage = program.stages[index];
    const UnsharedVector<uint8_t*>& slots = states[index].slots;
    const size_t rowBytes = size_t(stage.columns) * stage.cellBytes;
    const auto add = [&](const uint8_t* row, size_t bytes) {
      if (bytes <= MAX_PREFETCH && std::find(slots.begin(), slots.end(), row) == slots.end())
        prefetcher.add(row, bytes);
    };
    if (index + 1 == states.size()) add(slots[OUTPUT_ROW] + rowBytes, rowBytes);
    if (stage.taps.size > MAX_TAPS_TO_PREFETCH) return;
    for (const Tap& tap : stage.taps)
      if (const int32_t row = rowOf(tap, number); tap.source >= 0 && row >= 0)
        add(buffers[tap.source] + size_t(row) * tap.rowBytes, tap.rowBytes);
  }

  int32_t rowOf(const Tap& tap, int32_t number) const {
    if (tap.rowTable < 0) return tap.rowTable == SAME_ROW ? number : 0;
    return reinterpret_cast<int32_t*>(buffers[CONSTANTS] + tap.rowTable)[number];
  }

  uint8_t* zeroRow() {
    if (!zeros) {
      const size_t bytes = program.longestRow + 2 * widestMargin + ROW_SLACK;
      zeros = static_cast<uint8_t*>(std::memset(scratch.take(bytes), 0, bytes)) + widestMargin;
    }
    return zeros;
  }

  void runInstructions(const Stage& stage, StageState& state) {
    const size_t columns = stage.columns;
    prefetcher.spreadOver((columns + stage.stripColumns - 1) / stage.stripColumns * stage.instructions.size());
    for (size_t column = 0; column < columns && !isCancelled; column += stage.stripColumns) {
      // Kernels are slow on a few values, so a short last strip overlaps the one before it.
      if (column > 0) column = std::min(column, columns - MIN_STRIP);
      const size_t width = std::min<size_t>(stage.stripColumns, columns - column);
      uint8_t** io = state.addresses.data();
      for (const auto& [operand, index] : state.rowOperands)
        io[index] = state.slots[operand.slot] + operand.offset + column * operand.stride;
      for (const Instruction& instruction : stage.instructions) {
        prefetcher.advance();
        const size_t count = width * instruction.depth;
        if (instruction.kernel == LOOP_KERNEL)
          runLoop(instruction.params.items, io, column * instruction.depth, count, loopFrame);
        else
          kernels[instruction.kernel](io, instruction.params.items, count);
        io += instruction.operands.size;
      }
    }
  }
};

}  // namespace

void stream(const Program& program, const StripKernel* kernels, uint8_t* const* buffers, size_t threads,
            const Atomic<bool>& isCancelled) {
  const size_t last = program.stages.size() - 1;
  const Stage& result = program.stages[last];
  const size_t rowBytes = size_t(result.columns) * result.cellBytes;
  inParallel(threads, result.rows, result.rows / (threads * 32) + 1, [&](Share& share) {
    Worker worker(program, kernels, buffers, isCancelled);
    for (size_t first, end; share.next(first, end);)
      for (size_t row = first; row < end; row++) worker.computeRow(last, row, buffers[RESULT] + row * rowBytes);
  });
}

void spread(RangeKernel kernel, uint8_t* const* io, const int32_t* params, size_t count, size_t threads) {
  inParallel(threads, count, count / (threads * 4) + 1, [&](Share& share) {
    for (size_t first, end; share.next(first, end);) kernel(io, params, first, end);
  });
}
