// Pure Data's arithmetic on single numbers.
import { type Atom, defineObject, type ObjectClass, type Sender, setting } from "../../runtime/index.ts";
import { numberArguments, numberOf } from "./arguments.ts";

type Binary = (a: number, b: number) => number;

/** The whole divisor of `mod`, `div` and `%`, which is never negative and never 0. */
const divisor = (b: number): number => Math.abs(Math.trunc(b)) || 1;

const ratio: Binary = (a, b) => (b === 0 ? 0 : a / b);
const quotient: Binary = (a, b) => Math.floor(Math.trunc(a) / divisor(b));
const remainder: Binary = (a, b) => (Math.trunc(a) % divisor(b)) + 0;
const logarithm: Binary = (a, b) => (a <= 0 || b === 1 ? -1000 : Math.log(a) / (b > 0 ? Math.log(b) : 1));
const power: Binary = (a, b) => ((a === 0 && b < 0) || (a < 0 && !Number.isInteger(b)) ? 0 : a ** b);
export const midiToHertz = (note: number): number =>
  note <= -1500 ? 0 : 440 * 2 ** ((Math.min(note, 1499) - 69) / 12);
export const hertzToMidi = (hertz: number): number => (hertz > 0 ? 69 + 12 * Math.log2(hertz / 440) : -1500);

/** On Pure Data's scale, 100 dB is an amplitude and a power of 1. The upper limits are its own. */
export const DECIBELS = {
  dbtorms: (db: number): number => (db > 0 ? 10 ** ((Math.min(db, 485) - 100) / 20) : 0),
  dbtopow: (db: number): number => (db > 0 ? 10 ** ((Math.min(db, 870) - 100) / 10) : 0),
  rmstodb: (rms: number): number => (rms > 0 ? Math.max(0, 100 + 20 * Math.log10(rms)) : 0),
  powtodb: (power: number): number => (power > 0 ? Math.max(0, 100 + 10 * Math.log10(power)) : 0),
};

function modulo(a: number, b: number): number {
  // Counters are the usual case, and as int32 they divide in one instruction.
  if (a >= 0 && a < 2 ** 31 && b >= 1 && b < 2 ** 31) return (a | 0) % (b | 0);
  const rest = remainder(a, b);
  return rest < 0 ? rest + divisor(b) : rest;
}

/** The two operands of a box, and its outlet. */
class Operands {
  a = 0;
  b: number;
  readonly outlet: Sender;

  constructor(b: number, outlet: Sender) {
    this.b = b;
    this.outlet = outlet;
  }

  answer(a: number, result: number): void {
    this.a = a;
    this.outlet.send(result);
  }
}

type HotInlet = (x: Operands) => (a: number) => void;

/**
 * Each with its result, what it gives for 7 and 2, and its inlet 0. The inlets are written out, because V8
 * optimises each function for all its uses together, and one shared inlet is a third slower.
 */
const BINARY: readonly (readonly [name: string, result: string, gives: number, inlet: HotInlet])[] = [
  ["+", "a + b", 9, (x) => (a) => x.answer(a, a + x.b)],
  ["-", "a − b", 5, (x) => (a) => x.answer(a, a - x.b)],
  ["*", "a·b", 14, (x) => (a) => x.answer(a, a * x.b)],
  ["/", "a / b, or 0 for b = 0", 3.5, (x) => (a) => x.answer(a, ratio(a, x.b))],
  ["inv+", "b − a", -5, (x) => (a) => x.answer(a, x.b - a)],
  ["inv*", "b / a, or 0 for a = 0", 2 / 7, (x) => (a) => x.answer(a, ratio(x.b, a))],
  ["pow", "a^b, or 0 where that is not real", 49, (x) => (a) => x.answer(a, power(a, x.b))],
  [
    "log",
    "log a to the base b, or e; −1000 for a ≤ 0",
    Math.log(7) / Math.LN2,
    (x) => (a) => x.answer(a, logarithm(a, x.b)),
  ],
  ["max", "the greater of a and b", 7, (x) => (a) => x.answer(a, Math.max(a, x.b))],
  ["min", "the lesser of a and b", 2, (x) => (a) => x.answer(a, Math.min(a, x.b))],
  ["mod", "a mod b in whole numbers, never negative", 1, (x) => (a) => x.answer(a, modulo(a, x.b))],
  ["div", "a / b in whole numbers, rounded down", 3, (x) => (a) => x.answer(a, quotient(a, x.b))],
  ["%", "the rest of a / b in whole numbers, signed as a is", 1, (x) => (a) => x.answer(a, remainder(a, x.b))],
  ["&", "the bitwise and of a and b", 2, (x) => (a) => x.answer(a, a & x.b)],
  ["|", "the bitwise or of a and b", 7, (x) => (a) => x.answer(a, a | x.b)],
  ["<<", "a shifted left by b", 28, (x) => (a) => x.answer(a, a << x.b)],
  [">>", "a shifted right by b", 1, (x) => (a) => x.answer(a, a >> x.b)],
  ["&&", "1 if neither whole part is 0", 1, (x) => (a) => x.answer(a, a | 0 && x.b | 0 ? 1 : 0)],
  ["||", "1 if either whole part is not 0", 1, (x) => (a) => x.answer(a, a | x.b ? 1 : 0)],
  ["==", "1 if a = b, else 0", 0, (x) => (a) => x.answer(a, a === x.b ? 1 : 0)],
  ["!=", "1 if a ≠ b, else 0", 1, (x) => (a) => x.answer(a, a !== x.b ? 1 : 0)],
  [">", "1 if a > b, else 0", 1, (x) => (a) => x.answer(a, a > x.b ? 1 : 0)],
  ["<", "1 if a < b, else 0", 0, (x) => (a) => x.answer(a, a < x.b ? 1 : 0)],
  [">=", "1 if a ≥ b, else 0", 1, (x) => (a) => x.answer(a, a >= x.b ? 1 : 0)],
  ["<=", "1 if a ≤ b, else 0", 0, (x) => (a) => x.answer(a, a <= x.b ? 1 : 0)],
  ["atan2", "atan2(a, b), in radians", Math.atan(3.5), (x) => (a) => x.answer(a, Math.atan2(a, x.b))],
];

