// What a phone attaches to a photograph: a gain map, a depth map, a movie, further pictures. They would not match
// the pixels of a result, so each is named in a warning. Only the gain map of a JPEG is read, for the writer to judge.

import type { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";
import { JPEG_SIGNATURE, type JpegFile, MARKERS } from "../codecs/jpeg-segments.ts";
import { TiffStructure } from "../tiff/structure.ts";

export const ISO_GAIN_MAP = "urn:iso:std:iso:ts:21496:-1";
const GAIN_MAP_MARKS = ["hdrgm:", "HDRGainMap", "aux:hdrgainmap", ISO_GAIN_MAP];
const MOVIE_MARKS = ["ftypmp4", "ftypisom", "ftypqt", "MotionPhoto_Data"];
/** Each kind, with the words by which ISO, Adobe, Apple, Google and Samsung announce it. */
const KINDS = [
  ["its HDR gain map", GAIN_MAP_MARKS],
  ["its depth map", ["depthData:", "DualShot_DepthMap", "urn:mpeg:hevc:2015:auxid:2", "auxiliary:depth"]],
  ["the movie of this motion photo", MOVIE_MARKS],
] as const;

/** How far past a JPEG's end marker its attachments are looked for. */
const MAX_TRAILER = 2 ** 25;
/** The Multi-Picture index, which lists the pictures of a JPEG file. */
export const INDEX = { prefix: "MPF\0", versionTag: 0xb000, countTag: 0xb001, entriesTag: 0xb002, entryBytes: 16 };
/** In the third byte of an entry's type. Cameras add previews, which are dropped as EXIF's thumbnail is. */
const PREVIEW_CLASS = 1;

/** A warning for each attachment that these bytes announce. */
export function attachmentsIn(...parts: readonly Buffer[]): string[] {
  const isAnnounced = (mark: string): boolean => parts.some((part) => part.includes(mark));
  return KINDS.flatMap(([name, marks]) => (marks.some(isAnnounced) ? [`${name} is not kept`] : []));
}

/** The further pictures that a JPEG's Multi-Picture index lists, with their places from the end of the first. */
function indexOf({ file, segments }: JpegFile): { start: number; end: number; isPreview: boolean }[] {
  const segment = segments.find(({ marker, data }) => marker === MARKERS.profile && startsWith(data, INDEX.prefix));
  if (!segment) return [];
  const index = new TiffStructure(segment.data.subarray(INDEX.prefix.length));
  const origin = index.bytes.byteOffset - file.byteOffset - file.length;
  const entries = index.view(INDEX.entriesTag) ?? Buffer.alloc(0);
  const pictures = [];
  for (let at = INDEX.entryBytes; at + INDEX.entryBytes <= entries.length; at += INDEX.entryBytes) {
    const [type, length, offset] = [0, 4, 8].map((field) =>
      index.numberIn(entries.subarray(at + field, at + field + 4)),
    );
    const start = origin + offset;
    pictures.push({ start, end: start + length, isPreview: ((type >> 16) & 0xff) === PREVIEW_CLASS });
  }
  return pictures.filter(({ start, end }) => start >= 0 && end <= MAX_TRAILER);
}

/**
 * Names what follows a JPEG that was just read. In a pipe only what its index lists belongs to it, and `length` is
 * how many bytes that takes.
 */
export function trailerOf(jpeg: JpegFile, input: ByteReader): { losses: string[]; length: number; gainMap?: Buffer } {
  // An editor may have kept the index and dropped the pictures.
  const listed = indexOf(jpeg).filter(({ start, end }) => startsWith(input.peek(end), JPEG_SIGNATURE, start));
  const length = Math.min(Math.max(0, ...listed.map(({ end }) => end)), input.peek(0).length);
  const trailer = input.isFile ? input.peek(MAX_TRAILER) : input.peek(0).subarray(0, length);
  const bytesOf = ({ start, end }: { start: number; end: number }): Buffer => trailer.subarray(start, end);
  const map = listed.find((each) => GAIN_MAP_MARKS.some((mark) => bytesOf(each).includes(mark)));
  const losses = map
    ? attachmentsIn(trailer.subarray(0, map.start), trailer.subarray(map.end))
    : attachmentsIn(trailer);
  const hasMore = listed.some((each) => each !== map && !each.isPreview) || startsWith(trailer, JPEG_SIGNATURE, length);
  if (hasMore && losses.length === 0) losses.push("only the first of its pictures is read");
  return { losses, length, gainMap: map && Buffer.from(bytesOf(map)) };
}

/** Takes the rest of a pipe if that is no further frame but the trailer of the last one, and names what it holds. */
export function takeLastTrailer(input: ByteReader): string[] | undefined {
  if (input.position === 0 || startsWith(input.peek(JPEG_SIGNATURE.length), JPEG_SIGNATURE)) return undefined;
  const rest = input.peek(MAX_TRAILER + 1);
  const hasFrames = rest.includes(JPEG_SIGNATURE, 0, "latin1") && !MOVIE_MARKS.some((mark) => rest.includes(mark));
  if (hasFrames || rest.length > MAX_TRAILER) return undefined;
  input.skip(rest.length);
  return attachmentsIn(rest);
}
