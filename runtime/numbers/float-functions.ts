// The functions of elementary.ts and angles.ts under the names that operators know them by.
import { arcTangent, CENTIDEGREES, doubleSine, RADIANS, singleSine, type Unit } from "./angles.ts";
import { exponentials, type FloatLane, logarithms, powers } from "./elementary.ts";
import type { Primitives } from "./primitives.ts";

export function floatFunctions<V>(x: Primitives<V>, lane: FloatLane) {
  const { exp, exp2, expm1 } = exponentials(x, lane);
  const { pow, roughPow } = powers(x);
  const inDoubles = (a: V, b: V): V => x.f32.fromReal(roughPow(x.f64.fromReal(a), x.f64.fromReal(b)));
  const sine = (unit: Unit, quarter: number) => (a: V) =>
    lane === "f32" ? singleSine(x, unit, a, quarter) : doubleSine(x, x.f64.mul(a, unit.radians), quarter);
  return {
    exp: (a: V) => exp(a),
    exp2,
    expm1,
    log: logarithms(x, lane).log,
    pow: lane === "f32" ? inDoubles : pow,
    roughPow: lane === "f32" ? inDoubles : roughPow,
    sin: sine(RADIANS, 0),
    cos: sine(RADIANS, 1),
    sinCentidegrees: sine(CENTIDEGREES, 0),
    cosCentidegrees: sine(CENTIDEGREES, 1),
    atan2: (up: V, across: V) => arcTangent(x, lane, RADIANS, up, across),
    atan2Centidegrees: (up: V, across: V) => arcTangent(x, lane, CENTIDEGREES, up, across),
  };
}
