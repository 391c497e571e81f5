// From a loop to the image of a kernel, in three steps:
//   lower.ts     turns its steps into operations on vectors
//   allocate.ts  gives their values registers, or slots of the frame
//   this file    has the target's assembler encode them, and lays the result out as native/src/loop.h reads it
import { fail } from "../../errors.ts";
import { allocate } from "./allocate.ts";
import { type Loop, MAX_STEPS } from "./loop.ts";
import { lower } from "./lower.ts";
import { type Assembler, CURSOR_BYTES, FRAME, type Target } from "./target.ts";
import type { Access, Op } from "./vectors.ts";

export interface Generated {
  readonly image: Uint8Array;
  /** The end of the image. */
  readonly code: Uint8Array;
  readonly summary: string;
}

/** For each thread. */
const MAX_FRAME_BYTES = 8 << 20;

/** WebAssembly takes no longer function. */
const MAX_CODE_BYTES = 7 << 20;

const CACHE_LINE = 64;
/** A round reads each of many addresses in a burst, which the processor does not foresee. So it asks this far ahead. */
const AHEAD = 24 * CACHE_LINE;

const aligned = (bytes: number): number => Math.ceil(bytes / 64) * 64;

const tooLarge = (excess: string): never => fail(`this formula is too large: ${excess}. Split it, or use a repeat`);

export function generate(loop: Loop, target: Target): Generated {
  const { length } = loop.steps;
  if (length > MAX_STEPS) tooLarge(`it has ${length} steps for each value, and the limit is ${MAX_STEPS}`);
  const { vectors, cursors } = lower(loop, target);
  const slotsStart = aligned((cursors.length + 2) * CURSOR_BYTES);
  const all = vectors.prologue.concat(vectors.body);
  const { ops, copies, spills, frameBytes } = allocate(all, target, loop.items, slotsStart);
  if (frameBytes > MAX_FRAME_BYTES) tooLarge(`it needs more than ${MAX_FRAME_BYTES >> 20} MiB of values at once`);
  const roundItems = (copies * target.vectorBytes) / 4;

  const assembler = target.assembler();
  const emitter = new Emitter(assembler, target, copies);
  let next = 0;
  while (next < ops.length && ops[next].isFixed) emitter.emit(ops[next++]);
  assembler.begin();
  while (next < ops.length) emitter.emit(ops[next++]);
  for (const [i, { itemBytes }] of cursors.entries()) if (itemBytes > 0) assembler.advance(i, itemBytes * roundItems);
  assembler.advance(cursors.length, roundItems);
  assembler.end("next round");
  const code = assembler.finish();
  if (code.length > MAX_CODE_BYTES) tooLarge(`its code takes more than ${MAX_CODE_BYTES >> 20} MiB`);

  const HEADER_WORDS = 6;
  const table = cursors.flatMap(({ itemBytes, isOutput }) => [itemBytes, Number(isOutput)]);
  const poolAt = aligned(4 * (HEADER_WORDS + table.length));
  const codeAt = poolAt + aligned(vectors.poolBytes);
  const image = new Uint8Array(codeAt + code.length);
  const header = [roundItems, frameBytes, poolAt, codeAt, code.length, cursors.length].concat(table);
  new Int32Array(image.buffer, 0, header.length).set(header);
  let at = poolAt;
  for (const constant of vectors.pool) {
    image.set(constant, at);
    at += constant.length;
  }
  image.set(code, codeAt);
  const summary = `${ops.length} operations on ${roundItems} items at a time${spills ? `, ${spills} spilled` : ""}`;
  return { image, code: image.subarray(codeAt), summary };
}

const registerOf = ({ span }: Op): number => (span ? span.register : -1);

/** Brings the values that live in memory to the temporaries and back, around what the assembler encodes. */
class Emitter {
  readonly #assembler: Assembler;
  readonly #vectorBytes: number;
  readonly #blockBytes: number;
  readonly #copies: number;
  readonly #registers = [0, 0, 0, 0, 0];

  constructor(assembler: Assembler, { vectorBytes, blockBytes }: Target, copies: number) {
    this.#assembler = assembler;
    this.#vectorBytes = vectorBytes;
    this.#blockBytes = blockBytes;
    this.#copies = copies;
  }

