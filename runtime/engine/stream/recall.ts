// A function whose result is cut to a whole number must give what JavaScript's `exact` gives. So the kernels estimate
// it in doubles, and only an estimate that lies very near a whole number is replaced, from the memo of memo.ts.
import type { FloatArithmetic, RealFunction } from "../../numbers/arithmetic.ts";
import { UNBOUNDED } from "../storage.ts";
import { convert } from "./casts.ts";
import { derived } from "./tables.ts";
import { isUniform, makeTerm, type Term } from "./terms.ts";

/** From these powers of two on, all the bits of a double that the result keeps are 0, and so are not in doubt. */
const TRUSTED_FROM_BIT = { int: 85, i64: 117, f64: 1024 } as const;

/** 1 where a value is within the error of any estimate, 2^-42 of itself, of a whole number other than 0. */
function doubtOf(x: FloatArithmetic<Term>, value: Term, trustedFrom: number): Term {
  const size = x.abs(value);
  const distance = x.abs(x.sub(x.floor(x.add(size, x.of(0.5))), size));
  const isNear = x.less(distance, x.mul(size, x.of(2 ** -42)));
  return x.choose(isNear, x.less(size, x.of(trustedFrom)), isNear);
}

/** A double that is cut to the same value of `result` as f(a, b). Its operands are doubles. */
export function recalled(
  x: FloatArithmetic<Term>,
  f: RealFunction,
  a: Term,
  b: Term,
  result: keyof typeof TRUSTED_FROM_BIT,
): Term {
  // Of b·g(a), only g(a) is remembered, which is in doubt for far fewer operands.
  const inner = f.factor ?? f;
  if (f.factor && isUniform(a))
    return x.mul(
      b,
      derived("f64", [a], (value: number) => inner.exact(value, value)),
    );
  const second = f.factor ? a : b;
  const estimate = inner.definition(x, a, second, false);
  const value = f.factor ? x.mul(b, estimate) : estimate;
  const doubt = doubtOf(x, inner.tested?.(x, value, a, second) ?? value, 2 ** TRUSTED_FROM_BIT[result]);
  const exact = makeTerm({
    form: { kind: "recall", function: inner },
    domain: "f64",
    operands: [estimate, convert(doubt, "u8"), a, second],
    bounds: () => UNBOUNDED,
  });
  return f.factor ? x.mul(b, exact) : exact;
}
