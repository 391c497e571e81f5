// The arithmetic of integer terms. It simplifies as it goes, by rules that hold for every int32 value in range.
import { type Arithmetic, NUMBERS, power } from "../../numbers/arithmetic.ts";
import type { Range } from "../../numbers/types.ts";
import { arrayOf, contains, LANE_OF, LANES, type Lane, UNBOUNDED } from "../storage.ts";
import { intersection, primitiveRange, squareRange, sumRange } from "./ranges.ts";
import { floatTerm, integerTerm, tabulatedTerm } from "./tables.ts";
import { constant, constantIn, domainOf, INT32, type Part, type Primitive, type Term } from "./terms.ts";

const int32 = NUMBERS.int32;

/** Past this many parts, a sum that is used in another is computed by itself. */
const MAX_INLINED_PARTS = 32;

export function weightedSum(given: readonly Part[], givenBias = 0, bounds: Range = INT32): Term {
  const weights = new Map<Term, number>();
  let bias = givenBias;
  const include = (term: Term, weight: number): void => {
    const { form } = term;
    if (form.kind === "constant") bias = (bias + Math.imul(form.value, weight)) | 0;
    else if (form.kind !== "sum" || form.parts.length > MAX_INLINED_PARTS)
      weights.set(term, ((weights.get(term) ?? 0) + weight) | 0);
    else {
      bias = (bias + Math.imul(form.bias, weight)) | 0;
      for (const part of form.parts) include(part.term, Math.imul(part.weight, weight));
    }
  };
  for (const { term, weight } of given) include(term, weight);
  const parts = [...weights].filter(([, weight]) => weight !== 0).map(([term, weight]) => ({ term, weight }));
  if (parts.length === 1 && parts[0].weight === 1 && bias === 0) return parts[0].term;
  const range = intersection(bounds, intersection(sumRange(parts, bias), sumRange(given, givenBias)));
  const evaluate = (...values: number[]): number =>
    values.reduce((total, value, i) => (total + Math.imul(value, parts[i].weight)) | 0, bias);
  const terms = parts.map((part) => part.term);
  return integerTerm({ kind: "sum", parts, bias }, terms, range, evaluate);
}

const scaled = (term: Term, weight: number, bias = 0): Term => weightedSum([{ term, weight }], bias);

const combined = (a: Term, b: Term, weight: number, bounds?: Range): Term =>
  weightedSum(
    [
      { term: a, weight: 1 },
      { term: b, weight },
    ],
    0,
    bounds,
  );

function primitive(name: Primitive, operands: Term[], bounds?: Range): Term {
  const evaluate: (...values: number[]) => number = int32[name];
  const known = operands.map(constantIn);
  if (known.every((value) => value !== undefined)) return constant(evaluate(...known));
  const range =
    bounds ??
    primitiveRange(
      name,
      operands.map((operand) => operand.range),
    );
  return integerTerm({ kind: "primitive", name, operands }, operands, range, evaluate);
}

/** The scheduler looks for constants on the right. */
const commuting = (name: Primitive, a: Term, b: Term): Term => primitive(name, a.depth === 0 ? [b, a] : [a, b]);

const isPowerOfTwo = (n: number): boolean => n > 0 && (n & (n - 1)) === 0;

function mul(a: Term, b: Term): Term {
  const [left, right] = [constantIn(a), constantIn(b)];
  if (right !== undefined) return scaled(a, right);
  if (left !== undefined) return scaled(b, left);
  return primitive("mul", [a, b], a === b ? squareRange(a.range) : undefined);
}

function shr(a: Term, b: Term): Term {
  const count = constantIn(b);
  if (count === undefined) return primitive("shr", [a, b]);
  return (count & 31) === 0 ? a : primitive("shr", [a, constant(count & 31)]);
}

function and(a: Term, b: Term): Term {
  const mask = constantIn(b);
  const keepsAll = mask !== undefined && (mask === -1 || (isPowerOfTwo(mask + 1) && contains([0, mask], a.range)));
  return keepsAll ? a : commuting("and", a, b);
}

/** Divides by a constant as a multiplication and a shift, if some such pair is exact over the whole range. */
function byReciprocal(a: Term, divisor: number): Term | undefined {
  const lift = Math.max(0, Math.ceil(-a.range[0] / divisor));
  const highest = a.range[1] + lift * divisor;
  for (let shift = 1; shift < 31; shift++) {
    const factor = Math.ceil(2 ** shift / divisor);
    if (highest * factor > INT32[1]) break;
    if (highest * (factor * divisor - 2 ** shift) >= 2 ** shift) continue;
    return scaled(shr(scaled(a, factor, (lift * divisor * factor) | 0), constant(shift)), 1, -lift | 0);
  }
  return undefined;
}

function floorDiv(a: Term, b: Term): Term {
  const divisor = constantIn(b) ?? 0;
  if (isPowerOfTwo(divisor)) return shr(a, constant(Math.log2(divisor)));
  return (divisor > 0 && byReciprocal(a, divisor)) || primitive("floorDiv", [a, b]);
}

function quot(a: Term, b: Term): Term {
  const divisor = constantIn(b) ?? 0;
  if (divisor === 1 || (divisor > 0 && a.range[0] >= 0)) return floorDiv(a, b);
  if (divisor > 0 && a.range[0] > INT32[0] + divisor) {
    // A negative dividend is cut toward zero by raising it first.
    const raise = and(shr(a, constant(31)), constant(divisor - 1));
    return floorDiv(combined(a, raise, 1, [a.range[0], Math.max(a.range[1], divisor - 2)]), b);
  }
  return primitive("quot", [a, b]);
}

