// What a filter has done to a picture, as far as its result shows. Some of what a file holds is true only of the same pixels.
import { type Dims, type Grid, sameDims } from "../../runtime/index.ts";
import { atWhite, pictureDims, scaledTo } from "../../runtime/picture/index.ts";
import type { Description } from "../io/description.ts";
import type { FilteringOptions } from "../io/format.ts";
import { fittedSize } from "./fit.ts";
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

/** Whether two sizes have one shape, to within the rounding of each side. */
const isSameShape = ([rows, columns]: Dims, [otherRows, otherColumns]: Dims): boolean =>
  Math.abs(rows * otherColumns - columns * otherRows) <= Math.max(rows, columns, otherRows, otherColumns);

/**
 * Whether each pixel of a result stands for the same place as before. The filter's boxes tell most of that. A general
 * box or a plug-in does not tell, so the result is also searched for a turn or a mirror.
 */
export function keepsPlaces(description: Description, result: Grid, filtering?: FilteringOptions): boolean {
  const { original } = description;
  if (isOnlyScaled(description, result)) return true;
  if (!original || filtering?.geometry === "moves") return false;
  const handed = fittedSize(original.dims, filtering?.fit);
  const hasItsSize =
    filtering?.geometry === "scales"
      ? isSameShape(original.dims, result.dims)
      : sameDims(handed, result.dims.slice(0, 2));
  const turns = [2, 3, 4, 5, 6, 7, 8].map((orientation) => upright(original, orientation));
  return (
    hasItsSize && !turns.some((turn) => isSameShape(turn.dims, result.dims) && isOnlyScaled({ original: turn }, result))
  );
}
