import { fail } from "../errors.ts";
import { showDims } from "../grid/dims.ts";
import { Grid } from "../grid/grid.ts";
import { literalOf, type Operand, operandOf } from "../grid/operand.ts";
import { type Atom, abridged, isList, isNumeric, showAtom, showAtoms, showNumber } from "../language/atoms.ts";
import { typeNamed } from "../numbers/types.ts";

/** `bang`, `symbol a`, `list 1 2`, or any other selector with its atoms. */
export interface Selected {
  readonly selector: string;
  readonly atoms: readonly Atom[];
}

/** A float travels as a plain number, and a grid as itself. */
export type Message = number | Grid | Selected;

export const BANG: Selected = { selector: "bang", atoms: [] };

export function symbol(text: string): Selected {
  return { selector: "symbol", atoms: [text] };
}

/** An empty list is a bang, and a list of one number or symbol is that atom. */
export function list(atoms: readonly Atom[]): Message {
  if (atoms.length === 0) return BANG;
  const [first] = atoms;
  if (atoms.length > 1 || isList(first)) return { selector: "list", atoms };
  return isNumeric(first) ? Number(first) : symbol(first);
}

/** A list that stays one, however short, as it does in a Pure Data file. */
const keptList = (atoms: readonly Atom[]): Selected => ({ selector: "list", atoms });

/** How a box makes its lists. It must ask as it is created, which tells `convert` that the answer matters to it. */
export function listFor({ enclosure }: { readonly enclosure: { readonly hasOldMessages?: boolean } }): typeof list {
  return enclosure.hasOldMessages ? keptList : list;
}

/** Whether it is a list that `list` would have made a bang, a number or a symbol. */
export const isShortList = ({ selector, atoms }: Selected): boolean =>
  atoms.length < 2 && selector === "list" && !isList(atoms[0]);

/** The bang, number or symbol that a short list stands for. Any other message stays as it is. */
export const collapsed = (message: Message): Message =>
  isSelected(message) && isShortList(message) ? list(message.atoms) : message;

/** The message that carries one atom, opening it if it is a list. */
export function messageFor(atom: Atom, listOf: typeof list = list): Message {
  return isList(atom) ? listOf(atom) : list([atom]);
}

/** The message that atoms spell, where a leading symbol is the selector. */
export function messageOf(atoms: readonly Atom[], listOf: typeof list = list): Message {
  const [selector] = atoms;
  if (selector === "#" || (atoms[1] === "#" && typeNamed(selector))) return { selector: "list", atoms };
  if (typeof selector !== "string") return list(atoms);
  const rest = atoms.slice(1);
  if (selector === "bang") return BANG;
  if (selector === "list") return listOf(rest);
  if (selector === "symbol") return symbol(typeof rest[0] === "string" ? rest[0] : "");
  if (selector !== "float") return { selector, atoms: rest };
  const [value = 0] = rest;
  return isNumeric(value) ? Number(value) : fail(`expected a number after float, got ${showAtom(value)}`);
}

export function isSelected(message: Message): message is Selected {
  return typeof message === "object" && !(message instanceof Grid);
}

export function isBang(message: Message): boolean {
  return isSelected(message) && message.selector === "bang";
}

/** Whether a message has a selector of its own, as opposed to bang, symbol or list. */
export function isWorded({ selector }: Selected): boolean {
  return selector !== "bang" && selector !== "symbol" && selector !== "list";
}

/** A message as a list: with its selector if that is a word, and a grid as its literal. */
export function atomsOf(message: Message): readonly Atom[] {
  if (typeof message === "number") return [message];
  if (message instanceof Grid) return literalOf(message);
  return isWorded(message) ? [message.selector, ...message.atoms] : message.atoms;
}

/** Several atoms as one: a list, unless there is just one. */
export function atomOf(atoms: readonly Atom[]): Atom {
  return atoms.length === 1 ? atoms[0] : atoms;
}

/** A message as the value of a setting. A short list of numbers stays a list. */
export function givenBy(message: Message): Atom | Grid {
  if (!isSelected(message)) return message;
  return isShortList(message) && message.atoms.every(isNumeric) ? message.atoms : atomOf(atomsOf(message));
}

export function operandIn(message: Message): Operand {
  const given = givenBy(message);
  return given instanceof Grid ? given : operandOf(given);
}

/** A message as it would be typed. */
export function showMessage(message: Message): string {
  if (typeof message === "number") return showNumber(message);
  if (message instanceof Grid) return showAtoms(literalOf(message));
  const { selector, atoms } = message;
  const needsNoSelector = selector === "list" && typeof atoms[0] !== "string" && !isShortList(message);
  return showAtoms(needsNoSelector ? atoms : [selector, ...atoms]);
}

/** A message in a few words, for an error. */
export function describe(message: Message): string {
  if (message instanceof Grid) return `a grid of dims ${showDims(message.dims)}`;
  return abridged(showMessage(isSelected(message) ? { ...message, atoms: message.atoms.slice(0, 30) } : message));
}
