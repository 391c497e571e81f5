// What the scheduler produces, and the encoder lays out in memory.
import type { Axis } from "../axis.ts";
import type { Lane } from "../storage.ts";
import type { Buffer, FormOf, Source, Stage, Term } from "./terms.ts";

/** Room for one strip of a term, or of each of its planes. */
export interface Register {
  readonly cellBytes: number;
}

export type Operand =
  | { readonly kind: "register"; readonly register: Register; readonly bytesBefore?: number }
  /** The row that the stage is computing. */
  | { readonly kind: "output" }
  | { readonly kind: "tap"; readonly source: Source; readonly rows: Axis; readonly shift: number }
  | FormOf<"rowGather">
  /** The start of a row, whichever strip is being computed. */
  | { readonly kind: "row"; readonly source: Source }
  | { readonly kind: "buffer"; readonly buffer: Buffer }
  /** The one value of a buffer that belongs to the row being computed. */
  | { readonly kind: "rowValue"; readonly buffer: Buffer }
  /** If it `moves` it is read again for each frame, and must keep its size. */
  | { readonly kind: "data"; readonly read: () => ArrayBufferView; readonly moves: boolean }
  /** The value of a uniform term: once, or repeated for an entire strip. */
  | { readonly kind: "single" | "fill"; readonly term: Term; readonly lane: Lane }
  /** See memo.ts. */
  | { readonly kind: "memo" };

/** A function is given the width of a strip, and is called again for each frame of a plan with moving settings. */
export type Param = number | ((stripColumns: number) => number);

export interface Instruction {
  readonly kernel: string;
  /** What it computes. */
  readonly term: Term;
  readonly lane: Lane;
  /** How many values it computes for each column. */
  readonly depth: number;
  /** The output first. */
  readonly operands: Operand[];
  readonly params: readonly Param[];
}

export interface ScheduledStage {
  readonly stage: Stage;
  readonly cellBytes: number;
  readonly instructions: readonly Instruction[];
}

/** One native program, which fills one buffer. A plan's last pass gives its result. */
export interface ScheduledPass {
  /** Each comes after those that it reads. */
  readonly stages: readonly ScheduledStage[];
  readonly lane: Lane;
  readonly size: number;
  /** Whether its values are the same in every frame. */
  readonly isKept: boolean;
}
