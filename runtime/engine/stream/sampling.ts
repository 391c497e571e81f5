// The terms that read a picture between its pixels, bilinearly, as `sampler` of the evaluator does.
import { type GridType, isFloat } from "../../numbers/types.ts";
import type { Edge } from "../axis.ts";
import { type Dims, samplingType, sizeOf } from "../node.ts";
import { LANE_OF, LANES, type Lane, UNBOUNDED, union } from "../storage.ts";
import { TERMS } from "./arithmetics.ts";
import { convert } from "./casts.ts";
import { planeOf } from "./cells.ts";
import type { Input } from "./reads.ts";
import { once } from "./tables.ts";
import { constant, domainOf, INT32, isInRepeat, makeTerm, NotStreamable, type Term, VARIES } from "./terms.ts";

export interface Picture extends Input {
  readonly dims: Dims;
  readonly type: GridType;
}

const { add, sub, mul, mod, min, max, and, shl, shr, equal, choose } = TERMS.int32;

/** One of the two rows, or columns, around a position. For an edge of zeros, `isInside` says whether it counts. */
interface Side {
  readonly index: Term;
  readonly isInside?: Term;
}

function sidesOf(whole: Term, length: number, edge: Edge): Side[] {
  const first = convert(whole, "i32");
  const both = [first, add(first, constant(1))];
  const clamped = (index: Term): Term => min(max(index, constant(0)), constant(length - 1));
  if (edge === "clamp") return both.map((index) => ({ index: clamped(index) }));
  if (edge === "zero") return both.map((index) => ({ index: clamped(index), isInside: equal(index, clamped(index)) }));
  const period = constant(edge === "wrap" ? length : Math.max(1, 2 * length - 2));
  const phase = mod(first, period);
  const after = add(phase, constant(1));
  // Only a float64 can be the last int32, after which the index wraps too.
  const phases = [
    phase,
    whole.domain === "f32" ? choose(equal(after, period), constant(0), after) : mod(both[1], period),
  ];
  return phases.map((index) => ({ index: edge === "wrap" ? index : min(index, sub(period, index)) }));
}

function fetched(picture: Picture, lane: Lane, byteOffset: Term): Term {
  const form = { kind: "fetch", memory: picture, lane } as const;
  const bounds = (): Term["range"] => (lane === picture.lane ? picture.range : LANES[lane].range);
  return once(`fetch ${picture.input} ${lane}`, [byteOffset], () =>
    makeTerm({ form, domain: domainOf(lane), operands: [byteOffset], depth: 1, varies: VARIES.DATA, bounds }),
  );
}

/** The channels of one pixel. */
function pixelAt(picture: Picture, row: Side, column: Side): Term[] {
  const { dims, lane, size } = picture;
  const depth = sizeOf(dims.slice(2));
  const { bytes } = LANES[lane];
  const offset = add(mul(row.index, constant(dims[1] * depth * bytes)), mul(column.index, constant(depth * bytes)));
  const isInside = row.isInside && column.isInside && choose(row.isInside, column.isInside, row.isInside);
  const orZero = (value: Term): Term => {
    const x = value.domain === "int" ? TERMS.int32 : TERMS[value.domain === "f32" ? "float32" : "float64"];
    return isInside ? x.choose(convert(isInside, LANE_OF[x.type]), value, x.of(0)) : value;
  };
  const channels = (channel: (c: number) => Term): Term[] => Array.from({ length: depth }, (_, c) => channel(c));
  if (lane !== "u8" || depth > 4 || size < 4)
    return channels((c) => orZero(fetched(picture, lane, add(offset, constant(c * bytes)))));
  // One word holds all the channels. That of the last pixel would reach past the picture, so it is read earlier.
  const start = depth === 4 ? offset : min(offset, constant(size - 4));
  const word = orZero(shr(fetched(picture, "i32", start), shl(sub(offset, start), constant(3))));
  return channels((c) => and(shr(word, constant(8 * c)), constant(255)));
}

function interpolated(picture: Picture, edge: Edge, y: Term, x: Term, realType: GridType): Term[] {
  const positions = TERMS[y.domain === "f32" ? "float32" : "float64"];
  const reals = TERMS[realType];
  const real = (term: Term): Term => convert(term, LANE_OF[realType]);
  const between = (position: Term, dim: number, valuesAt: (side: Side) => Term[]): Term[] => {
    const whole = positions.floor(position);
    const fraction = real(positions.sub(position, whole));
    const [before, after] = sidesOf(whole, picture.dims[dim], edge).map(valuesAt);
    return before.map((value, c) => reals.add(reals.mul(reals.sub(after[c], value), fraction), value));
  };
  return between(y, 0, (row) => between(x, 1, (column) => pixelAt(picture, row, column).map(real)));
}

/** The planes of a `sample` kernel, which rounds bytes too. */
function onKernel(picture: Picture, edge: Edge, y: Term, x: Term, lane: Lane): Term[] {
  if (isInRepeat(y) || isInRepeat(x)) throw new NotStreamable();
  const depth = sizeOf(picture.dims.slice(2));
  const form = { kind: "sample", picture, dims: picture.dims, edge } as const;
  const bounds = (): Term["range"] => (picture.lane === "u8" ? union(picture.range, [0, 0]) : UNBOUNDED);
  const pixel = once(`sample ${picture.input} ${edge} ${lane}`, [y, x], () =>
    makeTerm({ form, domain: domainOf(lane), operands: [y, x], depth, varies: VARIES.DATA, bounds }),
  );
  return Array.from({ length: depth }, (_, channel) => planeOf(pixel, channel));
}

/** Each channel of a picture at a position, in a type. */
export function readBetween(picture: Picture, edge: Edge, y: Term, x: Term, type: GridType): Term[] {
  const realType = samplingType(y.domain === "f32" ? "float32" : "float64", picture.type);
  const reals = TERMS[realType];
  // The kernel for bytes is twice as fast as a loop, since it loads two pixels at once where it can.
  if (picture.lane === "u8" && realType === "float32" && !isInRepeat(y) && !isInRepeat(x))
    return onKernel(picture, edge, y, x, isFloat(type) ? "f32" : "u8").map((value) => convert(value, LANE_OF[type]));
  const suitsLoops = picture.lane !== "i64" && picture.size * LANES[picture.lane].bytes <= INT32[1];
  const values = suitsLoops
    ? interpolated(picture, edge, y, x, realType)
    : onKernel(picture, edge, y, x, LANE_OF[realType]);
  return values.map((value) =>
    convert(isFloat(type) ? value : reals.floor(reals.add(value, reals.of(0.5))), LANE_OF[type]),
  );
}
