// How GridFlow's own classes meet a picture. A bare grid of bytes, and any grid in a .pd file, gets GridFlow's numbers.
import type { Box, Grid } from "../index.ts";
import { isOpaque, keepingPremultiplied, weightedByAlpha } from "./alpha.ts";
import { colourOf, hasAlpha, withAlphaOf } from "./channels.ts";
import { asFloats, inWide, rounded } from "./picture.ts";
import { whiteOf } from "./white.ts";

type Host = Pick<Box, "session" | "enclosure">;
type Formula = (values: Grid) => Grid;

/** Whether the last channel is known to be alpha, and not the x of a position or any other value. */
const knowsAlpha = (grid: Grid, box: Host): boolean =>
  grid.white !== undefined && hasAlpha(grid) && grid.size > 0 && !box.enclosure.hasOldMessages;

/** Applies a formula for 0…255 to a picture of any white. `deep` takes its place there, and gets floats of 0…255. */
export function onScaleOf255(grid: Grid, box: Host, formula: Formula, deep = formula): Grid {
  const white = whiteOf(grid, box);
  if (white === 255) return inWide(grid, formula).withWhite(grid.white);
  const floats = asFloats(grid);
  const result = white === 1 ? deep(floats.op("*", 255)).op("/", 255) : deep(floats.op("/", 257)).op("*", 257);
  return rounded(result, grid.type).withWhite(grid.white);
}

/** Like `onScaleOf255`, for a formula of tones, which leaves a picture's alpha alone. */
export function onTones(grid: Grid, box: Host, formula: Formula, deep = formula): Grid {
  if (!knowsAlpha(grid, box)) return onScaleOf255(grid, box, formula, deep);
  return withAlphaOf(grid, onScaleOf255(colourOf(grid), box, formula, deep));
}

/** Runs a filter that mixes pixels, with their colours weighted if the grid is a translucent picture. */
export function mixing(grid: Grid, box: Host, filter: Formula): Grid {
  if (knowsAlpha(grid, box) && !isOpaque(grid)) return weightedByAlpha(grid, filter).cast(grid.type);
  return keepingPremultiplied(grid, filter(grid).withWhite(grid.white));
}
