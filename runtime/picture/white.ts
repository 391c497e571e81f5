// A picture's white, and the range of values that follows from it.
import type { Node } from "../engine/node.ts";
import { type Box, type Grid, isFloat, setting, type White } from "../index.ts";
import { Setting } from "../patch/settings.ts";
import { checkPicture } from "./channels.ts";
import { asFloats, widen } from "./picture.ts";

/** The bits in an integer sample. */
export type Depth = 8 | 16;
export type PictureDepth = Depth | "float";

const DEPTHS = [8, 16, "float"] as const;

export const whiteAt = (depth: PictureDepth): White => (depth === 8 ? 255 : depth === 16 ? 65535 : 1);

/** The depth of a picture, or for a bare grid the one that is given. */
export const depthOf = ({ white }: Grid, bare: PictureDepth = 8): PictureDepth =>
  DEPTHS.find((depth) => whiteAt(depth) === white) ?? bare;

/** It also takes a depth's white, as `#white` gives it. */
export function depthSetting(help: string): Setting<PictureDepth> {
  const { kind } = setting.number(help, 8);
  const parse = (given: setting.Given): PictureDepth | undefined =>
    DEPTHS.find((depth) => [depth, whiteAt(depth)].some((name) => name === (kind.parse(given) ?? given)));
  return new Setting<PictureDepth>({ expects: "8, 16 or float", parse, show: (depth) => [depth] }, help, 8);
}

export const BARE_DEPTH = setting.optional(depthSetting("The depth of a grid that carries no white."), "auto");

/** Where a bare grid gets its white: from a box's `BARE_DEPTH`, or else from the picture that a filter was handed. */
export type WhiteSource = Pick<Box, "session"> & { readonly settings?: object };

const depthToldTo = (box?: WhiteSource): PictureDepth | undefined =>
  (box?.settings as { depth?: PictureDepth } | undefined)?.depth;

export function whiteOf(picture: Pick<Grid, "white"> | undefined, box?: WhiteSource): White {
  if (picture?.white) return picture.white;
  const depth = depthToldTo(box);
  return depth ? whiteAt(depth) : (box?.session.bareWhite ?? 255);
}

/** For a box that needs no white: a bare grid stays bare, unless the box has been told its depth. */
export const withWhiteOf = (grid: Grid, box: WhiteSource): Grid =>
  depthToldTo(box) ? grid.withWhite(whiteOf(grid, box)) : grid;

/** The greatest value that each of these nodes can hold, known without computing it. */
const ceilings = new WeakMap<Node, number>();

/** Marks int32 values as a picture, and as lying from 0 to `white`, so that the next box need not clip them. */
export function inRange(levels: Grid, white: White): Grid {
  ceilings.set(levels.node, white);
  return levels.withWhite(white);
}

export function isInRange(picture: Grid, white: White): boolean {
  const { node, type } = picture;
  if (type !== "int32") return false;
  const [low, high] = node.held?.range ?? [-Infinity, Infinity];
  return (low >= 0 && high <= white) || (ceilings.get(node) ?? Infinity) <= white;
}

/** Values of any type as a picture of int32 from 0 to `white`. Floats are rounded, and NaN is black. */
export function toLevels(values: Grid, white: White): Grid {
  if (isInRange(values, white)) return values.withWhite(white);
  const wide = isFloat(values.type) ? values.op("+", 0.5) : widen(values);
  return inRange(wide.op("max", 0).op("min", white).cast("int32"), white);
}

/** What a box that needs a white works on: int32 from 0 to white, or floats as they are, with the white set. */
export function asPicture(grid: Grid, box?: WhiteSource, what?: string): Grid {
  const white = whiteOf(checkPicture(grid, what), box);
  if (isFloat(grid.type)) return grid.withWhite(white);
  return white === 1 ? grid.cast("float32").withWhite(white) : toLevels(grid, white);
}

/** The same for a box that finds the range itself. Bare integers that may lie beyond black and white become floats. */
export function asUnclippedPicture(grid: Grid, box?: WhiteSource): Grid {
  const fits = grid.white !== undefined || isFloat(grid.type) || isInRange(widen(grid).measured(), whiteOf(grid, box));
  return asPicture(fits ? grid : asFloats(grid), box);
}

type Kind = Pick<Grid, "white" | "type">;

/** Values on the scale of a picture from `asPicture`, as one of its kind: rounded and clipped, unless it has floats. */
export function likePicture(values: Grid, picture: Kind): Grid {
  const white = whiteOf(picture);
  return isFloat(picture.type) ? values.cast(picture.type).withWhite(white) : toLevels(values, white);
}

/** 255 times this is 65535. */
const WIDENING = 257;

function rescaled(picture: Grid, white: White): Grid {
  const given = whiteOf(picture);
  if (given === white) return picture;
  if (isFloat(picture.type) || given === 1 || white === 1) {
    const floats = asFloats(picture);
    return white > given ? floats.op("*", white / given) : floats.op("/", given / white);
  }
  const levels = toLevels(picture, given);
  return inRange(white > given ? levels.op("*", WIDENING) : levels.op("+", WIDENING >> 1).op("div", WIDENING), white);
}

/** A picture converted to another white: to int32 that is rounded and clipped, or for a white of 1, to floats. */
export function atWhite(picture: Grid, white: White): Grid {
  const values = rescaled(picture, white);
  if (white > 1) return toLevels(values, white);
  return asFloats(values).withWhite(white);
}

/** A second picture with the white and the type of a first. Both come from `asPicture`. */
export const broughtTo = (second: Grid, first: Kind): Grid => likePicture(rescaled(second, whiteOf(first)), first);
