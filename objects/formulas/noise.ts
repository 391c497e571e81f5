// Gradient noise and Voronoi cells. Both draw random numbers at the points of a lattice, by hashing their coordinates.
import { Grid, lookup } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type Runner, runnerOf } from "./running.ts";
import { BY_COLUMN, BY_ROW, clamp, type Frame, mix, type Value, wholeAndFraction } from "./values.ts";

/** Odd multipliers with well-mixed bits, for x, y and z, and for the hash itself. */
const PRIMES = [0x27d4eb2d, 0x165667b1, 0x3c6ef373, 0x2c1b3c6d];

/** The share of one whole coordinate in a hash. */
export const hashTerm = (whole: Value, dim: number): Value => whole.op("*", PRIMES[dim]);

const stirred = (bits: Value): Value => bits.op("^", bits.op(">>", 15)).op("*", PRIMES[3]);

export const hashOf = (terms: readonly Value[]): Value =>
  stirred(stirred(terms.reduce((sum, term) => sum.op("+", term), terms[0].graph.constant(0x51ed27, "int32"))));

/** Three random numbers from 0 to 1023 for a point of the lattice. */
function randomAt(...terms: Value[]): Value[] {
  const bits = hashOf(terms);
  return [22, 12, 2].map((shift) => bits.op(">>", shift).op("&", 1023).real());
}

/** For each of a pattern's offsets, the values along the row of the lattice that lies so far from the pixel's own. */
type Rows = (along: (row: Value) => Value[]) => Value[][];

interface Pattern {
  readonly name: string;
  readonly offsets: readonly number[];
  /** `down` is the fraction of y. */
  at(x: Value, down: Value, z: Value, rows: Rows): Value;
}

/** The lattice has at most one row for this many of the picture's, or else its rows are not worth sharing. */
const PIXELS_PER_SHARED_ROW = 2;

/** The rows of the lattice that a picture spans, and for each offset, which of them each row of pixels reads. */
interface SharedRows {
  readonly wholes: Grid;
  readonly indices: readonly Grid[];
}

function sharedRowsOf(row: Grid, offsets: readonly number[]): SharedRows | undefined {
  const [least, most] = row.measured().bounds();
  const first = least + offsets[0];
  // A count that stays the same while a setting moves keeps the same plan.
  const count = 2 ** Math.ceil(Math.log2(most + offsets[offsets.length - 1] - first + 1));
  if (count * PIXELS_PER_SHARED_ROW > row.size) return undefined;
  const wholes = Int32Array.from({ length: count }, (_, i) => first + i);
  const indicesAt = (offset: number): Grid =>
    row
      .op("+", offset - first)
      .redim([row.size, 1])
      .computed();
  return { wholes: Grid.from([count, 1, 1], wholes), indices: offsets.map(indicesAt) };
}

/**
 * Where y is the same across the picture and the rest is the same down it, many rows of pixels share one row of the
 * lattice, and that is computed once. Either way gives the same bits.
 */
function sharingRows(key: string, { offsets }: Pattern, row: Value, patternWith: (rows?: Rows) => Value): Runner {
  const { graph } = row;
  const rowLine = runnerOf([row], { keeps: true });
  const sharedOf = memoizeLast((line: Grid) => sharedRowsOf(line, offsets));
  const sharedIn = (frame: Frame): SharedRows | undefined => sharedOf(rowLine({ ...frame, size: [frame.size[0], 1] }));
  // Both are set for the frame in hand, before anything reads them.
  let shared: SharedRows;
  let tables: Grid[];
  let tableRunners: Runner[];
  const fromTables = runnerOf([
    patternWith((along) => {
      const columns = along(graph.grid({ key: `${key} wholes`, read: () => shared.wholes }, "int32", 0, BY_ROW));
      tableRunners = columns.map((value) => runnerOf([value.cast(graph.real)], { keeps: true }));
      return offsets.map((_, j) =>
        columns.map((_, i) =>
          graph.grid({ key: `${key} ${j} ${i}`, read: () => lookup(tables[i], shared.indices[j]) }, graph.real),
        ),
      );
    }),
  ]);
  let direct: Runner | undefined;
  return (frame) => {
    const found = sharedIn(frame);
    if (!found) {
      direct ??= runnerOf([patternWith()]);
      return direct(frame);
    }
    shared = found;
    const ofTables: Frame = { ...frame, size: [found.wholes.size, frame.size[1]] };
    tables = tableRunners.map((run) => run(ofTables));
    return fromTables(frame);
  };
}

