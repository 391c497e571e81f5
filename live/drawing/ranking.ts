// Places boxes that have no saved places. Dagre gives the rows and the order within each. It would then centre the
// boxes, but ports are at their edges, so they are slid along their rows until the cords hang straight.
import { Graph, layout } from "@dagrejs/dagre";
import type { Point, Rect, SceneBox, SceneCord } from "./scene.ts";
import { captionWidth, PORT, portOffset, sizeOf } from "./sizes.ts";

export const GAP = 16;
const ROW_GAP = 13;
/** A cord that passes a row needs less room beside it than a box does. */
const CORD_GAP = 8;
/** How much wider than its fullest row a drawing may be. */
const SLACK = 30;

export interface Ranking {
  readonly frames: ReadonlyMap<number, Rect>;
  /** For each cord that leads down, the points where it passes other rows. */
  readonly passes: ReadonlyMap<SceneCord, readonly Point[]>;
}

/** A box, or the place where a cord passes a row. */
interface Stop {
  x: number;
  readonly y: number;
  readonly width: number;
  readonly above: Link[];
  readonly below: Link[];
}

/** The cord is straight when the stop is `shift` to the right of the other. */
interface Link {
  readonly other: Stop;
  readonly shift: number;
}

/** Leaves out each arrow that would close a loop with those before it. */
function withoutLoops<T extends { readonly from: number; readonly to: number }>(arrows: readonly T[]): T[] {
  const onward = new Map<number, number[]>();
  return arrows.filter(({ from, to }) => {
    const reached = new Set([to]);
    for (const id of reached) for (const next of onward.get(id) ?? []) reached.add(next);
    if (reached.has(from)) return false;
    onward.set(from, [...(onward.get(from) ?? []), to]);
    return true;
  });
}

/** A patch feeds back through cold inlets, so it is their cords that are left to lead up. */
export const downwardCords = (cords: readonly SceneCord[]): SceneCord[] =>
  withoutLoops(cords.toSorted((a, b) => a.inlet - b.inlet));

/** Boxes that meet at one box should stand in the order of its ports. */
function portOrder(cords: readonly SceneCord[]): { left: string; right: string }[] {
  const pairs = cords.flatMap((a) =>
    cords.flatMap((b) => {
      if (a.to === b.to && a.inlet < b.inlet) return { from: a.from, to: b.from };
      return a.from === b.from && a.outlet < b.outlet ? { from: a.to, to: b.to } : [];
    }),
  );
  return withoutLoops(pairs.slice(0, 2 * cords.length)).map(({ from, to }) => ({
    left: String(from),
    right: String(to),
  }));
}

const anchorOf = ({ above: [{ other, shift }] }: Stop): number => other.x + shift;

function straighten(stops: readonly Stop[]): void {
  const levels = [...new Set(stops.map(({ y }) => y))].sort((a, b) => a - b);
  const rows = levels.map((level) => stops.filter(({ y }) => y === level).sort((a, b) => a.x - b.x));
  for (const stop of stops) stop.x = 0;
  const pitchOf = ({ width }: Stop): number => width + (width > 0 ? GAP : CORD_GAP);
  const fullest = Math.max(...rows.map((row) => row.reduce((sum, stop) => sum + pitchOf(stop), 0)));
  const slide = (row: readonly Stop[], guideOf: (stop: Stop) => Link | undefined): void => {
    let free = 0;
    for (const stop of row) {
      const guide = guideOf(stop);
      stop.x = Math.max(free, guide ? guide.other.x + guide.shift : stop.x);
      free = stop.x + pitchOf(stop);
    }
    // Straight cords would push the boxes ever further right, so past this edge they bend.
    let edge = fullest + SLACK;
    for (const stop of row.toReversed()) {
      stop.x = Math.min(stop.x, edge - pitchOf(stop));
      edge = stop.x;
    }
  };
  const parent = ({ above }: Stop): Link | undefined => above[0];
  for (const row of rows) {
    // Dagre knows nothing of ports, so the stops that hang from others change places to match them.
    const hanging = row.filter(parent).sort((a, b) => anchorOf(b) - anchorOf(a) || row.indexOf(b) - row.indexOf(a));
    for (const [i, stop] of row.entries()) if (parent(stop)) row[i] = hanging.pop() as Stop;
    slide(row, parent);
  }
  for (const row of rows.toReversed()) slide(row, ({ below }) => (below.length === 1 ? below[0] : undefined));
  for (const row of rows) slide(row, parent);
  const left = Math.min(...rows.map(([first]) => first.x));
  for (const stop of stops) stop.x -= left;
}

/** The top left of the drawing is at 0, 0. */
export function ranked(boxes: readonly SceneBox[], cords: readonly SceneCord[]): Ranking {
  const byId = new Map(boxes.map((box) => [box.id, { ...box, ...sizeOf(box) }]));
  const downward = downwardCords(cords.filter(({ from, to }) => byId.has(from) && byId.has(to)));
  const graph = new Graph({ multigraph: true }).setGraph({ ranksep: ROW_GAP });
  for (const { id, width, height } of byId.values()) graph.setNode(String(id), { width, height });
  for (const [i, { from, to }] of downward.entries()) graph.setEdge(String(from), String(to), {}, String(i));
  layout(graph, { constraints: portOrder(downward) });

  const stopAt = ({ x, y }: Point, width: number): Stop => ({ x, y: Math.round(y), width, above: [], below: [] });
  const stops = new Map(
    [...byId].map(([id, box]) => [id, stopAt(graph.node(String(id)), box.width + captionWidth(box))]),
  );
  const passes = downward.map((cord, i) => {
    const [from, to] = [cord.from, cord.to].map((id) => byId.get(id) as SceneBox & Rect);
    const points: Point[] = graph.edge(String(from.id), String(to.id), String(i)).points;
    // Every second point of an edge is where it passes a row.
    const between = points.slice(1, -1).flatMap((point, n) => (n % 2 === 1 ? stopAt(point, 0) : []));
    const way = [stops.get(from.id), ...between, stops.get(to.id)] as Stop[];
    const offsets = [
      portOffset(cord.outlet, from.outlets, from.width),
      ...between.map(() => 0),
      portOffset(cord.inlet, to.inlets, to.width),
    ];
    way.slice(1).forEach((stop, n) => {
      stop.above.push({ other: way[n], shift: offsets[n] - offsets[n + 1] });
      way[n].below.push({ other: stop, shift: offsets[n + 1] - offsets[n] });
    });
    return between;
  });
  straighten([...stops.values(), ...passes.flat()]);
  return {
    frames: new Map(
      [...byId].map(([id, { width, height }]) => {
        const { x, y } = stops.get(id) as Stop;
        return [id, { x, y: y - height / 2, width, height }];
      }),
    ),
    passes: new Map(downward.map((cord, i) => [cord, passes[i].map(({ x, y }) => ({ x: x + PORT / 2, y }))])),
  };
}
