// The primitives of runtime/numbers/primitives.ts as the steps of a loop. A function that is given these writes itself out.
import { ON_NUMBERS, type Primitives, type Reals, type Words } from "../../numbers/primitives.ts";
import type { Range } from "../../numbers/types.ts";
import type { LoopLane, Primitive, Step, Type } from "../loops/loop.ts";
import { typeOf } from "../loops/loop.ts";
import { contains, UNBOUNDED } from "../storage.ts";
import type { Operand } from "./instructions.ts";
import { floatRange } from "./ranges.ts";

export interface StepValue {
  readonly at: number;
  readonly type: Type;
  /** Holds in every frame, NaN aside. */
  range?: Range;
  /** Set if the value is 1 where this mask is true, and 0 elsewhere. */
  truth?: Value;
}

/** A constant is a plain number, which takes the type of the step that uses it. */
export type Value = StepValue | number;

export type Until = (mask: Value, values: readonly Value[]) => void;

interface Peak {
  readonly type: Type;
  readonly limit: number;
  readonly highest: Value;
}

const FLAG: Operand = { kind: "flag" };

export class Steps implements Omit<Primitives<Value>, "rem"> {
  readonly list: Step[] = [];
  /** A careful loop computes the rare cases. Any other only raises the flag if it meets one. */
  isCareful = false;
  /** The loop's addresses. */
  readonly io: Operand[] = [];
  readonly i32: Words<Value>;
  readonly f32 = this.#reals("f32");
  readonly f64 = this.#reals("f64");
  readonly #lanes: (LoopLane | undefined)[] = [];
  readonly #lists = new Map<Float64Array, Operand>();
  /** The greatest size so far that must not be past each limit. One test serves for them all. */
  #peaks = new Map<string, Peak>();

  constructor() {
    const step = (op: keyof Words<Value> & Primitive) => this.#primitive(op, "i32", ON_NUMBERS.i32[op]);
    const [and, andNot] = [step("and"), step("andNot")];
    this.i32 = {
      ...this.#ordered("i32"),
      and: (a, b) => (a === 0 || b === -1 ? a : b === 0 || a === -1 ? b : and(a, b)),
      andNot: (a, b) => (a === 0 || b === 0 ? a : b === -1 ? 0 : andNot(a, b)),
      or: step("or"),
      xor: step("xor"),
      shl: step("shl"),
      shr: step("shr"),
    };
  }

  add(step: Step): StepValue {
    return { at: this.list.push(step) - 1, type: typeOf(step) };
  }

  /** The number of the step that gives a value. */
  at(value: Value, type: Type): number {
    if (typeof value !== "number") return value.at;
    return this.add({ op: "constant", type, value: type === "f32" ? Math.fround(value) : value }).at;
  }

