// A place to write to. A regular file appears whole or not at all; a device or a pipe is written directly.
import {
  accessSync,
  closeSync,
  constants,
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
import { dirname, join, resolve } from "node:path";
import { threadId } from "node:worker_threads";
import { errorCode, fail } from "../../runtime/index.ts";
import { STDOUT, writeAll } from "./descriptors.ts";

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

export function openOutput(path: string): Output {
  return isStream(path) ? direct(path) : atomic(path);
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

/** How the name of every unfinished file starts. */
export const UNFINISHED = ".gridpatch-unfinished-";

const unfinished = new Set<string>();
let count = 0;

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** The file that a path leads to, so that a rename replaces that and not a link to it. */
function targetOf(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function atomic(path: string): Output {
  const target = targetOf(path);
  const existing = statSync(target, { throwIfNoEntry: false });
  if (existing) accessSync(target, constants.W_OK);
  const temporary = join(
    dirname(target),
    `${UNFINISHED}${process.pid}-${threadId}-${Math.random().toString(36).slice(2)}`,
  );
  let descriptor: number | undefined;
  try {
    descriptor = openSync(temporary, "wx", existing?.mode);
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? fail(`there is no folder ${dirname(target)}`) : error;
  }
  if (count++ === 0) process.once("exit", removeUnfinished);
  unfinished.add(temporary);
  const file = descriptor;
  let [length, wholeLength] = [0, 0];
  const close = (): void => {
    const isOpen = descriptor !== undefined;
    descriptor = undefined;
    if (isOpen) closeSync(file);
  };
  const discard = (): void => {
    close();
    rmSync(temporary, { force: true });
    unfinished.delete(temporary);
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
        renameSync(temporary, target);
      } finally {
        discard();
      }
    },
    discard,
  };
}

export function writeFile(path: string, pieces: readonly Uint8Array[]): void {
  const output = openOutput(path);
  try {
    output.write(pieces);
  } catch (error) {
    output.discard();
    throw error;
  }
  output.commit();
}
