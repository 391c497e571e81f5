import { setting } from "../../runtime/index.ts";
import type { ValuesOf } from "../../runtime/patch/settings.ts";
import type { DecodeOptions } from "../io/format.ts";
import { FRAMERATE } from "../io/framerate.ts";
import { COLORSPACES } from "./colorspaces.ts";

export const DEFAULT_QUALITY = 85;

const SIDES = { least: 1, most: 16384 };

export const MOVIE_SETTINGS = {
  codec: setting.optional(setting.text("raw, jpeg, png, mjpa, yuv2, yuv4 or any of FFmpeg's names.", ""), "default"),
  framerate: FRAMERATE,
  quality: setting.optional(
    setting.integer(`The higher, the larger the file. By default ${DEFAULT_QUALITY}.`, 1, { least: 1, most: 100 }),
    "default",
  ),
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
