// A term is the formula for the values of one cell of a raster, with the range that they lie in.
//
// A moving setting has another value in each frame, and an integer term that depends on it another range. Each adds a
// function to its plan's `updates` that works this out, and a choice that rests on such a range adds one that checks
// it: see `assume`. The range of a float term holds in every frame, since floats have no narrower lanes to gain.
import type { RealFunction } from "../../numbers/arithmetic.ts";
import type { Range, Scalar } from "../../numbers/types.ts";
import type { Axis, Edge } from "../axis.ts";
import type { Exit } from "../routine.ts";
import { contains, LANES, type Lane, narrowestLane, UNBOUNDED } from "../storage.ts";
import type { FloatPrimitive, IntegerPrimitive } from "./ranges.ts";
import type { Raster } from "./raster.ts";

/** Integers up to int32 are all "int" here. Their lanes are chosen later, from their ranges. */
export type Domain = "int" | "i64" | "f32" | "f64";

export type Primitive = IntegerPrimitive | FloatPrimitive | "gcd" | "lcm" | "hypot";

/**
 * The bits of `Term.varies`. POSITION is the first two, and MOVES is for a setting or a line that has changed lately.
 * TURN is for the outermost repeat, and each bit above it for the next one in.
 */
export const VARIES = { ROW: 1, COLUMN: 2, POSITION: 3, DATA: 4, MOVES: 8, TURN: 16 } as const;

export interface Part {
  readonly term: Term;
  /** Uniform. */
  readonly weight: Term;
}

export type Form =
  /** One value for every cell: a constant, or a setting if the term has `updates`. */
  | { readonly kind: "uniform" }
  /** A buffer with one value for each row, or for each column. Positions are such terms. */
  | { readonly kind: "line"; readonly memory: Memory }
  /** The cells of a source, `shift` columns to the right, in the rows that the axis names. */
  | { readonly kind: "tap"; readonly source: Source; readonly rows: Axis; readonly shift: number }
  /** The rows of a buffer that a list numbers, which may be another in each frame. */
  | { readonly kind: "rowGather"; readonly source: Source; readonly rows: () => Int32Array }
  /** Entire rows of a source, with their cells rearranged. It is always a stage by itself. */
  | { readonly kind: "pick"; readonly source: Source; readonly columns: Axis }
  /** Of "int" terms only, since floats must add in their given order. */
  | { readonly kind: "sum"; readonly parts: readonly Part[]; readonly bias: Term }
  | { readonly kind: "primitive"; readonly name: Primitive }
  /** To the term's domain, or to the low bits that fit a narrow integer lane. */
  | { readonly kind: "convert"; readonly lane: Lane }
  | { readonly kind: "plane"; readonly index: number }
  | { readonly kind: "merge" }
  /** The items of a buffer that the operand numbers, each of `itemSize` values. */
  | { readonly kind: "gather"; readonly items: Memory; readonly itemSize: number }
  /** The values of a list that the operand numbers. */
  | { readonly kind: "list"; readonly values: () => ArrayLike<Scalar> }
  /** The pixel of a picture at the operands y and x, bilinearly. It is only read through its planes. */
  | { readonly kind: "sample"; readonly picture: Memory; readonly dims: readonly number[]; readonly edge: Edge }
  /** The value of a lane that starts at the operand's byte. */
  | { readonly kind: "fetch"; readonly memory: Memory; readonly lane: Lane }
  | RepeatForm
  /** The turn of a repeat, or a value that it carries. */
  | { readonly kind: "variable" }
  /** One of the values that its operand, a repeat, ends with. */
  | { readonly kind: "result"; readonly index: number }
  /** An estimate of a function, made exact where it is in doubt: see memo.ts. */
  | { readonly kind: "recall"; readonly function: RealFunction }
  /** A function that exists only as its table. */
  | { readonly kind: "tabulated" };

