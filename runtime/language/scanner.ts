import { LoadError, type Place } from "../errors.ts";
import type { Written } from "./syntax.ts";

const LOOKALIKES: Readonly<Record<string, string>> = {
  "“": 'a curly quote (“); write a straight one (")',
  "”": 'a curly quote (”); write a straight one (")',
  "„": 'a curly quote („); write a straight one (")',
  "‘": 'a curly quote (‘); write a straight double one (")',
  "’": 'a curly quote (’); write a straight double one (")',
  "–": "an en dash (–); write a hyphen (-)",
  "—": "an em dash (—); write a hyphen (-)",
  "‑": "a non-breaking hyphen (‑); write a plain one (-)",
  "−": "a minus sign (−); write a hyphen (-)",
  "→": "an arrow (→); write ->",
  "←": "an arrow (←); write <-",
};

const BLANKS = /(?:[^\S\n]|\u200b)*/y;
const COMMENT = /\/\/[^\n]*/y;

/** A fault that more lines could mend, such as a bracket that is still open. */
export class Unfinished extends LoadError {}

/** A position in the text of a patch. */
export class Scanner {
  readonly text: string;
  readonly #file: string;
  readonly #lineStarts = [0];
  readonly #firstLine: number;
  /** The comments that it has passed, by their offsets. */
  readonly #comments = new Map<number, string>();
  offset = 0;
  /** If set, `tolerate` collects faults here, and reading goes on. */
  faults: LoadError[] | undefined;
  /** Where the latest `skipBlanks` began. */
  offsetBeforeBlanks = 0;

  constructor(text: string, file: string, firstLine = 1) {
    this.#firstLine = firstLine;
    this.text = text.replace(/\r\n?/g, "\n");
    this.#file = file;
    for (let end = this.text.indexOf("\n"); end >= 0; end = this.text.indexOf("\n", end + 1))
      this.#lineStarts.push(end + 1);
  }

  get next(): string | undefined {
    return this.text[this.offset];
  }

  get atLineEnd(): boolean {
    return this.next === undefined || this.next === "\n";
  }

  place(offset = this.offset): Place {
    let line = 0;
    let beyond = this.#lineStarts.length;
    while (beyond - line > 1) {
      const middle = (line + beyond) >> 1;
      if (this.#lineStarts[middle] <= offset) line = middle;
      else beyond = middle;
    }
    return { file: this.#file, line: line + this.#firstLine, column: offset - this.#lineStarts[line] + 1 };
  }

  /** Moves past a text, or a sticky pattern, if it comes next. */
  take(wanted: string | RegExp): string | undefined {
    let found: string | undefined;
    if (typeof wanted === "string") found = this.text.startsWith(wanted, this.offset) ? wanted : undefined;
    else {
      wanted.lastIndex = this.offset;
      found = wanted.exec(this.text)?.[0];
    }
    this.offset += found?.length ?? 0;
    return found;
  }

  sees(wanted: string | RegExp): boolean {
    const start = this.offset;
    const isNext = this.take(wanted) !== undefined;
    this.offset = start;
    return isNext;
  }

  /** Gives what `read` gives. Where faults are collected, one goes to the list, and `recover` takes over at its place. */
  tolerate<T>(read: () => T, recover: () => T): T {
    if (!this.faults) return read();
    try {
      return read();
    } catch (error) {
      if (!(error instanceof LoadError)) throw error;
      const { line, column } = error.place;
      this.faults.push(error);
      this.offset = this.#lineStarts[line - this.#firstLine] + column - 1;
      return recover();
    }
  }

  /** Moves past spaces and a comment, up to the end of the line. */
  skipBlanks(): void {
    this.offsetBeforeBlanks = this.offset;
    this.take(BLANKS);
    const comment = this.take(COMMENT);
    if (comment) this.#comments.set(this.offset - comment.length, comment);
  }

  /** The text from `start` to `end`. Its comments count as part of it from now on. */
  cut(start: number, end = this.offset): Written {
    const text = this.text.slice(start, end);
    for (let at = text.indexOf("//"); at >= 0; at = text.indexOf("//", at + 1)) this.#comments.delete(start + at);
    return { place: this.place(start), text };
  }

  /** Those that are not part of anything that was cut. */
  comments(): Written[] {
    return [...this.#comments].sort(([a], [b]) => a - b).map(([offset, text]) => ({ place: this.place(offset), text }));
  }

  skipLines(): void {
    do this.skipBlanks();
    while (this.take("\n"));
  }

  fail(problem: string, offset = this.offset): never {
    throw new LoadError(this.place(offset), problem);
  }

  /** Like `fail`, where the fault may only be that the text has ended. */
  failForMore(problem: string, offset = this.offset): never {
    throw new (this.next === undefined ? Unfinished : LoadError)(this.place(offset), problem);
  }

  /** Refuses a character that a web page or a word processor put in the place of a plain one. */
  refuseLookalike(): void {
    const lookalike = LOOKALIKES[this.next ?? ""];
    if (lookalike) this.fail(`this is ${lookalike}`);
  }

  expected(what: string): never {
    this.refuseLookalike();
    const start = this.offset;
    const found = this.take(/\S{1,20}/y)?.replace(/\p{C}/gu, "?");
    const problem = `expected ${what}, got ${found ?? (this.next ? "the end of the line" : "the end of the file")}`;
    return found ? this.fail(problem, start) : this.failForMore(problem, start);
  }
}
