// NEON, for the calling convention of AArch64.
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

/**
 * A row is a list of instructions: the mnemonic, the encoding, and the registers Rd, Rn and Rm.
 *
 * `d` is the result, `a b c` are the arguments, `s` is the scratch register, and `t` is one that may be overwritten
 * before `b` and `c` are read. `+` and `-` add the immediate to the encoding, or subtract it.
 */
type Table = Readonly<Record<string, string>>;

const DOUBLE = 0x400000;

const forFloats = (name: string, mnemonic: string, encoding: number, operands: string): Table => ({
  [`${name} f32`]: `${mnemonic} ${encoding.toString(16)} ${operands}`,
  [`${name} f64`]: `${mnemonic} ${(encoding + DOUBLE).toString(16)} ${operands}`,
});

// fmin and fmax treat NaN and −0 in their own way, so they are left out.
export const NEON_TABLE: Table = {
  move: "mov 4ea01c00 daa",
  and: "and 4e201c00 dab",
  andNot: "bic 4e601c00 dab",
  or: "orr 4ea01c00 dab",
  xor: "eor 6e201c00 dab",
  select: "mov 4ea01c00 taa; bsl 6e601c00 tbc; mov 4ea01c00 dtt",
  ...forFloats("add", "fadd", 0x4e20d400, "dab"),
  ...forFloats("sub", "fsub", 0x4ea0d400, "dab"),
  ...forFloats("mul", "fmul", 0x6e20dc00, "dab"),
  ...forFloats("divide", "fdiv", 0x6e20fc00, "dab"),
  ...forFloats("sqrt", "fsqrt", 0x6ea1f800, "da"),
  ...forFloats("floor", "frintm", 0x4e219800, "da"),
  ...forFloats("trunc", "frintz", 0x4ea19800, "da"),
  ...forFloats("equal", "fcmeq", 0x4e20e400, "dab"),
  ...forFloats("less", "fcmgt", 0x6ea0e400, "dba"),
  ...forFloats("lessOrEqual", "fcmge", 0x6e20e400, "dba"),
  "addProduct f32": "mov 4ea01c00 taa; fmla 4e20cc00 tbc; mov 4ea01c00 dtt",
  "addProduct f64": "mov 4ea01c00 taa; fmla 4e60cc00 tbc; mov 4ea01c00 dtt",
  "add i32": "add 4ea08400 dab",
  "sub i32": "sub 6ea08400 dab",
  "mul i32": "mul 4ea09c00 dab",
  "min i32": "smin 4ea06c00 dab",
  "max i32": "smax 4ea06400 dab",
  "abs i32": "abs 4ea0b800 da",
  "equal i32": "cmeq 6ea08c00 dab",
  "less i32": "cmgt 4ea03400 dba",
  "lessOrEqual i32": "cmge 4ea03c00 dba",
  shl: "sshl 4ea04400 dab",
  shr: "neg 6ea0b800 sb; sshl 4ea04400 das",
  shrUnsigned: "neg 6ea0b800 sb; ushl 6ea04400 das",
  "shl by": "shl 4f205400 da +",
  "shr by": "sshr 4f400400 da -",
  "shrUnsigned by": "ushr 6f400400 da -",
  "convert i32 f32": "scvtf 4e21d800 da",
  "convert f32 i32": "fcvtzs 4ea1b800 da",
  "convert i32 f64": "sxtl 0f20a400 da; scvtf 4e61d800 dd",
  "convert f32 f64": "fcvtl 0e617800 da",
  "convert f64 i32": "fcvtzs 4ee1b800 da; xtn 0ea12800 dd",
  "convert f64 f32": "fcvtn 0e616800 da",
  lookup: "tbl 4e000000 dab",
  evens: "uzp1 4e801800 dab",
  odds: "uzp2 4e805800 dab",
  zipLow: "zip1 4e803800 dab",
  zipHigh: "zip2 4e807800 dab",
  lowHalves: "zip1 4ec03800 dab",
  highHalves: "zip2 4ec07800 dab",
};

interface Instruction {
  readonly isMove: boolean;
  readonly encoding: number;
  /** Indices into the registers of `compute`, which `t`, `s` and a zero follow. */
  readonly operands: readonly number[];
  readonly sign: number;
}

