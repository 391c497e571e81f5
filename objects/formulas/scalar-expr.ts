import { defineObject, fail, type Handlers, suggestion } from "../../runtime/index.ts";
import { erf, erfc, factorial } from "../../runtime/numbers/functions.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import type { Session } from "../../runtime/patch/session.ts";
import { keepingFirst } from "../messages/arguments.ts";
import { DECIBELS, hertzToMidi, midiToHertz } from "../messages/maths.ts";
import { FUNCTIONS as SHARED } from "./functions.ts";
import { checkArity, type Expression, failAt, formulaIn, parseFormula } from "./parser.ts";
import { numbersOf } from "./running.ts";
import { Graph, type Value } from "./values.ts";

type Compute = (...args: number[]) => number;

const roundToEven = (a: number): number => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a));

/** As in C, these give a whole number if all their operands are whole, so that 1/2 is 0 and 1./2 is not. */
const CLOSED: Readonly<Record<string, Compute>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0 ? 0 : a / b),
  "unary-": (a) => -a,
  "unary+": (a) => a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  "%": (a, b) => (a | 0) % (b | 0) || 0,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "~": (a) => ~a,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "!": (a) => Number(a === 0),
  "&&": (a, b) => Number(Math.trunc(a) !== 0 && Math.trunc(b) !== 0),
  "||": (a, b) => Number(Math.trunc(a) !== 0 || Math.trunc(b) !== 0),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "<": (a, b) => Number(a < b),
  ">": (a, b) => Number(a > b),
  "<=": (a, b) => Number(a <= b),
  ">=": (a, b) => Number(a >= b),
  int: (a) => Math.trunc(a) + 0,
  isnan: (a) => Number(Number.isNaN(a)),
  isinf: (a) => Number(Math.abs(a) === Infinity),
  finite: (a) => Number(Number.isFinite(a)),
};

const FROM_MATH = [
  "sqrt",
  "cbrt",
  "exp",
  "expm1",
  "log",
  "log10",
  "log2",
  "log1p",
  "pow",
  "hypot",
  "floor",
  "ceil",
  "trunc",
] as const;
const TRIGONOMETRY = [
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "atan2",
  "sinh",
  "cosh",
  "tanh",
  "asinh",
  "acosh",
  "atanh",
] as const;

const REAL: Readonly<Record<string, Compute>> = {
  ...Object.fromEntries([...FROM_MATH, ...TRIGONOMETRY].map((name) => [name, Math[name]])),
  "**": Math.pow,
  ln: Math.log,
  float: (a) => a,
  rint: roundToEven,
  nearbyint: roundToEven,
  round: (a) => Math.sign(a) * Math.round(Math.abs(a)),
  fmod: (a, b) => a % b,
  modf: (a) => a % 1,
  imodf: Math.trunc,
  remainder: (a, b) => a - b * roundToEven(a / b),
  copysign: (a, b) => (b < 0 ? -Math.abs(a) : Math.abs(a)),
  ldexp: (a, b) => a * 2 ** Math.trunc(b),
  fact: (a) => Number(factorial(BigInt(a | 0))),
  erf,
  erfc,
  mtof: midiToHertz,
  ftom: hertzToMidi,
  ...DECIBELS,
};

const FUNCTIONS = new Map(Object.entries({ ...CLOSED, ...REAL }));

export const PURE_DATA_FUNCTIONS = [...FUNCTIONS.keys(), "random", "if"].filter((name) => /^\w+$/.test(name));

interface Compiled {
  readonly isWhole: boolean;
  value(session: Session): number;
}

