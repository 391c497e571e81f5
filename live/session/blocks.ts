// A patch's text in pieces, so that an edit rewrites only the lines that it touches.
import { layOut } from "../../runtime/language/layout.ts";
import type { BoxModel, PatchModel } from "../../runtime/language/model.ts";
import { parseWithComments } from "../../runtime/language/parser.ts";
import type { Statement, Written } from "../../runtime/language/syntax.ts";
import type { Change } from "./splicing.ts";

/** The lines of one statement, or of what an edit has left of it, or those between two statements. */
export interface Block {
  readonly statements: readonly Statement[];
  readonly comments: readonly Written[];
  readonly lines: readonly string[];
}

export function blockOf(statements: readonly Statement[], comments: readonly Written[] = []): Block {
  return { statements, comments, lines: layOut(statements, comments) };
}

export function blocksOfText(text: string, file: string): Block[] {
  const { statements, comments } = parseWithComments(text, file);
  const lines = text.trimEnd() === "" ? [] : text.trimEnd().split(/\r\n?|\n/);
  const blocks: Block[] = [];
  let done = 0;
  let commentsDone = 0;
  const takeUpTo = (lastLine: number, ...statements: Statement[]): void => {
    const first = commentsDone;
    while (comments[commentsDone]?.place.line <= lastLine) commentsDone++;
    if (lastLine > done)
      blocks.push({ statements, comments: comments.slice(first, commentsDone), lines: lines.slice(done, lastLine) });
    done = lastLine;
  };
  for (const statement of statements) {
    takeUpTo(statement.place.line - 1);
    takeUpTo(statement.lastLine, statement);
  }
  takeUpTo(lines.length);
  return blocks;
}

/** For a patch that was not written as statements: names such as `metro1` let the prompt speak of its boxes. */
export function lentNames({ boxes }: PatchModel): Map<BoxModel, string> {
  const counts = new Map<string, number>();
  return new Map(
    boxes.map((box) => {
      const stem = /[a-z][a-z_]*/i.exec(box.className)?.[0] ?? "box";
      counts.set(stem, (counts.get(stem) ?? 0) + 1);
      return [box, stem + counts.get(stem)];
    }),
  );
}

export function blocksOfModel({ boxes, cords }: PatchModel, names: ReadonlyMap<BoxModel, string>): Block[] {
  const chains = [
    ...boxes.map((box) => [{ place: box.place, name: names.get(box), box, port: 0 }]),
    ...cords.map(({ from, to }) =>
      [from, to].map(({ box, index }) => ({ place: to.place, name: names.get(box), port: index })),
    ),
  ];
  return chains.map((ends) => {
    const { place } = ends[0];
    const items = ends.map((end) => ({ ...end, lastLine: place.line }));
    return blockOf([{ kind: "chain", place, lastLine: place.line, items }]);
  });
}

export function changed(blocks: readonly Block[], change: Change): Block[] {
  return blocks.flatMap((block) => {
    const statements = block.statements.flatMap(change);
    if (statements.length === block.statements.length && statements.every((each, i) => each === block.statements[i]))
      return block;
    return statements.length + block.comments.length === 0 ? [] : blockOf(statements, block.comments);
  });
}
