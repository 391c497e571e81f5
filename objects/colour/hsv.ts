// Hue, saturation and value.
import { defineObject, type Grid } from "../../runtime/index.ts";
import { asPicture, BARE_DEPTH, type WhiteSource, whiteOf } from "../../runtime/picture/index.ts";
import { shaded } from "../formulas/render.ts";

// `steps` is the number of hues: one more than white, since a whole turn is hue 0 again.
const TO_HSV =
  "high = max(r, max(g, b)); range = high - min(r, min(g, b)); " +
  "sixths = (high == r ? g - b : high == g ? b - r + 2 * range : r - g + 4 * range) / max(range, 1e-9); " +
  "hue = floor(sixths * (steps / 6) + 0.5); " +
  "(hue < 0 ? hue + steps : hue) * (1 / (steps - 1)); range / max(high, 1e-9); high";

const FROM_HSV =
  "k = r * (6 * (steps - 1) / steps) + (5 - 2 * c); turned = k >= 6 ? k - 6 : k; " +
  "b - b * g * clamp(min(turned, 4 - turned))";

/** So many hues are as good as no rounding, in float32. */
const FLOAT_STEPS = 2 ** 22;

function converted(grid: Grid, formula: string, box: WhiteSource, colours?: number): Grid {
  const picture = asPicture(grid, box);
  const steps = picture.white === 1 ? FLOAT_STEPS : whiteOf(picture) + 1;
  return shaded(picture, formula, { box, variables: { steps } }, colours);
}

const rgbToHsv = defineObject({
  name: "#rgb_to_hsv",
  summary: "Converts to hue, saturation and value.",
  details:
    "A whole turn of hue is 256, so red is 0, green 85 and blue 171. It is 65536 at 16 bits, and 1 in floats. Alpha is kept.",
  example: { send: "1 1 3 # 0 200 0", gives: "1 1 3 # 85 255 200" },
  settings: { depth: BARE_DEPTH },
  picture: "keeps",
  grid: (picture, _, box) => converted(picture, TO_HSV, box),
});

const hsvToRgb = defineObject({
  name: "#hsv_to_rgb",
  summary: "Converts from hue, saturation and value, as #rgb_to_hsv gives them.",
  example: { send: "1 1 3 # 128 255 200", gives: "1 1 3 # 0 200 200" },
  settings: { depth: BARE_DEPTH },
  picture: "keeps",
  grid: (picture, _, box) => converted(picture, FROM_HSV, box, 3),
});

export const CLASSES = [rgbToHsv, hsvToRgb];
