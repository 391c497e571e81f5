// What stands in a box: Pure Data's atoms, with the commas and brackets that GridFlow added.
import { LIMITS } from "../../limits.ts";
import { shortestFloat32 } from "../atoms.ts";
import { type Phrase, type Reference, Template, type Word } from "../words.ts";
import { damaged, type PdRecord } from "./records.ts";

const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "{": "}" };

/** Saving escapes a box's text once more than typing it did. This gives it back as typed, with `,` and `;` apart. */
export function typedWords(tokens: readonly string[]): string[] {
  return tokens.flatMap((token) => {
    const typed = token.replace(/\\(.)/gs, "$1");
    // A backslash in a number keeps it a symbol.
    if (typed !== token && NUMBER.test(typed)) return `\\${typed}`;
    return typed.match(/[,;]|(?:\\.?|[^,;\\])+/gs) ?? [];
  });
}

const unescaped = (typed: string): string => typed.replace(/\\(.)/gs, "$1");

/** Typed words as Pure Data shows them. */
export function shown(words: readonly string[]): string {
  return words.map((word, i) => (i === 0 || word === "," || word === ";" ? "" : " ") + unescaped(word)).join("");
}

export function numberIn(typed: string): number | undefined {
  if (!NUMBER.test(typed)) return undefined;
  const value = Math.fround(Number(typed)) + 0;
  // A grid of int32 must get the very number that Pure Data held.
  return Number.isInteger(value) && Math.abs(value) <= 2 ** 32 ? value : shortestFloat32(value);
}

/** Only a dollar sign before a digit refers to anything. */
export function symbolIn(typed: string): string | Template {
  const parts: (string | Reference)[] = [""];
  for (const [piece, name] of typed.matchAll(/\$(\d+)|\\.?|\$|[^$\\]+/gs))
    if (name === undefined) parts.push(`${parts.pop()}${unescaped(piece)}`);
    else parts.push({ name, written: piece }, "");
  return parts.length === 1 ? unescaped(typed) : new Template(parts.filter((part) => part !== ""));
}

export const wordIn = (typed: string): Word => numberIn(typed) ?? symbolIn(typed);

/** Parts the brackets from what they touch, unless they belong to a name such as `shot(2).png`. */
function aroundBrackets(typed: string): string[] {
  return /[\s\\]|^[^({].*[)}][^(){}]/.test(typed) ? [typed] : typed.split(/([(){}])/).filter((piece) => piece !== "");
}

/** The words of one message. Brackets make lists if they all pair up, and are otherwise text, as they are to Pure Data. */
function nested(typed: readonly string[], record: PdRecord): Word[] {
  const open: { words: Word[]; closer?: string }[] = [{ words: [] }];
  for (const piece of typed.flatMap(aroundBrackets)) {
    const { words, closer } = open[open.length - 1];
    if (piece === closer) open.pop();
    else if (piece === ")" || piece === "}") return typed.map(wordIn);
    else if (Object.hasOwn(CLOSERS, piece)) {
      if (open.length > LIMITS.nesting) damaged(record, `brackets are past the limit of ${LIMITS.nesting} deep`);
      open.push({ words: [], closer: CLOSERS[piece] });
      words.push(open[open.length - 1].words);
    } else words.push(wordIn(piece));
  }
  return open.length === 1 ? open[0].words : typed.map(wordIn);
}

/** The messages between commas and semicolons. There is always a first one, and any may be empty. */
export function phrasesIn(typed: readonly string[], record: PdRecord): Phrase[] {
  const messages: { typed: string[]; afterSemicolon?: true }[] = [{ typed: [] }];
  for (const word of typed)
    if (word === ",") messages.push({ typed: [] });
    else if (word === ";") messages.push({ typed: [], afterSemicolon: true });
    else messages[messages.length - 1].typed.push(word);
  return messages.map(({ typed, ...direction }) => ({ words: nested(typed, record), ...direction }));
}
