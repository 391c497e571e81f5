// Levels and the histogram.
import { countLevels } from "../../runtime/engine/ranks.ts";
import {
  axis,
  choose,
  defineObject,
  Grid,
  isFloat,
  lookup,
  type NumberArray,
  select,
  setting,
} from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import {
  asPicture,
  asUnclippedPicture,
  atWhite,
  BARE_DEPTH,
  colourCount,
  colourOf,
  hasAlpha,
  inRange,
  likePicture,
  whiteOf,
  withAlphaOf,
  withChannelDim,
} from "../../runtime/picture/index.ts";
import { inOrder } from "../../runtime/picture/settings.ts";

const histogram = defineObject({
  name: "#histogram",
  summary: "Counts the pixels at each level, in each channel.",
  details: "The result has dims [256, channels], or [65536, channels] at 16 bits. Floats are rounded to 8 bits.",
  example: { beside: "x -> [#slice 0 3] -> [print]", send: "1 3 1 # 2 0 2", gives: /^> print: 3 1 # 1 0 2\n256 1 # / },
  settings: { depth: BARE_DEPTH },
  picture: "ends",
  grid(grid, _, box) {
    const picture = asPicture(grid, box);
    const white = picture.white === 65535 ? 65535 : 255;
    const channels = picture.dims[2];
    return Grid.from([white + 1, channels], countLevels(atWhite(picture, white).stored(), channels, white + 1));
  },
});

/** The share of the values at each end that auto lets clip, so that a few stray pixels do not set the range. */
const CLIPPED_SHARE = 0.001;
/** A larger picture is measured on every few rows. */
const MAX_MEASURED_PIXELS = 2 ** 18;

type Range = readonly [black: number, white: number];

/** Calls `visit` with each colour value of the pixels that can be seen. */
function eachVisible(picture: Grid, visit: (value: number) => void): void {
  const [rows, columns, channels] = picture.dims;
  const step = Math.ceil((rows * columns) / MAX_MEASURED_PIXELS);
  const values: NumberArray = select(picture.computed(), [axis(Math.ceil(rows / step), { step })]).numbers();
  const colours = colourCount(picture);
  const mayHide = hasAlpha(picture);
  for (let pixel = 0; pixel < values.length; pixel += channels)
    if (!mayHide || values[pixel + colours] > 0) for (let c = 0; c < colours; c++) visit(values[pixel + c]);
}

function usedLevels(picture: Grid): Range {
  const counts = new Int32Array(whiteOf(picture) + 1);
  eachVisible(picture, (level) => counts[level]++);
  const clipped = counts.reduce((sum, count) => sum + count) * CLIPPED_SHARE;
  const levelFrom = (start: number, direction: number): number => {
    let level = start;
    for (let seen = counts[level]; seen <= clipped; seen += counts[level]) level += direction;
    return level;
  };
  return clipped > 0 ? [levelFrom(0, 1), levelFrom(counts.length - 1, -1)] : [0, 0];
}

function usedFloats(picture: Grid): Range {
  const values: number[] = [];
  eachVisible(picture, (value) => Number.isFinite(value) && values.push(value));
  const sorted = new Float64Array(values).sort();
  const clipped = Math.floor(sorted.length * CLIPPED_SHARE);
  return [sorted[clipped], sorted[sorted.length - 1 - clipped]];
}

/** The darkest and the lightest value of a picture, over all its colour channels so that hues stay. */
function usedRange(picture: Grid): Range {
  const [low, high] = isFloat(picture.type) ? usedFloats(picture) : usedLevels(picture);
  return low < high ? [low, high] : [0, whiteOf(picture)];
}

/** Black and white on the scale of a picture. They may be given from 0 to 1, or as its own levels. */
function givenRange(black: number, top: number | undefined, white: number): Range {
  const scale = Math.max(black, top ?? 0) < 2 ? white : 1;
  return [black * scale, top === undefined ? white : top * scale];
}

/** Levels such as 16 235 were chosen for bytes. */
const areBytes = (...levels: number[]): boolean => Math.max(...levels) >= 2 && Math.max(...levels) <= 255;

const MIN_GAMMA = 1e-3;

/** Floats are not clipped, so the curve is mirrored below black. */
function stretched(colour: Grid, [low, high]: Range, gamma: number, white: number): Grid {
  const share = low === high ? colour.op(">=", low) : colour.op("-", low).op("/", high - low);
  if (gamma === 1) return share.op("*", white);
  const bent = share
    .op("abs")
    .op("**", 1 / gamma)
    .op("*", white);
  return choose(share.op("<", 0), bent.op("unary-"), bent);
}

function levelsTable(low: number, high: number, gamma: number, white: number): Grid {
  const table = white > 255 ? new Uint16Array(white + 1) : new Uint8Array(white + 1);
  for (let level = 0; level <= white; level++) {
    const share = low === high ? Number(level >= low) : Math.min(1, Math.max(0, (level - low) / (high - low)));
    table[level] = Math.round(white * share ** (1 / gamma));
  }
  return Grid.from([white + 1], table, "int32");
}

const levels = defineObject({
  name: "#levels",
  summary: "Stretches the range from black to white over all the levels, and applies a gamma.",
  details:
    "Each colour becomes ((v − black) / (white − black))^(1 / gamma). Black and white run from 0 to 1, or if either " +
    "is 2 or more, they are the picture's own levels, such as 16 235 at 8 bits. With auto they are the darkest and the lightest value of each " +
    "picture, ignoring a thousandth of its values at each end. A bare grid may hold any values, negative ones too.",
  example: { box: "#levels 0.2 0.6", send: "1 3 1 # 51 85 200", gives: "1 3 1 # 0 85 255" },
  usage: "[black [white [gamma]]] | auto [gamma]",
  settings: {
    ...inOrder({
      black: setting.number("What becomes black.", 0),
      white: setting.optional(setting.number("What becomes white.", 1), "full"),
      gamma: setting.number("Above 1 it lightens the middle tones.", 1),
      auto: setting.flag("1 finds black and white in each picture."),
    }).settings,
    depth: BARE_DEPTH,
  },
  args: (args) => (args[0] === "auto" ? ["auto", "gamma"] : ["black", "white", "gamma"]),
  picture(_, { settings: { auto, black, white = 0 } }) {
    if (areBytes(black, white)) return "computes";
    return auto || white > 255 ? "stretches" : "keeps";
  },
  create(box) {
    const tableOf = memoizeLast(levelsTable);
    const levelled = (picture: Grid): Grid => {
      const { auto, black, white: top } = box.settings;
      const gamma = Math.max(box.settings.gamma, MIN_GAMMA);
      const white = whiteOf(picture);
      const [low, high] = auto ? usedRange(picture) : givenRange(black, top, white);
      if (low === 0 && high === white && gamma === 1) return picture;
      const colour = colourOf(picture);
      if (isFloat(picture.type))
        return withAlphaOf(picture, stretched(colour, [low, high], gamma, white).withWhite(white));
      const levels = lookup(tableOf(low, high, gamma, white), colour.redim([...colour.dims, 1]));
      return inRange(withAlphaOf(picture, levels), white);
    };
    return {
      grid(grid) {
        const { auto, black, white: top = 0 } = box.settings;
        const pixels = withChannelDim(grid);
        const picture = asPicture(pixels, box);
        const mayLookBeyond = auto || black < 0 || top > whiteOf(picture);
        const result = mayLookBeyond
          ? likePicture(levelled(asUnclippedPicture(pixels, box)), picture)
          : levelled(picture);
        box.outlets[0].send(result.redim(grid.dims));
      },
    };
  },
});

export const CLASSES = [levels, histogram];
