// Everything that the commands write. It is written at once, so that lines keep their order and none is lost.

import { fstatSync } from "node:fs";
import { terminalScreen } from "../formats/devices/windows/routing.ts";
import { STDERR, STDOUT, writeAll } from "../formats/io/descriptors.ts";
import { standardOutput } from "../formats/io/output.ts";
import { printable } from "../live/printable.ts";
import { causeOf, errorCode, fail } from "../runtime/index.ts";
import { formatProblem, type Problem } from "../runtime/patch/problems.ts";

export { failureLine } from "../runtime/patch/problems.ts";
export { printable };

export const EXIT = { success: 0, failure: 1, usage: 2, hungUp: 129, interrupted: 130, terminated: 143 } as const;

/** Called when whatever reads standard output has gone, as `head` does. */
export const brokenPipe = { handle: (): void => process.exit() };

export function printBytes(bytes: Uint8Array): void {
  const descriptor = standardOutput.carriesPictures ? STDERR : STDOUT;
  try {
    writeAll(descriptor, bytes);
  } catch (error) {
    // A terminal that has been closed gives EIO, and its SIGHUP stops the command.
    if (errorCode(error) === "EIO" && fstatSync(descriptor).isCharacterDevice()) return;
    if (errorCode(error) !== "EPIPE") fail(`cannot write to standard output: ${causeOf(error)}`);
    brokenPipe.handle();
  }
}

export function print(line: string): void {
  printBytes(Buffer.from(`${line}\n`));
}

/** A failure here has nowhere to be told, and must not keep files from being finished. */
export function writeToStandardError(text: string): void {
  try {
    writeAll(STDERR, Buffer.from(text));
  } catch {}
}

export function complain(line: string): void {
  terminalScreen.keep?.(printable(line));
  writeToStandardError(`${printable(line)}\n`);
}

export function report(problem: Problem): void {
  complain(formatProblem(problem));
}
