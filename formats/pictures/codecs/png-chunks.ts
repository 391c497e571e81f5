// A PNG file as its chunks.

import { zlib } from "../../../native/require.ts";
import { fail } from "../../../runtime/index.ts";
import { checkPictureSize, mostCodedBytes } from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";

export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";
/** Where the signature and the IHDR chunk end. */
export const END_OF_HEADER = 33;
/** A length and a name before the data, and a checksum after it. */
const CHUNK_OVERHEAD = 12;
const MAX_FILE = 2 ** 31;

export interface Chunk {
  readonly name: string;
  /** Where its data starts and ends in the file. */
  readonly start: number;
  readonly end: number;
}

export interface PngFile {
  readonly file: Buffer;
  readonly chunks: readonly Chunk[];
}

export const dataOf = (file: Buffer, { start, end }: Chunk): Buffer => file.subarray(start, end);
/** With its length, name and checksum. */
export const wholeChunk = (file: Buffer, { start, end }: Chunk): Buffer => file.subarray(start - 8, end + 4);

export function chunk(name: string, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(name, "latin1"), ...parts, Buffer.alloc(4)]);
  bytes.writeUInt32BE(bytes.length - CHUNK_OVERHEAD);
  bytes.writeUInt32BE(zlib().crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Numbers of four bytes each, as chunks hold them. */
export function words(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUInt32BE(number, 4 * i);
  return bytes;
}

/** The chunks of a file that was just encoded, and so needs no checking. */
export function chunksOf(file: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = PNG_SIGNATURE.length; at < file.length; at += CHUNK_OVERHEAD + file.readUInt32BE(at))
    chunks.push(chunkAt(file, at));
  return chunks;
}

function chunkAt(bytes: Buffer, at: number): Chunk {
  return { name: bytes.toString("latin1", at + 4, at + 8), start: at + 8, end: at + 8 + bytes.readUInt32BE(at) };
}

/** Takes one PNG file, which may have another behind it in a pipe, and checks what the decoders let pass. */
export function readPng(input: ByteReader): PngFile {
  const upTo = (end: number): Buffer => {
    input.expect(end);
    const bytes = input.peek(end);
    return bytes.length >= end ? bytes : input.cutShort();
  };
  if (!startsWith(input.peek(8), PNG_SIGNATURE)) fail("it does not start as a PNG file does");
  const chunks: Chunk[] = [];
  let at = PNG_SIGNATURE.length;
  let longest = mostCodedBytes(0);
  while (chunks.at(-1)?.name !== "IEND") {
    const chunk = chunkAt(upTo(at + 8), at);
    const isInPlace = chunks.length > 0 || (chunk.name === "IHDR" && chunk.end - chunk.start === 13);
    if (!/^[a-z]{4}$/i.test(chunk.name) || !isInPlace || chunk.end > longest) fail(`it is corrupt at byte ${at}`);
    const bytes = upTo(chunk.end + 4);
    const isCritical = /^[A-Z]|fcTL|fdAT/.test(chunk.name);
    if (isCritical && zlib().crc32(bytes.subarray(at + 4, chunk.end)) !== bytes.readUInt32BE(chunk.end))
      fail(`its ${chunk.name} chunk has a wrong checksum`);
    if (chunks.push(chunk) === 1) {
      const columns = bytes.readUInt32BE(16);
      const rows = bytes.readUInt32BE(20);
      checkPictureSize(rows, columns);
      longest = Math.min(MAX_FILE, mostCodedBytes(rows * columns));
    }
    if (chunk.name === "acTL") longest = MAX_FILE;
    at += CHUNK_OVERHEAD + chunk.end - chunk.start;
  }
  return { file: input.take(at), chunks };
}
