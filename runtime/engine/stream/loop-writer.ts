// Writes terms as the steps of one generated loop. schedule.ts decides which terms those are.
import type { FloatLane } from "../../numbers/elementary.ts";
import { floatFunctions } from "../../numbers/float-functions.ts";
import type { Primitives } from "../../numbers/primitives.ts";
import type { Scalar } from "../../numbers/types.ts";
import type { LoopLane, Type } from "../loops/loop.ts";
import { contains, LANES, type Lane } from "../storage.ts";
import { listOperand, type Operand } from "./instructions.ts";
import { quotient, remainder, wholePower, wrappedIndex, wrappedWord } from "./long-steps.ts";
import { type FloatPrimitive, type IntegerPrimitive, lacksZero } from "./ranges.ts";
import { ranged, Steps, type Value } from "./steps.ts";
import { groupedByWeight } from "./sums.ts";
import {
  type FormOf,
  isReal,
  isUniform,
  isWithin,
  type Memory,
  numberIn,
  type RepeatForm,
  type Table,
  type Term,
} from "./terms.ts";

/** Where a loop finds a term that it does not compute: as one of an item's channels, or as one value for the row. */
export interface Fetch {
  readonly operand: Operand;
  readonly lane: Lane;
  readonly channels: number | "single";
  readonly channel: number;
}

/** How a loop comes by a term: from memory, from the term's table, or with neither from its operands. */
export type Origin = Fetch | Table | undefined;

const typeOf = ({ domain }: Term): Type => (domain === "int" ? "i32" : (domain as Type));

/**
 * Past a rare case a loop goes on with a wrong value, and may index memory by it. That is safe only within the term's
 * range. A table makes ranges too tight for that, and a cast gives 0.
 */
const mustBeExact = ({ form, table, updates, range }: Term): boolean =>
  (table !== undefined && !updates) || (form.kind === "convert" && lacksZero(range));

export class LoopWriter {
  readonly steps: Steps & Primitives<Value>;
  /** What it computes, each after its operands. */
  readonly terms: Term[] = [];
  readonly #values = new Map<Term, Value>();
  readonly #results = new Map<Term, readonly Value[]>();
  /** The moving settings of each type, which share an address. */
  readonly #settings = new Map<Type, { terms: Term[]; operand: Operand }>();
  readonly #originOf: (term: Term) => Origin;
  readonly #isCareful: boolean;

  constructor(isCareful: boolean, originOf: (term: Term) => Origin) {
    const rem = (a: Value, b: Value): Value => remainder(this.steps, "f64", a, b);
    this.steps = Object.assign(new Steps(), { rem });
    this.#isCareful = isCareful;
    this.#originOf = originOf;
  }

  has(term: Term): boolean {
    return this.#values.has(term) || (term.form.kind === "result" && this.#values.has(term.operands[0]));
  }

  /** Interleaves some terms, or their low bits. */
  store(terms: readonly Term[], operand: Operand, lane: Lane): void {
    const args = terms.map((term) => this.steps.at(this.#value(term), typeOf(term)));
    this.steps.add({ op: "store", io: this.steps.address(operand), lane: lane as LoopLane, args });
  }

  /** Writes what a term still needs, depth first and the tallest operand first, so that few values are alive at once. */
  #value(goal: Term): Value {
    if (isUniform(goal)) return goal.updates ? this.#setting(goal) : numberIn(goal);
    const isWanted = (term: Term): boolean => !isUniform(term) && !this.#values.has(term);
    const stack = [goal];
    for (let term = stack.at(-1); term; term = stack.at(-1)) {
      if (isWanted(term)) {
        const origin = this.#originOf(term);
        // A sum takes each of its parts as it comes to it.
        const operands = term.form.kind === "sum" ? [] : term.operands;
        const wanted = (origin ? ("root" in origin ? [origin.root] : []) : operands).filter(isWanted);
        stack.push(...wanted.reverse().sort((a, b) => a.height - b.height));
        if (wanted.length > 0) continue;
        const value = origin && "operand" in origin ? this.#fetched(origin) : this.#computed(term, origin);
        this.#values.set(term, ranged(value, isReal(term) || !term.updates ? term.range : undefined));
      }
      stack.pop();
    }
    return this.#values.get(goal) as Value;
  }

  #setting(term: Term): Value {
    const lane = typeOf(term);
    const terms = this.#settings.get(lane)?.terms ?? [];
    const operand = this.#settings.get(lane)?.operand ?? listOperand(lane, () => terms.map(numberIn), true);
    this.#settings.set(lane, { terms, operand });
    if (!terms.includes(term)) terms.push(term);
    return this.steps.add({ op: "uniform", io: this.steps.address(operand), lane, at: terms.indexOf(term) });
  }

