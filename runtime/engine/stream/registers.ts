// Gives the registers of a stage their room, and chooses how many columns its instructions take at a time.
import { LANES } from "../storage.ts";
import type { Instruction, Register } from "./instructions.ts";

export const ALIGNMENT = 64;
/** What the registers of a stage may take of the first-level cache. */
const CACHE_BYTES = 20 * 1024;
/** Below this many values a call costs more than a miss in that cache. */
const MIN_STRIP = 256;

export interface Registers {
  /** In bytes for each column. */
  readonly offsets: ReadonlyMap<Register, number>;
  readonly columnBytes: number;
}

const registersOf = ({ operands }: Instruction): Register[] =>
  operands.flatMap((operand) => (operand.kind === "register" ? [operand.register] : []));

/** A register takes over the room of another that has had its last reader. */
export function allocateRegisters(instructions: readonly Instruction[]): Registers {
  const lastUse = new Map(
    instructions.flatMap((each) => registersOf(each).map((register) => [register, each] as const)),
  );
  const offsets = new Map<Register, number>();
  const free: Register[] = [];
  let columnBytes = 0;
  for (const instruction of instructions) {
    for (const output of registersOf(instruction)) {
      if (offsets.has(output)) continue;
      const reused = free.findLastIndex((register) => register.cellBytes === output.cellBytes);
      offsets.set(output, reused < 0 ? columnBytes : (offsets.get(free.splice(reused, 1)[0]) ?? 0));
      if (reused < 0) columnBytes += output.cellBytes;
    }
    for (const register of new Set(registersOf(instruction)))
      if (lastUse.get(register) === instruction) free.push(register);
  }
  return { offsets, columnBytes };
}

/** Equal strips, each a whole number of vectors. */
export function stripColumns(instructions: readonly Instruction[], columnBytes: number, columns: number): number {
  let fillBytes = 0;
  let shallowest = Infinity;
  for (const { operands, depth } of instructions) {
    shallowest = Math.min(shallowest, depth);
    for (const operand of operands)
      if (operand.kind === "fill") fillBytes = Math.max(fillBytes, depth * LANES[operand.lane].bytes);
  }
  const widest = Math.max(MIN_STRIP / shallowest, CACHE_BYTES / (columnBytes + fillBytes));
  const strips = Math.ceil(columns / widest);
  return strips <= 1 ? columns : Math.min(columns, Math.ceil(columns / strips / ALIGNMENT) * ALIGNMENT);
}
