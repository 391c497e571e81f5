// From the messages of `[column]` boxes to the rows of a table.
import {
  type Atom,
  atomsOf,
  describe,
  fail,
  Grid,
  isList,
  type Message,
  shortestFloat32,
  showNumber,
  textOf,
} from "../../runtime/index.ts";

export type Cell = number | string;
/** A list fills one column for each of its cells. */
export type Value = Cell | readonly Cell[];

export interface Row {
  /** The frame's own file, if the input is many files. */
  readonly file?: string;
  readonly frame: number;
  readonly values: Readonly<Record<string, Value>>;
}

/** Spreadsheets have 16,384 columns. */
const MAX_CELLS = 4096;

/** What JSON cannot hold as a number becomes text. */
function cellOf(atom: Atom): Cell {
  if (isList(atom) || typeof atom === "string") return textOf(atom);
  const isExact = typeof atom === "number" ? Number.isFinite(atom) : Number.isSafeInteger(Number(atom));
  return isExact ? Number(atom) : showNumber(atom);
}

function valueIn(message: Message): Value {
  if (typeof message === "number") return cellOf(message);
  if (message instanceof Grid) {
    if (message.size > MAX_CELLS) fail(`expected at most ${MAX_CELLS} values for a row, got ${describe(message)}`);
    const cells = Array.from<number | bigint, Cell>(message.stored(), (value) =>
      cellOf(message.type === "float32" ? shortestFloat32(Number(value)) : value),
    );
    return message.dims.length === 0 ? cells[0] : cells;
  }
  if (message.selector === "list") return message.atoms.flat(Infinity as 1).map(cellOf);
  return message.selector === "bang" ? "bang" : atomsOf(message).map(textOf).join(" ");
}

export class RowBuilder {
  #columns = new Map<string, Value[]>();
  /** What was recorded as the patch loaded. */
  #constants = new Map<string, Value[]>();

  get isEmpty(): boolean {
    return this.#columns.size === 0;
  }

  record(column: string, message: Message): void {
    const values = this.#columns.get(column) ?? [];
    this.#columns.set(column, values);
    values.push(valueIn(message));
  }

  /** Makes what has been recorded so far hold for every frame that gives it no other value. */
  keepAsConstants(): void {
    this.#constants = this.#columns;
    this.#columns = new Map();
  }

  /** The rows of a frame: as many as its fullest column has values, with a single value repeated on each. */
  take(frame: number, file?: string): Row[] {
    const columns = [...new Map([...this.#constants, ...this.#columns])];
    this.#columns = new Map();
    const length = Math.max(1, ...columns.map(([, values]) => values.length));
    return Array.from({ length }, (_, row) => {
      const cells = columns.map(([name, values]) => [name, values[values.length === 1 ? 0 : row]]);
      return { file, frame, values: Object.fromEntries(cells) };
    });
  }
}
