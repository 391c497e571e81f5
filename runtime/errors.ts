import { closest, distance } from "fastest-levenshtein";
import { host } from "./host.ts";

/** A place in a patch file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The kinds of fault that a program may want to tell apart. Messages may be reworded; codes stay. */
export type ErrorCode =
  | "FAILED"
  | "LOAD"
  | "UNKNOWN_CLASS"
  | "UNKNOWN_PARAM"
  | "BUSY"
  | "OVERWRITE"
  | "INVALID_ARG"
  | "TRUNCATED"
  | "FLOW_NOT_FOUND"
  | "FLOW_INVALID";

/** A fault in what the user gave, worded for the user. Any other exception is a bug. */
export class PatchError extends Error {
  override name = "PatchError";
  readonly code: ErrorCode;

  /** Without a code, the error takes that of its cause. */
  constructor(message?: string, options?: ErrorOptions & { readonly code?: ErrorCode }) {
    super(message, options);
    this.code = options?.code ?? codeOf(options?.cause);
  }
}

/** The code for anything that was thrown. */
export function codeOf(error: unknown): ErrorCode {
  if (error instanceof PatchError) return error.code;
  const systemCode = errorCode(error);
  return systemCode === "EBUSY" || systemCode === "EADDRINUSE" ? "BUSY" : "FAILED";
}

/** A fault that keeps a patch from loading. Its message starts with the place. */
export class LoadError extends PatchError {
  override name = "LoadError";
  readonly place: Place;
  /** The message without its place. */
  readonly problem: string;

  /** `within` is the word at fault in the box at `place`, and the message then starts with that. */
  constructor(place: Place, problem: string, code: ErrorCode = "LOAD", within: Place = place) {
    super(`${formatPlace(within)}: ${problem}`, { code });
    this.place = place;
    this.problem = problem;
  }
}

export function fail(problem: string, code?: ErrorCode): never {
  throw new PatchError(problem, { code });
}

export function formatPlace({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`;
}

const MAX_NAME = 40;

/** The tail of a message about an unknown word: the nearest known one, if any is near. */
export function suggestion(word: string, known: Iterable<string>, maxSlips = Math.ceil(word.length / 3)): string {
  const candidates = [...known];
  if (candidates.length === 0) return "";
  // Two swapped letters are one slip, though the distance counts two.
  const swaps = Array.from(
    { length: Math.min(word.length, MAX_NAME) },
    (_, i) => word.slice(0, i) + word.charAt(i + 1) + word[i] + word.slice(i + 2),
  );
  const swapped = swaps.find((each) => each !== word && candidates.includes(each));
  const nearest = swapped ?? closest(word, candidates);
  const isNear = swapped !== undefined || distance(word, nearest) <= Math.max(1, maxSlips);
  return isNear ? `; did you mean ${nearest}?` : "";
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b or c" */
export function alternatives(words: readonly (string | number)[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** The `code` of any error, such as the system's `ENOENT`. */
export function errorCode(error: unknown): unknown {
  return typeof error === "object" && error !== null && "code" in error ? error.code : undefined;
}

/** V8 gives a stack overflow no code. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes("call stack");

/** The cause of an error in plain words, without the system's codes and call names. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (errorCode(error) === "EISDIR") return "it is a folder";
  return host.describeError?.(error) ?? error.message;
}

/** Runs `action`, and turns whatever it throws into an error that starts with `context`. */
export function attempt<T>(context: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new PatchError(`${context}: ${causeOf(error)}`, { cause: error });
  }
}
