// A place to write to. A regular file appears whole or not at all; a device or a pipe is written directly.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf, errorCode, fail, PatchError } from "../../runtime/index.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { access } from "./access.ts";
import { STDOUT, writeAll } from "./descriptors.ts";
import { unfinishedPath } from "./leftovers.ts";
import { numbered } from "./names.ts";
import { checkOverwrite, isResult, objectionToReplacing } from "./overwrite.ts";
import { replaceFile, rewriteFile } from "./replace.ts";

export interface Output {
  /** For a format that goes back to fill in its header. */
  readonly descriptor: number;
  /** The file that `commit` renames, for another program to write; none for a pipe or a device. */
  readonly temporary?: string;
  /** Adds one frame. */
  write(pieces: readonly Uint8Array[]): void;
  commit(): void;
  discard(): void;
  /** Ends after a failure. A recording stays under its name of a part, and the words that it gives then say so. */
  abandon(): string;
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
  /** Whether it cannot be made again. It then grows as NAME.part.SUFFIX, which outlasts any failure and any sweep. */
  readonly isRecording?: boolean;
}

export function openOutput(path: string, options: OutputOptions = {}): Output {
  if (!options.isRevision) checkOverwrite(isStandardOutput(path) ? STDOUT : path);
  return isStream(path) ? direct(path) : atomic(path, options);
}

/** Fails as writing to a path would, and leaves it alone. */
export function checkWritable(path: string): void {
  if (isStandardOutput(path)) return;
  if (isStream(path)) accessSync(path, constants.W_OK);
  else openOutput(path).discard();
}

/** The warning for numbered files that end before the number `next`, if a longer run has left that one. */
export function olderFramesAfter(pattern: string, next: number): string | undefined {
  const path = numbered(pattern, next);
  return existsSync(path) ? `older frames remain after the new ones, from ${path} on` : undefined;
}

function direct(path: string): Output {
  const descriptor = isStandardOutput(path) ? STDOUT : openSync(path, "w");
  const close = (): void => void (descriptor === STDOUT || closeSync(descriptor));
  return {
    descriptor,
    write: (pieces) => pieces.forEach((piece) => void writeAll(descriptor, piece)),
    commit: close,
    discard: close,
    abandon: () => "",
  };
}

/** Each with whether it is a recording, which is removed only while it is empty. */
const unfinished = new Map<string, boolean>();
let count = 0;

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function removeUnfinished(): void {
  for (const [path, isRecording] of unfinished) if (!isRecording || sizeOf(path) === 0) rmSync(path, { force: true });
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

/** Gives a new file the owner and the group of an old one, and says whether it now has that owner. */
function takeOwner(descriptor: number, { uid, gid }: Stats): boolean {
  orNothing(() => fchownSync(descriptor, -1, gid));
  orNothing(() => fchownSync(descriptor, uid, -1));
  return fstatSync(descriptor).uid === uid;
}

function atomic(path: string, { isRevision, keepsPart = true, isRecording }: OutputOptions): Output {
  access.checkWriting(path);
  const target = targetOf(path);
  const existing = statSync(target, { throwIfNoEntry: false });
  if (existing) accessSync(target, constants.W_OK);
  const temporary = isRecording ? spareName(target, "part") : unfinishedPath(dirname(target));
  let descriptor: number | undefined;
  try {
    descriptor = openSync(temporary, "wx", existing?.mode);
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? fail(`there is no folder ${dirname(target)}`) : error;
  }
  if (count++ === 0) process.once("exit", removeUnfinished);
  unfinished.set(temporary, isRecording === true);
  /** Whether the temporary file is still this output's to remove. */
  let isPending = true;
  const file = descriptor;
  let length = 0;
  let wholeLength = 0;
  const close = (): void => {
    const isOpen = descriptor !== undefined;
    descriptor = undefined;
    if (isOpen) closeSync(file);
  };
  const release = (): void => {
    isPending = false;
    unfinished.delete(temporary);
    close();
  };
  const discard = (): void => {
    const isOurs = isPending;
    release();
    if (isOurs) rmSync(temporary, { force: true });
  };
  // Ctrl-C or a full disk may have stopped a frame halfway.
  const dropPartialFrame = (): void => void (length > wholeLength && ftruncateSync(file, wholeLength));
  const abandon = (): string => {
    if (isPending && isRecording) orNothing(dropPartialFrame);
    const isKept = isRecording && sizeOf(temporary) > 0;
    if (isKept) release();
    else discard();
    return isKept ? `; what was recorded is in ${temporary}` : "";
  };
  const orAbandon = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      const kept = abandon();
      throw kept ? new PatchError(causeOf(error) + kept, { cause: error }) : error;
    }
  };
  // A command can be run again, but what a patch has made over many frames may be the only take.
  const refuse = (objection: string): never => {
    const spare = isRecording || isResult(path) || !keepsPart ? undefined : spareName(target, "part");
    if (spare) renameSync(temporary, spare);
    return fail(`${objection}, so it is left as it was${spare ? `; the new frames are in ${spare}` : ""}`, "OVERWRITE");
  };
  const commit = (): void => {
    dropPartialFrame();
    const hasOwner = !existing || takeOwner(file, existing);
    if (existing) fchmodSync(file, existing.mode);
    length = wholeLength;
    close();
    const objection = isRevision ? undefined : objectionToReplacing(path);
    if (objection !== undefined) refuse(objection);
    if (hasOwner) replaceFile(temporary, target);
    else rewriteFile(temporary, target, isRecording ? temporary : spareName(target, "part"));
    release();
  };
  const write = (pieces: readonly Uint8Array[]): void => {
    for (const piece of pieces) {
      length += piece.length;
      writeAll(file, piece);
    }
    wholeLength = length;
  };
  return {
    descriptor: file,
    temporary,
    write: (pieces) => orAbandon(() => write(pieces)),
    commit: () => orAbandon(commit),
    discard,
    abandon,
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
