// A param that looks like a number, such as 007 or 1.50, is that number in a sum and keeps its spelling as text.
import { type Atom, isList, isNumeric, textOf } from "./atoms.ts";
import { parseValue } from "./parser.ts";
import { readWord } from "./phrases.ts";
import { Scanner } from "./scanner.ts";
import type { BoxSyntax } from "./syntax.ts";
import type { Word } from "./words.ts";

/** A number, or several, whose text is not the one that they would be printed with. */
export class Spelled {
  readonly value: Atom;
  readonly text: string;

  constructor(value: Atom, text: string) {
    this.value = value;
    this.text = text;
  }
}

export type ParamValue = Atom | Spelled;
export type Params = Readonly<Record<string, ParamValue>>;

export const atomFor = (param: ParamValue): Atom => (param instanceof Spelled ? param.value : param);
export const textFor = (param: ParamValue): string => (param instanceof Spelled ? param.text : textOf(param));

/** A value with the text that it was read from, if that is bare numbers and says more than the value. */
export function spelledAs(value: Atom, text: string): ParamValue {
  const isNumbers = isList(value) ? value.every(isNumeric) : isNumeric(value);
  const bare = text.trim();
  return isNumbers && /^[^({$]*$/.test(bare) && bare !== textOf(value) ? new Spelled(value, bare) : value;
}

/** The value of `name=value` on a command line. */
export const parseParam = (text: string): ParamValue => spelledAs(parseValue(text), text);

const argumentTexts = new WeakMap<BoxSyntax, string[]>();

/** Each argument of a box as it was written. A box from a Pure Data file has none. */
export function writtenArguments(box: BoxSyntax): readonly string[] {
  const known = argumentTexts.get(box);
  if (known || box.written === undefined) return known ?? [];
  const scanner = new Scanner(box.written, box.place.file);
  scanner.offset = box.written.indexOf(box.className) + box.className.length;
  const texts = box.args.map(() => {
    scanner.skipLines();
    const start = scanner.offset;
    readWord(scanner);
    return scanner.text.slice(start, scanner.offset);
  });
  argumentTexts.set(box, texts);
  return texts;
}

/** Says of each word of a box or a message, by its index, whether it is taken as text. */
export type IsText = (index: number, words: readonly Word[]) => boolean;

/** Among the words that follow `open`. */
export const isFileName: IsText = (index, words) =>
  words.length === 1 || words[index - 1] === "file" || words[index - 1] === "gzfile";

/** Among the words of a message, by its selector. */
export const isTextInMessage: IsText = (index, [selector, ...rest]) => {
  if (selector === "open" || selector === "load") return isFileName(index - 1, rest);
  return selector === "symbol" || selector === "text" || selector === "title";
};
