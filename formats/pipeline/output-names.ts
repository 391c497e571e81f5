// The names and the formats of a file's outputs.
import { fail } from "../../runtime/index.ts";
import type { Description } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { isGzipName, isNumbered, suffixOf } from "../io/names.ts";
import { type FileRequest, formatForWriting } from "../io/open.ts";
import { formats } from "../io/registry.ts";
import { formatNamed } from "../io/request.ts";
import { apng, png } from "../pictures/codecs/png.ts";
import { splitSuffix } from "./file-params.ts";

/** Without a format, it has that of the input. */
export interface OutputRequest extends FileRequest {
  readonly makesFolder?: boolean;
}

export const isSequence = ({ name, isLiteral }: FileRequest): boolean => !isLiteral && isNumbered(name);

export function checkCanBeWritten(format: Format): void {
  if (format.encode || format.writeFile) return;
  fail(
    format.decode || format.readFile
      ? `${format.name} can only be read; choose a format to write with --format, such as --format jpg`
      : `${format.name} cannot be written to a file`,
  );
}

/** The suffix for files of a format, or of one of its kinds, such as pgm. */
export function suffixFor(formatName: string): string {
  const format = formatNamed(formatName);
  checkCanBeWritten(format);
  const { suffixes = [] } = format;
  const suffix = suffixes.find((each) => each === formatName.toLowerCase()) ?? suffixes[0];
  return suffix ?? fail(`${formatName} cannot be written to a file`);
}

/** A suffix that tells no format is kept as a part of the name. */
export function withSuffix(name: string, suffix: string): string {
  const [stem, old] = splitSuffix(name);
  return `${formats.bySuffix(suffixOf(name)) ? stem : stem + old.replace(/\.gz$/i, "")}.${suffix}`;
}

export function formatOfOutput(output: OutputRequest, input: Format | undefined, first: Description = {}): Format {
  const format = output.format ?? input ?? formatForWriting(output.name);
  checkCanBeWritten(format);
  // An animated PNG has the suffix of a still one.
  const isAnimated = input === png && (first.schedule?.length ?? 0) > 1;
  return format === png && isAnimated && !isSequence(output) ? apng : format;
}

const SPELLINGS: Readonly<Record<string, string>> = { jpeg: "jpg", tiff: "tif" };
const kindOf = (suffix: string): string => SPELLINGS[suffix] ?? suffix;

/** Whether the bytes of an input, in the format that was found, are a file of the kind that an output asks for. */
export function isSameKind(input: string, found: Format | undefined, output: OutputRequest): boolean {
  const wanted = output.variant ? suffixFor(output.variant) : suffixOf(output.name);
  const hasSameSuffix = wanted === "" || kindOf(wanted) === kindOf(suffixOf(input));
  const isSameFormat = (output.format ?? found) === found;
  return isSameFormat && hasSameSuffix && isGzipName(input) === isGzipName(output.name);
}
