import type { ProfileEntry } from "../runtime/engine/profiler.ts";
import { formatPlace } from "../runtime/errors.ts";
import { labelOf, type Origin } from "../runtime/patch/problems.ts";

const MAX_LINES = 25;

export function profileLines(entries: readonly ProfileEntry<Origin>[]): string[] {
  const total = entries.reduce((sum, entry) => sum + entry.milliseconds, 0);
  const row = (figures: readonly string[], name: string): string =>
    `${figures.map((figure) => figure.padStart(10)).join("")}  ${name}`;
  const rows = entries.slice(0, MAX_LINES).map(({ boxes, calls, milliseconds }) => {
    const name = `${formatPlace(boxes[0].place)}: ${boxes.length > 1 ? "fused " : ""}${boxes.map(labelOf).join(" ")}`;
    return row([milliseconds.toFixed(2), `${((100 * milliseconds) / (total || 1)).toFixed(1)}%`, String(calls)], name);
  });
  return [
    row(["ms", "share", "calls"], "box, or fused group"),
    ...rows,
    row([total.toFixed(2), "100.0%", ""], "in all"),
  ];
}
