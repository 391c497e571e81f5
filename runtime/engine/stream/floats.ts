// The arithmetic of float terms. Every step rounds, so none is reordered, and a rule must hold for NaN, infinities and
// both zeros too. Below, c is a constant.

import { RADIANS_PER_CENTIDEGREE } from "../../numbers/angles.ts";
import { type FloatArithmetic, integersOnly, NUMBERS } from "../../numbers/arithmetic.ts";
import { MAX_FACTORIAL } from "../../numbers/functions.ts";
import type { Range } from "../../numbers/types.ts";
import { contains } from "../storage.ts";
import { convert } from "./casts.ts";
import { INTEGER_RULES } from "./integers.ts";
import { type FloatPrimitive, floatRange, lacksZero, roundedRange } from "./ranges.ts";
import { recalled } from "./recall.ts";
import { asTable, computed, type Evaluate, listed, once } from "./tables.ts";
import { constant, constantIn, isPrimitive, isUniform, type Term } from "./terms.ts";

type FloatType = "float32" | "float64";

const isBounded = (term: Term): boolean => term.neverNaN === true && Number.isFinite(term.range[1] - term.range[0]);

/** Whether it is always 0 or −0. */
const isZero = (term: Term): boolean => isBounded(term) && term.range[0] === 0 && term.range[1] === 0;

const isBelow = (a: Term, b: Term): boolean => a.neverNaN === true && b.neverNaN === true && a.range[1] < b.range[0];

/** Even where a loop goes on past a rare case, functions of such sizes meet no infinity on the way. */
const isModest = (term: Term): boolean => term.neverNaN === true && contains([-(2 ** 60), 2 ** 60], term.range);

function lacksNaN(name: FloatPrimitive, operands: readonly Term[]): boolean | undefined {
  const [a, b, c] = operands;
  if (name === "min" || name === "max") return b.neverNaN;
  if (name === "less" || name === "lessOrEqual" || name === "equal") return true;
  if (name === "choose") return b.neverNaN && c.neverNaN;
  if (["floor", "abs", "copySign", "exp", "exp2", "expm1"].includes(name)) return a.neverNaN;
  if (name === "sqrt" || name === "log") return a.neverNaN && a.range[0] >= 0;
  if (name === "divide") return operands.every(isBounded) && lacksZero(b.range);
  if (name === "rem" || name === "mod") return operands.every(isModest) && b.range[0] > 2 ** -60;
  if (/^(sin|cos|atan2)/.test(name)) return operands.every(isModest);
  return ["add", "sub", "mul", "quot"].includes(name) && operands.every(isBounded);
}

function lacksNegativeZero(name: FloatPrimitive, [a, b]: readonly Term[]): boolean | undefined {
  // A sum is −0 only if both its parts are, and a difference only if the first is.
  if (name === "add") return a.neverNegativeZero || b.neverNegativeZero;
  if (name === "sub") return a.neverNegativeZero;
  if (name !== "mul") return false;
  const isPositive = (term: Term): boolean => term.neverNegativeZero === true && term.range[0] >= 0;
  return a === b || (isPositive(a) && isPositive(b));
}

