// The arithmetic of "int" terms. It simplifies as it goes, by identities that hold for every int32 value in range.
// Below, c is a constant, s is a constant or a setting, and all arithmetic wraps at 32 bits.
import { NUMBERS, power } from "../../numbers/arithmetic.ts";
import type { Range } from "../../numbers/types.ts";
import { contains } from "../storage.ts";
import { type IntegerPrimitive, integerRange, intersection, lacksZero, squareRange, sumRange } from "./ranges.ts";
import { computed, derived, type Evaluate, once } from "./tables.ts";
import {
  assume,
  constant,
  constantIn,
  INT32,
  isUniform,
  isWithin,
  makeTerm,
  numberIn,
  type Part,
  type Term,
  uniform,
  updatesOf,
} from "./terms.ts";

const int32 = NUMBERS.int32;

export const ZERO = constant(0);
export const ONE = constant(1);
const MINUS_ONE = constant(-1);
const POSITIVE: Range = [1, INT32[1]];
const NOT_NEGATIVE: Range = [0, INT32[1]];

/** Past this many parts, a sum that is used in another is computed by itself. */
const MAX_INLINED_PARTS = 32;

function uniformProduct(a: Term, b: Term): Term {
  if (constantIn(a) === 1 || constantIn(b) === 0) return b;
  if (constantIn(b) === 1 || constantIn(a) === 0) return a;
  return once("mul", [a, b], () => derived("int", [a, b], int32.mul));
}

function uniformSum(a: Term, b: Term): Term {
  if (constantIn(a) === 0) return b;
  return constantIn(b) === 0 ? a : once("add", [a, b], () => derived("int", [a, b], int32.add));
}

/** A sum just as it is given. */
export function plainSum(
  parts: readonly Part[],
  bias: Term,
  limits: () => Range = () => INT32,
  follows: Term[] = [],
): Term {
  const operands = parts.map((part) => part.term);
  const uniforms = [bias, ...parts.map((part) => part.weight), ...follows];
  const bounds = (): Range => intersection(limits(), sumRange(parts, numberIn(bias)));
  const spec = { form: { kind: "sum", parts, bias }, domain: "int", bounds } as const;
  if (parts.length > MAX_INLINED_PARTS) return makeTerm({ ...spec, operands, follows: uniforms });
  const evaluate: Evaluate =
    parts.length === 1
      ? (value) => (Math.imul(value, numberIn(parts[0].weight)) + numberIn(bias)) | 0
      : (...values) =>
          parts.reduce((sum, part, i) => (sum + Math.imul(values[i], numberIn(part.weight))) | 0, numberIn(bias));
  // One moving setting among the operands is enough to have the table made again for each frame.
  const moving = uniforms.find((term) => term.updates);
  const clock = moving ? [uniform("int", () => 0, moving.updates)] : [];
  return computed({ ...spec, operands: [...operands, ...clock] }, evaluate);
}

/**
 * s·(t·a + u) → (s·t)·a + s·u
 * s·a + t·a   → (s + t)·a
 * 0·a → 0, and 1·a + 0 → a
 */
export function weightedSum(given: readonly Part[], givenBias = ZERO, limits?: () => Range): Term {
  const weights = new Map<Term, Term>();
  let bias = givenBias;
  const include = (term: Term, weight: Term): void => {
    const { form } = term;
    if (form.kind === "uniform") bias = uniformSum(bias, uniformProduct(term, weight));
    else if (form.kind !== "sum" || form.parts.length > MAX_INLINED_PARTS)
      weights.set(term, uniformSum(weights.get(term) ?? ZERO, weight));
    else {
      bias = uniformSum(bias, uniformProduct(form.bias, weight));
      for (const part of form.parts) include(part.term, uniformProduct(part.weight, weight));
    }
  };
  for (const { term, weight } of given) include(term, weight);
  const parts = [...weights]
    .filter(([, weight]) => constantIn(weight) !== 0)
    .map(([term, weight]) => ({ term, weight }));
  if (parts.length === 0) return bias;
  if (parts.length === 1 && constantIn(parts[0].weight) === 1 && constantIn(bias) === 0) return parts[0].term;
  // The sum as it was given may have the tighter range, as that of a remainder has.
  const givenRange = (): Range => intersection(limits?.() ?? INT32, sumRange(given, numberIn(givenBias)));
  const termsOf = (list: readonly Part[]): Term[] => list.flatMap(({ term, weight }) => [term, weight]);
  return once("sum", [...termsOf(parts), bias], () =>
    plainSum(parts, bias, givenRange, [...termsOf(given), givenBias]),
  );
}

const scaled = (term: Term, weight: Term, bias = ZERO): Term => weightedSum([{ term, weight }], bias);

