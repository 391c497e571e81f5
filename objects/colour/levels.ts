// Levels, the histogram, and hue, saturation and value.

import { countLevels } from "../../runtime/engine/ranks.ts";
import { axis, defineObject, Grid, lookup, select, setting } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { atAnyDepth, DEPTH } from "../../runtime/picture/depth.ts";
import { colourOf, withAlphaOf } from "../../runtime/picture/frames.ts";
import { inOrder } from "../../runtime/picture/settings.ts";
import { shaded } from "../formulas/render.ts";

const histogram = defineObject({
  name: "#histogram",
  summary: "Counts the pixels at each level, in each channel.",
  details: "The result has dims [256, channels], or [65536, channels] at 16 bits.",
  example: { beside: "x -> [#slice 0 3] -> [print]", send: "1 3 1 # 2 0 2", gives: /^> print: 3 1 # 1 0 2\n256 1 # / },
  settings: { depth: DEPTH },
  create: (box) =>
    atAnyDepth(box, (picture, white) => {
      const channels = picture.dims[2];
      return Grid.from([white + 1, channels], countLevels(picture.stored(), channels, white + 1));
    }),
});

/** The share of the values at each end that auto lets clip, so that a few stray pixels do not set the range. */
const CLIPPED_SHARE = 0.001;
/** A larger picture is measured on every few rows. */
const MAX_MEASURED_PIXELS = 2 ** 18;

/** The darkest and the lightest level of a picture, over all its colour channels so that hues stay. */
function usedRange(picture: Grid, white: number): [black: number, white: number] {
  const [rows, columns, channels] = picture.dims;
  const step = Math.ceil((rows * columns) / MAX_MEASURED_PIXELS);
  const values = select(picture.computed(), [axis(Math.ceil(rows / step), { step })]).stored();
  const counts = new Int32Array(white + 1);
  const hasAlpha = channels % 2 === 0;
  const colours = channels - Number(hasAlpha);
  let total = 0;
  for (let pixel = 0; pixel < values.length; pixel += channels) {
    if (hasAlpha && values[pixel + colours] === 0) continue;
    for (let c = 0; c < colours; c++) counts[values[pixel + c] as number]++;
    total += colours;
  }
  const levelFrom = (start: number, direction: number): number => {
    let level = start;
    for (let seen = counts[level]; seen <= total * CLIPPED_SHARE; seen += counts[level]) level += direction;
    return level;
  };
  if (total === 0) return [0, white];
  const low = levelFrom(0, 1);
  const high = levelFrom(white, -1);
  return low < high ? [low, high] : [0, white];
}

/** Black and white as levels of the picture. They may be given from 0 to 1, or as levels of 8 or 16 bits. */
function givenRange(black: number, top: number | undefined, white: number): [black: number, white: number] {
  const greatest = Math.max(black, top ?? 0);
  const scale = white / (greatest < 2 ? 1 : greatest < 256 ? 255 : 65535);
  return [black * scale, top === undefined ? white : top * scale];
}

function levelsTable(low: number, high: number, gamma: number, white: number): Grid {
  const table = white > 255 ? new Uint16Array(white + 1) : new Uint8Array(white + 1);
  for (let level = 0; level <= white; level++) {
    const share = low === high ? Number(level >= low) : Math.min(1, Math.max(0, (level - low) / (high - low)));
    table[level] = Math.round(white * share ** (1 / Math.max(gamma, 1e-3)));
  }
  return Grid.from([white + 1], table, "int32");
}

const levels = defineObject({
  name: "#levels",
  summary: "Stretches the range from black to white over all the levels, and bends it by a gamma.",
  details:
    "Each colour becomes ((v − black) / (white − black))^(1 / gamma). Black and white run from 0 to 1, or if either " +
    "is 2 or more, they are levels such as 16 235. With auto they are those of each picture, leaving out the darkest " +
    "and the lightest thousandth of its values.",
  example: { box: "#levels 0.2 0.6", send: "1 3 1 # 51 85 200", gives: "1 3 1 # 0 85 255" },
  usage: "[black [white [gamma]]] | auto [gamma]",
  settings: {
    ...inOrder({
      black: setting.number("What becomes black.", 0),
      white: setting.optional(setting.number("What becomes white.", 1), "full"),
      gamma: setting.number("Above 1 it lightens the middle tones.", 1),
      auto: setting.flag("1 finds black and white in each picture."),
    }).settings,
    depth: DEPTH,
  },
  args: (args) => (args[0] === "auto" ? ["auto", "gamma"] : ["black", "white", "gamma"]),
  create(box) {
    const tableOf = memoizeLast(levelsTable);
    return atAnyDepth(box, (picture, white) => {
      const { auto, black, white: top, gamma } = box.settings;
      const [low, high] = auto ? usedRange(picture, white) : givenRange(black, top, white);
      const colour = colourOf(picture);
      return withAlphaOf(picture, lookup(tableOf(low, high, gamma, white), colour.redim([...colour.dims, 1])), white);
    });
  },
});

// `steps` is the number of hues: one more than white, since a whole turn is hue 0 again.
const TO_HSV =
  "high = max(r, max(g, b)); range = high - min(r, min(g, b)); " +
  "sixths = (high == r ? g - b : high == g ? b - r + 2 * range : r - g + 4 * range) / max(range, 1e-9); " +
  "hue = floor(sixths * (steps / 6) + 0.5); " +
  "(hue < 0 ? hue + steps : hue) * (1 / (steps - 1)); range / max(high, 1e-9); high";

const FROM_HSV =
  "k = r * (6 * (steps - 1) / steps) + (5 - 2 * c); turned = k >= 6 ? k - 6 : k; " +
  "b - b * g * clamp(min(turned, 4 - turned))";

const rgbToHsv = defineObject({
  name: "#rgb_to_hsv",
  summary: "Converts to hue, saturation and value.",
  details: "A whole turn of hue is 256, or 65536 at 16 bits: red is 0, green 85 and blue 171. Alpha is kept.",
  example: { send: "1 1 3 # 0 200 0", gives: "1 1 3 # 85 255 200" },
  settings: { depth: DEPTH },
  create: (box) =>
    atAnyDepth(box, (picture, white) => shaded(picture, TO_HSV, { box, white, variables: { steps: white + 1 } })),
});

const hsvToRgb = defineObject({
  name: "#hsv_to_rgb",
  summary: "Converts from hue, saturation and value, as #rgb_to_hsv gives them.",
  example: { send: "1 1 3 # 128 255 200", gives: "1 1 3 # 0 200 200" },
  settings: { depth: DEPTH },
  create: (box) =>
    atAnyDepth(box, (picture, white) => shaded(picture, FROM_HSV, { box, white, variables: { steps: white + 1 } }, 3)),
});

export const CLASSES = [levels, histogram, rgbToHsv, hsvToRgb];
