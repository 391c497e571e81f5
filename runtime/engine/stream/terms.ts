// A term is the formula for the values of one cell of a frame, with the range that they lie in.
import type { Range } from "../../numbers/types.ts";
import type { Axis, Edge } from "../axis.ts";
import { contains, LANES, type Lane, narrowestLane, UNBOUNDED } from "../storage.ts";
import type { Frame } from "./frame.ts";

/** Integers of every type are int32 here. Their lanes are chosen later, from their ranges. */
export type Domain = "int" | "f32" | "f64";

export type Primitive =
  | "mul"
  | "quot"
  | "floorDiv"
  | "and"
  | "or"
  | "xor"
  | "shl"
  | "shr"
  | "min"
  | "max"
  | "less"
  | "lessOrEqual"
  | "equal"
  | "abs"
  | "floor"
  | "sqrt"
  | "choose";

export interface Part {
  readonly term: Term;
  readonly weight: number;
}

export type Form =
  | { readonly kind: "constant"; readonly value: number }
  /** The cells of a source, `shift` columns to the right, in the rows that the axis names. */
  | { readonly kind: "tap"; readonly source: Source; readonly rows: Axis; readonly shift: number }
  /** Whole rows of a source, with their cells rearranged. It is always a stage by itself. */
  | { readonly kind: "pick"; readonly source: Source; readonly columns: Axis }
  | SumForm
  | { readonly kind: "primitive"; readonly name: Primitive; readonly operands: readonly Term[] }
  /** To the term's domain, or to the low bits that fit a narrow integer lane. */
  | { readonly kind: "convert"; readonly source: Term; readonly lane: Lane }
  | { readonly kind: "plane"; readonly source: Term; readonly index: number }
  | { readonly kind: "merge"; readonly planes: readonly Term[] }
  /** The numbered items of a buffer or of a fixed list, each of `itemSize` values. */
  | { readonly kind: "gather"; readonly index: Term; readonly items: Buffer | Float64Array; readonly itemSize: number }
  /** A function that has no kernel, and exists only as its table. */
  | { readonly kind: "tabulated" };

/** Floats add in the order of their parts. */
export interface SumForm {
  readonly kind: "sum";
  readonly parts: readonly Part[];
  readonly bias: number;
}

/** A term's value for each value of one earlier term of integers, from the lowest on. */
export interface Table {
  readonly root: Term;
  readonly values: Float64Array;
}

export interface Term {
  readonly form: Form;
  readonly domain: Domain;
  readonly range: Range;
  /** Values in a cell. A constant has 0, and fits any. */
  readonly depth: number;
  readonly table?: Table;
}

/** A held grid, by its place in the survey. */
export interface Buffer {
  readonly input: number;
  readonly size: number;
  readonly lane: Lane;
}

/** A term that is computed a row at a time and kept, so that others can read it at any offset. */
export interface Stage {
  readonly term: Term;
  readonly frame: Frame;
  readonly depth: number;
  readonly margins?: Margins;
}

export interface Margins {
  readonly before: number;
  readonly after: number;
  readonly edge: Edge;
}

export type Source = Stage | (Buffer & { readonly frame: Frame; readonly depth: number });

export const INT32: Range = LANES.i32.range;

export function constant(value: number, domain: Domain = "int"): Term {
  return { form: { kind: "constant", value }, domain, range: domain === "int" ? [value, value] : UNBOUNDED, depth: 0 };
}

export function constantIn({ form }: Term): number | undefined {
  return form.kind === "constant" ? form.value : undefined;
}

export function domainOf(lane: Lane): Domain {
  return lane === "f32" || lane === "f64" ? lane : "int";
}

/** The narrowest lane that holds every value of a term. */
export function laneFor({ domain, range }: Term): Lane {
  return domain === "int" ? narrowestLane(range) : domain;
}

export function laneOfSource(source: Source): Lane {
  return "term" in source ? laneFor(source.term) : source.lane;
}

/** What is known of a result that wraps at 32 bits, given its range without wrapping. */
export function wrapped(range: Range): Range {
  return contains(INT32, range) ? range : INT32;
}

export function spanOf([low, high]: Range): number {
  return high - low + 1;
}

/** The terms that a term is computed from, within its own stage. */
export function operandsOfTerm({ form }: Term): readonly Term[] {
  switch (form.kind) {
    case "sum":
      return form.parts.map((part) => part.term);
    case "primitive":
      return form.operands;
    case "convert":
    case "plane":
      return [form.source];
    case "merge":
      return form.planes;
    case "gather":
      return [form.index];
    default:
      return [];
  }
}
