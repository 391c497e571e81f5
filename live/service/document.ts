// The text of a patch as an editor holds it, mistakes and all. The rest of the language service answers from this.

import type { Place } from "../../runtime/errors.ts";
import type { LoadError } from "../../runtime/index.ts";
import { assemble, type PatchModel } from "../../runtime/language/model.ts";
import { parseTolerantly } from "../../runtime/language/parser.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import type { BoxSyntax, Statement, Written } from "../../runtime/language/syntax.ts";
import type { PatchSource } from "../../runtime/patch/library.ts";
import { dirname } from "../../runtime/paths.ts";
import type { Vocabulary } from "../workspace.ts";

/** A stretch of a document, as offsets in UTF-16 units. `to` is past its end. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface DocumentContext extends Vocabulary {
  readonly file: string;
  readonly params?: Params;
}

/** The statements of the whole patch, or of one `def`. */
export interface Block {
  readonly statements: readonly Statement[];
  readonly model: PatchModel;
  readonly outer?: Block;
  readonly def?: Extract<Statement, { kind: "def" }>;
}

export const contains = ({ from, to }: Span, offset: number): boolean => from <= offset && offset <= to;

/** A block and those around it, from the inside out. */
export const enclosing = (block: Block): Block[] => [block, ...(block.outer ? enclosing(block.outer) : [])];

export class PatchDocument {
  /** With LF line ends, whatever it came with. */
  readonly text: string;
  readonly context: DocumentContext;
  readonly comments: readonly Written[];
  /** The mistakes of syntax and of names. */
  readonly faults: readonly LoadError[];
  readonly source: PatchSource;
  /** The whole patch first, and each `def` after the block that it is in. */
  readonly blocks: readonly Block[];
  readonly #lineStarts = [0];

  constructor(text: string, context: DocumentContext) {
    this.text = text.replace(/\r\n?/g, "\n");
    this.context = context;
    for (const { index } of this.text.matchAll(/\n/g)) this.#lineStarts.push(index + 1);
    const { statements, comments, faults } = parseTolerantly(this.text, context.file);
    const model = assemble(statements, (fault) => faults.push(fault));
    this.comments = comments;
    this.faults = faults;
    this.source = { model, file: context.file, folder: dirname(context.file) };
    this.blocks = blocksWithin({ statements, model });
  }

  offsetOf({ line, column }: Pick<Place, "line" | "column">): number {
    const start = this.#lineStarts[line - 1] ?? this.text.length;
    return Math.min(start + column - 1, this.lineEnd(line));
  }

  /** The offset of a line's last character plus one, not counting its LF. */
  lineEnd(line: number): number {
    return (this.#lineStarts[line] ?? this.text.length + 1) - 1;
  }

  placeAt(offset: number): Place {
    const line = Math.max(1, this.#lineStarts.findLastIndex((start) => start <= offset) + 1);
    return { file: this.context.file, line, column: offset - this.#lineStarts[line - 1] + 1 };
  }

  spanOf({ place, text }: Written): Span {
    const from = this.offsetOf(place);
    return { from, to: from + text.length };
  }

  boxSpan({ place, written = "" }: BoxSyntax): Span {
    return this.spanOf({ place, text: written });
  }

  classSpan(box: BoxSyntax): Span {
    const before = /^\[(?:\s|\/\/.*)*/.exec(box.written ?? "")?.[0] ?? "";
    const from = this.offsetOf(box.place) + before.length;
    return { from, to: from + box.className.length };
  }

  blockAt(offset: number): Block {
    const { line } = this.placeAt(offset);
    return this.blocks.findLast(({ def }) => !def || (def.place.line < line && line <= def.lastLine)) as Block;
  }

  /** The statement that an offset is in, as far as that offset. */
  statementBefore(offset: number): string {
    const { line } = this.placeAt(offset);
    const statement = this.blockAt(offset).statements.find(
      ({ kind, place, lastLine }) => kind !== "def" && place.line <= line && line <= lastLine,
    );
    return this.text.slice(this.offsetOf({ line: statement?.place.line ?? line, column: 1 }), offset);
  }
}

function blocksWithin(block: Block): Block[] {
  const inner = block.statements.flatMap((def) => {
    const model = def.kind === "def" && block.model.defs.get(def.name);
    return model ? blocksWithin({ statements: def.body, model, outer: block, def }) : [];
  });
  return [block, ...inner];
}
