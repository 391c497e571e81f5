// WebAssembly SIMD. A loop is a module that imports the kernels' memory, and its registers are local variables.
import type { LoopLane } from "./loop.ts";
import {
  type Assembler,
  byteOrder,
  Code,
  CURSOR_BYTES,
  type Ending,
  POOL,
  stepOf,
  type Target,
  WORD_ORDERS,
} from "./target.ts";

/** The mnemonic, the opcode after the SIMD prefix, and what to push: the arguments `a b c`, or the immediate `n`. */
type Row = readonly [mnemonic: string, opcode: number, operands: string, lanes?: readonly number[]];

type Table = Readonly<Record<string, Row>>;

const forFloats = (name: string, stem: string, single: number, double: number, operands = "ab"): Table => ({
  [`${name} f32`]: [`f32x4.${stem}`, single, operands],
  [`${name} f64`]: [`f64x2.${stem}`, double, operands],
});

const wordOrders = (Object.keys(WORD_ORDERS) as (keyof typeof WORD_ORDERS)[]).map((name): [string, Row] => [
  name,
  ["i8x16.shuffle", 0x0d, "ab", byteOrder(name, 16)],
]);

export const WASM_TABLE: Table = {
  and: ["v128.and", 0x4e, "ab"],
  andNot: ["v128.andnot", 0x4f, "ab"],
  or: ["v128.or", 0x50, "ab"],
  xor: ["v128.xor", 0x51, "ab"],
  select: ["v128.bitselect", 0x52, "bca"],
  ...forFloats("add", "add", 0xe4, 0xf0),
  ...forFloats("sub", "sub", 0xe5, 0xf1),
  ...forFloats("mul", "mul", 0xe6, 0xf2),
  ...forFloats("divide", "div", 0xe7, 0xf3),
  ...forFloats("min", "pmin", 0xea, 0xf6, "ba"),
  ...forFloats("max", "pmax", 0xeb, 0xf7, "ba"),
  ...forFloats("sqrt", "sqrt", 0xe3, 0xef, "a"),
  ...forFloats("floor", "floor", 0x68, 0x75, "a"),
  ...forFloats("trunc", "trunc", 0x69, 0x7a, "a"),
  ...forFloats("equal", "eq", 0x41, 0x47),
  ...forFloats("less", "lt", 0x43, 0x49),
  ...forFloats("lessOrEqual", "le", 0x45, 0x4b),
  "add i32": ["i32x4.add", 0xae, "ab"],
  "sub i32": ["i32x4.sub", 0xb1, "ab"],
  "mul i32": ["i32x4.mul", 0xb5, "ab"],
  "min i32": ["i32x4.min_s", 0xb6, "ab"],
  "max i32": ["i32x4.max_s", 0xb8, "ab"],
  "abs i32": ["i32x4.abs", 0xa0, "a"],
  "equal i32": ["i32x4.eq", 0x37, "ab"],
  "less i32": ["i32x4.lt_s", 0x39, "ab"],
  "lessOrEqual i32": ["i32x4.le_s", 0x3d, "ab"],
  "shl by": ["i32x4.shl", 0xab, "an"],
  "shr by": ["i32x4.shr_s", 0xac, "an"],
  "shrUnsigned by": ["i32x4.shr_u", 0xad, "an"],
  "convert i32 f32": ["f32x4.convert_i32x4_s", 0xfa, "a"],
  "convert f32 i32": ["i32x4.trunc_sat_f32x4_s", 0xf8, "a"],
  "convert i32 f64": ["f64x2.convert_low_i32x4_s", 0xfe, "a"],
  "convert f32 f64": ["f64x2.promote_low_f32x4", 0x5f, "a"],
  "convert f64 i32": ["i32x4.trunc_sat_f64x2_s_zero", 0xfc, "a"],
  "convert f64 f32": ["f32x4.demote_f64x2_zero", 0x5e, "a"],
  lookup: ["i8x16.swizzle", 0x0e, "ab"],
  ...Object.fromEntries(wordOrders),
};

const MOVE: Row = ["", 0, "a"];

const REGISTERS = 100;
/** The parameters, and the first register. */
const [FRAME_LOCAL, POOL_LOCAL, ROUNDS, VECTORS] = [0, 1, 2, 3];

const [BLOCK, LOOP, END, BR, BR_IF, GET, SET, TEE] = [0x02, 0x03, 0x0b, 0x0c, 0x0d, 0x20, 0x21, 0x22];
const [I32_LOAD, I32_STORE, I64_STORE, CONST, EQZ, ADD, SIMD] = [0x28, 0x36, 0x37, 0x41, 0x45, 0x6a, 0xfd];
const [VOID, I32, V128] = [0x40, 0x7f, 0x7b];
const [I32X4_SPLAT, I64X2_SPLAT, ANY_TRUE, LOAD32_LANE, STORE32_LANE] = [0x11, 0x12, 0x53, 0x56, 0x5a];

/** By the bytes that they move. */
const LOADS: Readonly<Record<number, number>> = { 4: 0x5c, 8: 0x5d, 16: 0x00 };
const STORES: Readonly<Record<number, number>> = { 4: STORE32_LANE, 8: 0x5b, 16: 0x0b };
const SCALAR_LOADS: Readonly<Record<LoopLane, number>> = {
  u8: 0x2d,
  i16: 0x2e,
  u16: 0x2f,
  i32: I32_LOAD,
  f32: I32_LOAD,
  f64: 0x29,
};

