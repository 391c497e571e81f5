import { allocateBytes, bytesOf, type Grid, LANE_OF, type Storage, TYPES, viewOf } from "../../runtime/index.ts";

/** A writer's memory for the frame in hand, so that frame after frame allocates nothing. */
export class Scratch {
  #own: Uint8Array = new Uint8Array(0);
  #shared = new SharedArrayBuffer(0);
  readonly #allocate: (length: number) => Uint8Array;

  constructor(allocate = allocateBytes) {
    this.#allocate = allocate;
  }

  /** The values of a grid, valid until the next call. */
  valuesOf(grid: Grid): Storage {
    const take = (length: number): Storage => {
      const bytes = length * TYPES[grid.type].bytes;
      if (this.#own.length < bytes) this.#own = this.#allocate(bytes);
      return viewOf(LANE_OF[grid.type], this.#own.subarray(0, bytes));
    };
    return grid.valuesIn(take);
  }

  bytesOf(grid: Grid): Uint8Array {
    return bytesOf(this.valuesOf(grid));
  }

  /** The bytes of grids, end to end, in memory that another thread can read without a copy. */
  sharedBytesOf(...grids: readonly Grid[]): Uint8Array {
    const length = grids.reduce((sum, { size, type }) => sum + size * TYPES[type].bytes, 0);
    if (this.#shared.byteLength < length) this.#shared = new SharedArrayBuffer(length);
    const bytes = new Uint8Array(this.#shared, 0, length);
    let offset = 0;
    for (const grid of grids) {
      const part = bytes.subarray(offset, offset + grid.size * TYPES[grid.type].bytes);
      const values = grid.valuesIn(() => viewOf(LANE_OF[grid.type], part));
      if (values.buffer !== part.buffer) part.set(bytesOf(values));
      offset += part.length;
    }
    return bytes;
  }
}
