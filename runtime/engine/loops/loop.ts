// What the planner hands to the generator: the steps that compute one item of a strip, as plain data.
//
// A loop is called as any strip kernel is, with a list of addresses, its `io`, and a count of items. No output may
// overlap an input. It touches no byte outside its items, though it may compute an item twice.

/** A mask is an i32 of all ones for true, and 0 for false. */
export type Type = "i32" | "f32" | "f64";

/** How values lie in memory. The narrow integers are i32 once they are loaded. */
export type LoopLane = Type | "u8" | "i16" | "u16";

/** The index of an earlier step. What is computed inside a `repeat` leaves it only through a variable. */
export type Value = number;

/** Integers wrap, and each operation on floats rounds once. Unless noted, the arguments have the step's type. */
export const PRIMITIVES = [
  "add",
  "sub",
  "mul",
  "abs",
  // a < b ? a : b, and a > b ? a : b
  "min",
  "max",
  // On the bits of any type. The last is a & ~b.
  "and",
  "or",
  "xor",
  "andNot",
  // Masks, from two arguments of any one type
  "less",
  "lessOrEqual",
  "equal",
  // mask ? a : b
  "select",
  // Of floats
  "divide",
  "sqrt",
  "floor",
  "trunc",
  // a + b·c, of floats whose product is exact. A target may then fuse the two, and still give the same bits.
  "addProduct",
  // Of i32, by the low 5 bits of the second argument
  "shl",
  "shr",
  "shrUnsigned",
  // From another type. A float is cut toward zero, and gives an arbitrary i32 if it does not fit.
  "convert",
  // The same bits, from i32 to f32 or back. The sign and payload of a computed NaN are arbitrary.
  "bits",
  // The i32 halves of an f64, and the f64 of a low and a high word
  "lowWord",
  "highWord",
  "fromWords",
] as const;

export type Primitive = (typeof PRIMITIVES)[number];

interface Access {
  /** Which of the addresses. One that is loaded or stored has the same lane and channels at each use. */
  readonly io: number;
  readonly lane: LoopLane;
}

export type Step =
  | { readonly op: Primitive; readonly type: Type; readonly args: readonly Value[] }
  | { readonly op: "constant"; readonly type: Type; readonly value: number }
  /** Value number `at` of an address, for all items: a setting, or what was computed for this row. */
  | ({ readonly op: "uniform"; readonly at: number } & Access)
  /** The item's number in its row, as an i32. That is its column, if the instruction's depth is 1. */
  | { readonly op: "index" }
  /** One of the item's interleaved channels. */
  | ({ readonly op: "load"; readonly channels: number; readonly channel: number } & Access)
  /** The value at an offset in bytes, which need not be aligned. It must be in bounds, whatever the masks say. */
  | ({ readonly op: "gather"; readonly args: readonly [offset: Value] } & Access)
  /** Interleaves its arguments, outside any `repeat`. Integers keep their low bits, and every NaN is stored alike. */
  | ({ readonly op: "store"; readonly args: readonly Value[] } & Access)
  /** Fills up to `FLAG_BYTES` at an address with ones, if the mask is true for any item that is still going. */
  | { readonly op: "flag"; readonly io: number; readonly args: readonly [mask: Value] }
  /** Only `read` and `assign` may name it. */
  | { readonly op: "variable"; readonly type: Type; readonly args: readonly [start: Value] }
  | { readonly op: "read"; readonly type: Type; readonly args: readonly [variable: Value] }
  /** For the items that are still going. */
  | { readonly op: "assign"; readonly args: readonly [variable: Value, value: Value] }
  /** Runs the steps up to its `end`. `times` is an i32, the same for all items. Its value is the turn, from 0. */
  | { readonly op: "repeat"; readonly args: readonly [times: Value] }
  /** Items leave the innermost `repeat` here, and it ends once all have left. */
  | { readonly op: "until"; readonly args: readonly [mask: Value] }
  | { readonly op: "end" };

/**
 * The generator keeps the order of the steps, so a value is best made just before its first use. It drops what is
 * unused or repeated, and computes what is the same for all items once for each call.
 */
export interface Loop {
  readonly steps: readonly Step[];
  /** How many items a call usually has. Any count gives right results. */
  readonly items: number;
}

/** A generated strip kernel. An instruction calls it by the name "loop", with these params. */
export interface LoopKernel {
  readonly params: readonly number[];
  /** What was generated, in a few words. */
  readonly summary: string;
  /** Gives its memory back. It must not be called afterwards. */
  free(): void;
}

export const FLAG_BYTES = 16;
export const MAX_STEPS = 100_000;

export const LANE_BYTES: Readonly<Record<LoopLane, number>> = { u8: 1, i16: 2, u16: 2, i32: 4, f32: 4, f64: 8 };

export function typeOf(step: Step): Type {
  if ("type" in step) return step.type;
  return "lane" in step && (step.lane === "f32" || step.lane === "f64") ? step.lane : "i32";
}
