import { Grid, setting } from "../../runtime/index.ts";
import type { Given, ValuesOf } from "../../runtime/patch/settings.ts";
import { QUALITY } from "../codecs/jpeg.ts";
import type { DecodeOptions } from "../format.ts";
import { COLORSPACES } from "./colorspaces.ts";
import { fractionOf } from "./probe.ts";

const SIDES = { least: 1, most: 16384 };
const SLOWEST = 0.001;
const FASTEST = 1000;

/** 23.976, 29.97 and 59.94 are short for television's rates. */
function rateOf(given: Given): string | undefined {
  const text = given instanceof Grid ? "" : String(given);
  const rate = /^[\d.]+(\/\d+)?$/.test(text) ? fractionOf(text) : 0;
  if (!(rate >= SLOWEST && rate <= FASTEST)) return undefined;
  const whole = Math.round(rate * 1.001);
  return [24, 30, 60].includes(whole) && Math.abs(rate - whole / 1.001) < 0.005 ? `${whole * 1000}/1001` : text;
}

const FRAMERATE = new setting.Setting(
  {
    expects: `a number from ${SLOWEST} to ${FASTEST}, or a fraction such as 30000/1001`,
    parse: rateOf,
    show: (rate) => [rate],
  },
  "Frames a second to write. By default 25.",
  "25",
);

export const MOVIE_SETTINGS = {
  codec: setting.optional(setting.text("raw, jpeg, png, mjpa, yuv2, yuv4 or any of FFmpeg's names.", ""), "default"),
  framerate: setting.optional(FRAMERATE, "default"),
  quality: QUALITY,
  colorspace: setting.choice("The channels of the grids.", COLORSPACES),
  size: setting.optional(
    setting.pair("The rows and columns to write. By default the first frame's.", [1, 1], SIDES),
    "default",
  ),
  force_size: setting.optional(
    setting.pair("The rows and columns to scale frames to as they are read.", [1, 1], SIDES),
    "default",
  ),
};

export type MovieOptions = DecodeOptions & ValuesOf<typeof MOVIE_SETTINGS>;
