import type { NdArray } from "ndarray";
import { checkArray, checkInteger, checkString, isArray, refuse } from "../arguments.ts";
import { compute, computeInto, derive, keep } from "../engine/compute.ts";
import { pack } from "../engine/moves.ts";
import { Node, typedValues } from "../engine/node.ts";
import {
  allocate,
  hold,
  LANE_OF,
  laneOf,
  measure,
  type NumberArray,
  type Scalars,
  type Storage,
} from "../engine/storage.ts";
import { MAX_PLANES } from "../engine/stream/survey.ts";
import { fail } from "../errors.ts";
import { host } from "../host.ts";
import { arithmeticOf } from "../numbers/arithmetic.ts";
import { operatorFor } from "../numbers/operators.ts";
import { type GridType, type Range, type Scalar, TYPE_NAMES, TYPES } from "../numbers/types.ts";
import { checkDims, type Dims, sameDims, showDims, sizeOf } from "./dims.ts";

/** A right operand. Plain numbers take the type of the grid that they meet. */
export type GridLike = Grid | Scalar | readonly Scalar[];

/** The value of white in a picture of 8 bits, of 16 bits, or of floats. */
export type White = 255 | 65535 | 1;

const WHITES: readonly (White | undefined)[] = [255, 65535, 1, undefined];

const MAX_CONSTANTS = 1024;
const constants = new Map<string, Grid>();
/** Text would lose the sign of a zero. */
const survivesAsText = (value: Scalar): boolean =>
  typeof value === "bigint" || (typeof value === "number" && !Object.is(value, -0));

/**
 * An immutable N-dimensional array. An operation checks its operands at once but only writes a recipe;
 * the values are computed, many steps in one pass, when something asks for them.
 */
export class Grid {
  readonly dims: Dims;
  readonly type: GridType;
  readonly size: number;
  /** A picture's white. Moving its values keeps it, and arithmetic gives a bare grid, which has none. */
  readonly white: White | undefined;
  /** @internal */
  readonly node: Node;

  /** @internal */
  constructor(node: Node, white?: White) {
    if (!(node instanceof Node)) fail("a Grid is made by Grid.of or Grid.from, not by new", "INVALID_ARG");
    this.node = node;
    this.dims = node.dims;
    this.type = node.type;
    this.size = node.size;
    this.white = white;
  }

  /**
   * Wraps an array without copying it, so it must never change afterwards. The type is by default the
   * array's own; an int32 grid may be given in any narrower integer array, and is then faster.
   */
  static from(dims: Dims, array: Storage | Uint8ClampedArray, given?: GridType): Grid {
    if (!ArrayBuffer.isView(array)) refuse("a typed array", "values", array, "; Grid.of takes other arrays");
    const values = unclamped(array);
    const type = given ?? typeHolding(values);
    checkDims(dims, type);
    if (values.length !== sizeOf(dims))
      fail(`dims ${showDims(dims)} need ${sizeOf(dims)} values, got ${values.length}`);
    const lane = laneOf(values);
    const isNarrower = (type === "int32" && ["u8", "i16", "u16"].includes(lane)) || (type === "int16" && lane === "u8");
    if (lane !== LANE_OF[type] && !isNarrower) fail(`a grid of ${type} cannot be held in a ${values.constructor.name}`);
    return new Grid(new Node([...dims], type, hold(values)));
  }

  /** Copies numbers into a grid, converting them as `cast` does. They repeat, or are cut, to fill the dims. */
  static of(dims: Dims, numbers: ArrayLike<Scalar>, type: GridType = "int32"): Grid {
    const size = sizeOf(checkDims(dims, type));
    if (!Number.isInteger(numbers?.length) || typeof numbers !== "object") refuse("an array", "numbers", numbers);
    const given = numbers.length === 0 ? [0] : numbers;
    const { of } = arithmeticOf(type);
    const length = Math.min(given.length, size);
    const values = allocate(LANE_OF[type], length);
    for (let i = 0; i < length; i++) {
      const value = given[i];
      (values as Scalars)[i] = of(typeof value === "number" ? value : checkScalar(`numbers[${i}]`, value));
    }
    const grid = new Grid(new Node(length === size ? [...dims] : [length], type, measure(values, type)));
    return length === size ? grid : grid.redim(dims);
  }

