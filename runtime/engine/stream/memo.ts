// The exact values that the `recall` kernel has asked for, in the layout of native/src/kernels/recall.h. The kernel
// enters a question where it finds no answer. After the run the questions are answered, and the program runs again.
import type { RealFunction } from "../../numbers/arithmetic.ts";

const ENTRY_BYTES = 32;
const FIRST_CAPACITY = 2 ** 12;
const MAX_CAPACITY = 2 ** 20;
/** The int32 words of the head, which is as long as an entry, and those of an entry. */
const WORD = { CAPACITY: 0, USED: 1, FUNCTION: 6, STATE: 7 } as const;
const STATE = { ASKED: 2, ANSWERED: 3 } as const;

const functions: RealFunction[] = [];

export function functionNumber(f: RealFunction): number {
  if (!functions.includes(f)) functions.push(f);
  return functions.indexOf(f);
}

function emptyMemo(capacity: number): Int32Array {
  const words = new Int32Array(((capacity + 1) * ENTRY_BYTES) / 4);
  words[WORD.CAPACITY] = capacity;
  return words;
}

function answer(words: Int32Array): void {
  const doubles = new Float64Array(words.buffer);
  for (let at = ENTRY_BYTES / 4; at < words.length; at += ENTRY_BYTES / 4) {
    if (words[at + WORD.STATE] !== STATE.ASKED) continue;
    doubles[at / 2 + 2] = functions[words[at + WORD.FUNCTION]].exact(doubles[at / 2], doubles[at / 2 + 1]);
    words[at + WORD.STATE] = STATE.ANSWERED;
  }
}

let memo: Int32Array | undefined;

/** Runs a program until it has no more questions. Gives false if it has more than the largest memo holds. */
export function runWithMemo(run: (memo: Int32Array) => void): boolean {
  let hasHadLargest = false;
  for (;;) {
    // Taken out meanwhile, so that an interrupt cannot leave questions in it that look answered.
    const words = memo ?? emptyMemo(FIRST_CAPACITY);
    memo = undefined;
    const known = words[WORD.USED];
    run(words);
    if (words[WORD.USED] > words[WORD.CAPACITY] / 2) {
      if (hasHadLargest) return false;
      memo = emptyMemo(Math.min(MAX_CAPACITY, words[WORD.CAPACITY] * 16));
      hasHadLargest = memo[WORD.CAPACITY] === MAX_CAPACITY;
      continue;
    }
    const isComplete = words[WORD.USED] === known;
    if (!isComplete) answer(words);
    memo = words;
    if (isComplete) return true;
  }
}
