// The C-like formulas of `expr` and `#expr`, as trees.
import { fail, LIMITS, numberIn, type Scalar } from "../../runtime/index.ts";

export type Formula =
  | { readonly kind: "number"; readonly value: Scalar; readonly isWhole: boolean }
  /** `$f2` is inlet 1, with the letter f. */
  | { readonly kind: "inlet"; readonly index: number; readonly letter: string }
  | { readonly kind: "variable"; readonly name: string }
  /** An operator or a function. `a ? b : c` is `if(a, b, c)`. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Formula[] };

/** From the loosest to the tightest. */
const LEVELS = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", ">", "<=", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const PREFIXES: Readonly<Record<string, string>> = { "-": "unary-", "+": "unary+", "!": "!", "~": "~" };
const MAX_TOKENS = 2000;
const MAX_INLETS = 100;

const TOKEN = new RegExp(
  [
    /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/,
    /\$[a-z]\d+/,
    // Operators such as abs- and C.* are functions too.
    /(?:C\.)?(?:[a-z_]\w*)?(?:(?<=abs|sq|clip|inv|sin|cos|tanh|log|swap|C\.)[-+*/%](?:conj)?)(?=\()/,
    /(?:C\.)?[a-z_]\w*/,
    /\*\*|<<|>>|[<>=!]=|&&|\|\||\S/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gi",
);

/** One formula for each part between semicolons. */
export function parseFormulas(text: string): Formula[] {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) fail(`the formula is past the limit of ${MAX_TOKENS} tokens`);
  let at = 0;
  let depth = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expected = (what: string): never => fail(`expected ${what} in the formula, got ${tokens[at] ?? "its end"}`);
  const expect = (token: string): unknown => take(token) || expected(token);
  const call = (name: string, ...args: Formula[]): Formula => ({ kind: "call", name, args });

  function conditional(): Formula {
    if (++depth > LIMITS.nesting) fail(`the formula is past the limit of ${LIMITS.nesting} deep`);
    let result = binary(0);
    if (take("?")) {
      const yes = conditional();
      expect(":");
      result = call("if", result, yes, conditional());
    }
    depth--;
    return result;
  }

  function binary(level: number): Formula {
    if (level === LEVELS.length) return prefixed();
    let left = binary(level + 1);
    while (LEVELS[level].includes(tokens[at])) left = call(tokens[at++], left, binary(level + 1));
    return left;
  }

  function prefixed(): Formula {
    if (Object.hasOwn(PREFIXES, tokens[at])) return call(PREFIXES[tokens[at++]], prefixed());
    const base = primary();
    return take("**") ? call("**", base, prefixed()) : base;
  }

  function primary(): Formula {
    if (take("(")) {
      const inner = conditional();
      expect(")");
      return inner;
    }
    const token = tokens[at] ?? "";
    const value = numberIn(token);
    if (value === undefined && !/^(\$[a-z]\d|[a-z_])/i.test(token)) expected("a number, $f1, a function or (");
    at++;
    if (value !== undefined) return { kind: "number", value, isWhole: /^(0x.*|\d+)$/i.test(token) };
    if (token.startsWith("$")) {
      const number = Number(token.slice(2));
      if (number < 1 || number > MAX_INLETS || !"fi".includes(token[1]))
        fail(`expected $f1 to $f${MAX_INLETS} or the same with $i, got ${token}`);
      return { kind: "inlet", index: number - 1, letter: token[1] };
    }
    if (!take("(")) return { kind: "variable", name: token };
    const args = [conditional()];
    while (take(",")) args.push(conditional());
    expect(")");
    return call(token, ...args);
  }

  const formulas = [conditional()];
  while (take(";") && at < tokens.length) formulas.push(conditional());
  return at < tokens.length ? expected("an operator") : formulas;
}

export function inletCount(formulas: readonly Formula[]): number {
  const highest = (formula: Formula): number =>
    formula.kind === "call" ? inletCount(formula.args) : formula.kind === "inlet" ? formula.index + 1 : 1;
  return Math.max(...formulas.map(highest));
}

export function checkArity(name: string, args: readonly unknown[], wanted: number): void {
  if (args.length !== wanted)
    fail(`expected ${wanted} argument${wanted === 1 ? "" : "s"} for ${name}, got ${args.length}`);
}
