import { type Arithmetic, bitsOf, type RealFunction } from "./arithmetic.ts";
import type { Associative, Definition, ScalarOperator } from "./operator.ts";
import { REAL } from "./real-functions.ts";
import { TYPES } from "./types.ts";

const two = (name: string, result: string, definition: Definition): ScalarOperator => ({
  name,
  result,
  width: 1,
  definition,
});

const one = (name: string, result: string, definition: Definition): ScalarOperator => ({
  ...two(name, result, definition),
  isUnary: true,
});

const associative = (name: string, result: string, primitive: Associative): ScalarOperator => ({
  ...two(name, result, (x, a, b) => x[primitive](a, b)),
  primitive,
});

const real = (name: string, result: string, f: RealFunction): ScalarOperator =>
  two(name, result, (x, a, b) => x.real(f, a, b));

const realOfOne = (name: string, result: string, f: RealFunction): ScalarOperator =>
  one(name, result, (x, a) => x.real(f, a, a));

const integersOnly = (operator: ScalarOperator): ScalarOperator => ({ ...operator, integersOnly: true });

const negate = <V>(x: Arithmetic<V>, a: V): V => x.mul(a, x.of(-1));
const square = <V>(x: Arithmetic<V>, a: V): V => x.mul(a, a);
const not = <V>(x: Arithmetic<V>, a: V): V => x.equal(a, x.of(0));
const shiftLeft: Definition = (x, a, b) => (x.isFloat ? x.mul(a, x.real(REAL.twoToThe, b, b)) : x.shl(a, b));
const shiftRight: Definition = (x, a, b) => (x.isFloat ? x.mul(a, x.real(REAL.halfToThe, b, b)) : x.shr(a, b));

// Both limit b to the room that a leaves, so that no step overflows.
const saturatingSum: Definition = (x, a, b) => {
  if (x.isFloat) return x.add(a, b);
  const least = x.sub(x.of(TYPES[x.type].lowest), x.min(a, x.of(0)));
  const most = x.sub(x.of(TYPES[x.type].highest), x.max(a, x.of(0)));
  return x.add(a, x.min(x.max(b, least), most));
};

const saturatingDifference: Definition = (x, a, b) => {
  if (x.isFloat) return x.sub(a, b);
  const least = x.sub(x.max(a, x.of(-1)), x.of(TYPES[x.type].highest));
  const most = x.sub(x.type === "uint8" ? a : x.min(a, x.of(-1)), x.of(TYPES[x.type].lowest));
  return x.sub(a, x.min(x.max(b, least), most));
};

const gcd: Definition = (x, a, b) => x.gcd(a, b);

const rotateLeft: Definition = (x, a, b) => {
  const count = x.and(b, x.of(bitsOf(x) - 1));
  const lowBits = x.sub(x.shl(x.of(1), count), x.of(1));
  return x.or(x.shl(a, count), x.and(x.shr(a, x.sub(x.of(bitsOf(x)), count)), lowBits));
};

/** Counts in pairs of bits, then in nibbles, then in bytes, which one multiplication adds up in the top one. */
const bitsSet: Definition = (x, a) => {
  const width = Math.max(32, bitsOf(x));
  const everyByte = (byte: bigint) => x.of(byte * 0x0101010101010101n);
  const shifted = (value: typeof a, count: number) => x.shr(value, x.of(count));
  const bits = bitsOf(x) < width ? x.and(a, x.of(2 ** bitsOf(x) - 1)) : a;
  const pairs = x.sub(bits, x.and(shifted(bits, 1), everyByte(0x55n)));
  const nibbles = x.add(x.and(pairs, everyByte(0x33n)), x.and(shifted(pairs, 2), everyByte(0x33n)));
  const bytes = x.and(x.add(nibbles, shifted(nibbles, 4)), everyByte(0x0fn));
  return shifted(x.mul(bytes, everyByte(1n)), width - 8);
};

const trigonometry = (["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const).map((name) =>
  realOfOne(name, `${name} a, in radians`, REAL[name]),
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
  integersOnly(two("lcm", "the least common multiple; 0 with 0", (x, a, b) => x.lcm(a, b))),
  two("**", "a^b; 0 for a negative integer b", (x, a, b) => x.pow(a, b)),
  two("pow", "the same as **", (x, a, b) => x.pow(a, b)),
  real("ldexp", "a·2^b", REAL.ldexp),
  integersOnly(two("rol", "a rotated left within the type's width", rotateLeft)),
  integersOnly(two("ror", "a rotated right within the type's width", (x, a, b) => rotateLeft(x, a, negate(x, b)))),
  real("sin*", "b·sin a, with a in hundredths of a degree", REAL.scaledSin),
  real("cos*", "b·cos a, with a in hundredths of a degree", REAL.scaledCos),
  real("tanh*", "b·tanh(a·π/18000)", REAL.scaledTanh),
  real("atan2cd", "atan2(a, b) in hundredths of a degree", REAL.atan2Centidegrees),
  real("atan2", "atan2(a, b) in radians", REAL.atan2),
  real("gamma", "floor(256·(a/256)^(256/b)); 0 for b ≤ 0", REAL.gamma),
  real("log*", "b·ln|a|; 0 for a = 0", REAL.scaledLog),
  real("/exp", "e^(a/b); 0 for b = 0", REAL.expOfRatio),

  one("unary-", "−a", negate),
  one("unary+", "a", (_, a) => a),
  one("!", "1 if a is 0, else 0", not),
  one("~", "−1 − a", (x, a) => x.sub(x.of(-1), a)),
  one("abs", "|a|", (x, a) => x.abs(a)),
  one("sqrt", "√a", (x, a) => x.sqrt(a)),
  one("fact", "the factorial of the whole part; 1 below 2", (x, a) => x.factorial(a)),
  integersOnly(one("weight", "the bits set within the type's width", bitsSet)),
  {
    ...two("rand", "a random r with 0 ≤ r < a; 0 for 0", (x, a, b) =>
      x.isFloat ? x.mul(a, x.mul(b, x.of(2 ** -31))) : x.mod(b, a),
    ),
    isRandom: true,
  },
  one("floor", "a rounded down", (x, a) => x.floor(a)),
  one("ceil", "a rounded up", (x, a) => negate(x, x.floor(negate(x, a)))),
  ...trigonometry,
  realOfOne("asinh", "the inverse of sinh", REAL.asinh),
  realOfOne("acosh", "the inverse of cosh", REAL.acosh),
  realOfOne("atanh", "the inverse of tanh", REAL.atanh),
  realOfOne("exp", "e^a", REAL.exp),
  realOfOne("expm1", "e^a − 1", REAL.expm1),
  realOfOne("log", "ln a", REAL.log),
  realOfOne("ln", "the same as log", REAL.log),
  realOfOne("log2", "log₂ a", REAL.log2),
  realOfOne("log10", "log₁₀ a", REAL.log10),
  realOfOne("log1p", "ln(1 + a)", REAL.log1p),
  realOfOne("cbrt", "∛a", REAL.cbrt),
  realOfOne("erf", "the error function", REAL.erf),
  realOfOne("erfc", "1 − erf a", REAL.erfc),
];