  /** One that is loaded in two lanes counts as two. */
  address(operand: Operand, lane?: LoopLane): number {
    const known = this.io.findIndex((each, i) => each === operand && this.#lanes[i] === lane);
    if (known >= 0) return known;
    this.#lanes.push(lane);
    return this.io.push(operand) - 1;
  }

  gather(operand: Operand, lane: LoopLane, byteOffset: Value): StepValue {
    return this.add({ op: "gather", io: this.address(operand), lane, args: [this.at(byteOffset, "i32")] });
  }

  not = (mask: Value): Value => this.i32.xor(mask, -1);

  entry(list: Float64Array, index: Value): Value {
    const operand: Operand = this.#lists.get(list) ?? { kind: "data", read: () => list, moves: false };
    this.#lists.set(list, operand);
    return this.gather(operand, "f64", this.i32.shl(index, 3));
  }

  isWithin(a: Value, low: number, high: number): boolean {
    return contains([low, high], rangeOf(a));
  }

  unlessPast(size: Value, limit: number, usual: readonly Value[], rare: () => readonly Value[]): readonly Value[] {
    if (typeof size === "number") return size > limit ? rare() : usual;
    if (this.isWithin(size, -Infinity, limit)) return usual;
    const { type } = size;
    if (this.isCareful) {
      const types = usual.map((value) => (value as StepValue).type);
      return this.repeat(1, types, usual, (carried, until) => {
        until(this.not(this[type].less(limit, size)), carried);
        return rare();
      });
    }
    const key = `${type} ${limit}`;
    this.#peaks.set(key, { type, limit, highest: this[type].max(size, this.#peaks.get(key)?.highest ?? limit) });
    return usual;
  }

  /** Raises the flag for the sizes since the last call. */
  flagPeaks(): void {
    for (const { type, limit, highest } of this.#peaks.values())
      this.add({ op: "flag", io: this.address(FLAG), args: [this.at(this[type].less(limit, highest), "i32")] });
    this.#peaks.clear();
  }

  /** As the `repeat` of a routine. */
  repeat(
    times: Value,
    types: readonly Type[],
    first: readonly Value[],
    takeTurn: (carried: readonly Value[], until: Until, turn: Value) => readonly Value[],
  ): Value[] {
    const variables = types.map((type, i) => this.add({ op: "variable", type, args: [this.at(first[i], type)] }));
    const readAll = (): Value[] => variables.map(({ at, type }) => this.add({ op: "read", type, args: [at] }));
    const peaksOutside = this.#peaks;
    this.#peaks = new Map();
    const turn = this.add({ op: "repeat", args: [this.at(times, "i32")] });
    let held: readonly Value[] = readAll();
    const assign = (values: readonly Value[]): void => {
      this.flagPeaks();
      for (const [i, { at, type }] of variables.entries())
        if (!Object.is(values[i], held[i])) this.add({ op: "assign", args: [at, this.at(values[i], type)] });
      held = values;
    };
    const until: Until = (mask, values) => {
      assign(values);
      this.add({ op: "until", args: [this.at(mask, "i32")] });
    };
    assign(takeTurn(held, until, turn));
    this.add({ op: "end" });
    this.#peaks = peaksOutside;
    return readAll();
  }

  /** A step on arguments of one type, or its value if they are all constants. */
  #primitive(op: Primitive, from: Type, fold: (a: number, b: number, c: number) => number, type = from) {
    return (...args: Value[]): Value =>
      args.every((arg) => typeof arg === "number")
        ? fold(args[0], args[1], args[2])
        : this.add({ op, type, args: args.map((arg) => this.at(arg, from)) });
  }

  #ordered(type: Type) {
    const numbers = ON_NUMBERS[type];
    const step = (op: keyof typeof numbers & Primitive, result = type) =>
      this.#primitive(op, type, numbers[op], result);
    const [sub, mul] = [step("sub"), step("mul")];
    const withRange = (op: "abs" | "min" | "max") => {
      const make = step(op);
      return (...args: Value[]): Value => {
        const [a, b] = args.map(rangeOf);
        return ranged(make(...args), type === "i32" ? undefined : floatRange(op, false, a, b));
      };
    };
    return {
      add: step("add"),
      sub: (a: Value, b: Value) => (Object.is(b, 0) ? a : sub(a, b)),
      mul: (a: Value, b: Value) => (b === 1 ? a : mul(a, b)),
      abs: withRange("abs"),
      min: withRange("min"),
      max: withRange("max"),
      less: step("less", "i32"),
      lessOrEqual: step("lessOrEqual", "i32"),
      equal: step("equal", "i32"),
      select: (mask: Value, yes: Value, no: Value): Value => {
        if (typeof mask === "number") return mask ? yes : no;
        return this.add({ op: "select", type, args: [mask.at, this.at(yes, type), this.at(no, type)] });
      },
    };
  }

  #reals(type: "f32" | "f64"): Reals<Value> {
    const numbers = ON_NUMBERS[type];
    const ordered = this.#ordered(type);
    const step = (op: Primitive, result: Type, ...args: number[]): StepValue => this.add({ op, type: result, args });
    const fromReal = this.#primitive("convert", type === "f32" ? "f64" : "f32", numbers.fromReal, type);
    return {
      ...ordered,
      divide: this.#primitive("divide", type, numbers.divide),
      addProduct: this.#primitive("addProduct", type, numbers.addProduct),
      floor: this.#primitive("floor", type, numbers.floor),
      sqrt: this.#primitive("sqrt", type, numbers.sqrt),
      copySign: (a, b) => {
        const sign = step("and", type, this.at(b, type), this.at(-0, type));
        return step("or", type, this.at(ordered.abs(a), type), sign.at);
      },
      fromWord: this.#primitive("convert", "i32", numbers.fromWord, type),
      toWord: this.#primitive("convert", type, numbers.toWord, "i32"),
      fromReal: (a) => ranged(fromReal(a), type === "f64" && typeof a !== "number" ? a.range : undefined),
      topBits: this.#primitive(type === "f32" ? "bits" : "highWord", type, numbers.topBits, "i32"),
      withTopBits: (a, bits) => {
        if (type === "f32") return step("bits", type, this.at(bits, "i32"));
        return step("fromWords", type, this.at(this.lowWord(a), "i32"), this.at(bits, "i32"));
      },
    };
  }

  lowWord = this.#primitive("lowWord", "f64", (a) => new Int32Array(Float64Array.of(a).buffer)[0], "i32");
}

const rangeOf = (a: Value): Range => (typeof a === "number" ? [a, a] : (a.range ?? UNBOUNDED));

export function ranged(value: Value, range: Range | undefined): Value {
  if (typeof value !== "number" && range) value.range = range;
  return value;
}
