import { profileLines } from "../live/profile-lines.ts";
import { Profiler, profiler } from "../runtime/engine/profiler.ts";
import { explainer } from "../runtime/engine/stream/explain.ts";
import type { Origin } from "../runtime/patch/problems.ts";
import { complain } from "./console.ts";

/** Starts timing the boxes that are built from now on, and gives the function that prints the result. */
export function startProfile(): () => void {
  const timer = new Profiler<Origin>();
  profiler.current = timer;
  return () => profileLines(timer.entries()).forEach(complain);
}

/** Prints each plan that is made from now on, and each large step that has none. */
export function startExplaining(): void {
  explainer.current = (lines) => lines.forEach(complain);
}
