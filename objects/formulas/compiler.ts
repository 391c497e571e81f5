// Turns the statements of a formula into values. Functions are written out where they are called.
import { MAX_TURNS } from "../../runtime/grid/repeat.ts";
import { fail, isFloat, PatchError, type Scalar, suggestion, widened } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { beatOf } from "./beat.ts";
import { FUNCTIONS } from "./functions.ts";
import { hashOf, hashTerm } from "./noise.ts";
import { checkArity, type Expression, FormulaError, failAt, MAX_INLETS, type Statement, type Token } from "./parser.ts";
import { BY_PIXEL, type Exit, type Graph, type Value } from "./values.ts";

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
export const TIME: Readonly<Record<string, (graph: Graph) => Value>> = {
  t: (graph) => graph.given("t", ({ session }) => session.timeline.now / 1000, true),
  beat: (graph) => graph.given("beat", ({ session }) => beatOf(session).now, true),
  pi: (graph) => graph.constant(Math.PI),
};

/** `pixel` reads inlet 0, and `pixel2` inlet 1. */
export const PIXEL = /^pixel([1-9]\d*)?$/;

/** The turns of repeats within one another, multiplied. */
const MAX_TURNS_IN_ALL = 100_000;
/** Functions that each call the last one twice would double the work without end. */
const MAX_CALLS = 50_000;

type Call = Expression & { kind: "call" };

interface UserFunction {
  readonly params: readonly string[];
  readonly body: Expression;
  /** The names before it. */
  readonly names: Names;
}

interface Names {
  readonly values: Map<string, Value>;
  readonly functions: Map<string, UserFunction>;
}

const copyOf = ({ values, functions }: Names): Names => ({ values: new Map(values), functions: new Map(functions) });

/** A repeat whose body is being compiled. */
interface OpenLoop {
  readonly turn: Value;
  readonly turnsInAll: Value;
  readonly carries: readonly string[];
  readonly exits: Exit[];
}

const namesDefinedIn = (body: readonly Statement[]): string[] =>
  body.flatMap((each) =>
    each.kind === "repeat" ? namesDefinedIn(each.body) : each.kind === "definition" ? each.token.text : [],
  );

function checkedTurns(count: Scalar, around: Scalar): number {
  const turns = Math.max(0, Math.floor(Number(count))) || 0;
  if (turns > MAX_TURNS) fail(`repeat ${turns} is past the limit of ${MAX_TURNS} turns`);
  if (turns * Number(around) > MAX_TURNS_IN_ALL)
    fail(`repeats within one another take ${turns * Number(around)} turns, past the limit of ${MAX_TURNS_IN_ALL}`);
  return turns;
}

/** An error, with the place of a token unless it has one. */
const placed = (error: unknown, token: Token): unknown =>
  error instanceof PatchError && !(error instanceof FormulaError) ? new FormulaError(token, error.message) : error;

function at<T>(token: Token, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw placed(error, token);
  }
}

