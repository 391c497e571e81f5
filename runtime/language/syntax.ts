// The statements of a patch file, as written.
import type { Place } from "../errors.ts";
import type { Phrase, Word } from "./words.ts";

/** A stretch of the text, just as it stands. */
export interface Written {
  readonly place: Place;
  readonly text: string;
}

export interface BoxSyntax {
  readonly place: Place;
  /** Between the brackets, on one line. */
  readonly text: string;
  /** With its brackets, just as in a `.gp` file. */
  readonly written?: string;
  readonly className: string;
  readonly args: readonly Word[];
  /** What follows the commas. For a message box, its whole contents. */
  readonly phrases: readonly Phrase[];
  /** Whether a mistake kept its words from being read. Only `parseTolerantly` gives such a box. */
  readonly isBroken?: boolean;
}

/** A box or the name of one, or with both, a definition. */
export interface Item {
  readonly place: Place;
  readonly lastLine: number;
  readonly name?: string;
  readonly box?: BoxSyntax;
  readonly port: number;
}

export type Statement = { readonly place: Place; readonly lastLine: number } & (
  | { readonly kind: "chain"; readonly items: readonly Item[] }
  | { readonly kind: "send"; readonly target: Item; readonly phrases: readonly Phrase[]; readonly message: Written }
  | { readonly kind: "param"; readonly name: string; readonly initial?: Word; readonly value?: Written }
  | { readonly kind: "def"; readonly name: string; readonly body: readonly Statement[] }
  | { readonly kind: "disconnect"; readonly from: Item; readonly to: Item }
  | { readonly kind: "del"; readonly name: string }
);

export function itemsOf(statement: Statement): readonly Item[] {
  if (statement.kind === "chain") return statement.items;
  return statement.kind === "send" ? [statement.target] : [];
}

const wordings = new WeakMap<BoxSyntax, string>();

/** The same for two boxes that differ only in their spacing and comments. */
export function wordingOf(box: BoxSyntax): string {
  const wording =
    wordings.get(box) ??
    JSON.stringify([box.className, box.args, box.phrases], (_, value) =>
      typeof value === "bigint" ? { whole: String(value) } : value,
    );
  wordings.set(box, wording);
  return wording;
}
