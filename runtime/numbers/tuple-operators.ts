import type { Arithmetic } from "./arithmetic.ts";
import { atan2cd, RADIANS_PER_CENTIDEGREE } from "./functions.ts";
import type { TupleFormula, TupleOperator } from "./operator.ts";

type Part = (re: number, im: number) => number;

const pair = (name: string, result: string, formula: TupleFormula): TupleOperator => ({
  name,
  result,
  width: 2,
  formula,
});

/** A complex function of a alone, given as its real and imaginary parts. */
const complex = (name: string, result: string, realPart: Part, imaginaryPart: Part): TupleOperator => ({
  ...pair(name, result, (x, [re, im]) => [x.real(realPart, re, im), x.real(imaginaryPart, re, im)]),
  isUnary: true,
});

const logarithm = (name: string, result: string, lnBase: number): TupleOperator =>
  complex(
    name,
    result,
    (re, im) => Math.log(Math.hypot(re, im)) / lnBase,
    (re, im) => Math.atan2(im, re) / lnBase,
  );

const minus: TupleFormula = (x, a, b) => a.map((value, i) => x.sub(value, b[i]));

const times: TupleFormula = (x, [a, b], [c, d]) => [x.sub(x.mul(a, c), x.mul(b, d)), x.add(x.mul(a, d), x.mul(b, c))];

const timesConjugate: TupleFormula = (x, [a, b], [c, d]) => [
  x.add(x.mul(a, c), x.mul(b, d)),
  x.sub(x.mul(b, c), x.mul(a, d)),
];

const norm = <V>(x: Arithmetic<V>, [re, im]: readonly V[]): V => x.add(x.mul(re, re), x.mul(im, im));

const overNorm: TupleFormula = (x, product, divisor) => {
  const size = norm(x, divisor);
  return product.map((part) => x.quot(part, size));
};

const rootPart = (re: number, im: number): number => Math.sqrt((Math.hypot(re, im) + re) / 2);
const tanhDivisor: Part = (re, im) => Math.cosh(2 * re) + Math.cos(2 * im);
const radiusSin: Part = (radius, angle) => radius * Math.sin(angle * RADIANS_PER_CENTIDEGREE);
const radiusCos: Part = (radius, angle) => radius * Math.cos(angle * RADIANS_PER_CENTIDEGREE);

export const TUPLE_OPERATORS: readonly TupleOperator[] = [
  pair("C.*", "a·b", times),
  pair("C.*conj", "a·conj b", timesConjugate),
  pair("C./", "a / b", (x, a, b) => overNorm(x, timesConjugate(x, a, b), b)),
  pair("C./conj", "a / conj b", (x, a, b) => overNorm(x, times(x, a, b), b)),
  pair("C.inv*", "b / a", (x, a, b) => overNorm(x, timesConjugate(x, b, a), a)),
  pair("C.sq-", "(a − b)²", (x, a, b) => {
    const difference = minus(x, a, b);
    return times(x, difference, difference);
  }),
  pair("C.abs-", "(|a − b|², 0)", (x, a, b) => [norm(x, minus(x, a, b)), x.of(0)]),
  complex("C.sqrt", "√a", rootPart, (re, im) => (im < 0 ? -1 : 1) * rootPart(-re, im)),
  complex(
    "C.sin",
    "sin a",
    (re, im) => Math.sin(re) * Math.cosh(im),
    (re, im) => Math.cos(re) * Math.sinh(im),
  ),
  complex(
    "C.cos",
    "cos a",
    (re, im) => Math.cos(re) * Math.cosh(im),
    (re, im) => -Math.sin(re) * Math.sinh(im),
  ),
  complex(
    "C.tanh",
    "tanh a",
    (re, im) => Math.tanh(2 * re) / (1 + Math.cos(2 * im) / Math.cosh(2 * re)),
    (re, im) => Math.sin(2 * im) / tanhDivisor(re, im),
  ),
  complex(
    "C.exp",
    "e^a",
    (re, im) => Math.exp(re) * Math.cos(im),
    (re, im) => Math.exp(re) * Math.sin(im),
  ),
  logarithm("C.log", "ln a", 1),
  logarithm("C.ln", "the same as C.log", 1),
  logarithm("C.log2", "log₂ a", Math.LN2),
  logarithm("C.log10", "log₁₀ a", Math.LN10),
  pair("c2p", "a − b as (radius, angle in hundredths of a degree)", (x, a, b) => {
    const [dy, dx] = minus(x, a, b);
    return [x.hypot(dy, dx), x.real(atan2cd, dy, dx)];
  }),
  pair("p2c", "(r, t) as (r·sin t, r·cos t) + b", (x, [radius, angle], b) => [
    x.add(x.real(radiusSin, radius, angle), b[0]),
    x.add(x.real(radiusCos, radius, angle), b[1]),
  ]),
  {
    name: "cross",
    result: "the cross product of triples",
    width: 3,
    formula: (x, a, b) =>
      [1, 2, 0].map((i) => {
        const j = (i + 1) % 3;
        return x.sub(x.mul(a[i], b[j]), x.mul(a[j], b[i]));
      }),
  },
];