  /** Like `of`, for the few numbers of a formula: frame after frame gets the same grid, and finds its plan sooner. */
  static constant(dims: Dims, numbers: readonly Scalar[], type: GridType): Grid {
    const isFew =
      Array.isArray(dims) && sizeOf(dims) <= MAX_CONSTANTS && Array.isArray(numbers) && numbers.length <= MAX_PLANES;
    // `of` also refuses what is no number.
    if (!isFew || !numbers.every(survivesAsText)) return Grid.of(dims, numbers, type);
    const key = dims.length === 0 ? type + numbers[0] : `${type}[${dims}]${numbers}`;
    let grid = constants.get(key);
    if (!grid) {
      if (constants.size >= MAX_CONSTANTS) constants.clear();
      grid = Grid.of(dims, numbers, type).computed();
      constants.set(key, grid);
    }
    return grid;
  }

  /** Shares the array's memory if it is packed row by row, and copies it otherwise. */
  static fromNdarray(array: NdArray<Storage | Uint8ClampedArray | number[]>): Grid {
    if (!isArray(array?.data) || !isArray(array.shape)) refuse("an ndarray", "array", array);
    const { data, shape, stride, offset } = array;
    checkArray("stride", stride, checkInteger);
    const size = sizeOf(checkDims(shape, "uint8"));
    const source = Array.isArray(data) ? Float64Array.from(data) : unclamped(data);
    const isPacked = shape.every((length, dim) => length < 2 || stride[dim] === sizeOf(shape.slice(dim + 1)));
    if (isPacked) return Grid.from(shape, source.subarray(offset, offset + size));
    const packed = allocate(laneOf(source), size);
    if (size > 0) pack(packed, host.load("ndarray")(source, shape, stride, offset));
    return Grid.from(shape, packed);
  }

  /** A view of the same memory as `values`. For a grid of int64, ask for `toNdarray<BigInt64Array<ArrayBuffer>>()`. */
  toNdarray(): NdArray<NumberArray>;
  toNdarray<Values extends Storage>(): NdArray<Values>;
  toNdarray(): NdArray<Storage> {
    return host.load("ndarray")(this.values(), [...this.dims]);
  }

  /** The values, row by row, in the array of the grid's type. They must not be changed. */
  values(): Storage {
    compute(this.node);
    return typedValues(this.node);
  }

  /** The same values in whatever array holds them, which for integers may be a narrower one. */
  stored(): Storage {
    return compute(this.node).values;
  }

  /** The values as JavaScript numbers, so with int64 rounded to doubles. */
  numbers(): NumberArray {
    const values = this.stored();
    return values instanceof BigInt64Array ? Float64Array.from(values, Number) : values;
  }

  /** Bounds that the values are known to lie within. They need not be tight. */
  bounds(): Range {
    return compute(this.node).range;
  }

  /** Like `values`, but a deferred grid is computed into borrowed memory, and stays deferred. */
  valuesIn(take: (length: number) => Storage): Storage {
    return computeInto(this.node, { lane: LANE_OF[this.type], take: (length) => take(length) });
  }

  /** The same grid with its bounds measured, so that the steps that read it can use narrower lanes. */
  measured(): Grid {
    return new Grid(new Node(this.dims, this.type, measure(this.stored(), this.type)), this.white);
  }

  /** The same values as a picture with this white, or without one as a bare grid. */
  withWhite(white: White | undefined): Grid {
    if (!WHITES.includes(white)) refuse("255, 65535 or 1", "white", white);
    return white === this.white ? this : new Grid(this.node, white);
  }

  /** Computes the values now, as a grid that is kept for later should be. */
  computed(): this {
    compute(this.node);
    return this;
  }

  /**
   * @internal Like `computed`, for a grid that the next frame replaces. Its memory goes to a later frame, which spares
   * the collector. If it is read even after that, it is computed again.
   */
  computedForNow(): this {
    keep(this.node);
    return this;
  }

  /**
   * Applies an operator to each value. The right operand repeats over this grid, whose dims the result keeps. Integers
   * are multiplied or divided by fractions in floats, and rounded.
   */
  op(name: string, right: GridLike = 0): Grid {
    if (meetsFractions(this, name, right)) return inFloats(this, right, (left, factor) => left.op(name, factor));
    const operator = operatorFor(checkString("the operator", name), this.type);
    if (operator.width > 1 && (this.dims.at(-1) ?? 1) % operator.width !== 0)
      fail(`${name} expects ${operator.width} values in the last dimension, got dims ${showDims(this.dims)}`);
    const step = { kind: "map", operator } as const;
    if (operator.isUnary) return new Grid(derive(this.dims, this.type, step, [this.node]));
    const operand = this.operand(right);
    const isPattern = operand.size > 0 && operand.size <= MAX_PLANES && this.size % operand.size === 0;
    if (isPattern) return new Grid(derive(this.dims, this.type, step, [this.node], [operand.node]));
    return new Grid(derive(this.dims, this.type, step, [this.node, this.like(operand).node]));
  }

