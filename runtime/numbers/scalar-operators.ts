import { type Arithmetic, bitsOf } from "./arithmetic.ts";
import * as math from "./functions.ts";
import type { Associative, Formula, ScalarOperator } from "./operator.ts";
import { TYPES } from "./types.ts";

const two = (name: string, result: string, formula: Formula): ScalarOperator => ({ name, result, width: 1, formula });

const one = (name: string, result: string, formula: Formula): ScalarOperator => ({
  ...two(name, result, formula),
  isUnary: true,
});

const associative = (name: string, result: string, primitive: Associative): ScalarOperator => ({
  ...two(name, result, (x, a, b) => x[primitive](a, b)),
  primitive,
});

const real = (name: string, result: string, f: (a: number, b: number) => number): ScalarOperator =>
  two(name, result, (x, a, b) => x.real(f, a, b));

const realOfOne = (name: string, result: string, f: (a: number) => number): ScalarOperator =>
  one(name, result, (x, a) => x.real(f, a, a));

const integersOnly = (operator: ScalarOperator): ScalarOperator => ({ ...operator, integersOnly: true });

const twoToThe = (n: number): number => 2 ** n;
const halfToThe = (n: number): number => 2 ** -n;
const scaledBy = (f: (radians: number) => number) => (a: number, b: number) => b * f(a * math.RADIANS_PER_CENTIDEGREE);

const negate = <V>(x: Arithmetic<V>, a: V): V => x.mul(a, x.of(-1));
const square = <V>(x: Arithmetic<V>, a: V): V => x.mul(a, a);
const not = <V>(x: Arithmetic<V>, a: V): V => x.equal(a, x.of(0));
const shiftLeft: Formula = (x, a, b) => (x.isFloat ? x.mul(a, x.real(twoToThe, b, b)) : x.shl(a, b));
const shiftRight: Formula = (x, a, b) => (x.isFloat ? x.mul(a, x.real(halfToThe, b, b)) : x.shr(a, b));

// Both limit b to the room that a leaves, so that no step overflows.
const saturatingSum: Formula = (x, a, b) => {
  if (x.isFloat) return x.add(a, b);
  const least = x.sub(x.of(TYPES[x.type].lowest), x.min(a, x.of(0)));
  const most = x.sub(x.of(TYPES[x.type].highest), x.max(a, x.of(0)));
  return x.add(a, x.min(x.max(b, least), most));
};

const saturatingDifference: Formula = (x, a, b) => {
  if (x.isFloat) return x.sub(a, b);
  const least = x.sub(x.max(a, x.of(-1)), x.of(TYPES[x.type].highest));
  const most = x.sub(x.type === "uint8" ? a : x.min(a, x.of(-1)), x.of(TYPES[x.type].lowest));
  return x.sub(a, x.min(x.max(b, least), most));
};

const gcd: Formula = (x, a, b) => x.whole(math.gcd, a, b);

