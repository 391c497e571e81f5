// Tells which box of an edited patch is which box of the old one, also where boxes have no names.
import type { BoxModel, PatchModel } from "./model.ts";
import { wordingOf } from "./syntax.ts";

/** A box, and what it must have in common with its partner. */
type Candidate = readonly [key: string, box: BoxModel];
type Describe = (box: BoxModel) => string;

/** The boxes at the far ends of each box's cords, keyed by the way that leads there. */
function neighboursIn({ cords }: PatchModel): Map<BoxModel, Candidate[]> {
  const neighbours = new Map<BoxModel, Candidate[]>();
  const add = (box: BoxModel, neighbour: Candidate): void =>
    void (neighbours.get(box)?.push(neighbour) ?? neighbours.set(box, [neighbour]));
  for (const { from, to } of cords) {
    add(from.box, [`${from.index}>${to.index}`, to.box]);
    add(to.box, [`${to.index}<${from.index}`, from.box]);
  }
  return neighbours;
}

function grouped(candidates: readonly Candidate[]): Map<string, BoxModel[]> {
  const groups = new Map<string, BoxModel[]>();
  for (const [key, box] of candidates) groups.get(key)?.push(box) ?? groups.set(key, [box]);
  return groups;
}

/**
 * For each box of `after`, the box of `before` that it continues or replaces. The surest signs count first: a name,
 * a wording that no other box has, a cord to a box that is already paired, and last the order of the text.
 */
export function pairBoxes(before: PatchModel, after: PatchModel): Map<BoxModel, BoxModel> {
  const pairs = new Map<BoxModel, BoxModel>();
  const lone = new Set(before.boxes);
  const newcomers = new Set(after.boxes);
  const unexplored: (readonly [BoxModel, BoxModel])[] = [];
  const pair = (old: BoxModel | undefined, box: BoxModel): void => {
    if (!old || !lone.has(old) || !newcomers.has(box)) return;
    lone.delete(old);
    newcomers.delete(box);
    pairs.set(box, old);
    unexplored.push([old, box]);
  };
  for (const box of after.boxes) pair(box, box);
  for (const [name, box] of after.names) pair(before.names.get(name), box);
  if (lone.size === 0 || newcomers.size === 0) return pairs;

  const pairUnique = (olds: readonly Candidate[], news: readonly Candidate[]): void => {
    const groups = grouped(olds);
    for (const [key, boxes] of grouped(news))
      if (boxes.length === 1 && groups.get(key)?.length === 1) pair(groups.get(key)?.[0], boxes[0]);
  };
  const left = (boxes: ReadonlySet<BoxModel>, describe: Describe): Candidate[] =>
    Array.from(boxes, (box) => [describe(box), box]);
  const [oldNeighbours, newNeighbours] = [before, after].map(neighboursIn);
  const followCords = (describe: Describe): void => {
    const free = (boxes: ReadonlySet<BoxModel>, neighbours: readonly Candidate[] = []): Candidate[] =>
      neighbours.filter(([, box]) => boxes.has(box)).map(([way, box]) => [`${way} ${describe(box)}`, box]);
    for (const [old, box] of unexplored)
      pairUnique(free(lone, oldNeighbours.get(old)), free(newcomers, newNeighbours.get(box)));
    unexplored.length = 0;
  };

  const placed: Describe = (box) => `${box.position?.x} ${box.position?.y} ${wordingOf(box)}`;
  for (const describe of [placed, wordingOf]) pairUnique(left(lone, describe), left(newcomers, describe));
  followCords(wordingOf);
  const alike = grouped(left(lone, wordingOf));
  for (const box of newcomers) {
    pair(
      alike.get(wordingOf(box))?.find((old) => lone.has(old)),
      box,
    );
    followCords(wordingOf);
  }

  // What is left has changed, and replaces a box of its class that stood in its place.
  const classOf: Describe = (box) => box.className;
  for (const [box, old] of pairs) unexplored.push([old, box]);
  followCords(classOf);
  pairUnique(left(lone, classOf), left(newcomers, classOf));
  return pairs;
}
