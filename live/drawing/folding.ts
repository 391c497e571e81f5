// Fits ranked boxes to the shape of a pane, as a newspaper does with a long text: in columns.
import { downwardCords, GAP, type Ranking, ranked } from "./ranking.ts";
import type { Point, Rect, SceneBox, SceneCord, Size } from "./scene.ts";
import { captionWidth, sizeOf } from "./sizes.ts";

/** The room between two columns for each cord that runs up or down there. */
const LANE = 4;
/** At this scale a drawing reads well, and is better left in one piece. */
const GOOD_SCALE = 1.1;
/** A column has to earn the longer cords that it makes. */
const MIN_GAIN = 1.08;
/** Each height that is tried for the columns is at most this share of the one before. */
const STEP = 0.75;
/** Each trial ranks all the boxes again, so a large patch gets few: this many boxes in all, or one trial. */
const TRIAL_BOXES = 300;

export interface Folding extends Ranking {
  /** Where each cord between two columns runs up or down. */
  readonly lanes: ReadonlyMap<SceneCord, number>;
}

/** Some boxes, ranked by themselves. */
interface Piece extends Ranking, Size {
  readonly boxes: readonly SceneBox[];
}

function pieceOf(boxes: readonly SceneBox[], cords: readonly SceneCord[]): Piece {
  const ranking = ranked(boxes, cords);
  const frameOf = ({ id }: SceneBox): Rect => ranking.frames.get(id) as Rect;
  const rights = boxes.map((box) => frameOf(box).x + frameOf(box).width + captionWidth(box));
  const width = Math.max(...rights, ...[...ranking.passes.values()].flat().map(({ x }) => x));
  return { ...ranking, boxes, width, height: Math.max(...boxes.map((box) => frameOf(box).y + frameOf(box).height)) };
}

/** The groups of boxes that cords join, in the order of the text. */
function groupsOf(boxes: readonly SceneBox[], cords: readonly SceneCord[]): SceneBox[][] {
  const groups = new Map(boxes.map(({ id }) => [id, new Set([id])]));
  for (const { from, to } of cords) {
    const [group, other] = [groups.get(from), groups.get(to)];
    if (group && other && group !== other) for (const id of other) groups.set(id, group.add(id));
  }
  return [...new Set(groups.values())].map((group) => boxes.filter(({ id }) => group.has(id)));
}

/** Each box comes right after those that feed it, so that a cut through this order parts few cords. */
function inOrderOfFlow(boxes: readonly SceneBox[], cords: readonly SceneCord[]): SceneBox[] {
  const waiting = new Map(boxes.map((box) => [box.id, box]));
  const downward = downwardCords(cords.filter(({ from, to }) => waiting.has(from) && waiting.has(to)));
  const visit = (id: number): SceneBox[] => {
    const box = waiting.get(id);
    if (!box) return [];
    waiting.delete(id);
    return [...downward.flatMap(({ from, to }) => (to === id ? visit(from) : [])), box];
  };
  return boxes.filter(({ id }) => !downward.some(({ from }) => from === id)).flatMap(({ id }) => visit(id));
}

/** Cuts a group into parts of like sizes, where the fewest cords cross. */
function cut({ boxes }: Piece, cords: readonly SceneCord[], count: number): Piece[] {
  const order = inOrderOfFlow(boxes, cords);
  const places = new Map(order.map(({ id }, i) => [id, i]));
  const isBefore = (id: number, place: number): boolean => (places.get(id) ?? 0) < place;
  const crossings = (place: number): number =>
    cords.filter(({ from, to }) => isBefore(from, place) !== isBefore(to, place)).length;
  let total = 0;
  const middles = order.map((box) => {
    const height = sizeOf(box).height + GAP;
    total += height;
    return total - height / 2;
  });
  const cuts = Array.from({ length: count - 1 }, (_, i) => {
    const even = middles.filter((middle) => middle < ((i + 1) * total) / count).length;
    const reach = Math.floor(order.length / count / 5);
    const near = Array.from({ length: 2 * reach + 1 }, (_, n) => even + (n % 2 ? -1 : 1) * Math.ceil(n / 2));
    return near.reduce((best, place) => (crossings(place) < crossings(best) ? place : best));
  });
  return [0, ...cuts]
    .map((start, i) => order.slice(start, cuts[i]))
    .filter((part) => part.length > 0)
    .map((part) => pieceOf(part, cords));
}

