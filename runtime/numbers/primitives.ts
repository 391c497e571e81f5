// What a processor's vector unit does in one step. elementary.ts is written in these. The evaluator supplies them here,
// on numbers, and the planner as the steps of a generated loop.

type Unary<V> = (a: V | number) => V;
type Binary<V> = (a: V | number, b: V | number) => V;

/** A comparison gives a mask: an int32 of all ones for true, and 0 for false. */
interface Ordered<V> {
  add: Binary<V>;
  sub: Binary<V>;
  mul: Binary<V>;
  abs: Unary<V>;
  /** Both give b if either is NaN. */
  min: Binary<V>;
  max: Binary<V>;
  less: Binary<V>;
  lessOrEqual: Binary<V>;
  equal: Binary<V>;
  select(mask: V | number, yes: V | number, no: V | number): V;
}

/** Of int32, and of masks. */
export interface Words<V> extends Ordered<V> {
  and: Binary<V>;
  /** a & ~b */
  andNot: Binary<V>;
  or: Binary<V>;
  xor: Binary<V>;
  shl: Binary<V>;
  shr: Binary<V>;
}

/** Of one float type. A plain number is first rounded to it. */
export interface Reals<V> extends Ordered<V> {
  divide: Binary<V>;
  /** a + b·c, only where the product is exact, since some processors round it and others do not. */
  addProduct(a: V, b: V, c: number): V;
  floor: Unary<V>;
  sqrt: Unary<V>;
  copySign: Binary<V>;
  fromWord: Unary<V>;
  /** Cuts toward zero. What does not fit gives any word. */
  toWord: Unary<V>;
  /** From the other float type. */
  fromReal: Unary<V>;
  /** The 32 bits that begin with the sign, and a float with those replaced. */
  topBits: Unary<V>;
  withTopBits: Binary<V>;
}

export interface Primitives<V> {
  readonly i32: Words<V>;
  readonly f32: Reals<V>;
  readonly f64: Reals<V>;
  /** The exact rest of a / b in float64, with the sign of a. */
  rem: Binary<V>;
  /** The index must be in bounds. */
  entry(list: Float64Array, index: V): V;
  /** Whether a is known to lie in a range unless it is NaN. It only saves work: false is always right. */
  isWithin(a: V, low: number, high: number): boolean;
  /**
   * `usual`, except in the rare case that a size is past a limit. Only then is `rare` worked out. A loop may first go on
   * with `usual` even so, and index memory by what follows. So that must keep the function within its range.
   */
  unlessPast(size: V, limit: number, usual: readonly V[], rare: () => readonly V[]): readonly V[];
}

export const copySign = (a: number, sign: number): number =>
  sign < 0 || Object.is(sign, -0) ? -Math.abs(a) : Math.abs(a);

function ordered(round: (a: number) => number): Ordered<number> {
  return {
    add: (a, b) => round(round(a) + round(b)),
    sub: (a, b) => round(round(a) - round(b)),
    mul: (a, b) => round(round(a) * round(b)),
    abs: (a) => round(Math.abs(a)),
    min: (a, b) => round(a < b ? a : b),
    max: (a, b) => round(a > b ? a : b),
    less: (a, b) => (round(a) < round(b) ? -1 : 0),
    lessOrEqual: (a, b) => (round(a) <= round(b) ? -1 : 0),
    equal: (a, b) => (round(a) === round(b) ? -1 : 0),
    select: (mask, yes, no) => round(mask ? yes : no),
  };
}

/** Big-endian, so that the top bits of either type come first. */
const scratch = new DataView(new ArrayBuffer(8));

function reals(round: (a: number) => number, put: (a: number) => void, take: () => number): Reals<number> {
  return {
    ...ordered(round),
    divide: (a, b) => round(round(a) / round(b)),
    addProduct: (a, b, c) => round(a + round(b * round(c))),
    floor: Math.floor,
    sqrt: (a) => round(Math.sqrt(a)),
    copySign,
    fromWord: round,
    toWord: (a) => a | 0,
    fromReal: round,
    topBits(a) {
      put(a);
      return scratch.getInt32(0);
    },
    withTopBits(a, bits) {
      put(a);
      scratch.setInt32(0, bits);
      return take();
    },
  };
}

export const ON_NUMBERS: Primitives<number> = {
  i32: {
    ...ordered((a) => a | 0),
    mul: Math.imul,
    and: (a, b) => a & b,
    andNot: (a, b) => a & ~b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    shl: (a, b) => a << b,
    shr: (a, b) => a >> b,
  },
  f32: reals(
    Math.fround,
    (a) => scratch.setFloat32(0, a),
    () => scratch.getFloat32(0),
  ),
  f64: {
    ...reals(
      (a) => a,
      (a) => scratch.setFloat64(0, a),
      () => scratch.getFloat64(0),
    ),
    // A formula's sines of time take these for every frame, and doubles need no rounding.
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
  },
  rem: (a, b) => a % b,
  entry: (list, index) => list[index],
  isWithin: () => false,
  unlessPast: (size, limit, usual, rare) => (size > limit ? rare() : usual),
};
