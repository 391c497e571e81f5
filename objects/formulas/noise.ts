// Gradient noise and Voronoi cells. Both draw random numbers at the points of a lattice, by hashing their coordinates.
import { channel, Grid, join, lookup } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { add, dimsOf, isLine, mix, mul, op, spread, sub, type Value } from "./values.ts";

/** Odd multipliers with well-mixed bits, for x, y and z, and for the hash itself. */
const PRIMES = [0x27d4eb2d, 0x165667b1, 0x3c6ef373, 0x2c1b3c6d];

/** The share of one whole coordinate in a hash: a number, or an int32 grid. */
function hashTerm(whole: Value, dim: number): Value {
  return typeof whole === "number" ? Math.imul(whole, PRIMES[dim]) : whole.cast("int32").op("*", PRIMES[dim]);
}

/** Three random numbers from 0 to 1023 for a point of the lattice. Each is computed when it is asked for. */
function randomAt(terms: readonly Value[]): (index: number) => Value {
  const dims = dimsOf(terms);
  const constant = terms.reduce<number>((sum, term) => (typeof term === "number" ? (sum + term) | 0 : sum), 0x51ed27);
  const grids = terms.filter((term) => term instanceof Grid).map((term) => spread(term, dims));
  const sum = grids.length > 0 ? grids.reduce((a, b) => a.op("+", b)).op("+", constant) : Grid.of(dims, [constant]);
  const stirred = (bits: Grid): Grid => bits.op("^", bits.op(">>", 15)).op("*", PRIMES[3]);
  const bits = stirred(stirred(sum));
  return (index) => {
    const random = bits.op(">>", 22 - 10 * index).op("&", 1023);
    return grids.length > 0 ? random.cast("float32") : random.numbers()[0];
  };
}

/** The lattice has at most one row for this many of the picture's, or else its rows are not worth sharing. */
const PIXELS_PER_SHARED_ROW = 2;

/** The rows of the lattice that a picture spans, and for each offset, which of them each row of pixels reads. */
interface SharedRows {
  readonly wholes: Grid;
  readonly indices: readonly Grid[];
}

function sharedRowsOf(row: Grid, offsets: readonly number[]): SharedRows | undefined {
  let first = Infinity;
  let last = -Infinity;
  for (const value of row.numbers()) {
    first = Math.min(first, value + offsets[0]);
    last = Math.max(last, value + offsets[offsets.length - 1]);
  }
  // A count that stays the same while a setting moves keeps the same plan.
  const count = 2 ** Math.ceil(Math.log2(last - first + 1));
  if (!(count * PIXELS_PER_SHARED_ROW <= row.size && Math.abs(first) + count < 2 ** 24)) return undefined;
  const wholes = Array.from({ length: count }, (_, i) => first + i);
  const indicesAt = (offset: number): Grid =>
    row
      .op("+", offset - first)
      .cast("int32")
      .redim([row.size, 1])
      .computed();
  return { wholes: Grid.of([count, 1, 1], wholes, "float32"), indices: offsets.map(indicesAt) };
}

/** By the grid of rows, which is always asked for with the same offsets. */
const sharedRows = new WeakMap<Grid, SharedRows | undefined>();

/**
 * Computes some values for the rows of the lattice at `row + offset`, for each offset. Where `row` is the same across
 * the picture and the other operands are the same down it, many rows of pixels share one row of the lattice, and that
 * is computed once. Either way gives the same bits.
 */
function latticeRows(
  row: Value,
  offsets: readonly number[],
  others: readonly Value[],
  compute: (row: Value) => Value[],
): Value[][] {
  const [height, columns] = dimsOf(others);
  const mayShare = typeof row !== "number" && row.dims[1] === 1 && height === 1;
  if (mayShare && !sharedRows.has(row)) sharedRows.set(row, sharedRowsOf(row, offsets));
  const shared = mayShare && sharedRows.get(row);
  if (!shared) return offsets.map((offset) => compute(add(row, offset)));
  // The tables share their hashes, so they are computed in one pass.
  const planes = compute(shared.wholes).map((table) => spread(table, [shared.wholes.size, columns, 1]));
  const together = join(planes, 2).computed();
  const tables = planes.map((_, i) => channel(together, i).computed());
  return shared.indices.map((indices) => tables.map((table) => lookup(table, indices)));
}

/** 6f⁵ − 15f⁴ + 10f³, which is flat at 0 and at 1. */
const eased = (f: Value): Value => mul(mul(mul(f, f), f), add(mul(f, sub(mul(f, 6), 15)), 10));

/** What noise needs of one coordinate. */
interface Coordinate {
  readonly whole: Value;
  readonly eased: Value;
  /** For the point of the lattice before it, and the one after. */
  readonly sides: readonly { readonly term: Value; readonly distance: Value }[];
}

