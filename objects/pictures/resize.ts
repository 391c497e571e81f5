import { type Axis, axis, broadcast, checkDims, Grid, selectAlong, sizeOf } from "../../runtime/index.ts";
import { isWithin, rounded } from "./picture.ts";

/** The height of the triangle at one tap of each output. */
function weightsOf({ length, start, step, divisor }: Axis, given: number, radius: number): Float64Array {
  const weights = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const centre = ((i + 0.5) * given) / length - 0.5;
    weights[i] = Math.max(0, 1 - Math.abs(Math.floor((start + i * step) / divisor) - centre) / radius);
  }
  return weights;
}

/** Resamples one dimension with a triangle filter, which widens when it shrinks so that every pixel counts. */
function resampled(source: Grid, dim: number, length: number): Grid {
  const given = source.dims[dim];
  if (given === length) return source;
  const radius = Math.max(1, given / length);
  // Tap k of output i is the kth pixel within the radius of its centre.
  const taps = Array.from({ length: Math.ceil(2 * radius) }, (_, k) => {
    const start = given + length - 2 * Math.max(given, length) + 2 * length * k;
    return axis(length, { start, step: 2 * given, divisor: 2 * length, edge: "clamp" });
  });
  const weights = taps.map((tap) => weightsOf(tap, given, radius));
  const totals = new Float64Array(length);
  for (const each of weights) for (let i = 0; i < length; i++) totals[i] += each[i];
  const dims = source.dims.with(dim, length);
  const weighted = taps.map((tap, k) => {
    const shares = new (source.type === "float32" ? Float32Array : Float64Array)(length);
    for (let i = 0; i < length; i++) shares[i] = weights[k][i] / totals[i];
    return selectAlong(source, dim, tap).op("*", broadcast(Grid.from([1, 1, 1].with(dim, length), shares), dims));
  });
  return weighted.reduce((sum, each) => sum.op("+", each));
}

/** Larger values than this would lose their last digits in float32. */
const LARGEST_IN_FLOAT32 = 2 ** 16;

export function resized(picture: Grid, [rows, columns]: readonly number[]): Grid {
  const channels = picture.dims.slice(2);
  const type = picture.type === "float32" || isWithin(picture, LARGEST_IN_FLOAT32) ? "float32" : "float64";
  const dims = checkDims([rows, columns, ...channels], type);
  const pixels = picture.cast(type).redim([picture.dims[0], picture.dims[1], sizeOf(channels)]);
  return rounded(resampled(resampled(pixels, 0, rows), 1, columns), picture.type).redim(dims);
}
