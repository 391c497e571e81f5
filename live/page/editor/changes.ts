import { diff } from "@codemirror/merge";
import { ChangeSet, Text } from "@codemirror/state";
import type { TextRange } from "../../view/protocol.ts";

/** The small changes that turn one text into another, through which a cursor or a mark keeps its place. */
export function changesBetween(before: string, after: string): ChangeSet {
  const changes = diff(before, after, { scanLimit: 500 }).map(({ fromA, toA, fromB, toB }) => ({
    from: fromA,
    to: toA,
    insert: after.slice(fromB, toB),
  }));
  return ChangeSet.of(changes, before.length);
}

/** Where a number of a document is in another text, if that has the same line but for the number's value. */
export function sameNumberIn(text: string, doc: Text, { from, to }: TextRange): TextRange | undefined {
  const line = doc.lineAt(from);
  const twin = Text.of(text.split("\n")).lineAt(changesBetween(doc.toString(), text).mapPos(from, -1));
  const before = doc.sliceString(line.from, from);
  const after = doc.sliceString(to, line.to);
  const number = twin.text.slice(before.length, twin.length - after.length);
  const isSame = twin.text === before + number + after && /^[-+.\de]+$/i.test(number);
  return isSame ? { from: twin.from + before.length, to: twin.to - after.length } : undefined;
}
