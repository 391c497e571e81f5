// Writes statements back as text, in one style. The author's line breaks and comments stay where they are.
import { FORMULA_CLASSES, PROSE_CLASSES, parseWithComments, SHADER_CLASSES } from "./parser.ts";
import type { Item, Statement, Written } from "./syntax.ts";

const INDENT = "  ";
const WIDTH = 120;
const QUOTED = /("(?:\\"|[^"])*")/;

/** One space between words, none inside brackets, and one after a comma. `${ a}` is not `${a}`, so it is let be. */
function tidied(text: string): string {
  const tidy = (piece: string): string =>
    piece
      .replace(/\s+/g, " ")
      .replace(/(?<=[[(]|(?<!\$)\{) | (?=[\]),])|(?<!\$\{\S*) (?=\})/g, "")
      .replace(/,(?![ \]])/g, ", ");
  return text
    .split(QUOTED)
    .map((piece, i) => (i % 2 === 0 ? tidy(piece) : piece))
    .join("")
    .trimEnd();
}

class Page {
  readonly lines: string[] = [];
  readonly #comments: Written[];
  /** The line of the source at which the last thing that was written ended. */
  #lastLine = Infinity;

  constructor(comments: readonly Written[]) {
    this.#comments = comments.toReversed();
  }

  get #column(): number {
    return this.lines[this.lines.length - 1].length;
  }

  statements(statements: readonly Statement[], indent: string): void {
    for (const statement of statements) {
      this.#startLine(statement.place.line, indent);
      this.#statement(statement, indent);
      this.#lastLine = statement.lastLine;
    }
  }

  /** Writes the comments above a line of the source. */
  commentsAbove(line: number, indent: string): void {
    while ((this.#comments.at(-1)?.place.line ?? Infinity) < line) {
      const { place, text } = this.#comments.pop() as Written;
      if (place.line === this.#lastLine) this.#add(` ${text.trimEnd()}`);
      else this.#newLine(place.line, indent + text.trimEnd());
    }
  }

  #statement(statement: Statement, indent: string): void {
    switch (statement.kind) {
      case "chain":
        this.#chain(statement.items, indent + INDENT);
        break;
      case "send":
        this.#item(statement.target);
        this.#add(" <- ");
        this.#written(statement.message);
        break;
      case "disconnect":
        this.#item(statement.from);
        this.#add(" -/> ");
        this.#item(statement.to);
        break;
      case "param":
        this.#add(`param ${statement.name}${statement.value ? " = " : ""}`);
        if (statement.value) this.#written(statement.value);
        break;
      case "del":
        this.#add(`del ${statement.name}`);
        break;
      case "def":
        this.#add(`def ${statement.name}`);
        this.statements(statement.body, indent + INDENT);
        this.commentsAbove(statement.lastLine, indent + INDENT);
        this.lines.push(`${indent}end`);
    }
  }

  #chain([first, ...rest]: readonly Item[], indent: string): void {
    this.#item(first);
    for (const item of rest) {
      const isTooLong = this.#column + " -> ".length + firstLineOf(item).length > WIDTH;
      if (item.place.line > this.#lastLine || isTooLong) {
        this.commentsAbove(item.place.line, indent);
        this.lines.push(`${indent}-> `);
      } else this.#add(" -> ");
      this.#item(item);
    }
  }

  #item(item: Item): void {
    const { box, lastLine } = item;
    if (box?.written?.includes("\n")) {
      this.#add(nameOf(item));
      this.#written({ place: box.place, text: box.written });
      this.#add(portOf(item));
    } else this.#add(firstLineOf(item));
    this.#lastLine = lastLine;
  }

  /** What spans several lines, such as a kernel, was lined up by hand, and moves as one block. */
  #written({ place, text }: Written): void {
    const [first, ...rest] = text.split("\n");
    const shift = this.#column - (place.column - 1);
    this.#add(rest.length === 0 ? tidied(first) : first.trimEnd());
    for (const line of rest) {
      const depth = line.slice(0, line.search(/\S|$/)).replaceAll("\t", INDENT).length;
      this.lines.push((" ".repeat(Math.max(0, depth + shift)) + line.trim()).trimEnd());
    }
  }

  #startLine(line: number, indent: string): void {
    this.commentsAbove(line, indent);
    this.#newLine(line, indent);
  }

  #newLine(line: number, text: string): void {
    if (line > this.#lastLine + 1) this.lines.push("");
    this.lines.push(text);
    this.#lastLine = line;
  }

  #add(text: string): void {
    this.lines[this.lines.length - 1] += text;
  }
}

const nameOf = ({ name, box }: Item): string => (name === undefined ? "" : box ? `${name} = ` : name);

const portOf = ({ port }: Item): string => (port === 0 ? "" : `:${port}`);

function firstLineOf(item: Item): string {
  const { box } = item;
  if (!box) return nameOf(item) + portOf(item);
  const [line, ...more] = (box.written ?? `[${box.text}]`).split("\n");
  if (more.length > 0) return nameOf(item) + line.trimEnd();
  if (PROSE_CLASSES.includes(box.className)) return nameOf(item) + line + portOf(item);
  const isFormula = [...FORMULA_CLASSES, ...SHADER_CLASSES].includes(box.className);
  return nameOf(item) + (isFormula ? `[${box.text}]` : tidied(line)) + portOf(item);
}

/** The lines of these statements, with each comment at its place among them. */
export function layOut(statements: readonly Statement[], comments: readonly Written[] = []): string[] {
  const page = new Page(comments);
  page.statements(statements, "");
  page.commentsAbove(Infinity, "");
  return page.lines;
}

export const joinLines = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");

export function formatPatch(text: string, file: string): string {
  const { statements, comments } = parseWithComments(text, file);
  return joinLines(layOut(statements, comments));
}