/** Each row has a class's name, its result in words, an example's input and output, and its function. */
const UNARY: readonly (readonly [
  name: string,
  result: string,
  example: [number, number],
  compute: (a: number) => number,
])[] = [
  ["abs", "|a|", [-3, 3], Math.abs],
  ["sqrt", "√a, or 0 for a negative a", [16, 4], (a) => (a > 0 ? Math.sqrt(a) : 0)],
  ["exp", "e^a", [0, 1], Math.exp],
  ["wrap", "a less its floor", [-0.25, 0.75], (a) => a - Math.floor(a)],
  ["sin", "sin a, with a in radians", [0, 0], Math.sin],
  ["cos", "cos a, with a in radians", [0, 1], Math.cos],
  ["tan", "tan a, with a in radians", [0, 0], Math.tan],
  ["atan", "atan a, in radians", [0, 0], Math.atan],
  ["mtof", "the frequency of MIDI note a", [69, 440], midiToHertz],
  ["ftom", "the MIDI note of frequency a", [880, 81], hertzToMidi],
  ["dbtorms", "the amplitude of a decibels, where 100 is 1 and 0 is silence", [120, 10], DECIBELS.dbtorms],
  ["dbtopow", "the power of a decibels, where 100 is 1 and 0 is silence", [120, 100], DECIBELS.dbtopow],
  ["rmstodb", "100 + 20·log₁₀ a, and never less than 0", [10, 120], DECIBELS.rmstodb],
  ["powtodb", "100 + 10·log₁₀ a, and never less than 0", [10, 110], DECIBELS.powtodb],
];

function binary(name: string, result: string, gives: number, inlet: HotInlet): ObjectClass {
  const initial = name.startsWith("inv") ? 1 : 0;
  return defineObject({
    name,
    summary: `Gives ${result}.`,
    details: `Inlet 0 takes a, or a bang to repeat. Inlet 1 sets b, which starts at ${initial}.`,
    example: { box: `${name} 2`, send: "7", gives: String(gives) },
    usage: "[b]",
    args: "any",
    create({ args, outlets: [outlet] }) {
      const operands = new Operands(numberArguments(args, initial)[0], outlet);
      const float = inlet(operands);
      const keep = (b: number): void => {
        operands.b = b;
      };
      return [{ float, bang: () => float(operands.a) }, { float: keep }];
    },
  });
}

const unary = UNARY.map(([name, result, [send, gives], compute]) =>
  defineObject({
    name,
    summary: `Gives ${result}.`,
    example: { send: String(send), gives: String(gives) },
    create: ({ outlets: [outlet] }) => ({ float: (a) => outlet.send(compute(a)) }),
  }),
);

const clip = defineObject({
  name: "clip",
  summary: "Keeps a number between two limits.",
  example: { box: "clip 0 10", send: "11", gives: "10" },
  settings: { low: setting.number("The lower limit.", 0).at(1), high: setting.number("The upper limit.", 0).at(2) },
  args: ["low", "high"],
  create({ settings, outlets: [outlet] }) {
    let last = 0;
    const float = (value: number): void => {
      last = value;
      outlet.send(value < settings.low ? settings.low : Math.min(value, settings.high));
    };
    return { float, bang: () => float(last) };
  },
});

const pingpong = defineObject({
  name: "pingpong",
  summary: "Folds a count into 0…top…0.",
  example: { box: "pingpong 10", send: "13", gives: "7" },
  settings: { top: setting.number("Where the count turns round.", 1).at(1) },
  args: ["top"],
  create: ({ settings, outlets: [outlet] }) => ({
    float(count) {
      const top = Math.abs(settings.top);
      outlet.send(top === 0 ? 0 : top - Math.abs((Math.abs(count) % (2 * top)) - top));
    },
  }),
});

interface Source {
  below(limit: number): number;
}

/** A linear congruential generator, with Pure Data's constants. */
function seeded(seed: number): Source {
  let state = seed >>> 0;
  return {
    below(limit) {
      state = (Math.imul(state, 472940017) + 832416023) >>> 0;
      return Math.floor((limit * state) / 2 ** 32);
    },
  };
}

const random = defineObject({
  name: "random",
  summary: "On a bang, gives a random whole number from 0 up to, but not including, its range.",
  example: { box: "random 3", send: "bang", gives: /^[012]$/ },
  settings: { range: setting.number("How many numbers there are to draw from.", 1).at(1) },
  args: ["range"],
  messages: { "seed n": "Gives this box a sequence of its own, the one that Pure Data has for that seed." },
  create({ settings, session, outlets }) {
    let source: Source = session.random;
    const seed = ([value]: readonly Atom[]): void => {
      source = seeded(numberOf(value));
    };
    return { bang: () => outlets[0].send(source.below(Math.max(1, Math.trunc(settings.range)))), messages: { seed } };
  },
});

export const CLASSES: readonly ObjectClass[] = [
  ...BINARY.map((row) => binary(...row)),
  ...unary,
  clip,
  pingpong,
  random,
];