  #fetched({ operand, lane: given, channels, channel }: Fetch): Value {
    const lane = given as LoopLane;
    const io = this.steps.address(operand, lane);
    return this.steps.add(
      channels === "single" ? { op: "uniform", io, lane, at: 0 } : { op: "load", io, lane, channels, channel },
    );
  }

  #picture(memory: Memory): Operand {
    const known = this.steps.io.find((each) => each.kind === "memory" && each.memory.input === memory.input);
    return known ?? { kind: "memory", memory };
  }

  #computed(term: Term, table: Table | undefined): Value {
    const value = table
      ? this.#entry(term, table.values, this.steps.i32.sub(this.#value(table.root), table.span[0]))
      : this.#fromOperands(term);
    this.terms.push(term);
    return value;
  }

  #fromOperands(term: Term): Value {
    const { form, operands } = term;
    if (form.kind === "sum") return this.#sum(form);
    if (form.kind === "repeat") return this.#repeat(term, form);
    const [a, b, c] = operands.map((operand) => this.#value(operand));
    this.steps.isCareful = this.#isCareful || mustBeExact(term);
    switch (form.kind) {
      case "primitive":
        return this.#primitive(term, form.name as IntegerPrimitive | FloatPrimitive, a, b, c);
      case "convert":
        return this.#converted(operands[0], a, form.lane);
      case "list":
        return this.#entry(term, form.values, a);
      case "fetch":
        return this.steps.gather(this.#picture(form.memory), form.lane as LoopLane, a);
      case "result":
        return (this.#results.get(operands[0]) as Value[])[form.index];
      default:
        throw new Error(`a ${form.kind} term has no steps`);
    }
  }

  /** Words are the fastest to gather. */
  #entry(term: Term, values: () => ArrayLike<Scalar>, index: Value): Value {
    const lane = typeOf(term);
    const offset = this.steps.i32.shl(index, lane === "f64" ? 3 : 2);
    return this.steps.gather(listOperand(lane, values, term.updates !== undefined), lane, offset);
  }

  #sum({ parts, bias }: FormOf<"sum">): Value {
    const { add, sub, mul, shl } = this.steps.i32;
    const plus = (a: Value, b: Value): Value => (a === 0 ? b : add(a, b));
    let total = this.#value(bias);
    for (const group of groupedByWeight(parts)) {
      const weight = this.#value(group[0].weight);
      const part = group.reduce((sum: Value, { term }) => plus(sum, this.#value(term)), 0);
      const shift = typeof weight === "number" ? Math.log2(weight) : Number.NaN;
      if (weight === -1) total = sub(total, part);
      else total = plus(total, shift > 0 && Number.isInteger(shift) ? shl(part, shift) : mul(part, weight));
    }
    return total;
  }

  #repeat(term: Term, { times, turn, carried, first, exits, next }: RepeatForm): Value {
    const values = (terms: readonly Term[]): Value[] => terms.map((each) => this.#value(each));
    const results = this.steps.repeat(this.#value(times), carried.map(typeOf), values(first), (held, until, count) => {
      this.#values.set(turn, count);
      for (const [i, variable] of carried.entries()) this.#values.set(variable, held[i]);
      for (const exit of exits)
        until(this.#isTrue(typeOf(exit.condition), this.#value(exit.condition)), values(exit.values));
      return values(next);
    });
    this.#results.set(term, results);
    return 0;
  }

  #isTrue(type: Type, value: Value): Value {
    return truthOf(value) ?? this.steps.not(this.steps[type].equal(value, 0));
  }

  /** 1 or 0. If only the mask is used, the generator drops the number. */
  #number(type: Type, mask: Value): Value {
    const value = this.steps[type].select(mask, 1, 0);
    if (typeof value !== "number") value.truth = mask;
    return value;
  }

  #converted(source: Term, a: Value, lane: Lane): Value {
    const { steps } = this;
    const from = typeOf(source);
    const truth = truthOf(a);
    if (truth !== undefined) return this.#number(lane === "f32" || lane === "f64" ? lane : "i32", truth);
    if (lane === "f32" || lane === "f64") return from === "i32" ? steps[lane].fromWord(a) : steps[lane].fromReal(a);
    const word = from === "i32" ? a : wrappedWord(steps, from, a, source.neverNaN === true);
    if (lane === "i32" || (from !== "i32" && contains(LANES[lane].range, source.range))) return word;
    const { and, shl, shr } = steps.i32;
    return lane === "i16" ? shr(shl(word, 16), 16) : and(word, LANES[lane].range[1]);
  }

  #primitive(term: Term, name: IntegerPrimitive | FloatPrimitive, a: Value, b: Value, c: Value): Value {
    const type = typeOf(term);
    const x = this.steps[type];
    const truth = truthOf(a);
    switch (name) {
      case "add":
      case "sub":
      case "mul":
      case "min":
      case "max":
        return x[name](a, b);
      case "abs":
        return x.abs(a);
      case "less":
      case "lessOrEqual":
      case "equal": {
        const isNot = name === "equal" && b === 0 && truth !== undefined;
        return this.#number(type, isNot ? this.steps.not(truth) : x[name](a, b));
      }
      case "choose": {
        if (truth === undefined) return x.select(x.equal(a, 0), c, b);
        const [yes, no] = [truthOf(b), truthOf(c)];
        if (c === a && yes !== undefined) return this.#number(type, this.steps.i32.and(truth, yes));
        if (b === a && no !== undefined) return this.#number(type, this.steps.i32.or(truth, no));
        return x.select(truth, b, c);
      }
      default:
        return type === "i32"
          ? this.#ofIntegers(term, name as IntegerPrimitive, a, b)
          : this.#ofFloats(type, name as FloatPrimitive, a, b);
    }
  }

  #ofIntegers({ operands }: Term, name: IntegerPrimitive, a: Value, b: Value): Value {
    const { steps } = this;
    if (name === "pow") return wholePower(steps, a, b);
    if (name === "wrapIndex") return wrappedIndex(steps, a, b);
    if (name !== "quot" && name !== "floorDiv") return steps.i32[name as "and"](a, b);
    const areShort = operands.every((operand) => isWithin(operand, [-(2 ** 23), 2 ** 23]));
    return quotient(steps, areShort ? "f32" : "f64", a, b, name === "floorDiv");
  }

  #ofFloats(lane: FloatLane, name: FloatPrimitive, a: Value, b: Value): Value {
    const { steps } = this;
    const x = steps[lane];
    switch (name) {
      case "floor":
      case "sqrt":
        return x[name](a);
      case "divide":
      case "copySign":
        return x[name](a, b);
      case "quot":
        return x.select(x.equal(b, 0), 0, x.divide(a, b));
      case "rem":
      case "mod": {
        const isZero = x.equal(b, 0);
        const rest = remainder(steps, lane, a, x.select(isZero, 1, b));
        if (name === "rem") return x.select(isZero, 0, rest);
        const isOpposite = steps.i32.andNot(steps.i32.xor(x.less(rest, 0), x.less(b, 0)), x.equal(rest, 0));
        return x.select(isZero, 0, x.select(isOpposite, x.add(rest, b), rest));
      }
      default:
        return floatFunctions<Value>(steps, lane)[name as "pow"](a, b);
    }
  }
}

const truthOf = (value: Value): Value | undefined => (typeof value === "number" ? undefined : value.truth);
