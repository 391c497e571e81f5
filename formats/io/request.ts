// What the atoms of an `open` message ask for.

import { type Atom, abridged, alternatives, fail, isList, showAtoms, suggestion, textOf } from "../../runtime/index.ts";
import type { Format } from "./format.ts";
import { suffixOf } from "./names.ts";
import { formats } from "./registry.ts";

export interface FileRequest {
  readonly name: string;
  /** By default the file's content tells, or else its suffix. */
  readonly format?: Format;
  readonly compresses?: boolean;
  /** What counts as its suffix, for a format that has several kinds, such as pgm. */
  readonly variant?: string;
  /** Takes a `%d` in the name as text. */
  readonly isLiteral?: boolean;
}

type Request = FileRequest | { readonly device: Format; readonly args: readonly Atom[] };

export function formatNamed(name: string): Format {
  const names = formats.names();
  const format = formats.byName(name) ?? formats.bySuffix(name.toLowerCase());
  return format ?? fail(`unknown format ${name}${suggestion(name, names) || `; expected ${alternatives(names)}`}`);
}

export function formatForWriting(name: string): Format {
  const suffix = suffixOf(name);
  // A word with no suffix is more often a device's name, mistyped.
  const near = suffix ? suggestion(suffix, formats.suffixes()) : suggestion(name, formats.names());
  const advice = near || "; name a format, or end it in a suffix such as .png or .mp4 (help formats lists them all)";
  return formats.bySuffix(suffix) ?? fail(`cannot write ${name}: its suffix tells no format${advice}`);
}

/** `NAME`, `file NAME`, `FORMAT [file | gzfile] NAME`, or a format and whatever its device takes. */
export function parseRequest(atoms: readonly Atom[]): Request {
  if (atoms.length === 0 || atoms.some(isList))
    fail(`expected a file name or a format, got ${abridged(showAtoms(atoms)) || "nothing"}`);
  const [first, ...rest] = atoms.map(textOf);
  const isFileWord = (word: string): boolean => word === "file" || word === "gzfile";
  const format = formats.byName(first);
  const words = format ? rest : [first, ...rest];
  if (words.length === 2 && isFileWord(words[0])) return { name: words[1], format, compresses: words[0] === "gzfile" };
  if (!format && words.length === 1) return { name: first };
  if (!format && !isFileWord(first) && !first.includes(".")) formatNamed(first);
  const hasFiles = format && (format.decode || format.encode || format.readFile || format.writeFile);
  if (hasFiles && words.length === 1) return { name: words[0], format };
  if (format && (format.openReader || format.openWriter) && !isFileWord(words[0]))
    return { device: format, args: atoms.slice(1) };
  return fail(`expected one file name, in quotes if it has spaces, got ${abridged(showAtoms(atoms))}`);
}