const combined = (a: Term, b: Term, weight: Term, limits?: () => Range): Term =>
  weightedSum(
    [
      { term: a, weight: ONE },
      { term: b, weight },
    ],
    ZERO,
    limits,
  );

const EVALUATORS: Readonly<Record<IntegerPrimitive, Evaluate>> = {
  ...int32,
  wrapIndex: int32.mod,
};

function primitive(name: IntegerPrimitive, ...operands: Term[]): Term {
  const [a, b, c] = operands;
  const bounds = (): Range =>
    name === "mul" && a === b ? squareRange(a.range) : integerRange(name, a.range, b?.range, c?.range);
  const spec = { form: { kind: "primitive", name }, domain: "int", operands, bounds } as const;
  return once(name, operands, () => computed(spec, EVALUATORS[name]));
}

/** s ∘ a → a ∘ s, since the scheduler looks for uniform operands on the right. */
const commuting = (name: IntegerPrimitive, a: Term, b: Term): Term =>
  isUniform(a) ? primitive(name, b, a) : primitive(name, a, b);

const isPowerOfTwo = (n: number): boolean => n > 0 && (n & (n - 1)) === 0;

/** The range for a rule that saves little. A slider should not cause planning for the sake of those. */
const fixedRange = (term: Term): Range => (term.updates ? INT32 : term.range);

/** a·s → a sum of one part */
function mul(a: Term, b: Term): Term {
  if (isUniform(b)) return scaled(a, b);
  return isUniform(a) ? scaled(b, a) : primitive("mul", a, b);
}

/** a >> 0 → a */
function shr(a: Term, b: Term): Term {
  const count = isUniform(b) ? primitive("and", b, constant(31)) : b;
  return constantIn(count) === 0 ? a : primitive("shr", a, count);
}

/** a & (2ⁿ − 1) → a, if 0 ≤ a < 2ⁿ */
function and(a: Term, b: Term): Term {
  const mask = constantIn(b);
  const keepsAll = mask === -1 || (mask !== undefined && isPowerOfTwo(mask + 1) && contains([0, mask], fixedRange(a)));
  return keepsAll ? a : commuting("and", a, b);
}

interface Reciprocal {
  readonly factor: number;
  readonly shift: number;
  /** How many divisors must be added to make every dividend 0 or more. */
  readonly lift: number;
}

/**
 * With factor = ⌈2^shift / d⌉, n·factor / 2^shift exceeds n / d by n·(factor·d − 2^shift) / (d·2^shift). While that
 * is less than 1 / d it cannot reach the next whole number, so both round down alike. The least such shift has the
 * smallest products, and so the narrowest lanes.
 */
function reciprocalFor([low, high]: Range, divisor: number): Reciprocal | undefined {
  const lift = Math.max(0, Math.ceil(-low / divisor));
  const highest = high + lift * divisor;
  for (let shift = 1; divisor > 0 && shift < 31; shift++) {
    const factor = Math.ceil(2 ** shift / divisor);
    if (highest * factor > INT32[1]) break;
    if (highest * (factor * divisor - 2 ** shift) < 2 ** shift) return { factor, shift, lift };
  }
  return undefined;
}

/** ⌊a / s⌋ → ((a + lift·s)·factor >> shift) − lift, if some factor and shift are exact over the range of a. */
function byReciprocal(a: Term, divisor: Term): Term | undefined {
  const find = (): Reciprocal | undefined => reciprocalFor(a.range, numberIn(divisor));
  if (!assume([a, divisor], () => find() !== undefined)) return undefined;
  const found = (field: keyof Reciprocal): Term =>
    uniform("int", () => (find() as Reciprocal)[field] | 0, updatesOf([a, divisor]));
  const lift = isWithin(a, NOT_NEGATIVE) ? ZERO : found("lift");
  const lifted = scaled(a, ONE, uniformProduct(lift, divisor));
  return scaled(shr(scaled(lifted, found("factor")), found("shift")), ONE, uniformProduct(lift, MINUS_ONE));
}

const varyingByUniform = (a: Term, b: Term): boolean => isUniform(b) && !isUniform(a);

/** ⌊a / 2ⁿ⌋ → a >> n */
function floorDiv(a: Term, b: Term): Term {
  const divisor = constantIn(b) ?? 0;
  if (isPowerOfTwo(divisor)) return shr(a, constant(Math.log2(divisor)));
  return (varyingByUniform(a, b) ? byReciprocal(a, b) : undefined) ?? primitive("floorDiv", a, b);
}

/**
 * a / s → ⌊a / s⌋, if a ≥ 0 and s > 0
 * a / s → ⌊(a + (a < 0 ? s − 1 : 0)) / s⌋, if s > 0
 */
