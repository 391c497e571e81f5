// Changes to single statements. Each gives the statements that are left in the place of the one that it was given.
import type { BoxModel } from "../../runtime/language/model.ts";
import { type Item, itemsOf, type Statement } from "../../runtime/language/syntax.ts";

export type Change = (statement: Statement) => readonly Statement[];
type CordTest = (from: Item, outlet: number, to: Item) => boolean;

/** A name alone is no statement. Nor is a box that has no name and no cord, unless it is one of the patch's ports. */
function chainOf(items: readonly Item[], dropsLoose: boolean): Statement[] {
  const [first] = items;
  if (items.length === 0) return [];
  if (items.length === 1) {
    const isLoose = first.name === undefined && !/^(in|out)let$/.test(first.box?.className ?? "");
    if (!first.box || (isLoose && dropsLoose)) return [];
  }
  const { place } = first;
  const kept = items.length === 1 ? [{ ...first, port: 0 }] : items;
  return [{ kind: "chain", place, lastLine: items[items.length - 1].lastLine, items: kept }];
}

/** Parts a chain at some of its cords, and leaves out some of its items. */
function parted(
  statement: Statement,
  isCut: CordTest,
  isGone: (item: Item) => boolean,
  dropsLoose: boolean,
): Statement[] {
  if (statement.kind !== "chain") return [statement];
  const pieces: Item[][] = [[]];
  statement.items.forEach((item, i) => {
    const from = statement.items[i - 1];
    if (isGone(item)) pieces.push([]);
    // At the head of a chain, a port would mean an outlet.
    else if (from && (isGone(from) || isCut(from, i === 1 ? from.port : 0, item))) pieces.push([{ ...item, port: 0 }]);
    else pieces[pieces.length - 1].push(item);
  });
  return pieces.length === 1 ? [statement] : pieces.flatMap((items) => chainOf(items, dropsLoose));
}

/** With `dropsLoose`, a box that is left with no name and no cord goes too, since nothing could reach it again. */
export const withoutCords =
  (isCut: CordTest, dropsLoose: boolean): Change =>
  (statement) =>
    parted(statement, isCut, () => false, dropsLoose);

export const withoutBox =
  (name: string, dropsLoose: boolean): Change =>
  (statement) =>
    statement.kind === "send" && statement.target.name === name
      ? []
      : parted(
          statement,
          () => false,
          (item) => item.name === name,
          dropsLoose,
        );

export const withoutSendsTo =
  (name: string): Change =>
  (statement) =>
    statement.kind === "send" && statement.target.name === name ? chainOf([statement.target], false) : [statement];

/** Gives an item that defines the name another box, or with none, makes it a mention of the name. */
export const withBox =
  (name: string, box: BoxModel | undefined): Change =>
  (statement) => {
    const defines = (item: Item): boolean => item.name === name && item.box !== undefined;
    const changed = (item: Item): Item => (defines(item) ? { ...item, box } : item);
    if (!itemsOf(statement).some(defines)) return [statement];
    if (statement.kind === "send") return [{ ...statement, target: changed(statement.target) }];
    return chainOf(itemsOf(statement).map(changed), false);
  };
