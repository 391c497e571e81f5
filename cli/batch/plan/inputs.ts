// From the files, folders and globs of the command line to files, one at a time.
import { lstatSync } from "node:fs";
import { basename, dirname, join, normalize, relative, sep } from "node:path";
import { UNFINISHED } from "../../../formats/io/leftovers.ts";
import { require } from "../../../native/require.ts";
import { causeOf, errorCode } from "../../../runtime/index.ts";
import { misuse } from "../../usage.ts";
import { isWithin, realPath, statusOf } from "../paths.ts";
import { RESUME_LOG } from "../resume-log.ts";
import { entriesOf } from "./folders.ts";

export interface Found {
  readonly path: string;
  /** Its place under the output folder. */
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
const isOurs = (name: string): boolean => name === RESUME_LOG || name.startsWith(UNFINISHED);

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
  /** Whether the output folder lies among the inputs, where it is left out. */
  hasMetOutput = false;
  readonly #output: string;

  /** Takes the real path of the output folder. */
  constructor(output: string) {
    this.#output = output;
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
      for (const entry of entriesOf(folder)) {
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
    const matches = rest !== "" && isDynamicPattern(rest) ? globSync(rest, options).sort() : [];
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
    const isOutput = isWithin(folder, this.#output) && !isWithin(top, this.#output);
    this.hasMetOutput ||= isOutput;
    return isOutput;
  }
}
