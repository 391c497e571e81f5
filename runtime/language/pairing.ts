// Tells which box of an edited patch is which box of the old one, also where boxes have no names.
import type { BoxModel, PatchModel } from "./model.ts";
import { wordingOf } from "./syntax.ts";

/** A box, and what it must have in common with its partner. */
type Candidate = readonly [key: string, box: BoxModel];
type Describe = (box: BoxModel) => string;

/** The boxes at the far ends of each box's cords, keyed by the way that leads there. */
function neighboursIn({ cords }: PatchModel): Map<BoxModel, Candidate[]> {
  return grouped(
    cords.flatMap(({ from, to }): [BoxModel, Candidate][] => [
      [from.box, [`${from.index}>${to.index}`, to.box]],
      [to.box, [`${to.index}<${from.index}`, from.box]],
    ]),
  );
}

function grouped<Key, Value>(entries: readonly (readonly [Key, Value])[]): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const [key, value] of entries) {
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(value);
  }
  return groups;
}

/**
 * For each box of `after`, the box of `before` that it continues or replaces. The surest signs count first: a name,
 * a wording that no other box has, a cord to a box that is already paired, and last the order of the text.
 */
export function pairBoxes(before: PatchModel, after: PatchModel): Map<BoxModel, BoxModel> {
  const pairs = new Map<BoxModel, BoxModel>();
  const unpairedOld = new Set(before.boxes);
  const unpairedNew = new Set(after.boxes);
  const unexplored: (readonly [BoxModel, BoxModel])[] = [];
  const pair = (old: BoxModel | undefined, box: BoxModel): void => {
    if (!old || !unpairedOld.has(old) || !unpairedNew.has(box)) return;
    unpairedOld.delete(old);
    unpairedNew.delete(box);
    pairs.set(box, old);
    unexplored.push([old, box]);
  };
  for (const box of after.boxes) pair(box, box);
  for (const [name, box] of after.names) pair(before.names.get(name), box);
  if (unpairedOld.size === 0 || unpairedNew.size === 0) return pairs;

  const pairUnique = (olds: readonly Candidate[], news: readonly Candidate[]): void => {
    const groups = grouped(olds);
    for (const [key, boxes] of grouped(news))
      if (boxes.length === 1 && groups.get(key)?.length === 1) pair(groups.get(key)?.[0], boxes[0]);
  };
  const candidates = (boxes: ReadonlySet<BoxModel>, describe: Describe): Candidate[] =>
    Array.from(boxes, (box) => [describe(box), box]);
  const [oldNeighbours, newNeighbours] = [before, after].map(neighboursIn);
  const followCords = (describe: Describe): void => {
    const free = (boxes: ReadonlySet<BoxModel>, neighbours: readonly Candidate[] = []): Candidate[] =>
      neighbours.filter(([, box]) => boxes.has(box)).map(([way, box]) => [`${way} ${describe(box)}`, box]);
    for (const [old, box] of unexplored)
      pairUnique(free(unpairedOld, oldNeighbours.get(old)), free(unpairedNew, newNeighbours.get(box)));
    unexplored.length = 0;
  };

  const placed: Describe = (box) => `${box.position?.x} ${box.position?.y} ${wordingOf(box)}`;
  for (const describe of [placed, wordingOf])
    pairUnique(candidates(unpairedOld, describe), candidates(unpairedNew, describe));
  followCords(wordingOf);
  const alike = grouped(candidates(unpairedOld, wordingOf));
  for (const box of unpairedNew) {
    pair(
      alike.get(wordingOf(box))?.find((old) => unpairedOld.has(old)),
      box,
    );
    followCords(wordingOf);
  }

  // Each remaining box has changed, and replaces a box of its class that had the same neighbours.
  const classOf: Describe = (box) => box.className;
  for (const [box, old] of pairs) unexplored.push([old, box]);
  followCords(classOf);
  pairUnique(candidates(unpairedOld, classOf), candidates(unpairedNew, classOf));
  return pairs;
}
