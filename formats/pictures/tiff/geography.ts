// GeoTIFF's tags, which place the pixels on a map.
import type { Grid } from "../../../runtime/index.ts";
import type { Description } from "../../io/description.ts";
import type { EncodeOptions } from "../../io/format.ts";
import { keepsPlaces } from "../scaling.ts";
import { type Field, field, fieldsIn, numbersIn, TYPES } from "./structure.ts";
import { TAGS } from "./tags.ts";

/** The key that says what the coordinates of a pixel are those of, and its value for the middle and not the corner. */
const RASTER_TYPE = { key: 1025, point: 2 };
/** A satellite's coefficients, which count in pixels. */
const COEFFICIENTS = 0xc69c;

/** For pixels that each cover so many of the old ones, across and down. */
function rescaled(fields: readonly Field[], steps: readonly [across: number, down: number]): Field[] {
  const keys = numbersIn(fields.find(({ tag }) => tag === TAGS.geoKeys));
  const isPoint = keys.some((key, i) => i % 4 === 0 && key === RASTER_TYPE.key && keys[i + 3] === RASTER_TYPE.point);
  // Where the first new pixel lies among the old ones.
  const shifts = steps.map((step) => (isPoint ? (step - 1) / 2 : 0));
  const changes: Record<number, (value: number, i: number, all: number[]) => number> = {
    [TAGS.pixelScale]: (value, i) => value * (steps[i] ?? 1),
    // Each point is a column, a row and a height, and then its place.
    [TAGS.tiePoints]: (value, i) => (i % 6 < 2 ? (value - shifts[i % 6]) / steps[i % 6] : value),
    // A matrix of 4 by 4, from column, row, height and 1.
    [TAGS.transformation]: (value, i, all) =>
      i % 4 === 3 ? value + all[i - 3] * shifts[0] + all[i - 2] * shifts[1] : value * (steps[i % 4] ?? 1),
  };
  return fields
    .filter(({ tag }) => tag !== COEFFICIENTS)
    .map((each) =>
      each.tag in changes ? field(each.tag, TYPES.double, numbersIn(each).map(changes[each.tag])) : each,
    );
}

/** The geographic fields for a result, if they can still be true of it. */
export function geographyFor(result: Grid, description: Description, { filtering }: EncodeOptions): Field[] {
  const fields = fieldsIn(description.geography);
  const [rows, columns] = description.encoding?.size ?? result.dims;
  if (fields.length === 0) return [];
  if (!keepsPlaces(description, result, filtering)) {
    filtering?.warn("its geographic tags are not kept, since the filter has moved its pixels");
    return [];
  }
  const steps = [columns / result.dims[1], rows / result.dims[0]] as const;
  return steps.every((step) => step === 1) ? fields : rescaled(fields, steps);
}
