// Where a text or a logo goes on a picture.
import { setting } from "../../runtime/index.ts";
import { inPixels, lengths } from "../../runtime/picture/index.ts";

/** The point of a rectangle that each anchor names, as shares of its height and its width. */
export const ANCHORS = {
  centre: [0.5, 0.5],
  center: [0.5, 0.5],
  top: [0, 0.5],
  bottom: [1, 0.5],
  left: [0.5, 0],
  right: [0.5, 1],
  "top-left": [0, 0],
  "top-right": [0, 1],
  "bottom-left": [1, 0],
  "bottom-right": [1, 1],
};

export const PLACE = {
  at: setting.optional(
    lengths(
      "(y x), from 0 to 1 down and across, or with px. Without it, it goes to the side that anchor names.",
      [0, 0],
      "heights",
      -Infinity,
    ),
    "auto",
  ),
  anchor: setting.choice("Which of its points lies there.", Object.keys(ANCHORS) as (keyof typeof ANCHORS)[]),
};

/** A greater bare size counts pixels. */
export const MAX_HEIGHTS = 2;

/** The top left corner of a rectangle of a size, in a picture of these dims. All lengths are in pixels. */
export function cornerOf(
  { at, anchor }: setting.ValuesOf<typeof PLACE>,
  size: readonly number[],
  dims: readonly number[],
  margin: number,
): number[] {
  return ANCHORS[anchor].map((share, dim) => {
    const point = at ? inPixels(at[dim], { dims: [dims[dim]] }) : share * dims[dim] + (1 - 2 * share) * margin;
    return point - share * size[dim];
  });
}
