import {
  broadcast,
  channel,
  checkDims,
  defineObject,
  fail,
  Grid,
  isFloat,
  join,
  sameDims,
  setting,
  showDims,
  slice,
  sort,
  transpose,
} from "../../runtime/index.ts";
import {
  alphaOf,
  broughtTo,
  colourOf,
  hasAlpha,
  isWithin,
  premultiplied,
  rounded,
  widen,
} from "../../runtime/picture/index.ts";
import { GATHERING_MESSAGES, type Gatherer, gathering } from "./gathering.ts";

/** Sums are wider than their frames, so many frames are added in one pass, unless they are too large to hold. */
const WAITING = { "+": 16, min: 2, max: 2 };
const MAX_WAITING_VALUES = 2 ** 26;

function folding(op: keyof typeof WAITING, prepare: (frames: Grid[], total: Grid | undefined) => Grid[]): Gatherer {
  let total: Grid | undefined;
  const waiting: Grid[] = [];
  const result = (): Grid => prepare(waiting.splice(0), total).reduce((a, b) => a.op(op, b));
  return {
    result,
    add(frame) {
      if (waiting.length >= WAITING[op] || waiting.length * frame.size >= MAX_WAITING_VALUES)
        total = result().computedForNow();
      waiting.push(frame.computed());
    },
  };
}

const extreme = (op: "min" | "max"): Gatherer => folding(op, (frames, total) => (total ? [total, ...frames] : frames));

/** This many frames of 16 bits add up within int32. */
const MAX_IN_INT32 = 2 ** 15;

function mean(): Gatherer {
  let count = 0;
  let isWeighted = false;
  const sum = folding("+", (frames, total) => {
    const isSmall = (frame: Grid): boolean => frame.type === "int32" && isWithin(frame, 65535);
    const type = count <= MAX_IN_INT32 && total?.type !== "float64" && frames.every(isSmall) ? "int32" : "float64";
    // Without its known bounds, the total keeps one plan as it grows.
    const earlier = total ? [Grid.from(total.dims, total.stored(), total.type)] : [];
    return [...earlier, ...frames].map((each) => each.cast(type));
  });
  return {
    add(frame) {
      count++;
      isWeighted = frame.white !== undefined && hasAlpha(frame);
      sum.add(isWeighted ? join([premultiplied(frame), alphaOf(frame).cast("float32")].map(asDoubles), 2) : frame);
    },
    result() {
      const total = sum.result();
      if (!isFloat(total.type)) return total.op("+", count >> 1).op("div", count);
      if (!isWeighted) return total.op("/", count);
      const weighted = slice(total, 2, 0, total.dims[2] - 1);
      const colour = colourOf(weighted);
      const alpha = channel(total, total.dims[2] - 1).op("/", count);
      return join([colour.op("/", broadcast(alphaOf(weighted), colour.dims)), alpha], 2);
    },
  };
}

const asDoubles = (grid: Grid): Grid => grid.cast("float64");

function holding(result: (frames: Grid[]) => Grid): Gatherer {
  const frames: Grid[] = [];
  return {
    add(frame) {
      checkDims([frames.length + 1, frame.size], "uint8");
      frames.push(frame.computed());
    },
    result: () => result(frames),
  };
}

const stacked = (frames: readonly Grid[]): Grid =>
  join(
    frames.map((frame) => frame.redim([1, ...frame.dims])),
    0,
  );

/** The frames are sorted in parts of this many values in all, so that they are not held twice. */
const SORTED_AT_ONCE = 2 ** 20;

function median(frames: readonly Grid[]): Grid {
  const [{ dims, size, type }] = frames;
  const count = frames.length;
  const step = Math.ceil(SORTED_AT_ONCE / count);
  const parts = Array.from({ length: Math.ceil(size / step) }, (_, i) => {
    const partOf = (frame: Grid): Grid => {
      const values = frame.stored().subarray(i * step, (i + 1) * step);
      return Grid.from([values.length], values, type);
    };
    const sorted = sort(transpose(stacked(frames.map(partOf)), 0, 1), "values");
    const [low, high] = [count - 1, count].map((rank) => asDoubles(channel(sorted, rank >> 1)));
    return rounded(low.op("avg", high), type).computed();
  });
  return size === 0 ? frames[0] : join(parts, 0).redim(dims);
}

const GATHERERS = {
  all: () => holding(stacked),
  mean,
  median: () => holding(median),
  min: () => extreme("min"),
  max: () => extreme("max"),
};

const stack = defineObject({
  name: "#stack",
  summary: "Gathers frames, and when the input ends gives them as [n, …], or their mean, median, least or greatest.",
  details:
    "The frames must have one size, and are converted to the depth of the first. The modes median and all hold every frame in memory. A " +
    "mean of integers is rounded, and weights each colour by its alpha.",
  example: { box: "#stack mean", send: ["1 2 1 # 10 0", "1 2 1 # 20 5", "bang"], gives: "1 2 1 # 15 3" },
  settings: { mode: setting.choice("What it gives.", Object.keys(GATHERERS) as (keyof typeof GATHERERS)[]) },
  args: ["mode"],
  messages: GATHERING_MESSAGES,
  picture: "keeps",
  create: (box) =>
    gathering(box, () => {
      const gatherer = GATHERERS[box.settings.mode]();
      let first: Grid;
      return {
        add(given) {
          const frame = widen(given);
          first ??= frame;
          if (!sameDims(frame.dims, first.dims))
            fail(
              `expected dims ${showDims(first.dims)} as in the first frame, got ${showDims(frame.dims)}; #fit evens them`,
            );
          const differs = first.white && frame.white && (frame.white !== first.white || frame.type !== first.type);
          gatherer.add(differs ? broughtTo(frame, first) : first.operand(frame));
        },
        result() {
          const result = gatherer.result();
          return (isFloat(result.type) ? rounded(result, first.type) : result).withWhite(first.white);
        },
      };
    }),
});

export const CLASSES = [stack];
