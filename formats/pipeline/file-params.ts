// The values of `${file.name}` and its like.
import { statSync } from "node:fs";
import { basename, extname, sep } from "node:path";
import { orNothing } from "../../runtime/or-nothing.ts";
import type { FileParams } from "../../runtime/patch/filtering.ts";
import type { Description } from "../io/description.ts";
import { isGzipName } from "../io/names.ts";
import { dateTaken } from "../pictures/metadata/index.ts";

/** Where a file stands among the inputs. */
export interface Position {
  /** Its path below the input folder. */
  readonly name: string;
  readonly index: number;
}

/** A name and its suffix, which includes a `.gz`. */
export function splitSuffix(name: string): [stem: string, suffix: string] {
  const plain = isGzipName(name) ? name.slice(0, -".gz".length) : name;
  const stem = plain.slice(0, plain.length - extname(plain).length);
  return [stem, name.slice(stem.length)];
}

/** In the local time zone. A pipe is of today. */
function dateModified(path: string): string {
  const time = orNothing(() => statSync(path).mtime) ?? new Date();
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export function fileParamsOf(path: string, { name, index }: Position, description: Description): FileParams {
  const [stem] = splitSuffix(name);
  return {
    "file.name": basename(name),
    "file.stem": basename(stem),
    "file.path": stem.replaceAll(sep, "/"),
    "file.date": dateTaken(description) ?? dateModified(path),
    "file.index": index,
  };
}
