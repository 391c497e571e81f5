// What the scheduler produces, and the encoder lays out in memory.
import type { Scalar } from "../../numbers/types.ts";
import type { Axis } from "../axis.ts";
import type { Loop } from "../loops/loop.ts";
import { LANES, type Lane, type Scalars } from "../storage.ts";
import type { FormOf, Memory, Source, Stage, Term } from "./terms.ts";

/** Room for one strip of a term, or of each of its planes. */
export interface Register {
  readonly cellBytes: number;
}

export type Operand =
  | { readonly kind: "register"; readonly register: Register; readonly bytesBefore?: number }
  /** The row that the stage is computing. */
  | { readonly kind: "output" }
  | { readonly kind: "tap"; readonly source: Source; readonly rows: Axis; readonly shift: number }
  /** The same row of a second result. */
  | { readonly kind: "aside"; readonly source: Source & Memory }
  | FormOf<"rowGather">
  /** The start of a row, whichever strip is being computed. */
  | { readonly kind: "row"; readonly source: Source }
  | { readonly kind: "memory"; readonly memory: Memory }
  /** The one value of a buffer that belongs to the row being computed. */
  | { readonly kind: "rowValue"; readonly memory: Memory }
  /** If it `moves` it is read again for each frame, and must keep its size. */
  | { readonly kind: "data"; readonly read: () => ArrayBufferView; readonly moves: boolean }
  /** The value of a uniform term, repeated for an entire strip. */
  | { readonly kind: "fill"; readonly term: Term; readonly lane: Lane }
  /** See memo.ts. */
  | { readonly kind: "memo" }
  /** Where a loop says that it has met a rare case: see steps.ts. */
  | { readonly kind: "flag" };

/** Values in a lane. A list that `moves` is written into the same array for each frame. */
export function listOperand(lane: Lane, values: () => ArrayLike<Scalar>, moves: boolean): Operand {
  let list: (Scalars & ArrayBufferView) | undefined;
  const read = (): ArrayBufferView => {
    const given = values();
    list ??= new LANES[lane].array(given.length);
    for (let i = 0; i < list.length; i++) list[i] = given[i];
    return list;
  };
  return { kind: "data", read, moves };
}

/** A function is given the width of a strip, and is called again for each frame of a plan with moving settings. */
export type Param = number | ((stripColumns: number) => number);

/** A call of a kernel that is written by hand. */
export interface KernelCall {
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

export interface LoopCall {
  readonly loop: Loop;
  /** What it computes, each after its operands, and which of those it stores. */
  readonly terms: readonly Term[];
  readonly stored: ReadonlyMap<Term, Lane>;
  readonly depth: number;
  readonly operands: Operand[];
}

export type Instruction = KernelCall | LoopCall;

export interface ScheduledStage {
  readonly stage: Stage;
  readonly cellBytes: number;
  readonly instructions: readonly Instruction[];
}

/** One native program, which fills one buffer. A plan's first pass gives its result. */
export interface ScheduledPass {
  /** Each comes after those that it reads. */
  readonly stages: readonly ScheduledStage[];
  readonly lane: Lane;
  readonly size: number;
  /** Whether its values are the same in every frame. */
  readonly isKept: boolean;
}
