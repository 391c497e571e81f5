// From the atoms of an `open` message to a reader or a writer.
import { existsSync, statSync } from "node:fs";
import { type Atom, attempt, fail, textOf } from "../../runtime/index.ts";
import { isRawFile } from "../pictures/codecs/unreadable.ts";
import { access } from "./access.ts";
import { FileReader, HEAD_BYTES } from "./file-reader.ts";
import { FileWriter } from "./file-writer.ts";
import type { Format, OpenReader, Owner, Writer } from "./format.ts";
import { isStandardInput, openInput } from "./input.ts";
import { isGzipName, isNumbered, numbered, suffixOf } from "./names.ts";
import type { FormatOptions } from "./options.ts";
import { checkWritable } from "./output.ts";
import { checkNotResult, checkOverwrite, trackFileReader, trackSequenceReader, trackWriter } from "./overwrite.ts";
import { formats } from "./registry.ts";
import { type FileRequest, formatForWriting, parseRequest } from "./request.ts";
import { filesOf, isGlob, SequenceReader } from "./sequence.ts";

export { type FileRequest, formatForWriting };

export type OpenWriter = Writer & {
  readonly format?: Format;
  /** How many frames have taken the place of an earlier one. */
  readonly replaced?: number;
  discard(): void;
};

/** The format that the start of a regular file shows. Any fault is left for its reader to report. */
export function formatByContent(path: string): Format | undefined {
  try {
    if (isStandardInput(path) || !statSync(path).isFile()) return undefined;
    const { bytes } = openInput(path);
    try {
      const head = bytes.peek(HEAD_BYTES).subarray(0, HEAD_BYTES);
      return isRawFile(head, suffixOf(path)) ? undefined : formats.bySignature(head);
    } finally {
      bytes.close();
    }
  } catch {
    return undefined;
  }
}

/** Only a command may wait for standard input to show its format. A box must not, until it gets a bang. */
function formatOfStandardInput(): Format | undefined {
  const { bytes } = attempt("cannot read standard input", () => openInput("-"));
  const sniff = (count: number): Format | undefined => formats.bySignature(bytes.peek(count).subarray(0, HEAD_BYTES));
  return attempt("cannot read standard input", () => sniff(3) ?? sniff(HEAD_BYTES));
}

/** Has a reader answer `get frames`, as that of a movie does. */
function answering<R extends FileReader | SequenceReader>(reader: R, owner?: Owner): R {
  const get = (asked: readonly Atom[]): void => {
    const unknown = asked.find((name) => name !== "frames");
    if (unknown !== undefined) fail(`expected get frames, got get ${textOf(unknown)}`);
    owner?.emit({ selector: "frames", atoms: [reader.countFrames()] });
  };
  return Object.assign(reader, { messages: { get } });
}

function openOneFile(path: string, format: Format | undefined, options: FormatOptions, owner?: Owner): OpenReader {
  access.checkFile(path);
  checkNotResult(path);
  const shown = (): Format | undefined =>
    isStandardInput(path) && !owner ? formatOfStandardInput() : formatByContent(path);
  const named = format ?? formats.bySuffix(suffixOf(path));
  const content = format?.holds === "grids" ? undefined : shown();
  // A sound file such as .m4a or .mka starts as a movie does.
  const actual = content?.readFile && named?.name === "sound" ? named : (content ?? named);
  const openAt = (place: string, user?: Owner): OpenReader =>
    actual?.readFile
      ? Object.assign(actual.readFile(place, options.of(actual), user), { format: actual })
      : answering(new FileReader(place, format, options), user);
  const reader = openAt(path, owner);
  // Standard input cannot be opened again, but the file that it comes from can.
  trackFileReader(reader, path, () => openAt(isStandardInput(path) ? "/dev/fd/0" : path));
  return reader;
}

