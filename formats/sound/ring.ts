// Samples on their way from a decoder to a patch and a player, in memory that the threads share.
// A frame here is one sample of each channel. Frames are numbered from 0 for as long as the decoder runs.
import type { Samples } from "../media.ts";

export const RING_SAMPLES = 2 ** 21;

// Indices into the header's counts of frames, which have 64 bits.
const WRITTEN = 0;
const RELEASED = 1;
const FILE_LENGTH = 2;
// Indices into its other fields. SIGNAL goes up with each change, for a reader to sleep on.
const RATE = 0;
const CHANNELS = 1;
const IS_FINISHED = 2;
const HAS_PROBLEM = 3;
const SIGNAL = 4;
const HEADER_BYTES = 64;

export class SampleRing implements Samples {
  readonly memory: SharedArrayBuffer;
  readonly #counts: BigInt64Array;
  readonly #fields: Int32Array;
  readonly #samples: Float32Array;

  constructor(memory = new SharedArrayBuffer(HEADER_BYTES + 4 * RING_SAMPLES)) {
    this.memory = memory;
    this.#counts = new BigInt64Array(memory, 0, 4);
    this.#fields = new Int32Array(memory, 32, 8);
    this.#samples = new Float32Array(memory, HEADER_BYTES);
  }

  get rate(): number {
    return Atomics.load(this.#fields, RATE);
  }

  get channels(): number {
    return Atomics.load(this.#fields, CHANNELS);
  }

  get written(): number {
    return Number(Atomics.load(this.#counts, WRITTEN));
  }

  get fileLength(): number {
    return Number(Atomics.load(this.#counts, FILE_LENGTH));
  }

  set fileLength(frames: number) {
    Atomics.store(this.#counts, FILE_LENGTH, BigInt(frames));
  }

  get isFinished(): boolean {
    return Atomics.load(this.#fields, IS_FINISHED) === 1;
  }

  get hasProblem(): boolean {
    return Atomics.load(this.#fields, HAS_PROBLEM) === 1;
  }

  set hasProblem(value: boolean) {
    Atomics.store(this.#fields, HAS_PROBLEM, Number(value));
  }

  /** How many frames can be written before one that is still needed would be lost. */
  get room(): number {
    return Number(Atomics.load(this.#counts, RELEASED)) + this.capacity - this.written;
  }

  get capacity(): number {
    return Math.floor(RING_SAMPLES / this.channels);
  }

  begin(rate: number, channels: number): void {
    Atomics.store(this.#fields, CHANNELS, channels);
    Atomics.store(this.#fields, RATE, rate);
    this.#signal();
  }

  write(samples: Float32Array): void {
    const { channels, capacity, written } = this;
    const start = (written % capacity) * channels;
    const head = samples.subarray(0, capacity * channels - start);
    this.#samples.set(head, start);
    this.#samples.set(samples.subarray(head.length));
    Atomics.add(this.#counts, WRITTEN, BigInt(samples.length / channels));
    this.#signal();
  }

  finish(): void {
    Atomics.store(this.#fields, IS_FINISHED, 1);
    this.#signal();
  }

  release(frame: number): void {
    Atomics.store(this.#counts, RELEASED, BigInt(Math.max(0, frame)));
  }

  read(from: number, target: Float32Array): Float32Array {
    const { channels, capacity, written } = this;
    const end = Math.min(from + target.length / channels, written);
    target.fill(0);
    for (let frame = Math.max(from, 0, written - capacity); frame < end; ) {
      const index = frame % capacity;
      const count = Math.min(end - frame, capacity - index);
      target.set(this.#samples.subarray(index * channels, (index + count) * channels), (frame - from) * channels);
      frame += count;
    }
    return target;
  }

  waitFor(frames: number, timeoutMs: number): boolean {
    for (;;) {
      const signal = Atomics.load(this.#fields, SIGNAL);
      if (this.written >= frames || this.isFinished) return true;
      if (Atomics.wait(this.#fields, SIGNAL, signal, timeoutMs) === "timed-out") return false;
    }
  }

  #signal(): void {
    Atomics.add(this.#fields, SIGNAL, 1);
    Atomics.notify(this.#fields, SIGNAL);
  }
}
