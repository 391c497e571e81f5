// The instructions of SSE4.1, AVX2 and AVX-512 for each operation. x86.ts encodes them.

/**
 * A row is a list of instructions: the mnemonic, the opcode as Intel writes it, the operands, and an immediate.
 *
 * The operands are ModRM.reg, vvvv and ModRM.rm. `d` is the result, `a b c e` are the arguments, `k` is a mask
 * register, `s` is the scratch register, and `t` is one that may be overwritten before `b` and `c` are read. A digit
 * extends the opcode.
 */
export type Table = Readonly<Record<string, string>>;

const forFloats = (name: string, stem: string, opcode: string, operands: string): Table => ({
  [`${name} f32`]: `${stem}ps 0F.${opcode} ${operands}`,
  [`${name} f64`]: `${stem}pd 66.0F.W1.${opcode} ${operands}`,
});

const COMMON: Table = {
  move: "vmovaps 0F.28 d-a",
  and: "vandps 0F.54 dab",
  andNot: "vandnps 0F.55 dba",
  or: "vorps 0F.56 dab",
  xor: "vxorps 0F.57 dab",
  ...forFloats("add", "vadd", "58", "dab"),
  ...forFloats("sub", "vsub", "5C", "dab"),
  ...forFloats("mul", "vmul", "59", "dab"),
  ...forFloats("divide", "vdiv", "5E", "dab"),
  ...forFloats("min", "vmin", "5D", "dab"),
  ...forFloats("max", "vmax", "5F", "dab"),
  ...forFloats("sqrt", "vsqrt", "51", "d-a"),
  "add i32": "vpaddd 66.0F.FE dab",
  "sub i32": "vpsubd 66.0F.FA dab",
  "mul i32": "vpmulld 66.0F38.40 dab",
  "min i32": "vpminsd 66.0F38.39 dab",
  "max i32": "vpmaxsd 66.0F38.3D dab",
  "abs i32": "vpabsd 66.0F38.1E d-a",
  "shl by": "vpslld 66.0F.72 6da n",
  "shr by": "vpsrad 66.0F.72 4da n",
  "shrUnsigned by": "vpsrld 66.0F.72 2da n",
  "convert i32 f32": "vcvtdq2ps 0F.5B d-a",
  "convert f32 i32": "vcvttps2dq F3.0F.5B d-a",
};

const rounding = (stem: string): Table => ({
  "floor f32": `${stem}ps 66.0F3A.08 d-a 09`,
  "floor f64": `${stem}pd 66.0F3A.W1.09 d-a 09`,
  "trunc f32": `${stem}ps 66.0F3A.08 d-a 0B`,
  "trunc f64": `${stem}pd 66.0F3A.W1.09 d-a 0B`,
});

const floatComparisons = (operands: string): Table => ({
  ...forFloats("equal", "vcmpeq", "C2", `${operands} 00`),
  ...forFloats("less", "vcmplt", "C2", `${operands} 01`),
  ...forFloats("lessOrEqual", "vcmple", "C2", `${operands} 02`),
});

const SINCE_AVX2: Table = {
  "addProduct f32": "vmovaps 0F.28 t-a; vfmadd231ps 66.0F38.B8 tbc; vmovaps 0F.28 d-t",
  "addProduct f64": "vmovaps 0F.28 t-a; vfmadd231pd 66.0F38.W1.B8 tbc; vmovaps 0F.28 d-t",
  shl: "vpsllvd 66.0F38.47 dab",
  shr: "vpsravd 66.0F38.46 dab",
  shrUnsigned: "vpsrlvd 66.0F38.45 dab",
};

/** For a vector that is one block. */
const CONVERSIONS: Table = {
  "convert i32 f64": "vcvtdq2pd F3.0F.E6 d-a",
  "convert f32 f64": "vcvtps2pd 0F.5A d-a",
  "convert f64 i32": "vcvttpd2dq 66.0F.W1.E6 d-a",
  "convert f64 f32": "vcvtpd2ps 66.0F.W1.5A d-a",
};

