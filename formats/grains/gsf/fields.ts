// The types that GSF's blocks are made of, little-endian and without padding.
import { fail } from "../../../runtime/index.ts";
import { uuidOfHex } from "../checks.ts";
import { Rational, SECOND, Timestamp } from "../time.ts";
import { Recent } from "./recent.ts";

export const SIGNATURE = "SSBBgrsg";
/** A tag and a size. */
export const BLOCK_HEADER = 8;

export const u32At = (bytes: Buffer, at: number): number =>
  (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;

/** Tags are interned, since a new string for each would have to be compared letter by letter. */
const COMMON_TAGS = new Map(
  ["grai", "gbhd", "grdt", "vghd", "comp", "cghd", "unof", "aghd", "cahd", "eghd", "tils"].map((tag) => [
    u32At(Buffer.from(tag), 0),
    tag,
  ]),
);

export const tagAt = (bytes: Buffer, at: number): string =>
  COMMON_TAGS.get(u32At(bytes, at)) ?? bytes.toString("latin1", at, at + 4);

/** The size of the block whose header is here, which counts as at least that of the header. */
export const sizeAt = (bytes: Buffer, at: number): number => Math.max(BLOCK_HEADER, u32At(bytes, at + 4));

export const shownTag = (tag: string): string => `"${tag.replace(/[^ -~]/g, "?")}"`;

/** The size of a child block, which must fit in what is left of its parent. */
export function childSize(parent: string, left: number, bytes: Buffer, at: number): number {
  if (left < BLOCK_HEADER) fail(`a ${shownTag(parent)} block ends in ${left} bytes that are too few for a block`);
  const size = sizeAt(bytes, at);
  if (size <= left) return size;
  return fail(`a ${shownTag(tagAt(bytes, at))} block claims ${size} bytes, and its parent has only ${left} left`);
}

const uuids = new Recent((bytes) => uuidOfHex(bytes.toString("hex")));
const rationals = new Recent((bytes) => new Rational(u32At(bytes, 0), u32At(bytes, 4)));

/** Reads one block that lies whole in memory, from after its header. */
export class FieldReader {
  readonly tag: string;
  readonly #bytes: Buffer;
  readonly #start: number;
  readonly #end: number;
  #at: number;

  constructor(bytes: Buffer, start = 0) {
    this.tag = tagAt(bytes, start);
    this.#bytes = bytes;
    this.#start = start;
    this.#at = start + BLOCK_HEADER;
    this.#end = start + sizeAt(bytes, start);
  }

  /** A reader of the same block, in memory of its own. */
  copy(): FieldReader {
    return new FieldReader(Buffer.from(this.#bytes.subarray(this.#start, this.#end)));
  }

  /** Parses the whole block, or gives the cached result for equal bytes. */
  through<T>(recent: Recent<T>): T {
    return recent.of(this.#bytes, this.#start, this.#end - this.#start);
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

  /** The last child with this tag. */
  child(tag: string): FieldReader | undefined {
    let found: FieldReader | undefined;
    for (let child = this.nextChild(); child; child = this.nextChild()) if (child.tag === tag) found = child;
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
    const at = this.skip(2);
    return this.#bytes[at] | (this.#bytes[at + 1] << 8);
  }

  u32(): number {
    return u32At(this.#bytes, this.skip(4));
  }

  i32(): number {
    return this.u32() | 0;
  }

  i64(): number {
    return this.u32() + this.i32() * 2 ** 32;
  }

  uuid(): string {
    return uuids.of(this.#bytes, this.skip(16), 16);
  }

  rational(): Rational {
    return rationals.of(this.#bytes, this.skip(8), 8);
  }

  timestamp(isSigned: boolean): Timestamp {
    const isNegative = isSigned && this.u8() === 0;
    const magnitude = BigInt(this.u32() + this.u16() * 2 ** 32) * SECOND + BigInt(this.u32());
    return new Timestamp(isNegative ? -magnitude : magnitude);
  }

  /** Reads a date. All zeros, and any other invalid date, give null. */
  date(): Date | null {
    const year = (this.u16() << 16) >> 16;
    const month = this.u8() - 1;
    const day = this.u8();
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
