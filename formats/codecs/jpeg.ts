import { bytesOf, fail, Grid, join, reverse, setting, slice, transpose } from "../../runtime/index.ts";
import { require } from "../../runtime/require.ts";
import { orientationIn } from "../exif.ts";
import type { ByteReader } from "../files/byte-reader.ts";
import { defineFormat, startsWith } from "../format.ts";
import { checkPictureSize, inColour, mostCodedBytes, opaque, samplesOf, scaled } from "../samples.ts";
import { decodeWithSharp, encodeWithSharp, hasSharp } from "../sharp/client.ts";

const SIGNATURE = "\xff\xd8\xff";
const [END_OF_IMAGE, START_OF_SCAN, ADOBE] = [0xd9, 0xda, 0xee];
export const [EXIF_MARKER, EXIF_PREFIX] = [0xe1, "Exif\0\0"];
/** Even a flat picture takes a bit for each block of 8 by 8. */
const MAX_PIXELS_A_BYTE = 512;
const LONGEST_SIDE = 65500;

const startsAFrame = (marker: number): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
const isArithmetic = (marker: number): boolean => marker > 0xc8;
/** Padding, a stuffed byte or a restart. */
const hasNoSegment = (marker: number): boolean => marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8);

export interface Segment {
  readonly marker: number;
  readonly data: Buffer;
}

/** The next 0xff that is not a stuffed byte of a scan, of which there are thousands. */
function nextMarker(bytes: Buffer, from: number): number {
  let found = bytes.indexOf(0xff, from);
  while (found >= 0 && bytes[found + 1] === 0) found = bytes.indexOf(0xff, found + 2);
  return found;
}

/** Takes one JPEG file, which may have another behind it in a pipe. */
export function readJpeg(input: ByteReader): { file: Buffer; segments: Segment[]; frame: Buffer } {
  let bytes = input.peek(3);
  if (!startsWith(bytes, SIGNATURE)) fail("it does not start as a JPEG file does");
  let pixels = 0;
  const need = (end: number): void => {
    if (end > mostCodedBytes(pixels)) fail("it has no end marker where one must be");
    if (end > bytes.length) bytes = input.peek(end);
    if (end > bytes.length) input.cutShort();
  };
  const places: [marker: number, start: number, end: number][] = [];
  let at = 2;
  for (let marker = 0; marker !== END_OF_IMAGE; ) {
    need(at + 2);
    const found = nextMarker(bytes, at);
    if (found < 0) at = bytes.length;
    if (found < 0) continue;
    need(found + 2);
    marker = bytes[found + 1];
    at = found + (marker === 0xff ? 1 : 2);
    if (hasNoSegment(marker) || marker === END_OF_IMAGE) continue;
    need(at + 2);
    const end = at + Math.max(2, bytes.readUInt16BE(at));
    need(end);
    if (startsAFrame(marker) && end - at >= 8) {
      checkPictureSize(bytes.readUInt16BE(at + 3), bytes.readUInt16BE(at + 5));
      pixels = bytes.readUInt16BE(at + 3) * bytes.readUInt16BE(at + 5);
    }
    places.push([marker, at + 2, end]);
    at = end;
  }
  const file = input.take(at);
  const segments = places.map(([marker, start, end]) => ({ marker, data: file.subarray(start, end) }));
  const frame = segments.find(({ marker }) => startsAFrame(marker));
  if (!frame || pixels === 0 || !segments.some(({ marker }) => marker === START_OF_SCAN)) fail("it holds no picture");
  if (!isArithmetic(frame.marker) && pixels > file.length * MAX_PIXELS_A_BYTE)
    fail("it has too little data for the size in its header");
  return { file, segments, frame: frame.data };
}

export function exifIn(segments: readonly Segment[]): Buffer | undefined {
  return segments
    .find(({ marker, data }) => marker === EXIF_MARKER && startsWith(data, EXIF_PREFIX))
    ?.data.subarray(EXIF_PREFIX.length);
}

const jpegJs = (): typeof import("jpeg-js") => require("jpeg-js");

function upright(picture: Grid, orientation: number): Grid {
  const turned = orientation > 4 ? transpose(picture, 0, 1) : picture;
  const across = [2, 3, 6, 7].includes(orientation) ? reverse(turned, 1) : turned;
  return [3, 4, 7, 8].includes(orientation) ? reverse(across, 0) : across;
}

function decodeWithJpegJs({ file, segments, frame }: ReturnType<typeof readJpeg>): Grid {
  const components = frame[5];
  const adobe = segments.find(({ marker, data }) => marker === ADOBE && startsWith(data, "Adobe"));
  const isRgb =
    components === 3 && (adobe ? adobe.data[11] === 0 : String.fromCharCode(frame[6], frame[9], frame[12]) === "RGB");
  const limits = { maxResolutionInMP: 300, maxMemoryUsageInMB: 16384, tolerantDecoding: false };
  const { width, height, data } = jpegJs().decode(file, {
    ...limits,
    useTArray: true,
    formatAsRGBA: false,
    colorTransform: isRgb ? false : undefined,
  });
  const picture = slice(Grid.from([height, width, 3], data, "int32"), 2, 0, components === 1 ? 1 : 3);
  return upright(picture, orientationIn(exifIn(segments)));
}

function encodeWithJpegJs(samples: Grid, quality: number): Uint8Array {
  const [height, width] = samples.dims;
  const rgba = join([inColour(samples), Grid.of([height, width, 1], [255])], 2);
  return jpegJs().encode({ width, height, data: bytesOf(rgba.cast("uint8").values()) }, quality).data;
}

export const QUALITY = setting.integer("The higher, the larger the file.", 85, { least: 1, most: 100 });

export const jpeg = defineFormat({
  name: "jpeg",
  aliases: ["jpg"],
  summary: "Reads baseline, progressive, grey and CMYK, the right way up. Writes colour or grey.",
  suffixes: ["jpg", "jpeg", "jpe", "jfif"],
  signature: (head) => startsWith(head, SIGNATURE),
  settings: { quality: QUALITY },
  decode(input) {
    const picture = readJpeg(input);
    return hasSharp() ? decodeWithSharp(picture.file, 8)[0] : decodeWithJpegJs(picture);
  },
  encode([grid], { depth, quality, scratch }) {
    const samples = opaque(scaled(samplesOf(grid, depth), 2 ** depth - 1, 8), 8);
    const [rows, columns] = samples.dims;
    if (Math.max(rows, columns) > LONGEST_SIDE)
      fail(`${columns} by ${rows} pixels are past JPEG's limit of ${LONGEST_SIDE} a side`);
    return [
      hasSharp()
        ? encodeWithSharp("jpeg", [samples], { depth: 8, quality, scratch })
        : encodeWithJpegJs(samples, quality),
    ];
  },
});
