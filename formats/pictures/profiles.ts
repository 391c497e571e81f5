// Colour profiles, and the conversion of pixels from one to sRGB.
import { channel, Grid, join, slice } from "../../runtime/index.ts";
import { type Depth, hasAlpha } from "../../runtime/picture/samples.ts";
import { Scratch } from "../io/scratch.ts";
import { suits } from "./metadata/index.ts";
import { plainTiff } from "./metadata/tiff.ts";
import { call } from "./sharp/calls.ts";
import { gridOf, pixelsOf } from "./sharp/client.ts";

/** The same colours in sRGB. The profile must suit the samples. */
export function toSrgb(samples: Grid, profile: Uint8Array, depth: Depth): Grid {
  const colours = samples.dims[2] < 3 ? 1 : 3;
  const converted = call("toSrgb", () => {
    // sharp takes a profile only from a file.
    const pixels = pixelsOf([slice(samples, 2, 0, colours)], depth, new Scratch());
    return [plainTiff(pixels, profile), pixels.type, colours === 1];
  });
  const colour = slice(gridOf(converted), 2, 0, colours);
  return hasAlpha(samples) ? join([colour, channel(samples, -1)], 2) : colour;
}

const LEVELS = [0, 24, 64, 128, 192, 255];

/** Whether a profile is sRGB under another name, to within rounding, as that of most photographs is. */
export function actsAsSrgb(profile: Uint8Array): boolean {
  const colours = LEVELS.flatMap((red) => LEVELS.flatMap((green) => LEVELS.flatMap((blue) => [red, green, blue])));
  const chart = suits(profile, 1)
    ? Grid.of([1, LEVELS.length, 1], LEVELS)
    : Grid.of([1, LEVELS.length ** 3, 3], colours);
  return toSrgb(chart, profile, 8).op("abs-", chart).measured().bounds()[1] <= 2;
}