/** For each dimension. Usually only z moves, and x and y are the same grids in every frame. */
const coordinates = [0, 1, 2].map(() => new WeakMap<Grid, Coordinate>());

function coordinateOf(value: Value, dim: number): Coordinate {
  const known = typeof value === "number" ? undefined : coordinates[dim].get(value);
  if (known) return known;
  const whole = op(value, "floor");
  const fraction = sub(value, whole);
  const sides = [
    { term: hashTerm(whole, dim), distance: fraction },
    { term: hashTerm(add(whole, 1), dim), distance: sub(fraction, 1) },
  ];
  const coordinate = { whole, eased: eased(fraction), sides };
  if (typeof value !== "number" && isLine(value)) coordinates[dim].set(value, coordinate);
  return coordinate;
}

/** Brings the noise to about −0.5…0.5, from gradients whose parts run from −511.5 to 511.5. */
const NOISE_GAIN = 0.8 / 511.5;

/** Along one row of one layer of the lattice, the noise is a height, a slope in y and a slope in z. */
function alongRow(across: Coordinate, row: Value, layerTerm: Value): Value[] {
  const rowTerm = hashTerm(row, 1);
  const [left, right] = across.sides.map(({ term, distance }) => {
    const random = randomAt([term, rowTerm, layerTerm]);
    const [inX, inY, inZ] = [0, 1, 2].map((dim) => sub(random(dim), 511.5));
    return [mul(inX, distance), inY, inZ];
  });
  return left.map((value, i) => mix(value, right[i], across.eased));
}

/** By the shared rows, for the near layer and the far one. A moving z stays between the same two for many frames. */
const layersAlong = new WeakMap<Grid, (typeof alongRow)[]>();

function alongRowOnce(side: number, across: Coordinate, row: Value, layerTerm: Value): Value[] {
  if (typeof row === "number") return alongRow(across, row, layerTerm);
  const layers = layersAlong.get(row) ?? [memoizeLast(alongRow), memoizeLast(alongRow)];
  layersAlong.set(row, layers);
  return layers[side](across, row, layerTerm);
}

/** Perlin's gradient noise, from 0 to 1, with features about 1 apart. */
export function noise(x: Value, y: Value = 0, z: Value = 0): Value {
  const [across, down, deep] = [x, y, z].map(coordinateOf);
  // In a layer of the lattice the next one has no weight, so noise of x and y alone costs half as much.
  const depths = deep.sides.slice(0, z === 0 ? 1 : 2);
  const heightAndSlope = (whole: Value): Value[] => {
    const layers = depths.map(({ term, distance }, side) => {
      const [height, inY, inZ] = alongRowOnce(side, across, whole, term);
      return [z === 0 ? height : add(height, mul(inZ, distance)), inY];
    });
    const [height, slope] = layers.reduce((near, far) => near.map((value, i) => mix(value, far[i], deep.eased)));
    return [add(mul(height, NOISE_GAIN), 0.5), mul(slope, NOISE_GAIN)];
  };
  const [above, below] = latticeRows(down.whole, [0, 1], [x, z], heightAndSlope).map(([height, slope], step) =>
    add(mul(slope, down.sides[step].distance), height),
  );
  return op(op(mix(above, below, down.eased), "max", 0), "min", 1);
}

const NEIGHBOURS = [-1, 0, 1];

/** The distance to the nearest of some points, one to each square of the lattice, which circle once as z grows by 1. */
export function cells(x: Value, y: Value = 0, z: Value = 0): Value {
  const column = op(x, "floor");
  const row = op(y, "floor");
  const fx = sub(x, column);
  const fy = sub(y, row);
  const turn = mul(sub(z, op(z, "floor")), 2 * Math.PI);
  const columnTerms = NEIGHBOURS.map((step) => hashTerm(add(column, step), 0));

  // For the three nearest points of a row: the square of the distance in x, and the place in y.
  const pointsOf = (whole: Value): Value[] => {
    const rowTerm = hashTerm(whole, 1);
    return NEIGHBOURS.flatMap((step, i) => {
      const random = randomAt([columnTerms[i], rowTerm]);
      const place = (dim: number): Value => mul(op(add(mul(random(dim), Math.PI / 512), turn), "sin"), 0.4);
      return [op(add(place(0), step + 0.5), "sq-", fx), add(place(1), 0.5)];
    });
  };
  const squares = latticeRows(row, NEIGHBOURS, [x, z], pointsOf).flatMap((points, j) => {
    const down = sub(fy, NEIGHBOURS[j]);
    return NEIGHBOURS.map((_, i) => add(op(points[2 * i + 1], "sq-", down), points[2 * i]));
  });
  const least = squares.reduce((a, b) => op(a, "min", b));
  return op(op(least, "sqrt"), "min", 1);
}
