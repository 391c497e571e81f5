// One grid from or to a file.
import { FormatOptions, formatNamed, openFileReader, openFileWriter } from "../formats/index.ts";
import type { FileRequest } from "../formats/io/open.ts";
import { checkChoice, checkObject, checkOptions, checkString, ifGiven } from "../runtime/arguments.ts";
import { fail, suggestion } from "../runtime/errors.ts";
import { checkGrid, type Grid } from "../runtime/grid/grid.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import { copyOfAtom } from "./messages.ts";

export interface FileOptions {
  /** By default the content or the suffix tells. */
  readonly format?: string;
  readonly depth?: 8 | 16;
  /** What would be messages to `#in` or `#out`, such as `{ quality: 90 }`. */
  readonly settings?: Readonly<Record<string, Atom>>;
}

function fileRequest(path: string, given: FileOptions): [FileRequest, FormatOptions] {
  const name = checkString("path", path);
  const { format, depth = 8, settings = {} } = checkOptions("the options", given, ["format", "depth", "settings"]);
  const options = new FormatOptions();
  options.depth = checkChoice("depth", depth, [8, 16]);
  for (const [key, value] of Object.entries(checkObject("settings", settings))) {
    if (!options.set(key, copyOfAtom(`the setting ${key}`, value)))
      fail(`no format has the setting ${key}${suggestion(key, FormatOptions.names())}`, "INVALID_ARG");
  }
  const formatName = ifGiven("format", format, checkString);
  return [{ name, format: formatName === undefined ? undefined : formatNamed(formatName), isLiteral: true }, options];
}

/** The first grid of a file. */
export function readGrid(path: string, options: FileOptions = {}): Grid {
  const reader = openFileReader(...fileRequest(path, options));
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
