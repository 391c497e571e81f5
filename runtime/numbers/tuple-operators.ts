import type { Arithmetic, RealFunction } from "./arithmetic.ts";
import type { TupleDefinition, TupleOperator } from "./operator.ts";
import { COMPLEX, REAL } from "./real-functions.ts";

const pair = (name: string, result: string, definition: TupleDefinition): TupleOperator => ({
  name,
  result,
  width: 2,
  definition,
});

/** A complex function of a alone, given as its real and imaginary parts. */
const complex = (name: string, result: string, parts: readonly RealFunction[]): TupleOperator => ({
  ...pair(name, result, (x, [re, im]) => parts.map((part) => x.real(part, re, im))),
  isUnary: true,
});

const minus: TupleDefinition = (x, a, b) => a.map((value, i) => x.sub(value, b[i]));

const times: TupleDefinition = (x, [a, b], [c, d]) => [
  x.sub(x.mul(a, c), x.mul(b, d)),
  x.add(x.mul(a, d), x.mul(b, c)),
];

const timesConjugate: TupleDefinition = (x, [a, b], [c, d]) => [
  x.add(x.mul(a, c), x.mul(b, d)),
  x.sub(x.mul(b, c), x.mul(a, d)),
];

const norm = <V>(x: Arithmetic<V>, [re, im]: readonly V[]): V => x.add(x.mul(re, re), x.mul(im, im));

const overNorm: TupleDefinition = (x, product, divisor) => {
  const size = norm(x, divisor);
  return product.map((part) => x.quot(part, size));
};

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
  complex("C.sqrt", "√a", COMPLEX.sqrt),
  complex("C.sin", "sin a", COMPLEX.sin),
  complex("C.cos", "cos a", COMPLEX.cos),
  complex("C.tanh", "tanh a", COMPLEX.tanh),
  complex("C.exp", "e^a", COMPLEX.exp),
  complex("C.log", "ln a", COMPLEX.log),
  complex("C.ln", "the same as C.log", COMPLEX.log),
  complex("C.log2", "log₂ a", COMPLEX.log2),
  complex("C.log10", "log₁₀ a", COMPLEX.log10),
  pair("c2p", "a − b as (radius, angle in hundredths of a degree)", (x, a, b) => {
    const [dy, dx] = minus(x, a, b);
    return [x.hypot(dy, dx), x.real(REAL.atan2Centidegrees, dy, dx)];
  }),
  pair("p2c", "(r, t) as (r·sin t, r·cos t) + b", (x, [radius, angle], b) => [
    x.add(x.real(REAL.scaledSin, angle, radius), b[0]),
    x.add(x.real(REAL.scaledCos, angle, radius), b[1]),
  ]),
  {
    name: "cross",
    result: "the cross product of triples",
    width: 3,
    definition: (x, a, b) =>
      [1, 2, 0].map((i) => {
        const j = (i + 1) % 3;
        return x.sub(x.mul(a[i], b[j]), x.mul(a[j], b[i]));
      }),
  },
];
