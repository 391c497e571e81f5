import { sourceIndices } from "../engine/axis.ts";
import type { Node } from "../engine/node.ts";
import { resampleBytes, type Taps } from "../engine/resample.ts";
import { type Axis, axis, broadcast, checkDims, Grid, isFloat, selectAlong, sizeOf } from "../index.ts";
import { weightedByAlpha } from "./alpha.ts";
import { withChannels } from "./channels.ts";
import { isWithin, rounded } from "./picture.ts";
import { broughtTo } from "./white.ts";

/** The height of the triangle at one tap of each output. */
function weightsOf({ length, start, step, divisor }: Axis, given: number, radius: number): Float64Array {
  const weights = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const centre = ((i + 0.5) * given) / length - 0.5;
    weights[i] = Math.max(0, 1 - Math.abs(Math.floor((start + i * step) / divisor) - centre) / radius);
  }
  return weights;
}

/** One tap of a filter: where it reads for each output, and its share. */
interface Tap {
  readonly along: Axis;
  readonly shares: Float64Array;
}

/** A triangle filter, which widens when it shrinks so that every pixel counts. */
function triangle(given: number, length: number): Tap[] {
  if (given === length) return [{ along: axis(length), shares: new Float64Array(length).fill(1) }];
  const radius = Math.max(1, given / length);
  // Tap k of output i is the kth pixel within the radius of its centre.
  const taps = Array.from({ length: Math.ceil(2 * radius) }, (_, k) => {
    const start = given + length - 2 * Math.max(given, length) + 2 * length * k;
    const along = axis(length, { start, step: 2 * given, divisor: 2 * length, edge: "clamp" });
    return { along, shares: weightsOf(along, given, radius) };
  });
  const totals = new Float64Array(length);
  for (const { shares } of taps) for (let i = 0; i < length; i++) totals[i] += shares[i];
  for (const { shares } of taps) for (let i = 0; i < length; i++) shares[i] /= totals[i];
  return taps;
}

function resampled(source: Grid, dim: number, taps: readonly Tap[]): Grid {
  const { length } = taps[0].along;
  if (source.dims[dim] === length) return source;
  const dims = source.dims.with(dim, length);
  const weighted = taps.map(({ along, shares }) => {
    const line = Grid.from([1, 1, 1].with(dim, length), source.type === "float32" ? new Float32Array(shares) : shares);
    return selectAlong(source, dim, along).op("*", broadcast(line, dims));
  });
  return weighted.reduce((sum, each) => sum.op("+", each));
}

function interleaved(taps: readonly Tap[], given: number): Taps {
  const count = taps.length;
  const indices = new Int32Array(count * taps[0].along.length);
  const weights = new Float32Array(indices.length);
  taps.forEach(({ along, shares }, k) => {
    const places = sourceIndices(along, given);
    for (let i = 0; i < places.length; i++) {
      indices[i * count + k] = places[i];
      weights[i * count + k] = shares[i];
    }
  });
  return { count, indices, weights };
}

/** Larger values than this would lose their last digits in float32. */
const MAX_IN_FLOAT32 = 2 ** 16;

export function resized(picture: Grid, [rows, columns]: readonly number[]): Grid {
  const channels = picture.dims.slice(2);
  const type = picture.type === "float32" || isWithin(picture, MAX_IN_FLOAT32) ? "float32" : "float64";
  const dims = checkDims([rows, columns, ...channels], type);
  const given = [picture.dims[0], picture.dims[1], sizeOf(channels)];
  const down = triangle(given[0], rows);
  const across = triangle(given[1], columns);
  const bytes =
    !isFloat(picture.type) &&
    sizeOf(dims) > 0 &&
    resampleBytes(picture.stored(), given, interleaved(down, given[0]), interleaved(across, given[1]));
  if (bytes) return Grid.from(dims, bytes, picture.type);
  const pixels = picture.cast(type).redim(given);
  return rounded(resampled(resampled(pixels, 0, down), 1, across), picture.type).redim(dims);
}

/** Draws a vector picture at a size. */
export type Redraw = (rows: number, columns: number) => Grid;

const redraws = new WeakMap<Node, Redraw>();

/** Notes how to draw a picture again, so that enlarging it stays sharp. */
export function withRedraw(picture: Grid, redraw: Redraw | undefined): Grid {
  if (redraw) redraws.set(picture.node, redraw);
  return picture;
}

export const redrawOf = ({ node }: Grid): Redraw | undefined => redraws.get(node);

/** A picture scaled smoothly to these rows and columns, with its colours weighted by alpha. */
export function scaledTo([rows, columns]: readonly number[], picture: Grid): Grid {
  const [givenRows, givenColumns] = picture.dims;
  if (givenRows === rows && givenColumns === columns) return picture;
  const redraw = rows > givenRows || columns > givenColumns ? redrawOf(picture) : undefined;
  if (redraw) return withChannels(broughtTo(redraw(rows, columns), picture), picture.dims[2]);
  return weightedByAlpha(picture, (values) => resized(values, [rows, columns]));
}
