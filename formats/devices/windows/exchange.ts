// Frames from a patch's thread to the one that shows them. Neither ever waits, and a new frame replaces one that
// has not been taken, so a slow display drops frames and queues none.

export interface WindowImage {
  readonly rows: number;
  readonly columns: number;
  /** Rows of equal length, as the display wants them. */
  readonly pixels: Uint8Array;
}

/** The writer has one slot and the reader another. The first word of the memory names the third. */
const SLOTS = 3;
const IS_FRESH = 4;
const WORDS_A_SLOT = 3;
const HEADER_BYTES = 64;

/** One end of the exchange. */
export class FrameExchange {
  readonly memory: SharedArrayBuffer;
  /** The most bytes in a frame. */
  readonly capacity: number;
  readonly #words: Int32Array;
  #slot: number;

  private constructor(memory: SharedArrayBuffer, slot: number) {
    this.memory = memory;
    this.capacity = (memory.byteLength - HEADER_BYTES) / SLOTS;
    this.#words = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.#slot = slot;
  }

  static writing(bytes: number): FrameExchange {
    const aligned = Math.ceil(bytes / HEADER_BYTES) * HEADER_BYTES;
    return new FrameExchange(new SharedArrayBuffer(HEADER_BYTES + SLOTS * aligned), 1);
  }

  static reading(memory: SharedArrayBuffer): FrameExchange {
    return new FrameExchange(memory, 2);
  }

  put(rows: number, columns: number, bytes: number, fill: (pixels: Uint8Array) => void): void {
    fill(this.#pixels(bytes));
    this.#words.set([rows, columns, bytes], 1 + WORDS_A_SLOT * this.#slot);
    this.#slot = Atomics.exchange(this.#words, 0, this.#slot | IS_FRESH) & ~IS_FRESH;
  }

  /** The newest frame, unless it has been taken. It stays as it is until another is taken. */
  take(): WindowImage | undefined {
    if ((Atomics.load(this.#words, 0) & IS_FRESH) === 0) return undefined;
    this.#slot = Atomics.exchange(this.#words, 0, this.#slot) & ~IS_FRESH;
    const [rows, columns, bytes] = this.#words.subarray(1 + WORDS_A_SLOT * this.#slot);
    return { rows, columns, pixels: this.#pixels(bytes) };
  }

  #pixels(bytes: number): Uint8Array {
    return new Uint8Array(this.memory, HEADER_BYTES + this.#slot * this.capacity, bytes);
  }
}