  emit(op: Op): void {
    const copies = op.isShared ? 1 : this.#copies;
    for (let k = 0; k < op.args.length; k++) this.#fetch(op.args[k], op.first);
    if (op.access) this.#access(op, op.access, copies);
    else if (op.name === "begin") this.#assembler.begin();
    else if (op.name === "end") this.#assembler.end(op.immediate ? "repeat" : "leave");
    else if (op.name === "exitUnless") this.#exitUnless(op.args[0], copies);
    else this.#compute(op, copies);
    if (op.hasSlot && registerOf(op) >= 0)
      for (let copy = 0; copy < copies; copy++) this.#spill(op, copy, registerOf(op) + copy);
  }

  /** Goes on to the span of a value that reaches an operation, and loads the value if it gets registers from there on. */
  #fetch(value: Op, at: number): void {
    while (value.span && value.span.last < at) value.span = value.span.next;
    const next = value.span?.next;
    if (next?.first !== at || next.register < 0 || registerOf(value) >= 0) return;
    for (let copy = 0; copy < this.#copies; copy++) this.#operand(value, copy, next.register + copy);
    value.span = next;
  }

  /** The register with one copy of a value. A shared value stays in its temporary from the first copy on. */
  #operand(value: Op, copy: number, temporary: number): number {
    if (registerOf(value) >= 0) return registerOf(value) + copy;
    if (copy === 0 || !value.isShared) {
      const offset = value.offset + copy * this.#vectorBytes;
      this.#assembler.load(temporary, value.base, offset, this.#blockBytes, this.#blockBytes);
    }
    return temporary;
  }

  #spill(value: Op, copy: number, temporary: number): void {
    const offset = value.offset + copy * this.#vectorBytes;
    this.#assembler.store(temporary, FRAME, offset, this.#blockBytes, this.#blockBytes);
  }

  #compute(op: Op, copies: number): void {
    const { args } = op;
    const result = op.into ?? op;
    const home = registerOf(result);
    const registers = this.#registers;
    const isMove = op.name === "move" || op.name === "read";
    // The first temporary that holds no shared operand can take a result on its way to memory.
    let spare = args.length;
    let isSpilled = home < 0;
    for (let k = args.length - 1; k >= 0; k--) {
      if (copies === 1 || !args[k].isShared) spare = k;
      isSpilled ||= spare === k && registerOf(args[k]) < 0;
    }
    registers[2] = registers[3] = -1;
    for (let copy = 0; copy < (isSpilled ? copies : 1); copy++) {
      for (let k = 0; k < args.length; k++) registers[k + 1] = this.#operand(args[k], copy, k);
      registers[0] = home >= 0 ? home + copy : isMove ? registers[1] : spare;
      this.#assembler.compute(isMove ? "move" : op.name, registers, op.immediate, isSpilled ? 1 : copies);
      if (home < 0) this.#spill(result, copy, registers[0]);
    }
  }

  #access(op: Op, { base, offset, lane = "i32", bytes = 0, gap = 0 }: Access, copies: number): void {
    const assembler = this.#assembler;
    const [arg] = op.args;
    const home = registerOf(op);
    const blocks = this.#vectorBytes / this.#blockBytes;
    if (base >= 0 && offset === 0)
      for (let line = 0; line < copies * blocks * gap; line += CACHE_LINE) assembler.prefetch?.(base, line + AHEAD);
    if (op.name === "gather") {
      assembler.gather(op.offset, base, arg.offset, (copies * this.#vectorBytes) / 4, lane);
      return;
    }
    for (let copy = 0; copy < copies; copy++) {
      const at = offset + copy * blocks * gap;
      const register = home >= 0 ? home + copy : 0;
      // Whole blocks move fastest. They may reach into later items, whose own stores then mend those.
      const staysInRound = offset + this.#blockBytes <= ((copies - copy - 1) * blocks + 1) * gap;
      const moved = staysInRound && (op.name === "load" || gap === bytes) ? this.#blockBytes : bytes;
      if (op.name === "store") assembler.store(this.#operand(arg, copy, 0), base, at, moved, gap);
      else if (op.name === "load") assembler.load(register, base, at + (arg?.offset ?? 0), moved, gap);
      else assembler.broadcast(register, base, at, lane);
      if (op.name !== "store" && home < 0) this.#spill(op, copy, register);
    }
  }

  #exitUnless(mask: Op, copies: number): void {
    let any = this.#operand(mask, 0, 0);
    for (let copy = 1; copy < copies; copy++, any = 0)
      this.#assembler.compute("or", [0, any, this.#operand(mask, copy, 1)], 0, 1);
    this.#assembler.exitUnless(any);
  }
}
