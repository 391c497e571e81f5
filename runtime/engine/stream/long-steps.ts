// The exact operations that JavaScript has and a vector unit lacks, as steps: remainders, integer division and powers,
// and the cast that wraps.
import type { FloatLane } from "../../numbers/elementary.ts";
import type { Steps, Value } from "./steps.ts";

/** Enough to double the least float64 to the greatest. */
const MAX_DOUBLINGS = 2100;

/** The rest of two sizes in float64, a bit at a time. */
function longDivision(x: Steps, dividend: Value, divisor: Value): Value {
  const { add, sub, mul, less, lessOrEqual, select } = x.f64;
  // An infinite dividend becomes NaN.
  const finite = add(dividend, sub(dividend, dividend));
  const [greatest] = x.repeat(MAX_DOUBLINGS, ["f64"], [divisor], ([part], until) => {
    until(x.not(lessOrEqual(add(part, part), finite)), [part]);
    return [add(part, part)];
  });
  return x.repeat(MAX_DOUBLINGS, ["f64", "f64"], [finite, greatest], ([rest, part], until) => {
    const left = select(lessOrEqual(part, rest), sub(rest, part), rest);
    until(x.not(less(divisor, part)), [left, part]);
    return [left, mul(part, 0.5)];
  })[0];
}

/** The exact rest of a / b, with the sign of a. b is not 0. */
export function remainder(x: Steps, lane: FloatLane, a: Value, b: Value): Value {
  const { add, sub, mul, divide, min, max, abs, floor, less, select, copySign, topBits, withTopBits } = x[lane];
  const [dividend, divisor] = [abs(a), abs(b)];
  if (typeof divisor === "number" && divisor >= 1 && 2 ** (31 - Math.clz32(divisor)) === divisor)
    return copySign(sub(dividend, mul(floor(mul(dividend, 1 / divisor)), divisor)), a);
  // A quotient within the limit times either half of the divisor is exact.
  const quotient = floor(divide(dividend, divisor));
  const high = withTopBits(0, x.i32.and(topBits(divisor), lane === "f32" ? -4096 : -1));
  const rest = sub(sub(dividend, mul(quotient, high)), mul(quotient, sub(divisor, high)));
  const usual = min(divisor, max(0, select(less(rest, 0), add(rest, divisor), rest)));
  const [limit, huge] = lane === "f32" ? [2 ** 10, 2 ** 126] : [2 ** 20, 2 ** 1022];
  const size = select(less(huge, add(dividend, divisor)), Infinity, quotient);
  const [exact] = x.unlessPast(size, limit, [usual], () => [
    lane === "f32"
      ? x.f32.fromReal(remainder(x, "f64", x.f64.fromReal(dividend), x.f64.fromReal(divisor)))
      : longDivision(x, dividend, divisor),
  ]);
  return copySign(exact, a);
}

/** Cuts a float toward zero and wraps it to an int32, with NaN and infinity as 0. */
export function wrappedWord(x: Steps, lane: FloatLane, a: Value, neverNaN: boolean): Value {
  const { abs, max, lessOrEqual, toWord } = x[lane];
  const limit = 2 ** 31 - 128;
  if (neverNaN && x.isWithin(a, -limit, limit)) return toWord(a);
  if (x.isWithin(a, 0, limit)) return toWord(max(a, 0));
  const usual = x.i32.select(lessOrEqual(abs(a), limit), toWord(a), 0);
  return x.unlessPast(abs(a), limit, [usual], () => {
    const { add, sub, mul, floor, less, copySign, fromReal } = x.f64;
    const wide = lane === "f32" ? fromReal(a) : a;
    const whole = copySign(floor(x.f64.abs(wide)), wide);
    const low = sub(whole, mul(floor(mul(whole, 2 ** -32)), 2 ** 32));
    return [x.i32.select(less(x.f64.abs(wide), Infinity), x.lowWord(add(low, 2 ** 52)), 0)];
  })[0];
}

/** a / b of integers that the float lane holds, cut or rounded down. It is 0 for a b of 0. */
export function quotient(x: Steps, lane: FloatLane, a: Value, b: Value, roundsDown: boolean): Value {
  const { divide, floor, fromWord, toWord } = x[lane];
  const { sub, equal, select } = x.i32;
  const exact = divide(fromWord(a), fromWord(b));
  const whole = toWord(roundsDown ? floor(exact) : exact);
  // The least int32 over −1 wraps.
  return select(equal(b, 0), 0, lane === "f32" ? whole : select(equal(b, -1), sub(0, a), whole));
}

/** a modulo a positive b. Half a step keeps the quotient clear of whole numbers, so a reciprocal serves. */
export function wrappedIndex(x: Steps, a: Value, b: Value): Value {
  const { sub, mul, min, max } = x.i32;
  const restIn = (reals: Steps[FloatLane]): Value => {
    const { add, divide, floor, fromWord, toWord } = reals;
    return sub(a, mul(toWord(floor(reals.mul(add(fromWord(a), 0.5), divide(1, fromWord(b))))), b));
  };
  const limit = 2 ** 20;
  if (x.isWithin(a, -limit, limit)) return restIn(x.f32);
  const usual = max(min(restIn(x.f32), sub(b, 1)), 0);
  return x.unlessPast(x.f32.abs(x.f32.fromWord(a)), limit, [usual], () => [restIn(x.f64)])[0];
}

/** Raises by squaring. A negative exponent gives 0. */
export function wholePower(x: Steps, a: Value, b: Value): Value {
  const { mul, and, shr, less, lessOrEqual, equal, select } = x.i32;
  return x.repeat(31, ["i32", "i32", "i32"], [select(less(b, 0), 0, 1), a, b], (carried, until) => {
    const [result, square, rest] = carried;
    until(lessOrEqual(rest, 0), carried);
    return [select(equal(and(rest, 1), 0), result, mul(result, square)), mul(square, square), shr(rest, 1)];
  })[0];
}
