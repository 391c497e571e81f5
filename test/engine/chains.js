// Random chains of grid operations, aimed at the places where range analysis could go wrong.
import fc from "fast-check";
import * as gp from "../../index.ts";
import { paste, positions } from "../../runtime/grid/rearrange.ts";
import { runRoutine, traceRoutine } from "../../runtime/grid/repeat.ts";
import { coordinates, sample } from "../../runtime/grid/sampling.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { Random } from "../../runtime/random.ts";

const { Grid } = gp;
const EDGES = [7, 8, 15, 16, 24, 31].flatMap((bits) => [2 ** bits - 1, 2 ** bits, -(2 ** bits), -(2 ** bits) - 1]);
const ALL = [...OPERATORS.values()].filter((operator) => !operator.isRandom);
const COMMON = "+ - * inv+ >> << / div % rem & | ^ min max abs- sq- avg *>>8 > <= == clip+ clip- abs && inv*".split(
  " ",
);
const FOLDS = ["+", "+", "+", "max", "min", "&", "|", "^", "*", "-", "avg"];
const TYPES = ["int32", "int32", "int32", "int32", "uint8", "int16", "float32", "float32", "float64", "int64"];
const STORAGE = {
  int32: [Uint8Array, Uint8Array, Int16Array, Uint16Array, Int32Array],
  uint8: [Uint8Array],
  int16: [Int16Array],
};
const ODD_FLOATS = [0, -0, Number.NaN, Infinity, -Infinity, 1e30, 3e9, -0.5, 1e-42, -1e22, 1e300, 2 ** 24, 1];
const MAX_VALUES = 60_000;

/** Draws everything that a step needs from its seed, so that it does the same under every engine. */
class Dice extends Random {
  /** From frame 1 on, some settings have other values. */
  constructor(seed, frame = 0) {
    super(seed);
    this.frame = frame;
  }