/** `places` lists the paths to search for a name. Unless it is literal, it may stand for many files. */
export function openFileReader(
  { name, format, isLiteral }: FileRequest,
  options: FormatOptions,
  places = (name: string): string[] => [name],
  owner?: Owner,
): OpenReader {
  const found = isStandardInput(name) ? name : places(name).find((place) => existsSync(place));
  const open = (path: string): FileReader => {
    access.checkFile(path);
    return new FileReader(path, format, options);
  };
  let paths: string[] | undefined;
  for (const place of isLiteral || isStandardInput(name) ? [] : found ? [found] : places(name)) {
    paths = filesOf(place);
    if (!paths?.length) continue;
    const reader = new SequenceReader(place, paths, open, owner !== undefined);
    trackSequenceReader(reader, place, paths);
    return answering(reader, owner);
  }
  if (paths) fail(`cannot read ${name}: ${found ? "the folder holds no pictures" : "no file matches it"}`);
  return openOneFile(found ?? name, format, options, owner);
}

export function openFileWriter(request: FileRequest, options: FormatOptions, owner?: Owner): OpenWriter {
  const { name, variant, compresses, isLiteral } = request;
  access.checkFile(name);
  const format = request.format ?? formatForWriting(name);
  const target = {
    path: name,
    format,
    compresses: compresses || isGzipName(name),
    suffix: variant?.toLowerCase() ?? suffixOf(name),
    isSequence: !isLiteral && isNumbered(name),
  };
  const writer: Writer =
    format.writeFile?.(target, options.of(format), owner) ?? new FileWriter(target, options, owner);
  const opened = Object.assign(writer, { format, discard: writer.discard ?? writer.close });
  if (!target.isSequence) trackWriter(opened, name);
  return opened;
}

/** Fails now, and not at the first frame, if the atoms of an `open` message name a file that cannot be written. */
export function checkOpensForWriting(atoms: readonly Atom[]): void {
  const request = parseRequest(atoms);
  if ("device" in request) return;
  const path = numbered(request.name, 0);
  access.checkFile(path);
  attempt(`cannot write ${path}`, () => checkWritable(path));
}

/**
 * For a report, a drawing or a patch. Besides the inputs it spares every picture, movie and patch, since one that a
 * glob has put in the place of a forgotten name is not among them. `--report *.png` does that.
 */
export function checkTextOutput(path: string, { isPatch = false } = {}): void {
  attempt(`cannot write ${path}`, () => {
    if (!isPatch) checkOverwrite(path);
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status?.isFile() || status.size === 0) return;
    const suffix = suffixOf(path);
    const format = formatByContent(path) ?? formats.bySuffix(suffix);
    if (format) fail(`that would overwrite a ${format.name} file with text`, "OVERWRITE");
    if (!isPatch && (suffix === "gp" || suffix === "pd")) fail("that would overwrite a patch", "OVERWRITE");
  });
}

/** A name is no pattern if its `%d`, `*` or brackets all come from the name of the file that is being filtered. */
function verbatim(request: FileRequest, { file }: Owner): FileRequest {
  const isPattern = (name: string): boolean => isNumbered(name) || isGlob(name);
  const own =
    file &&
    [file["file.path"], file["file.stem"]]
      .filter(isPattern)
      .reduce((name, part) => name.replaceAll(part, "x"), request.name);
  return own !== undefined && isPattern(request.name) && !isPattern(own) ? { ...request, isLiteral: true } : request;
}

export function openReader(
  atoms: readonly Atom[],
  options: FormatOptions,
  owner: Owner,
  places: (name: string) => string[],
): OpenReader {
  const request = parseRequest(atoms);
  if (!("device" in request)) return openFileReader(verbatim(request, owner), options, places, owner);
  const { device, args } = request;
  access.checkDevice(device);
  const reader = device.openReader?.(args, options.of(device), owner) ?? fail(`${device.name} cannot be read`);
  return Object.assign(reader, { format: device });
}

export function openWriter(
  atoms: readonly Atom[],
  options: FormatOptions,
  owner: Owner,
): Writer & { readonly format?: Format } {
  const request = parseRequest(atoms);
  if (!("device" in request)) return openFileWriter(verbatim(request, owner), options, owner);
  const { device, args } = request;
  access.checkDevice(device);
  const writer = device.openWriter?.(args, options.of(device), owner) ?? fail(`${device.name} cannot be written`);
  return Object.assign(writer, { format: device });
}
