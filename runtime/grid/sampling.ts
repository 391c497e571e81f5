// The grid primitives that treat a picture as a function of position.
import type { Edge } from "../engine/axis.ts";
import { slidingBox } from "../engine/box-mean.ts";
import { derive } from "../engine/compute.ts";
import { fail } from "../errors.ts";
import { isFloat } from "../numbers/types.ts";
import { checkDims, showDims } from "./dims.ts";
import { Grid } from "./grid.ts";
import { broadcast } from "./rearrange.ts";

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
  const dims = checkDims([...map.dims.slice(0, -1), ...picture.dims.slice(2)], picture.type);
  if (picture.size === 0 && map.size > 0) fail(`cannot index an empty grid, of dims ${showDims(picture.dims)}`);
  return new Grid(derive(dims, picture.type, { kind: "sample", edge }, [map.node, picture.node]), picture.white);
}

/**
 * The mean over a box of [height, width] around each pixel of [rows, columns, …], or over the part of it that lies
 * inside, cut toward zero. It gives nothing where no kernel serves, as for floats or for sums past 32 bits.
 */
export function boxMeans(picture: Grid, size: readonly [number, number]): Grid | undefined {
  const step = slidingBox(picture.computedForNow().node, size);
  return step && new Grid(derive(picture.dims, picture.type, step, [picture.node]), picture.white).computedForNow();
}
