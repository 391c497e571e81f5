import { LIMITS } from "../limits.ts";
import { type Atom, isNumeric } from "./atoms.ts";
import { readFormula, readPhrases, readWord } from "./phrases.ts";
import { Scanner } from "./scanner.ts";
import type { BoxSyntax, Item, Statement } from "./syntax.ts";
import { type Phrase, resolve, type Word } from "./words.ts";

const NAME = /[\p{L}_](?:[\p{L}\p{N}_.]|-(?!\/?>))*/uy;
const CLASS_NAME = /[^\s"(){}[\],;]+/y;
/** These words are keywords only where they cannot be the name of a box. */
const KEYWORD = /(?:param|def|del|end)(?=\s|$)(?![^\S\n]*(?:=|:|->|-\/>|<-))/y;
const FORMULA_CLASSES = ["expr", "#expr", "@expr"];

export function parse(text: string, file: string): Statement[] {
  return readBlock(new Scanner(text, file), 0);
}

/** The value of `name=value` on a command line: a number, a list, or else the text just as it is. */
export function parseValue(text: string): Atom {
  const isBracketed = /^(\(.*\)|\{.*\})$/s.test(text.trim());
  if (!isBracketed && !/^[\s\da-fx.+-]+$/i.test(text)) return text;
  const atoms = resolve(readPhrases(new Scanner(text, "the command line"))[0].words, ({ written }) => written);
  if (!isBracketed && (atoms.length === 0 || !atoms.every(isNumeric))) return text;
  return atoms.length === 1 ? atoms[0] : atoms;
}

/** Reads to the end of the text, or of the `def` that began at `opened`. */
function readBlock(scanner: Scanner, depth: number, opened?: number): Statement[] {
  const statements: Statement[] = [];
  for (scanner.skipLines(); scanner.next !== undefined; scanner.skipLines()) {
    const start = scanner.offset;
    const keyword = scanner.take(KEYWORD);
    if (keyword === "end") return opened === undefined ? scanner.fail("this end has no def", start) : statements;
    statements.push(keyword ? readDeclaration(scanner, keyword, start, depth) : readWiring(scanner));
    endLine(scanner, keyword ? "the end of the line" : "->, <- or the end of the line");
  }
  return opened === undefined ? statements : scanner.fail("this def has no end", opened);
}

function endLine(scanner: Scanner, expected: string): void {
  scanner.skipBlanks();
  if (!scanner.atLineEnd) scanner.expected(expected);
}

function readDeclaration(scanner: Scanner, keyword: string, start: number, depth: number): Statement {
  const place = scanner.place(start);
  scanner.skipBlanks();
  const name = scanner.take(keyword === "def" ? CLASS_NAME : NAME) ?? scanner.expected(`a name after ${keyword}`);
  if (keyword === "del") return { kind: "del", place, name };
  if (keyword === "def") {
    if (depth >= LIMITS.nesting) scanner.fail(`patches are past the limit of ${LIMITS.nesting} deep`, start);
    endLine(scanner, "the end of the line");
    return { kind: "def", place, name, body: readBlock(scanner, depth + 1, start) };
  }
  scanner.skipBlanks();
  if (!scanner.take("=")) return { kind: "param", place, name };
  const words: Word[] = [];
  do {
    scanner.skipBlanks();
    words.push(readWord(scanner));
    scanner.skipBlanks();
  } while (!scanner.atLineEnd);
  return { kind: "param", place, name, initial: words.length === 1 ? words[0] : words };
}

function readWiring(scanner: Scanner): Statement {
  const first = readItem(scanner);
  const { place } = first;
  scanner.skipBlanks();
  if (scanner.take("<-")) {
    const phrases = withWords(readPhrases(scanner));
    return phrases.length > 0
      ? { kind: "send", place, target: first, phrases }
      : scanner.expected("a message after <-");
  }
  if (scanner.take("-/>")) return { kind: "disconnect", place, from: first, to: readItem(scanner) };
  const items = [first];
  while (takeArrow(scanner)) items.push(readItem(scanner));
  if (items.length === 1 && !first.box) scanner.expected(`=, -> or <- after ${first.name}`);
  return { kind: "chain", place, items };
}

/** An arrow may end a line or begin the next. */
function takeArrow(scanner: Scanner): boolean {
  const start = scanner.offset;
  scanner.skipLines();
  const found = scanner.take("->") !== undefined;
  if (found) scanner.skipLines();
  else scanner.offset = start;
  return found;
}

function readItem(scanner: Scanner): Item {
  scanner.skipBlanks();
  const place = scanner.place();
  const name = scanner.take(NAME);
  const defines = name === undefined || scanner.take(/[^\S\n]*=[^\S\n]*/y) !== undefined;
  if (defines && scanner.next !== "[") scanner.expected(name ? `a [box] after ${name} =` : "a [box] or a name");
  const box = defines ? readBox(scanner) : undefined;
  const port = scanner.take(":") ? Number(scanner.take(/\d+/y) ?? scanner.expected("the number of a port after :")) : 0;
  return { place, name, box, port };
}

function readBox(scanner: Scanner): BoxSyntax {
  const opened = scanner.offset++;
  scanner.skipLines();
  scanner.refuseLookalike();
  const className = scanner.take(CLASS_NAME) ?? scanner.expected("the name of a class after [");
  let args: readonly Word[] = [];
  let phrases: Phrase[] = [];
  if (FORMULA_CLASSES.includes(className)) args = [readFormula(scanner, opened)];
  else if (className === "msg") phrases = readPhrases(scanner, opened, true);
  else {
    const [head, ...rest] = readPhrases(scanner, opened);
    [args, phrases] = [head.words, withWords(rest)];
  }
  const text = scanner.text
    .slice(opened + 1, scanner.offset - 1)
    .replace(/\s\/\/[^\n]*\n/g, " ")
    .replace(/\s+/g, " ")
    .trim();
  return { place: scanner.place(opened), text, className, args, phrases };
}

function withWords(phrases: Phrase[]): Phrase[] {
  return phrases.filter((phrase) => phrase.words.length > 0);
}
