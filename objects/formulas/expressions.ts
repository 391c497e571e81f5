// Turns an expression into a value. Functions are written out where they are called.
import { fail, isFloat, type Scalar, suggestion, widened } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { beatOf } from "./beat.ts";
import { FUNCTIONS } from "./functions.ts";
import { refuseGlsl } from "./glsl.ts";
import { hashOf, hashTerm } from "./noise.ts";
import { checkArity, type Expression, failAt, MAX_INLETS, placed } from "./parser.ts";
import { BY_PIXEL, type Graph, type Value } from "./values.ts";

/** What a formula can read, which depends on the box that it is in. */
export interface Scope {
  readonly graph: Graph;
  /** Its names, beside those of `TIME`. */
  readonly names: readonly string[];
  /** Whether it has the operators for integers and for pairs, as `#expr` does. */
  readonly hasEveryOperator?: boolean;
  literal(number: Scalar): Value;
  named(name: string): Value;
  /** `$f2` is inlet 1. */
  inlet(index: number): Value;
  pixel(inlet: number, y: Value, x: Value, channel?: Value): Value;
}

/** The names that every formula has. */
const TIME: Readonly<Record<string, (graph: Graph) => Value>> = {
  t: (graph) => graph.given("t", ({ session }) => session.timeline.now / 1000, true),
  beat: (graph) => graph.given("beat", ({ session }) => beatOf(session).now, true),
  pi: (graph) => graph.constant(Math.PI),
};

/** `pixel` reads inlet 0, and `pixel2` inlet 1. */
const PIXEL = /^pixel([1-9]\d*)?$/;

/** Functions that each call the last one twice would double the work without end. */
const MAX_CALLS = 100_000;

type Call = Expression & { kind: "call" };

interface UserFunction {
  readonly params: readonly string[];
  readonly body: Expression;
  /** The names before it. */
  readonly names: Names;
}

export interface Names {
  readonly values: Map<string, Value>;
  readonly functions: Map<string, UserFunction>;
  /** Of the repeats around, the outermost first. */
  readonly turns: readonly Value[];
}

export const copyOf = ({ values, functions, turns }: Names): Names => ({
  values: new Map(values),
  functions: new Map(functions),
  turns,
});

