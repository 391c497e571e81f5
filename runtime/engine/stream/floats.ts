// The arithmetic of float terms. Nothing is reordered, since every step rounds.
import { type Arithmetic, NUMBERS } from "../../numbers/arithmetic.ts";
import { UNBOUNDED } from "../storage.ts";
import { convert, integerTerms, rootInDoubles } from "./integers.ts";
import { floatTerm } from "./tables.ts";
import { constant, constantIn, type Form, type Part, type Primitive, type Term } from "./terms.ts";

export function floatTerms(type: "float32" | "float64"): Arithmetic<Term> {
  const domain = type === "float32" ? "f32" : "f64";
  const numbers = NUMBERS[type];
  const integers = integerTerms("int32");

  /** Computes now if every operand is a constant. `build` gives nothing where there is no kernel. */
  const folding =
    (evaluate: (...values: number[]) => number, build?: (...operands: Term[]) => Term | undefined) =>
    (...operands: Term[]): Term => {
      const known = operands.map(constantIn);
      if (known.every((value) => value !== undefined)) return constant(evaluate(...known), domain);
      return floatTerm(domain, build?.(...operands), operands, evaluate);
    };
  const term = (form: Form, operands: readonly Term[]): Term => ({
    form,
    domain,
    range: UNBOUNDED,
    depth: Math.max(...operands.map((operand) => operand.depth)),
  });
  const primitive = (name: Primitive): ((...operands: Term[]) => Term) =>
    folding(numbers[name], (...operands) => term({ kind: "primitive", name, operands }, operands));

  const bitwise = (name: "and" | "or" | "xor" | "shl" | "shr") => (a: Term, b: Term) =>
    convert(integers[name](convert(a, "i32"), convert(b, "i32")), domain);

  // Adding to −0 changes nothing, so a product with a constant is a sum of one part, and sums can be extended.
  const sum = (parts: Part[], ...operands: Term[]): Term => term({ kind: "sum", parts, bias: -0 }, operands);
  const partsOf = (a: Term): readonly Part[] => (a.form.kind === "sum" ? a.form.parts : [{ term: a, weight: 1 }]);
  const extended = (a: Term, b: Term, sign: number): Term => {
    const last = partsOf(b).length === 1 ? partsOf(b)[0] : { term: b, weight: 1 };
    return sum([...partsOf(a), { term: last.term, weight: sign * last.weight }], a, b);
  };
  const mul = folding(numbers.mul, (a, b) => {
    const [varying, weight] = a.depth === 0 ? [b, constantIn(a)] : [a, constantIn(b)];
    return weight === undefined ? primitive("mul")(a, b) : sum([{ term: varying, weight }], varying);
  });

  return {
    type,
    isFloat: true,
    of: (value) => constant(numbers.of(value), domain),
    wrap: (a) => a,
    add: folding(numbers.add, (a, b) => extended(a, b, 1)),
    sub: folding(numbers.sub, (a, b) => extended(a, b, -1)),
    mul,
    quot: primitive("quot"),
    floorDiv: (a, b) => primitive("floor")(primitive("quot")(a, b)),
    rem: folding(numbers.rem),
    mod: folding(numbers.mod),
    pow: folding(numbers.pow, (a, b) => (constantIn(b) === 2 ? mul(a, a) : undefined)),
    and: bitwise("and"),
    or: bitwise("or"),
    xor: bitwise("xor"),
    shl: bitwise("shl"),
    shr: bitwise("shr"),
    min: primitive("min"),
    max: primitive("max"),
    less: primitive("less"),
    lessOrEqual: primitive("lessOrEqual"),
    equal: primitive("equal"),
    hypot: folding(numbers.hypot, (a, b) => convert(rootInDoubles([a, b]), domain)),
    abs: primitive("abs"),
    floor: primitive("floor"),
    sqrt: primitive("sqrt"),
    choose: primitive("choose"),
    real: (f, a, b) => folding((p, q) => numbers.real(f, p, q))(a, b),
    whole: (f, a, b) => folding((p, q) => numbers.whole(f, p, q))(a, b),
  };
}
