// The arithmetic of terms for each type of grid. An operator's definition, given one of these, makes terms.
import { type Arithmetic, arithmeticOf, NUMBERS, type RealFunction } from "../../numbers/arithmetic.ts";
import { MAX_FACTORIAL } from "../../numbers/functions.ts";
import type { GridType, Scalar } from "../../numbers/types.ts";
import { LANE_OF, UNBOUNDED } from "../storage.ts";
import { convert } from "./casts.ts";
import { DOUBLES, SINGLES } from "./floats.ts";
import { INTEGER_RULES } from "./integers.ts";
import { spanOf } from "./ranges.ts";
import { recalled } from "./recall.ts";
import { asTable, computed, type Evaluate, listed, once } from "./tables.ts";
import { constant, type Domain, isUniform, type Primitive, type Term } from "./terms.ts";

const int32 = NUMBERS.int32;
const int64 = arithmeticOf("int64");

const asDouble = (term: Term): Term => convert(term, "f64");

/** A longer list takes more time to make than it saves in a few frames. */
const MAX_LIST = 65536;

/** f(a) as an entry of a list, if a has few values and they do not move. */
function overRange(domain: Domain, a: Term, f: (a: number) => number): Term | undefined {
  const [first] = a.range;
  if (a.updates || isUniform(a) || spanOf(a.range) > MAX_LIST) return undefined;
  const values = new Float64Array(spanOf(a.range)).map((_, i) => f(first + i));
  return listed(domain, INTEGER_RULES.sub(a, constant(first)), () => values);
}

/** f(a) as an entry of a short list, for a function of one operand that is flat from a limit on. */
function overSlope(x: Arithmetic<Term>, f: RealFunction, a: Term): Term | undefined {
  const limit = f.flatFrom;
  if (limit === undefined || isUniform(a)) return undefined;
  const numbers = a.domain === "i64" ? int64 : arithmeticOf("int32");
  const values = Array.from({ length: 2 * limit + 1 }, (_, i) => numbers.real(f, numbers.of(i - limit), numbers.of(0)));
  const index = x.add(x.max(x.min(a, x.of(limit)), x.of(-limit)), x.of(limit));
  return listed(a.domain, convert(index, "u8"), () => values);
}

function realOfIntegers(f: RealFunction, a: Term, b: Term): Term {
  const evaluate = (p: number, q: number): number => int32.real(f, p, q);
  const isOfOne = a === b || (isUniform(b) && !b.updates);
  const found =
    asTable("int", [a, b], evaluate) ??
    overSlope(TERMS.int32, f, a) ??
    (isOfOne ? overRange("int", a, (p) => evaluate(p, a === b ? p : Number(b.value))) : undefined);
  if (found) return found;
  const { factor } = f;
  const listedFactor = factor && overRange("f64", a, (p) => factor.exact(p, p));
  const value = listedFactor
    ? DOUBLES.mul(asDouble(b), listedFactor)
    : recalled(DOUBLES, f, asDouble(a), asDouble(b), "int");
  return convert(value, "i32");
}

function factorialIn(x: Arithmetic<Term>, domain: Domain, a: Term): Term {
  const numbers = domain === "i64" ? int64 : arithmeticOf("int32");
  const values = Array.from({ length: MAX_FACTORIAL + 1 }, (_, n): Scalar => numbers.factorial(numbers.of(n)));
  return listed(domain, convert(x.max(x.min(a, x.of(MAX_FACTORIAL)), x.of(0)), "u8"), () => values);
}

/** int64 has neither ranges nor rules: each primitive is a kernel. */
function longTerms(): Arithmetic<Term> {
  const primitive =
    (name: Primitive & keyof Arithmetic<Scalar>) =>
    (...operands: Term[]): Term => {
      const spec = { form: { kind: "primitive", name }, domain: "i64", operands, bounds: () => UNBOUNDED } as const;
      return once(name, operands, () => computed(spec, int64[name] as unknown as Evaluate));
    };
  const rest = (quotient: (a: Term, b: Term) => Term) => (a: Term, b: Term) =>
    x.choose(b, x.sub(a, x.mul(quotient(a, b), b)), x.of(0));
  const x: Arithmetic<Term> = {
    type: "int64",
    isFloat: false,
    of: (value) => constant(int64.of(value), "i64"),
    wrap: (a) => a,
    add: primitive("add"),
    sub: primitive("sub"),
    mul: primitive("mul"),
    quot: primitive("quot"),
    floorDiv: primitive("floorDiv"),
    rem: rest(primitive("quot")),
    mod: rest(primitive("floorDiv")),
    pow: primitive("pow"),
    and: primitive("and"),
    or: primitive("or"),
    xor: primitive("xor"),
    shl: primitive("shl"),
    shr: primitive("shr"),
    gcd: primitive("gcd"),
    lcm: primitive("lcm"),
    min: primitive("min"),
    max: primitive("max"),
    less: primitive("less"),
    lessOrEqual: primitive("lessOrEqual"),
    equal: primitive("equal"),
    hypot: primitive("hypot"),
    abs: primitive("abs"),
    floor: (a) => a,
    sqrt: (a) => convert(DOUBLES.sqrt(asDouble(a)), "i64"),
    choose: primitive("choose"),
    factorial: (a) => factorialIn(x, "i64", a),
    real: (f, a, b) =>
      asTable("i64", [a, b], (p, q) => int64.real(f, p, q) as number) ??
      overSlope(x, f, a) ??
      convert(recalled(DOUBLES, f, asDouble(a), asDouble(b), "i64"), "i64"),
  };
  return x;
}

const LONGS = longTerms();

function integerTerms(type: "uint8" | "int16" | "int32"): Arithmetic<Term> {
  const inLongs = (name: "gcd" | "lcm") => (a: Term, b: Term) =>
    asTable("int", [a, b], int32[name]) ?? convert(LONGS[name](convert(a, "i64"), convert(b, "i64")), "i32");
  const x: Arithmetic<Term> = {
    ...INTEGER_RULES,
    type,
    isFloat: false,
    of: (value) => constant(int32.of(value)),
    wrap: (a) => convert(a, LANE_OF[type]),
    gcd: inLongs("gcd"),
    lcm: inLongs("lcm"),
    hypot: (a, b) => convert(DOUBLES.hypot(asDouble(a), asDouble(b)), "i32"),
    sqrt: (a) => convert(DOUBLES.sqrt(asDouble(a)), "i32"),
    factorial: (a) => factorialIn(x, "int", a),
    real: realOfIntegers,
  };
  return x;
}

export const TERMS: Readonly<Record<GridType, Arithmetic<Term>>> = {
  uint8: integerTerms("uint8"),
  int16: integerTerms("int16"),
  int32: integerTerms("int32"),
  int64: LONGS,
  float32: SINGLES,
  float64: DOUBLES,
};
