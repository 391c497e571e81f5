import { Profiler, profiler } from "../runtime/engine/profiler.ts";
import { formatPlace } from "../runtime/errors.ts";
import { labelOf, type Origin } from "../runtime/patch/problems.ts";
import { complain } from "./console.ts";

const MOST_LINES = 25;

/** Starts timing the boxes that are built from now on, and gives the function that prints the result. */
export function startProfile(): () => void {
  const timer = new Profiler<Origin>();
  profiler.current = timer;
  return () => {
    const entries = timer.entries();
    const total = entries.reduce((sum, entry) => sum + entry.milliseconds, 0);
    const row = (...cells: string[]): void =>
      complain(
        `${cells
          .slice(0, -1)
          .map((cell) => cell.padStart(10))
          .join("")}  ${cells.at(-1)}`,
      );
    row("ms", "share", "calls", "box, or fused group");
    for (const { boxes, calls, milliseconds } of entries.slice(0, MOST_LINES)) {
      const name = `${formatPlace(boxes[0].place)}: ${boxes.length > 1 ? "fused " : ""}${boxes.map(labelOf).join(" ")}`;
      row(milliseconds.toFixed(2), `${((100 * milliseconds) / total).toFixed(1)}%`, String(calls), name);
    }
    row(total.toFixed(2), "100.0%", "", "in all");
  };
}
