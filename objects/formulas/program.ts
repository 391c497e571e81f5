// Compiles the language of #shade and #warp: `d = hypot(u, v); sin(d * 20); d; 0` has one definition and three results.
import { fail, plural, suggestion } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { combinerFor, OPERATORS } from "../../runtime/numbers/operators.ts";
import { cells, noise } from "./noise.ts";
import { checkArity, type Formula, inletCount, parseFormulas } from "./parser.ts";
import { clamp, fract, isLine, mix, op, pick, smoothstep, type Value } from "./values.ts";

/** What a formula reads from outside itself, for one frame. */
export interface Inputs {
  variable(name: string, channel: number): Value;
  /** `$f2` is inlet 1. */
  inlet(index: number, channel: number): Value;
  /** For each pixel, a random number from 0 up to the limit. */
  random(limit: Value): Value;
}

/** Which of the results to compute, and the channel that `c` and the inlets stand for in it. */
export type Wanted = readonly [result: number, channel: number];

const VARIABLES = ["x", "y", "aspect", "rows", "columns", "c", "t", "pi", ..."rgba", "r2", "g2", "b2", "a2"];

/** Definitions that every formula has: the position from the middle, in heights of the picture. */
const PRELUDE = "u = (x - 0.5) * aspect; v = y - 0.5";

const FUNCTIONS: Readonly<Record<string, { least: number; most: number; call(...args: Value[]): Value }>> = {
  mix: { least: 3, most: 3, call: mix },
  clamp: { least: 1, most: 3, call: (a, low = 0, high = 1) => clamp(a, low, high) },
  fract: { least: 1, most: 1, call: fract },
  step: { least: 2, most: 2, call: (edge, a) => op(a, ">=", edge) },
  smoothstep: { least: 3, most: 3, call: smoothstep },
  mod: { least: 2, most: 2, call: (a, b) => op(a, "%", b) },
  noise: { least: 1, most: 3, call: noise },
  cells: { least: 1, most: 3, call: cells },
};

/** The names that a shader has beyond those of `#expr`. */
export const SHADER_WORDS = [...VARIABLES, "u", "v", ...Object.keys(FUNCTIONS)];

/** A part of a formula. Equal parts are one term, and so are computed once. */
interface Term {
  readonly id: number;
  /** Whether it may differ from channel to channel. */
  readonly isPerChannel: boolean;
  compute(evaluate: (term: Term) => Value, inputs: Inputs, channel: number): Value;
}

const DEFINITION = /^\s*([a-z_]\w*)\s*=(?!=)(.*)$/is;

export class Program {
  /** How many inlets its `$f` names reach. */
  inlets = 1;
  readonly #results: Term[] = [];
  readonly #terms = new Map<string, Term>();
  readonly #definitions = new Map<string, Term>();
  readonly #variables: readonly string[];

  /** `settings` are the names of further variables. */
  constructor(text: string, settings: readonly string[] = []) {
    this.#variables = [...VARIABLES, ...settings];
    const stray = /\$(?![fi]\d)([a-z_]\w*)/i.exec(text);
    if (stray) fail(`in a formula, write a param as \${${stray[1]}}, and an inlet as $f1, $f2 and so on`);
    for (const part of `${PRELUDE}; ${text.replace(/;\s*$/, "")}`.split(";")) {
      const [, name, body = part] = DEFINITION.exec(part) ?? [];
      const [formula] = parseFormulas(body);
      this.inlets = Math.max(this.inlets, inletCount([formula]));
      if (name === undefined) this.#results.push(this.#compile(formula));
      else this.#definitions.set(name, this.#compile(formula));
    }
  }

  /** How many formulas it has, not counting definitions. */
  get results(): number {
    return this.#results.length;
  }

  run(inputs: Inputs, wanted: readonly Wanted[]): Value[] {
    const shared = new Map<Term, Value>();
    return wanted.map(([result, channel]) => {
      const own = new Map<Term, Value>();
      const evaluate = (term: Term): Value => {
        const known = term.isPerChannel ? own : shared;
        const value = known.get(term) ?? term.compute(evaluate, inputs, channel);
        known.set(term, value);
        return value;
      };
      return evaluate(this.#results[result]);
    });
  }

  #intern(key: string, isPerChannel: boolean, compute: Term["compute"]): Term {
    const term = this.#terms.get(key) ?? { id: this.#terms.size, isPerChannel, compute };
    this.#terms.set(key, term);
    return term;
  }

  #compile(formula: Formula): Term {
    switch (formula.kind) {
      case "number":
        return this.#intern(String(formula.value), false, () => Number(formula.value));
      case "inlet":
        return this.#intern(`$${formula.index}`, true, (_, inputs, channel) => inputs.inlet(formula.index, channel));
      case "variable":
        return this.#definitions.get(formula.name) ?? this.#variable(formula.name);
      case "call":
        return this.#call(
          formula.name,
          formula.args.map((arg) => this.#compile(arg)),
        );
    }
  }

  #variable(name: string): Term {
    if (!this.#variables.includes(name)) {
      const known = [...this.#variables, ...this.#definitions.keys()];
      if (Object.hasOwn(FUNCTIONS, name) || OPERATORS.has(name)) fail(`expected ( after ${name}`);
      fail(`unknown name ${name}${(name.length > 2 && suggestion(name, known)) || `; there are ${known.join(" ")}`}`);
    }
    if (/^[rgba]2$/.test(name)) this.inlets = Math.max(this.inlets, 2);
    return this.#intern(name, name === "c", (_, inputs, channel) => inputs.variable(name, channel));
  }

  #call(name: string, args: readonly Term[]): Term {
    const key = `${name}(${args.map(({ id }) => id)})`;
    const isPerChannel = args.some((arg) => arg.isPerChannel);
    if (name === "rand") {
      checkArity(name, args, 1);
      const unique = `${key}${this.#terms.size}`;
      return this.#intern(unique, isPerChannel, (evaluate, inputs) => inputs.random(evaluate(args[0])));
    }
    if (name === "if") {
      checkArity(name, args, 3);
      const [condition, yes, no] = args;
      // A branch that no pixel takes is not built.
      return this.#intern(key, isPerChannel, (evaluate) => {
        const test = evaluate(condition);
        return typeof test === "number" ? evaluate(test === 0 ? no : yes) : pick(test, evaluate(yes), evaluate(no));
      });
    }
    const call = functionNamed(name, args);
    const byChannel: Call[] = [];
    return this.#intern(key, isPerChannel, (evaluate, _, channel) => {
      byChannel[channel] ??= memoizeLast(call, isLine);
      return byChannel[channel](...args.map(evaluate));
    });
  }
}

type Call = (...values: Value[]) => Value;

function functionNamed(name: string, args: readonly Term[]): Call {
  if (Object.hasOwn(FUNCTIONS, name)) {
    const { least, most, call } = FUNCTIONS[name];
    const wanted = least === most ? plural(least, "argument") : `${least} to ${most} arguments`;
    return args.length >= least && args.length <= most
      ? call
      : fail(`expected ${wanted} for ${name}, got ${args.length}`);
  }
  if (!OPERATORS.has(name))
    fail(`unknown function ${name}${suggestion(name, [...Object.keys(FUNCTIONS), ...OPERATORS.keys()])}`);
  checkArity(name, args, combinerFor(name, "float32").isUnary ? 1 : 2);
  return (a, b) => op(a, name, b);
}
