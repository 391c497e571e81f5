// SSE4.1, AVX2 and AVX-512, for the System V calling convention.
import { LANE_BYTES, type LoopLane } from "./loop.ts";
import {
  type Assembler,
  Code,
  CURSOR_BYTES,
  type Ending,
  FRAME,
  POOL,
  registersOfCopy,
  SCRATCH,
  stepOf,
  type Target,
} from "./target.ts";
import { AVX2_TABLE, AVX512_TABLE, SSE_TABLE, type Table } from "./x86-tables.ts";

interface Opcode {
  readonly prefix: number;
  readonly map: number;
  readonly w: number;
  readonly byte: number;
}

function opcode(text: string): Opcode {
  const parts = text.split(".");
  const byte = Number.parseInt(parts.pop() as string, 16);
  const among = (...names: string[]): number => names.findIndex((name) => parts.includes(name)) + 1;
  return { prefix: among("66", "F3"), map: among("0F", "0F38", "0F3A"), w: among("W1"), byte };
}

interface Instruction {
  readonly opcode: Opcode;
  /** Indices into the registers of `compute`, which `t` and `CONSTANT_OPERANDS` follow. */
  readonly operands: readonly number[];
  readonly mask: number;
  readonly immediate: string | undefined;
}

const OPERANDS = "dabcet-k246s";
/** Those from this index on are the same for every copy. */
const FIRST_CONSTANT = OPERANDS.indexOf("-");
const CONSTANT_OPERANDS = [0, 1, 2, 4, 6, SCRATCH];

function parse(row: string): Instruction[] {
  return row.split("; ").map((text) => {
    const [, code, operands, immediate] = text.split(" ");
    const indices = [0, 1, 2].map((i) => OPERANDS.indexOf(operands[i]));
    return { opcode: opcode(code), operands: indices, mask: Number(operands.endsWith("{k}")), immediate };
  });
}

const [RAX, RCX, RSI, RDI] = [0, 1, 6, 7];
const [XMM, YMM, ZMM] = [0, 1, 2];
/** In place of an offset: the operand is a register. */
const DIRECT = -1;

const MOVAPS = 0x28;
const VMOVUPS = [opcode("0F.10"), opcode("0F.11")];
const VMOVD = [opcode("66.0F.6E"), opcode("66.0F.7E")];
const VMOVQ = [opcode("F3.0F.W1.7E"), opcode("66.0F.W1.D6")];
const [VPINSRD, VPEXTRD] = [opcode("66.0F3A.22"), opcode("66.0F3A.16")];
const [VINSERT128, VEXTRACT128] = [opcode("66.0F3A.18"), opcode("66.0F3A.19")];
const [PSHUFD, VBROADCASTSS] = [opcode("66.0F.70"), opcode("66.0F38.18")];
const VBROADCASTSD = [opcode("66.0F38.19"), opcode("66.0F38.W1.19")];
const [VPTEST, VPTESTMD] = [opcode("66.0F38.17"), opcode("66.0F38.27")];

/** movzx, movsx or mov, into ecx or rcx */
const SCALAR_LOADS: Readonly<Record<LoopLane, readonly number[]>> = {
  u8: [0x0f, 0xb6],
  i16: [0x0f, 0xbf],
  u16: [0x0f, 0xb7],
  i32: [0x8b],
  f32: [0x8b],
  f64: [0x48, 0x8b],
};

/** The frame is in rdi, the pool in rsi and the rounds in rdx. rax holds a cursor. */
class X86 extends Code implements Assembler {
  readonly #length: number;
  readonly #instructionsOf: (name: string) => Instruction[];
  readonly #operands = [0, 0, 0, 0, 0, 0, ...CONSTANT_OPERANDS];
  #cursorInHand = FRAME;

  constructor(length: number, instructionsOf: (name: string) => Instruction[]) {
    super();
    this.#length = length;
    this.#instructionsOf = instructionsOf;
  }

  /** Writes an instruction up to its ModRM byte. VEX and EVEX hold vvvv and the registers' high bits inverted. */
  #start(op: Opcode, length: number, mode: number, reg: number, vvvv: number, rm: number, mask: number): void {
    const { bytes } = this;
    let at = this.size;
    if (this.#length === XMM) at = this.#legacyPrefixes(op, reg, rm);
    else {
      const high =
        ((reg & 8) << 12) | ((reg & 16) << 8) | ((rm & 24) << 10) | ((vvvv & 15) << 19) | ((vvvv & 16) << 23);
      const isEvex = this.#length === ZMM;
      const own = isEvex ? 0x08041062 | (length << 29) | (mask << 24) : 0xc4 | (length << 18);
      this.view.setInt32(at, (own | 0x78e000 | (op.w << 23) | (op.prefix << 16) | (op.map << 8)) ^ high, true);
      at += isEvex ? 4 : 3;
    }
    bytes[at] = op.byte;
    bytes[at + 1] = mode | ((reg & 7) << 3) | (rm & 7);
    this.size = at + 2;
  }

