// Directories of tagged fields, of which TIFF files, EXIF data and JPEG's index of pictures are made.
import { fail } from "../../../runtime/index.ts";
import { latin1 } from "../../io/latin1.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import { TAGS } from "./tags.ts";

export const TYPES = { byte: 1, short: 3, long: 4, rational: 5, undefined: 7, double: 12 } as const;
/** The bytes in one value of each type of field. The last three are BigTIFF's. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const SIGNED_RATIONAL = 10;
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const MAX_FILE = 2 ** 32;
/** The fields that lead to a directory of their own. Each may lead only to those after it. */
const LINKS: readonly number[] = [TAGS.exif, TAGS.gps, TAGS.interoperability];

export interface Field {
  readonly tag: number;
  readonly type: number;
  /** Little-endian, whatever the order of the file. */
  readonly value: Buffer;
  /** The directory that a link leads to. */
  readonly below?: readonly Field[];
}

export interface Page {
  readonly fields: readonly Field[];
  /** Its strips or tiles, as they are coded. */
  readonly blocks?: readonly Uint8Array[];
}

/** The bytes of one number. A rational is two. */
const widthOf = (type: number): number => (type === TYPES.rational || type === SIGNED_RATIONAL ? 4 : TYPE_BYTES[type]);

function reordered({ type, value }: Field): Buffer {
  const copy = Buffer.from(value);
  const width = widthOf(type);
  return width === 2 ? copy.swap16() : width === 4 ? copy.swap32() : width === 8 ? copy.swap64() : copy;
}

/** The numbers of a field of doubles or of unsigned integers. */
export function numbersIn(field: Field | undefined): number[] {
  if (!field) return [];
  const { type, value } = field;
  const width = widthOf(type);
  return Array.from({ length: value.length / width }, (_, i) =>
    type === TYPES.double ? value.readDoubleLE(i * width) : value.readUIntLE(i * width, Math.min(6, width)),
  );
}

export function field(tag: number, type: number, numbers: readonly number[]): Field {
  const width = widthOf(type);
  const value = Buffer.alloc(width * numbers.length);
  for (const [i, number] of numbers.entries())
    if (type === TYPES.double) value.writeDoubleLE(number, i * width);
    else value.writeUIntLE(number, i * width, width);
  return { tag, type, value };
}

export const shorts = (tag: number, ...numbers: number[]): Field => field(tag, TYPES.short, numbers);
export const longs = (tag: number, ...numbers: number[]): Field => field(tag, TYPES.long, numbers);

/** Where the blocks of a page start, and how long they are. */
function blockTagsOf(fields: readonly Field[]): [starts: number, lengths: number] {
  const isTiled = fields.some(({ tag }) => tag === TAGS.tileColumns);
  return isTiled ? [TAGS.tileStarts, TAGS.tileLengths] : [TAGS.stripStarts, TAGS.stripLengths];
}

