// Runs the functions that plug-ins and programs hand over, so that a mistake in one is reported with its file and line.
import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { checkFunction } from "../runtime/arguments.ts";
import { causeOf, isStackOverflow, PatchError } from "../runtime/errors.ts";
import { Abort } from "../runtime/patch/session.ts";

interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** `at name (file:line:column)`, or the same with no name. */
const STACK_FRAME = /^\s*at (?:async )?(?:[^(]*\()?(.+):(\d+):\d+\)?$/;

function linesIn(stack: string): SourceLine[] {
  return stack.split("\n").flatMap((text) => {
    const [, file, line] = STACK_FRAME.exec(text) ?? [];
    return file ? [{ file: file.startsWith("file:") ? fileURLToPath(file) : file, line: Number(line) }] : [];
  });
}

/** The innermost line of a file that an error came through, since the library last called into that file. */
export function lineOfError(error: unknown, file: string): number | undefined {
  const [stack] = String(error instanceof Error ? error.stack : "").split(/^\s*at \S*\brunCallerCode\b/m);
  return linesIn(stack).find((each) => each.file === file)?.line;
}

type Callee = (...args: never[]) => unknown;

/** The code of one plug-in, or one listener. */
export class CallerCode {
  readonly #role: string;
  readonly #declared: SourceLine;

  /** The code counts as declared where `callee`, a function of the library, has been called. */
  constructor(role: string, callee: Callee) {
    const holder = { stack: "" };
    Error.captureStackTrace(holder, callee);
    this.#role = role;
    this.#declared = linesIn(holder.stack)[0] ?? { file: "an unknown file", line: 0 };
  }

  /** The tail of a message, such as "(in the plug-in at csv.mjs:12)". */
  note(line = this.#declared.line): string {
    const { file } = this.#declared;
    const nearby = isAbsolute(file) ? relative("", file) : file;
    return `(in the ${this.#role} at ${nearby.startsWith("..") ? file : nearby}:${line})`;
  }

  /** `lineOfError` finds this method in a stack by its name. */
  runCallerCode<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.#blamed(error, lineOfError(error, this.#declared.file));
    }
  }

  /** Runs a check on what the code has declared or returned, which has no line of its own in the stack. */
  check<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.#blamed(error);
    }
  }

  /** A function that is known to be one, and whose failures name their line. */
  guarded<F extends Callee>(name: string, action: F, self?: object): F {
    checkFunction(name, action);
    return ((...args) => this.runCallerCode(() => action.apply(self, args))) as F;
  }

  /** A `PatchError` of the code's own is a message for the user, and stays as it is. */
  #blamed(error: unknown, line?: number): unknown {
    const isMeant = error instanceof PatchError && error.code !== "INVALID_ARG";
    if (isMeant || error instanceof CallerError || error instanceof Abort || isStackOverflow(error)) return error;
    return new CallerError(`${causeOf(error)} ${this.note(line)}`, { cause: error });
  }
}

/** An error that names its line already. */
export class CallerError extends PatchError {}
