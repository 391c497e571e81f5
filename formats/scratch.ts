import { allocateBytes, bytesOf, type Grid, LANE_OF, type Storage, TYPES, viewOf } from "../runtime/index.ts";

/** A writer's memory for the frame in hand, so that frame after frame allocates nothing. */
export class Scratch {
  #own: Uint8Array = new Uint8Array(0);
  #shared = new SharedArrayBuffer(0);

  /** The values of a grid as bytes, valid until the next call. */
  bytesOf(grid: Grid): Uint8Array {
    const take = (length: number): Storage => {
      const bytes = length * TYPES[grid.type].bytes;
      if (this.#own.length < bytes) this.#own = allocateBytes(bytes);
      return viewOf(LANE_OF[grid.type], this.#own.subarray(0, bytes));
    };
    return bytesOf(grid.valuesIn(take));
  }

  /** The same for a uint8 grid, in memory that another thread can read without a copy. */
  sharedBytesOf(grid: Grid): Uint8Array {
    if (this.#shared.byteLength < grid.size) this.#shared = new SharedArrayBuffer(grid.size);
    const bytes = new Uint8Array(this.#shared, 0, grid.size);
    const values = grid.valuesIn(() => bytes);
    if (values !== bytes) bytes.set(bytesOf(values));
    return bytes;
  }
}
