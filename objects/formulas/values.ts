// A compiled formula is a graph of values, in which equal values are one. A value that is the same for all pixels is
// worked out in JavaScript for each frame, and the rest by the engine.
import { type Box, type Edge, fail, type Grid, type GridType, isFloat, type Scalar } from "../../runtime/index.ts";
import { arithmeticOf } from "../../runtime/numbers/arithmetic.ts";
import { combinerFor, functionOf, operatorFor } from "../../runtime/numbers/operators.ts";

/** What a formula reads from outside itself. */
export interface Frame extends Pick<Box, "session"> {
  /** By inlet. */
  readonly inputs: readonly Grid[];
  /** Of the pixels that are computed. */
  readonly size: readonly [rows: number, columns: number];
  /** The further names of a built-in formula. */
  readonly variables?: Readonly<Record<string, number>>;
}

/** A grid of the frame. Two sources of one key give the same grid. */
export interface Source {
  readonly key: string;
  read(frame: Frame): Grid;
}

/** The bits of `Value.varies`. */
export const BY_ROW = 1;
export const BY_COLUMN = 2;
export const BY_PIXEL = 7;

export interface Exit {
  readonly condition: Value;
  /** What the loop carries at that point. */
  readonly values: readonly Value[];
}

export interface Loop {
  /** 1 for a loop that is within no other. */
  readonly level: number;
  readonly count: Value;
  readonly turn: Value;
  readonly first: readonly Value[];
  readonly carried: readonly Value[];
  readonly next: readonly Value[];
  readonly exits: readonly Exit[];
}

/** Each comment lists the value's arguments. */
export type Making =
  | { readonly kind: "constant"; readonly number: Scalar }
  | { readonly kind: "given"; read(frame: Frame): Scalar }
  /** any that are the same for all pixels */
  | { readonly kind: "number"; compute(...args: Scalar[]): Scalar }
  | { readonly kind: "grid"; readonly source: Source; readonly channel: number }
  /** y and x, in pixels */
  | { readonly kind: "sample"; readonly source: Source; readonly channel: number; readonly edge: Edge }
  /** left and right */
  | { readonly kind: "op"; readonly name: string }
  /** condition, yes and no */
  | { readonly kind: "choose" }
  /** source */
  | { readonly kind: "cast" }
  /** a value of the dims that the 31 random bits are to have */
  | { readonly kind: "random" }
  /** none: its loop sets it */
  | { readonly kind: "carried" }
  /** all that its loop reads from outside */
  | { readonly kind: "outcome"; readonly loop: Loop; readonly index: number };

/** A plain number takes the type of the value that it meets. */
type Operand = Value | number;

const TURN = 2 * Math.PI;
const PERIODIC = ["sin", "cos", "tan"];
/** Their results stay small however much time has passed. */
const BOUNDED = [...PERIODIC, "%"];

/** The size of a result, from those of its operands. With these the engine drops its tests for huge values. */
const LIMIT_RULES: Readonly<Partial<Record<string, (a: number, b: number) => number>>> = {
  sin: () => 1,
  cos: () => 1,
  "%": (_, b) => b,
  "+": (a, b) => a + b,
  "-": (a, b) => a + b,
  "*": (a, b) => a * b,
  "unary-": (a) => a,
};

export class Value {
  readonly graph: Graph;
  /** Greater than that of each argument. */
  readonly id: number;
  readonly type: GridType;
  readonly making: Making;
  readonly args: readonly Value[];
  /** 0 if it is the same for all pixels. */
  varies: number;
  /** That of the innermost loop whose turns change it, or 0. */
  level: number;
  /** Whether it is the same for all pixels, and may grow with time. */
  grows: boolean;
  /** If it is the same for all pixels, a size that it stays within. */
  limit = Infinity;
  /** The same value as a part that varies plus one that grows. After weeks, float32 would lose the first in the sum. */
  parts: readonly [varying: Value, growing: Value] | undefined;