const parse = (row: string): Instruction[] =>
  row.split("; ").map((text) => {
    const [mnemonic, encoding, operands, sign] = text.split(" ");
    return {
      isMove: mnemonic === "mov",
      encoding: Number.parseInt(encoding, 16),
      operands: [0, 1, 2].map((i) => "dabcets0".indexOf(operands[i] ?? "0")),
      sign: sign ? Number(`${sign}1`) : 0,
    };
  });

const parsed: Record<string, Instruction[]> = {};

/** x0 has the frame, x1 the pool and x2 the rounds. */
const [CURSOR, ADDRESS, VALUE, FROM, TO, LEFT] = [9, 10, 11, 12, 13, 14];

/** ldr with an unsigned offset, into a vector register, by the bytes that it moves */
const VECTOR_LOADS: Readonly<Record<number, number>> = { 4: 0xbd400000, 8: 0xfd400000, 16: 0x3dc00000 };
/** ldrb, ldrsh, ldrh or ldr with an unsigned offset, into a general register */
const SCALAR_LOADS: Readonly<Record<LoopLane, number>> = {
  u8: 0x39400000,
  i16: 0x79c00000,
  u16: 0x79400000,
  i32: 0xb9400000,
  f32: 0xb9400000,
  f64: 0xf9400000,
};
/** Taken from a load, these give the store, and the form with the offset in a register. */
const TO_STORE = 0x400000;
const TO_INDEXED = 0x1000000 - 0x206800;

class Neon extends Code implements Assembler {
  readonly #operands = [0, 0, 0, 0, 0, 0, SCRATCH, 0];
  #cursorInHand = FRAME;

  constructor() {
    super();
    // stp d8 to d15, which belong to the caller
    for (const word of [0x6dbc27e8, 0x6d012fea, 0x6d0237ec, 0x6d033fee]) this.word(word);
  }

