// Everything that the commands write. It is written at once, so that lines keep their order and none is lost.
import { STDERR, STDOUT, writeAll } from "../formats/files/descriptors.ts";
import { standardOutput } from "../formats/files/output.ts";
import { terminalScreen } from "../formats/windows/routing.ts";
import { errorCode, LoadError } from "../runtime/index.ts";
import { explain, formatProblem, type Problem } from "../runtime/patch/problems.ts";

export const EXIT = { success: 0, failure: 1, usage: 2, interrupted: 130, terminated: 143 } as const;

/** Keeps text from patches and file names from moving the cursor or breaking a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) =>
    JSON.stringify(char)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?"),
  );
}

/** Called when whatever reads standard output has gone, as `head` does. */
export const brokenPipe = { handle: (): void => process.exit() };

export function print(line: string): void {
  try {
    writeAll(standardOutput.carriesPictures ? STDERR : STDOUT, Buffer.from(`${line}\n`));
  } catch (error) {
    if (errorCode(error) !== "EPIPE") throw error;
    brokenPipe.handle();
  }
}

export function complain(line: string): void {
  terminalScreen.keep?.(printable(line));
  writeAll(STDERR, Buffer.from(`${printable(line)}\n`));
}

/** The line for an error that ended a command or an edit. One without a place starts with `speaker`. */
export function failureLine(error: unknown, speaker = "gridpatch: "): string {
  const { severity, message } = explain(error);
  return error instanceof LoadError ? message : `${speaker}${severity === "bug" ? "internal error: " : ""}${message}`;
}

export function report(problem: Problem): void {
  complain(formatProblem(problem));
}
