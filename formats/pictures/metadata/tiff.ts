// A TIFF file holds its metadata as fields among its own, so they are moved one by one.
import { fail } from "../../../runtime/index.ts";
import type { Metadata } from "../../io/description.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import type { Pixels } from "../sharp/protocol.ts";
import { ENTRY_BYTES, type Field, INCH, TAGS, TiffStructure, TYPE_BYTES } from "./exif.ts";
import { iptcIn } from "./iptc.ts";

const FIELDS = {
  columns: 0x0100,
  rows: 0x0101,
  bits: 0x0102,
  photometric: 0x0106,
  stripStarts: 0x0111,
  channels: 0x0115,
  stripLengths: 0x0117,
  xmp: 0x02bc,
  iptc: 0x83bb,
  photoshop: 0x8649,
  profile: 0x8773,
  gps: 0x8825,
  interoperability: 0xa005,
} as const;
const TYPES = { byte: 1, short: 3, long: 4, rational: 5, undefined: 7, signedRational: 10 } as const;
const RATIONALS: readonly number[] = [TYPES.rational, TYPES.signedRational];
const RESOLUTION: readonly number[] = [TAGS.resolutionAcross, TAGS.resolutionDown, TAGS.resolutionUnit];
const LINKS: readonly number[] = [TAGS.exif, FIELDS.gps, FIELDS.interoperability];
/** Document and page name, description, make, model, software, time, artist, computer, rating, copyright, and Windows's five. */
const DESCRIPTIVE = [
  ...[0x010d, 0x011d, 0x010e, 0x010f, 0x0110, 0x0131, 0x0132, 0x013b, 0x013c, 0x4746, 0x8298],
  ...[0x9c9b, 0x9c9c, 0x9c9d, 0x9c9e, 0x9c9f, TAGS.exif, FIELDS.gps],
];
const HEADER_BYTES = 8;
const MAX_FILE = 2 ** 32;
/** A header in this machine's byte order, for a file whose first directory follows it. */
const OWN_HEADER = Buffer.from(OWN_ORDER === "little" ? "II*\0\x08\0\0\0" : "MM\0*\0\0\0\x08", "latin1");

/** A field, with the directory that it leads to if it is a link. */
interface Branch extends Field {
  readonly below?: readonly Branch[];
}

function swapped({ type, value }: Field): Buffer {
  const copy = Buffer.from(value);
  const width = RATIONALS.includes(type) ? 4 : TYPE_BYTES[type];
  for (let at = 0; at < copy.length; at += width) copy.subarray(at, at + width).reverse();
  return copy;
}

/** The fields of a directory that describe a photograph, in a byte order. */
function descriptionIn(source: TiffStructure, at: number, isLittle: boolean): Branch[] {
  const branches = (fields: readonly Field[], links: readonly number[]): Branch[] =>
    [...new Map(fields.map((field) => [field.tag, field])).values()].flatMap((field) => {
      if (!LINKS.includes(field.tag))
        return { ...field, value: source.isLittle === isLittle ? field.value : swapped(field) };
      if (!links.includes(field.tag)) return [];
      const below = branches(source.fieldsAt(source.numberIn(field.value)), links.slice(links.indexOf(field.tag) + 1));
      return below.length > 0 ? { tag: field.tag, type: TYPES.long, value: Buffer.alloc(4), below } : [];
    });
  return branches(
    source.fieldsAt(at).filter((field) => DESCRIPTIVE.includes(field.tag)),
    LINKS,
  );
}

/** A directory and its values, as they must lie at `start` of a file in the byte order of `order`. */
function directory(fields: readonly Branch[], start: number, order: TiffStructure): Buffer {
  const table = Buffer.alloc(2 + fields.length * ENTRY_BYTES + 4);
  const put = (at: number, length: number, number: number): void => order.set(table.subarray(at, at + length), number);
  const pieces: Buffer[] = [table];
  let end = start + table.length;
  put(0, 2, fields.length);
  for (const [i, { tag, type, value, below }] of fields.toSorted((a, b) => a.tag - b.tag).entries()) {
    const at = 2 + i * ENTRY_BYTES;
    put(at, 2, tag);
    put(at + 2, 2, type);
    put(at + 4, 4, value.length / TYPE_BYTES[type]);
    const outside = below ? directory(below, end, order) : value.length > 4 ? value : undefined;
    if (outside) {
      put(at + 8, 4, end);
      pieces.push(outside, Buffer.alloc(outside.length % 2));
      end += outside.length + (outside.length % 2);
    } else value.copy(table, at + 8);
  }
  return Buffer.concat(pieces);
}

function numbersField(order: TiffStructure, tag: number, type: number, numbers: readonly number[]): Field {
  const width = RATIONALS.includes(type) ? 4 : TYPE_BYTES[type];
  const value = Buffer.alloc(width * numbers.length);
  for (const [i, number] of numbers.entries()) order.set(value.subarray(i * width, (i + 1) * width), number);
  return { tag, type, value };
}

function resolutionFields(resolution: Metadata["resolution"], order: TiffStructure): Field[] {
  if (!resolution) return [];
  return [
    ...resolution.map((each, i) => numbersField(order, RESOLUTION[i], TYPES.rational, [Math.round(each * 1000), 1000])),
    numbersField(order, TAGS.resolutionUnit, TYPES.short, [INCH]),
  ];
}

