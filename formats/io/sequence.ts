// Many files as the frames of one input: numbered files, a folder or a glob.
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { require } from "../../native/require.ts";
import { attempt, type Grid } from "../../runtime/index.ts";
import { whyUnreadable } from "../pictures/codecs/unreadable.ts";
import { access } from "./access.ts";
import type { Description } from "./description.ts";
import type { FileReader } from "./file-reader.ts";
import type { Format, Reader } from "./format.ts";
import { aroundNumber, isNumbered, numbered, numberIn, suffixOf } from "./names.ts";
import { inNaturalOrder } from "./natural-order.ts";
import { formats } from "./registry.ts";

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

function namesIn(folder: string): string[] {
  access.checkFile(folder);
  return isFolder(folder) ? readdirSync(folder) : [];
}

function numberedFiles(pattern: string): string[] {
  const { folder, prefix } = aroundNumber(pattern);
  const numbers = new Set<number>();
  for (const name of namesIn(folder)) {
    const digits = (name.startsWith(prefix) && /^\d+/.exec(name.slice(prefix.length))?.[0]) || "";
    // What follows the number in the pattern may start with a digit too.
    for (let length = 1; length <= digits.length; length++) {
      const number = Number(digits.slice(0, length));
      if (join(numbered(pattern, number), sep).startsWith(join(folder, name, sep))) numbers.add(number);
    }
  }
  const paths = [...numbers].sort((a, b) => a - b).map((number) => numbered(pattern, number));
  return paths.filter((path) => existsSync(path));
}

/** The pictures of a folder, or if it has none, its files of grids. One that cannot be read stays, to fail by name. */
function filesInFolder(folder: string): string[] {
  const names = inNaturalOrder(namesIn(folder).filter((name) => !name.startsWith(".")));
  const paths = names.map((name) => join(folder, name)).filter((path) => !isFolder(path));
  const holds = (path: string): Format["holds"] => {
    const format = formats.bySuffix(suffixOf(path));
    if (format?.decode) return format.holds ?? "pictures";
    return whyUnreadable(new Uint8Array(), suffixOf(path)) ? "pictures" : undefined;
  };
  const pictures = paths.filter((path) => holds(path) === "pictures");
  return pictures.length > 0 ? pictures : paths.filter((path) => holds(path) === "grids");
}

function filesMatching(glob: string): string[] {
  const { globSync }: typeof import("tinyglobby") = require("tinyglobby");
  let base = dirname(glob);
  while (!isFolder(base) && base !== dirname(base)) base = dirname(base);
  access.checkFile(base);
  // In a glob a backslash is an escape, also on Windows.
  const matches = globSync(relative(base, glob).replaceAll(sep, "/"), { cwd: base, expandDirectories: false });
  return inNaturalOrder(matches).map((match) => join(base, match));
}

export const isGlob = (name: string): boolean => /[*?]|\[.+\]|\{.+,.+\}/.test(name);

/** The files that a name stands for, if it is a folder, a pattern of numbered names or a glob. */
export function filesOf(name: string): string[] | undefined {
  return attempt(`cannot read ${name}`, () => {
    if (existsSync(name)) return isFolder(name) ? filesInFolder(name) : undefined;
    return isNumbered(name) ? numberedFiles(name) : isGlob(name) ? filesMatching(name) : undefined;
  });
}

/** The first frame of each file. */
export class SequenceReader implements Reader {
  position = 0;
  readonly canRewind = true;
  format: Format | undefined;
  description: Description | undefined;
  readonly paths: string[];
  readonly #name: string;
  readonly #open: (path: string) => FileReader;
  readonly #grows: boolean;
  /** The file that was decoded ahead. */
  #ahead: { path: string; file: FileReader } | undefined;

  /** Numbered files that `grow` take in the next number if it appears, as when another program is still writing. */
  constructor(name: string, paths: string[], open: (path: string) => FileReader, grows: boolean) {
    this.#name = name;
    this.paths = paths;
    this.#open = open;
    this.#grows = grows;
  }

  get length(): number {
    return this.paths.length;
  }

  countFrames(): number {
    for (let last = this.#numberOf(this.paths[this.length - 1]); this.#grows && last !== undefined; last++) {
      const next = numbered(this.#name, last + 1);
      if (!existsSync(next)) break;
      this.paths.push(next);
    }
    return this.length;
  }

  async decodeAhead(): Promise<void> {
    const path = this.#nextPath();
    if (path !== undefined) await this.#fileAt(path).decodeAhead();
  }

  read(): Grid | undefined {
    const path = this.#nextPath();
    if (path === undefined) return undefined;
    // One bad file does not hold up the rest.
    this.position++;
    try {
      const file = this.#fileAt(path);
      const grid = file.read();
      const { losses = [], time, schedule, plays, ...description } = file.description ?? {};
      const unread = (file.length ?? 1) > 1 ? [`only the first frame of ${path} is read`] : [];
      this.format = file.format;
      // The files are frames of one sequence, whatever time each has by itself.
      this.description = { ...description, file: path, number: this.#numberOf(path), losses: [...losses, ...unread] };
      return grid;
    } finally {
      this.#closeFile();
    }
  }

  seek(frame: number): void {
    this.position = frame;
  }

  close(): void {
    this.#closeFile();
  }

  #numberOf(path: string): number | undefined {
    return numberIn(this.#name, path);
  }

  #nextPath(): string | undefined {
    if (this.position >= this.length) this.countFrames();
    return this.paths[this.position];
  }

  #fileAt(path: string): FileReader {
    if (this.#ahead?.path !== path) this.#closeFile();
    this.#ahead ??= { path, file: this.#open(path) };
    return this.#ahead.file;
  }

  #closeFile(): void {
    this.#ahead?.file.close();
    this.#ahead = undefined;
  }
}
