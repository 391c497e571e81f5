import { axis, broadcast, checkDims, Grid, selectAlong, sizeOf } from "../../runtime/index.ts";
import { isWithin, rounded } from "./picture.ts";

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
  const weights = taps.map(({ start, step, divisor }) =>
    Float64Array.from({ length }, (_, i) => {
      const centre = ((i + 0.5) * given) / length - 0.5;
      return Math.max(0, 1 - Math.abs(Math.floor((start + i * step) / divisor) - centre) / radius);
    }),
  );
  const totals = weights.reduce((sum, each) => sum.map((value, i) => value + each[i]));
  const dims = source.dims.with(dim, length);
  const weighted = taps.map((tap, k) => {
    const shares = Grid.of(
      [1, 1, 1].with(dim, length),
      weights[k].map((weight, i) => weight / totals[i]),
      source.type,
    );
    return selectAlong(source, dim, tap).op("*", broadcast(shares, dims));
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