/** Each part of a group starts a column, and a whole group goes below another where there is room. */
function inColumns(groups: readonly Piece[], cords: readonly SceneCord[], limit: number): Folding & Size {
  const columns: Piece[][] = [];
  const partsOf = (group: Piece): Piece[] =>
    group.height > limit ? cut(group, cords, Math.ceil(group.height / limit)) : [group];
  const heightOf = (column: readonly Piece[]): number => column.reduce((sum, { height }) => sum + height + GAP, 0);
  for (const parts of groups.map(partsOf)) {
    const column = parts.length === 1 && columns.find((each) => heightOf(each) + parts[0].height <= limit);
    if (column) column.push(parts[0]);
    else columns.push(...parts.map((part) => [part]));
  }
  const columnOf = new Map(
    columns.flatMap((column, i) => column.flatMap(({ boxes }) => boxes.map(({ id }) => [id, i]))),
  );
  const frames = new Map<number, Rect>();
  const passes = new Map<SceneCord, Point[]>();
  const lanes = new Map<SceneCord, number>();
  let left = 0;
  for (const [index, column] of columns.entries()) {
    for (const cord of cords) {
      const [from = 0, to = 0] = [columnOf.get(cord.from), columnOf.get(cord.to)];
      if (from === to || Math.max(from, to) !== index) continue;
      lanes.set(cord, left);
      left += LANE;
    }
    if (index > 0) left += GAP / 2;
    let top = 0;
    for (const piece of column) {
      const moved = <T extends Point>(point: T): T => ({ ...point, x: point.x + left, y: point.y + top });
      for (const [id, frame] of piece.frames) frames.set(id, moved(frame));
      for (const [cord, points] of piece.passes) passes.set(cord, points.map(moved));
      top += piece.height + GAP;
    }
    left += Math.max(...column.map(({ width }) => width)) + GAP;
  }
  return { frames, passes, lanes, width: left - GAP, height: Math.max(...columns.map(heightOf)) - GAP };
}

/** With no room given, or room enough, the boxes are ranked as one. */
export function folded(boxes: readonly SceneBox[], cords: readonly SceneCord[], room?: Size): Folding {
  const whole = pieceOf(boxes, cords);
  let best: Folding = { ...whole, lanes: new Map() };
  if (!room || room.width * room.height === 0) return best;
  const scaleOf = ({ width, height }: Size): number =>
    Math.min(GOOD_SCALE * MIN_GAIN, room.width / (width + 2 * GAP), room.height / (height + 2 * GAP));
  let toBeat = scaleOf(whole) * MIN_GAIN;
  if (scaleOf(whole) >= GOOD_SCALE) return best;
  const members = groupsOf(boxes, cords);
  const groups = members.length === 1 ? [whole] : members.map((each) => pieceOf(each, cords));
  const stack = {
    width: Math.max(...groups.map(({ width }) => width)),
    height: groups.reduce((sum, { height }) => sum + height + GAP, 0),
  };
  /** The share of its height at which a drawing of this area would have the shape of the room. */
  const shareFor = ({ width, height }: Size): number => Math.sqrt((width * room.height) / (height * room.width));
  let limit = stack.height * Math.min(1, shareFor(stack) / STEP);
  for (let left = Math.ceil(TRIAL_BOXES / boxes.length), share = 0; left > 0 && share < 1 && limit > 2 * GAP; left--) {
    const trial = inColumns(groups, cords, limit);
    share = shareFor(trial);
    limit *= Math.min(STEP, share);
    if (scaleOf(trial) < toBeat) continue;
    best = trial;
    toBeat = scaleOf(trial) * MIN_GAIN;
  }
  return best;
}
