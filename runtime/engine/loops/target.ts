// What the generator needs to know of an instruction set.
import type { LoopLane } from "./loop.ts";

/** The first registers hold operands that live in memory, for one instruction each. */
export const TEMPORARIES = 4;
/** Any instruction with at most three operands may overwrite this register. */
export const SCRATCH = TEMPORARIES - 1;

/** An address is an offset from a base: one of these two, or the cursor of that number. */
export const FRAME = -1;
export const POOL = -2;

/** The frame starts with the cursors: the loop's `io`, then the numbers of the item in hand and of the last. */
export const CURSOR_BYTES = 8;

/** Writes a function of a frame, a pool of constants, and a count of rounds. See `native/src/loop.h`. */
export interface Assembler {
  /** `registers` has the result and then the operands. Each further copy takes the next ones, but for temporaries. */
  compute(name: string, registers: readonly number[], immediate: number, copies: number): void;
  /** Moves the first `bytes` of each block, a multiple of a quarter of it. In memory the blocks are `gap` apart. */
  load(register: number, base: number, offset: number, bytes: number, gap: number): void;
  store(register: number, base: number, offset: number, bytes: number, gap: number): void;
  /** Asks for memory that will be needed soon, which need not exist. */
  prefetch?(cursor: number, offset: number): void;
  /** Fills a register with one value, as an i32, f32 or f64. */
  broadcast(register: number, base: number, offset: number, lane: LoopLane): void;
  /** Reads `count` offsets from the frame, and writes the values that they lead to into the frame. */
  gather(to: number, cursor: number, from: number, count: number, lane: LoopLane): void;
  advance(cursor: number, bytes: number): void;
  /** Opens a block, which `exitUnless` leaves if its mask is all false. */
  begin(): void;
  exitUnless(register: number): void;
  end(then: Ending): void;
  finish(): Uint8Array;
}

export interface Target {
  readonly vectorBytes: number;
  /** A permutation moves bytes only within a block of this size. */
  readonly blockBytes: number;
  readonly registers: number;
  /** How many vectors are worth computing side by side, the most first. */
  readonly copies: readonly number[];
  /** Whether `compute` knows a name. lower.ts builds what is missing from the rest. */
  has(name: string): boolean;
  assembler(): Assembler;
}

/** Where word i of a block comes from, among the n words of one operand followed by the n of another. */
export const WORD_ORDERS = {
  evens: (i: number): number => 2 * i,
  odds: (i: number): number => 2 * i + 1,
  zipLow: (i: number, n: number): number => (i >> 1) + (i & 1) * n,
  zipHigh: (i: number, n: number): number => (i >> 1) + (i & 1) * n + n / 2,
  lowHalves: (i: number, n: number): number => (i < n / 2 ? i : i + n / 2),
  highHalves: (i: number, n: number): number => (i < n / 2 ? i + n / 2 : i + n),
} as const;

/** The same for each byte of a block. */
export function byteOrder(name: keyof typeof WORD_ORDERS, blockBytes: number): number[] {
  const order: number[] = [];
  for (let i = 0; i < blockBytes; i++) order.push(4 * WORD_ORDERS[name](i >> 2, blockBytes / 4) + (i & 3));
  return order;
}

/** How far the register of an operand moves from one copy to the next. */
export const stepOf = (register: number): number => (register < TEMPORARIES ? 0 : 1);

export const registersOfCopy = (registers: readonly number[], copy: number): number[] =>
  registers.map((register) => register + copy * stepOf(register));

export type Ending = "leave" | "repeat" | "next round";

/** Bytes that grow as they are written, with the blocks that are open in them. */
export class Code {
  protected bytes = new Uint8Array(1 << 14);
  protected view = new DataView(this.bytes.buffer);
  protected size = 0;
  /** Each exit is the place of a jump, which the block's end fills in. */
  protected readonly blocks: { start: number; exits: number[] }[] = [];

  /** Makes room for all copies of one instruction. */
  protected reserve(): void {
    if (this.size + 256 < this.bytes.length) return;
    const larger = new Uint8Array(4 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  protected put(...bytes: number[]): void {
    this.reserve();
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  protected word(value: number): void {
    this.reserve();
    this.setWord(this.size, value);
    this.size += 4;
  }

  protected setWord(at: number, value: number): void {
    this.view.setInt32(at, value, true);
  }

  begin(): void {
    this.blocks.push({ start: this.size, exits: [] });
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.size);
  }
}
