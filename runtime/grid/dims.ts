import { checkChoice, isArray, refuse, showValue } from "../arguments.ts";
import { type Dims, sizeOf } from "../engine/node.ts";
import { fail, plural } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { type GridType, TYPE_NAMES, TYPES } from "../numbers/types.ts";

export { type Dims, sizeOf };

export function showDims(dims: readonly (number | string)[]): string {
  return `[${dims.join(", ")}]`;
}

export function sameDims(a: Dims, b: Dims): boolean {
  return a === b || (a.length === b.length && a.every((length, dim) => length === b[dim]));
}

/** Refuses dims that no grid can have, before anything is allocated for them. */
export function checkDims(dims: Dims, type: GridType): Dims {
  if (!isArray(dims)) refuse("an array of whole numbers", "dims", dims);
  if (!TYPE_NAMES.includes(type)) checkChoice("type", type, TYPE_NAMES);
  if (dims.length > LIMITS.dimensions) fail(`a grid has at most ${LIMITS.dimensions} dimensions, got ${dims.length}`);
  for (let dim = 0; dim < dims.length; dim++)
    if (!Number.isInteger(dims[dim]) || dims[dim] < 0)
      fail(`dims must be whole numbers, 0 or more, got ${showValue([...dims])}`, "INVALID_ARG");
  const size = sizeOf(dims);
  if (size > LIMITS.gridValues || (size === 0 && sizeOf(dims.filter(Boolean)) > LIMITS.gridValues))
    fail(`dims ${showDims(dims)} are past the limit of ${LIMITS.gridValues} values in a grid`);
  if (size * TYPES[type].bytes > LIMITS.gridBytes)
    fail(`dims ${showDims(dims)} of ${type} are past the limit of 4 GiB in a grid`);
  return dims;
}

/** A dimension's number, which may count from the end. */
export function dimension(number: number, dims: Dims): number {
  if (number < -dims.length || number >= dims.length)
    fail(`there is no dimension ${number} in a grid of ${plural(dims.length, "dimension")}, ${showDims(dims)}`);
  return number < 0 ? number + dims.length : number;
}

export function lastLength(dims: Dims): number {
  return dims.at(-1) ?? fail("expected a grid of at least 1 dimension, got a single value");
}
