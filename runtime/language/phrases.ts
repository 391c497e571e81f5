// Reads what stands inside a box or after `<-`: words, nested lists, and the commas between messages.
import { LIMITS } from "../limits.ts";
import { numberIn } from "./atoms.ts";
import type { Scanner } from "./scanner.ts";
import { FORMULA_REFERENCE, type Phrase, symbolWord, type Word } from "./words.ts";

const BARE_WORD = /(?:\$\{[^\s{}]*\}|[^\s"(){}[\],;])+/y;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "{": "}", "[": "]" };

function unclosed(scanner: Scanner, opened: number): never {
  const opener = scanner.text[opened];
  return scanner.failForMore(`this ${opener} is never closed; expected ${CLOSERS[opener]}`, opened);
}

function readQuoted(scanner: Scanner): Word {
  const opened = scanner.offset++;
  let text = "";
  while (!scanner.take('"')) {
    if (scanner.atLineEnd)
      scanner.fail(`this " is never closed${/[”“]/.test(text) ? "; a curly quote (”) does not close it" : ""}`, opened);
    text += scanner.take('\\"') ? '"' : scanner.text[scanner.offset++];
  }
  return symbolWord(text, true);
}

function readList(scanner: Scanner, depth: number): Word[] {
  if (depth > LIMITS.nesting) scanner.fail(`brackets are past the limit of ${LIMITS.nesting} deep`);
  const opened = scanner.offset++;
  const words: Word[] = [];
  for (scanner.skipLines(); !scanner.take(CLOSERS[scanner.text[opened]]); scanner.skipLines()) {
    if (scanner.next === ",") scanner.fail("a list has no commas; separate its atoms with spaces");
    if (scanner.next === undefined || "[])}".includes(scanner.next)) unclosed(scanner, opened);
    words.push(readWord(scanner, depth));
  }
  return words;
}

export function readWord(scanner: Scanner, depth = 0): Word {
  if (scanner.next === '"') return readQuoted(scanner);
  if (scanner.next === "(" || scanner.next === "{") return readList(scanner, depth + 1);
  scanner.refuseLookalike();
  if (scanner.next === ";")
    scanner.fail("a ; belongs only between the messages of a [msg] box; quote it to make a symbol");
  const text = scanner.take(BARE_WORD) ?? scanner.expected("a number, a symbol or a list");
  return numberIn(text) ?? symbolWord(text);
}

/** Matches just after a comma that has digits on both sides. `1,2,3` is three messages, and no number. */
const DECIMAL_COMMA = /(?<=(?<![\w$.,])(-?\d+,))\d+(?![\d.]|,\d)/y;

function decimalCommaBefore({ text, offset }: Scanner): Pick<Phrase, "decimalComma"> {
  DECIMAL_COMMA.lastIndex = offset;
  const match = DECIMAL_COMMA.exec(text);
  return match ? { decimalComma: match[1] + match[0] } : {};
}

/** In a `text` message, a dash or a curly quote is meant as it is written. */
const PUNCTUATED_WORD = /[–—„“”‘’→←][^\s"(){}[\],;]*/y;

/** Reads up to the `]` of the box opened at `opened`, or without one, to the end of the line. */
export function readPhrases(scanner: Scanner, opened?: number, allowsSemicolons = false): Phrase[] {
  const phrases: { words: Word[]; afterSemicolon?: boolean; decimalComma?: string }[] = [{ words: [] }];
  for (;;) {
    if (opened === undefined) {
      scanner.skipBlanks();
      if (scanner.atLineEnd) return phrases;
    } else {
      scanner.skipLines();
      if (scanner.take("]")) return phrases;
      if (scanner.next === undefined || scanner.next === "[") unclosed(scanner, opened);
    }
    if (scanner.take(",")) phrases.push({ words: [], ...decimalCommaBefore(scanner) });
    else if (allowsSemicolons && scanner.take(";")) phrases.push({ words: [], afterSemicolon: true });
    else {
      const { words } = phrases[phrases.length - 1];
      const punctuation = words[0] === "text" ? scanner.take(PUNCTUATED_WORD) : undefined;
      words.push(punctuation === undefined ? readWord(scanner) : symbolWord(punctuation));
    }
  }
}

/** The rest of a box as one text. */
export function readFormula(scanner: Scanner, opened: number): Word {
  const pieces: string[] = [];
  for (scanner.skipLines(); !scanner.take("]"); scanner.skipLines()) {
    scanner.refuseLookalike();
    pieces.push(scanner.take(/[^\s[\]]+/y) ?? unclosed(scanner, opened));
  }
  return symbolWord(pieces.join(" "), false, FORMULA_REFERENCE);
}

/** Words up to the `]` or a comma. Each is a symbol, so that 007, a dash and brackets stay as they are written. */
export function readProse(scanner: Scanner, opened: number): Word[] {
  const words: Word[] = [];
  for (scanner.skipLines(); scanner.next !== "]" && scanner.next !== ","; scanner.skipLines()) {
    if (scanner.next === '"') words.push(readQuoted(scanner));
    else words.push(symbolWord(scanner.take(/[^\s"[\],]+/y) ?? unclosed(scanner, opened)));
  }
  return words;
}

/** Like `readFormula`, but it stops before the `]`, or before a comma that is outside brackets and quotes. */
export function readShader(scanner: Scanner, opened: number): Word {
  let text = "";
  let depth = 0;
  for (scanner.skipLines(); scanner.next !== "]" && !(scanner.next === "," && depth <= 0); ) {
    if (text === "" || text.endsWith(" ")) scanner.refuseLookalike();
    const piece = scanner.take(/"(?:\\"|[^"\n])*"|[^\s[\](),"]+|[(),"]/y) ?? unclosed(scanner, opened);
    if (piece === "(") depth++;
    if (piece === ")") depth--;
    text += piece;
    if (!/\s/.test(scanner.next ?? "")) continue;
    scanner.skipLines();
    text += " ";
  }
  return symbolWord(text.trim(), false, FORMULA_REFERENCE);
}
