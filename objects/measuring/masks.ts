// Objects that make a mask of black and white, and tidy one.
import { countLevels } from "../../runtime/engine/ranks.ts";
import {
  type Axis,
  axis,
  broadcast,
  choose,
  defineObject,
  fail,
  type Grid,
  isFloat,
  join,
  type ObjectClass,
  selectAlong,
  setting,
  TYPES,
} from "../../runtime/index.ts";
import { Setting } from "../../runtime/patch/settings.ts";
import {
  alphaOf,
  asPicture,
  asUnclippedPicture,
  colourCount,
  colourOf,
  extentOf,
  hasAlpha,
  inPixels,
  length,
  likePicture,
  toLevels,
  whiteOf,
  widen,
  withAlphaOf,
} from "../../runtime/picture/index.ts";
import { brightnessOf } from "./brightness.ts";
import { asPixels, totals } from "./totals.ts";

/** The last level of the darker of the two classes whose means lie furthest apart, weighted by their sizes. */
function otsuSplit(counts: Int32Array): number {
  let total = 0;
  let totalSum = 0;
  for (let level = 0; level < counts.length; level++) {
    total += counts[level];
    totalSum += counts[level] * level;
  }
  const best = { level: 0, variance: 0 };
  for (let level = 0, below = 0, sum = 0; level < counts.length; level++) {
    below += counts[level];
    sum += counts[level] * level;
    const apart = sum * total - totalSum * below;
    const variance = (apart * apart) / (below * (total - below));
    if (!(variance > best.variance)) continue;
    best.level = level;
    best.variance = variance;
  }
  return best.level;
}

/** Floats are counted in 16 bits, spread from their least to their greatest. */
function inSteps(brightness: Grid): Grid {
  const [[least], [most]] = [totals(brightness.computed(), "min"), totals(brightness, "max")];
  const black = most > least ? least : 0;
  return toLevels(
    brightness
      .op("-", black)
      .op("*", 65535)
      .op("/", Math.abs(most - black)),
    65535,
  );
}

/** 1 where the brightness is above Otsu's level, for which transparent pixels do not count. */
function aboveOtsu(picture: Grid): Grid {
  const hasFloats = isFloat(picture.type);
  const levels = (hasFloats ? inSteps(brightnessOf(picture)) : brightnessOf(picture)).computed();
  const count = (hasFloats ? 65535 : whiteOf(picture)) + 1;
  if (!hasAlpha(picture)) return levels.op(">", otsuSplit(countLevels(levels.stored(), 1, count)));
  const seen = choose(alphaOf(picture).op(">", 0).cast("int32"), levels, count);
  return levels.op(">", otsuSplit(countLevels(seen.stored(), 1, count + 1).subarray(0, count)));
}

const SHARE = /^(\d+\.?\d*|\.\d+)(?:%|\/(\d+))$/;
const { kind: NUMBER } = setting.number("", 0);

/** Its value is on the scale of 255. */
function parseLevel(given: setting.Given): number | undefined {
  const [, part, whole = "100"] = (typeof given === "string" && SHARE.exec(given)) || [];
  if (part !== undefined) return Number(whole) > 0 ? (255 * Number(part)) / Number(whole) : undefined;
  const level = NUMBER.parse(given);
  if (level !== undefined && level > 256)
    fail(`a level is on the scale of 255 at any depth; for one of 16 bits, write ${level}/65535`);
  return level;
}

const LEVEL = new Setting<number | undefined>(
  {
    expects: "a number, a share such as 40%, or auto",
    parse: parseLevel,
    show: (level) => [level ?? "auto"],
    unset: "auto",
  },
  "From 0 to 255 at any depth, or a share of white such as 40% or 1000/65535. auto finds it for each picture.",
  undefined,
  1,
);

/** Keeps a level such as 1000/65535 from falling a hair below its whole number. */
const HAIR = 1e-9;

const threshold = defineObject({
  name: "#threshold",
  summary: "Makes a picture white where its brightness is above a level, and black elsewhere.",
  details:
    "With auto, Otsu's method finds the level that best separates each picture into dark and light. Alpha is kept.",
  example: { box: "#threshold 100", send: "1 3 1 # 50 100 150", gives: "1 3 1 # 0 0 255" },
  usage: "[level | auto]",
  settings: { level: LEVEL },
  args: ["level"],
  picture: (_, { settings }) => (settings.level === undefined ? "stretches" : "keeps"),
  grid(grid, { level }, box) {
    const picture = asPicture(asPixels(grid), box);
    const white = whiteOf(picture);
    const limit = ((level ?? 0) * white) / 255;
    const isAbove =
      level === undefined
        ? aboveOtsu(asUnclippedPicture(asPixels(grid), box))
        : brightnessOf(picture).op(">", isFloat(picture.type) ? limit : Math.floor(Math.max(-1, limit + HAIR)));
    const colour = broadcast(choose(isAbove, white, 0), picture.dims.with(2, colourCount(picture)));
    return withAlphaOf(picture, likePicture(colour, picture)).redim(grid.dims);
  },
});

/**
 * The least or the greatest within a window along one dimension. Each step joins two windows of the last, so the work
 * grows as the logarithm of the side. An even side reaches further back, as in OpenCV.
 */
function swept(values: Grid, dim: number, side: number, op: "min" | "max"): Grid {
  const length = values.dims[dim];
  const size = Math.min(side, 2 * length - 1);
  let result = values;
  for (let covered = 1; covered < size; ) {
    const first = covered === 1 ? -(size >> 1) : 0;
    const shifts = covered === 1 && size === 3 ? [0, 1, 2] : [0, Math.min(covered, size - covered)];
    covered += shifts[shifts.length - 1];
    const along = (shift: number): Axis => axis(length + size - covered, { start: first + shift, edge: "clamp" });
    result = shifts.map((shift) => selectAlong(result, dim, along(shift))).reduce((a, b) => a.op(op, b));
  }
  return result;
}

function extremes(grid: Grid, side: number, op: "min" | "max"): Grid {
  const square = (values: Grid): Grid => swept(swept(values, 0, side, op), 1, side, op);
  if (op === "min" || !hasAlpha(grid)) return square(grid);
  // What is seen grows over what is transparent, whose colour must not count.
  const colour = colourOf(grid);
  const alpha = square(alphaOf(grid));
  const where = (shown: Grid, yes: Grid, no: Grid | number | bigint): Grid =>
    choose(broadcast(shown, colour.dims), yes, no);
  return join([where(alpha, square(where(alphaOf(grid), colour, TYPES[grid.type].lowest)), colour), alpha], 2);
}

function morphology(name: string, op: "min" | "max", summary: string, gives: string): ObjectClass {
  return defineObject({
    name,
    summary,
    details: "It works on each channel, alpha too, and on any values. Only pixels inside the picture count.",
    example: { send: "1 5 1 # 0 9 9 9 0", gives },
    settings: { size: length("The side of the square.", 3, "pixels").at(1) },
    args: ["size"],
    picture: "keeps",
    grid(grid, { size }) {
      extentOf(grid);
      return extremes(widen(grid), Math.round(inPixels(size, grid)), op).withWhite(grid.white);
    },
  });
}

export const CLASSES = [
  threshold,
  morphology(
    "#erode",
    "min",
    "Gives each pixel the least value in a square around it, so that light shapes shrink.",
    "1 5 1 # 0 0 9 0 0",
  ),
  morphology(
    "#dilate",
    "max",
    "Gives each pixel the greatest value in a square around it, so that light shapes grow.",
    "1 5 1 # 9 9 9 9 9",
  ),
];
