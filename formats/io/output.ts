// A place to write to. A regular file appears whole or not at all; a device or a pipe is written directly.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { errorCode, fail } from "../../runtime/index.ts";
import { STDOUT, writeAll } from "./descriptors.ts";
import { unfinishedPath } from "./leftovers.ts";
import { checkOverwrite, isResult, objectionToReplacing } from "./overwrite.ts";
import { replaceFile } from "./replace.ts";

export interface Output {
  /** For a format that goes back to fill in its header. */
  readonly descriptor: number;
  /** The file that `commit` renames, for another program to write; none for a pipe or a device. */
  readonly temporary?: string;
  /** Adds one frame. */
  write(pieces: readonly Uint8Array[]): void;
  commit(): void;
  discard(): void;
}

export const isStandardOutput = (path: string): boolean => path === "-" || path === "/dev/stdout";

/** Once pictures may go to standard output, text must keep out of it. */
export const standardOutput = { carriesPictures: false };

/** Whether a path is written directly. */
export function isStream(path: string): boolean {
  const status = isStandardOutput(path) ? undefined : statSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory()) fail("it is a folder");
  return isStandardOutput(path) || (status !== undefined && !status.isFile());
}

export interface OutputOptions {
  /** Whether this is a new version of the very input at that path, as `fmt` and `.save` write. */
  readonly isRevision?: boolean;
  /** Whether a file that may not replace its input is kept under another name. By default it is. */
  readonly keepsPart?: boolean;
}

export function openOutput(path: string, { isRevision, keepsPart = true }: OutputOptions = {}): Output {
  if (!isRevision) checkOverwrite(isStandardOutput(path) ? STDOUT : path);
  return isStream(path) ? direct(path) : atomic(path, keepsPart);
}

/** Fails as writing to a path would, and leaves it alone. */
export function checkWritable(path: string): void {
  if (isStandardOutput(path)) return;
  if (isStream(path)) accessSync(path, constants.W_OK);
  else openOutput(path).discard();
}

function direct(path: string): Output {
  const descriptor = isStandardOutput(path) ? STDOUT : openSync(path, "w");
  const close = (): void => void (descriptor === STDOUT || closeSync(descriptor));
  return {
    descriptor,
    write: (pieces) => pieces.forEach((piece) => void writeAll(descriptor, piece)),
    commit: close,
    discard: close,
  };
}

const unfinished = new Set<string>();
let count = 0;

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** A free name beside a file, for what may not replace it: `a.part.mkv` for `a.mkv`, and then `a.part2.mkv`. */
export function spareName(path: string, label: string): string {
  for (let number = 1; ; number++) {
    const name = path.replace(/(\.[^./\\]+)?(\.gz)?$/i, (suffix) => `.${label}${number > 1 ? number : ""}${suffix}`);
    if (!existsSync(name)) return name;
  }
}

/** The file that a path leads to, so that a rename replaces that and not a link to it. */
function targetOf(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function atomic(path: string, keepsPart: boolean): Output {
  const target = targetOf(path);
  const existing = statSync(target, { throwIfNoEntry: false });
  if (existing) accessSync(target, constants.W_OK);
  const temporary = unfinishedPath(dirname(target));
  let descriptor: number | undefined;
  try {
    descriptor = openSync(temporary, "wx", existing?.mode);
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? fail(`there is no folder ${dirname(target)}`) : error;
  }
  if (count++ === 0) process.once("exit", removeUnfinished);
  unfinished.add(temporary);
  const file = descriptor;
  let length = 0;
  let wholeLength = 0;
  const close = (): void => {
    const isOpen = descriptor !== undefined;
    descriptor = undefined;
    if (isOpen) closeSync(file);
  };
  const discard = (): void => {
    close();
    if (unfinished.has(temporary)) rmSync(temporary, { force: true });
    unfinished.delete(temporary);
  };
  // A command can be run again, but what a patch has recorded over many frames may be the only take.
  const refuse = (objection: string): never => {
    const spare = isResult(path) || !keepsPart ? undefined : spareName(target, "part");
    if (spare) renameSync(temporary, spare);
    return fail(`${objection}, so it is left as it was${spare ? `; the new frames are in ${spare}` : ""}`, "OVERWRITE");
  };
  return {
    descriptor: file,
    temporary,
    write(pieces) {
      for (const piece of pieces) {
        length += piece.length;
        writeAll(file, piece);
      }
      wholeLength = length;
    },
    commit() {
      try {
        // Ctrl-C may have stopped a frame halfway.
        if (length > wholeLength) ftruncateSync(file, wholeLength);
        if (existing) fchmodSync(file, existing.mode);
        close();
        const objection = objectionToReplacing(path);
        if (objection === undefined) replaceFile(temporary, target);
        else refuse(objection);
        unfinished.delete(temporary);
      } finally {
        discard();
      }
    },
    discard,
  };
}

export function writeFile(path: string, pieces: readonly Uint8Array[], options: OutputOptions = {}): void {
  const output = openOutput(path, options);
  try {
    output.write(pieces);
  } catch (error) {
    output.discard();
    throw error;
  }
  output.commit();
}