const trigonometry = (["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const).map((name) =>
  realOfOne(name, `${name} a, in radians`, Math[name]),
);

export const SCALAR_OPERATORS: readonly ScalarOperator[] = [
  two("ignore", "a", (_, a) => a),
  two("put", "b", (_, _a, b) => b),
  associative("+", "a + b", "add"),
  two("-", "a − b", (x, a, b) => x.sub(a, b)),
  two("inv+", "b − a", (x, a, b) => x.sub(b, a)),
  associative("*", "a·b", "mul"),
  two("*>>8", "(a·b) >> 8", (x, a, b) => shiftRight(x, x.mul(a, b), x.of(8))),
  two("/", "a / b, integers cut toward zero", (x, a, b) => x.quot(a, b)),
  two("inv*", "b / a", (x, a, b) => x.quot(b, a)),
  two("div", "a / b, rounded down", (x, a, b) => x.floorDiv(a, b)),
  two("swapdiv", "b / a, rounded down", (x, a, b) => x.floorDiv(b, a)),
  two("%", "a mod b, with the sign of b", (x, a, b) => x.mod(a, b)),
  two("swap%", "b mod a, with the sign of a", (x, a, b) => x.mod(b, a)),
  two("rem", "the rest of a / b, with the sign of a", (x, a, b) => x.rem(a, b)),
  two("swaprem", "the rest of b / a, with the sign of b", (x, a, b) => x.rem(b, a)),
  associative("|", "bitwise or; floats go through int32", "or"),
  associative("^", "bitwise exclusive or", "xor"),
  associative("&", "bitwise and", "and"),
  two("<<", "a shifted left by b mod 32 (64 in int64); a·2^b in floats", shiftLeft),
  two(">>", "a shifted right, keeping its sign; a·2^−b in floats", shiftRight),
  two("&&", "a ? b : a", (x, a, b) => x.choose(a, b, a)),
  two("||", "a ? a : b", (x, a, b) => x.choose(a, a, b)),
  associative("min", "the lesser", "min"),
  associative("max", "the greater", "max"),
  two("==", "1 if a = b, else 0", (x, a, b) => x.equal(a, b)),
  two("!=", "1 if a ≠ b, else 0", (x, a, b) => not(x, x.equal(a, b))),
  two(">", "1 if a > b, else 0", (x, a, b) => x.less(b, a)),
  two("<=", "1 if a ≤ b, else 0", (x, a, b) => x.lessOrEqual(a, b)),
  two("<", "1 if a < b, else 0", (x, a, b) => x.less(a, b)),
  two(">=", "1 if a ≥ b, else 0", (x, a, b) => x.lessOrEqual(b, a)),
  two("cmp", "−1, 0 or 1", (x, a, b) => x.sub(x.less(b, a), x.less(a, b))),
  two("abs-", "|a − b|", (x, a, b) => x.abs(x.sub(a, b))),
  two("sq-", "(a − b)²", (x, a, b) => square(x, x.sub(a, b))),
  two("avg", "(a + b) / 2", (x, a, b) => x.quot(x.add(a, b), x.of(2))),
  two("hypot", "√(a² + b²)", (x, a, b) => x.hypot(a, b)),
  two("clip+", "a + b, kept within an integer type", saturatingSum),
  two("clip-", "a − b, kept within an integer type", saturatingDifference),
  integersOnly(two("gcd", "the greatest common divisor", gcd)),
  integersOnly(two("gcd2", "the same as gcd", gcd)),
  integersOnly(two("lcm", "the least common multiple; 0 with 0", (x, a, b) => x.whole(math.lcm, a, b))),
  two("**", "a^b; 0 for a negative integer b", (x, a, b) => x.pow(a, b)),
  two("pow", "the same as **", (x, a, b) => x.pow(a, b)),
  real("ldexp", "a·2^b", (a, b) => a * 2 ** b),
  integersOnly(
    two("rol", "a rotated left within the type's width", (x, a, b) =>
      x.whole((bits, count) => math.rotateLeft(bits, count, bitsOf(x)), a, b),
    ),
  ),
  integersOnly(
    two("ror", "a rotated right within the type's width", (x, a, b) =>
      x.whole((bits, count) => math.rotateLeft(bits, -count, bitsOf(x)), a, b),
    ),
  ),
  real("sin*", "b·sin a, with a in hundredths of a degree", scaledBy(Math.sin)),
  real("cos*", "b·cos a, with a in hundredths of a degree", scaledBy(Math.cos)),
  real("tanh*", "b·tanh(a·π/18000)", scaledBy(Math.tanh)),
  real("atan2cd", "atan2(a, b) in hundredths of a degree", math.atan2cd),
  real("atan2", "atan2(a, b) in radians", Math.atan2),
  real("gamma", "floor(256·(a/256)^(256/b)); 0 for b ≤ 0", (a, b) =>
    b <= 0 ? 0 : Math.floor(256 * (a / 256) ** (256 / b)),
  ),
  real("log*", "b·ln|a|; 0 for a = 0", (a, b) => (a === 0 ? 0 : b * Math.log(Math.abs(a)))),
  real("/exp", "e^(a/b); 0 for b = 0", (a, b) => (b === 0 ? 0 : Math.exp(a / b))),

  one("unary-", "−a", negate),
  one("unary+", "a", (_, a) => a),
  one("!", "1 if a is 0, else 0", not),
  one("~", "−1 − a", (x, a) => x.sub(x.of(-1), a)),
  one("abs", "|a|", (x, a) => x.abs(a)),
  one("sqrt", "√a", (x, a) => x.sqrt(a)),
  one("fact", "the factorial of the whole part; 1 below 2", (x, a) => x.whole(math.factorial, a, a)),
  integersOnly(
    one("weight", "the bits set within the type's width", (x, a) => x.whole((n) => math.bitsSet(n, bitsOf(x)), a, a)),
  ),
  {
    ...two("rand", "a random r with 0 ≤ r < a; 0 for 0", (x, a, b) =>
      x.isFloat ? x.mul(a, x.mul(b, x.of(2 ** -31))) : x.mod(b, a),
    ),
    isRandom: true,
  },
  one("floor", "a rounded down", (x, a) => x.floor(a)),
  one("ceil", "a rounded up", (x, a) => negate(x, x.floor(negate(x, a)))),
  ...trigonometry,
  realOfOne("asinh", "the inverse of sinh", Math.asinh),
  realOfOne("acosh", "the inverse of cosh", Math.acosh),
  realOfOne("atanh", "the inverse of tanh", Math.atanh),
  realOfOne("exp", "e^a", Math.exp),
  realOfOne("expm1", "e^a − 1", Math.expm1),
  realOfOne("log", "ln a", Math.log),
  realOfOne("ln", "the same as log", Math.log),
  realOfOne("log2", "log₂ a", Math.log2),
  realOfOne("log10", "log₁₀ a", Math.log10),
  realOfOne("log1p", "ln(1 + a)", Math.log1p),
  realOfOne("cbrt", "∛a", Math.cbrt),
  realOfOne("erf", "the error function", math.erf),
  realOfOne("erfc", "1 − erf a", math.erfc),
];
