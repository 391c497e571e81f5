import { type Atom, textOf } from "./atoms.ts";

/** `$1` or `$name`, with the text that it was written as. */
export interface Reference {
  readonly name: string;
  readonly written: string;
}

/** A symbol with references in it. One that is nothing but a reference stands for any atom. */
export class Template {
  readonly parts: readonly (string | Reference)[];
  /** Quoted text may hold a dollar sign that refers to nothing. */
  readonly isQuoted: boolean;
  /** A formula takes a param's value, since its spelling could change the arithmetic. */
  readonly isFormula: boolean;

  constructor(parts: readonly (string | Reference)[], isQuoted = false, isFormula = false) {
    this.parts = parts;
    this.isQuoted = isQuoted;
    this.isFormula = isFormula;
  }

  /** The reference that is all there is to it, if so. */
  get lone(): Reference | undefined {
    const [part] = this.parts;
    return this.parts.length === 1 && !this.isQuoted && typeof part !== "string" ? part : undefined;
  }
}

/** An atom as it is written, before its references are filled in. */
export type Word = number | bigint | string | Template | readonly Word[];

/** One message of a box or a send. In a message box, a semicolon directs it to the receiver that it names. */
export interface Phrase {
  readonly words: readonly Word[];
  readonly afterSemicolon?: boolean;
  /** The text around the comma before it, if that looks like a decimal comma, as in `0,5`. */
  readonly decimalComma?: string;
}

export const ANY_REFERENCE = /\$(?:\{((?:file\.)?[\p{L}\p{N}_-]+)\}|(\d+|[\p{L}_][\p{L}\p{N}_]*))/gu;
/** Formulas have their own use for `$f1` and the like. */
export const FORMULA_REFERENCE = /\$(?:\{((?:file\.)?[\p{L}\p{N}_-]+)\}|(\d+))/gu;

export function symbolWord(text: string, isQuoted = false, pattern: RegExp = ANY_REFERENCE): string | Template {
  const parts: (string | Reference)[] = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    parts.push(text.slice(end, match.index), { name: match[1] ?? match[2], written: match[0] });
    end = match.index + match[0].length;
  }
  return end === 0
    ? text
    : new Template(
        [...parts, text.slice(end)].filter((part) => part !== ""),
        isQuoted,
        pattern === FORMULA_REFERENCE,
      );
}

export const isPositional = (reference: Reference): boolean => /^\d+$/.test(reference.name);

/** Gives a reference's value, or nothing to leave it for later. */
export type Lookup = (reference: Reference, template: Template) => Atom | undefined;

export function substitute(word: Word, lookup: Lookup): Word {
  if (!(word instanceof Template))
    return typeof word === "object" ? word.map((each) => substitute(each, lookup)) : word;
  const values = word.parts.map((part) => (typeof part === "string" ? part : lookup(part, word)));
  if (values.length === 1 && !word.isQuoted) return values[0] ?? word;
  const parts = values.map((value, i) => (value === undefined ? word.parts[i] : textOf(value)));
  return parts.every((part) => typeof part === "string") ? parts.join("") : new Template(parts, word.isQuoted);
}

/** Fills in every reference. */
export function resolve(words: readonly Word[], lookup: (reference: Reference, template: Template) => Atom): Atom[] {
  return words.map((word) => substitute(word, lookup) as Atom);
}
