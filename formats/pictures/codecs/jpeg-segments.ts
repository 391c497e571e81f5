// A JPEG file as its segments.
import { fail } from "../../../runtime/index.ts";
import { checkPictureSize, mostCodedBytes } from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";

export const JPEG_SIGNATURE = "\xff\xd8\xff";
export const MARKERS = {
  huffman: 0xc4,
  startOfImage: 0xd8,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantizers: 0xdb,
  jfif: 0xe0,
  exif: 0xe1,
  profile: 0xe2,
  photoshop: 0xed,
  adobe: 0xee,
  comment: 0xfe,
} as const;
/** Even a flat picture takes a bit for each block of 8 by 8. */
const MAX_PIXELS_A_BYTE = 512;
const COEFFICIENTS = 64;

export const startsAFrame = (marker: number): boolean =>
  marker >> 4 === 0xc && ![MARKERS.huffman, 0xc8, 0xcc].includes(marker);
const isArithmetic = (marker: number): boolean => marker > 0xc8;
const isProgressive = (marker: number): boolean => marker % 4 === 2;
/** Padding, a stuffed byte or a restart. */
const hasNoSegment = (marker: number): boolean => marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8);

export interface Segment {
  readonly marker: number;
  readonly data: Buffer;
  /** What lies between it and the next segment: after the start of a scan, the coded pixels. */
  readonly following: Buffer;
}

export interface JpegFile {
  readonly file: Buffer;
  readonly segments: readonly Segment[];
  /** The data of the segment that starts the frame. */
  readonly frame: Buffer;
  /** Whether it has its end marker. */
  readonly hasEnd: boolean;
}

export function segment(marker: number, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.of(0xff, marker, 0, 0), ...parts]);
  bytes.writeUInt16BE(bytes.length - 2, 2);
  return bytes;
}

/** The next 0xff that is not a stuffed byte of a scan, of which there are thousands. */
function nextMarker(bytes: Buffer, from: number): number {
  let found = bytes.indexOf(0xff, from);
  while (found >= 0 && bytes[found + 1] === 0) found = bytes.indexOf(0xff, found + 2);
  return found;
}

/** Where a segment's data starts and ends in the file. */
type Extent = readonly [marker: number, start: number, end: number];

/** Finds the segments of one file, which ends at its end marker, at the start of the next file, or with the input. */
function survey(input: ByteReader): { extents: Extent[]; length: number; hasEnd: boolean; pixels: number } {
  let bytes = input.peek(3);
  if (!startsWith(bytes, JPEG_SIGNATURE)) fail("it does not start as a JPEG file does");
  let pixels = 0;
  const has = (end: number): boolean => {
    if (end > mostCodedBytes(pixels)) fail("it has no end marker where one must be");
    if (end > bytes.length) bytes = input.peek(end);
    return end <= bytes.length;
  };
  const extents: Extent[] = [];
  const isInScan = (): boolean => extents.at(-1)?.[0] === MARKERS.startOfScan;
  for (let at = 2; has(at + 2); ) {
    const found = nextMarker(bytes, at);
    if (found < 0) {
      at = bytes.length;
      continue;
    }
    if (!has(found + 2)) break;
    const marker = bytes[found + 1];
    if (marker === MARKERS.endOfImage) return { extents, pixels, length: found + 2, hasEnd: true };
    if (marker === MARKERS.startOfImage && isInScan()) return { extents, pixels, length: found, hasEnd: false };
    at = found + (marker === 0xff ? 1 : 2);
    if (hasNoSegment(marker)) continue;
    const end = has(at + 2) ? at + Math.max(2, bytes.readUInt16BE(at)) : input.cutShort();
    if (!has(end)) input.cutShort();
    if (startsAFrame(marker) && end - at >= 8) {
      checkPictureSize(bytes.readUInt16BE(at + 3), bytes.readUInt16BE(at + 5));
      pixels = bytes.readUInt16BE(at + 3) * bytes.readUInt16BE(at + 5);
    }
    extents.push([marker, at + 2, end]);
    at = end;
  }
  return isInScan() ? { extents, pixels, length: bytes.length, hasEnd: false } : input.cutShort();
}

/** Whether the scans give every coefficient of every component, down to its last bit. */
function hasAllScans(segments: readonly Segment[], frame: Segment): boolean {
  const finished = new Set<number>();
  for (const { marker, data } of segments) {
    if (marker !== MARKERS.startOfScan) continue;
    const [first, last, bits] = isProgressive(frame.marker) ? data.subarray(-3) : [0, COEFFICIENTS - 1, 0];
    if (bits % 16 > 0) continue;
    for (let component = 0; component < data[0]; component++)
      for (let i = first; i <= last; i++) finished.add(data[1 + 2 * component] * COEFFICIENTS + i);
  }
  return finished.size >= frame.data[5] * COEFFICIENTS;
}

/** Takes one JPEG file, which may have another behind it in a pipe. */
export function readJpeg(input: ByteReader): JpegFile {
  const { extents, length, hasEnd, pixels } = survey(input);
  const file = input.take(length);
  const segments = extents.map(([marker, start, end], i) => {
    const next = i + 1 < extents.length ? extents[i + 1][1] - 4 : length - (hasEnd ? 2 : 0);
    return { marker, data: file.subarray(start, end), following: file.subarray(end, next) };
  });
  const frame = segments.find(({ marker }) => startsAFrame(marker));
  if (!frame || pixels === 0 || !segments.some(({ marker }) => marker === MARKERS.startOfScan))
    fail("it holds no picture");
  if (!hasEnd && (isArithmetic(frame.marker) || !hasAllScans(segments, frame))) input.cutShort();
  if (!isArithmetic(frame.marker) && pixels > file.length * MAX_PIXELS_A_BYTE)
    fail(hasEnd ? "it has too little data for the size in its header" : "it is cut short");
  return { file, segments, frame: frame.data, hasEnd };
}

/**
 * The same picture without the quirks that decoders stop at: bytes between segments, an unknown version of JFIF,
 * wrong parameters in a sequential scan, where they mean nothing, and a missing end marker.
 */
export function tidied({ segments }: JpegFile): Buffer {
  const isSequential = segments.some(({ marker }) => startsAFrame(marker) && !isProgressive(marker));
  const pieces = segments.flatMap(({ marker, data, following }) => {
    if (marker === MARKERS.jfif && startsWith(data, "JFIF\0"))
      return [segment(marker, data.subarray(0, 5), Buffer.of(1, 1), data.subarray(7))];
    if (marker !== MARKERS.startOfScan) return [segment(marker, data)];
    const parameters = isSequential ? Buffer.of(0, COEFFICIENTS - 1, 0) : data.subarray(-3);
    return [segment(marker, data.subarray(0, -3), parameters), following];
  });
  return Buffer.concat([Buffer.of(0xff, MARKERS.startOfImage), ...pieces, Buffer.of(0xff, MARKERS.endOfImage)]);
}

/** Whether three components are red, green and blue, and not YCbCr. */
export function isCodedAsRgb({ segments, frame }: JpegFile): boolean {
  if (frame[5] !== 3) return false;
  const adobe = segments.find(({ marker, data }) => marker === MARKERS.adobe && startsWith(data, "Adobe"));
  return adobe ? adobe.data[11] === 0 : String.fromCharCode(frame[6], frame[9], frame[12]) === "RGB";
}
