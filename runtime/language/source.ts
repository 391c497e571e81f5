// The text of a patch file.
import { attempt, fail } from "../errors.ts";
import { host } from "../host.ts";
import { LIMITS } from "../limits.ts";
import { decodeText } from "../text.ts";

export function decodeSource(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  return text.includes("\0") ? fail("it is not text, or is UTF-16 without a byte-order mark") : text;
}

export const readSource = (path: string): string => readSourceFile(path).text;

export function readSourceFile(path: string): { text: string; bytes: Uint8Array } {
  return attempt(`cannot read ${path === "-" ? "the input" : path}`, () => {
    const bytes = host.files.read(path, LIMITS.patchBytes + 1);
    if (bytes.length > LIMITS.patchBytes) fail("it is past the limit of 16 MiB for a patch");
    return { text: decodeSource(bytes), bytes };
  });
}