function choose(condition: Term, yes: Term, no: Term): Term {
  if (condition.range[0] > 0 || condition.range[1] < 0) return yes;
  return constantIn(condition) === 0 ? no : primitive("choose", [condition, yes, no]);
}

function rest(a: Term, b: Term, quotient: Term, bounds: Range): Term {
  const hasNoZero = b.range[0] > 0 || b.range[1] < 0;
  return choose(b, combined(a, mul(quotient, b), -1, hasNoZero ? bounds : INT32), constant(0));
}

function mod(a: Term, b: Term): Term {
  if (contains([0, b.range[0] - 1], a.range)) return a;
  const divisor = constantIn(b) ?? 0;
  if (isPowerOfTwo(divisor)) return and(a, constant(divisor - 1));
  return rest(a, b, floorDiv(a, b), [Math.min(0, b.range[0] + 1), Math.max(0, b.range[1] - 1)]);
}

function rem(a: Term, b: Term): Term {
  if (a.range[0] >= 0 && b.range[0] > 0) return mod(a, b);
  const most = Math.max(-b.range[0], b.range[1]) - 1;
  return rest(a, b, quot(a, b), [-most, most]);
}

/** A function that has no kernel. */
export function opaque(evaluate: (...values: number[]) => number, ...operands: Term[]): Term {
  const known = operands.map(constantIn);
  return known.every((value) => value !== undefined) ? constant(evaluate(...known)) : tabulatedTerm(operands, evaluate);
}

/** A cast: to floats, to int32, or to the low bits that fit a narrower lane. */
export function convert(source: Term, lane: Lane): Term {
  const [domain, range] = [domainOf(lane), LANES[lane].range];
  if (source.domain === domain && contains(range, source.range)) return source;
  const cast = (value: number): number => arrayOf(lane, [value])[0];
  const known = constantIn(source);
  if (known !== undefined) return constant(cast(known), domain);
  const form = { kind: "convert", source, lane } as const;
  if (domain === "int") return integerTerm(form, [source], range, cast);
  return floatTerm(domain, { form, domain, range, depth: source.depth }, [source], cast);
}

/** The root of the sum of the squares, or of one operand as it is, computed in doubles. */
export function rootInDoubles(operands: Term[]): Term {
  const real = (form: Term["form"]): Term => ({ form, domain: "f64", range: UNBOUNDED, depth });
  const depth = Math.max(...operands.map((operand) => operand.depth));
  const doubles = operands.map((operand) => convert(operand, "f64"));
  const squares = doubles.map((term) => ({
    term: real({ kind: "primitive", name: "mul", operands: [term, term] }),
    weight: 1,
  }));
  const radicand = doubles.length === 1 ? doubles[0] : real({ kind: "sum", parts: squares, bias: -0 });
  return real({ kind: "primitive", name: "sqrt", operands: [radicand] });
}

function root(evaluate: (...values: number[]) => number, ...operands: Term[]): Term {
  if (operands.every((operand) => operand.depth === 0)) return opaque(evaluate, ...operands);
  const highest = evaluate(
    ...operands.map(({ range }) => (operands.length === 1 ? range[1] : Math.max(-range[0], range[1]))),
  );
  const form = { kind: "convert", source: rootInDoubles(operands), lane: "i32" } as const;
  return integerTerm(form, operands, highest < 0 ? INT32 : [0, highest], evaluate);
}

export function integerTerms(type: "uint8" | "int16" | "int32"): Arithmetic<Term> {
  const x: Arithmetic<Term> = {
    type,
    isFloat: false,
    of: (value) => constant(int32.of(value)),
    wrap: (a) => convert(a, LANE_OF[type]),
    add: (a, b) => combined(a, b, 1),
    sub: (a, b) => combined(a, b, -1),
    mul,
    quot,
    floorDiv,
    rem,
    mod,
    pow(a, b) {
      const exponent = constantIn(b);
      return exponent === undefined ? opaque(int32.pow, a, b) : power(x, a, BigInt(exponent));
    },
    and,
    or: (a, b) => (constantIn(a) === 0 ? b : commuting("or", a, b)),
    xor: (a, b) => (constantIn(a) === 0 ? b : commuting("xor", a, b)),
    shl(a, b) {
      const count = constantIn(b);
      return count === undefined ? primitive("shl", [a, b]) : scaled(a, 1 << count);
    },
    shr,
    min: (a, b) => (a.range[1] <= b.range[0] ? a : b.range[1] <= a.range[0] ? b : commuting("min", a, b)),
    max: (a, b) => (a.range[0] >= b.range[1] ? a : b.range[0] >= a.range[1] ? b : commuting("max", a, b)),
    less: (a, b) => primitive("less", [a, b]),
    lessOrEqual: (a, b) => primitive("lessOrEqual", [a, b]),
    equal: (a, b) => primitive("equal", [a, b]),
    hypot: (a, b) => root(int32.hypot, a, b),
    abs: (a) => (a.range[0] >= 0 ? a : primitive("abs", [a])),
    floor: (a) => a,
    sqrt: (a) => root(int32.sqrt, a),
    choose,
    real: (f, a, b) => opaque((p, q) => int32.real(f, p, q), a, b),
    whole: (f, a, b) => opaque((p, q) => int32.whole(f, p, q), a, b),
  };
  return x;
}