  #legacyPrefixes({ prefix, map }: Opcode, reg: number, rm: number): number {
    const { bytes } = this;
    let at = this.size;
    if (prefix > 0) bytes[at++] = prefix === 1 ? 0x66 : 0xf3;
    if ((reg | rm) > 7) bytes[at++] = 0x40 | ((reg & 8) >> 1) | (rm >> 3);
    bytes[at++] = 0x0f;
    if (map > 1) bytes[at++] = map === 2 ? 0x38 : 0x3a;
    return at;
  }

  #encode(op: Opcode, length: number, reg: number, vvvv: number, rm: number, offset: number): void {
    this.reserve();
    // EVEX counts a short offset in units of the operand, which for vmovups is the vector.
    const short = this.#length < ZMM ? offset : op.map === 1 && op.prefix === 0 ? offset / (16 << length) : -1;
    const mode = offset === DIRECT ? 0xc0 : short === (short & 127) ? 0x40 : 0x80;
    this.#start(op, length, mode, reg, vvvv, rm, 0);
    if (mode === 0x40) this.bytes[this.size++] = short;
    else if (mode === 0x80) this.word(offset);
  }

  compute(name: string, registers: readonly number[], immediate: number, copies: number): void {
    const instructions = this.#instructionsOf(name);
    if (copies > 1 && instructions.length > 1) {
      for (let copy = 0; copy < copies; copy++) this.compute(name, registersOfCopy(registers, copy), immediate, 1);
      return;
    }
    this.reserve();
    const all = this.#operands;
    for (let i = 0; i < registers.length; i++) all[i] = registers[i];
    all[5] = all[0] === all[2] || all[0] === all[3] ? SCRATCH : all[0];
    for (let i = 0; i < instructions.length; i++) {
      const { opcode, operands, mask, immediate: last } = instructions[i];
      const reg = all[operands[0]];
      const vvvv = all[operands[1]];
      const rm = all[operands[2]];
      if (opcode.byte === MOVAPS && reg === rm) continue;
      const regStep = operands[0] < FIRST_CONSTANT ? stepOf(reg) : 0;
      const vvvvStep = stepOf(vvvv);
      const rmStep = stepOf(rm);
      for (let n = 0; n < copies; n++) {
        this.#start(opcode, this.#length, 0xc0, reg + n * regStep, vvvv + n * vvvvStep, rm + n * rmStep, mask);
        if (last === "a") this.bytes[this.size++] = (all[1] + n * stepOf(all[1])) << 4;
        else if (last) this.bytes[this.size++] = last === "n" ? immediate : Number.parseInt(last, 16);
      }
    }
  }

  #base(base: number): number {
    if (base < 0) return base === POOL ? RSI : RDI;
    if (base !== this.#cursorInHand) {
      this.put(0x48, 0x8b, 0x87); // mov rax, [rdi + …]
      this.word(base * CURSOR_BYTES);
    }
    this.#cursorInHand = base;
    return RAX;
  }

  /** The first quarters of a block. Three are a half and a quarter. */
  #moveBlock(isStore: 0 | 1, register: number, base: number, offset: number, bytes: number): void {
    const first = bytes % 3 === 0 ? (bytes / 3) * 2 : bytes;
    const op = first === 4 ? VMOVD : first === 8 ? VMOVQ : VMOVUPS;
    this.#encode(op[isStore], first >> 5, register, 0, base, offset);
    if (first === bytes) return;
    const [insert, extract, length] = bytes === 12 ? [VPINSRD, VPEXTRD, XMM] : [VINSERT128, VEXTRACT128, ZMM];
    this.#encode(isStore ? extract : insert, length, register, isStore ? 0 : register, base, offset + first);
    this.put(2);
  }

  #move(isStore: 0 | 1, register: number, from: number, offset: number, bytes: number, gap: number): void {
    const base = this.#base(from);
    if (this.#length !== YMM) this.#moveBlock(isStore, register, base, offset, bytes);
    else if (bytes === 16 && gap === 16) this.#encode(VMOVUPS[isStore], YMM, register, 0, base, offset);
    else if (bytes === 16) {
      this.#moveBlock(isStore, register, base, offset, bytes);
      this.#encode(isStore ? VEXTRACT128 : VINSERT128, YMM, register, isStore ? 0 : register, base, offset + gap);
      this.put(1);
    } else {
      this.#moveBlock(isStore, register, base, offset, bytes);
      if (isStore) {
        this.#encode(VEXTRACT128, YMM, register, 0, SCRATCH, DIRECT);
        this.put(1);
      }
      this.#moveBlock(isStore, SCRATCH, base, offset + gap, bytes);
      if (!isStore) {
        this.#encode(VINSERT128, YMM, register, register, SCRATCH, DIRECT);
        this.put(1);
      }
    }
  }

  load(register: number, base: number, offset: number, bytes: number, gap: number): void {
    this.#move(0, register, base, offset, bytes, gap);
  }

  store(register: number, base: number, offset: number, bytes: number, gap: number): void {
    this.#move(1, register, base, offset, bytes, gap);
  }

  prefetch(cursor: number, offset: number): void {
    this.put(0x0f, 0x18, 0x88 | this.#base(cursor)); // prefetcht0
    this.word(offset);
  }

  broadcast(register: number, from: number, offset: number, lane: LoopLane): void {
    const base = this.#base(from);
    if (LANE_BYTES[lane] < 4) {
      this.put(...SCALAR_LOADS[lane], 0x88 | base);
      this.word(offset);
      this.#encode(VMOVD[0], XMM, register, 0, RCX, DIRECT);
    } else this.#moveBlock(0, register, base, offset, LANE_BYTES[lane]);
    const op = this.#length === XMM ? PSHUFD : lane === "f64" ? VBROADCASTSD[this.#length - YMM] : VBROADCASTSS;
    this.#encode(op, this.#length, register, 0, register, DIRECT);
    if (op === PSHUFD) this.put(lane === "f64" ? 0x44 : 0);
  }

  /** Plain loads are as fast as the gather instructions, or faster, and read no byte too many. */
  gather(to: number, cursor: number, from: number, count: number, lane: LoopLane): void {
    const unrolled = this.#length === XMM ? 4 : 8;
    const size = lane === "f64" ? 8 : 4;
    this.#base(cursor);
    this.put(0x49, 0xc7, 0xc0); // mov r8, -count
    this.word(-count);
    const start = this.size;
    for (let i = count; i < count + unrolled; i++) {
      this.put(0x42, 0x8b, 0x8c, 0x87); // mov ecx, [rdi + 4·r8 + …]
      this.word(from + 4 * i);
      this.put(...SCALAR_LOADS[lane], 0x0c, 0x08); // … rcx, [rax + rcx]
      this.put(size === 8 ? 0x4a : 0x42, 0x89, 0x8c, size === 8 ? 0xc7 : 0x87); // mov [rdi + size·r8 + …], rcx
      this.word(to + size * i);
    }
    this.put(0x49, 0x83, 0xc0, unrolled); // add r8, …
    this.#jumpBack([0x0f, 0x85], start); // jnz
  }

  advance(cursor: number, bytes: number): void {
    this.put(0x48, 0x81, 0x87); // add qword [rdi + …], …
    this.word(cursor * CURSOR_BYTES);
    this.word(bytes);
  }

  #jumpBack(jump: number[], start: number): void {
    this.put(...jump);
    this.word(start - this.size - 4);
  }

  override begin(): void {
    super.begin();
    this.#cursorInHand = FRAME;
  }

  exitUnless(register: number): void {
    if (this.#length === ZMM) {
      this.#encode(VPTESTMD, ZMM, 1, register, register, DIRECT);
      this.put(0xc5, 0xf8, 0x98, 0xc9); // kortestw k1, k1
    } else this.#encode(VPTEST, this.#length, register, 0, register, DIRECT);
    this.put(0x0f, 0x84, 0, 0, 0, 0); // jz
    this.blocks[this.blocks.length - 1].exits.push(this.size);
  }

  end(then: Ending): void {
    const [{ start, exits }] = this.blocks.splice(-1);
    if (then === "repeat") this.#jumpBack([0xe9], start); // jmp
    if (then === "next round") this.#jumpBack([0x48, 0xff, 0xca, 0x0f, 0x85], start); // dec rdx; jnz
    for (const exit of exits) this.setWord(exit - 4, this.size - exit);
    this.#cursorInHand = FRAME;
  }

  override finish(): Uint8Array {
    if (this.#length > XMM) this.put(0xc5, 0xf8, 0x77); // vzeroupper
    this.put(0xc3); // ret
    return super.finish();
  }
}

function target(table: Table, length: number, sizes: Omit<Target, "has" | "assembler">): Target {
  const parsed: Record<string, Instruction[]> = {};
  const instructionsOf = (name: string): Instruction[] => (parsed[name] ??= parse(table[name]));
  return { ...sizes, has: (name) => name in table, assembler: () => new X86(length, instructionsOf) };
}

export const SSE = target(SSE_TABLE, XMM, { vectorBytes: 16, blockBytes: 16, registers: 16, copies: [4, 3, 2, 1] });

export const AVX2 = target(AVX2_TABLE, YMM, {
  vectorBytes: 32,
  blockBytes: 16,
  registers: 16,
  copies: [6, 4, 3, 2, 1],
});

export const AVX512 = target(AVX512_TABLE, ZMM, {
  vectorBytes: 64,
  blockBytes: 64,
  registers: 32,
  copies: [12, 8, 6, 5, 4, 3, 2, 1],
});
