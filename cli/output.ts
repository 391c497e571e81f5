// How `apply` and `batch` write what a filter makes.
import {
  type FileRequest,
  FormatOptions,
  type Host,
  type OpenReader,
  type OpenWriter,
  openFileWriter,
} from "../formats/index.ts";
import { MovieReader } from "../formats/movies/reader.ts";
import { MovieWriter } from "../formats/movies/writer.ts";

export interface OutputFlags {
  readonly format?: string;
  readonly quality?: number;
  readonly depth?: 8 | 16;
}

export function formatOptionsFor({ quality, depth = 8 }: OutputFlags): FormatOptions {
  const options = new FormatOptions();
  options.depth = depth;
  options.append = true;
  if (quality !== undefined) options.set("quality", quality);
  return options;
}

/** Opens the file for the filtered frames of `source`. A movie keeps the frame rate and the sound of the one it comes from. */
export function openResult(
  request: FileRequest,
  options: FormatOptions,
  source: OpenReader | undefined,
  warn: Host["warn"],
): OpenWriter {
  // No patch takes the events of a command's files.
  const writer = openFileWriter(request, options, {
    react: (action) => action(),
    emit() {},
    hold: () => () => {},
    warn,
  });
  if (source instanceof MovieReader && writer instanceof MovieWriter) writer.original = source.original;
  return writer;
}