/** The repeat of a routine. It has no value but its results, and its operands are all that it reads from outside. */
export interface RepeatForm {
  readonly kind: "repeat";
  readonly times: Term;
  readonly turn: Term;
  readonly carried: readonly Term[];
  readonly first: readonly Term[];
  readonly exits: readonly Exit<Term>[];
  readonly next: readonly Term[];
}

export type FormOf<Kind> = Extract<Form, { kind: Kind }>;

/** A term's value for each value in `span` of one earlier term of integers. */
export interface Table {
  readonly root: Term;
  readonly span: Range;
  values(): Float64Array;
  /** See costs.ts. */
  isPreferred?: boolean;
}

/** Run in order before each frame. One that gives false says that the plan does not fit this frame's settings. */
export type Updates = (() => unknown)[];

export interface Term {
  readonly id: number;
  readonly form: Form;
  /** The terms that it is computed from, within its own stage. */
  readonly operands: readonly Term[];
  readonly domain: Domain;
  /** Values in a cell. A uniform term has 0, and fits any. */
  readonly depth: number;
  readonly varies: number;
  /** The length of its longest chain of operands. */
  readonly height: number;
  /** Set if it depends on a moving setting. */
  readonly updates: Updates | undefined;
  /** Holds every value of this frame, except NaN. */
  range: Range;
  /** Of a uniform term, in this frame. */
  value: Scalar;
  table?: Table;
  /** What is known of floats beyond their range. */
  neverNaN?: boolean;
  neverNegativeZero?: boolean;
  lane?: Lane;
  /** See costs.ts. */
  cost?: number;
  /** The terms whose first varying operand it is, so that none is made twice. */
  users?: Map<string, Term>;
}

/** Values in memory: a held grid by its index in the survey, or the result of pass n of the plan as ~n. */
export interface Memory {
  readonly input: number;
  readonly size: number;
  readonly lane: Lane;
}

/** A term that is computed a row at a time and kept, so that others can read it at any offset. */
export interface Stage {
  readonly term: Term;
  readonly raster: Raster;
  readonly depth: number;
  /** They grow while the recipe is lowered, to suit all its readers. */
  margins?: Margins;
  /** Of a result: a term of floats that is stored on the way, and where. */
  readonly aside?: { readonly term: Term; readonly memory: Memory };
}

export interface Margins {
  readonly before: number;
  readonly after: number;
  readonly edge: Edge;
}

export type Source = Stage | (Memory & { readonly raster: Raster; readonly depth: number });

/** Thrown while a step is lowered, if no terms can stand for it. */
export class NotStreamable {}

export const INT32: Range = LANES.i32.range;

export interface TermSpec {
  readonly form: Form;
  readonly domain: Domain;
  readonly operands?: readonly Term[];
  /** The range, from those of the operands and of `follows`. */
  readonly bounds: () => Range;
  /** By default the greatest among the operands. */
  readonly depth?: number;
  /** Beyond what the operands vary with. */
  readonly varies?: number;
  /** Other terms that its values depend on. */
  readonly follows?: readonly Term[];
}

export const updatesOf = (terms: readonly Term[]): Updates | undefined => terms.find((term) => term.updates)?.updates;

/** Has something done again before each frame. */
export function everyFrame(updates: Updates | undefined, action: () => void): void {
  updates?.push(action);
}

let nextId = 0;

export function makeTerm(
  spec: TermSpec,
  updates = updatesOf(spec.operands ?? []) ?? updatesOf(spec.follows ?? []),
): Term {
  const { form, domain, operands = [], bounds } = spec;
  let depth = 0;
  let height = 0;
  let varies = (spec.varies ?? 0) | (updates ? VARIES.MOVES : 0);
  for (const operand of operands) {
    depth = Math.max(depth, operand.depth);
    height = Math.max(height, operand.height + 1);
    varies |= operand.varies;
  }
  depth = spec.depth ?? depth;
  const term: Term = {
    id: nextId++,
    form,
    operands,
    domain,
    depth,
    varies,
    height,
    updates,
    range: bounds(),
    value: 0,
    // With every field from the start, all terms have one layout, and the planner's code stays optimised.
    table: undefined,
    neverNaN: undefined,
    neverNegativeZero: undefined,
    lane: undefined,
    cost: undefined,
    users: undefined,
  };
  if (form.kind !== "uniform" && domain === "int")
    everyFrame(updates, () => {
      term.range = bounds();
    });
  return term;
}