const BEFORE_AVX512: Table = {
  ...COMMON,
  ...rounding("vround"),
  ...floatComparisons("dab"),
  "equal i32": "vpcmpeqd 66.0F.76 dab",
  "less i32": "vpcmpgtd 66.0F.66 dba",
  lookup: "vpshufb 66.0F38.00 dab",
  evens: "vshufps 0F.C6 dab 88",
  odds: "vshufps 0F.C6 dab DD",
  zipLow: "vunpcklps 0F.14 dab",
  zipHigh: "vunpckhps 0F.15 dab",
  lowHalves: "vunpcklpd 66.0F.14 dab",
  highHalves: "vunpckhpd 66.0F.15 dab",
};

/** SSE has the same opcodes as AVX, but overwrites its first operand. */
function withTwoOperands(row: string): string {
  const [mnemonic, code, operands, ...immediate] = row.slice(1).split(" ");
  const on = (both: string): string => [mnemonic, code, both, ...immediate].join(" ");
  const [reg, first, second] = operands;
  if (first === "-") return on(operands);
  if (reg !== "d") return `movaps 0F.28 d-a; ${on(`${reg}-d`)}`;
  const spare = first === "a" ? "t" : "s";
  return `movaps 0F.28 ${spare}-${first}; ${on(`${spare}-${second}`)}; movaps 0F.28 d-${spare}`;
}

export const SSE_TABLE: Table = {
  ...Object.fromEntries(
    Object.entries({ ...BEFORE_AVX512, ...CONVERSIONS }).map(([name, row]) => [name, withTwoOperands(row)]),
  ),
  select: "movaps 0F.28 s-b; xorps 0F.57 s-c; andps 0F.54 s-a; xorps 0F.57 s-c; movaps 0F.28 d-s",
};

/** Trades the two middle quarters, since conversions reach across the blocks. */
const TRADE = "vpermq 66.0F3A.W1.00";

export const AVX2_TABLE: Table = {
  ...BEFORE_AVX512,
  ...SINCE_AVX2,
  select: "vblendvps 66.0F3A.4A dcb a",
  "convert i32 f64": `${TRADE} d-a D8; vcvtdq2pd F3.0F.E6 d-d`,
  "convert f32 f64": `${TRADE} d-a D8; vcvtps2pd 0F.5A d-d`,
  "convert f64 i32": `vcvttpd2dq 66.0F.E6 d-a; ${TRADE} d-d D8`,
  "convert f64 f32": `vcvtpd2ps 66.0F.5A d-a; ${TRADE} d-d D8`,
};

/** A comparison gives a mask register, which either becomes a vector or chooses between two. */
const MASKED = Object.entries({
  ...floatComparisons("kab"),
  "equal i32": "vpcmpeqd 66.0F.76 kab",
  "less i32": "vpcmpltd 66.0F3A.1F kab 01",
  "lessOrEqual i32": "vpcmpled 66.0F3A.1F kab 02",
}).flatMap(([name, compare]) => {
  const [size, type, w] = name.endsWith("f64") ? ["q", "pd", "W1."] : ["d", "ps", ""];
  return [
    [name, `${compare}; vpmovm2${size} F3.0F38.${w}38 d-k`],
    [`select ${name}`, `${compare}; vblendm${type} 66.0F38.${w}65 dec{k}`],
  ];
});

export const AVX512_TABLE: Table = {
  ...COMMON,
  ...SINCE_AVX2,
  ...CONVERSIONS,
  ...rounding("vrndscale"),
  ...Object.fromEntries(MASKED),
  select: "vmovaps 0F.28 t-a; vpternlogd 66.0F3A.25 tbc CA; vmovaps 0F.28 d-t",
  shuffle: "vmovaps 0F.28 t-a; vpermt2b 66.0F38.7D tbc; vmovaps 0F.28 d-t",
};