function floatTerms(type: FloatType): FloatArithmetic<Term> {
  const domain = type === "float32" ? "f32" : "f64";
  const numbers = NUMBERS[type];
  const of = (value: number | bigint): Term => constant(numbers.of(value), domain);

  const make = (name: FloatPrimitive, operands: Term[]): Term => {
    const [a, b, c] = operands;
    const isFraction = name === "sub" && isPrimitive(b, "floor") && b.operands[0] === a;
    const bounds = (): Range =>
      isFraction ? [0, 1] : roundedRange(floatRange(name, a === b, a.range, b?.range, c?.range), numbers.of);
    const term = computed({ form: { kind: "primitive", name }, domain, operands, bounds }, numbers[name] as Evaluate);
    if (isUniform(term) && !term.updates) return term;
    // A sine of a moving setting, say, is bounded in every frame.
    term.range = bounds();
    term.neverNaN = lacksNaN(name, operands);
    term.neverNegativeZero = lacksNegativeZero(name, operands);
    return isZero(term) && term.neverNegativeZero ? of(0) : term;
  };
  const primitive =
    (name: FloatPrimitive) =>
    (...operands: Term[]): Term =>
      once(name, operands, () => make(name, operands));

  /** a ∘ b → b ∘ a, so that equal terms are found, and a uniform operand is on the right */
  const ordered = (a: Term, b: Term): Term[] => (isUniform(a) || (!isUniform(b) && b.id < a.id) ? [b, a] : [a, b]);

  /** a + −0 → a, and a + ±0 → a if a is never −0 */
  const leavesAlone = (a: Term, b: Term): boolean =>
    Object.is(constantIn(b), -0) || (isZero(b) && a.neverNegativeZero === true);
  const add = (a: Term, b: Term): Term => {
    // a + a → a·2
    if (a === b) return mul(a, of(2));
    return leavesAlone(a, b) ? a : leavesAlone(b, a) ? b : primitive("add")(...ordered(a, b));
  };

  /** a·1 → a */
  const mul = (a: Term, b: Term): Term =>
    constantIn(b) === 1 ? a : constantIn(a) === 1 ? b : primitive("mul")(...ordered(a, b));

  /** a / 2ⁿ → a·2⁻ⁿ */
  const divide = (a: Term, b: Term): Term => {
    const divisor = Math.abs(constantIn(b) ?? 0);
    const isPowerOfTwo = divisor > 2 ** -100 && divisor < 2 ** 100 && 2 ** Math.round(Math.log2(divisor)) === divisor;
    return isPowerOfTwo ? mul(a, of(1 / Number(b.value))) : primitive("divide")(a, b);
  };

  /** a / b needs no test for 0, if b never is */
  const quot = (a: Term, b: Term): Term => (lacksZero(b.range) ? divide(a, b) : primitive("quot")(a, b));

  /** A function of float32 that is computed in float64. */
  const inDoubles =
    (formula: (...operands: Term[]) => Term) =>
    (...operands: Term[]): Term =>
      convert(formula(...operands.map((operand) => convert(operand, "f64"))), domain);

  /** a² → a·a */
  const power = (name: "pow" | "roughPow") => (a: Term, b: Term) => {
    if (constantIn(b) === 2) return mul(a, a);
    return type === "float64" ? primitive(name)(a, b) : inDoubles(DOUBLES.roughPow)(a, b);
  };

  const bitwise = (name: "and" | "or" | "xor") => (a: Term, b: Term) =>
    convert(INTEGER_RULES[name](convert(a, "i32"), convert(b, "i32")), domain);

  const ofCentidegrees = (name: "sin" | "cos") => (a: Term) =>
    type === "float32" ? primitive(`${name}Centidegrees`)(a) : primitive(name)(mul(a, of(RADIANS_PER_CENTIDEGREE)));

  const x: FloatArithmetic<Term> = {
    type,
    isFloat: true,
    of,
    wrap: (a) => a,
    add,
    sub: primitive("sub"),
    mul,
    divide,
    quot,
    floorDiv: (a, b) => x.floor(quot(a, b)),
    rem: primitive("rem"),
    mod: primitive("mod"),
    pow: power("pow"),
    roughPow: power("roughPow"),
    and: bitwise("and"),
    or: bitwise("or"),
    xor: bitwise("xor"),
    shl: integersOnly,
    shr: integersOnly,
    gcd: integersOnly,
    lcm: integersOnly,
    min: (a, b) => (isBelow(a, b) ? a : primitive("min")(a, b)),
    max: (a, b) => (isBelow(b, a) ? a : primitive("max")(a, b)),
    less: primitive("less"),
    lessOrEqual: primitive("lessOrEqual"),
    equal: primitive("equal"),
    copySign: primitive("copySign"),
    hypot: inDoubles((a, b) => DOUBLES.sqrt(DOUBLES.add(DOUBLES.mul(a, a), DOUBLES.mul(b, b)))),
    abs: primitive("abs"),
    floor: primitive("floor"),
    sqrt: primitive("sqrt"),
    // c ? a : b → a or b
    choose(condition, yes, no) {
      const known = constantIn(condition);
      return known === undefined ? primitive("choose")(condition, yes, no) : known === 0 ? no : yes;
    },
    sin: primitive("sin"),
    cos: primitive("cos"),
    sinCentidegrees: ofCentidegrees("sin"),
    cosCentidegrees: ofCentidegrees("cos"),
    atan2: primitive("atan2"),
    atan2Centidegrees: primitive("atan2Centidegrees"),
    exp: primitive("exp"),
    exp2: primitive("exp2"),
    expm1: primitive("expm1"),
    log: primitive("log"),
    factorial(a) {
      const values = Array.from({ length: MAX_FACTORIAL + 1 }, (_, n) => numbers.factorial(n));
      const finite = x.choose(x.less(a, of(Infinity)), a, of(0));
      return listed(domain, convert(x.max(x.min(finite, of(MAX_FACTORIAL)), of(0)), "u8"), () => values);
    },
    real(f, a, b) {
      if (f.isWhole)
        return (
          asTable(domain, [a, b], (p, q) => numbers.real(f, p, q)) ??
          inDoubles((p, q) => recalled(DOUBLES, f, p, q, "f64"))(a, b)
        );
      if (type === "float64" || f.suitsFloat32) return f.definition(x, a, b, true);
      return inDoubles((p, q) => f.definition(DOUBLES, p, q, false))(a, b);
    },
  };
  return x;
}

export const DOUBLES: FloatArithmetic<Term> = floatTerms("float64");
export const SINGLES: FloatArithmetic<Term> = floatTerms("float32");