/** A function that Pure Data lacks and the formulas over grids have. It is computed in doubles. */
function sharedCall(call: Expression & { kind: "call" }, args: readonly Compiled[]): Compiled {
  const { name, token } = call;
  const operator = OPERATORS.get(name);
  const shared = SHARED.get(name);
  if (!shared && !(operator?.width === 1 && !operator.isRandom && !operator.integersOnly))
    failAt(token, `unknown function ${name}${suggestion(name, [...PURE_DATA_FUNCTIONS, ...SHARED.keys()])}`);
  const [least, most] = shared?.arity ?? [operator?.isUnary ? 1 : 2];
  checkArity(call, least, most);
  const graph = new Graph("float64");
  const given = args.map((arg, i): Value => graph.given(String(i), ({ session }) => arg.value(session)));
  const numbersIn = numbersOf([shared ? shared.call(...given) : given[0].op(name, given[1])]);
  return { isWhole: false, value: (session) => Number(numbersIn({ session, inputs: [], size: [1, 1] })[0]) };
}

/** `inputs` grows to hold each inlet that the formula names. */
function compile(formula: Expression, inputs: number[]): Compiled {
  if (formula.kind === "number") return { isWhole: formula.isWhole, value: () => Number(formula.value) };
  if (formula.kind === "name") {
    const name = formula.token.text;
    const unset = (): number => (name === "pi" ? Math.PI : fail(`no [value ${name}] has been set`));
    return { isWhole: false, value: (session) => session.values.get(name) ?? unset() };
  }
  if (formula.kind === "inlet") {
    while (inputs.length <= formula.index) inputs.push(0);
    const isWhole = formula.letter === "i";
    return { isWhole, value: () => (isWhole ? Math.trunc(inputs[formula.index]) : inputs[formula.index]) };
  }
  const { name } = formula;
  const args = formula.args.map((arg) => compile(arg, inputs));
  const [a, b, c] = args;
  if (name === "if") {
    checkArity(formula, 3);
    return { isWhole: b.isWhole && c.isWhole, value: (session) => (a.value(session) !== 0 ? b : c).value(session) };
  }
  if (name === "random") {
    checkArity(formula, 2);
    const value = (session: Session): number => {
      const [low, high] = args.map((arg) => Math.trunc(arg.value(session)));
      return low + session.random.below(high - low);
    };
    return { isWhole: false, value };
  }
  const compute = FUNCTIONS.get(name);
  if (!compute) return sharedCall(formula, args);
  checkArity(formula, compute.length);
  const isWhole = name in CLOSED && args.every((arg) => arg.isWhole);
  const value: Compiled["value"] = b
    ? (session) => compute(a.value(session), b.value(session))
    : (session) => compute(a.value(session));
  return { isWhole, value: isWhole ? (session) => Math.trunc(value(session)) + 0 : value };
}

export function compileScalars(text: string, inputs: number[]): Compiled[] {
  return parseFormula(text).map(({ kind, token, value }) =>
    kind === "result"
      ? compile(value, inputs)
      : failAt(token, "expr has no definitions or loops; #expr has them, and takes single numbers too"),
  );
}

const expr = defineObject({
  name: "expr",
  summary: "Computes a C-like formula over numbers.",
  details:
    "Each of $f1, $f2… is an inlet, and $i1 is its whole part. A name is a [value]. As in C, 1/2 is 0 and 1./2 is 0.5. " +
    "Formulas that are separated by semicolons have an outlet each. It has pi, and the functions of `help formulas`.",
  example: { box: "expr hypot($f1, $f2) + 1", send: "3 4", gives: "6" },
  usage: "formula",
  args: "any",
  outlets: (_, args) => parseFormula(formulaIn(args)).length,
  create({ args, outlets, session }) {
    const inputs = [0];
    const compiled = compileScalars(formulaIn(args), inputs);
    const float = (value: number): void => {
      inputs[0] = value;
      const results = compiled.map((formula) => formula.value(session));
      for (let i = results.length - 1; i >= 0; i--) outlets[i].send(results[i]);
    };
    return inputs.map(
      (_, index): Handlers => (index === 0 ? { float, bang: () => float(inputs[0]) } : keepingFirst(inputs, index)),
    );
  },
});

export const CLASSES = [expr];
