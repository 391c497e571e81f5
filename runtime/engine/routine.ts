// A routine is a whole computation for one pixel, with loops, as plain data. It is one step of a recipe however long
// it is, so a frame pays for none of its parts in JavaScript. runtime/grid/repeat.ts makes them.
import type { ScalarOperator } from "../numbers/operator.ts";
import type { GridType } from "../numbers/types.ts";
import type { Edge } from "./axis.ts";

/** Each comment lists the operands. */
export type Action =
  | { readonly kind: "number"; readonly value: number }
  /** Its size is expected to stay within the limit. One that does not is right too, at the cost of a new plan. */
  | { readonly kind: "setting"; readonly index: number; readonly limit: number }
  | { readonly kind: "input"; readonly index: number; readonly channel: number }
  /** left, right */
  | { readonly kind: "op"; readonly operator: ScalarOperator }
  /** condition, yes, no */
  | { readonly kind: "choose" }
  /** source */
  | { readonly kind: "cast" }
  /** y, x */
  | { readonly kind: "sample"; readonly picture: number; readonly edge: Edge; readonly channel: number }
  /** A value that a repeat sets: its turn, or one that it carries. */
  | { readonly kind: "variable" }
  | Repeat;

/** A pixel for which the condition is not 0 leaves a repeat, with these results. */
export interface Exit<Value> {
  readonly condition: Value;
  readonly values: readonly Value[];
}

/** The greatest number of turns, and the first value of each that is carried. It has no value of its own. */
export interface Repeat {
  readonly kind: "repeat";
  readonly turn: Expression;
  readonly carried: readonly Expression[];
  /** What changes from turn to turn, each after its operands. */
  readonly body: readonly Expression[];
  readonly exits: readonly Exit<Expression>[];
  readonly next: readonly Expression[];
  readonly results: readonly Expression[];
}

export interface Expression {
  /** Counts from 0 within its routine. */
  readonly id: number;
  readonly type: GridType;
  readonly action: Action;
  readonly operands: readonly Expression[];
  /** Bit n is set if it changes with the turns of the repeat that n others enclose. */
  readonly scopes: number;
}

export interface Routine {
  /** No two routines share one. */
  readonly id: number;
  /** All that lies outside any repeat, each after its operands. */
  readonly body: readonly Expression[];
  readonly results: readonly Expression[];
  /** How many expressions it has in all. */
  readonly size: number;
}

/** Its operands are the inputs, then the pictures that it samples, and a constant for each setting. */
export interface RoutineStep {
  readonly kind: "routine";
  readonly routine: Routine;
  readonly firstPicture: number;
}