const UNIFORM: Form = { kind: "uniform" };

/** A value that is read again before each frame, or without `updates` a constant. */
export function uniform(domain: Domain, read: () => Scalar, updates: Updates | undefined): Term {
  const term = makeTerm({ form: UNIFORM, domain, bounds: () => UNBOUNDED }, updates);
  const refresh = (): void => {
    const value = read();
    term.value = value;
    if (typeof value === "number" && !Number.isNaN(value) && (domain === "int" || !updates))
      term.range = [value, value];
  };
  refresh();
  everyFrame(updates, refresh);
  term.neverNaN = !updates && !Number.isNaN(term.value);
  term.neverNegativeZero = !updates && !Object.is(term.value, -0);
  return term;
}

export const constant = (value: Scalar, domain: Domain = "int"): Term => uniform(domain, () => value, undefined);

/** What a term varies with within one frame. */
export const extentOf = ({ varies }: Term): number => varies & ~VARIES.MOVES;

export const isInRepeat = ({ varies }: Term): boolean => varies >= VARIES.TURN;

export const isUniform = (term: Term): boolean => term.form.kind === "uniform";

export const isPrimitive = ({ form }: Term, name: Primitive): boolean =>
  form.kind === "primitive" && form.name === name;

/** The value of a constant of any domain but "i64". */
export function constantIn(term: Term): number | undefined {
  return isUniform(term) && !term.updates && typeof term.value === "number" ? term.value : undefined;
}

/** This frame's value of a uniform term of any domain but "i64". */
export const numberIn = (term: Term): number => term.value as number;

/** Equal for two terms when they are the same, or equal constants. */
export function keyOf(term: Term): string {
  if (term.updates || !isUniform(term)) return `#${term.id}`;
  return Object.is(term.value, -0) ? "-0" : String(term.value);
}

/**
 * Whether a condition on the values or ranges of some terms holds. If it does and they move, the plan is only used
 * for frames in which it still does. Whatever is done when it does not hold must be right in any case.
 */
export function assume(terms: readonly Term[], condition: () => boolean): boolean {
  if (!condition()) return false;
  updatesOf(terms)?.push(condition);
  return true;
}

export const isWithin = (term: Term, range: Range): boolean =>
  isReal(term) ? contains(range, term.range) : assume([term], () => contains(range, term.range));

/** Has a plan rely on a moving float being a number of at most some size, if it is one now. */
export function limited(term: Term, limit: number): Term {
  const isNews = term.updates && isReal(term) && limit < term.range[1];
  if (!isNews || !assume([term], () => Math.abs(numberIn(term)) <= limit)) return term;
  term.range = [-limit, limit];
  term.neverNaN = true;
  return term;
}

/** The narrowest integer lane for a range that follows from some terms. */
export function laneWithin(terms: readonly Term[], range: () => Range): Lane {
  const lane = narrowestLane(range());
  if (lane !== "i32") assume(terms, () => contains(LANES[lane].range, range()));
  return lane;
}

/** The narrowest lane that holds every value of a term. */
export function laneFor(term: Term): Lane {
  term.lane ??= term.domain === "int" ? laneWithin([term], () => term.range) : term.domain;
  return term.lane;
}

export function domainOf(lane: Lane): Domain {
  return lane === "f32" || lane === "f64" || lane === "i64" ? lane : "int";
}

export const isReal = ({ domain }: Term): boolean => domain === "f32" || domain === "f64";

export function laneOfSource(source: Source): Lane {
  return "term" in source ? laneFor(source.term) : source.lane;
}
