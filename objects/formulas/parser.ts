// The text of a formula as a tree: `d = hypot(u, v); sin(d * 20)` has two statements, a definition and a result.
import { type Atom, LIMITS, numberIn, PatchError, plural, type Scalar, textOf } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";

/** A word or a sign of a formula, and its offset there. */
export interface Token {
  readonly text: string;
  readonly from: number;
}

/** A mistake in a formula, with the token that an editor should mark. */
export class FormulaError extends PatchError {
  readonly token: Token;

  constructor(token: Token, problem: string) {
    super(problem);
    this.token = token;
  }
}

export function failAt(token: Token, problem: string): never {
  throw new FormulaError(token, problem);
}

/** An error, with the place of a token unless it has one. */
export const placed = (error: unknown, token: Token): unknown =>
  error instanceof PatchError && !(error instanceof FormulaError) ? new FormulaError(token, error.message) : error;

export type Expression = { readonly token: Token } & (
  | { readonly kind: "number"; readonly value: Scalar; readonly isWhole: boolean }
  /** `$f2` is inlet 1, with the letter f. */
  | { readonly kind: "inlet"; readonly index: number; readonly letter: string }
  | { readonly kind: "name" }
  /** An operator or a function. `a ? b : c` is `if(a, b, c)`. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
);

/** The token of a definition or a function is its name. The value of a repeat is its count. */
export type Statement = { readonly token: Token; readonly value: Expression } & (
  | { readonly kind: "result" | "definition" | "until" }
  | { readonly kind: "function"; readonly params: readonly string[] }
  | { readonly kind: "repeat"; readonly body: readonly Statement[] }
);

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
export const MAX_INLETS = 100;

/** Operators such as abs- and C.* are functions too. */
const SIGNED_NAMES = [...OPERATORS.keys()].filter((name) => /^(?!unary)[a-z].*[-+*/%]/i.test(name));

const TOKEN = new RegExp(
  [
    /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/.source,
    `(?:${SIGNED_NAMES.map((name) => name.replace(/[+*.]/g, "\\$&")).join("|")})(?=\\()`,
    /\$?(?:C\.)?[a-z_]\w*/.source,
    /\*\*|<<|>>|[-+*/<>=!]=|&&|\|\||\S/.source,
  ].join("|"),
  "giu",
);
const NAME = /^[a-z_]\w*$/i;
const ASSIGNMENT = /^[-+*/]?=$/;

class Parser {
  readonly #tokens: Token[];
  readonly #end: Token;
  #at = 0;
  #depth = 0;

  constructor(text: string) {
    this.#tokens = Array.from(text.matchAll(TOKEN), (match) => ({ text: match[0], from: match.index }));
    this.#end = { text: "", from: text.trimEnd().length };
    if (this.#tokens.length > MAX_TOKENS)
      failAt(this.#tokens[MAX_TOKENS], `the formula is past the limit of ${MAX_TOKENS} tokens`);
  }

  /** The statements up to `closer`, which is empty for the end of the text. */
  block(closer: string): Statement[] {
    const statements = [this.#statement()];
    const mayGoOn = (): boolean => this.#take(";") || statements.at(-1)?.kind === "repeat";
    while (mayGoOn() && this.#peek().text !== closer) statements.push(this.#statement());
    if (!this.#take(closer)) this.#expected(closer ? `an operator, ; or ${closer}` : "an operator");
    return statements;
  }

  #peek(ahead = 0): Token {
    return this.#tokens[this.#at + ahead] ?? this.#end;
  }

  #next(): Token {
    return this.#tokens[this.#at++] ?? this.#end;
  }

  #take(text: string): boolean {
    return this.#peek().text === text && ++this.#at > 0;
  }

  #expect(text: string): void {
    if (!this.#take(text)) this.#expected(text);
  }

  #expected(what: string): never {
    return failAt(this.#peek(), `expected ${what} in the formula, got ${this.#peek().text || "its end"}`);
  }

  #nested<T>(read: () => T): T {
    if (++this.#depth > LIMITS.nesting) failAt(this.#peek(), `the formula is past the limit of ${LIMITS.nesting} deep`);
    const result = read();
    this.#depth--;
    return result;
  }

  #statement(): Statement {
    const token = this.#peek();
    if (NAME.test(token.text) && ASSIGNMENT.test(this.#peek(1).text)) return this.#definition();
    if (this.#take("until")) return { kind: "until", token, value: this.#conditional() };
    if (this.#take("repeat")) {
      const value = this.#conditional();
      this.#expect("{");
      return { kind: "repeat", token, value, body: this.#nested(() => this.block("}")) };
    }
    const head = this.#conditional();
    if (head.kind !== "call" || head.token !== token || !NAME.test(token.text) || !this.#take("="))
      return { kind: "result", token, value: head };
    const params = head.args.map(({ kind, token }) =>
      kind === "name" ? token.text : failAt(token, `expected a name for each argument of ${head.name}`),
    );
    const twice = head.args.find(({ token }, i) => params.indexOf(token.text) < i)?.token;
    if (twice) failAt(twice, `${head.name} has two arguments named ${twice.text}`);
    return { kind: "function", token, params, value: this.#conditional() };
  }

  /** `a += b` is `a = a + b`. */
  #definition(): Statement {
    const token = this.#next();
    const sign = this.#next();
    const value = this.#conditional();
    if (sign.text === "=") return { kind: "definition", token, value };
    return { kind: "definition", token, value: call(sign, sign.text[0], { kind: "name", token }, value) };
  }

  #conditional(): Expression {
    return this.#nested(() => {
      const condition = this.#binary(0);
      const token = this.#peek();
      if (!this.#take("?")) return condition;
      const yes = this.#conditional();
      this.#expect(":");
      return call(token, "if", condition, yes, this.#conditional());
    });
  }

  #binary(level: number): Expression {
    if (level === LEVELS.length) return this.#prefixed();
    let left = this.#binary(level + 1);
    while (LEVELS[level].includes(this.#peek().text)) {
      const token = this.#next();
      left = call(token, token.text, left, this.#binary(level + 1));
    }
    return left;
  }

  #prefixed(): Expression {
    if (Object.hasOwn(PREFIXES, this.#peek().text)) {
      const sign = this.#next();
      return call(sign, PREFIXES[sign.text], this.#prefixed());
    }
    const base = this.#primary();
    return this.#peek().text === "**" ? call(this.#next(), "**", base, this.#prefixed()) : base;
  }

  #primary(): Expression {
    if (this.#take("(")) {
      const inner = this.#conditional();
      this.#expect(")");
      return inner;
    }
    const value = numberIn(this.#peek().text);
    if (value === undefined && !/^\$?[a-z_]/i.test(this.#peek().text)) this.#expected("a number, $f1, a function or (");
    const token = this.#next();
    if (value !== undefined) return { kind: "number", token, value, isWhole: /^(0x.*|\d+)$/i.test(token.text) };
    if (token.text.startsWith("$")) return inlet(token);
    if (!this.#take("(")) return { kind: "name", token };
    const args = [this.#conditional()];
    while (this.#take(",")) args.push(this.#conditional());
    this.#expect(")");
    return call(token, token.text, ...args);
  }
}

const call = (token: Token, name: string, ...args: Expression[]): Expression => ({ kind: "call", token, name, args });

function inlet(token: Token): Expression {
  const [, letter, digits] =
    /^\$([a-z])(\d+)$/i.exec(token.text) ??
    failAt(token, `in a formula, write a param as \${${token.text.slice(1)}}, and an inlet as $f1, $f2 and so on`);
  const number = Number(digits);
  if (number < 1 || number > MAX_INLETS || !"fi".includes(letter))
    failAt(token, `expected $f1 to $f${MAX_INLETS} or the same with $i, got ${token.text}`);
  return { kind: "inlet", token, index: number - 1, letter };
}

export const parseFormula = (text: string): Statement[] => new Parser(text).block("");

export const formulaIn = (args: readonly Atom[]): string => args.map(textOf).join(" ").trim();

export const resultCount = (statements: readonly Statement[]): number =>
  statements.filter(({ kind }) => kind === "result").length;

export function checkArity(call: Expression & { kind: "call" }, least: number, most = least): void {
  const { token, name, args } = call;
  if (args.length >= least && args.length <= most) return;
  const range = most === Infinity ? `${least} or more arguments` : `${least} to ${most} arguments`;
  failAt(token, `expected ${least === most ? plural(least, "argument") : range} for ${name}, got ${args.length}`);
}
