// Runs patches in the test's own process, from the source.
import { createPatch, formatProblem } from "../../index.ts";

/** A built patch, with the lines that it prints and the problems that it reports. */
export function observed(text, options = {}) {
  const [printed, problems] = [[], []];
  const print = (line) => printed.push(line);
  const report = (problem) => problems.push(formatProblem(problem));
  return { patch: createPatch(text, { seed: 1, print, report, ...options }), printed, problems };
}

/** Runs a patch flat out to its end, or for `duration` of logical time. */
export async function runText(text, { duration, ...options } = {}) {
  const { patch, printed, problems } = observed(text, options);
  await patch.run({ fast: true, duration });
  patch.close();
  return { printed, problems };
}

/** Moves a patch's logical time on, through every clock that is due. */
export function advance({ session: { timeline } }, milliseconds) {
  const end = timeline.now + milliseconds;
  while (timeline.nextTime <= end) timeline.step();
  timeline.now = end;
}
