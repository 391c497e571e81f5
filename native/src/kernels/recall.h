// Makes an estimate of a real function exact wherever its whole part is in doubt, from a memo of values that JavaScript
// has computed. A value that the memo lacks is entered there as a question: runtime/engine/stream/memo.ts answers it,
// and runs the program again.
//
// io:      out; the estimate; a byte that is not 0 where it is in doubt; the function's a and b; the memo
// params:  the function's number
#pragma once
#include "vector.h"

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

void recall(uint8_t* const* io, const int32_t* params, size_t count) {
  f64 *out = as<f64>(io[0]), *a = as<f64>(io[3]), *b = as<f64>(io[4]);
  const u8* doubts = io[2];
  memcpy(out, io[1], count * sizeof(f64));
  for (size_t start = 0; start < count; start += 8) {
    if (start + 8 <= count && !load<u64>(doubts + start)) continue;
    for (size_t i = start; i < start + 8 && i < count; i++)
      if (doubts[i]) out[i] = recallOne(as<MemoHead>(io[5]), params[0], a[i], b[i], out[i]);
  }
}

}  // namespace
