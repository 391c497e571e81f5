// The statements of a patch file, as written.
import type { Place } from "../errors.ts";
import type { Phrase, Word } from "./words.ts";

export interface BoxSyntax {
  readonly place: Place;
  /** Between the brackets, on one line. */
  readonly text: string;
  readonly className: string;
  readonly args: readonly Word[];
  /** What follows the commas. For a message box, its whole contents. */
  readonly phrases: readonly Phrase[];
}

/** A box or the name of one, or with both, a definition. */
export interface Item {
  readonly place: Place;
  readonly name?: string;
  readonly box?: BoxSyntax;
  readonly port: number;
}

export type Statement = { readonly place: Place } & (
  | { readonly kind: "chain"; readonly items: readonly Item[] }
  | { readonly kind: "send"; readonly target: Item; readonly phrases: readonly Phrase[] }
  | { readonly kind: "param"; readonly name: string; readonly initial?: Word }
  | { readonly kind: "def"; readonly name: string; readonly body: readonly Statement[] }
  | { readonly kind: "disconnect"; readonly from: Item; readonly to: Item }
  | { readonly kind: "del"; readonly name: string }
);