function quot(a: Term, b: Term): Term {
  if (constantIn(b) === 1) return a;
  if (!varyingByUniform(a, b) || !isWithin(b, POSITIVE)) return primitive("quot", a, b);
  if (isWithin(a, NOT_NEGATIVE)) return floorDiv(a, b);
  if (!assume([a, b], () => a.range[0] > INT32[0] + numberIn(b))) return primitive("quot", a, b);
  const raise = and(shr(a, constant(31)), uniformSum(b, MINUS_ONE));
  const raised = combined(a, raise, ONE, () => [a.range[0], Math.max(a.range[1], numberIn(b) - 2)]);
  return floorDiv(raised, b);
}

/** a ? b : c → b if a is never 0, and c if it always is */
function choose(condition: Term, yes: Term, no: Term): Term {
  if (lacksZero(fixedRange(condition))) return yes;
  return constantIn(condition) === 0 ? no : primitive("choose", condition, yes, no);
}

/** The rest of a / b → b ? a − quotient·b : 0 */
function rest(a: Term, b: Term, quotient: Term, limits: () => Range): Term {
  if (assume([b], () => lacksZero(b.range))) return combined(a, mul(quotient, b), MINUS_ONE, limits);
  return choose(b, combined(a, mul(quotient, b), MINUS_ONE), ZERO);
}

/** Whether 0 ≤ a < b. */
const isIndexInto = (a: Term, b: Term): boolean => contains([0, fixedRange(b)[0] - 1], fixedRange(a));

/**
 * a mod b → a, if 0 ≤ a < b
 * a mod 2ⁿ → a & (2ⁿ − 1)
 */
function mod(a: Term, b: Term): Term {
  if (isIndexInto(a, b)) return a;
  const divisor = constantIn(b) ?? 0;
  if (isPowerOfTwo(divisor)) return and(a, constant(divisor - 1));
  const isPositive = varyingByUniform(a, b) && isWithin(b, POSITIVE);
  const quotient = isPositive ? byReciprocal(a, b) : primitive("floorDiv", a, b);
  if (!quotient) return primitive("wrapIndex", a, b);
  return rest(a, b, quotient, () => [Math.min(0, b.range[0] + 1), Math.max(0, b.range[1] - 1)]);
}

/** a rem b → a mod b, if a ≥ 0 and b > 0 */
function rem(a: Term, b: Term): Term {
  if (assume([a, b], () => a.range[0] >= 0 && b.range[0] > 0)) return mod(a, b);
  const most = (): number => Math.max(-b.range[0], b.range[1]) - 1;
  return rest(a, b, quot(a, b), () => [-most(), most()]);
}

const isAtMost = (a: Term, b: Term): boolean => fixedRange(a)[1] <= fixedRange(b)[0];

export const INTEGER_RULES = {
  add: (a: Term, b: Term) => combined(a, b, ONE),
  sub: (a: Term, b: Term) => combined(a, b, MINUS_ONE),
  mul,
  quot,
  floorDiv,
  rem,
  mod,
  /** a^c → a product of squares */
  pow(a: Term, b: Term): Term {
    const exponent = constantIn(b);
    return exponent === undefined
      ? primitive("pow", a, b)
      : power({ of: (n) => constant(n), mul }, a, BigInt(exponent));
  },
  and,
  /** 0 | b → b, and 0 ^ b → b */
  or: (a: Term, b: Term) => (constantIn(a) === 0 ? b : commuting("or", a, b)),
  xor: (a: Term, b: Term) => (constantIn(a) === 0 ? b : commuting("xor", a, b)),
  /** a << s → a·(1 << s) */
  shl: (a: Term, b: Term) => (isUniform(b) ? scaled(a, primitive("shl", ONE, b)) : primitive("shl", a, b)),
  shr,
  /** min(a, b) → a and max(a, b) → b, if a ≤ b */
  min: (a: Term, b: Term) => (isAtMost(a, b) ? a : isAtMost(b, a) ? b : commuting("min", a, b)),
  max: (a: Term, b: Term) => (isAtMost(b, a) ? a : isAtMost(a, b) ? b : commuting("max", a, b)),
  less: (a: Term, b: Term) => primitive("less", a, b),
  lessOrEqual: (a: Term, b: Term) => primitive("lessOrEqual", a, b),
  equal: (a: Term, b: Term) => primitive("equal", a, b),
  /** |a| → a, if a ≥ 0 */
  abs: (a: Term) => (fixedRange(a)[0] >= 0 ? a : primitive("abs", a)),
  floor: (a: Term) => a,
  choose,
} as const;
