// What a file loses on its way through a filter: a warning, or in place, a refusal.
import { fail } from "../../runtime/index.ts";

export class LossLog {
  readonly #warn: (problem: string) => void;
  readonly #irreplaceable: string | undefined;
  /** Nothing is lost by a file whose bytes are copied, so losses wait here until a picture is encoded. */
  #waiting: Set<string> | undefined = new Set();

  /** `irreplaceable` names the input, if the output takes its place and nothing may be lost. */
  constructor(warn: (problem: string) => void, irreplaceable: string | undefined) {
    this.#warn = warn;
    this.#irreplaceable = irreplaceable;
  }

  readonly add = (problem: string): void => {
    if (this.#waiting) this.#waiting.add(problem);
    else if (this.#irreplaceable === undefined) this.#warn(problem);
    else
      fail(
        `${this.#irreplaceable} is left as it was, since ${problem}; write to another name, or use --force`,
        "OVERWRITE",
      );
  };

  /** From now on each loss is real. */
  admit(): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    for (const problem of waiting) this.add(problem);
  }
}
