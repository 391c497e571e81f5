import { fail } from "../../../runtime/index.ts";
import { MAX_U16, MAX_U32, shown, whole } from "../checks.ts";
import { type Rational, SECOND, type Timestamp } from "../time.ts";

/** Writes blocks, and refuses what a field cannot hold. */
export class FieldWriter {
  #bytes = Buffer.allocUnsafe(256);
  #length = 0;

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }

  /** `following` counts bytes of the block that the caller writes after all of these. */
  block(tag: string, fill: () => unknown, following = 0): this {
    const start = this.#length;
    this.raw(Buffer.from(tag)).u32(0);
    fill();
    const size = this.#length - start + following;
    if (size > MAX_U32) fail(`a block of ${size} bytes is past GSF's limit of 4 GiB`);
    this.#bytes.writeUInt32LE(size, start + 4);
    return this;
  }

  /** A block of a count and its items, which is left out if there are none. */
  list<T>(tag: string, what: string, items: readonly T[], write: (item: T) => unknown): this {
    if (items.length > MAX_U16) fail(`GSF holds at most ${MAX_U16} ${what} in a grain, got ${items.length}`);
    return items.length === 0 ? this : this.block(tag, () => this.u16(items.length) && items.forEach(write));
  }

  raw(bytes: Uint8Array): this {
    const at = this.#room(bytes.length);
    this.#bytes.set(bytes, at);
    return this;
  }

  u8(value: number): this {
    const at = this.#room(1);
    this.#bytes[at] = value;
    return this;
  }

  u16(value: number): this {
    return this.u8(value).u8(value >> 8);
  }

  i32(value: number): this {
    return this.u16(value).u16(value >> 16);
  }

  u32(...values: number[]): this {
    for (const value of values) this.i32(whole("a size in GSF", value));
    return this;
  }

  i64(value: number): this {
    return this.i32(value).i32(Math.floor(value / 2 ** 32));
  }

  uuid(text: string): this {
    return this.raw(Buffer.from(text.replaceAll("-", ""), "hex"));
  }

  rational(value: Rational | null): this {
    return this.u32(value?.numerator ?? 0, value?.denominator ?? 1);
  }

  timestamp(time: Timestamp, isSigned: boolean): this {
    const isNegative = time.nanoseconds < 0n;
    const magnitude = isNegative ? -time.nanoseconds : time.nanoseconds;
    const seconds = Number(magnitude / SECOND);
    if (isNegative && !isSigned) fail(`GSF 7 cannot hold the negative timestamp ${time}; write version 8 or 9`);
    if (seconds >= 2 ** 48) fail(`the timestamp ${time} is past GSF's limit of 2^48 seconds`);
    if (isSigned) this.u8(isNegative ? 0 : 1);
    return this.i32(seconds)
      .u16(Math.floor(seconds / 2 ** 32))
      .u32(Number(magnitude % SECOND));
  }

  date(date: Date | null): this {
    if (date === null) return this.raw(new Uint8Array(7));
    if (!(date instanceof Date)) fail(`expected a Date or null for created, got ${shown(date)}`);
    this.u16(whole("the year", date.getUTCFullYear(), 2 ** 15 - 1, -(2 ** 15)));
    const parts = [date.getUTCDate(), date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
    return this.raw(Uint8Array.of(date.getUTCMonth() + 1, ...parts));
  }

  text(text: string): this {
    const bytes = utf8(text, MAX_U16);
    return this.u16(bytes.length).raw(bytes);
  }

  paddedText(text: string, length: number): this {
    return this.raw(Buffer.concat([utf8(text, length)], length));
  }

  #room(count: number): number {
    if (this.#length + count > this.#bytes.length)
      this.#bytes = Buffer.concat([this.bytes], 2 * (this.#length + count));
    this.#length += count;
    return this.#length - count;
  }
}

function utf8(text: string, most: number): Buffer {
  const bytes = typeof text === "string" ? Buffer.from(text) : fail(`expected text, got ${shown(text)}`);
  return bytes.length <= most ? bytes : fail(`GSF has room for ${most} bytes of "${shown(text)}", not ${bytes.length}`);
}
