// What a filter has done to a picture, as far as its result shows. Some of what a file holds is true only of the same pixels.
import { type Grid, sameDims } from "../../runtime/index.ts";
import { atWhite, pictureDims, scaledTo } from "../../runtime/picture/index.ts";
import type { Description } from "../io/description.ts";
import { anyOf } from "./masks.ts";
import { upright } from "./orientation.ts";

/** Ways of scaling differ at sharp edges, so pictures are compared at a coarser size, to within a share of white. */
const COARSENESS = 4;
const TOLERANCE = 0.06;

/** NaN, which stands for no data, differs from nothing. */
const differs = (a: Grid, b: Grid, by: number): boolean => anyOf(a.op("abs-", b.cast(a.type)).op(">", by));

/** From the least value to the greatest, for values that have no white. */
function spanOf(grid: Grid): number {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of grid.numbers()) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return greatest - least;
}

/** Whether a result is the picture that was read, perhaps at another size. */
export function isOnlyScaled({ original }: Description, given: Grid): boolean {
  const dims = pictureDims(given);
  if (original?.dims[2] !== dims[2]) return false;
  const shaped = given.redim(dims);
  const result = original.white && shaped.white ? atWhite(shaped, original.white) : shaped;
  if (sameDims(original.dims, dims)) return !differs(original, result, 0);
  const size = [0, 1].map((dim) => Math.ceil(Math.min(dims[dim], original.dims[dim]) / COARSENESS));
  const [before, after] = [original, result].map((picture) => scaledTo(size, picture).cast("float32"));
  return !differs(before, after, TOLERANCE * (original.white && original.white > 1 ? original.white : spanOf(before)));
}

/** Whether each pixel of a result stands for the same place as before. At the same size it does, unless it was turned or mirrored. */
export function keepsPlaces(description: Description, result: Grid): boolean {
  const { original } = description;
  if (isOnlyScaled(description, result)) return true;
  if (!original || !sameDims(original.dims.slice(0, 2), result.dims.slice(0, 2))) return false;
  const turns = [2, 3, 4, 5, 6, 7, 8].map((orientation) => upright(original, orientation));
  return !turns.some((turn) => sameDims(turn.dims, result.dims) && isOnlyScaled({ original: turn }, result));
}
