// What a live patch has to say, for whoever is listening: the terminal, and the pages of the view.

import type { Message } from "../../runtime/index.ts";
import { formatProblem, type Origin, type Problem } from "../../runtime/patch/problems.ts";

/** A `print` comes from the patch and an `answer` from a command. A `note` only confirms, so a script never gets one. */
export type Tone = "print" | "answer" | "note" | "warning" | "error";

export type Say = (tone: Tone, text: string) => void;

export type Show = (origin: Origin, message: Message) => void;

interface Mark {
  readonly problem: Problem;
  readonly time: number;
  readonly until: number;
}

/** The least time for which a problem that repeats stays marked, in milliseconds. */
const MARK_TIME = 1500;

export class Journal {
  readonly listeners = new Set<Say>();
  /** Receivers of what `display`, `#peephole` and `#camera` show. */
  readonly showListeners = new Set<Show>();
  /** Why the latest save was not applied. */
  refusal: string | undefined;
  readonly #marks = new Map<Origin, Mark>();

  readonly say: Say = (tone, text) => {
    for (const listener of this.listeners) listener(tone, text);
  };

  readonly show: Show = (origin, message) => {
    for (const listener of this.showListeners) listener(origin, message);
  };

  readonly report = (problem: Problem): void => {
    if (!this.#marks.has(problem.origin)) this.mark(problem);
    this.say(problem.severity === "warning" ? "warning" : "error", formatProblem(problem));
  };

  /** A problem that came once stays until the next edit. One that keeps coming goes when it has stopped. */
  readonly mark = (problem: Problem): void => {
    const time = performance.now();
    const earlier = this.#marks.get(problem.origin);
    const until = earlier && problem.count > 2 ? time + Math.max(MARK_TIME, 2 * (time - earlier.time)) : Infinity;
    this.#marks.set(problem.origin, { problem, time, until });
  };

  /** The latest problem of each box that has one. */
  marked(): Problem[] {
    const now = performance.now();
    return [...this.#marks.values()].filter(({ until }) => until > now).map(({ problem }) => problem);
  }

  /** Takes back the marks that are older than a moment. */
  unmark(before: number): void {
    for (const [origin, { time }] of this.#marks) if (time < before) this.#marks.delete(origin);
  }
}
