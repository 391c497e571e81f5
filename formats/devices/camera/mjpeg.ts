// A frame of Motion JPEG is a JPEG file, which may leave out the standard Huffman tables and the end marker.

import { require } from "../../../native/require.ts";
import type { Grid } from "../../../runtime/index.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import { decodeJpeg } from "../../pictures/codecs/jpeg.ts";
import { MARKERS, readJpeg, segment } from "../../pictures/codecs/jpeg-segments.ts";

const END_OF_IMAGE = Uint8Array.of(0xff, MARKERS.endOfImage);

let standardTables: Buffer | undefined;

/** jpeg-js writes the standard's tables into every file, which saves listing them here. */
function findStandardTables(): Buffer {
  const { encode }: typeof import("jpeg-js") = require("jpeg-js");
  const { segments } = readJpeg(ByteReader.of(encode({ width: 1, height: 1, data: Buffer.alloc(4) }).data));
  const tables = segments.filter(({ marker }) => marker === MARKERS.huffman).map(({ data }) => data);
  return segment(MARKERS.huffman, ...tables);
}

export function decodeMjpeg(frame: Uint8Array): Grid {
  standardTables ??= findStandardTables();
  // The standard tables go first, so that any tables of the frame's own replace them.
  const file = Buffer.concat([frame.subarray(0, 2), standardTables, frame.subarray(2), END_OF_IMAGE]);
  return decodeJpeg(ByteReader.of(file), { depth: 8 }).grid;
}
