import { Grid, inner, isFloat } from "../../runtime/index.ts";
import { colourCount, colourOf } from "../../runtime/picture/index.ts";

/** The weights of BT.601, in 2¹⁵ths. */
const WEIGHTS = [9798, 19235, 3735];

/** One channel, on the scale of a picture from `asPicture`, and rounded unless that has floats. */
export function brightnessOf(picture: Grid): Grid {
  const { type } = picture;
  if (colourCount(picture) === 1) return colourOf(picture);
  const weights = Grid.constant([3, 1], WEIGHTS, type);
  return inner(colourOf(picture), weights, { seed: isFloat(type) ? 0 : 2 ** 14 }).op(">>", 15);
}
