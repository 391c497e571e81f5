// EXIF data, which is laid out as a TIFF file is.
import type { Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { blockOf, type Field, field, fieldsIn, shorts, TiffStructure, TYPES, withFields } from "../tiff/structure.ts";
import { DESCRIPTIVE_TAGS, PRIVATE_TAGS, RESOLUTION_TAGS, TAGS } from "../tiff/tags.ts";
import { blankJpegsIn } from "./previews.ts";

export const INCHES_A_METRE = 1 / 0.0254;
/** The numbers of two units of resolution. */
const INCH = 2;
const CENTIMETRE = 3;
/** What programs write when nobody has chosen a resolution, in pixels an inch. */
const DEFAULT_RESOLUTIONS = [1, 25.4, 72, 96];
const MAX_PREFIX = 64;
/** Where the chroma samples lie, which EXIF asks of every JPEG. */
const CHROMA_POSITION = 0x0213;

/** From pixels a unit, where a unit is so many inches. Nothing, for a unit of 0 or numbers that make no sense. */
export function resolutionOf(across: number, down: number, inches: number): Metadata["resolution"] {
  const resolution = [across / inches, down / inches] as const;
  return resolution.every((each) => each > 0 && each < 1e6) ? resolution : undefined;
}

export function isChosen(resolution: Metadata["resolution"]): boolean {
  return resolution?.some((each) => DEFAULT_RESOLUTIONS.every((usual) => Math.abs(each - usual) > 0.1)) ?? false;
}

/** In pixels an inch, if the directory states it. */
export function resolutionIn(tiff: TiffStructure, directory = tiff.first): Metadata["resolution"] {
  const [across, down, [unit = INCH]] = RESOLUTION_TAGS.map((tag) => tiff.numbers(tag, directory));
  const inches = unit === INCH ? 1 : unit === CENTIMETRE ? 1 / 2.54 : 0;
  return resolutionOf(across[0] / across[1], down[0] / down[1], inches);
}

export function resolutionFields(resolution: Metadata["resolution"]): Field[] {
  if (!resolution) return [];
  return [
    ...resolution.map((each, i) => field(RESOLUTION_TAGS[i], TYPES.rational, [Math.round(each * 1000), 1000])),
    shorts(TAGS.resolutionUnit, INCH),
  ];
}

/** From its TIFF header on. Phones put JPEG's prefix before that in other formats too, some with its marker and length. */
export function unprefixed(exif: Uint8Array | undefined): Uint8Array | undefined {
  for (let at = 0; exif && at < MAX_PREFIX; at++)
    if (startsWith(exif, "II*\0", at) || startsWith(exif, "MM\0*", at)) return exif.subarray(at);
  return undefined;
}

const without = (fields: readonly Field[], tags: readonly number[]): Field[] =>
  fields
    .filter(({ tag }) => !tags.includes(tag))
    .map((each) => ({ ...each, below: each.below && without(each.below, tags) }));

export const hasMakerNote = (fields: readonly Field[]): boolean =>
  fields.some(({ tag, below = [] }) => tag === TAGS.makerNote || hasMakerNote(below));

/** The fields that may be written at another place. A maker note holds offsets, and would become garbage. */
export const movable = (fields: readonly Field[]): Field[] => without(fields, [TAGS.makerNote]);

/** New EXIF data with only what describes the photograph, less the fields of these tags and with some others. */
export function rebuilt(
  exif: Uint8Array | undefined,
  dropped: readonly number[],
  added: readonly Field[] = [],
): Buffer | undefined {
  const kept = [...DESCRIPTIVE_TAGS, ...RESOLUTION_TAGS, TAGS.orientation, CHROMA_POSITION];
  const fields = fieldsIn(exif).filter(({ tag }) => kept.includes(tag));
  return blockOf(withFields(without(movable(fields), dropped), added));
}

export const publicExif = (exif: Uint8Array): Buffer | undefined => rebuilt(exif, PRIVATE_TAGS);

/** EXIF data that states the resolution, for a format that has no other place for it. */
export function exifWithResolution({ exif, resolution }: Metadata): Uint8Array | undefined {
  if (!resolution || (exif && !isChosen(resolution))) return exif;
  const copy = exif && new TiffStructure(Buffer.from(exif));
  const views = RESOLUTION_TAGS.map((tag) => copy?.view(tag));
  if (!copy || views[0]?.length !== 8 || views[1]?.length !== 8) return rebuilt(exif, [], resolutionFields(resolution));
  for (const [i, each] of resolution.entries()) {
    copy.set(views[i]?.subarray(0, 4), Math.round(each * 1000));
    copy.set(views[i]?.subarray(4), 1000);
  }
  copy.set(views[2], INCH);
  return copy.bytes;
}

/** Overwrites the pixels of the thumbnails that follow the first directory, and cuts off the last bytes if they were such. */
function withoutThumbnails(exif: TiffStructure): Buffer {
  const extentsAt = (at: number, startsTag: number, lengthsTag: number): number[][] => {
    const lengths = exif.numbers(lengthsTag, at);
    return exif.numbers(startsTag, at).map((start, i) => [start, start + (lengths[i] ?? 0)]);
  };
  // An editor may have left the place of a thumbnail that it dropped, or in the first directory, that of a TIFF's strips.
  const extents = [...exif.directories().slice(1), ...exif.numbers(TAGS.subDirectories)].flatMap((at) => [
    ...extentsAt(at, TAGS.thumbnailStart, TAGS.thumbnailLength).filter(([start]) =>
      startsWith(exif.bytes, "\xff\xd8", start),
    ),
    ...extentsAt(at, TAGS.stripStarts, TAGS.stripLengths).filter(
      ([start, end]) => start > exif.first && end <= exif.bytes.length,
    ),
  ]);
  exif.linkAfter(exif.first).fill(0);
  let length = exif.bytes.length;
  for (const [start, end] of extents.sort(([a], [b]) => b - a)) {
    exif.bytes.fill(0, start, Math.min(end, exif.bytes.length));
    if (end >= length) length = Math.min(length, start);
  }
  return blankJpegsIn(exif.bytes.subarray(0, length));
}

/**
 * A copy for a picture that was made from the one described: upright, of its own size, and without any preview of
 * the old pixels. Nothing is moved, since the notes of camera makers hold offsets.
 */
export function exifFor(exif: Uint8Array, rows: number, columns: number): Buffer {
  const copy = new TiffStructure(Buffer.from(exif));
  const [details = 0] = copy.numbers(TAGS.exif);
  copy.set(copy.view(TAGS.orientation), 1);
  copy.set(copy.view(TAGS.rows), rows);
  copy.set(copy.view(TAGS.columns), columns);
  copy.set(copy.view(TAGS.pixelRows, details), rows);
  copy.set(copy.view(TAGS.pixelColumns, details), columns);
  return withoutThumbnails(copy);
}

/** As EXIF writes it: `2024:05:01 10:00:00`. */
export function timesIn(exif: Uint8Array | undefined): (string | undefined)[] {
  const tiff = exif && new TiffStructure(exif);
  const details = tiff?.numbers(TAGS.exif)[0] ?? 0;
  return [TAGS.taken, TAGS.digitized].map((tag) => tiff?.view(tag, details)?.toString("latin1"));
}
