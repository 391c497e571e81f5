// Cuts a patch's cords into chains, and gathers the chains that belong together.
import { type Cord, groupBy, type PatchGraph, type Vertex } from "./graph.ts";

/** A box, and the port of it that a chain uses: an outlet for the first, and an inlet for the others. */
export interface Link {
  readonly node: Vertex;
  readonly port: number;
}

export type Chain = readonly Link[];

/** For each box, the first box of its connected component. */
function leadersOf({ nodes, cords }: PatchGraph): Map<Vertex, Vertex> {
  const ends = groupBy(
    cords.flatMap(({ from, to }) => [
      [from, to],
      [to, from],
    ]),
    ([end]) => end,
  );
  const leaders = new Map<Vertex, Vertex>();
  for (const leader of nodes) {
    const group = new Set(leaders.has(leader) ? [] : [leader]);
    for (const node of group) {
      leaders.set(node, leader);
      for (const [, other] of ends.get(node) ?? []) group.add(other);
    }
  }
  return leaders;
}

/** Follows the cords as a message would: depth first, from the right outlet to the left, and each outlet's in order. */
function chainsOf({ nodes, cords }: PatchGraph): Chain[] {
  const leaving = groupBy(
    cords.toSorted((a, b) => b.outlet - a.outlet),
    (cord) => cord.from,
  );
  const arriving = groupBy(cords, (cord) => cord.to);
  const chains: Chain[] = [];
  const reached = new Set<Vertex>();
  const reach = (node: Vertex): Cord[] => {
    if (reached.has(node)) return [];
    reached.add(node);
    return leaving.get(node) ?? [];
  };
  const followFrom = (start: Vertex): void => {
    if (!leaving.has(start) && !arriving.has(start) && !reached.has(start)) chains.push([{ node: start, port: 0 }]);
    const pending = reach(start).toReversed();
    for (let cord = pending.pop(); cord; cord = pending.pop()) {
      const chain = [{ node: cord.from, port: cord.outlet }];
      let next = [cord];
      do {
        const [{ to, inlet }] = next;
        chain.push({ node: to, port: inlet });
        next = inlet === 0 ? reach(to) : [];
      } while (next.length === 1 && next[0].outlet === 0);
      chains.push(chain);
      for (const each of next.toReversed()) pending.push(each);
    }
  };
  const isFed = (node: Vertex): boolean => arriving.get(node)?.some((cord) => cord.inlet === 0) ?? false;
  for (const node of nodes) if (!isFed(node)) followFrom(node);
  // The boxes that remain are fed only from within a loop.
  for (const node of nodes) followFrom(node);
  return chains;
}

/** The chains of each group of joined boxes. */
export function paragraphsOf(graph: PatchGraph): Chain[][] {
  const leaders = leadersOf(graph);
  const paragraphs = groupBy(chainsOf(graph), ([first]) => leaders.get(first.node));
  return graph.nodes.flatMap((node) => (paragraphs.has(node) ? [paragraphs.get(node) as Chain[]] : []));
}
