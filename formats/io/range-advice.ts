// Notices a picture whose values are not the levels that a file or a window expects.
import { type Grid, isFloat, type NumberArray, showNumber, type White } from "../../runtime/index.ts";
import { toLevels } from "../../runtime/picture/index.ts";
import type { Format } from "./format.ts";

/** These keep any grid, or say for themselves what their samples are. */
export const keepsAnyValues = (format: Format | undefined): boolean =>
  format?.holds === "grids" || format?.name === "gsf" || format?.name === "flow";

const MAX_PROBES = 4099;

/** The share of some evenly spread values that pass a test. */
function shareOf(values: NumberArray, passes: (value: number) => boolean): number {
  const probes = Math.min(values.length, MAX_PROBES);
  let count = 0;
  for (let i = 0; i < probes; i++) count += Number(passes(values[Math.floor((i * values.length) / probes)]));
  return count / probes;
}

function rangeAdvice(values: NumberArray, white: White): string | undefined {
  const isMostlyClipped = shareOf(values, (value) => value < -0.5 || value > white + 0.5) > 0.5;
  if (!isMostlyClipped && shareOf(values, (value) => value < 0 || value > 1) > 0) return undefined;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  const span = [low, high].map((value) => showNumber(Number(value.toPrecision(6)))).join(" to ");
  if (isMostlyClipped)
    return `the picture's values run from ${span}, so most are clipped to 0…${white}; scale them, or put [#clip] last if this is meant`;
  if (low < 0 || high <= 0 || high > 1) return undefined;
  return `the picture's values run only from ${span} of ${white}, which is black; put [# * ${white}] last`;
}

/**
 * A grid as the picture that will be written, with a warning if it is mostly clipped or all but black. `bare` is the
 * white of a bare grid. This is for a first picture, since it computes the levels.
 */
export function checkedLevels(grid: Grid, bare: White, warn: (problem: string) => void): Grid {
  const white = grid.white ?? bare;
  if (white === 1 || grid.size === 0 || (grid.white && !isFloat(grid.type))) return grid.withWhite(white);
  const levels = toLevels(grid, white);
  // The levels are wanted anyway, and most often spare a look at the values themselves.
  const isSuspect = shareOf(levels.numbers(), (level) => level <= 1 || level === white) > 0.5;
  const advice = isSuspect && rangeAdvice(grid.numbers(), white);
  if (advice) warn(advice);
  return levels;
}
