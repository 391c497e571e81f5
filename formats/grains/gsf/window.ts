// The buffer of a GSF reader, which parses it in place.
import { allocateBytes, PatchError } from "../../../runtime/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { NO_BYTES } from "../grain.ts";

export class Truncation extends PatchError {}

const NOTHING: Buffer = Buffer.alloc(0);
/** Data up to an eighth of this shares its memory with its neighbours, since each allocation costs more than a header. */
const SLAB = 1 << 15;
/** Enough for an array of any type to lie over the data. */
const ALIGNMENT = 8;

export class ByteWindow {
  /** The next byte is `bytes[at]`. Both change with every call. */
  bytes = NOTHING;
  at = 0;
  readonly #input: ByteReader;
  /** The most that one read may allocate. A pipe has no size to check a claim against, so this grows as it delivers. */
  #largest = 1 << 16;
  #reused = NO_BYTES;
  #slab = new ArrayBuffer(0);
  #slabUsed = SLAB;

  constructor(input: ByteReader) {
    this.#input = input;
  }

  holds(count: number): boolean {
    return this.at + count <= this.bytes.length;
  }

  /** Buffers this many bytes, and says whether the source had as many. */
  fetch(count: number): boolean {
    if (this.holds(count)) return true;
    this.bytes = this.#handedBack().peek(count);
    return this.holds(count);
  }

  /** Refuses a size at once if the source is known not to hold it. */
  expect(count: number): void {
    this.#input.expect(this.at + count);
  }

  need(count: number): void {
    if (this.holds(count)) return;
    this.expect(count);
    if (!this.fetch(count)) throw new Truncation();
  }

  skip(count: number): void {
    if (this.holds(count)) this.at += count;
    else this.#handedBack().skip(count);
  }

  /** The next bytes, aligned: in memory of their own, or in that of the last call that reused it. */
  take(length: number, reuses: boolean): Uint8Array {
    if (length > this.#largest) {
      if (!this.#input.isFile) this.need(length);
      this.#largest = length;
    }
    if (reuses && this.#reused.length < length) this.#reused = allocateBytes(length);
    const data = reuses ? this.#reused.subarray(0, length) : this.#allocate(length);
    if (this.holds(length)) {
      data.set(new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + this.at, length));
      this.at += length;
    } else this.#handedBack().takeInto(data);
    return data;
  }

  close(): void {
    this.#handedBack().close();
  }

  #allocate(length: number): Uint8Array {
    if (length > SLAB / 8) return allocateBytes(length);
    if (this.#slabUsed + length >= SLAB) [this.#slab, this.#slabUsed] = [new ArrayBuffer(SLAB), 0];
    const data = new Uint8Array(this.#slab, this.#slabUsed, length);
    this.#slabUsed += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    return data;
  }

  /** The input, once it has caught up with what was read here. */
  #handedBack(): ByteReader {
    this.#input.skip(this.at);
    this.bytes = NOTHING;
    this.at = 0;
    return this.#input;
  }
}
