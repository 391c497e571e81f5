// What a live patch has to say, for whoever is listening: the terminal, and the pages of the view.

import type { Message } from "../../runtime/index.ts";
import { formatProblem, type Origin, type Problem } from "../../runtime/patch/problems.ts";

/** A `print` comes from the patch and an `answer` from a command. A `note` only confirms, so a script never gets one. */
export type Tone = "print" | "answer" | "note" | "warning" | "error";

export type Say = (tone: Tone, text: string) => void;

export type Show = (origin: Origin, message: Message) => void;

export class Journal {
  readonly listeners = new Set<Say>();
  /** Receivers of what `display`, `#peephole` and `#camera` show. */
  readonly showListeners = new Set<Show>();
  /** Why the latest save was not applied. */
  refusal: string | undefined;

  readonly say: Say = (tone, text) => {
    for (const listener of this.listeners) listener(tone, text);
  };

  readonly show: Show = (origin, message) => {
    for (const listener of this.showListeners) listener(origin, message);
  };

  readonly report = (problem: Problem): void => {
    this.say(problem.severity === "warning" ? "warning" : "error", formatProblem(problem));
  };
}