class Compiler {
  readonly results: Value[] = [];
  readonly #scope: Scope;
  readonly #graph: Graph;
  readonly #loops: OpenLoop[] = [];
  /** For the errors that names out of reach get. */
  readonly #pastLoops = new Set<string>();
  #defining: string | undefined;
  #isCounting = false;
  #calls = 0;
  #draws = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
    this.#graph = scope.graph;
  }

  block(statements: readonly Statement[], names: Names): void {
    for (const statement of statements) at(statement.token, () => this.#statement(statement, names));
  }

  #statement(statement: Statement, names: Names): void {
    const { token, value } = statement;
    const loop = this.#loops.at(-1);
    if (statement.kind === "repeat") this.#repeat(statement, names);
    else if (statement.kind === "function")
      this.#define(token.text, { ...statement, body: value, names: copyOf(names) }, names);
    else if (statement.kind === "definition") {
      if (loop && token.text === "i") fail("i counts the turns of the repeat, and cannot be given a value");
      names.values.set(token.text, this.#value(value, names));
    } else if (statement.kind === "until") {
      const { exits, carries } = loop ?? fail("until belongs inside a repeat");
      const condition = this.#value(value, names);
      const values = carries.map((name) => names.values.get(name) as Value);
      exits.push({ condition: condition.varies === 0 ? condition.op("!=", 0).cast("float32") : condition, values });
    } else if (loop) fail("expected name = formula, until or repeat; a result belongs after the repeat");
    else this.results.push(this.#value(value, names));
  }

  /** Its body is compiled once here, so that a mistake shows although nothing calls it. */
  #define(name: string, definition: UserFunction, names: Names): void {
    this.#defining = name;
    this.#apply(
      definition,
      definition.params.map(() => this.#scope.literal(1)),
    );
    this.#defining = undefined;
    names.functions.set(name, definition);
  }

  #apply({ params, body, names }: UserFunction, args: readonly Value[]): Value {
    const inner = copyOf(names);
    for (const [i, param] of params.entries()) inner.values.set(param, args[i]);
    return this.#value(body, inner);
  }

  #repeat({ token, value, body }: Statement & { kind: "repeat" }, names: Names): void {
    const graph = this.#graph;
    const level = this.#loops.length + 1;
    const around = this.#loops.at(-1)?.turnsInAll ?? graph.constant(1);
    const count = at(value.token, () => this.#countOf(value, names, around));
    const defined = new Set(namesDefinedIn(body));
    const carries = [...defined].filter((name) => name !== "i" && this.#find(name, names));
    const setByLoop = (name: string, type: Value["type"]): Value =>
      graph.value(`${name} of ${token.from}`, type, { kind: "carried" }, [], { varies: BY_PIXEL, level });
    const turn = setByLoop("turn", "float32");
    const whole = this.#scope.literal(0).type;
    // Doubles are for what is the same in all pixels.
    const typeOf = ({ type }: Value): Value["type"] => (isFloat(type) ? graph.real : type);
    let first = carries.map((name) => this.#find(name, names) as Value).map((each) => each.cast(typeOf(each)));
    for (;;) {
      const carried = first.map(({ type }, i) => setByLoop(`carried ${i}`, type));
      const inner = copyOf(names);
      inner.values.set("i", turn.cast(isFloat(whole) ? graph.real : whole));
      for (const [i, name] of carries.entries()) inner.values.set(name, carried[i]);
      const exits: Exit[] = [];
      this.#loops.push({ turn, turnsInAll: count.op("*", around), carries, exits });
      this.block(body, inner);
      this.#loops.pop();
      const next = carries.map((name) => inner.values.get(name) as Value);
      // A whole number that is given a fraction in the loop has to start as one.
      const lists = [next, ...exits.map(({ values }) => values)];
      const wider = first.map((each, i) =>
        lists.some((list) => isFloat(list[i].type)) ? each.cast(graph.real) : each,
      );
      if (wider.some((each, i) => each !== first[i])) {
        first = wider;
        continue;
      }
      const typed = (values: readonly Value[]): Value[] => values.map((each, i) => each.cast(first[i].type));
      const outcomes = graph.outcomes({
        level,
        count: count.cast("float32"),
        turn,
        first,
        carried,
        next: typed(next),
        exits: exits.map(({ condition, values }) => ({ condition, values: typed(values) })),
      });
      for (const [i, name] of carries.entries()) names.values.set(name, outcomes[i]);
      for (const name of ["i", ...defined]) this.#pastLoops.add(name);
      return;
    }
  }

  #countOf(expression: Expression, names: Names, around: Value): Value {
    this.#isCounting = true;
    const count = this.#value(expression, names);
    this.#isCounting = false;
    if (count.varies !== 0)
      fail("the count of a repeat must be the same for all pixels and turns; give the greatest, and leave by until");
    return this.#graph.number("turns", "float64", [count, around], checkedTurns);
  }

  /** A long sum nests as deep as it has terms, so this and `#call` keep few calls on the stack. */
  #value(expression: Expression, names: Names): Value {
    try {
      switch (expression.kind) {
        case "number":
          // A count need not fit the type of the grid.
          return this.#isCounting ? this.#graph.constant(expression.value) : this.#scope.literal(expression.value);
        case "inlet":
          return this.#scope.inlet(expression.index);
        case "name":
          return this.#find(expression.token.text, names) ?? this.#refuseName(expression.token.text, names);
        case "call":
          return this.#call(expression, names);
      }
    } catch (error) {
      throw placed(error, expression.token);
    }
  }

  #find(name: string, names: Names): Value | undefined {
    if (names.values.has(name)) return names.values.get(name);
    if (this.#scope.names.includes(name)) return this.#scope.named(name);
    return Object.hasOwn(TIME, name) ? TIME[name](this.#graph) : undefined;
  }

  #refuseName(name: string, { values, functions }: Names): never {
    if (this.#pastLoops.has(name))
      fail(`${name} exists only inside its repeat; keep it in a name that is given a value before the repeat`);
    if (functions.has(name) || FUNCTIONS.has(name) || OPERATORS.has(name) || PIXEL.test(name))
      fail(`expected ( after ${name}`);
    const known = [...this.#scope.names, ...Object.keys(TIME), ...values.keys()];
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
      return call.args.map((arg) => this.#value(arg, names));
    };
    const own = names.functions.get(name);
    if (own) return this.#apply(own, argsOf(own.params.length));
    const builtIn = FUNCTIONS.get(name);
    if (builtIn) return builtIn.call(...argsOf(...builtIn.arity));
    if (name === "rand") return this.#random(argsOf(1)[0]);
    if (name === "if") {
      const [condition, yes, no] = argsOf(3);
      return condition.choose(yes, no);
    }
    const [pixel, number = "1"] = PIXEL.exec(name) ?? [];
    if (pixel && Number(number) <= MAX_INLETS) {
      const [y, x, channel] = argsOf(2, 3);
      return this.#scope.pixel(Number(number) - 1, y.real(), x.real(), channel);
    }
    checkArity(call, this.#arityOf(call, names));
    const [left, right] = call.args;
    return this.#value(left, names).op(name, right && this.#value(right, names));
  }

  #arityOf({ name, token }: Call, { functions }: Names): number {
    const operator = OPERATORS.get(name);
    if (!operator && name === this.#defining) failAt(token, `${name} cannot call itself; use repeat`);
    const known = [...functions.keys(), ...FUNCTIONS.keys(), "pixel", ...OPERATORS.keys()];
    if (!operator) fail(`unknown function ${name}${suggestion(name, known)}`);
    if (!this.#scope.hasEveryOperator) {
      if (name === "^") fail("^ is not a power here; write ** as in x ** 2");
      if (operator.width > 1) fail(`expected an operator on single values, got ${name}, which takes ${operator.width}`);
    }
    return operator.isUnary ? 1 : 2;
  }

  /** As the operator `rand`. Each turn of a loop stirs the bits anew. */
  #random(limit: Value): Value {
    const graph = this.#graph;
    const facts = { varies: BY_PIXEL, level: 0, grows: false };
    const drawn = graph.value(
      `random ${this.#draws++}`,
      "int32",
      { kind: "random" },
      limit.level === 0 ? [limit] : [],
      facts,
    );
    const bits = this.#loops.reduce(
      (earlier, { turn }) =>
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

/** The value of each result. */
export function compile(statements: readonly Statement[], scope: Scope): Value[] {
  const compiler = new Compiler(scope);
  compiler.block(statements, { values: new Map(), functions: new Map() });
  return compiler.results;
}
