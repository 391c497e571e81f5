// An array as the live view shows it, and the strokes that are drawn on it there.
import type { Face, Look } from "../../runtime/patch/face.ts";
import type { FloatArray } from "./float-array.ts";

const DEFAULT_SIZE = { width: 160, height: 80 };
const MAX_COLUMNS = 1000;

/** The least and the greatest of the finite values in each column. */
function columnsOf(values: ArrayLike<number>, count: number): [number, number][] {
  return Array.from({ length: count }, (_, column) => {
    const end = Math.floor(((column + 1) * values.length) / count);
    let low = Infinity;
    let high = -Infinity;
    for (let i = Math.floor((column * values.length) / count); i < end; i++) {
      if (!Number.isFinite(values[i])) continue;
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
    return low <= high ? [low, high] : [0, 0];
  });
}

export class ArrayGraph implements Face {
  readonly #array: FloatArray;
  readonly #size: { readonly width: number; readonly height: number };
  #bounds: { readonly top: number; readonly bottom: number } | undefined;
  /** The view asks for the look at every frame, and an array may be long. */
  #latest: { readonly version: number; readonly look: Look } | undefined;

  constructor(array: FloatArray, size = DEFAULT_SIZE) {
    this.#array = array;
    this.#size = size;
  }

  /** Until it has bounds, the graph runs from −1 to 1, or further if the values do. */
  setBounds(top: number, bottom: number): void {
    this.#bounds = { top, bottom };
    this.#latest = undefined;
  }

  look(): Look {
    const { name, values, version } = this.#array;
    if (this.#latest?.version === version) return this.#latest.look;
    const { length } = values;
    const columns = columnsOf(values, Math.min(length, MAX_COLUMNS, Math.max(1, Math.trunc(this.#size.width))));
    const bounds = this.#bounds ?? { top: Math.max(1, ...columns.flat()), bottom: Math.min(-1, ...columns.flat()) };
    const isSized = this.#size !== DEFAULT_SIZE;
    this.#latest = { version, look: { kind: "array", name, length, columns, isSized, ...bounds, ...this.#size } };
    return this.#latest.look;
  }

  values(): ArrayLike<number> {
    return this.#array.values;
  }

  /** Draws a straight line, from one index and value to another. */
  touch(stroke: readonly unknown[]): void {
    const [from, first, to, last] = stroke.map(Number);
    if (!Number.isFinite(from + first + to + last)) return;
    const start = this.#array.clamp(from);
    const end = this.#array.clamp(to);
    const values = this.#array.writable();
    for (let i = Math.min(start, end); i <= Math.max(start, end); i++)
      values[i] = start === end ? last : first + ((last - first) * (i - start)) / (end - start);
  }
}
