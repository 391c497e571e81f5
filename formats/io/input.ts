// Opens a file or a pipe for reading, and looks through gzip.

import { closeSync, fstatSync, openSync } from "node:fs";
import type { Inflate } from "pako";
import { require } from "../../native/require.ts";
import { fail } from "../../runtime/index.ts";
import { ByteReader, type ByteSource } from "./byte-reader.ts";
import { readSome, STDIN } from "./descriptors.ts";

export interface Input {
  readonly bytes: ByteReader;
  /** Whether it is a regular file, which can be opened again. */
  readonly isFile: boolean;
  readonly isCompressed: boolean;
}

export const isStandardInput = (path: string): boolean => path === "-" || path === "/dev/stdin";

let standardInput: Input | undefined;

/** `offset` skips that many bytes of a regular file, which is then taken as it is. */
export function openInput(path: string, offset?: number): Input {
  if (!isStandardInput(path)) return open(path, offset);
  // There is one, so that what was read ahead is not lost to its next reader.
  standardInput ??= open(path);
  return standardInput;
}

function open(path: string, offset?: number): Input {
  const descriptor = isStandardInput(path) ? STDIN : openSync(path, "r");
  const close = (): void => void (descriptor === STDIN || closeSync(descriptor));
  try {
    const status = fstatSync(descriptor);
    const isFile = descriptor !== STDIN && status.isFile();
    let position = offset ?? 0;
    const read = (target: Uint8Array): number => {
      const count = readSome(descriptor, target, isFile ? position : null);
      position += count;
      return count;
    };
    const mostBytes = isFile ? status.size - position : Infinity;
    const skip = (count: number): void => {
      position += count;
    };
    const bytes = new ByteReader({ mostBytes, isFile, read, skip: isFile ? skip : undefined, close });
    return offset === undefined ? throughGzip(bytes, mostBytes, isFile) : { bytes, isFile, isCompressed: false };
  } catch (error) {
    close();
    throw error;
  }
}

/** The bytes of a whole file. They are copied as they are read, so no grid keeps the caller's memory. */
export function inputOf(file: Uint8Array): Input {
  let position = 0;
  const read = (target: Uint8Array): number => {
    const piece = file.subarray(position, position + target.length);
    target.set(piece);
    position += piece.length;
    return piece.length;
  };
  return throughGzip(new ByteReader({ mostBytes: file.length, isFile: true, read, close() {} }), file.length, true);
}

function throughGzip(bytes: ByteReader, mostBytes: number, isFile: boolean): Input {
  const isCompressed = bytes.peek(3).subarray(0, 3).equals(GZIP);
  return { bytes: isCompressed ? new ByteReader(inflating(bytes, mostBytes)) : bytes, isFile, isCompressed };
}

const GZIP = Buffer.from([0x1f, 0x8b, 8]);
/** Deflate cannot expand its input more than this. */
const MAX_EXPANSION = 1032;
/** Small, so that what one push expands to is small too. */
const PUSH_BYTES = 1 << 14;

/** Node's zlib streams only asynchronously, and its one-shot call would expand a bomb whole. */
function inflating(compressed: ByteReader, compressedBytes: number): ByteSource {
  const pako: { Inflate: typeof Inflate } = require("pako");
  const pieces: Uint8Array[] = [];
  let member: Inflate | undefined;
  const inflateMore = (): boolean => {
    const available = Math.min(compressed.peek(1).length, PUSH_BYTES);
    if (available === 0 && member?.ended === false) fail("its gzip stream is cut short", "TRUNCATED");
    if (available === 0) return false;
    if (!member || member.ended) {
      member = new pako.Inflate();
      member.onData = (piece) => pieces.push(piece.slice());
    }
    if (!member.push(compressed.take(available))) fail(`its gzip stream is corrupt (${member.msg})`);
    return true;
  };
  return {
    mostBytes: compressedBytes * MAX_EXPANSION,
    read(target) {
      while (pieces.length === 0) if (!inflateMore()) return 0;
      const count = Math.min(target.length, pieces[0].length);
      target.set(pieces[0].subarray(0, count));
      if (count < pieces[0].length) pieces[0] = pieces[0].subarray(count);
      else pieces.shift();
      return count;
    },
    close: () => compressed.close(),
  };
}
