// Places the boxes of a scene, where they were saved or else from top to bottom, and routes the cords.
import { type Folding, folded } from "./folding.ts";
import { GAP } from "./ranking.ts";
import type { Point, Rect, Scene, SceneBox, Size } from "./scene.ts";
import { captionWidth, PORT, portOffset, sizeOf, sizeOfLines, wrapped } from "./sizes.ts";

export interface Layout {
  readonly frames: ReadonlyMap<number, Rect>;
  /** An SVG path for each cord. */
  readonly paths: readonly string[];
  readonly bounds: Rect;
}

const MARGIN = 14;
const BEND = 6;
/** With more boxes than this, ranking takes too long, and they are set in columns. */
const MAX_RANKED = 600;

function inColumns(boxes: readonly SceneBox[], left: number, frames: Map<number, Rect>): void {
  const rows = Math.ceil(Math.sqrt(4 * boxes.length));
  let x = left;
  let y = 0;
  let right = left;
  boxes.forEach((box, i) => {
    if (i % rows === 0) [x, y] = [right, 0];
    const size = sizeOf(box);
    frames.set(box.id, { ...size, x, y });
    y += size.height + GAP;
    right = Math.max(right, x + size.width + GAP);
  });
}

const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

function downwards(start: Point, passes: readonly Point[], end: Point): string {
  let path = `M${at(start)}`;
  let last = start;
  const curveTo = (point: Point): void => {
    const y = (last.y + point.y) / 2;
    path += `C${at({ x: last.x, y })} ${at({ x: point.x, y })} ${at(point)}`;
    last = point;
  };
  for (const { x, y } of passes) {
    curveTo({ x, y: y - BEND });
    last = { x, y: y + BEND };
    path += `L${at(last)}`;
  }
  curveTo(end);
  return path;
}

/** Routes a cord that leads up, or to another column: out at the bottom, along a lane between the boxes, and in at the top. */
function byLane(start: Point, end: Point, lane: number): string {
  const [low, high] = [start.y + BEND, end.y - BEND];
  const points = [start, { x: start.x, y: low }, { x: lane, y: low }, { x: lane, y: high }, { x: end.x, y: high }, end];
  const towards = (from: Point, to: Point): Point => {
    const share = Math.min(0.5, BEND / (Math.hypot(to.x - from.x, to.y - from.y) || 1));
    return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
  };
  const corners = points
    .slice(1, -1)
    .map((corner, i) => `L${at(towards(corner, points[i]))}Q${at(corner)} ${at(towards(corner, points[i + 2]))}`);
  return `M${at(start)}${corners.join("")}L${at(end)}`;
}

/** A box that grows at its saved place may not reach under the boxes to its right. */
function stopAtNeighbours(id: number, frames: Map<number, Rect>): void {
  const frame = frames.get(id);
  if (!frame) return;
  const isBeside = ({ x, y, height }: Rect): boolean =>
    x > frame.x + GAP && y < frame.y + frame.height && y + height > frame.y;
  const gaps = [...frames.values()].filter(isBeside).map(({ x }) => x - frame.x - 2);
  frames.set(id, { ...frame, width: Math.min(frame.width, ...gaps) });
}

function boundsOf(frames: readonly Rect[]): Rect {
  const extreme = (pick: typeof Math.min, of: (frame: Rect) => number): number =>
    frames.reduce((best, frame) => pick(best, of(frame)), frames.length > 0 ? of(frames[0]) : 0);
  const x = extreme(Math.min, (frame) => frame.x) - MARGIN;
  const y = extreme(Math.min, (frame) => frame.y) - MARGIN;
  const right = extreme(Math.max, (frame) => frame.x + frame.width);
  const bottom = extreme(Math.max, (frame) => frame.y + frame.height);
  return { x, y, width: right + MARGIN - x, height: bottom + MARGIN - y };
}

/** `room` is that of the pane, for whose shape the boxes are set in columns. */
export function layOutScene({ boxes, cords, comments }: Scene, room?: Size): Layout {
  const frames = new Map<number, Rect>();
  for (const box of boxes) if (box.position) frames.set(box.id, { ...sizeOf(box), ...box.position });
  for (const { id, look } of boxes) if (look?.kind === "display") stopAtNeighbours(id, frames);
  const others: Rect[] = comments.map(({ text, position, columns }) => ({
    ...sizeOfLines(wrapped(text, columns)),
    ...position,
  }));
  const saved = boundsOf([...frames.values(), ...others]);
  const left = frames.size + others.length > 0 ? saved.x + saved.width : 0;
  const free = boxes.filter((box) => !box.position);
  let placed: Folding | undefined;
  if (free.length > MAX_RANKED) inColumns(free, left, frames);
  else if (free.length > 0) placed = folded(free, cords, left === 0 ? room : undefined);
  for (const [id, frame] of placed?.frames ?? []) frames.set(id, { ...frame, x: left + frame.x });

  const byId = new Map(boxes.map((box) => [box.id, box]));
  const taken = boxes
    .map((box) => {
      const frame = frames.get(box.id) as Rect;
      return { ...frame, width: frame.width + captionWidth(box) };
    })
    .sort((a, b) => a.x - b.x);
  const paths = cords.map((cord) => {
    const [from, to] = [cord.from, cord.to].map((id) => ({
      ...(byId.get(id) as SceneBox),
      ...(frames.get(id) as Rect),
    }));
    const start = { x: from.x + portOffset(cord.outlet, from.outlets, from.width) + PORT / 2, y: from.y + from.height };
    const end = { x: to.x + portOffset(cord.inlet, to.inlets, to.width) + PORT / 2, y: to.y };
    if (from.position && to.position) return `M${at(start)}L${at(end)}`;
    const across = placed?.lanes.get(cord);
    if (across !== undefined) return byLane(start, end, left + across);
    const between = placed?.passes.get(cord)?.map(({ x, y }) => ({ x: left + x, y })) ?? [];
    others.push(...between.map((point) => ({ ...point, width: 0, height: 0 })));
    if (end.y > start.y) return downwards(start, between, end);
    let lane = Math.max(start.x, end.x) + 2 * BEND;
    for (const { x, y, width, height } of taken)
      if (y < start.y && y + height > end.y && x - BEND < lane) lane = Math.max(lane, x + width + BEND + 2);
    others.push({ x: lane, y: end.y, width: 0, height: 0 });
    return byLane(start, end, lane);
  });
  return { frames, paths, bounds: boundsOf([...taken, ...others]) };
}