/** Reads and changes fields in place. What lies outside the bytes is taken as missing. */
export class TiffStructure {
  readonly bytes: Buffer;
  readonly isLittle: boolean;
  /** The bytes of an offset, of the count of a directory's entries, and of an entry. BigTIFF's are longer. */
  readonly #sizes: { readonly offset: number; readonly count: number; readonly entry: number };

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittle = bytes[0] === 0x49;
    const isBig = this.#numberAt(2, 2) === 43;
    this.#sizes = isBig ? { offset: 8, count: 8, entry: 20 } : { offset: 4, count: 2, entry: ENTRY_BYTES };
  }

  /** Where the first directory is. */
  get first(): number {
    const { offset } = this.#sizes;
    return [42, 43].includes(this.#numberAt(2, 2)) ? this.#numberAt(offset, offset) : 0;
  }

  /** Where each directory of the file is: in a TIFF, one for each page. */
  directories(): number[] {
    const found = new Set<number>();
    for (let at = this.first; at > 0 && !found.has(at); at = this.numberIn(this.linkAfter(at))) found.add(at);
    return [...found];
  }

  /** Whether all the entries of a directory lie inside the bytes. */
  holds(directory: number): boolean {
    return this.#endOf(directory) <= this.bytes.length;
  }

  /** The bytes that say where the next directory is. */
  linkAfter(directory: number): Buffer {
    const end = this.#endOf(directory);
    return this.bytes.subarray(end, directory > 0 ? end + this.#sizes.offset : end);
  }

  /** The bytes of a field, in place and in the file's order. */
  view(tag: number, directory = this.first): Buffer | undefined {
    return this.#entriesAt(directory, tag)[0]?.value;
  }

  numbers(tag: number, directory = this.first): number[] {
    const [entry] = this.#entriesAt(directory, tag);
    return numbersIn(entry && this.#portable(entry));
  }

  /** The fields of a directory, with those that it links to. */
  fieldsAt(directory: number, links = LINKS): Field[] {
    const entries = new Map(this.#entriesAt(directory).map((entry) => [entry.tag, entry]));
    return [...entries.values()].flatMap((entry) => {
      const { tag, value } = entry;
      if (!LINKS.includes(tag)) return this.#portable(entry);
      const below = links.includes(tag) ? this.fieldsAt(this.numberIn(value), links.slice(links.indexOf(tag) + 1)) : [];
      return below.length > 0 ? { ...longs(tag, 0), below } : [];
    });
  }

  pageAt(directory: number): Page {
    const fields = this.fieldsAt(directory);
    const [starts, lengths] = blockTagsOf(fields).map((tag) => this.numbers(tag, directory));
    // The length of a lone strip may be missing or too great, and its decoder knows where it ends.
    if (starts.length === 1) lengths[0] = Math.min(lengths[0] || Infinity, Math.max(0, this.bytes.length - starts[0]));
    if (starts.length === 0 || starts.length !== lengths.length) fail("its header is corrupt: a page has no pixels");
    // Blank tiles may all be the same bytes.
    const known = new Map<number, Buffer>();
    let total = 0;
    const blocks = starts.map((start, i) => {
      const block = known.get(start) ?? this.bytes.subarray(start, start + lengths[i]);
      if (start + lengths[i] > this.bytes.length) fail("it is cut short", "TRUNCATED");
      if (!known.has(start)) total += block.length;
      known.set(start, block);
      return block;
    });
    return total > this.bytes.length ? fail("its header is corrupt: its strips overlap") : { fields, blocks };
  }

  /** 0 for what is not one whole number. */
  numberIn(value: Buffer | undefined): number {
    if (!value?.length || value.length > 8) return 0;
    const length = Math.min(6, value.length);
    return this.isLittle ? value.readUIntLE(0, length) : value.readUIntBE(value.length - length, length);
  }

  /** Leaves a value that is missing, or has no room for the number. */
  set(value: Buffer | undefined, number: number): void {
    if (!value?.length || value.length > 4 || number >= 256 ** value.length) return;
    if (this.isLittle) value.writeUIntLE(number, 0, value.length);
    else value.writeUIntBE(number, 0, value.length);
  }

  #portable(entry: Field): Field {
    return this.isLittle || widthOf(entry.type) === 1 ? entry : { ...entry, value: reordered(entry) };
  }

  #entriesAt(directory: number, wanted?: number): Field[] {
    const { offset, count, entry } = this.#sizes;
    const fields: Field[] = [];
    const end = Math.min(this.#endOf(directory), this.bytes.length);
    // Values that overlap could otherwise be copied into many times the size of the file.
    let room = 2 * this.bytes.length;
    for (let at = directory + count; at + entry <= end; at += entry) {
      const tag = this.#numberAt(at, 2);
      if (wanted !== undefined && tag !== wanted) continue;
      const type = this.#numberAt(at + 2, 2);
      const length = (TYPE_BYTES[type] ?? 0) * this.#numberAt(at + 4, offset);
      const start = length <= offset ? at + 4 + offset : this.#numberAt(at + 4 + offset, offset);
      if (length === 0 || length > room || start + length > this.bytes.length) continue;
      fields.push({ tag, type, value: this.bytes.subarray(start, start + length) });
      room -= length;
    }
    return fields;
  }

  #endOf(directory: number): number {
    const { count, entry } = this.#sizes;
    return directory > 0 ? directory + count + entry * this.#numberAt(directory, count) : 0;
  }

  #numberAt(at: number, length: number): number {
    return at + length > this.bytes.length ? 0 : this.numberIn(this.bytes.subarray(at, at + length));
  }
}

