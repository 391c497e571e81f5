// Which box each comment of a canvas belongs to.
import type { Position } from "../../runtime/language/model.ts";
import { type Comment, groupBy, type PatchGraph, type Vertex } from "./graph.ts";

/** A comment this many pixels above the top box is about the whole patch. */
const HEADING_GAP = 25;

interface Placed extends Position {
  readonly node: Vertex;
  /** Of two boxes that are equally near, the earlier wins. */
  readonly order: number;
}

/** The index of the first box at or below y. */
function firstFrom(byHeight: readonly Placed[], y: number): number {
  let low = 0;
  let high = byHeight.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (byHeight[middle].y < y) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Searches up and then down from a position, as far as a nearer box could be. */
function nearest(byHeight: readonly Placed[], { x, y }: Position): Vertex {
  const start = firstFrom(byHeight, y);
  let best = byHeight[0];
  let least = Infinity;
  for (const step of [-1, 1])
    for (let i = step < 0 ? start - 1 : start; byHeight[i] && Math.abs(byHeight[i].y - y) <= least; i += step) {
      const each = byHeight[i];
      // A comment is most often beside its box, so distance across counts for less.
      const distance = Math.hypot((each.x - x) / 3, each.y - y);
      if (distance > least || (distance === least && each.order > best.order)) continue;
      best = each;
      least = distance;
    }
  return best.node;
}

/** Each comment goes with the nearest box, or with none if it stands above them all. */
export function commentsByNode({ nodes, comments }: PatchGraph): Map<Vertex | undefined, Comment[]> {
  const byHeight = nodes
    .flatMap((node, order) => (node.position ? { node, order, ...node.position } : []))
    .sort((a, b) => a.y - b.y);
  const top = byHeight[0]?.y ?? Infinity;
  const readingOrder = comments.toSorted((a, b) => (a.position?.y ?? -Infinity) - (b.position?.y ?? -Infinity) || 0);
  return groupBy(readingOrder, ({ position }) =>
    position && position.y >= top - HEADING_GAP ? nearest(byHeight, position) : undefined,
  );
}
