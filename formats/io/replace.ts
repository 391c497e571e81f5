// Puts a finished file in the place of another.
import { closeSync, existsSync, openSync, renameSync, rmSync } from "node:fs";
import { errorCode } from "../../runtime/index.ts";
import { pause, readSome, writeAll } from "./descriptors.ts";

/** A virus scanner or an indexer holds a new file for a moment. These are the waits for it, in milliseconds. */
const RETRY_DELAYS = [10, 30, 100, 300, 1000];

const isInUse = (error: unknown): boolean => ["EPERM", "EACCES", "EBUSY"].includes(String(errorCode(error)));

/** Windows does not rename over a file that is open, as an input is, but lets that file be moved aside. */
function replaceOpenFile(source: string, target: string): void {
  // No sweep of leftovers takes this name, so a crash between the two renames loses nothing.
  const aside = `${target}.${process.pid}.old`;
  renameSync(target, aside);
  try {
    renameSync(source, target);
  } catch (error) {
    renameSync(aside, target);
    throw error;
  }
  rmSync(aside, { force: true });
}

function replaceOnWindows(source: string, target: string): void {
  try {
    renameSync(source, target);
  } catch (error) {
    if (!isInUse(error) || !existsSync(target)) throw error;
    replaceOpenFile(source, target);
  }
}

export function replaceFile(source: string, target: string): void {
  if (process.platform !== "win32") {
    renameSync(source, target);
    return;
  }
  for (const delay of RETRY_DELAYS)
    try {
      replaceOnWindows(source, target);
      return;
    } catch (error) {
      if (!isInUse(error)) throw error;
      pause(delay);
    }
  replaceOnWindows(source, target);
}

/**
 * Copies a finished file into another user's, which a rename would take from them. That is not atomic, so meanwhile
 * the source has the name `spare`, which no sweep removes.
 */
export function rewriteFile(source: string, target: string, spare: string): void {
  renameSync(source, spare);
  const piece = Buffer.allocUnsafe(1 << 20);
  const from = openSync(spare, "r");
  let to: number | undefined;
  try {
    to = openSync(target, "w");
    for (let count = readSome(from, piece, null); count > 0; count = readSome(from, piece, null))
      writeAll(to, piece.subarray(0, count));
  } finally {
    closeSync(from);
    if (to !== undefined) closeSync(to);
  }
  rmSync(spare);
}
