// What help and the editors need to know of formulas: their words, and where a mistake in one lies.
import { FORMULA_CLASSES, SHADER_CLASSES } from "../../runtime/language/parser.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { FUNCTIONS } from "./functions.ts";
import { checkExpr } from "./grid-expr.ts";
import { MovingNumber } from "./moving-settings.ts";
import { FormulaError, parseFormula, type Token } from "./parser.ts";
import { PICTURE_NAMES } from "./picture-scope.ts";
import { Shader } from "./render.ts";
import { compileScalars, PURE_DATA_FUNCTIONS } from "./scalar-expr.ts";

export interface Word {
  readonly name: string;
  /** As it is written, with its arguments. */
  readonly form: string;
  readonly help: string;
}

const worded = (helps: Readonly<Record<string, string>>): Word[] =>
  Object.entries(helps).map(([form, help]) => ({ name: /^[\w$]+/.exec(form)?.[0] ?? form, form, help }));

const PI = worded({ pi: "π." });
const OF_TIME = [
  ...worded({ t: "The time, in seconds.", beat: "The beats since the start, as [tempo] counts them." }),
  ...PI,
];
const OF_PICTURES = worded({
  ...PICTURE_NAMES,
  "pixel(y, x[, channel])": "The input at any place from 0 to 1, bilinearly and by the box's edge.",
  "pixel2(y, x[, channel])": "The same for the picture at inlet 1. pixel3 reads inlet 2, and so on.",
});
const OF_LOOPS = worded({
  "repeat N { … };": "Runs the statements at most N times, up to 10000. A name from outside may be given a new value.",
  "until CONDITION;": "In a repeat: this pixel leaves the loop.",
  i: "In a repeat: the turn, from 0.",
});
const OF_ALL = [...FUNCTIONS].map(([name, { usage, help }]): Word => ({ name, form: `${name}(${usage})`, help }));

/** All but the operators, by their headings in help. */
export const WORDS = { Names: [...OF_TIME, ...OF_PICTURES], Functions: OF_ALL, Loops: OF_LOOPS };

function operatorWords(): Word[] {
  return [...OPERATORS.values()]
    .filter(({ name, width }) => width === 1 && /^[a-z]\w*$/.test(name))
    .map(({ name, result, isUnary }) => ({
      name,
      form: `${name}(${isUnary || name === "rand" ? "a" : "a, b"})`,
      help: result,
    }));
}

/** The names that a text, which may be unfinished, defines. Those of a function's arguments last to its end. */
function definedIn(text: string): Word[] {
  const definitions = [...text.matchAll(/(?<![\w$])([a-z_]\w*)\s*(\([\w\s,]*\))?\s*=(?!=)([^;{}]*)/gi)];
  const last = definitions.at(-1);
  const isInLast = last && last.index + last[0].length === text.length;
  const params = (isInLast && last[2]?.match(/\w+/g)) || [];
  return [
    ...params.map((name) => ({ name, form: name, help: `An argument of ${last?.[1]}.` })),
    ...definitions.map(([, name, args = "", value]) => ({ name, form: name + args, help: `= ${value.trim()}` })),
  ];
}

/** The words that a formula of this class can use, after the text `before`. */
export function wordsOf(className: string, before = ""): Word[] {
  const functions = [...OF_ALL, ...operatorWords()];
  if (className === "expr")
    return [
      ...PI,
      ...functions,
      ...PURE_DATA_FUNCTIONS.map((name) => ({ name, form: name, help: "As in Pure Data." })),
    ];
  return [...definedIn(before), ...OF_TIME, ...OF_PICTURES, ...OF_LOOPS, ...functions];
}

function errorOf(check: () => unknown): FormulaError | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return error instanceof FormulaError ? error : undefined;
  }
}

/** Where the formula of a shader ends, and its messages begin. */
function endOfShader(text: string): number {
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(/[(),]/g)) {
    if (sign === "," && depth <= 0) return index;
    depth += sign === "(" ? 1 : sign === ")" ? -1 : 0;
  }
  return text.length;
}

/** The token that a box's error is about, if that lies in a formula. Its offset is in the box as it is written. */
export function mistakeIn(className: string, written: string, message: string): Token | undefined {
  const tokenAtFault = (offset: number, check: () => unknown): Token | undefined => {
    const error = errorOf(check);
    return error && message.includes(error.message) ? { ...error.token, from: offset + error.token.from } : undefined;
  };
  // Comments become spaces, and params numbers, each of its own length.
  const text = written
    .replace(/(?<=\s)\/\/.*/g, (comment) => " ".repeat(comment.length))
    .replace(/\$(\{[^\s{}]*\}|\d+)/g, (param) => "1".padStart(param.length, "0"));
  const start = text.indexOf(className) + className.length;
  const rest = text.slice(start, -1);
  if (className === "expr") return tokenAtFault(start, () => compileScalars(rest, []));
  if (FORMULA_CLASSES.includes(className)) return tokenAtFault(start, () => checkExpr(parseFormula(rest)));
  if (SHADER_CLASSES.includes(className))
    return tokenAtFault(start, () => new Shader(rest.slice(0, endOfShader(rest))).check());
  return [...rest.matchAll(/"([^"]*)"/g)]
    .map(({ 1: quoted, index }) => tokenAtFault(start + index + 1, () => new MovingNumber(quoted)))
    .find((token) => token !== undefined);
}
