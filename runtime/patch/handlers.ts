import type { Grid } from "../grid/grid.ts";
import type { Operand } from "../grid/operand.ts";
import type { Atom } from "../language/atoms.ts";
import type { Message } from "./message.ts";

/** What an inlet does with each kind of message. A kind that has no handler is converted if it can be. */
export interface Handlers {
  bang?(): void;
  float?(value: number): void;
  symbol?(text: string): void;
  /** Also takes a bang, a float or a symbol, as a list of no atom or one. */
  list?(atoms: readonly Atom[]): void;
  /** Also takes a number, a list or a literal, as int32 unless it names a type. */
  grid?(grid: Grid): void;
  /** Like `grid`, but plain numbers arrive still untyped. */
  operand?(operand: Operand): void;
  /** By selector. */
  messages?: Readonly<Record<string, (atoms: readonly Atom[]) => void>>;
  /** Whatever nothing else takes. */
  anything?(message: Message): void;
  /** Whether `anything` gets a list of one atom or none as it is. That of a class that relays always does. */
  readonly keepsShortLists?: boolean;
}
