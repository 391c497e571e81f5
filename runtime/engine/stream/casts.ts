// Conversions between the domains of terms, and to the low bits of an integer.
import { arithmeticOf, NUMBERS } from "../../numbers/arithmetic.ts";
import type { Range, Scalar } from "../../numbers/types.ts";
import { contains, LANES, type Lane, UNBOUNDED, union } from "../storage.ts";
import { roundedRange } from "./ranges.ts";
import { computed, once } from "./tables.ts";
import { constantIn, domainOf, isPrimitive, isReal, isWithin, laneFor, type Term } from "./terms.ts";

const toInt32 = NUMBERS.int32.of;

const CASTS: Readonly<Record<Lane, (value: Scalar) => Scalar>> = {
  u8: (value) => toInt32(value) & 255,
  i16: (value) => (toInt32(value) << 16) >> 16,
  u16: (value) => toInt32(value) & 65535,
  i32: toInt32,
  i64: arithmeticOf("int64").of,
  f32: NUMBERS.float32.of,
  f64: Number,
};

function rangeAfter(source: Term, lane: Lane): Range {
  if (lane === "i64") return UNBOUNDED;
  if (lane === "f32" || lane === "f64") {
    const lasting = source.updates && !isReal(source) ? LANES[laneFor(source)].range : source.range;
    return roundedRange(lasting, lane === "f32" ? Math.fround : Number);
  }
  const cut = isReal(source) ? roundedRange(source.range, (value) => Math.trunc(value) + 0) : source.range;
  // NaN becomes 0.
  const range = isReal(source) && !source.neverNaN ? union(cut, [0, 0]) : cut;
  return contains(LANES[lane].range, range) ? range : LANES[lane].range;
}

/** Kernels convert int64 only to and from int32 and float64. This is the lane that a conversion must go through. */
function laneBetween({ domain }: Term, lane: Lane): Lane | undefined {
  if ((domain === "i64" && lane === "f32") || (domain === "f32" && lane === "i64")) return "f64";
  return domain === "i64" && LANES[lane].bytes < 4 ? "i32" : undefined;
}

export function convert(source: Term, lane: Lane): Term {
  const domain = domainOf(lane);
  // narrow(a) → a, if it fits
  const isUnchanged = LANES[lane].bytes >= 4 || (!source.updates && contains(LANES[lane].range, source.range));
  if (source.domain === domain && isUnchanged) return source;
  const inner = source.form.kind === "convert" ? source.operands[0] : undefined;
  // f32(f64(a)) → a, and i32(i64(a)) → a
  const wasWidened = source.domain === (domain === "f32" ? "f64" : "i64") && (domain === "f32" || domain === "int");
  if (inner?.domain === domain && wasWidened) return convert(inner, lane);
  // int(⌊a⌋) → int(a), if a ≥ 0
  if (isPrimitive(source, "floor") && domain === "int" && isWithin(source.operands[0], [0, Infinity]))
    return convert(source.operands[0], lane);
  // int(min(a, c)) → int(a), if a < ⌊c⌋ + 1 and c ≥ 0
  if (domain === "int" && isReal(source) && isPrimitive(source, "min")) {
    const [a, limit] = source.operands;
    const c = constantIn(limit) ?? -1;
    if (a.neverNaN && c >= 0 && a.range[1] < Math.floor(c) + 1) return convert(a, lane);
  }
  const between = laneBetween(source, lane);
  if (between) return convert(convert(source, between), lane);
  return once(`convert ${lane}`, [source], () => {
    const bounds = (): Range => rangeAfter(source, lane);
    const cast = CASTS[lane] as (value: number) => number;
    const term = computed({ form: { kind: "convert", lane }, domain, operands: [source], bounds }, cast);
    term.neverNaN ||= !isReal(source) || source.neverNaN;
    term.neverNegativeZero ||= !isReal(source) || (lane === "f64" && source.neverNegativeZero);
    return term;
  });
}
