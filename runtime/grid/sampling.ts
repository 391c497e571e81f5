// The grid primitives that treat a picture as a function of position.
import { axis, type Edge } from "../engine/axis.ts";
import { fail } from "../errors.ts";
import { isFloat } from "../numbers/types.ts";
import { showDims } from "./dims.ts";
import { Grid } from "./grid.ts";
import { broadcast, channel, join, lookup, select } from "./rearrange.ts";

function upTo(length: number): Grid {
  const values = new Int32Array(length);
  for (let i = 0; i < length; i++) values[i] = i;
  return Grid.from([length], values).measured();
}

/** The row number and the column number of each pixel, each as int32 of dims [rows, columns, 1]. */
export function coordinates(rows: number, columns: number): [y: Grid, x: Grid] {
  const dims = [rows, columns, 1];
  return [broadcast(upTo(rows).redim([rows, 1, 1]), dims), broadcast(upTo(columns).redim([1, columns, 1]), dims)];
}

/**
 * A picture of [rows, columns, …] between its pixels, bilinearly, at the float positions (y, x) of a map of [A…, 2].
 * A whole number is the centre of a pixel. The result has dims [A…, …] and the picture's type, rounded in integers.
 */
export function sample(picture: Grid, map: Grid, edge: Edge = "wrap"): Grid {
  if (picture.dims.length < 2) fail(`expected dims [rows, columns, …], got ${showDims(picture.dims)}`);
  if (!isFloat(map.type)) fail(`expected float positions, got ${map.type}; convert them with #cast`);
  if (map.dims.at(-1) !== 2) fail(`expected 2 coordinates in the last dimension, got dims ${showDims(map.dims)}`);
  const [rows, columns] = picture.dims;
  const type = picture.type === "float64" || picture.type === "int64" ? "float64" : map.type;
  const whole = map.op("floor");
  const corners = whole.cast("int32");
  const fractions = map.op("-", whole).cast(type);
  const pixels = picture.redim([rows, columns, picture.size / (rows * columns || 1)]);
  const framed = edge === "zero" ? select(pixels, [axis(rows + 1, { edge }), axis(columns + 1, { edge })]) : pixels;
  const inside = (index: Grid, length: number): Grid => {
    if (edge === "wrap") return index;
    if (edge !== "mirror")
      return index.op("max", edge === "zero" ? -1 : 0).op("min", edge === "zero" ? length : length - 1);
    return index
      .op("%", Math.max(1, 2 * length - 2))
      .op("abs-", length - 1)
      .op("inv+", length - 1);
  };
  const at = (dy: number, dx: number): Grid =>
    lookup(
      framed,
      join([inside(channel(corners, 0).op("+", dy), rows), inside(channel(corners, 1).op("+", dx), columns)], -1),
    ).cast(type);
  const between = (a: Grid, b: Grid, dim: number): Grid =>
    b
      .op("-", a)
      .op("*", broadcast(channel(fractions, dim), a.dims))
      .op("+", a);
  const result = between(between(at(0, 0), at(0, 1), 1), between(at(1, 0), at(1, 1), 1), 0);
  const rounded = isFloat(picture.type) ? result : result.op("+", 0.5).op("floor");
  return rounded.cast(picture.type).redim([...map.dims.slice(0, -1), ...picture.dims.slice(2)]);
}
