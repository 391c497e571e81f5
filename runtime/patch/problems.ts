import { causeOf, type ErrorCode, formatPlace, LoadError, PatchError, type Place } from "../errors.ts";
import { abridged } from "../language/atoms.ts";

/** The box, or the line, that an error is reported at. */
export interface Origin {
  readonly place: Place;
  readonly text: string;
  /** The box that stands for the patch that this one is in. */
  readonly usedAt?: Origin;
}

export interface Problem {
  /** A bug is an exception that no object meant to throw. */
  readonly severity: "warning" | "error" | "bug";
  readonly origin: Origin;
  readonly message: string;
  /** The code of the `PatchError` behind it, if there was one. */
  readonly code?: ErrorCode;
  /** More than 1 in the closing report of a problem that kept coming. */
  readonly count: number;
}

/** A problem before it is tied to a box and counted. */
export type Diagnosis = Pick<Problem, "severity" | "message" | "code">;

export function labelOf({ text }: Origin): string {
  return `[${abridged(text, 40)}]`;
}

/** The nearest box around an origin that is in the outermost patch's own text. */
export function userOf({ usedAt }: Origin): Origin | undefined {
  const chain: Origin[] = [];
  for (let box = usedAt; box; box = box.usedAt) chain.push(box);
  return chain.find(({ place }) => place.file === chain[chain.length - 1].place.file);
}

/** The tail of a message about a box inside another patch, which names the user's own line. */
export function usedAtNote(origin: Origin): string {
  const user = userOf(origin);
  // A box that a tool has added to try a def is in no file.
  return user?.place.file ? ` (inside ${labelOf(user)} at ${formatPlace(user.place)})` : "";
}

const PREFIXES = { warning: "warning: ", error: "", bug: "internal error: " };

/** A problem as a reason why a patch does not load. */
export function faultOf(origin: Origin, { severity, message, code }: Diagnosis, within?: Place): LoadError {
  return new LoadError(
    origin.place,
    `${labelOf(origin)}: ${PREFIXES[severity]}${message}`,
    code === "FAILED" ? "LOAD" : code,
    within,
  );
}

export function formatProblem({ severity, origin, message, count }: Problem): string {
  const prefix = PREFIXES[severity];
  return `${formatPlace(origin.place)}: ${labelOf(origin)}: ${prefix}${message}${usedAtNote(origin)}${count > 1 ? ` (${count} times in all)` : ""}`;
}

/** Classifies an exception as the user's error or a bug, and words it. */
export function explain(error: unknown): Diagnosis {
  if (error instanceof PatchError) return { severity: "error", message: error.message, code: error.code };
  if (error instanceof RangeError && /allocation failed|Invalid (string|array|typed array) length/.test(error.message))
    return { severity: "error", message: "there is not enough memory for the result" };
  return { severity: "bug", message: causeOf(error) };
}

/** The line for an error that ended a command or an edit. One without a place starts with `speaker`. */
export function failureLine(error: unknown, speaker = "gridpatch: "): string {
  const { severity, message } = explain(error);
  return error instanceof LoadError ? message : `${speaker}${severity === "bug" ? "internal error: " : ""}${message}`;
}

const MAX_REMEMBERED = 1000;

const keyOf = ({ place }: Origin, message: string): string => `${formatPlace(place)} ${message}`;

/** Reports each problem once, and counts its repeats. */
export class ProblemLog {
  errors = 0;
  /** Called for every problem, repeats included. */
  watcher: ((problem: Problem) => void) | undefined;
  /** Told when a message to an inlet of a box fails, and when a later one to that inlet succeeds. */
  onInletState: ((origin: Origin, isFailing: boolean) => void) | undefined;
  readonly #report: (problem: Problem) => void;
  readonly #seen = new Map<string, Problem>();
  /** The keys of the problems that have occurred since `forgetMended`. */
  readonly #recent = new Set<string>();
  #withheld: Map<string, Problem> | undefined;

  constructor(report: (problem: Problem) => void) {
    this.#report = report;
  }

  add(origin: Origin, { severity, message, code }: Diagnosis): void {
    const key = keyOf(origin, message);
    const seen = this.#withheld ?? this.#seen;
    const problem = { severity, origin, message, code, count: (seen.get(key)?.count ?? 0) + 1 };
    if (this.#withheld) {
      if (seen.size < MAX_REMEMBERED) seen.set(key, problem);
      return;
    }
    if (severity !== "warning") this.errors++;
    this.watcher?.(problem);
    if (problem.count === 1) this.#report(problem);
    seen.set(key, problem);
    this.#recent.add(key);
    if (seen.size > MAX_REMEMBERED) this.flush();
  }

  /** Gives the problems of an action to the caller, and neither reports nor counts them. */
  withheld(action: () => void): Problem[] {
    const outer = this.#withheld;
    const problems = new Map<string, Problem>();
    this.#withheld = problems;
    try {
      action();
    } finally {
      this.#withheld = outer;
    }
    return [...problems.values()];
  }

  /** Reports a withheld problem, even if it is known. */
  release(problem: Problem): void {
    this.#seen.delete(keyOf(problem.origin, problem.message));
    this.add(problem.origin, problem);
  }

  /** Forgets the problems that have not come since the last call, so that they are reported if they return. */
  forgetMended(): void {
    for (const key of this.#seen.keys()) if (!this.#recent.has(key)) this.#seen.delete(key);
    this.#recent.clear();
  }

  /** Reports the counts, and forgets what it has seen. */
  flush(): void {
    for (const problem of this.#seen.values())
      if (problem.count > 1 && problem.severity !== "warning") this.#report(problem);
    this.#seen.clear();
    this.#recent.clear();
  }
}
