import type { Arithmetic } from "./arithmetic.ts";

/** The primitives that are associative, and so have kernels for folding. */
export type Associative = "add" | "mul" | "min" | "max" | "and" | "or" | "xor";

interface Documented {
  readonly name: string;
  /** The result, as the reference shows it. */
  readonly result: string;
  /** Whether the right operand is ignored. */
  readonly isUnary?: boolean;
}

export type Definition = <V>(x: Arithmetic<V>, a: V, b: V) => V;

/** An operator on single values. */
export interface ScalarOperator extends Documented {
  readonly width: 1;
  readonly definition: Definition;
  /** Set when the definition is just this primitive. */
  readonly primitive?: Associative;
  readonly integersOnly?: boolean;
  /** Whether its right operand is 31 random bits, which the caller draws for each value. */
  readonly isRandom?: boolean;
}

export type TupleDefinition = <V>(x: Arithmetic<V>, a: readonly V[], b: readonly V[]) => V[];

/** An operator on the pairs or triples of the last dimension. */
export interface TupleOperator extends Documented {
  readonly width: 2 | 3;
  readonly definition: TupleDefinition;
}

export type Operator = ScalarOperator | TupleOperator;
