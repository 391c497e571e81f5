import { fail } from "../errors.ts";
import { type GridType, type Range, type Scalar, TYPES } from "../numbers/types.ts";
import { machine } from "./machine.ts";

/** How values lie in memory. An int32 grid may be held in any narrower lane that its values fit. */
export type Lane = "u8" | "i16" | "u16" | "i32" | "i64" | "f32" | "f64";

export type NumberArray = Uint8Array | Int16Array | Uint16Array | Int32Array | Float32Array | Float64Array;
export type Storage = NumberArray | BigInt64Array<ArrayBuffer>;

/** Any storage, for code that only moves values or passes them to the type's own arithmetic. */
export interface Scalars extends ArrayLike<Scalar> {
  [index: number]: Scalar;
}

/** Computed values, and a range that they are known to lie in. */
export interface Held {
  readonly values: Storage;
  readonly lane: Lane;
  readonly range: Range;
}

interface LaneFacts {
  readonly bytes: number;
  readonly range: Range;
  readonly array: { new (length: number): Storage; new (buffer: ArrayBuffer, at?: number, length?: number): Storage };
}

export const UNBOUNDED: Range = [-Infinity, Infinity];

export const LANES: Readonly<Record<Lane, LaneFacts>> = {
  u8: { bytes: 1, range: [0, 255], array: Uint8Array },
  i16: { bytes: 2, range: [-32768, 32767], array: Int16Array },
  u16: { bytes: 2, range: [0, 65535], array: Uint16Array },
  i32: { bytes: 4, range: [-(2 ** 31), 2 ** 31 - 1], array: Int32Array },
  i64: { bytes: 8, range: UNBOUNDED, array: BigInt64Array },
  f32: { bytes: 4, range: UNBOUNDED, array: Float32Array },
  f64: { bytes: 8, range: UNBOUNDED, array: Float64Array },
};

/** By the name of the array's class, which a Buffer shares with Uint8Array. */
const LANE_OF_ARRAY = new Map(Object.entries(LANES).map(([lane, { array }]) => [array.name, lane as Lane]));

/** The lane that holds every value of a type. */
export const LANE_OF: Readonly<Record<GridType, Lane>> = {
  uint8: "u8",
  int16: "i16",
  int32: "i32",
  int64: "i64",
  float32: "f32",
  float64: "f64",
};

export function contains(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

export function union(...ranges: Range[]): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < ranges.length; i++) {
    low = Math.min(low, ranges[i][0]);
    high = Math.max(high, ranges[i][1]);
  }
  return [low, high];
}

export function narrowestLane(range: Range): Lane {
  if (contains(LANES.u8.range, range)) return "u8";
  if (contains(LANES.i16.range, range)) return "i16";
  return contains(LANES.u16.range, range) ? "u16" : "i32";
}

export function laneOf(values: Storage): Lane {
  return LANE_OF_ARRAY.get(values[Symbol.toStringTag]) ?? fail(`a grid cannot be held in a ${values.constructor.name}`);
}

const MIN_POOLED = 1 << 16;

/** An array whose contents are undefined until they are written. */
export function allocate(lane: Lane, length: number): Storage {
  const bytes = length * LANES[lane].bytes;
  const native = bytes >= MIN_POOLED && machine();
  return native ? new LANES[lane].array(native.allocate(bytes)) : new LANES[lane].array(length);
}

export function allocateBytes(length: number): Uint8Array {
  return allocate("u8", length) as Uint8Array;
}

export function allocateInt32(length: number): Int32Array {
  return allocate("i32", length) as Int32Array;
}

export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function hold(values: Storage, range?: Range): Held {
  const lane = laneOf(values);
  return { values, lane, range: range ? coarse(range) : LANES[lane].range };
}

/** The least 2ⁿ − 1 that is no less than a magnitude. */
export const allOnes = (magnitude: number): number => 2 ** (32 - Math.clz32(magnitude)) - 1;

/** Rounds a range out to powers of two, so that a plan made for one frame fits the next. */
function coarse(range: Range): Range {
  if (!Number.isFinite(range[0])) return UNBOUNDED;
  return [range[0] < 0 ? -1 - allOnes(-1 - range[0]) : 0, allOnes(Math.max(range[1], 0))];
}

export function rangeOf(values: ArrayLike<number>): Range {
  let low = values.length > 0 ? values[0] : 0;
  let high = low;
  for (let i = 1; i < values.length; i++) {
    const value = values[i];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** Holds the values of a type, with their range measured if they are integers. */
export function measure(values: Storage, type: GridType): Held {
  return values instanceof BigInt64Array || TYPES[type].isFloat ? hold(values) : hold(values, rangeOf(values));
}

/** The same values in another lane, which must be able to hold them. */
export function inLane({ values, lane }: Held, wanted: Lane): Storage {
  if (lane === wanted) return values;
  const copy = allocate(wanted, values.length) as NumberArray;
  copy.set(values as NumberArray);
  return copy;
}

/** Numbers in a lane other than i64, converted as a cast converts them. */
export function arrayOf(lane: Lane, numbers: ArrayLike<number>): NumberArray {
  const array = new LANES[lane].array(numbers.length) as NumberArray;
  array.set(numbers);
  return array;
}

/** Bytes as values of a lane. They are copied only if they are not aligned for it. */
export function viewOf(lane: Lane, bytes: Uint8Array): Storage {
  const { array, bytes: width } = LANES[lane];
  const aligned = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  return new array(aligned.buffer as ArrayBuffer, aligned.byteOffset, bytes.length / width);
}