  #encode(encoding: number, d: number, n: number, m = 0): void {
    this.word(encoding | (m << 16) | (n << 5) | d);
  }

  compute(name: string, registers: readonly number[], immediate: number, copies: number): void {
    parsed[name] ??= parse(NEON_TABLE[name]);
    const instructions = parsed[name];
    if (copies > 1 && instructions.length > 1) {
      for (let copy = 0; copy < copies; copy++) this.compute(name, registersOfCopy(registers, copy), immediate, 1);
      return;
    }
    const all = this.#operands;
    for (let i = 0; i < registers.length; i++) all[i] = registers[i];
    all[5] = all[0] === all[2] || all[0] === all[3] ? SCRATCH : all[0];
    for (const { isMove, encoding, operands, sign } of instructions) {
      const [d, n, m] = [all[operands[0]], all[operands[1]], all[operands[2]]];
      if (isMove && d === n) continue;
      const first = encoding + ((m + sign * immediate) << 16) + (n << 5) + d;
      const step = (stepOf(m) << 16) + (stepOf(n) << 5) + stepOf(d);
      for (let copy = 0; copy < copies; copy++) this.word(first + copy * step);
    }
  }

  /** For a sum below 2²⁴. */
  #add(to: number, from: number, amount: number): void {
    this.#encode(0x91000000 | ((amount & 4095) << 10), to, from);
    if (amount > 4095) this.#encode(0x91400000 | ((amount >> 12) << 10), to, to);
  }

  #base(base: number): number {
    if (base < 0) return base === POOL ? 1 : 0;
    if (base !== this.#cursorInHand) this.#access(SCALAR_LOADS.f64, 8, CURSOR, FRAME, base * CURSOR_BYTES);
    this.#cursorInHand = base;
    return CURSOR;
  }

  #access(encoding: number, size: number, register: number, from: number, offset: number): void {
    const base = this.#base(from);
    const isNear = offset % size === 0 && offset < 4096 * size;
    if (!isNear) this.#add(ADDRESS, base, offset);
    this.#encode(encoding | (isNear ? (offset / size) << 10 : 0), register, isNear ? base : ADDRESS);
  }

  load(register: number, base: number, offset: number, bytes: number): void {
    const first = bytes === 12 ? 8 : bytes;
    this.#access(VECTOR_LOADS[first], first, register, base, offset);
    if (first === bytes) return;
    this.load(SCRATCH, base, offset + 8, 4);
    this.#encode(0x6e140400, register, SCRATCH); // mov v.s[2], v.s[0]
  }

  store(register: number, base: number, offset: number, bytes: number): void {
    const first = bytes === 12 ? 8 : bytes;
    this.#access(VECTOR_LOADS[first] - TO_STORE, first, register, base, offset);
    if (first === bytes) return;
    this.#encode(0x5e140400, SCRATCH, register); // mov s, v.s[2]
    this.store(SCRATCH, base, offset + 8, 4);
  }

  prefetch(cursor: number, offset: number): void {
    this.#access(0xf9800000, 8, 0, cursor, offset); // prfm pldl1keep
  }

  broadcast(register: number, base: number, offset: number, lane: LoopLane): void {
    this.#access(SCALAR_LOADS[lane], LANE_BYTES[lane], VALUE, base, offset);
    this.#encode(lane === "f64" ? 0x4e080c00 : 0x4e040c00, register, VALUE); // dup
  }

  gather(to: number, cursor: number, from: number, count: number, lane: LoopLane): void {
    const AT_A_TIME = 4;
    this.#base(cursor);
    this.#add(FROM, 0, from);
    this.#add(TO, 0, to);
    this.#encode(0xd2800000 | ((count / AT_A_TIME) << 5), LEFT, 0); // mov
    const start = this.size;
    for (let i = 0; i < AT_A_TIME; i++) {
      this.#encode(0xb8404400, VALUE, FROM); // ldr w, [from], #4
      this.#encode(SCALAR_LOADS[lane] - TO_INDEXED, VALUE, CURSOR, VALUE);
      this.#encode(lane === "f64" ? 0xf8008400 : 0xb8004400, VALUE, TO); // str …, [to], #size
    }
    this.#countDown(LEFT, start);
  }

  advance(cursor: number, bytes: number): void {
    this.#add(VALUE, this.#base(cursor), bytes);
    this.#access(SCALAR_LOADS.f64 - TO_STORE, 8, VALUE, FRAME, cursor * CURSOR_BYTES);
  }

  /** Conditional branches reach only a megabyte, so they skip one that reaches far. */
  #branch(at: number, target: number): void {
    this.setWord(at, 0x14000000 | (((target - at) >> 2) & 0x3ffffff));
  }

  #jumpBack(start: number): void {
    this.word(0);
    this.#branch(this.size - 4, start);
  }

  #countDown(counter: number, start: number): void {
    this.#encode(0xd1000400, counter, counter); // sub …, #1
    this.word(0xb4000040 | counter); // cbz …, past the next
    this.#jumpBack(start);
  }

  override begin(): void {
    super.begin();
    this.#cursorInHand = FRAME;
  }

  exitUnless(register: number): void {
    this.#encode(0x6ea0a400, SCRATCH, register, register); // umaxp
    this.#encode(0x9e660000, VALUE, SCRATCH); // fmov
    this.word(0xb5000040 | VALUE); // cbnz …, past the next
    this.blocks[this.blocks.length - 1].exits.push(this.size);
    this.word(0);
  }

  end(then: Ending): void {
    const [{ start, exits }] = this.blocks.splice(-1);
    if (then === "repeat") this.#jumpBack(start);
    if (then === "next round") this.#countDown(2, start);
    for (const exit of exits) this.#branch(exit, this.size);
    this.#cursorInHand = FRAME;
  }

  override finish(): Uint8Array {
    // ldp d8 to d15; ret
    for (const word of [0x6d433fee, 0x6d4237ec, 0x6d412fea, 0x6cc427e8, 0xd65f03c0]) this.word(word);
    return super.finish();
  }
}

export const NEON: Target = {
  vectorBytes: 16,
  blockBytes: 16,
  registers: 32,
  copies: [6, 5, 4, 3, 2, 1],
  has: (name) => name in NEON_TABLE,
  assembler: () => new Neon(),
};
