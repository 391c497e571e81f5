// Makes an estimate of a real function exact wherever its whole part is in doubt, from a memo of values that JavaScript
// has computed. A value that the memo lacks is entered there as a question: runtime/engine/stream/memo.ts answers it,
// and runs the program again.
//
// io:      out; the estimate; what is tested for being near a whole number; the function's a and b; the memo
// params:  the function's number; the power of two from which a value's low bits are all 0, and so not in doubt
#pragma once
#include "elementary.h"

namespace {

enum MemoState : i32 { EMPTY, CLAIMED, ASKED, ANSWERED };

struct MemoEntry {
  u64 a, b;
  f64 value;
  i32 function, state;
};

// The entries follow it, in a hash table of which half may be used.
struct MemoHead {
  i32 capacity, used, unused[6];
};

f64 recallOne(MemoHead* head, i32 function, f64 realA, f64 realB, f64 estimate) {
  MemoEntry* entries = reinterpret_cast<MemoEntry*>(head + 1);
  const u64 a = load<u64>(&realA), b = load<u64>(&realB);
  const u64 mixed = (a ^ a >> 32) * 0x9e3779b97f4a7c15 + (b ^ b >> 32) * 0xc2b2ae3d27d4eb4f + function;
  u32 slot = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93 >> 32;
  for (i32 tries = 0; tries < head->capacity; tries++, slot++) {
    MemoEntry& entry = entries[slot & (head->capacity - 1)];
    i32 state = __atomic_load_n(&entry.state, __ATOMIC_ACQUIRE);
    if (state >= ASKED && entry.a == a && entry.b == b && entry.function == function)
      return state == ANSWERED ? entry.value : estimate;
    if (state != EMPTY) continue;
    if (__atomic_load_n(&head->used, __ATOMIC_RELAXED) > head->capacity / 2) break;
    // Two threads may enter one question twice, which does no harm.
    if (!__atomic_compare_exchange_n(&entry.state, &state, CLAIMED, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      continue;
    entry.a = a;
    entry.b = b;
    entry.function = function;
    __atomic_store_n(&entry.state, ASKED, __ATOMIC_RELEASE);
    __atomic_fetch_add(&head->used, 1, __ATOMIC_RELAXED);
    break;
  }
  return estimate;
}

// Gives 1 where the value is within the error of any estimate, 2^-42 of itself, of a whole number other than 0.
INLINE Doubles doubtOf(Doubles tested, Doubles, const int32_t* params) {
  const Doubles size = abs(tested), distance = abs(floor(size + 0.5) - size);
  return select((distance < size * 0x1p-42) & (size < twoTo<f64>(params[1])), Doubles(1), 0);
}

void recall(uint8_t* const* io, const int32_t* params, size_t count) {
  f64 *out = as<f64>(io[0]), *estimate = as<f64>(io[1]), *a = as<f64>(io[3]), *b = as<f64>(io[4]);
  uint8_t* const doubtIo[] = {io[0], io[2]};
  byPacks<f64, 1, doubtOf>(doubtIo, params, count);
  for (size_t done = 0; done < count; done += Doubles::SIZE) {
    const size_t end = done + Doubles::SIZE;
    if (end <= count && !any(loadPack(out + done) > 0))
      storePack(out + done, loadPack(estimate + done));
    else
      for (size_t i = done; i < end && i < count; i++)
        out[i] = out[i] ? recallOne(as<MemoHead>(io[5]), params[0], a[i], b[i], estimate[i]) : estimate[i];
  }
}

}  // namespace
