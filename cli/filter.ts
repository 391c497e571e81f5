// A patch as the filter of `apply` and `batch`.
import type { Filter } from "../formats/pipeline/file-job.ts";
import { describe, fail, Grid, type Message } from "../runtime/index.ts";
import type { Patch } from "../runtime/patch/patch.ts";
import type { SessionOptions } from "../runtime/patch/session.ts";
import type { Depth } from "../runtime/picture/samples.ts";

/** How much logical time a filter with a `delay` in it has to answer. */
const TIMEOUT_MS = 60_000;

export class PatchFilter {
  patch: Patch;
  readonly #build: () => Patch;
  readonly #depth: Depth;
  #hasStarted = false;
  /** Set while a second copy of the patch does the first frame again, so that nothing is printed twice. */
  #isRepeating = false;

  constructor(build: (print: SessionOptions["print"]) => Patch, print: SessionOptions["print"], depth: Depth = 8) {
    this.#build = () => build((line, kind) => (this.#isRepeating ? undefined : print(line, kind)));
    this.#depth = depth;
    this.patch = this.#build();
  }

  /** Starts the patch, or a fresh copy if it has run before. The filter ends at an error, and after `quit`. */
  readonly start = (): Filter => {
    if (this.#hasStarted) {
      this.patch.close();
      this.#isRepeating = true;
      this.patch = this.#build();
    }
    this.#hasStarted = true;
    const { patch } = this;
    const { session } = patch;
    const answers: Message[] = [];
    session.maxValue = 2 ** this.#depth - 1;
    session.timeline.awaited = TIMEOUT_MS;
    patch.listen(0, (message) => answers.push(message));
    patch.start();
    return (frame, time) => {
      if (session.hasQuit) return undefined;
      const { timeline } = session;
      // Clocks do not tick between frames: they run only while the filter owes an answer.
      timeline.jumpTo(time);
      patch.send(0, frame);
      while (answers.length === 0 && (timeline.nextTime ?? Infinity) <= time + TIMEOUT_MS) timeline.step();
      this.#isRepeating = false;
      const grids = answers.splice(0).map(asGrid);
      return patch.errors > 0 ? undefined : grids;
    };
  };
}

function asGrid(answer: Message): Grid {
  return answer instanceof Grid ? answer : fail(`expected a grid from the filter's outlet, got ${describe(answer)}`);
}
