import { allocateBytes, fail } from "../../runtime/index.ts";

/** Where bytes come from: a file, a pipe or a decompressor. */
export interface ByteSource {
  /** No more bytes than this will ever come. */
  readonly mostBytes: number;
  /** Whether that is the size of a regular file. */
  readonly isFile?: boolean;
  /** Fills some of the target, waiting for at least one byte. 0 means the end. */
  read(target: Uint8Array): number;
  /** Passes over bytes without reading them, if it can. */
  skip?(count: number): void;
  close(): void;
}

const PIECE = 1 << 16;

/** Reads bytes in order. Running out of them is an error that says the file is cut short. */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0;
  readonly #source: ByteSource;
  #buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  constructor(source: ByteSource) {
    this.#source = source;
  }

  static of(bytes: Uint8Array): ByteReader {
    const reader = new ByteReader({ mostBytes: bytes.length, read: () => 0, close() {} });
    reader.#buffer = Buffer.from(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
    reader.#end = bytes.length;
    return reader;
  }

  get isFile(): boolean {
    return this.#source.isFile === true;
  }

  /** All that has arrived and is not yet taken, which is at least `count` bytes unless the source ends first. */
  peek(count: number): Buffer {
    while (this.#end - this.#start < count && this.#readMore());
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** The next byte without taking it, or −1 at the end. */
  peekByte(): number {
    return this.#start < this.#end || this.#readMore() ? this.#buffer[this.#start] : -1;
  }

  byte(): number {
    const value = this.peekByte();
    if (value < 0) this.cutShort();
    this.#start++;
    this.position++;
    return value;
  }

  /** Refuses at once what a header claims, if the source cannot hold that much. */
  expect(count: number): void {
    const most = this.#source.mostBytes - this.position;
    if (count > most)
      fail(`it is cut short: ${count} more bytes are needed, and it holds at most ${most}`, "TRUNCATED");
  }

  /** The next bytes, in memory of their own. */
  take(count: number): Buffer {
    this.expect(count);
    const held = this.#end - this.#start;
    // Once a whole file is in the buffer nothing overwrites that, so most of it can be handed over as it is.
    if (
      this.isFile &&
      this.position + held === this.#source.mostBytes &&
      count <= held &&
      2 * count > this.#buffer.length
    ) {
      this.skip(count);
      return this.#buffer.subarray(this.#start - count, this.#start);
    }
    const bytes = allocateBytes(count);
    this.takeInto(bytes);
    return Buffer.from(bytes.buffer, bytes.byteOffset, count);
  }

  takeInto(target: Uint8Array): void {
    if (target.length < PIECE) this.peek(target.length);
    let filled = this.#buffer.copy(target, 0, this.#start, Math.min(this.#end, this.#start + target.length));
    this.#start += filled;
    while (filled < target.length) filled += this.#source.read(target.subarray(filled)) || this.cutShort();
    this.position += filled;
  }

  skip(count: number): void {
    this.expect(count);
    const unread = count - (this.#end - this.#start);
    if (unread > 0 && this.#source.skip) {
      this.#source.skip(unread);
      this.#start = this.#end;
      this.position += count;
      return;
    }
    for (let left = count; left > 0; ) {
      const passed = Math.min(left, this.peek(1).length) || this.cutShort();
      this.#start += passed;
      this.position += passed;
      left -= passed;
    }
  }

  /** Everything up to the end, which must come within `limit` bytes. */
  rest(limit: number): Buffer {
    const length = this.isFile ? this.#source.mostBytes - this.position : this.peek(limit + 1).length;
    return length <= limit
      ? this.take(length)
      : fail(`it is past the limit of ${limit / 2 ** 20} MiB for a file of this format`);
  }

  cutShort(): never {
    return fail("it is cut short", "TRUNCATED");
  }

  close(): void {
    this.#source.close();
  }

  #readMore(): boolean {
    const held = this.#end - this.#start;
    if (this.position + held >= this.#source.mostBytes) return false;
    if (this.#end === this.#buffer.length) {
      // A decoder that holds much of a file will want the rest.
      const ofFile = this.isFile ? Math.min(held * 1024, this.#source.mostBytes - this.position) : 0;
      const roomy =
        held * 2 < this.#buffer.length ? this.#buffer : Buffer.allocUnsafe(Math.max(PIECE, held * 2, ofFile));
      this.#buffer.copy(roomy, 0, this.#start, this.#end);
      this.#buffer = roomy;
      this.#start = 0;
      this.#end = held;
    }
    const count = this.#source.read(this.#buffer.subarray(this.#end));
    this.#end += count;
    return count > 0;
  }
}
