// The functions that every formula has, beside the operators.
import { isFloat } from "../../runtime/index.ts";
import { cells, noise } from "./noise.ts";
import { clamp, mix, type Value, wholeAndFraction } from "./values.ts";

export interface BuiltIn {
  /** The arguments, as help shows them. */
  readonly usage: string;
  readonly help: string;
  readonly arity: readonly [least: number, most: number];
  call(...args: Value[]): Value;
}

/** Arguments in brackets may be left out, and … stands for any number more. */
function builtIn(usage: string, help: string, call: BuiltIn["call"]): BuiltIn {
  const count = (text: string): number => text.match(/\w+/g)?.length ?? 0;
  return { usage, help, call, arity: [count(usage.split("[")[0]), usage.includes("…") ? Infinity : count(usage)] };
}

const fract = (a: Value): Value => wholeAndFraction(a)[1];
const sign = (a: Value): Value => a.op("cmp", 0);
const smooth = (share: Value): Value => share.op("*", share).op("*", share.op("*", -2).op("+", 3));

function smoothstep(low: Value, high: Value, a: Value): Value {
  return smooth(clamp(a.real().op("-", low).op("*", high.real().op("-", low).op("inv*", 1))));
}

export function pick(place: Value, ...choices: Value[]): Value {
  const index = place.op("%", choices.length);
  return choices.reduce((earlier, choice, i) => index.op(">=", i).choose(choice, earlier));
}

const round = (a: Value): Value => (isFloat(a.type) ? a.op("abs").op("+", 0.5).op("floor").op("*", sign(a)) : a);

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries({
    mix: builtIn("a, b, amount", "From a at 0 to b at 1.", mix),
    clamp: builtIn("a[, low, high]", "a, kept from low (0) to high (1).", clamp),
    fract: builtIn("a", "a − floor(a).", fract),
    mod: builtIn("a, b", "a mod b, with the sign of b.", (a, b) => a.op("%", b)),
    step: builtIn("edge, a", "0 below the edge, and 1 from there on.", (edge, a) => a.op(">=", edge)),
    smoothstep: builtIn("low, high, a", "A smooth step from 0 at low to 1 at high.", smoothstep),
    sign: builtIn("a", "−1, 0 or 1.", sign),
    round: builtIn("a", "The nearest whole number. A half goes away from 0.", round),
    ease: builtIn("a", "Rises from each whole number to the next by a smooth step.", (a) =>
      a.op("floor").op("+", smooth(fract(a))),
    ),
    pick: builtIn("n, a[, …]", "The value at index floor(n), counted from 0 and wrapping.", pick),
    float: builtIn("a", "a, as a number that keeps fractions.", (a) => a.real()),
    noise: builtIn("x[, y, z]", "Smooth noise from 0 to 1, with features about 1 apart.", noise),
    cells: builtIn("x[, y, z]", "The distance to the nearest of some points, which circle as z grows.", cells),
  }),
);
