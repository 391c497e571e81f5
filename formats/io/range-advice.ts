// Notices a picture whose values are not the levels that a file or a window expects.
import { type Grid, isFloat, showNumber } from "../../runtime/index.ts";
import type { Format } from "./format.ts";

/** These keep any grid, or say for themselves what their samples are. */
export const keepsAnyValues = (format: Format | undefined): boolean =>
  format?.holds === "grids" || format?.name === "gsf" || format?.name === "flow";

function extremes(picture: Grid): [low: number, high: number] {
  const values = picture.numbers();
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** A warning that names the cure, if one is due. It reads every value, so it is for the first picture alone. */
export function rangeAdvice(picture: Grid, format: Format | undefined, depth = 8): string | undefined {
  if (picture.type === "uint8" || picture.size === 0 || keepsAnyValues(format)) return undefined;
  const white = 2 ** depth - 1;
  const fits = ([low, high]: readonly number[]): boolean => low > -1 && high < white + 1;
  if (!isFloat(picture.type) && fits(picture.bounds())) return undefined;
  const [low, high] = extremes(picture);
  const span = [low, high].map((value) => showNumber(Number(value.toPrecision(6)))).join(" to ");
  if (isFloat(picture.type) && low >= 0 && high > 0 && high <= 1)
    return `the picture's floats run only from ${span}, which is black; put [# * ${white}] before this`;
  if (fits([low, high])) return undefined;
  const cure = white === 255 ? "[#clip]" : `[#clip 0 ${white}]`;
  return `the picture's values run from ${span}, and those outside 0…${white} wrap around; put ${cure} before this`;
}