/** LEB128, for a number that is not negative. A signed one keeps its top bit clear. */
function leb(value: number, limit = 128): number[] {
  return value < limit ? [value] : [(value & 127) | 128, ...leb(value >>> 7, limit)];
}

const named = (name: string): number[] => [name.length, ...Array.from(name, (letter) => letter.charCodeAt(0))];
const section = (id: number, ...bytes: number[]): number[] => [id, bytes.length, ...bytes];

/** All of a module up to its code: one function `run` of three i32, over the shared memory `env.memory`. */
const PREAMBLE = [
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...section(1, 1, 0x60, 3, I32, I32, I32, 0),
  ...section(2, 1, ...named("env"), ...named("memory"), 2, 3, 0, ...leb(65536)),
  ...section(3, 1, 0),
  ...section(7, 1, ...named("run"), 0, 0),
];

class Wasm extends Code implements Assembler {
  constructor() {
    super();
    this.put(1, REGISTERS, V128);
  }

  compute(name: string, registers: readonly number[], immediate: number, copies: number): void {
    const [, opcode, operands, lanes] = WASM_TABLE[name] ?? MOVE;
    const code: number[] = [];
    for (let copy = 0; copy < copies; copy++) {
      for (let i = 0; i < operands.length; i++) {
        const register = registers[" abc".indexOf(operands[i])];
        if (operands[i] === "n") code.push(CONST, immediate);
        else code.push(GET, VECTORS + register + copy * stepOf(register));
      }
      if (opcode > 0) code.push(SIMD, opcode);
      if (opcode >= 128) code.push(1);
      if (lanes) code.push(...lanes);
      code.push(SET, VECTORS + registers[0] + copy * stepOf(registers[0]));
    }
    this.put(...code);
  }

  /** An instruction that takes an alignment and an offset. */
  #access(opcode: number, offset: number): void {
    this.put(opcode, 0, ...leb(offset));
  }

  #base(base: number): void {
    this.put(GET, base === POOL ? POOL_LOCAL : FRAME_LOCAL);
    if (base >= 0) this.#access(I32_LOAD, base * CURSOR_BYTES);
  }

  /** A store of a register, or a load or a store of one lane of it. */
  #withVector(opcode: number, register: number, base: number, offset: number, lane: number[]): void {
    this.#base(base);
    this.put(GET, VECTORS + register, SIMD);
    this.#access(opcode, offset);
    this.put(...lane);
  }

  load(register: number, base: number, offset: number, bytes: number): void {
    this.#base(base);
    this.put(SIMD);
    this.#access(LOADS[bytes === 12 ? 8 : bytes], offset);
    this.put(SET, VECTORS + register);
    if (bytes !== 12) return;
    this.#withVector(LOAD32_LANE, register, base, offset + 8, [2]);
    this.put(SET, VECTORS + register);
  }

  store(register: number, base: number, offset: number, bytes: number): void {
    this.#withVector(STORES[bytes === 12 ? 8 : bytes], register, base, offset, bytes === 16 ? [] : [0]);
    if (bytes === 12) this.#withVector(STORE32_LANE, register, base, offset + 8, [2]);
  }

  broadcast(register: number, base: number, offset: number, lane: LoopLane): void {
    this.#base(base);
    this.#access(SCALAR_LOADS[lane], offset);
    this.put(SIMD, lane === "f64" ? I64X2_SPLAT : I32X4_SPLAT, SET, VECTORS + register);
  }

  gather(to: number, cursor: number, from: number, count: number, lane: LoopLane): void {
    for (let i = 0; i < count; i++) {
      this.put(GET, FRAME_LOCAL);
      this.#base(cursor);
      this.put(GET, FRAME_LOCAL);
      this.#access(I32_LOAD, from + 4 * i);
      this.put(ADD);
      this.#access(SCALAR_LOADS[lane], 0);
      this.#access(lane === "f64" ? I64_STORE : I32_STORE, to + (lane === "f64" ? 8 : 4) * i);
    }
  }

  advance(cursor: number, bytes: number): void {
    this.put(GET, FRAME_LOCAL);
    this.#base(cursor);
    this.put(CONST, ...leb(bytes, 64), ADD);
    this.#access(I32_STORE, cursor * CURSOR_BYTES);
  }

  override begin(): void {
    this.put(BLOCK, VOID, LOOP, VOID);
  }

  exitUnless(register: number): void {
    this.put(GET, VECTORS + register, SIMD, ANY_TRUE, EQZ, BR_IF, 1);
  }

  end(then: Ending): void {
    if (then === "repeat") this.put(BR, 0);
    // 0x7f is −1.
    if (then === "next round") this.put(GET, ROUNDS, CONST, 0x7f, ADD, TEE, ROUNDS, BR_IF, 0);
    this.put(END, END);
  }

  override finish(): Uint8Array {
    this.put(END);
    const body = super.finish();
    const sized = [1, ...leb(body.length)];
    const head = [...PREAMBLE, 10, ...leb(sized.length + body.length), ...sized];
    const module = new Uint8Array(head.length + body.length);
    module.set(head);
    module.set(body, head.length);
    return module;
  }
}

export const WASM: Target = {
  vectorBytes: 16,
  blockBytes: 16,
  registers: REGISTERS,
  copies: [4, 2, 1],
  has: (name) => name in WASM_TABLE,
  assembler: () => new Wasm(),
};
