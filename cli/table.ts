// The table of `--table`. Its rows wait in a temporary file, since the headings are known only once all have come.
import { mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, extname } from "node:path";
import { stringify } from "csv-stringify/sync";
import { openNamelessFile } from "../formats/io/nameless.ts";
import { checkWritable, isStandardOutput, isStream, openOutput } from "../formats/io/output.ts";
import type { Cell, Row, Value } from "../formats/pipeline/rows.ts";
import { attempt, errorCode, fail } from "../runtime/index.ts";
import { LineFile } from "./line-file.ts";

type Cells = readonly (Cell | undefined)[];
/** Turns the headings into the text that starts a table, and a function that spells its rows. */
type Dialect = (headings: readonly string[]) => [start: string, spell: (rows: readonly Cells[]) => string];

const delimited =
  (delimiter: string): Dialect =>
  (headings) => {
    // Spreadsheets of some countries split a CSV file at semicolons.
    const spell = (rows: readonly Cells[]): string =>
      stringify([...rows], { delimiter, escape_formulas: true, quoted_match: /[\r;]/ });
    return [spell([headings]), spell];
  };

const jsonLines: Dialect = (headings) => {
  const fields = (cells: Cells): string[] =>
    headings.map((heading, i) => `${JSON.stringify(heading)}:${JSON.stringify(cells[i] ?? null)}`);
  return ["", (rows) => rows.map((cells) => `{${fields(cells)}}\n`).join("")];
};

const DIALECTS = new Map([
  [".csv", delimited(",")],
  [".tsv", delimited("\t")],
  [".jsonl", jsonLines],
]);

export function dialectOf(path: string): Dialect {
  const suffix = attempt(`cannot write ${path}`, () => isStream(path)) ? extname(path) || ".csv" : extname(path);
  return (
    DIALECTS.get(suffix.toLowerCase()) ?? fail(`expected a .csv, .tsv or .jsonl file, or -, after --table, got ${path}`)
  );
}

/** What a `[column]` has been sent, over all the rows. */
interface Column {
  hasCell: boolean;
  longestList: number;
}

const ROWS_A_WRITE = 1024;

export class Table {
  readonly #path: string;
  readonly #columns = new Map<string, Column>();
  readonly #spool: LineFile<[file: string, rows: readonly Row[]]>;
  /** Where each part lies in the spool, in the order of the table. A file that failed leaves a hole. */
  readonly #places: (number | undefined)[] = [];

  constructor(path: string, columns: readonly string[]) {
    this.#path = path;
    for (const name of columns) this.#column(name);
    this.#naming(() => {
      if (!isStandardOutput(path)) mkdirSync(dirname(path), { recursive: true });
      checkWritable(path);
    });
    this.#spool = new LineFile(this.#spooling(() => openNamelessFile(tmpdir(), "ax+")));
  }

  /** `order` is the place of these rows among those of other files. By default they come last. */
  add(file: string, rows: readonly Row[], order = this.#places.length): void {
    for (const { values } of rows)
      for (const [name, value] of Object.entries(values)) {
        const column = this.#column(name);
        if (typeof value === "object") column.longestList = Math.max(column.longestList, value.length);
        else column.hasCell ||= value !== undefined;
      }
    this.#places[order] = this.#spooling(() => this.#spool.add([file, rows]));
  }

  /** The file appears whole or not at all. */
  write(): void {
    const fields = [...this.#columns].flatMap(([name, { hasCell, longestList }]) => [
      ...(hasCell || longestList === 0 ? [{ heading: name, name, index: undefined }] : []),
      ...Array.from({ length: longestList }, (_, index) => ({ heading: `${name}_${index}`, name, index })),
    ]);
    const [start, spell] = dialectOf(this.#path)(["file", "frame", ...fields.map(({ heading }) => heading)]);
    const cellsOf = (file: string, row: Row): Cells => {
      const values = new Map(Object.entries(row.values));
      return [row.file ?? file, row.frame, ...fields.map(({ name, index }) => cellIn(values.get(name), index))];
    };
    this.#naming(() => {
      const output = openOutput(this.#path, { keepsPart: false });
      const put = (text: string): void => output.write([Buffer.from(text)]);
      const waiting: Cells[] = [];
      put(start);
      for (const place of this.#places) {
        const [file, rows] = place === undefined ? ["", []] : this.#spool.at(place);
        for (const row of rows) if (waiting.push(cellsOf(file, row)) === ROWS_A_WRITE) put(spell(waiting.splice(0)));
      }
      put(spell(waiting));
      output.commit();
    });
  }

  #column(name: string): Column {
    const column = this.#columns.get(name) ?? { hasCell: false, longestList: 0 };
    this.#columns.set(name, column);
    return column;
  }

  #naming(action: () => void): void {
    attempt(`cannot write ${this.#path}`, () => {
      try {
        action();
      } catch (error) {
        // Whatever reads the table may stop early, as `head` does.
        if (errorCode(error) !== "EPIPE") throw error;
      }
    });
  }

  #spooling<T>(action: () => T): T {
    return attempt(`cannot keep the rows of the table in ${tmpdir()}`, action);
  }
}

function cellIn(value: Value | undefined, index: number | undefined): Cell | undefined {
  if (typeof value === "object") return index === undefined ? undefined : value[index];
  return index === undefined ? value : undefined;
}