  constructor(graph: Graph, id: number, type: GridType, making: Making, args: readonly Value[]) {
    this.graph = graph;
    this.id = id;
    this.type = type;
    this.making = making;
    this.args = args;
    this.varies = args.reduce((varies, arg) => varies | arg.varies, 0);
    this.level = args.reduce((level, arg) => Math.max(level, arg.level), 0);
    this.grows = this.varies === 0 && args.some((arg) => arg.grows);
  }

  get constant(): Scalar | undefined {
    return this.making.kind === "constant" ? this.making.number : undefined;
  }

  op(name: string, operand: Operand = this): Value {
    const b = this.#like(operand);
    if (PERIODIC.includes(name)) return this.modulo(TURN).#op(name);
    if (name === "%" && b.varies === 0) return this.modulo(b).#op(name, b);
    const result = this.#op(name, b);
    if (result.varies !== 0 && isFloat(result.type)) result.parts ??= this.#partsOf(name, b);
    return result;
  }

  /** A small value that differs from this one by whole periods. */
  modulo(period: Operand): Value {
    return this.parts ? this.parts[0].#op("+", this.parts[1].#op("%", this.parts[1].#like(period))) : this;
  }

  /** `yes` where this is not 0, and `no` elsewhere. */
  choose(yes: Operand, no: Operand): Value {
    const branches = [this.#like(yes), this.#like(no)];
    if (this.constant !== undefined) {
      const type = commonType(branches);
      return branches[Number(this.constant) === 0 ? 1 : 0].cast(type);
    }
    const { graph } = this;
    const args = [this, ...branches];
    const type = commonType(args);
    const typed = args.map((arg) => arg.cast(type));
    if (args.some((arg) => arg.varies !== 0)) return graph.value("choose", type, { kind: "choose" }, typed);
    return graph.number("choose", type, typed, (condition, a, b) => (Number(condition) === 0 ? b : a));
  }

  cast(type: GridType): Value {
    if (type === this.type) return this;
    if (this.varies !== 0) return this.graph.value("cast", type, { kind: "cast" }, [this]);
    const { of, wrap } = arithmeticOf(type);
    const result = this.graph.number("cast", type, [this], (number) => wrap(of(number)));
    result.limit = this.limit;
    return result;
  }

  /** The same value in a type that holds fractions. */
  real(): Value {
    return isFloat(this.type) ? this : this.cast(this.varies === 0 ? "float64" : this.graph.real);
  }

  #like(operand: Operand): Value {
    return typeof operand === "number"
      ? this.graph.constant(operand, isFloat(this.type) ? "float64" : this.type)
      : operand;
  }

  #op(name: string, b: Value = this): Value {
    const type = commonType([this, b]);
    const args = [this.cast(type), b.cast(type)];
    const isOnTuples = operatorFor(name, type).width > 1;
    if (isOnTuples || this.varies !== 0 || b.varies !== 0)
      return this.graph.value(name, type, { kind: "op", name }, args, isOnTuples ? { varies: BY_PIXEL } : {});
    const result = this.graph.number(name, type, args, functionOf(combinerFor(name, type), type));
    if (BOUNDED.includes(name)) result.grows = false;
    if (result.constant === undefined) result.limit = LIMIT_RULES[name]?.(this.limit, b.limit) ?? Infinity;
    return result;
  }

  #partsOf(name: string, b: Value): Value["parts"] {
    const each = (parts: Value["parts"], operand?: Value): Value["parts"] =>
      parts && [parts[0].#op(name, operand), parts[1].#op(name, operand)];
    if (name === "unary-") return each(this.parts);
    if (name === "*" && this.varies === 0) return each(b.parts, this);
    if (name === "*" || name === "/") return b.varies === 0 ? each(this.parts, b) : undefined;
    if (name === "floor") return this.parts && [this.modulo(1).#op(name), this.parts[1].#op(name)];
    if (name !== "+" && name !== "-") return undefined;
    const [left, right] = [this, b].map(
      (value) => value.parts ?? (value.grows ? [undefined, value] : [value, undefined]),
    );
    const [varying, growing] = left.map((part, i) => {
      const other = right[i];
      if (part && other) return part.#op(name, other);
      return name === "-" && other ? other.#op("unary-") : (part ?? other);
    });
    return varying && growing && [varying, growing];
  }
}

