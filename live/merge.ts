// Two versions of a patch's text, and what they make together. The session and the page both use this.
import { diff3Merge, diffComm, diffIndices, type MergeRegion } from "node-diff3";

export interface Merged {
  /** Where both have changed a line, it has both variants between Git's markers, and so does not load. */
  readonly text: string;
  readonly isClean: boolean;
}

const linesOf = (text: string): string[] => (text.trimEnd() === "" ? [] : text.trimEnd().split(/\r\n?|\n/));

/** Whether two texts differ in no more than their line ends, and the space at their end. */
export const isSameText = (a: string, b: string): boolean => a === b || linesOf(a).join("\n") === linesOf(b).join("\n");

/** The lines that both sides have added at one place, each once. */
const union = (first: readonly string[], second: readonly string[]): string[] =>
  diffComm(first, second).flatMap(
    (part) => ("common" in part ? part.common : [...part.buffer1, ...part.buffer2]) ?? [],
  );

/** diff3 takes changes that only touch for a conflict. In a patch, where each line stands by itself, they are none. */
function reconciled({ a, o, b }: NonNullable<MergeRegion<string>["conflict"]>): string[] | undefined {
  const changes = [...diffIndices(o, b), ...diffIndices(o, a)]
    .map(({ buffer1: [from, length], buffer2Content: lines }) => ({ from, to: from + length, lines }))
    .sort((first, second) => first.from - second.from || first.to - second.to);
  const lines: string[] = [];
  let done = 0;
  for (const [i, { from, to, lines: added }] of changes.entries()) {
    const twin = changes[i + 1]?.from === from && changes[i + 1].to === to ? changes[i + 1] : undefined;
    if (from < done || (twin && from < to && twin.lines.join("\n") !== added.join("\n"))) return undefined;
    if (twin) twin.lines = union(added, twin.lines);
    else lines.push(...o.slice(done, from), ...added);
    if (!twin) done = to;
  }
  return [...lines, ...o.slice(done)];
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
