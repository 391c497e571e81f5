// One grid from or to a file.

import { types } from "node:util";
import { FormatOptions, formatNamed, openFileReader, openFileWriter } from "../formats/index.ts";
import { FileReader } from "../formats/io/file-reader.ts";
import type { FileRequest } from "../formats/io/open.ts";
import { checkChoice, checkObject, checkOptions, checkString, ifGiven, refuse } from "../runtime/arguments.ts";
import { fail, suggestion } from "../runtime/errors.ts";
import { checkGrid, type Grid } from "../runtime/grid/grid.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import { copyOfAtom } from "./messages.ts";

export interface FileOptions {
  /** By default the content or the suffix tells. */
  readonly format?: string;
  /** By default pictures are read with 8 bits. With auto they have the depth of their file. */
  readonly depth?: 8 | 16 | "float" | "auto";
  /** What would be messages to `#in` or `#out`, such as `{ quality: 90 }`. */
  readonly settings?: Readonly<Record<string, Atom>>;
}

function fileRequest(path: string, given: FileOptions): [FileRequest, FormatOptions] {
  const name = checkString("path", path);
  const { format, depth = 8, settings = {} } = checkOptions("the options", given, ["format", "depth", "settings"]);
  const options = new FormatOptions();
  options.depth = checkChoice("depth", depth, [8, 16, "float", "auto"]);
  for (const [key, value] of Object.entries(checkObject("settings", settings))) {
    if (!options.set(key, copyOfAtom(`the setting ${key}`, value)))
      fail(`no format has the setting ${key}${suggestion(key, FormatOptions.names())}`, "INVALID_ARG");
  }
  const formatName = ifGiven("format", format, checkString);
  return [{ name, format: formatName === undefined ? undefined : formatNamed(formatName), isLiteral: true }, options];
}

/** The first grid of a file, which is given by its path or as its bytes. */
export function readGrid(file: string | Uint8Array, options: FileOptions = {}): Grid {
  const bytes = types.isUint8Array(file) ? file : undefined;
  const path = typeof file === "string" ? file : bytes ? "the buffer" : refuse("a string or a Buffer", "path", file);
  const [request, formatOptions] = fileRequest(path, options);
  const reader = bytes
    ? new FileReader(path, request.format, formatOptions, bytes)
    : openFileReader(request, formatOptions);
  try {
    return reader.read() ?? fail(`cannot read ${path}: it is empty`);
  } finally {
    reader.close();
  }
}

/** Writes a file of one grid, which appears whole or not at all. */
export function writeGrid(path: string, grid: Grid, options: FileOptions = {}): void {
  const request = fileRequest(path, options);
  checkGrid("grid", grid);
  const writer = openFileWriter(...request);
  try {
    writer.write(grid);
  } catch (error) {
    writer.discard();
    throw error;
  }
  writer.close();
}