function onLattice(pattern: Pattern): (x: Value, y?: Value, z?: Value) => Value {
  return (x, y = x.graph.constant(0), z = x.graph.constant(0)) => {
    const [row, down] = wholeAndFraction(y);
    const eachRow: Rows = (along) => pattern.offsets.map((offset) => along(row.op("+", offset)));
    const patternWith = (rows = eachRow): Value => pattern.at(x, down, z, rows);
    if (y.varies !== BY_ROW || (x.varies | z.varies) !== BY_COLUMN) return patternWith();
    const key = `${pattern.name} ${x.id} ${y.id} ${z.id}`;
    let runner: Runner | undefined;
    const read: Runner = (frame) => {
      runner ??= sharingRows(key, pattern, row, patternWith);
      return runner(frame);
    };
    return x.graph.grid({ key, read }, x.graph.real);
  };
}

/** 6f⁵ − 15f⁴ + 10f³, which is flat at 0 and at 1. */
const eased = (f: Value): Value => f.op("*", f).op("*", f).op("*", f.op("*", 6).op("-", 15).op("*", f).op("+", 10));

/** Brings the noise to about −0.5…0.5, from gradients whose parts run from −511.5 to 511.5. */
const NOISE_GAIN = 0.8 / 511.5;

/** Mixes what the two points of the lattice around a coordinate give, from their hash terms and their distances. */
function between(coordinate: Value, dim: number, at: (term: Value, distance: Value) => Value[]): Value[] {
  const [whole, fraction] = wholeAndFraction(coordinate);
  const before = at(hashTerm(whole, dim), fraction);
  // On a point the next one has no weight, so noise of x and y alone costs half as much.
  if (fraction.constant === 0) return before;
  const after = at(hashTerm(whole.op("+", 1), dim), fraction.op("-", 1));
  return before.map((value, i) => mix(value, after[i], eased(fraction)));
}

/** Perlin's gradient noise. Along one row of the lattice it is a height and a slope in y. */
export const noise = onLattice({
  name: "noise",
  offsets: [0, 1],
  at(x, down, z, rows) {
    const [above, below] = rows((row) => {
      const [height, slope] = between(z, 2, (layerTerm, depth) => {
        const [level, inY, inZ] = between(x, 0, (term, distance) => {
          const [inX, ...others] = randomAt(layerTerm, term, hashTerm(row, 1)).map((each) => each.op("-", 511.5));
          return [inX.op("*", distance), ...others];
        });
        return [depth.constant === 0 ? level : level.op("+", inZ.op("*", depth)), inY];
      });
      return [height.op("*", NOISE_GAIN).op("+", 0.5), slope.op("*", NOISE_GAIN)];
    }).map(([height, slope], step) => slope.op("*", step === 0 ? down : down.op("-", 1)).op("+", height));
    return clamp(mix(above, below, eased(down)));
  },
});

const NEIGHBOURS = [-1, 0, 1];

/** One point to each square of the lattice. Each circles once as z grows by 1. */
export const cells = onLattice({
  name: "cells",
  offsets: NEIGHBOURS,
  at(x, down, z, rows) {
    const [column, across] = wholeAndFraction(x);
    const turn = wholeAndFraction(z)[1].op("*", 2 * Math.PI);
    // For the three nearest points of a row: the square of the distance in x, and the place in y.
    const pointsOf = (row: Value): Value[] =>
      NEIGHBOURS.flatMap((step) => {
        const [inX, inY] = randomAt(hashTerm(column.op("+", step), 0), hashTerm(row, 1)).map((random) =>
          random
            .op("*", Math.PI / 512)
            .op("+", turn)
            .op("sin")
            .op("*", 0.4),
        );
        return [inX.op("+", step + 0.5).op("sq-", across), inY.op("+", 0.5)];
      });
    const squares = rows(pointsOf).flatMap((points, j) =>
      NEIGHBOURS.map((_, i) => points[2 * i + 1].op("sq-", down.op("-", NEIGHBOURS[j])).op("+", points[2 * i])),
    );
    return squares
      .reduce((a, b) => a.op("min", b))
      .op("sqrt")
      .op("min", 1);
  },
});
