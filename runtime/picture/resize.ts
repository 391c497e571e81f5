import { sourceIndices, unresolvedIndex } from "../engine/axis.ts";
import type { Node } from "../engine/node.ts";
import { resample, type Taps } from "../engine/resample.ts";
import { type Axis, axis, broadcast, checkDims, Grid, isFloat, selectAlong, sizeOf } from "../index.ts";
import { weightedIfTranslucent } from "./alpha.ts";
import { withChannels } from "./channels.ts";
import { meanTypeOf, rounded } from "./picture.ts";
import { broughtTo } from "./white.ts";

/** The weight of a source pixel at a distance from an output's centre, both in source pixels, and how far it reaches. */
interface Filter {
  readonly reach: number;
  weightAt(distance: number): number;
}

/**
 * A triangle, which widens when it shrinks. Its weights for each output have one sum only if the ratio is whole.
 * Any other ratio takes three boxes convolved, which have that triangle's variance: a box as wide as a source pixel
 * gives each output the same sum, and one as wide as an output pixel makes every source pixel count equally.
 */
function filterFor(ratio: number): Filter {
  const reach = Math.max(1, ratio);
  if (Number.isInteger(reach)) return { reach, weightAt: (distance) => Math.max(0, 1 - Math.abs(distance) / reach) };
  const third = Math.sqrt(ratio ** 2 - 1);
  const boxed = (integral: (x: number) => number, width: number) => (x: number) =>
    (integral(x + width / 2) - integral(x - width / 2)) / width;
  const boxes = boxed(
    boxed(
      boxed((x) => Math.max(0, x) ** 2 / 2, 1),
      third,
    ),
    ratio,
  );
  return { reach: (ratio + third + 1) / 2, weightAt: (distance) => boxes(-Math.abs(distance)) };
}

/** One tap of a filter: where it reads for each output, and its share. */
interface Tap {
  readonly along: Axis;
  readonly shares: Float64Array;
}

function tapsFor(given: number, length: number): Tap[] {
  if (given === length) return [{ along: axis(length), shares: new Float64Array(length).fill(1) }];
  const { reach, weightAt } = filterFor(given / length);
  // Tap k of output i is the kth pixel within reach of its centre.
  const first = given + length - Math.round(2 * length * reach);
  const taps = Array.from({ length: Math.ceil(2 * reach) }, (_, k) => ({
    along: axis(length, { start: first + 2 * length * k, step: 2 * given, divisor: 2 * length, edge: "clamp" }),
    shares: new Float64Array(length),
  }));
  for (let i = 0; i < length; i++) {
    const centre = ((i + 0.5) * given) / length - 0.5;
    const start = unresolvedIndex(taps[0].along, i);
    for (let place = start; place < start + taps.length; place++) {
      // What falls beyond an edge is mirrored back, so that the border counts as much as the rest.
      const mirrored = place < 0 ? -1 - place : place >= given ? 2 * given - 1 - place : place;
      taps[Math.min(taps.length - 1, Math.max(0, mirrored - start))].shares[i] += weightAt(place - centre);
    }
  }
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
  const weights = new Float64Array(indices.length);
  taps.forEach(({ along, shares }, k) => {
    const places = sourceIndices(along, given);
    for (let i = 0; i < places.length; i++) {
      indices[i * count + k] = places[i];
      weights[i * count + k] = shares[i];
    }
  });
  return { count, indices, weights };
}

/** Planning more taps than this takes longer than computing them. */
const MAX_STREAMED_TAPS = 64;

/** Enough for a few sizes of landscapes and of portraits. */
const MAX_SCALINGS = 32;
const MAX_KEPT_LENGTH = 2 ** 15;
const scalings = new Map<string, { readonly taps: readonly Tap[]; readonly packed: Taps }>();

/** Frame after frame and file after file have the same sizes, and their weights take a third as long as the scaling. */
function scalingFor(given: number, length: number): { readonly taps: readonly Tap[]; readonly packed: Taps } {
  const key = `${given} ${length}`;
  const known = scalings.get(key);
  if (known) return known;
  const taps = tapsFor(given, length);
  const scaling = { taps, packed: interleaved(taps, given) };
  if (scalings.size >= MAX_SCALINGS) scalings.clear();
  if (given + length <= MAX_KEPT_LENGTH) scalings.set(key, scaling);
  return scaling;
}

export function resized(picture: Grid, [rows, columns]: readonly number[]): Grid {
  const channels = picture.dims.slice(2);
  const type = meanTypeOf(picture);
  const dims = checkDims([rows, columns, ...channels], type);
  const given = [picture.dims[0], picture.dims[1], sizeOf(channels)];
  const { taps: down, packed: packedDown } = scalingFor(given[0], rows);
  const { taps: across, packed: packedAcross } = scalingFor(given[1], columns);
  // Floats that are still a recipe, as weighted colours are, stream if they can, and are then never in memory.
  const streams = isFloat(picture.type) && !picture.node.held && down.length + across.length <= MAX_STREAMED_TAPS;
  if (!streams && sizeOf(dims) > 0) {
    const source = picture.stored().BYTES_PER_ELEMENT > 2 || picture.bounds()[0] < 0 ? picture.cast(type) : picture;
    const sums = resample(source.stored(), given, packedDown, packedAcross);
    if (sums instanceof Uint8Array) return Grid.from(dims, sums, picture.type);
    if (sums) return rounded(Grid.from(dims, sums), picture.type);
  }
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

export const redrawOf = (picture: Grid): Redraw | undefined => redraws.get(picture.node);

/** A picture scaled smoothly to these rows and columns, with its colours weighted by alpha. */
export function scaledTo([rows, columns]: readonly number[], picture: Grid): Grid {
  const [givenRows, givenColumns] = picture.dims;
  if (givenRows === rows && givenColumns === columns) return picture;
  const redraw = rows > givenRows || columns > givenColumns ? redrawOf(picture) : undefined;
  if (redraw) return withChannels(broughtTo(redraw(rows, columns), picture), picture.dims[2]);
  return weightedIfTranslucent(picture, (values) => resized(values, [rows, columns]));
}
