// Between text and its bytes.
import { getBOMEncoding, isomorphicDecode, isomorphicEncode, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { windows1252fromString } from "@exodus/bytes/single-byte.js";
import { utf8fromStringLoose, utf8toString, utf8toStringLoose } from "@exodus/bytes/utf8.js";
import { utf16fromStringLoose } from "@exodus/bytes/utf16.js";
import { orNothing } from "./or-nothing.ts";

export {
  isomorphicDecode as fromLatin1,
  isomorphicEncode as toLatin1,
  utf8fromStringLoose as toUtf8,
  utf8toStringLoose as fromUtf8,
};

/** What is not UTF-8 is Latin-1, as Windows extends it and as Pure Data saved its patches before 0.43. */
const unmarkedEncoding = (bytes: Uint8Array): string =>
  orNothing(() => utf8toString(bytes)) === undefined ? "windows-1252" : "utf-8";

/** The text of a file, in whichever encoding an editor saved it. */
export const decodeText = (bytes: Uint8Array): string => legacyHookDecode(bytes, unmarkedEncoding(bytes));

/** The text of bytes that are no file, and so start with no byte-order mark. */
export const decodeUnmarked = (bytes: Uint8Array): string =>
  orNothing(() => utf8toString(bytes)) ?? isomorphicDecode(bytes);

/** Text in the encoding of the bytes that it came from. What passed for Latin-1 may be another code page, and survives. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const mark = getBOMEncoding(original);
  if (mark === "utf-8") return utf8fromStringLoose(`\ufeff${text}`);
  if (mark === "utf-16le") return utf16fromStringLoose(`\ufeff${text}`, "uint8-le");
  if (mark === "utf-16be") return utf16fromStringLoose(`\ufeff${text}`, "uint8-be");
  const legacy = unmarkedEncoding(original) === "utf-8" ? undefined : orNothing(() => windows1252fromString(text));
  return legacy ?? utf8fromStringLoose(text);
}
