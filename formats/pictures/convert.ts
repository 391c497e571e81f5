// What sharp does to a picture on its way to a filter: shrinking it, and converting it to sRGB.
import { channel, Grid, join, sameDims, slice } from "../../runtime/index.ts";
import { type Depth, hasAlpha, inColour, samplesOf } from "../../runtime/picture/samples.ts";
import { sampled } from "../devices/windows/sampling.ts";
import type { Description, Picture } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { Pending } from "../io/pending.ts";
import { type Fit, fittedSize } from "./fit.ts";
import { suits } from "./metadata/index.ts";
import { gridOf, pixelsOf } from "./sharp/client.ts";
import { call, withFallback } from "./sharp/service.ts";

/** Shrinks a picture whose decoder has not. */
export async function shrunk(grid: Grid, fit: Fit, depth: Depth): Promise<Grid> {
  const size = fittedSize(grid.dims, fit);
  if (sameDims(size, grid.dims.slice(0, 2))) return grid;
  const samples = samplesOf(grid, depth);
  // sharp gives grey without its alpha, so that goes as colour.
  const isGreyWithAlpha = samples.dims[2] === 2;
  const work = call("shrink", (lend) => [pixelsOf([isGreyWithAlpha ? inColour(samples) : samples], depth, lend), fit]);
  const smooth = work.map((pixels) => (isGreyWithAlpha ? slice(gridOf(pixels), 2, 2, 2) : gridOf(pixels)));
  return withFallback(smooth, () => sampled(samples, size)).start();
}

/** Whether a file of this format, with so many channels, can say what the colours of a picture are. */
export function holdsColours({ features = [] }: Format, { profile }: Description, channels: number): boolean {
  return !profile || (features.includes("profile") && suits(profile, features.includes("grey") ? channels : 3));
}

function converted(samples: Grid, profile: Uint8Array, depth: Depth): Pending<Grid> {
  const colours = samples.dims[2] < 3 ? 1 : 3;
  return call("toSrgb", (lend) => [pixelsOf([slice(samples, 2, 0, colours)], depth, lend), profile]).map((pixels) => {
    const colour = slice(gridOf(pixels), 2, 0, colours);
    return hasAlpha(samples) ? join([colour, channel(samples, -1)], 2) : colour;
  });
}

const LEVELS = [0, 24, 64, 128, 192, 255];

/** Whether a profile is sRGB under another name, to within rounding, as that of most photographs is. */
function actsAsSrgb(profile: Uint8Array): Pending<boolean> {
  const colours = LEVELS.flatMap((red) => LEVELS.flatMap((green) => LEVELS.flatMap((blue) => [red, green, blue])));
  const chart = suits(profile, 1)
    ? Grid.of([1, LEVELS.length, 1], LEVELS)
    : Grid.of([1, LEVELS.length ** 3, 3], colours);
  return converted(chart, profile, 8).map((seen) => seen.op("abs-", chart).measured().bounds()[1] <= 2);
}

/** The picture in sRGB, with a description that says so. One that needs no conversion keeps its grid. */
export async function inSrgb(picture: Picture, depth: Depth, warn: (problem: string) => void): Promise<Picture> {
  const { grid } = picture;
  const { profile, ...description } = picture.description;
  if (!profile) return picture;
  const unconverted = (problem: string): true => {
    warn(problem);
    return true;
  };
  const isDone = suits(profile, grid.dims[2])
    ? withFallback(actsAsSrgb(profile), () =>
        unconverted("its colour profile is not kept, and without sharp its colours cannot be converted"),
      )
    : Pending.of(unconverted("its colour profile is for other channels than it has, and is not kept"));
  return { grid: (await isDone.start()) ? grid : await converted(grid, profile, depth).start(), description };
}

export const toSrgbBlocking = (samples: Grid, profile: Uint8Array, depth: Depth): Grid =>
  converted(samples, profile, depth).wait();
export const actsAsSrgbBlocking = (profile: Uint8Array): boolean => actsAsSrgb(profile).wait();
