// What the scheduler produces, and the encoder lays out in memory.
import type { Axis } from "../axis.ts";
import type { Lane } from "../storage.ts";
import type { Buffer, Source, Stage } from "./terms.ts";

/** Room for one strip of a term, or of each of its planes. */
export interface Register {
  readonly cellBytes: number;
}

export type Operand =
  | { readonly kind: "register"; readonly register: Register; readonly bytesBefore?: number }
  /** The row that the stage is computing. */
  | { readonly kind: "output" }
  | { readonly kind: "tap"; readonly source: Source; readonly rows: Axis; readonly shift: number }
  /** The start of a row, whichever strip is being computed. */
  | { readonly kind: "row"; readonly source: Source }
  | { readonly kind: "buffer"; readonly buffer: Buffer }
  | { readonly kind: "data"; readonly data: ArrayBufferView }
  /** One value, repeated for a whole strip. */
  | { readonly kind: "fill"; readonly value: number; readonly lane: Lane };

export interface Instruction {
  readonly kernel: string;
  /** How many values it computes for each column. */
  readonly depth: number;
  /** The output first. */
  readonly operands: Operand[];
  /** Those that depend on the width of a strip are functions of it. */
  readonly params: readonly (number | ((stripColumns: number) => number))[];
}

export interface ScheduledStage {
  readonly stage: Stage;
  readonly cellBytes: number;
  readonly instructions: readonly Instruction[];
}
