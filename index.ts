// The public API: load and drive a patch, make grids, define an object, register a format.
import { type Format, FormatOptions, formatNamed, formats, openFileReader, openFileWriter } from "./formats/index.ts";
import { classes } from "./objects/index.ts";
import { fail } from "./runtime/errors.ts";
import type { Grid } from "./runtime/grid/grid.ts";
import type { Atom } from "./runtime/language/atoms.ts";
import { locatePatch, PatchFiles, type PatchSource, parsePatch, READY_PATCHES } from "./runtime/patch/library.ts";
import type { ObjectClass } from "./runtime/patch/object.ts";
import { Patch, type PatchOptions } from "./runtime/patch/patch.ts";
import { formatProblem } from "./runtime/patch/problems.ts";

export type { ByteReader } from "./formats/files/byte-reader.ts";
export {
  type DecodeOptions,
  defineFormat,
  type EncodeOptions,
  type Format,
  type Host,
  type Reader,
  type Writer,
} from "./formats/format.ts";
export { configureEngine, type EngineOptions, type EngineStatus, engineStatus } from "./runtime/engine/machine.ts";
export type { Storage } from "./runtime/engine/storage.ts";
export { type ErrorCode, LoadError, PatchError, type Place } from "./runtime/errors.ts";
export {
  type Combination,
  type Convolution,
  choose,
  convolve,
  fold,
  inner,
  outer,
  scan,
} from "./runtime/grid/combine.ts";
export type { Dims } from "./runtime/grid/dims.ts";
export { Grid, type GridLike } from "./runtime/grid/grid.ts";
export type { Operand } from "./runtime/grid/operand.ts";
export {
  type Axis,
  axis,
  broadcast,
  channel,
  type Edge,
  join,
  lookup,
  reverse,
  select,
  slice,
  sort,
  transpose,
} from "./runtime/grid/rearrange.ts";
export type { Atom } from "./runtime/language/atoms.ts";
export type { GridType, Scalar } from "./runtime/numbers/types.ts";
export type { RunOptions } from "./runtime/patch/loop.ts";
export { BANG, list, type Message, messageOf, type Selected, showMessage, symbol } from "./runtime/patch/message.ts";
export { type Box, defineObject, type Example, type Handlers, type ObjectClass } from "./runtime/patch/object.ts";
export type { Address, Patch } from "./runtime/patch/patch.ts";
export { formatProblem, type Problem } from "./runtime/patch/problems.ts";
export * as setting from "./runtime/patch/settings.ts";

/** By default a patch prints to the console, and reports its errors there. */
export type LoadOptions = Partial<Omit<PatchOptions, "classes" | "files">>;

const searchPath = ({ path = [] }: LoadOptions): string[] => [...path, READY_PATCHES];

function build(source: PatchSource, options: LoadOptions): Patch {
  return new Patch(source, {
    print: (line) => console.log(line),
    report: (problem) => console.error(formatProblem(problem)),
    ...options,
    path: searchPath(options),
    classes,
  });
}

/** Builds a patch by its path, or by its name on `path` or among the ready ones. Throws a `PatchError` if it does not load. */
export function loadPatch(path: string, options: LoadOptions = {}): Patch {
  return build(new PatchFiles().read(locatePatch(path, searchPath(options))), options);
}

/** Builds a patch from its text. `file` is the name in its errors, and says where its neighbours are. */
export function createPatch(text: string, options: LoadOptions & { readonly file?: string } = {}): Patch {
  return build(parsePatch(text, options.file), options);
}

/** Makes classes available to every patch that is built from now on. */
export function registerObject(...added: readonly ObjectClass[]): void {
  classes.add("Plug-ins", ...added);
}

/** Makes formats available to `#in`, `#out` and the commands. */
export function registerFormat(...added: readonly Format[]): void {
  formats.add(...added);
}

export interface FileOptions {
  /** By default the content or the suffix tells. */
  readonly format?: string;
  readonly depth?: 8 | 16;
  /** What would be messages to `#in` or `#out`, such as `{ quality: 90 }`. */
  readonly settings?: Readonly<Record<string, Atom>>;
}

function fileRequest(name: string, { format, depth = 8, settings = {} }: FileOptions) {
  const options = new FormatOptions();
  options.depth = depth;
  for (const [key, value] of Object.entries(settings))
    if (!options.set(key, value)) fail(`no format has the setting ${key}`);
  return [{ name, format: format === undefined ? undefined : formatNamed(format), isLiteral: true }, options] as const;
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
  const writer = openFileWriter(...fileRequest(path, options));
  writer.write(grid);
  writer.close();
}
