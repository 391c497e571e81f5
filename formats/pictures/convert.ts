// What sharp does to a picture on its way to a filter: shrinking it, and converting it to sRGB.
import { channel, Grid, join, sameDims, slice } from "../../runtime/index.ts";
import { isHdr, toBt709 } from "../../runtime/picture/gamut.ts";
import {
  atWhite,
  type Depth,
  hasAlpha,
  inColour,
  type PictureDepth,
  samplesOf,
  scaledTo,
  whiteAt,
} from "../../runtime/picture/index.ts";
import type { Description, Picture } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { Pending } from "../io/pending.ts";
import { type Fit, fittedSize } from "./fit.ts";
import { anyOf } from "./masks.ts";
import { suits } from "./metadata/index.ts";
import { gridOf, pixelsOf } from "./sharp/client.ts";
import { call, withFallback } from "./sharp/service.ts";

/** Shrinks a picture whose decoder has not. A bare grid has the depth that is given. */
export async function shrunk(grid: Grid, fit: Fit, bare: PictureDepth = 8): Promise<Grid> {
  const size = fittedSize(grid.dims, fit);
  if (sameDims(size, grid.dims.slice(0, 2))) return grid;
  // sharp scales only levels, and gives grey without its alpha.
  if (!grid.white || grid.white === 1 || grid.dims[2] === 2) return scaledTo(size, grid);
  const depth = depthIn(grid, bare);
  const work = call("shrink", (lend) => [pixelsOf([samplesOf(grid, depth)], depth, lend), fit]);
  return withFallback(
    work.map((pixels) => gridOf(pixels).withWhite(grid.white)),
    () => scaledTo(size, grid),
  ).start();
}

const depthIn = ({ white }: Grid, bare: PictureDepth): Depth => ((white ?? whiteAt(bare)) === 255 ? 8 : 16);

/** Whether a file of this format, with so many channels, can say what the colours of a picture are. */
export function holdsColours({ features = [] }: Format, { profile, gamut }: Description, channels: number): boolean {
  if (gamut && isHdr(gamut)) return features.includes("gamut");
  return !profile || (features.includes("profile") && suits(profile, features.includes("grey") ? channels : 3));
}

function converted(samples: Grid, profile: Uint8Array, depth: Depth): Pending<Grid> {
  const colours = samples.dims[2] < 3 ? 1 : 3;
  return call("toSrgb", (lend) => [pixelsOf([slice(samples, 2, 0, colours)], depth, lend), profile]).map((pixels) => {
    const colour = slice(gridOf(pixels), 2, 0, colours);
    return (hasAlpha(samples) ? join([colour, channel(samples, -1)], 2) : colour).withWhite(whiteAt(depth));
  });
}

const LEVELS = [0, 24, 64, 128, 192, 255];

/** Whether a profile is sRGB under another name, to within rounding, as that of most photographs is. */
function actsAsSrgb(profile: Uint8Array): Pending<boolean> {
  const colours = LEVELS.flatMap((red) => LEVELS.flatMap((green) => LEVELS.flatMap((blue) => [red, green, blue])));
  const chart = suits(profile, 1)
    ? Grid.of([1, LEVELS.length, 1], LEVELS)
    : Grid.of([1, LEVELS.length ** 3, 3], colours);
  return converted(chart, profile, 8).map((seen) => !anyOf(seen.op("abs-", chart).op(">", 2)));
}

/** The picture in sRGB, with a description that says so. One that needs no conversion keeps its grid. */
export async function inSrgb(picture: Picture, bare: PictureDepth, warn: (problem: string) => void): Promise<Picture> {
  const { grid } = picture;
  const { profile, gamut, colourChunks, ...description } = picture.description;
  const depth = depthIn(grid, bare);
  const like = (levels: Grid): Picture => ({ grid: atWhite(levels, grid.white ?? whiteAt(depth)), description });
  if (gamut && isHdr(gamut))
    return like(toBt709(inColour(samplesOf(grid.withWhite(grid.white ?? whiteAt(depth)), 16)), gamut).withWhite(65535));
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
  return (await isDone.start())
    ? { grid, description }
    : like(await converted(samplesOf(grid, depth), profile, depth).start());
}