function exifOf(fields: readonly Branch[]): Buffer {
  return Buffer.concat([OWN_HEADER, directory(fields, HEADER_BYTES, new TiffStructure(OWN_HEADER))]);
}

/** EXIF data that states the resolution, for a format that has no other place for it. */
export function exifWithResolution({ exif, resolution }: Metadata): Uint8Array | undefined {
  const source = exif && new TiffStructure(Buffer.from(exif));
  const stated = source?.resolutionAt(source.first);
  if (!resolution || stated?.every((each, i) => Math.abs(each - resolution[i]) < 0.5)) return exif;
  const order = new TiffStructure(OWN_HEADER);
  const others = source ? descriptionIn(source, source.first, order.isLittle) : [];
  return exifOf([...others, ...resolutionFields(resolution, order)]);
}

/** That of each page. It is empty for a BigTIFF. */
export function tiffMetadata(file: Buffer): Metadata[] {
  const tiff = new TiffStructure(file);
  return tiff.directories().map((at) => {
    const fields = descriptionIn(tiff, at, OWN_ORDER === "little");
    const resolution = tiff.resolutionAt(at);
    const isTurned = tiff.numberIn(tiff.field(TAGS.orientation, at)) > 4;
    return {
      exif: fields.length > 0 ? exifOf(fields) : undefined,
      iptc: iptcIn(tiff.field(FIELDS.iptc, at) ?? tiff.field(FIELDS.photoshop, at)),
      resolution: resolution && isTurned ? [resolution[1], resolution[0]] : resolution,
    };
  });
}

function metadataFields({ exif, profile, xmp, iptc, resolution }: Metadata, order: TiffStructure): Branch[] {
  const source = exif && new TiffStructure(Buffer.from(exif));
  const block = (tag: number, type: number, bytes: Uint8Array | undefined): Field[] =>
    bytes?.length ? [{ tag, type, value: Buffer.from(bytes) }] : [];
  return [
    ...(source ? descriptionIn(source, source.first, order.isLittle) : []),
    ...resolutionFields(resolution, order),
    ...block(FIELDS.profile, TYPES.undefined, profile),
    ...block(FIELDS.xmp, TYPES.byte, xmp),
    ...block(FIELDS.iptc, TYPES.undefined, iptc),
  ];
}

/** One file from files of one page each, which sharp has just encoded: each page's strips, and then its directory. */
export function joinedPages(pages: readonly { readonly file: Buffer; readonly metadata: Metadata }[]): Buffer[] {
  const header = Buffer.from(pages[0].file.subarray(0, HEADER_BYTES));
  const pieces: Buffer[] = [header];
  let link: Buffer = header.subarray(4);
  let end = HEADER_BYTES;
  const append = (piece: Buffer): number => {
    const start = end;
    pieces.push(piece, Buffer.alloc(piece.length % 2));
    end += piece.length + (piece.length % 2);
    return end < MAX_FILE ? start : fail("its pages are past TIFF's limit of 4 GiB");
  };
  for (const { file, metadata } of pages) {
    const tiff = new TiffStructure(file);
    const own = tiff.fieldsAt(tiff.first);
    const [starts, lengths] = [FIELDS.stripStarts, FIELDS.stripLengths].map((tag) => {
      const { type, value } = own.find((field) => field.tag === tag) ?? fail("the codec wrote no strips");
      const width = TYPE_BYTES[type];
      return Array.from({ length: value.length / width }, (_, i) =>
        tiff.numberIn(value.subarray(i * width, (i + 1) * width)),
      );
    });
    const moved = starts.map((start, i) => append(file.subarray(start, start + lengths[i])));
    const added = [numbersField(tiff, FIELDS.stripStarts, TYPES.long, moved), ...metadataFields(metadata, tiff)];
    const kept = own.filter(({ tag }) => !RESOLUTION.includes(tag) && !added.some((field) => field.tag === tag));
    const table = directory([...kept, ...added], end, tiff);
    tiff.set(link, append(table));
    const linkStart = 2 + (kept.length + added.length) * ENTRY_BYTES;
    link = table.subarray(linkStart, linkStart + 4);
  }
  return pieces;
}

/** Grey or RGB pixels and their profile as a file, with no compression. */
export function plainTiff({ bytes, rows, columns, channels, type }: Pixels, profile: Uint8Array): Buffer {
  const header = Buffer.from(OWN_HEADER);
  const order = new TiffStructure(header);
  const padding = Buffer.alloc(bytes.length % 2);
  const start = HEADER_BYTES + bytes.length + padding.length;
  order.set(header.subarray(4), start);
  const fields = [
    numbersField(order, FIELDS.columns, TYPES.long, [columns]),
    numbersField(order, FIELDS.rows, TYPES.long, [rows]),
    numbersField(order, FIELDS.bits, TYPES.short, Array(channels).fill(type === "ushort" ? 16 : 8)),
    numbersField(order, FIELDS.photometric, TYPES.short, [channels === 1 ? 1 : 2]),
    numbersField(order, FIELDS.stripStarts, TYPES.long, [HEADER_BYTES]),
    numbersField(order, FIELDS.channels, TYPES.short, [channels]),
    numbersField(order, FIELDS.stripLengths, TYPES.long, [bytes.length]),
    ...metadataFields({ profile }, order),
  ];
  return Buffer.concat([header, bytes, padding, directory(fields, start, order)]);
}
