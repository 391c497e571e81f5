// What a phone attaches to a photograph: a gain map, a depth map, a movie, further pictures. No output keeps these,
// since they would not match its pixels, so each is named in a warning.

import type { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";
import { JPEG_SIGNATURE, type JpegFile, MARKERS } from "../codecs/jpeg-segments.ts";
import { TiffStructure } from "./exif.ts";

const MOVIE_MARKS = ["ftypmp4", "ftypisom", "ftypqt", "MotionPhoto_Data"];
/** Each kind, with the words by which ISO, Adobe, Apple, Google and Samsung announce it. */
const KINDS = [
  ["its HDR gain map", ["hdrgm:", "HDRGainMap", "aux:hdrgainmap", "urn:iso:std:iso:ts:21496"]],
  ["its depth map", ["depthData:", "DualShot_DepthMap", "urn:mpeg:hevc:2015:auxid:2", "auxiliary:depth"]],
  ["the movie of this motion photo", MOVIE_MARKS],
] as const;

/** How far past a JPEG's end marker its attachments are looked for. */
const MAX_TRAILER = 2 ** 25;
const INDEX_PREFIX = "MPF\0";
const INDEX_TAG = 0xb002;
const INDEX_ENTRY_BYTES = 16;
/** In the third byte of an entry's type. Cameras add previews, which are dropped as EXIF's thumbnail is. */
const PREVIEW_CLASS = 1;

/** A warning for each attachment that these bytes announce. */
export function attachmentsIn(...parts: readonly Buffer[]): string[] {
  const isAnnounced = (mark: string): boolean => parts.some((part) => part.includes(mark));
  return KINDS.flatMap(([name, marks]) => (marks.some(isAnnounced) ? [`${name} is not kept`] : []));
}

/** The further pictures that a JPEG's Multi-Picture index lists, with their places from the end of the first. */
function indexOf({ file, segments }: JpegFile): { start: number; end: number; isPreview: boolean }[] {
  const segment = segments.find(({ marker, data }) => marker === MARKERS.profile && startsWith(data, INDEX_PREFIX));
  if (!segment) return [];
  const index = new TiffStructure(segment.data.subarray(INDEX_PREFIX.length));
  const origin = index.bytes.byteOffset - file.byteOffset - file.length;
  const entries = index.field(INDEX_TAG) ?? Buffer.alloc(0);
  const pictures = [];
  for (let at = INDEX_ENTRY_BYTES; at + INDEX_ENTRY_BYTES <= entries.length; at += INDEX_ENTRY_BYTES) {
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
export function trailerOf(jpeg: JpegFile, input: ByteReader): { losses: string[]; length: number } {
  // An editor may have kept the index and dropped the pictures.
  const listed = indexOf(jpeg).filter(({ start, end }) => startsWith(input.peek(end), JPEG_SIGNATURE, start));
  const length = Math.min(Math.max(0, ...listed.map(({ end }) => end)), input.peek(0).length);
  const trailer = input.isFile ? input.peek(MAX_TRAILER) : input.peek(0).subarray(0, length);
  const losses = attachmentsIn(trailer);
  const hasMore = listed.some(({ isPreview }) => !isPreview) || startsWith(trailer, JPEG_SIGNATURE, length);
  return { losses: hasMore && losses.length === 0 ? ["only the first of its pictures is read"] : losses, length };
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
