// Messages that pass between a caller and a patch. They are checked and copied, so that neither side shares an array.
import { checkArray, checkString, isArray, refuse } from "../runtime/arguments.ts";
import { fail } from "../runtime/errors.ts";
import { Grid } from "../runtime/grid/grid.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import { LIMITS } from "../runtime/limits.ts";
import type { Message, Selected } from "../runtime/patch/message.ts";
import * as messages from "../runtime/patch/message.ts";

/** A grid passes too, since a setting takes one in the place of an atom. */
export function copyOfAtom(name: string, value: unknown, depth = 0): Atom {
  if (typeof value === "number" || typeof value === "string" || typeof value === "bigint") return value;
  if (value instanceof Grid) return value as unknown as Atom;
  if (!isArray(value)) refuse("a number, a string or an array of them", name, value);
  if (depth >= LIMITS.nesting)
    fail(`the arrays of ${name} are past the limit of ${LIMITS.nesting} deep`, "INVALID_ARG");
  return Array.from(value, (item) => copyOfAtom(name, item, depth + 1));
}

export function copyOfAtoms(name: string, value: unknown): readonly Atom[] {
  return isArray(value) ? (copyOfAtom(name, value) as readonly Atom[]) : checkArray(name, value, copyOfAtom);
}

export function copyOfMessage(name: string, value: unknown): Message {
  if (typeof value === "number" || value instanceof Grid) return value;
  if (value === messages.BANG) return messages.BANG;
  if (typeof value === "object" && value !== null && "selector" in value) {
    const { selector, atoms = [] } = value as Partial<Selected>;
    return { selector: checkString(`the selector of ${name}`, selector), atoms: copyOfAtoms(name, atoms) };
  }
  const words = typeof value === "string" ? JSON.stringify(value.split(" ")) : "…";
  const hint = typeof value === "string" || isArray(value) ? `; for atoms, use messageOf(${words})` : "";
  return refuse("a number, a Grid or { selector, atoms }", name, value, hint);
}

export function symbol(text: string): Selected {
  return messages.symbol(checkString("text", text));
}

/** An empty list is a bang, and a list of one number or symbol is that atom. */
export function list(atoms: readonly Atom[]): Message {
  return messages.list(copyOfAtoms("atoms", atoms));
}

/** The message that atoms spell, where a leading symbol is the selector. */
export function messageOf(atoms: readonly Atom[]): Message {
  return messages.messageOf(copyOfAtoms("atoms", atoms));
}

/** A message as it would be typed. */
export function showMessage(message: Message): string {
  return messages.showMessage(copyOfMessage("message", message));
}
