// For where no machine code can be generated: instructions of six words, which native/src/interpreter.cc runs.
import type { LoopLane } from "./loop.ts";
import { type Assembler, Code, type Ending, type Target } from "./target.ts";

class Words extends Code implements Assembler {
  readonly #names: readonly string[];

  constructor(names: readonly string[]) {
    super();
    this.#names = names;
  }

  #instruction(name: string, ...fields: number[]): void {
    this.word(this.#names.indexOf(name));
    for (let i = 0; i < 5; i++) this.word(fields[i] ?? 0);
  }

  compute(name: string, [to, a, b = 0, c = 0]: readonly number[], immediate: number): void {
    if (name !== "move" || to !== a) this.#instruction(name, to, a, Math.max(b, 0), Math.max(c, 0), immediate);
  }

  load(register: number, base: number, offset: number, bytes: number, gap: number): void {
    this.#instruction("load", register, base, offset, bytes, gap);
  }

  store(register: number, base: number, offset: number, bytes: number, gap: number): void {
    this.#instruction("store", register, base, offset, bytes, gap);
  }

  broadcast(register: number, base: number, offset: number, lane: LoopLane): void {
    this.#instruction(`broadcast ${lane}`, register, base, offset);
  }

  gather(to: number, cursor: number, from: number, _count: number, lane: LoopLane): void {
    this.#instruction(`gather ${lane}`, to, cursor, from);
  }

  advance(cursor: number, bytes: number): void {
    this.#instruction("advance", cursor, bytes);
  }

  exitUnless(register: number): void {
    this.blocks[this.blocks.length - 1].exits.push(this.size + 4);
    this.#instruction("exitUnless", 0, register);
  }

  end(then: Ending): void {
    const [{ start, exits }] = this.blocks.splice(-1);
    if (then !== "leave") this.#instruction(then, start);
    for (const exit of exits) this.setWord(exit, this.size);
  }
}

/** `names` are those of the interpreter's instructions, in the order of their numbers. */
export const interpreted = (names: readonly string[]): Target => ({
  vectorBytes: 256,
  blockBytes: 64,
  registers: 64,
  copies: [1],
  has: (name) => names.includes(name),
  assembler: () => new Words(names),
});
