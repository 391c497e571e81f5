// From the files, folders and globs of the command line to files, one at a time.

import { lstatSync, readdirSync } from "node:fs";
import { basename, dirname, join, normalize, relative, sep } from "node:path";
import { UNFINISHED } from "../../../formats/io/leftovers.ts";
import { inNaturalOrder } from "../../../formats/io/natural-order.ts";
import { require } from "../../../native/require.ts";
import { causeOf, errorCode } from "../../../runtime/index.ts";
import { misuse } from "../../usage.ts";
import { isWithin, realPath, statusOf } from "../paths.ts";
import { RESUME_LOG } from "../resume-log.ts";

export interface Found {
  readonly path: string;
  /** Its path below the input folder. */
  readonly name: string;
  /** Whether it was named, matched a glob, or just lay in a folder. */
  readonly by: "name" | "glob" | "folder";
  /** For a folder that could not be read. */
  readonly error?: string;
}

/** Node cannot name a file whose name is not UTF-8, and so finds it missing. */
export const unreadable = (path: string, cause: unknown): string =>
  `cannot read ${path}: ${path.includes("\ufffd") ? "its name is not UTF-8" : causeOf(cause)}`;

const isFolder = (path: string): boolean => statusOf(path)?.isDirectory() === true;
const isOurs = (name: string): boolean => name.startsWith(RESUME_LOG) || name.startsWith(UNFINISHED);

/** A link that leads nowhere, and a file that may not be looked at, are there to fail by name. */
function isThere(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch (error) {
    return errorCode(error) === "EACCES";
  }
}

export class Inputs {
  /** Whether an output folder lies among the inputs, where it is left out. */
  hasMetOutput = false;
  readonly #outputs: readonly string[];

  /** Takes the real paths of the output folders. */
  constructor(outputs: readonly string[]) {
    this.#outputs = outputs;
  }

  *of(argument: string): Generator<Found> {
    if (argument === "-") misuse("a batch reads no pipe; for one, use gridpatch apply");
    if (isFolder(argument)) yield* this.#under(argument, "", []);
    else if (isThere(argument) || argument.includes("\ufffd"))
      yield { path: argument, name: basename(argument), by: "name" };
    else yield* this.#matching(argument);
  }

  /** Links are followed, except back to a folder above. */
  *#under(folder: string, name: string, above: readonly string[]): Generator<Found> {
    const inner: string[] = [];
    let real: string;
    try {
      real = realPath(folder);
      if (above.some((each) => isWithin(each, real)) || (above.length > 0 && this.#isOutput(real, above[0]))) return;
      for (const entry of inNaturalOrder(readdirSync(folder, { withFileTypes: true }), ({ name }) => name)) {
        const path = join(folder, entry.name);
        if (entry.isDirectory() || (!entry.isFile() && isFolder(path))) inner.push(entry.name);
        else if (!isOurs(entry.name)) yield { path, name: join(name, entry.name), by: "folder" };
      }
    } catch (error) {
      yield { path: folder, name, by: "folder", error: unreadable(folder, error) };
      return;
    }
    for (const each of inner) yield* this.#under(join(folder, each), join(name, each), [...above, real]);
  }

  /** Matches keep their places under the part of the pattern that is a folder as it stands. */
  *#matching(pattern: string): Generator<Found> {
    const { globSync, isDynamicPattern }: typeof import("tinyglobby") = require("tinyglobby");
    let base = dirname(pattern);
    while (!isFolder(base) && base !== dirname(base)) base = dirname(base);
    // In a glob a backslash is an escape, also on Windows.
    const rest = relative(base, pattern).replaceAll(sep, "/");
    const options = { cwd: base, onlyFiles: rest.includes("**"), expandDirectories: false };
    const matches = rest !== "" && isDynamicPattern(rest) ? inNaturalOrder(globSync(rest, options)) : [];
    if (matches.length === 0)
      misuse(/[*?]/.test(rest) ? `no file matches ${pattern}` : `there is no file or folder ${pattern}`);
    const top = realPath(base);
    for (const match of matches) {
      const name = normalize(match);
      const path = join(base, name);
      if (match.startsWith("../")) misuse(`${pattern} leads out of ${base}; give each folder a pattern of its own`);
      if (isFolder(path)) yield* this.#under(path, name, [top]);
      else if (!this.#isOutput(realPath(dirname(path)), top)) yield { path, name, by: "glob" };
    }
  }

  #isOutput(folder: string, top: string): boolean {
    const isOutput = this.#outputs.some((output) => isWithin(folder, output) && !isWithin(top, output));
    this.hasMetOutput ||= isOutput;
    return isOutput;
  }
}
