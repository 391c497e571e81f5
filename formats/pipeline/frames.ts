// What is done to a frame between the reader and the filter, and between the filter and the writer.
import { choose, fail, type Grid, sameDims, slice } from "../../runtime/index.ts";
import { type Depth, inColour, samplesOf } from "../../runtime/picture/samples.ts";
import { sampled } from "../devices/windows/sampling.ts";
import type { Description, Picture, Timing } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { type Fit, fittedSize } from "../pictures/fit.ts";
import { suits } from "../pictures/metadata/index.ts";
import { actsAsSrgb, toSrgb } from "../pictures/profiles.ts";
import { call } from "../pictures/sharp/calls.ts";
import { gridOf, hasSharp, pixelsOf } from "../pictures/sharp/client.ts";

/** 255 times this is 65535. */
const WIDENING = 257;

/** Shrinks a picture whose decoder has not. */
function fitted(grid: Grid, fit: Fit, depth: Depth): Grid {
  const size = fittedSize(grid.dims, fit);
  if (sameDims(size, grid.dims.slice(0, 2))) return grid;
  const samples = samplesOf(grid, depth);
  if (!hasSharp()) return sampled(samples, size);
  // sharp gives grey without its alpha, so that goes as colour.
  const isGreyWithAlpha = samples.dims[2] === 2;
  const shrunk = gridOf(call("shrink", () => [pixelsOf([isGreyWithAlpha ? inColour(samples) : samples], depth), fit]));
  return isGreyWithAlpha ? slice(shrunk, 2, 2, 2) : shrunk;
}

/** A picture with the values and the size that the flags ask for. */
export function prepared({ grid, description }: Picture, format: Format | undefined, depth: Depth, fit?: Fit): Picture {
  const wide = depth === 16 && (description.bits ?? 16) <= 8 ? grid.op("*", WIDENING) : grid;
  if (fit && format?.holds === "grids") fail(`--fit is for pictures, and a ${format.name} file holds any grid`);
  return { grid: fit ? fitted(wide, fit, depth) : wide, description };
}

/** Whether a file of this format, with so many channels, can have the profile. */
export function canHold({ features = [] }: Format, profile: Uint8Array, channels: number): boolean {
  return features.includes("profile") && suits(profile, features.includes("grey") ? channels : 3);
}

/** The picture in sRGB, and without its profile. One that needs no conversion keeps its grid. */
export function inSrgb({ grid, description }: Picture, depth: Depth, warn: (problem: string) => void): Picture {
  const { profile, ...others } = description;
  const plain = { grid, description: others };
  if (!profile) return plain;
  if (!suits(profile, grid.dims[2])) warn("its colour profile is for other channels than it has, and is not kept");
  else if (!hasSharp()) warn("its colour profile is not kept, and without sharp its colours cannot be converted");
  else if (!actsAsSrgb(profile)) return { grid: toSrgb(grid, profile, depth), description: others };
  return plain;
}

export function stripped({ bits, values, white, time, schedule, plays, movie }: Description): Description {
  return { bits, values, white, time, schedule, plays, movie };
}

/** The part of a frame's time that falls to one of its results. */
export function shareOf(time: Timing, index: number, count: number): Timing {
  const duration = time.duration / count;
  return count === 1 ? time : { start: time.start + index * duration, duration };
}

/**
 * The 16 bits of a result that was made in 8, from a frame whose own samples are `values`. Each sample that the
 * filter has left alone gets its low bits back.
 */
export function refined(result: Grid, frame: Grid, values: Grid): Grid {
  const samples = samplesOf(result, 8);
  const wide = samples.op("*", WIDENING);
  return sameDims(samples.dims, frame.dims) ? choose(samples.op("==", frame), values, wide) : wide;
}