/** The fields of the first directory of some EXIF data. */
export function fieldsIn(bytes: Uint8Array | undefined): Field[] {
  const structure = bytes && new TiffStructure(bytes);
  return structure?.fieldsAt(structure.first) ?? [];
}

/** The fields, with these in the place of any of the same tags. */
export const withFields = (fields: readonly Field[], added: readonly Field[]): Field[] => [
  ...fields.filter(({ tag }) => !added.some((each) => each.tag === tag)),
  ...added,
];

/** The pieces of a file of these pages. Their blocks must be in the same byte order. */
export function tiffOf(pages: readonly Page[], isLittle = OWN_ORDER === "little"): Uint8Array[] {
  const header = Buffer.concat([latin1(isLittle ? "II*\0" : "MM\0*")], HEADER_BYTES);
  const order = new TiffStructure(header);
  const pieces: Uint8Array[] = [];
  let end = 0;
  const appendBlock = (piece: Uint8Array): number => {
    pieces.push(piece);
    end += piece.length;
    return end < MAX_FILE ? end - piece.length : fail("its pages are past TIFF's limit of 4 GiB");
  };
  /** Everything but pixels takes whole words. */
  const append = (piece: Uint8Array): number => {
    const start = appendBlock(piece);
    if (end % 2) appendBlock(Buffer.alloc(1));
    return start;
  };
  /** Gives where it starts, and its link to the next. */
  const appendDirectory = (given: readonly Field[]): [start: number, link: Buffer] => {
    const fields = given.map(narrowed).sort((a, b) => a.tag - b.tag);
    const table = Buffer.alloc(2 + fields.length * ENTRY_BYTES + 4);
    const put = (at: number, length: number, number: number): void =>
      order.set(table.subarray(at, at + length), number);
    const start = append(table);
    put(0, 2, fields.length);
    for (const [i, each] of fields.entries()) {
      const at = 2 + i * ENTRY_BYTES;
      const value = isLittle ? each.value : reordered(each);
      put(at, 2, each.tag);
      put(at + 2, 2, each.type);
      put(at + 4, 4, value.length / TYPE_BYTES[each.type]);
      if (each.below) put(at + 8, 4, appendDirectory(each.below)[0]);
      else if (value.length > 4) put(at + 8, 4, append(value));
      else value.copy(table, at + 8);
    }
    return [start, table.subarray(-4)];
  };
  append(header);
  let link: Buffer = header.subarray(4);
  // ImageJ reads the frames of its own stacks end to end, whatever their directories say.
  const startsInPages = pages.map(
    ({ blocks }) => new Map([...new Set(blocks)].map((block) => [block, block.length > 0 ? appendBlock(block) : 0])),
  );
  if (end % 2) appendBlock(Buffer.alloc(1));
  for (const [page, { fields, blocks }] of pages.entries()) {
    const [startsTag, lengthsTag] = blockTagsOf(fields);
    const starts = startsInPages[page];
    const listing = (tag: number, numberFor: (block: Uint8Array) => number): Field[] =>
      blocks ? [field(tag, TYPES.long, blocks.map(numberFor))] : [];
    const places = [
      ...listing(startsTag, (each) => starts.get(each) ?? 0),
      ...listing(lengthsTag, (each) => each.length),
    ];
    const [start, next] = appendDirectory(withFields(fields, places));
    order.set(link, start);
    link = next;
  }
  return pieces;
}

/** BigTIFF's integers of 8 bytes have no place in a plain file. */
function narrowed(given: Field): Field {
  if (given.type < 16) return given;
  const numbers = numbersIn(given).map((number) => number % MAX_FILE);
  return field(given.tag, TYPES.long, numbers);
}

/** Fields alone, as EXIF data holds them, or nothing if there are none. */
export const blockOf = (fields: readonly Field[], isLittle?: boolean): Buffer | undefined =>
  fields.length > 0 ? Buffer.concat(tiffOf([{ fields }], isLittle)) : undefined;
