import { describe, fail, Grid, type Message } from "../runtime/index.ts";
import type { Patch } from "../runtime/patch/patch.ts";

/** How much logical time a filter with a `delay` in it has to answer. */
const TIMEOUT_MS = 60_000;

/** A patch as a function from a frame to the grids that it answers with. */
export function asFunction(patch: Patch): (frame: Grid) => Grid[] {
  const answers: Message[] = [];
  patch.listen(0, (message) => answers.push(message));
  patch.session.timeline.awaited = TIMEOUT_MS;
  patch.start();
  return (frame) => {
    const { timeline } = patch.session;
    patch.send(0, frame);
    const deadline = timeline.now + TIMEOUT_MS;
    while (answers.length === 0 && (timeline.nextTime ?? Infinity) <= deadline) timeline.step();
    return answers
      .splice(0)
      .map((answer) =>
        answer instanceof Grid ? answer : fail(`expected a grid from the filter's outlet, got ${describe(answer)}`),
      );
  };
}
