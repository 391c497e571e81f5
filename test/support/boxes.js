// Tries one box in the way that its example does.

import { createPatch, formatProblem, PatchError, showMessage } from "../../index.ts";
import { examplePatch } from "../../live/help/reference.ts";

export function listenToAll(patch, listener) {
  for (let outlet = 0; ; outlet++) {
    try {
      patch.listen(`x:${outlet}`, (message) => listener(message, outlet));
    } catch (error) {
      if (error instanceof PatchError) return;
      throw error;
    }
  }
}

/** What leaves the box, in order: "1: " marks an outlet, "> " a printed line and "! " a problem. */
export async function outcomeOf(example, name) {
  const lines = [];
  const patch = createPatch(examplePatch(name, example), {
    seed: 1,
    print: (line) => lines.push(`> ${line}`),
    report: (problem) => lines.push(`! ${formatProblem(problem).replace(/^.*?\]: /, "")}`),
  });
  listenToAll(patch, (message, outlet) => lines.push(`${outlet ? `${outlet}: ` : ""}${showMessage(message)}`));
  await patch.run({ fast: true, duration: 10_000 });
  patch.close();
  return lines;
}

export const answers = (box, ...send) => outcomeOf({ box, send });
