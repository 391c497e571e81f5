import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { attempt, fail } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** The text of a patch, in whichever encoding an editor saved it. */
export function decodeSource(bytes: Buffer): string {
  const evenBytes = bytes.subarray(2, bytes.length & ~1);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return evenBytes.toString("utf16le");
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return Buffer.from(evenBytes).swap16().toString("utf16le");
  const body = bytes.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? bytes.subarray(3) : bytes;
  if (body.includes(0)) fail("it is not text, or is UTF-16 without a byte-order mark");
  return isUtf8(body) ? body.toString("utf8") : body.toString("latin1").replace(/[\x91-\x97]/g, windowsPunctuation);
}

/** What Windows calls Latin-1 has quotes and dashes here, which the parser can then name. */
const PUNCTUATION = "‘’“”•–—";
const windowsPunctuation = (byte: string): string => PUNCTUATION[byte.charCodeAt(0) - 0x91];

/** Text in the encoding of the bytes that it came from. What passed for Latin-1 may be another code page, and survives. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const head = original.toString("hex", 0, 3);
  if (head.startsWith("fffe")) return Buffer.from(`\ufeff${text}`, "utf16le");
  if (head.startsWith("feff")) return Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  if (isUtf8(original)) return Buffer.from(head === "efbbbf" ? `\ufeff${text}` : text);
  return Buffer.from(
    text.replace(/[‘’“”•–—]/g, (char) => String.fromCharCode(0x91 + PUNCTUATION.indexOf(char))),
    "latin1",
  );
}

export const readSource = (path: string): string => readSourceFile(path).text;

/** Reads a patch file by its path, or from an open descriptor. */
export function readSourceFile(path: string | number): { text: string; bytes: Buffer } {
  return attempt(`cannot read ${typeof path === "number" ? "the input" : path}`, () => {
    // Reading in pieces bounds a pipe or a device too, which has no size to ask for.
    const file = typeof path === "number" ? path : openSync(path, "r");
    const pieces: Buffer[] = [];
    try {
      for (let total = 0; pieces.at(-1)?.length !== 0; ) {
        const piece = Buffer.allocUnsafe(1 << 16);
        pieces.push(piece.subarray(0, readSync(file, piece)));
        total += pieces[pieces.length - 1].length;
        if (total > LIMITS.patchBytes) fail("it is past the limit of 16 MiB for a patch");
      }
    } finally {
      if (file !== path) closeSync(file);
    }
    const bytes = Buffer.concat(pieces);
    return { text: decodeSource(bytes), bytes };
  });
}
