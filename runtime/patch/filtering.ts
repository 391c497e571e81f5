// What a patch has while it is the filter of `apply` or `batch`.
import type { Message } from "./message.ts";

/** The params that describe the file being filtered. Every patch sees them, however deeply it is nested. */
export interface FileParams {
  readonly "file.name": string;
  readonly "file.stem": string;
  readonly "file.path": string;
  readonly "file.date": string;
  readonly "file.index": number;
}

/** Their values where there is no file, so that a filter can be checked and live-coded. */
export const NO_FILE: FileParams = {
  "file.name": "untitled.png",
  "file.stem": "untitled",
  "file.path": "untitled",
  "file.date": "1970-01-01",
  "file.index": 0,
};

export const isFileParam = (name: string): name is keyof FileParams => Object.hasOwn(NO_FILE, name);

/** The command that a filter works for, as `[column]` and `[skip]` reach it. */
export interface Pipeline {
  record(column: string, message: Message): void;
  skip(reason: string): void;
}