/** Floats that vary keep their type. Any other mixture is computed in doubles. */
function commonType(values: readonly Value[]): GridType {
  const [{ type }] = values;
  if (values.every((value) => value.type === type)) return type;
  return values.find((value) => value.varies !== 0 && isFloat(value.type))?.type ?? "float64";
}

const MAX_VALUES = 100_000;

export class Graph {
  /** The type of fractions that differ from pixel to pixel. */
  readonly real: GridType;
  readonly #values = new Map<string, Value>();

  constructor(real: GridType) {
    this.real = real;
  }

  /** The one value of this name, type and arguments. */
  value(
    name: string,
    type: GridType,
    making: Making,
    args: readonly Value[] = [],
    facts: Partial<Pick<Value, "varies" | "level" | "grows" | "limit">> = {},
  ): Value {
    const key = `${name} ${type} ${args.map(({ id }) => id)}`;
    const known = this.#values.get(key);
    if (known) return known;
    if (this.#values.size >= MAX_VALUES) fail(`the formula is past the limit of ${MAX_VALUES} steps`);
    const value = Object.assign(new Value(this, this.#values.size, type, making, args), facts);
    this.#values.set(key, value);
    return value;
  }

  constant(given: Scalar, type: GridType = "float64"): Value {
    const { of, wrap } = arithmeticOf(type);
    const number = wrap(of(given));
    const facts = { limit: Math.abs(Number(number)) };
    return this.value(Object.is(number, -0) ? "-0" : String(number), type, { kind: "constant", number }, [], facts);
  }

  /** A number that each frame gives. */
  given(name: string, read: (frame: Frame) => Scalar, grows = false, type: GridType = "float64"): Value {
    return this.value(`given ${name}`, type, { kind: "given", read }, [], { grows });
  }

  /** A function of values that are the same for all pixels. */
  number(name: string, type: GridType, args: readonly Value[], compute: (...args: Scalar[]) => Scalar): Value {
    const constants = args.flatMap(({ constant }) => constant ?? []);
    if (constants.length === args.length) return this.constant(compute(...constants), type);
    return this.value(name, type, { kind: "number", compute }, args);
  }

  grid(source: Source, type: GridType, channel = 0, varies = BY_PIXEL): Value {
    return this.value(`grid ${source.key} ${channel}`, type, { kind: "grid", source, channel }, [], { varies });
  }

  /** What each pixel ends a loop with. */
  outcomes(loop: Loop): Value[] {
    const { level, count, first, next, exits } = loop;
    const ends = [...next, ...exits.flatMap(({ condition, values }) => [condition, ...values])];
    const read = [
      count,
      ...first,
      ...ends,
      ...neededBy(ends, (value) => value.level >= level).flatMap(({ args }) => args),
    ];
    const outside = [...new Set(read.filter((value) => value.level < level))];
    const name = `loop ${loop.turn.id} ${[count, ...first, ...ends].map(({ id }) => id)}`;
    return first.map(({ type }, index) =>
      this.value(`${name} ${index}`, type, { kind: "outcome", loop, index }, outside, {
        varies: BY_PIXEL,
        grows: false,
      }),
    );
  }
}

/** Some values and all that they are made of, as far as those pass a test. Each comes after its arguments. */
export function neededBy(values: readonly Value[], passes: (value: Value) => boolean = () => true): Value[] {
  const needed = new Set(values.filter(passes));
  for (const { args } of needed) for (const arg of args) if (passes(arg)) needed.add(arg);
  return [...needed].sort((a, b) => a.id - b.id);
}

/** The whole part of a value as int32, and its fraction. Both keep their precision as time grows. */
export function wholeAndFraction(value: Value): [whole: Value, fraction: Value] {
  const near = value.real().modulo(1);
  const floor = near.op("floor");
  const whole = floor.cast("int32");
  return [value.parts ? whole.op("+", value.parts[1].op("floor").cast("int32")) : whole, near.op("-", floor)];
}

export const mix = (a: Value, b: Value, amount: Value): Value => b.real().op("-", a).op("*", amount).op("+", a);

export const clamp = (a: Value, low: Operand = 0, high: Operand = 1): Value => a.op("max", low).op("min", high);