  /** A grid of the same dims and type, filled with an operand over and over. */
  like(operand: GridLike): Grid {
    const grid = this.operand(operand);
    return grid.size === this.size ? grid : grid.redim(this.dims);
  }

  /** An operand as a grid of this one's type. `name` is what an error calls it. */
  operand(operand: GridLike, name = "the operand"): Grid {
    if (typeof operand === "number") return Grid.constant([], [operand], this.type);
    if (isArray(operand)) return Grid.constant([operand.length], scalarsIn(name, operand), this.type);
    if (!(operand instanceof Grid))
      return Grid.constant([], [checkScalar(name, operand, "a number, an array or a Grid")], this.type);
    if (operand.type !== this.type)
      fail(`cannot combine ${this.type} with ${operand.type}; convert one of them with #cast`);
    return operand;
  }

  /** A picture keeps its white in any type that can hold its levels. */
  cast(type: GridType): Grid {
    if (type === this.type) return this;
    const node = derive(checkDims(this.dims, type), type, { kind: "cast" }, [this.node]);
    const { white } = this;
    const holdsLevels = white && (TYPES[type].isFloat || (white > 1 && white <= TYPES[type].highest));
    return new Grid(node, holdsLevels ? white : undefined);
  }

  /** The same values under other dims, repeated or cut to fill them. */
  redim(dims: Dims): Grid {
    if (Array.isArray(dims) && sameDims(dims, this.dims)) return this;
    const size = sizeOf(checkDims(dims, this.type));
    if (size === this.size) return new Grid(derive([...dims], this.type, { kind: "reshape" }, [this.node]), this.white);
    if (this.size === 0) fail(`cannot fill dims ${showDims(dims)} from an empty grid, of dims ${showDims(this.dims)}`);
    return new Grid(derive([...dims], this.type, { kind: "repeat" }, [], [this.node]), this.white);
  }

  equals(other: Grid): boolean {
    if (this.type !== checkGrid("other", other).type || !sameDims(this.dims, other.dims)) return false;
    const a = this.stored();
    const b = other.stored();
    for (let i = 0; i < a.length; i++) if (a[i] !== b[i] && !Object.is(a[i], b[i])) return false;
    return true;
  }
}

export const isFraction = (value: unknown): boolean => typeof value === "number" && !Number.isInteger(value);

/** Whether an operator scales a grid of integers by fractions. */
export function meetsFractions({ type }: Pick<Grid, "type">, op: string, operand: GridLike): boolean {
  if ((op !== "*" && op !== "/") || TYPES[type].isFloat) return false;
  if (operand instanceof Grid) return TYPES[operand.type].isFloat;
  return isArray(operand) ? operand.some(isFraction) : isFraction(operand);
}

/** Does a step on integers in floats, and rounds. Levels of up to 16 bits are exact in float32, which is faster. */
export function inFloats(source: Grid, operand: GridLike, step: (source: Grid, operand: Grid) => Grid): Grid {
  const floats = source.cast(source.white || TYPES[source.type].bytes < 4 ? "float32" : "float64");
  const result = step(floats, floats.operand(operand instanceof Grid ? operand.cast(floats.type) : operand));
  return result.op("+", 0.5).op("floor").cast(source.type);
}

export function checkGrid(name: string, value: unknown): Grid {
  return value instanceof Grid ? value : refuse("a Grid", name, value);
}

/** Also takes what JavaScript reads as a number without loss: a boolean, or the digits of one. */
function checkScalar(name: string, value: unknown, expected = "a number"): Scalar {
  if (typeof value === "number" || typeof value === "bigint") return value;
  const isDigits = typeof value === "string" && value.trim() !== "" && !Number.isNaN(Number(value));
  return isDigits || typeof value === "boolean" ? Number(value) : refuse(expected, name, value);
}

function scalarsIn(name: string, values: ArrayLike<unknown>): readonly Scalar[] {
  for (let i = 0; i < values.length; i++)
    if (typeof values[i] !== "number") return checkArray(name, values, checkScalar);
  return values as readonly Scalar[];
}

/** The pixels of a canvas are plain bytes. */
function unclamped(array: Storage | Uint8ClampedArray): Storage {
  if (array[Symbol.toStringTag] !== "Uint8ClampedArray") return array as Storage;
  return new Uint8Array(array.buffer, array.byteOffset, array.length);
}

function typeHolding(values: Storage): GridType {
  const lane = laneOf(values);
  return TYPE_NAMES.find((type) => LANE_OF[type] === lane) ?? "int32";
}
