// A TIFF file holds EXIF data as fields among its own, so they are moved one by one.
import { ENTRY_BYTES, type Field, TAGS, TiffStructure, TYPE_BYTES } from "../exif.ts";
import { type Carrier, latin1, wholeFile } from "./carrier.ts";

const [PHOTOMETRIC, UNIT, PROFILE, GPS, INTEROPERABILITY] = [0x0106, 0x0128, 0x8773, 0x8825, 0xa005];
const [LONG, UNDEFINED] = [4, 7];
const RATIONALS = [5, 10];
const LINKS = [TAGS.exif, GPS, INTEROPERABILITY];
/** Description, make, model, resolution, software, time, artist and copyright: what does not describe the encoding. */
const DESCRIPTIVE = [0x010e, 0x010f, 0x0110, 0x011a, 0x011b, UNIT, 0x0131, 0x0132, 0x013b, 0x8298, TAGS.exif, GPS];
const HEADER = latin1("II*\0\x08\0\0\0");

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

/** The fields that describe a photograph, in a byte order. */
function descriptionIn(source: TiffStructure, isLittle: boolean): Branch[] {
  const branches = (fields: readonly Field[], links: readonly number[]): Branch[] =>
    [...new Map(fields.map((field) => [field.tag, field])).values()].flatMap((field) => {
      if (!LINKS.includes(field.tag))
        return { ...field, value: source.isLittle === isLittle ? field.value : swapped(field) };
      if (!links.includes(field.tag)) return [];
      const below = branches(source.fieldsAt(source.numberIn(field.value)), links.slice(links.indexOf(field.tag) + 1));
      return below.length > 0 ? { tag: field.tag, type: LONG, value: Buffer.alloc(4), below } : [];
    });
  // Readers give up on a file whose unit of resolution they do not know.
  const isSound = ({ tag, value }: Field): boolean => tag !== UNIT || [1, 2, 3].includes(source.numberIn(value));
  const described = source.fieldsAt(source.first).filter((field) => DESCRIPTIVE.includes(field.tag) && isSound(field));
  return branches(described, LINKS);
}

/** A directory and its values, as they must lie at `start` of a file in the byte order of `order`. */
function directory(fields: readonly Branch[], start: number, order: TiffStructure, next = 0): Buffer {
  const table = Buffer.alloc(2 + fields.length * ENTRY_BYTES + 4);
  const put = (at: number, length: number, number: number): void => order.set(table.subarray(at, at + length), number);
  const pieces: Buffer[] = [table];
  let end = start + table.length;
  put(0, 2, fields.length);
  put(table.length - 4, 4, next);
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

export const tiffCarrier: Carrier = {
  read(input) {
    const file = wholeFile(input);
    const fields = descriptionIn(new TiffStructure(file), true);
    const exif = Buffer.concat([HEADER, directory(fields, HEADER.length, new TiffStructure(HEADER))]);
    return { profile: new TiffStructure(file).field(PROFILE), exif: fields.length > 0 ? exif : undefined };
  },
  isGrey(file) {
    const tiff = new TiffStructure(file);
    return tiff.numberIn(tiff.field(PHOTOMETRIC)) < 2;
  },
  /** A fuller copy of the first directory goes at the end, so that no offset in the file changes. */
  embed(file, { exif, profile }) {
    const tiff = new TiffStructure(file);
    const added = exif ? descriptionIn(new TiffStructure(Buffer.from(exif)), tiff.isLittle) : [];
    if (profile) added.push({ tag: PROFILE, type: UNDEFINED, value: Buffer.from(profile) });
    const own = tiff.fieldsAt(tiff.first).filter(({ tag }) => !added.some((field) => field.tag === tag));
    const padding = Buffer.alloc(file.length % 2);
    const start = file.length + padding.length;
    const header = Buffer.from(file.subarray(0, HEADER.length));
    tiff.set(header.subarray(4), start);
    const next = tiff.numberIn(tiff.linkAfter(tiff.first));
    return [header, file.subarray(HEADER.length), padding, directory([...own, ...added], start, tiff, next)];
  },
};
