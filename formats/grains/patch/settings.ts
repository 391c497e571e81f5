// The messages that `#in` and `#out` take for grains.
import { setting, textOf } from "../../../runtime/index.ts";
import { type Given, Setting, type ValuesOf } from "../../../runtime/patch/settings.ts";
import type { DecodeOptions } from "../../io/format.ts";
import { AUDIO_FORMATS, PIXEL_FORMATS, SAMPLE_FORMATS, VIDEO_FORMATS } from "../codes.ts";
import { frameRateIn, Rational } from "../time.ts";

const wordIn = (given: Given): string => (typeof given === "object" ? "" : textOf(given));

const framerate = new Setting<Rational>(
  {
    expects: "a rate such as 25, 29.97 or 30000/1001",
    parse: (given) => frameRateIn(typeof given === "number" ? String(Number(given.toFixed(6))) : wordIn(given)),
    show: ({ numerator, denominator }) => [denominator === 1 ? numerator : `${numerator}/${denominator}`],
  },
  "Grains a second, to write.",
  new Rational(25),
);

const colorspace = setting.choice("With yuv, grids hold a video format's own components, unscaled.", ["rgb", "yuv"]);

function uncodedFormat(given: Given): string | undefined {
  const name = VIDEO_FORMATS.find(wordIn(given)) ?? AUDIO_FORMATS.find(wordIn(given)) ?? "";
  return PIXEL_FORMATS.has(name) || SAMPLE_FORMATS.has(name) ? name : undefined;
}

export const GSF_SETTINGS = {
  format: setting.optional(
    new Setting(
      {
        expects: "a format such as U8_420, S16_422_10BIT, v210 or S16_INTERLEAVED",
        parse: uncodedFormat,
        show: (name) => [name],
      },
      "What to write; by default RGB, with nothing lost.",
      "",
    ),
    "auto",
  ),
  framerate,
  samplerate: setting.integer("Samples a second, to write.", 48000, { least: 1 }),
  colorspace,
  segment: setting.optional(
    setting.integer("The local id of the segment to read; by default the first.", 1, { least: 0, most: 65535 }),
    "first",
  ),
};

export const FLOW_SETTINGS = {
  format: setting.choice("What to write: any grids exactly, or pictures as video.", ["grid", "v210"]),
  framerate,
  slices: setting.integer("How many bands of rows each grain is committed in.", 1, { least: 1 }),
  colorspace,
  partial: setting.flag("Reads each grain band by band, as it is committed."),
};

export type GsfOptions = DecodeOptions & ValuesOf<typeof GSF_SETTINGS>;
export type FlowOptions = DecodeOptions & ValuesOf<typeof FLOW_SETTINGS>;
