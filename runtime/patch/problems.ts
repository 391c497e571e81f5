import { causeOf, formatPlace, PatchError, type Place } from "../errors.ts";
import { abridged } from "../language/atoms.ts";

/** Whom an error belongs to. */
export interface Origin {
  readonly place: Place;
  readonly text: string;
}

export interface Problem {
  /** A bug is an exception that no object meant to throw. */
  readonly severity: "warning" | "error" | "bug";
  readonly origin: Origin;
  readonly message: string;
  /** More than 1 in the closing report of a problem that kept coming. */
  readonly count: number;
}

export function labelOf({ text }: Origin): string {
  return `[${abridged(text, 40)}]`;
}

export function formatProblem({ severity, origin, message, count }: Problem): string {
  const prefix = { warning: "warning: ", error: "", bug: "internal error: " }[severity];
  return `${formatPlace(origin.place)}: ${labelOf(origin)}: ${prefix}${message}${count > 1 ? ` (${count} times in all)` : ""}`;
}

/** Whether an exception is the user's to mend, and its wording. */
export function explain(error: unknown): Pick<Problem, "severity" | "message"> {
  if (error instanceof PatchError) return { severity: "error", message: error.message };
  if (error instanceof RangeError && /allocation failed|Invalid (string|array|typed array) length/.test(error.message))
    return { severity: "error", message: "there is not enough memory for the result" };
  return { severity: "bug", message: causeOf(error) };
}

const MOST_REMEMBERED = 1000;

/** Reports each problem once, and counts its repeats. */
export class ProblemLog {
  errors = 0;
  readonly #report: (problem: Problem) => void;
  readonly #seen = new Map<string, Problem>();

  constructor(report: (problem: Problem) => void) {
    this.#report = report;
  }

  add(origin: Origin, { severity, message }: Pick<Problem, "severity" | "message">): void {
    if (severity !== "warning") this.errors++;
    const key = `${formatPlace(origin.place)} ${message}`;
    const problem = { severity, origin, message, count: (this.#seen.get(key)?.count ?? 0) + 1 };
    if (problem.count === 1) this.#report(problem);
    this.#seen.set(key, problem);
    if (this.#seen.size > MOST_REMEMBERED) this.flush();
  }

  /** Reports the counts, and forgets what it has seen. */
  flush(): void {
    for (const problem of this.#seen.values())
      if (problem.count > 1 && problem.severity !== "warning") this.#report(problem);
    this.#seen.clear();
  }
}
