// The types that GSF's blocks are made of, little-endian and without padding.
import { fail } from "../../../runtime/index.ts";
import { LARGEST_U16, LARGEST_U32, shown, uuidOfHex, whole } from "../checks.ts";
import { Rational, SECOND, Timestamp } from "../time.ts";

export const SIGNATURE = "SSBBgrsg";
/** A tag and a size. */
export const BLOCK_HEADER = 8;

export const tagAt = (bytes: Buffer, at: number): string =>
  String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]);

/** The size of the block whose header is here, which counts as at least that of the header. */
export const sizeAt = (bytes: Buffer, at: number): number => Math.max(BLOCK_HEADER, bytes.readUInt32LE(at + 4));

export const shownTag = (tag: string): string => `"${tag.replace(/[^ -~]/g, "?")}"`;

/** The size of a child block, which must fit in what is left of its parent. */
export function childSize(parent: string, left: number, bytes: Buffer, at: number): number {
  if (left < BLOCK_HEADER) fail(`a ${shownTag(parent)} block ends in ${left} bytes that are too few for a block`);
  const size = sizeAt(bytes, at);
  if (size <= left) return size;
  return fail(`a ${shownTag(tagAt(bytes, at))} block claims ${size} bytes, and its parent has only ${left} left`);
}

/** Grain after grain has the same ids, and spelling them out takes longer than the rest of a header. */
const recentUuids: { words: Int32Array; text: string }[] = [];
const MOST_RECENT_UUIDS = 8;

/** Reads one block that lies whole in memory, from after its header. */
export class FieldReader {
  readonly tag: string;
  readonly #bytes: Buffer;
  readonly #end: number;
  #at: number;

  constructor(bytes: Buffer, start = 0) {
    this.tag = tagAt(bytes, start);
    this.#bytes = bytes;
    this.#at = start + BLOCK_HEADER;
    this.#end = start + sizeAt(bytes, start);
  }

  /** Passes over bytes, and gives where they start. */
  skip(count: number): number {
    if (count > this.#end - this.#at) fail(`a ${shownTag(this.tag)} block is too short for its fields`);
    this.#at += count;
    return this.#at - count;
  }

  nextChild(): FieldReader | undefined {
    if (this.#at === this.#end) return undefined;
    return new FieldReader(this.#bytes, this.skip(childSize(this.tag, this.#end - this.#at, this.#bytes, this.#at)));
  }

  /** Reads each child with this tag, and passes over the others. */
  children<T>(tag: string, read: (child: FieldReader) => T): T[] {
    const found: T[] = [];
    for (let child = this.nextChild(); child; child = this.nextChild()) if (child.tag === tag) found.push(read(child));
    return found;
  }

  /** A count in 16 bits, and that many items. */
  list<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let left = this.u16(); left > 0; left--) items.push(read());
    return items;
  }

  u8(): number {
    return this.#bytes[this.skip(1)];
  }

  u16(): number {
    return this.u8() | (this.u8() << 8);
  }

  i32(): number {
    const bytes = this.#bytes;
    const at = this.skip(4);
    return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  }

  u32(): number {
    return this.i32() >>> 0;
  }

  i64(): number {
    return this.u32() + this.i32() * 2 ** 32;
  }

  uuid(): string {
    const a = this.i32();
    const b = this.i32();
    const c = this.i32();
    const d = this.i32();
    const known = recentUuids.find(({ words }) => words[0] === a && words[1] === b && words[2] === c && words[3] === d);
    if (known) return known.text;
    const text = uuidOfHex(this.#bytes.toString("hex", this.#at - 16, this.#at));
    if (recentUuids.push({ words: Int32Array.of(a, b, c, d), text }) > MOST_RECENT_UUIDS) recentUuids.shift();
    return text;
  }

  rational(): Rational {
    return new Rational(this.u32(), this.u32());
  }

  timestamp(isSigned: boolean): Timestamp {
    const isNegative = isSigned && this.u8() === 0;
    const magnitude = BigInt(this.u32() + this.u16() * 2 ** 32) * SECOND + BigInt(this.u32());
    return new Timestamp(isNegative ? -magnitude : magnitude);
  }

  /** Null for all zeros, and for whatever else is no date. */
  date(): Date | null {
    const [year, month, day] = [(this.u16() << 16) >> 16, this.u8() - 1, this.u8()];
    const date = new Date(0);
    date.setUTCFullYear(year, month, day);
    date.setUTCHours(this.u8(), this.u8(), this.u8());
    return date.getUTCMonth() === month ? date : null;
  }

  text(length = this.u16()): string {
    const start = this.skip(length);
    return this.#bytes.toString("utf8", start, start + length);
  }

  paddedText(length: number): string {
    return this.text(length).split("\0", 1)[0];
  }
}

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
    if (size > LARGEST_U32) fail(`a block of ${size} bytes is past GSF's limit of 4 GiB`);
    this.#bytes.writeUInt32LE(size, start + 4);
    return this;
  }

  /** A block of a count and its items, which is left out if there are none. */
  list<T>(tag: string, what: string, items: readonly T[], write: (item: T) => unknown): this {
    if (items.length > LARGEST_U16) fail(`GSF holds at most ${LARGEST_U16} ${what} in a grain, got ${items.length}`);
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
    const bytes = utf8(text, LARGEST_U16);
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
