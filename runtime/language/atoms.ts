import type { Scalar } from "../numbers/types.ts";

/** A number, a symbol or a nested list. A bigint is a whole number too large for a double. */
export type Atom = number | bigint | string | readonly Atom[];

export function isNumeric(atom: Atom | undefined): atom is Scalar {
  return typeof atom === "number" || typeof atom === "bigint";
}

export function isList(atom: Atom | undefined): atom is readonly Atom[] {
  return typeof atom === "object";
}

const WHOLE = /^([+-]?)(\d+|0x[\da-f]+)$/i;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The number that a word spells, if it spells one. */
export function numberIn(word: string): Scalar | undefined {
  const whole = WHOLE.exec(word);
  if (!whole) return DECIMAL.test(word) ? Number(word) : undefined;
  const sign = whole[1] === "-" ? -1 : 1;
  const rounded = Number(whole[2]);
  if (Number.isSafeInteger(rounded) || rounded > 2 ** 64) return sign * rounded + 0;
  return BigInt(sign) * BigInt(whole[2]);
}

export function showNumber(value: Scalar): string {
  if (typeof value === "bigint" || Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}

/** The shortest decimal that reads back as the same float32. */
export function shortestFloat32(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

/** An atom as a patch file would write it. */
export function showAtom(atom: Atom): string {
  if (isNumeric(atom)) return showNumber(atom);
  if (isList(atom)) return `(${showAtoms(atom)})`;
  const needsQuotes = atom === "" || /[\s"(){}[\],;]|^\/\//.test(atom) || numberIn(atom) !== undefined;
  return needsQuotes ? `"${atom.replaceAll('"', '\\"')}"` : atom;
}

export function showAtoms(atoms: readonly Atom[]): string {
  return atoms.map(showAtom).join(" ");
}

/** An atom as plain text, as when it becomes part of a symbol. */
export function textOf(atom: Atom): string {
  return typeof atom === "string" ? atom : showAtom(atom);
}

/** Cuts a long text down for an error message. */
export function abridged(text: string, length = 60): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).trimEnd()}…`;
}