  between(low, high) {
    return low + this.below(high - low + 1);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  number() {
    const magnitude = this.pick([3, 3, 9, 9, 40, 300, 300, 70_000]);
    return this.below(8) === 0 ? this.pick(EDGES) : this.between(this.below(3) === 0 ? -magnitude : 0, magnitude);
  }

  constants(dims, type) {
    const small = this.below(2) === 0;
    const motion = this.pick(["none", "none", "creeps", "creeps", "jumps"]);
    const jumps = new Dice(this.next() + this.frame);
    const isFloat = type.startsWith("float");
    const value = () => {
      const first = small ? this.between(-2, 4) : this.number();
      const now = { none: first, creeps: first && first + this.frame, jumps: jumps.number() }[motion];
      if (!isFloat) return now;
      const share = now / this.pick([1, 1, 3]);
      return this.below(30) === 0 && jumps.below(2) === 0 ? jumps.pick(ODD_FLOATS) : share;
    };
    return Grid.of(dims, Array.from({ length: dims.reduce((a, b) => a * b, 1) }, value), type);
  }

  data(dims, type) {
    const length = dims.reduce((a, b) => a * b, 1);
    if (!STORAGE[type]) {
      const value = () => (this.below(40) === 0 ? this.pick(ODD_FLOATS) : this.between(-3000, 3000) / 7);
      return Grid.of(dims, Array.from({ length }, value), type);
    }
    const mask = this.pick([-1, -1, -1, 1, 15, 1023]);
    // Runs of extremes reach the very ends of a sum's range, which chance alone would not.
    const extremes = [0, -1, ...EDGES];
    const values = new (this.pick(STORAGE[type]))(length);
    for (let i = 0; i < length; ) {
      const [run, extreme] = [this.between(1, 1 + length / 6), this.below(2) === 0];
      const pair = [this.pick(extremes), this.pick([0, -1])];
      for (const end = Math.min(length, i + run); i < end; i++)
        values[i] = (extreme ? this.pick(pair) : this.next() * 2 + i) & mask;
    }
    const grid = Grid.from(dims, values, type);
    return mask === -1 ? grid : grid.measured();
  }

  axis(length) {
    const edge = this.pick(["wrap", "clamp", "mirror", "zero"]);
    const shape = {
      start: this.between(-4, 4),
      step: this.pick([1, 1, 1, -1, 0, 2, 3, 50]),
      divisor: this.pick([1, 1, 2, 3]),
      edge,
    };
    return gp.axis(this.between(Math.ceil(length / 2), length + 3), shape);
  }
}

const scalar = (dice, x) => x.op(dice.pick(COMMON), dice.constants([], x.type));

const IN_ROUTINES =
  "+ + - * * / min max < <= == != && || abs floor sqrt % rem div sin cos exp log atan2 pow & ^ >> fact".split(" ");
const routines = new Map();

/** Of two inputs, two settings and a picture, with repeats up to two deep. A seed always gives the very same routine. */
function routineOf(seed) {
  const dice = new Dice(seed);
  const write = (x) => {
    const grow = (values, steps, depth) => {
      const any = (type) => x.cast(dice.pick(dice.below(2) ? values.slice(-3) : values), type);
      for (let i = 0; i < steps; i++) {
        const type = dice.pick(["float32", "float32", "float32", "int32", "float64", "uint8"]);
        const kind = dice.below(12);
        const name = dice.pick(IN_ROUTINES);
        // Real functions of integers need a kernel of their own, and would leave the whole repeat to the evaluator.
        const opType = /sin|cos|exp|log|atan2/.test(name) && !type.startsWith("float") ? "float32" : type;
        if (kind === 0) values.push(x.choose(any(type), any(type), any(type)));
        else if (kind === 1) {
          const [edge, real] = [
            dice.pick(["wrap", "clamp", "mirror", "zero"]),
            dice.pick(["float32", "float32", "float64"]),
          ];
          values.push(x.sample(0, edge, any(real), any(real), 0, type));
        } else if (kind < 4 && depth < 2) {
          const turn = (carried, count, until) => {
            const inner = [...values, count, ...carried];
            const latest = () => carried.map((each) => x.cast(dice.pick(inner.slice(-3)), each.type));
            for (let exits = dice.below(3); exits > 0; exits--) {
              grow(inner, 2, depth + 1);
              until(x.op("<", inner.at(-1), dice.number()), dice.below(2) ? carried : latest());
            }
            grow(inner, 3, depth + 1);
            return latest();
          };
          values.push(
            ...x.repeat(dice.below(3) ? dice.below(4) : x.op("%", x.setting(0), 4), [any(type), any("float32")], turn),
          );
        } else values.push(x.op(name, any(opType), dice.below(3) ? any(opType) : dice.number()));
      }
    };
    const values = [x.setting(0), x.setting(1), x.input(1), x.input(2), x.input(0)];
    grow(values, 7, 0);
    const type = dice.pick(["float32", "float32", "int32"]);
    return values.slice(-dice.between(1, 3)).map((value) => x.cast(value, type));
  };
  if (!routines.has(seed)) routines.set(seed, traceRoutine(write));
  return routines.get(seed);
}

/** Each takes the dice, the current grid and all the earlier ones. */
export const STEPS = {
  scalar,
  scalars: (dice, x) => scalar(dice, scalar(dice, scalar(dice, x))),
  anyOperator: (dice, x) => x.op(dice.pick(ALL).name, dice.constants([dice.pick([1, 1, 2, 3])], x.type)),
  perChannel: (dice, x) => x.op(dice.pick(COMMON), dice.constants(x.dims.slice(-1), x.type)),
  shiftAndClip: (dice, x) =>
    x
      .op(">>", dice.between(0, 17))
      .op("min", dice.pick([255, 300, 32767, 0]))
      .op("max", dice.pick([0, -128, 9])),
  brighten(dice, x) {
    const weights = Array.from({ length: 3 * x.dims.at(-1) }, () =>
      dice.pick([1, 128, 129, 255, 257, 258, dice.below(200)]),
    );
    const sums = gp.inner(x.op("&", 255), Grid.of([x.dims.at(-1), 3], weights, x.type), {
      seed: dice.pick([0, 128, -1, 65_535]),
    });
    return sums.op(">>", dice.pick([0, 7, 8, 8, 9])).op("min", dice.pick([127, 255, 255, 256, 65_535]));
  },
  mix(dice, x) {
    const gain = dice.pick([1, 1, 1, 3, 4333]);
    const weight = () => gain * dice.pick([32_767, -32_768, 32_768, 1, 1, dice.between(-300, 300)]);
    const small = x.op("&", dice.pick([255, 16_383, 65_535])).op("-", dice.pick([0, 0, 16_384, 32_768]));
    const kernel = Grid.of([dice.between(1, 3), 3], [weight(), weight(), weight(), weight()], x.type);
    return STEPS.shiftAndClip(
      dice,
      gp.convolve(dice.below(2) ? small.measured() : small, kernel, { seed: dice.number() }),
    );
  },
  inFloats(dice, x) {
    const floats = x
      .cast("int32")
      .op("&", dice.pick([255, 7]))
      .cast(dice.pick(["float32", "float64"]));
    const curved = STEPS.anyOperator(dice, scalar(dice, floats));
    return scalar(dice, curved).cast(dice.pick(TYPES));
  },
  /** Floats of a known size that are never NaN, for which loops leave out clamps and tests. */
  bounded(dice, x) {
    const type = dice.pick(["float32", "float32", "float64"]);
    const limit = dice.pick([1, 3, 84, 90, 700, 4000, 5000, 1e18, 1e19, 1e38]);
    const values = [dice.data(x.dims, type), x.cast(type)].map((each) =>
      each.op("min", limit).op("max", dice.pick([-limit, 0, 1e-40, 0.5])),
    );
    for (let i = 0; i < 4; i++) {
      const a = dice.pick(values.slice(-2));
      const name = dice.pick("sin cos exp expm1 ldexp log sqrt atan2 / % * + abs fraction".split(" "));
      const b = dice.below(2) ? dice.pick(values) : dice.constants([], type);
      values.push(name === "fraction" ? a.op("-", a.op("floor")) : a.op(name, b));
    }
    const last = values.at(-1).op("*", dice.pick([1, 255]));
    return dice.below(3) ? last.op("max", 0).op("min", 255).cast("int32") : last.cast(dice.pick([type, "int32"]));
  },
  /** Terms of the row alone, of the column alone, and of both. */
  position(dice, x) {
    const type = dice.pick([x.type, x.type, "float32"]);
    const [down, across] = coordinates(x.dims[0], x.dims[1] ?? 1).map((line) => scalar(dice, line.cast(type)));
    const both = STEPS.anyOperator(dice, down.op(dice.pick([...COMMON, "hypot", "atan2"]), across));
    const chosen = scalar(dice, dice.pick([down, across, both, both])).cast(x.type);
    return x.op(dice.pick(COMMON), gp.broadcast(chosen, [...chosen.dims.slice(0, 2), x.size / chosen.size || 1]));
  },
  line(dice, x) {
    const dim = dice.below(2);
    const dims = x.dims.map((length, each) => (each === dim ? length : 1));
    return x.op(dice.pick(COMMON), scalar(dice, gp.broadcast(dice.constants(dims, x.type), x.dims)));
  },
  rows: (dice, x) => x.op("+", gp.lookup(x, dice.constants([x.dims[0], 1], "int32"))),
  sample(dice, x) {
    const type = dice.pick(["float32", "float32", "float64"]);
    const dims = [dice.between(1, 9), dice.pick([5, 70, 131]), 2];
    const inside = gp.join(coordinates(dims[0], dims[1]), 2).cast(type).op("*", 0.37);
    const map = dice.below(2) ? dice.data(dims, type) : inside.op("+", dice.constants([2], type));
    return sample(x, map, dice.pick(["wrap", "clamp", "mirror", "zero"]));
  },
  formula(dice, x, earlier) {
    const type = dice.pick(["float32", "float32", "float64"]);
    const terms = [x.cast(type), x.cast(type).like(dice.pick(earlier).cast(type)).redim(x.dims)];
    const name = () => dice.pick(["+", "+", "-", "*", "*", "inv+", "/", "min", "max", "<", "abs", "floor", "sq-"]);
    for (let i = 0; i < 8; i++)
      terms.push(dice.pick(terms.slice(-2)).op(name(), dice.below(2) ? dice.pick(terms) : dice.constants([], type)));
    return terms.at(-1);
  },
  routine(dice, x) {
    const size = [Math.min(x.dims[0], 3), Math.min(x.dims[1] ?? 1, 131)];
    const lines = [dice.constants([size[0], 1, 1], "float32"), dice.constants([1, size[1], 1], "float32")];
    return runRoutine(routineOf(dice.next()), size, {
      inputs: [x.redim([...size, 1]), ...lines],
      settings: [...dice.constants([2], "float32").values()],
      pictures: [dice.data([dice.between(1, 9), dice.between(1, 9), dice.between(1, 5)], dice.pick(TYPES))],
    });
  },
  /** More values are alive at once than any processor has registers for. */
  crowd(dice, x) {
    const floats = x.cast(dice.pick(["float32", "float64"]));
    const parts = Array.from({ length: 36 }, (_, i) =>
      floats.op(dice.pick(["*", "+", "max"]), i + 0.5).op("-", floats),
    );
    const total = parts.reduce((a, b) => a.op("+", b));
    return parts.reduce((a, b) => a.op("avg", b), total);
  },
  toBytes: (dice, x) => x.op("&", dice.pick([255, 127, 15])),
  withData: (dice, x) => x.op(dice.pick(COMMON), dice.data(x.dims, x.type)),
  withEarlier: (dice, x, earlier) =>
    x.op(dice.pick(dice.below(3) ? COMMON : ALL.map(({ name }) => name)), dice.pick(earlier).cast(x.type)),
  choose: (dice, x, earlier) => gp.choose(scalar(dice, x), dice.pick(earlier).cast(x.type), x),
  cast: (dice, x) => x.cast(dice.pick(TYPES)),
  castAndBack: (dice, x) => x.cast(dice.pick([...TYPES, "int64"])).cast(x.type),
  store: (_, x) => x.computed(),
  convolve(dice, x) {
    const [height, width] = [dice.between(1, 5), dice.between(1, 5)];
    const kernel = dice.below(2)
      ? dice.constants([height, width], x.type)
      : gp.outer(dice.constants([height], x.type), "*", dice.constants([width], x.type));
    const how = dice.below(3) ? {} : { op: dice.pick(["ignore", "ignore", "+", "*", "abs-"]), fold: dice.pick(FOLDS) };
    const edge = dice.pick(["wrap", "clamp", "mirror", "zero", "none"]);
    return gp.convolve(x, kernel, {
      ...how,
      edge,
      seed: dice.constants([], x.type),
      step: [dice.between(1, 2), dice.between(1, 3)],
    });
  },
  inner(dice, x) {
    const how = dice.below(4) ? {} : { op: dice.pick(COMMON), fold: dice.pick(FOLDS) };
    return gp.inner(x, dice.constants([x.dims.at(-1) ?? 0, dice.pick([1, 2, 3, 3, 4, 5, 70])], x.type), {
      ...how,
      seed: dice.constants([], x.type),
    });
  },
  fold(dice, x) {
    const seed = dice.below(2) ? dice.constants(x.dims.slice(dice.between(1, x.dims.length)), x.type) : undefined;
    return dice.pick([gp.fold, gp.scan])(x, dice.pick(FOLDS), seed);
  },
  outer: (dice, x) => gp.outer(x, dice.pick(COMMON), dice.constants([dice.pick([1, 2, 3, 20])], x.type)),
  select: (dice, x) =>
    gp.select(
      x,
      x.dims.map((length) => (dice.below(2) ? dice.axis(length) : undefined)),
    ),
  join: (dice, x) => gp.join([x, scalar(dice, x)], dice.pick([-1, -1, -1, 0])),
  table: (dice, x) =>
    gp.lookup(
      dice.constants([dice.pick([1, 5, 256, 300]), dice.pick([1, 1, 3])], x.type),
      x.cast("int32").redim([...x.dims, 1]),
    ),
  gather: (dice, x) =>
    gp.lookup(dice.data([dice.between(1, 40), dice.between(1, 40), 3, dice.between(1, 2)], x.type), x.cast("int32")),
  warp(dice, x) {
    const counts = x.dims.slice(0, 2).map((length) => Grid.of([length], [...Array(length).keys()]));
    return gp.lookup(
      x,
      scalar(dice, gp.inner(positions(counts), dice.constants([counts.length, counts.length], "int32"))),
    );
  },
  reshape: (dice, x) =>
    x.redim(
      dice.pick([[x.size], x.dims.toReversed(), [x.size / (x.dims.at(-1) || 1), x.dims.at(-1) ?? 1], [9, 70, 3]]),
    ),
  transpose: (dice, x) => gp.transpose(x, dice.below(x.dims.length), dice.below(x.dims.length)),
  sort: (dice, x) => gp.sort(x, dice.pick(["values", "indices"])),
  paste: (dice, x) =>
    paste(
      x,
      scalar(dice, gp.slice(x, 0, 1, x.dims[0] >> 1)),
      x.dims.map(() => dice.number()),
    ),
};

const seed = fc.noBias(fc.integer());
const WEIGHTED = [
  ...Object.keys(STEPS),
  "scalar",
  "scalar",
  "scalars",
  "convolve",
  "convolve",
  "inner",
  "shiftAndClip",
  "withEarlier",
  "anyOperator",
  "position",
  "bounded",
  "formula",
  "routine",
  "routine",
];

export const chains = fc.record({
  seed,
  steps: fc.array(fc.tuple(fc.noBias(fc.constantFrom(...WEIGHTED)), seed), { minLength: 1, maxLength: 9, size: "max" }),
});

/** The grids that a chain ends in. A step that refuses its grid is passed over. */
export function runChain({ seed, steps }, frame = 0) {
  const dice = new Dice(seed);
  const dims = [dice.pick([1, 2, 7, 19]), dice.pick([1, 3, 21, 67, 131, 1031]), dice.pick([1, 2, 3, 3, 4, 5])];
  const grids = [dice.data(dims, dice.pick(TYPES))];
  for (const [name, stepSeed] of steps) {
    try {
      const next = STEPS[name](new Dice(stepSeed, frame), grids.at(-1), grids);
      if (next.size <= MAX_VALUES * 4 && next.dims.length > 0)
        grids.push(next.size > MAX_VALUES ? gp.slice(next, 0, 0, 1) : next);
    } catch (error) {
      if (!(error instanceof gp.PatchError)) throw error;
    }
  }
  return [grids.at(-1), dice.pick(grids)];
}
