import { abridged, plural } from "../../runtime/index.ts";
import type { Say, Tone } from "./journal.ts";

const BURST = 200;
const LINES_A_SECOND = 30;
const MAX_LINE = 4000;
/** Milliseconds between the reports of a flood. */
const REPORT_TIME = 1000;

/** Passes on what a patch says at a pace that a person can follow, and counts the rest. */
export class Throttle {
  readonly #next: Say;
  #allowance = BURST;
  #refilled = performance.now();
  #held: { tone: Tone; text: string; count: number; since: number; latest: number } | undefined;

  constructor(next: Say) {
    this.#next = next;
  }

  readonly say: Say = (tone, text) => {
    const now = performance.now();
    this.#allowance = Math.min(BURST, this.#allowance + ((now - this.#refilled) * LINES_A_SECOND) / 1000);
    this.#refilled = now;
    // A flood of prints must not hide an error.
    const passes = tone === "print" ? this.#allowance >= 1 && !this.#held : this.#allowance > -BURST;
    if (passes) {
      this.#allowance--;
      this.#next(tone, abridged(text, MAX_LINE));
    } else
      this.#held = { tone, text, count: (this.#held?.count ?? 0) + 1, since: this.#held?.since ?? now, latest: now };
    if (this.#held && now - this.#held.since > REPORT_TIME) this.release();
  };

  /** Called now and then. Once a flood has stopped, its last line is shown, since that is often the result. */
  settle(): void {
    if (this.#held && performance.now() - this.#held.latest > REPORT_TIME / 10) this.release();
  }

  /** Ends a flood: says how many lines were left out, and shows the last. */
  release(): void {
    if (!this.#held) return;
    const { tone, text, count } = this.#held;
    this.#held = undefined;
    if (count > 1) this.#next("note", `… ${plural(count - 1, "line")} not shown`);
    this.#next(tone, abridged(text, MAX_LINE));
  }
}
