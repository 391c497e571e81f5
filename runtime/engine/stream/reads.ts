// The terms that read held grids: in place, as lines, and by index.
import { memoizeLast } from "../../memoize.ts";
import type { GridType, Range, Scalar } from "../../numbers/types.ts";
import { axis, resolveEdge } from "../axis.ts";
import type { Dims } from "../node.ts";
import { sizeOf } from "../node.ts";
import { LANE_OF, type NumberArray, rangeOf } from "../storage.ts";
import { TERMS } from "./arithmetics.ts";
import { convert } from "./casts.ts";
import { weightedSum } from "./integers.ts";
import type { Raster } from "./raster.ts";
import type { Settings } from "./settings.ts";
import { listed } from "./tables.ts";
import { constant, domainOf, everyFrame, type Form, type Memory, makeTerm, type Term, VARIES } from "./terms.ts";

/** A held grid, and the range of its values. */
export interface Input extends Memory {
  readonly range: Range;
}

function reading(form: Form, { lane, range }: Input, depth: number, operands: Term[] = []): Term {
  return makeTerm({ form, domain: domainOf(lane), operands, depth, varies: VARIES.DATA, bounds: () => range });
}

export function readInPlace(input: Input, raster: Raster, depth: number): Term {
  return reading({ kind: "tap", source: { ...input, raster, depth }, rows: axis(raster.rows), shift: 0 }, input, depth);
}

function hasNegativeZero(values: NumberArray): boolean {
  for (let at = values.indexOf(0); at >= 0; at = values.indexOf(0, at + 1)) if (Object.is(values[at], -0)) return true;
  return false;
}

/** One value for each row (dimension 0) or column. `values` are given if they stand still. */
export function readLine(input: Input, dim: number, values: ArrayLike<Scalar> | undefined): Term {
  const domain = domainOf(input.lane);
  const numbers = domain === "i64" ? undefined : (values as NumberArray | undefined);
  const neverNaN = numbers !== undefined && !numbers.includes(Number.NaN);
  const range = neverNaN ? rangeOf(numbers) : input.range;
  const varies = (dim === 0 ? VARIES.ROW : VARIES.COLUMN) | (values ? 0 : VARIES.MOVES);
  const term = makeTerm({ form: { kind: "line", memory: input }, domain, depth: 1, varies, bounds: () => range });
  term.neverNaN = neverNaN;
  term.neverNegativeZero = numbers && !hasNegativeZero(numbers);
  return term;
}

/** For each row, the row of a table that an entry of another held grid numbers. */
export function readRows(table: Input, raster: Raster, depth: number, settings: Settings, indices: Memory): Term {
  const resolved = memoizeLast((given: ArrayLike<number>) =>
    Int32Array.from(given, (index) => resolveEdge(index, raster.rows, "wrap")),
  );
  const rows = (): Int32Array => resolved(settings.node(indices.input).held?.values as ArrayLike<number>);
  return reading({ kind: "rowGather", source: { ...table, raster, depth }, rows }, table, depth);
}

/** The number of the item that some coordinates name, each modulo its length. */
export function itemNumber(given: readonly Term[], lengths: Dims): Term {
  const coordinates = given.map((term, dim) =>
    term.domain === "i64" ? convert(TERMS.int64.mod(term, TERMS.int64.of(lengths[dim])), "i32") : term,
  );
  return weightedSum(
    coordinates.map((term, dim) => ({
      term: TERMS.int32.mod(term, constant(lengths[dim])),
      weight: constant(sizeOf(lengths.slice(dim + 1))),
    })),
  );
}

export function readItems(items: Input, itemSize: number, numbers: Term, depth: number): Term {
  return reading({ kind: "gather", items, itemSize }, items, depth, [numbers]);
}

/** One channel of an item of a table that is a setting. */
export function readSetting(
  settings: Settings,
  slot: number,
  type: GridType,
  [channel, itemSize]: readonly [number, number],
  number: Term,
): Term {
  const read = (): Scalar[] => {
    const all = settings.values(slot);
    const column: Scalar[] = [];
    for (let i = channel; i < all.length; i += itemSize) column.push(all[i]);
    return column;
  };
  let values = read();
  const markers = settings.markers(slot);
  everyFrame(markers[0]?.updates, () => {
    values = read();
  });
  return listed(domainOf(LANE_OF[type]), number, () => values, markers);
}
