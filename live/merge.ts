// Two versions of a patch's text, and what they make together. The session and the page both use this.
import { diff3Merge, diffComm, type MergeRegion } from "node-diff3";

export interface Merged {
  /** Where both have changed a line, it has both variants between Git's markers, and so does not load. */
  readonly text: string;
  readonly isClean: boolean;
}

const linesOf = (text: string): string[] => (text.trimEnd() === "" ? [] : text.trimEnd().split(/\r\n?|\n/));

/** Whether two texts differ in no more than their line ends, and the space at their end. */
export const isSameText = (a: string, b: string): boolean => a === b || linesOf(a).join("\n") === linesOf(b).join("\n");

/** diff3 takes changes that only touch for a conflict. In a patch, where each line stands by itself, they are none. */
function reconciled({ a, o, b }: NonNullable<MergeRegion<string>["conflict"]>): string[] | undefined {
  if (o.length === 0)
    return diffComm(b, a).flatMap(
      (part) => ("common" in part ? part.common : [...part.buffer1, ...part.buffer2]) ?? [],
    );
  // Each side may have changed lines in their places, and one may have added lines after them.
  const added = [a, b].map((side) => side.slice(o.length));
  if (Math.min(a.length, b.length) < o.length || added.every((lines) => lines.length > 0)) return undefined;
  const isInPlace = (side: readonly string[]): boolean =>
    side.length === o.length || o.every((line, i) => side[i] === line);
  const isApart = o.every((line, i) => a[i] === line || b[i] === line || a[i] === b[i]);
  if (!isApart || !isInPlace(a) || !isInPlace(b)) return undefined;
  return [...o.map((line, i) => (a[i] === line ? b[i] : a[i])), ...added.flat()];
}

export function merge(base: string, mine: string, theirs: string): Merged {
  let isClean = true;
  const lines = diff3Merge(linesOf(mine), linesOf(base), linesOf(theirs)).flatMap(({ ok = [], conflict }) => {
    const settled = conflict ? reconciled(conflict) : ok;
    if (settled || !conflict) return settled ?? [];
    isClean = false;
    return ["<<<<<<< mine", ...conflict.a, "=======", ...conflict.b, ">>>>>>> theirs"];
  });
  return { text: lines.map((line) => `${line}\n`).join(""), isClean };
}

/** The lines in which two versions differ, each marked with whose it is. */
export function differences(mine: string, theirs: string): string[] {
  return diffComm(linesOf(mine), linesOf(theirs)).flatMap((part) =>
    "common" in part
      ? []
      : [...part.buffer1.map((line) => `mine:   ${line}`), ...part.buffer2.map((line) => `theirs: ${line}`)],
  );
}