/** Compiles the expressions of one formula, for one channel. */
export class Expressions {
  readonly scope: Scope;
  /** The names that ended with a repeat, which get an error of their own. */
  readonly ended = new Set<string>();
  #defining: string | undefined;
  #isCounting = false;
  #calls = 0;
  #draws = 0;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  /** Its body is compiled once here, so that a mistake shows although nothing calls it. */
  define(name: string, params: readonly string[], body: Expression, names: Names): void {
    const definition = { params, body, names: copyOf(names) };
    this.#defining = name;
    this.#apply(
      definition,
      params.map(() => this.scope.literal(1)),
      names,
    );
    this.#defining = undefined;
    names.functions.set(name, definition);
  }

  #apply({ params, body, names }: UserFunction, args: readonly Value[], { turns }: Names): Value {
    const inner = copyOf({ ...names, turns });
    for (const [i, param] of params.entries()) inner.values.set(param, args[i]);
    return this.value(body, inner);
  }

  /** Like `value`, but its numbers need not fit the type of the grid. */
  count(expression: Expression, names: Names): Value {
    this.#isCounting = true;
    const count = this.value(expression, names);
    this.#isCounting = false;
    return count;
  }

  /** A long sum nests as deep as it has terms, so this and `#call` keep few calls on the stack. */
  value(expression: Expression, names: Names): Value {
    try {
      switch (expression.kind) {
        case "number":
          return this.#isCounting ? this.scope.graph.constant(expression.value) : this.scope.literal(expression.value);
        case "inlet":
          return this.scope.inlet(expression.index);
        case "name":
          return this.find(expression.token.text, names) ?? this.#refuseName(expression.token.text, names);
        case "call":
          return this.#call(expression, names);
      }
    } catch (error) {
      throw placed(error, expression.token);
    }
  }

  find(name: string, names: Names): Value | undefined {
    if (names.values.has(name)) return names.values.get(name);
    if (this.scope.names.includes(name)) return this.scope.named(name);
    return Object.hasOwn(TIME, name) ? TIME[name](this.scope.graph) : undefined;
  }

  #refuseName(name: string, { values, functions }: Names): never {
    if (this.ended.has(name))
      fail(`${name} exists only inside its repeat; keep it in a name that is given a value before the repeat`);
    if (functions.has(name) || FUNCTIONS.has(name) || OPERATORS.has(name) || PIXEL.test(name))
      fail(`expected ( after ${name}`);
    refuseGlsl("name", name);
    const known = [...this.scope.names, ...Object.keys(TIME), ...values.keys()];
    return fail(
      `unknown name ${name}${(name.length > 2 && suggestion(name, known)) || `; there are ${known.join(" ")}`}`,
    );
  }

  #call(call: Call, names: Names): Value {
    if (++this.#calls > MAX_CALLS)
      fail(`with its functions written out, the formula is past the limit of ${MAX_CALLS} steps`);
    const { name } = call;
    const argsOf = (least: number, most = least): Value[] => {
      checkArity(call, least, most);
      return call.args.map((arg) => this.value(arg, names));
    };
    const own = names.functions.get(name);
    if (own) return this.#apply(own, argsOf(own.params.length), names);
    const builtIn = FUNCTIONS.get(name);
    if (builtIn) return builtIn.call(...argsOf(...builtIn.arity));
    if (name === "atan" && call.args.length === 2) return this.#call({ ...call, name: "atan2" }, names);
    if (name === "rand") return this.#random(argsOf(1)[0], names);
    if (name === "if") {
      const [condition, yes, no] = argsOf(3);
      return condition.choose(yes, no);
    }
    const [pixel, number = "1"] = PIXEL.exec(name) ?? [];
    if (pixel && Number(number) <= MAX_INLETS) {
      const [y, x, channel] = argsOf(2, 3);
      return this.scope.pixel(Number(number) - 1, y.real(), x.real(), channel);
    }
    checkArity(call, this.#arityOf(call, names));
    const [left, right] = call.args;
    return this.value(left, names).op(name, right && this.value(right, names));
  }

  #arityOf({ name, token }: Call, { functions }: Names): number {
    const operator = OPERATORS.get(name);
    if (!operator && name === this.#defining) failAt(token, `${name} cannot call itself; use repeat`);
    if (!operator) {
      refuseGlsl("function", name);
      const known = [...functions.keys(), ...FUNCTIONS.keys(), "pixel", ...OPERATORS.keys()];
      fail(`unknown function ${name}${suggestion(name, known)}`);
    }
    if (!this.scope.hasEveryOperator) {
      if (name === "^") fail("^ is not a power here; write ** as in x ** 2");
      if (operator.width > 1) fail(`expected an operator on single values, got ${name}, which takes ${operator.width}`);
    }
    return operator.isUnary ? 1 : 2;
  }

  /** As the operator `rand`. Each turn of a loop stirs the bits anew. */
  #random(limit: Value, { turns }: Names): Value {
    const { graph } = this.scope;
    const facts = { varies: BY_PIXEL, level: 0, grows: false };
    const drawn = graph.value(
      `random ${this.#draws++}`,
      "int32",
      { kind: "random" },
      limit.level === 0 ? [limit] : [],
      facts,
    );
    const bits = turns.reduce(
      (earlier, turn) =>
        hashOf([earlier, hashTerm(turn.cast("int32"), 0)])
          .op(">>", 1)
          .op("&", 2 ** 31 - 1),
      drawn,
    );
    if (isFloat(limit.type))
      return limit.op(
        "*",
        bits
          .op("&", -128)
          .cast(graph.real)
          .op("*", 2 ** -31),
      );
    const wide = widened(limit.type);
    return bits.cast(wide).op("%", limit.cast(wide)).cast(limit.type);
  }
}
