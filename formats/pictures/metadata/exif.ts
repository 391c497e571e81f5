// EXIF data, which is laid out as a TIFF file is: directories of tagged fields.
import type { Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";

export const EXIF_PREFIX = "Exif\0\0";

export interface Field {
  readonly tag: number;
  readonly type: number;
  /** A view of the bytes that the field was read from. */
  readonly value: Buffer;
}

export const TAGS = {
  orientation: 0x0112,
  resolutionAcross: 0x011a,
  resolutionDown: 0x011b,
  resolutionUnit: 0x0128,
  thumbnailStart: 0x0201,
  thumbnailLength: 0x0202,
  exif: 0x8769,
  columns: 0xa002,
  rows: 0xa003,
} as const;

export const INCHES_A_METRE = 1 / 0.0254;
/** The numbers of two units of resolution. */
export const INCH = 2;
const CENTIMETRE = 3;

/** From pixels a unit, where a unit is so many inches. Nothing, for a unit of 0 or numbers that make no sense. */
export function resolutionOf(across: number, down: number, inches: number): Metadata["resolution"] {
  const resolution = [across / inches, down / inches] as const;
  return resolution.every((each) => each > 0 && each < 1e6) ? resolution : undefined;
}

/** Some programs carry JPEG's prefix over into other formats. */
export function unprefixed(exif: Uint8Array | undefined): Uint8Array | undefined {
  return exif && startsWith(Buffer.from(exif.subarray(0, EXIF_PREFIX.length)), EXIF_PREFIX)
    ? exif.subarray(EXIF_PREFIX.length)
    : exif;
}

export const ENTRY_BYTES = 12;
/** The bytes in one value of each type of field. */
export const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

/** Reads and changes fields in place. What lies outside the bytes is taken as missing. */
export class TiffStructure {
  readonly bytes: Buffer;
  readonly isLittle: boolean;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.isLittle = bytes[0] === 0x49;
  }

  /** Where the first directory is. */
  get first(): number {
    return this.#numberAt(2, 2) === 42 ? this.#numberAt(4, 4) : 0;
  }

  /** All the fields of a directory, or those of one tag. */
  fieldsAt(directory: number, wanted?: number): Field[] {
    const fields: Field[] = [];
    const end = Math.min(this.#endOf(directory), this.bytes.length);
    for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
      const tag = this.#numberAt(at, 2);
      if (wanted !== undefined && tag !== wanted) continue;
      const type = this.#numberAt(at + 2, 2);
      const length = (TYPE_BYTES[type] ?? 0) * this.#numberAt(at + 4, 4);
      const start = length <= 4 ? at + 8 : this.#numberAt(at + 8, 4);
      if (length > 0 && start + length <= this.bytes.length)
        fields.push({ tag, type, value: this.bytes.subarray(start, start + length) });
    }
    return fields;
  }

  field(tag: number, directory = this.first): Buffer | undefined {
    return this.fieldsAt(directory, tag)[0]?.value;
  }

  /** Where each directory of the file is: in a TIFF, one for each page. */
  directories(): number[] {
    const found = new Set<number>();
    for (let at = this.first; at > 0 && !found.has(at); at = this.numberIn(this.linkAfter(at))) found.add(at);
    return [...found];
  }

  /** In pixels an inch, if the directory states it. */
  resolutionAt(directory: number): Metadata["resolution"] {
    const unit = this.numberIn(this.field(TAGS.resolutionUnit, directory)) || INCH;
    const [across, down] = [TAGS.resolutionAcross, TAGS.resolutionDown].map((tag) => {
      const fraction = this.field(tag, directory);
      return this.numberIn(fraction?.subarray(0, 4)) / this.numberIn(fraction?.subarray(4, 8));
    });
    return resolutionOf(across, down, unit === INCH ? 1 : unit === CENTIMETRE ? 1 / 2.54 : 0);
  }

  /** The bytes that say where the next directory is. */
  linkAfter(directory: number): Buffer {
    const end = this.#endOf(directory);
    return this.bytes.subarray(end, directory > 0 ? end + 4 : end);
  }

  /** 0 for what is not one whole number. */
  numberIn(value: Buffer | undefined): number {
    if (!value?.length || value.length > 4) return 0;
    return this.isLittle ? value.readUIntLE(0, value.length) : value.readUIntBE(0, value.length);
  }

  /** Leaves a value that is missing, or has no room for the number. */
  set(value: Buffer | undefined, number: number): void {
    if (!value?.length || value.length > 4 || number >= 256 ** value.length) return;
    if (this.isLittle) value.writeUIntLE(number, 0, value.length);
    else value.writeUIntBE(number, 0, value.length);
  }

  #endOf(directory: number): number {
    return directory > 0 ? directory + 2 + ENTRY_BYTES * this.#numberAt(directory, 2) : 0;
  }

  #numberAt(at: number, length: number): number {
    if (at + length > this.bytes.length) return 0;
    return this.isLittle ? this.bytes.readUIntLE(at, length) : this.bytes.readUIntBE(at, length);
  }
}

/** From 1, which is upright, to 8. */
export function orientationIn(exif: Uint8Array | undefined): number {
  const structure = exif && new TiffStructure(Buffer.from(exif));
  const value = structure?.numberIn(structure.field(TAGS.orientation)) ?? 1;
  return value >= 1 && value <= 8 ? value : 1;
}

/**
 * A copy for a picture that was made from the one described: upright, of its own size, and without the thumbnail of
 * the old pixels. Nothing is moved, since the notes of camera makers hold offsets.
 */
export function exifFor(exif: Uint8Array, rows: number, columns: number): Buffer {
  const copy = new TiffStructure(Buffer.from(exif));
  const details = copy.numberIn(copy.field(TAGS.exif));
  copy.set(copy.field(TAGS.orientation), 1);
  copy.set(copy.field(TAGS.rows, details), rows);
  copy.set(copy.field(TAGS.columns, details), columns);
  const link = copy.linkAfter(copy.first);
  const [start, length] = [TAGS.thumbnailStart, TAGS.thumbnailLength].map((tag) =>
    copy.numberIn(copy.field(tag, copy.numberIn(link))),
  );
  link.fill(0);
  const thumbnail = copy.bytes.subarray(start, start + length);
  if (!startsWith(thumbnail, "\xff\xd8")) return copy.bytes;
  thumbnail.fill(0);
  return start + length >= exif.length ? copy.bytes.subarray(0, start) : copy.bytes;
}
