// The typed places of `pack`, `unpack` and `pipe`. A slot is its present value, a number or a symbol.
import { type Atom, type Box, fail, type Handlers, isNumeric, showAtom } from "../../runtime/index.ts";
import { complain } from "./arguments.ts";

/** The first value of the slot that an argument stands for. */
export function slotFor(arg: Atom): Atom {
  if (isNumeric(arg)) return Number(arg);
  if (arg === "f" || arg === "float") return 0;
  return arg === "s" || arg === "symbol" ? "symbol" : fail(`expected a number, f or s, got ${showAtom(arg)}`);
}

/** Complains of an atom that does not fit. */
export function fits(box: Pick<Box, "react">, slot: Atom, atom: Atom): boolean {
  const isFit = typeof slot === "string" ? typeof atom === "string" : isNumeric(atom);
  if (!isFit) complain(box, `expected a ${typeof slot === "string" ? "symbol" : "number"}, got ${showAtom(atom)}`);
  return isFit;
}

/** Puts each atom that fits in its slot, and returns false if the first does not. */
export function fill(box: Pick<Box, "react">, slots: Atom[], atoms: readonly Atom[]): boolean {
  let isFit = true;
  for (let i = Math.min(atoms.length, slots.length) - 1; i >= 0; i--) {
    isFit = fits(box, slots[i], atoms[i]);
    if (isFit) slots[i] = atoms[i];
  }
  return isFit;
}

export function slotInlet(slots: Atom[], index: number): Handlers {
  const keep = (atom: Atom): void => {
    slots[index] = atom;
  };
  return typeof slots[index] === "string" ? { symbol: keep } : { float: keep };
}
