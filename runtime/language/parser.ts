import type { LoadError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { type Atom, isNumeric } from "./atoms.ts";
import { readFormula, readPhrases, readProse, readShader, readWord } from "./phrases.ts";
import { skipBox, skipToItem, takeArrow } from "./recovery.ts";
import { Scanner } from "./scanner.ts";
import type { BoxSyntax, Item, Statement, Written } from "./syntax.ts";
import { type Phrase, resolve, type Word } from "./words.ts";

const NAME = /[\p{L}_](?:[\p{L}\p{N}_.]|-(?!\/?>))*/uy;
const CLASS_NAME = /[^\s"(){}[\],;]+/y;
/** These words are keywords only where they cannot be the name of a box. */
const KEYWORD = /(?:param|def|del|end)(?=\s|$)(?![^\S\n]*(?:=|:|->|-\/>|<-))/y;
export const FORMULA_CLASSES = ["expr", "#expr", "@expr"];
/** The formula of these ends at a comma outside parentheses, and messages may follow. */
export const SHADER_CLASSES = ["#shade", "@shade", "#warp", "@warp"];
/** The arguments of these are words as they are written, up to a comma. */
export const PROSE_CLASSES = ["#text", "@text"];

export function parse(text: string, file: string): Statement[] {
  return readBlock(new Scanner(text, file), 0);
}

/** For tools that write the text back. If it ends in a line end, only a statement that goes on is `Unfinished`. */
export function parseWithComments(
  text: string,
  file: string,
  firstLine = 1,
): { statements: Statement[]; comments: Written[] } {
  const scanner = new Scanner(text, file, firstLine);
  return { statements: readBlock(scanner, 0), comments: scanner.comments() };
}

/** For editors. It reads on after each mistake, and gives them all, with as much of the patch as can be told. */
export function parseTolerantly(
  text: string,
  file: string,
): { statements: Statement[]; comments: Written[]; faults: LoadError[] } {
  const scanner = new Scanner(text, file);
  const faults: LoadError[] = [];
  scanner.faults = faults;
  return { statements: readBlock(scanner, 0), comments: scanner.comments(), faults };
}

/** The value of `name=value` on a command line: a number, a list, or else the text just as it is. */
export function parseValue(text: string): Atom {
  const isBracketed = /^(\(.*\)|\{.*\})$/s.test(text.trim());
  if (!isBracketed && !/^[\s\da-fx.+-]+$/i.test(text)) return text;
  const atoms = resolve(readPhrases(new Scanner(text, "the command line"))[0].words, ({ written }) => written);
  if (!isBracketed && (atoms.length === 0 || !atoms.every(isNumeric))) return text;
  return atoms.length === 1 ? atoms[0] : atoms;
}

export const isName = (text: string): boolean => new Scanner(text, "").take(NAME) === text;

export const isClassName = (text: string): boolean =>
  new Scanner(text, "").take(CLASS_NAME) === text && !text.startsWith("//");

/** Reads to the end of the text, or of the `def` that began at `opened`. */
function readBlock(scanner: Scanner, depth: number, opened?: number): Statement[] {
  const statements: Statement[] = [];
  for (scanner.skipLines(); scanner.next !== undefined; scanner.skipLines()) {
    const start = scanner.offset;
    const keyword = scanner.take(KEYWORD);
    if (keyword === "end" && opened !== undefined) return statements;
    if (!keyword) readWiringLine(scanner, statements);
    else
      onRestOfLine(scanner, () => {
        if (keyword === "end") scanner.fail("this end has no def", start);
        statements.push(readDeclaration(scanner, keyword, start, depth));
        endLine(scanner, "the end of the line");
      });
  }
  if (opened !== undefined) {
    onRestOfLine(scanner, () => scanner.failForMore("this def has no end", opened));
    scanner.offset = scanner.text.length;
  }
  return statements;
}

/** After a mistake, the rest of its line is passed over. */
function onRestOfLine<T>(scanner: Scanner, read: () => T): T | undefined {
  return scanner.tolerate(read, () => void scanner.take(/[^\n]*/y));
}

function endLine(scanner: Scanner, expected: string): void {
  scanner.skipBlanks();
  if (!scanner.atLineEnd) scanner.expected(expected);
}

function readDeclaration(scanner: Scanner, keyword: string, start: number, depth: number): Statement {
  const place = scanner.place(start);
  scanner.skipBlanks();
  if (keyword === "def") {
    const name = scanner.take(CLASS_NAME) ?? onRestOfLine(scanner, () => scanner.expected("a name after def")) ?? "";
    if (depth >= LIMITS.nesting) scanner.fail(`patches are past the limit of ${LIMITS.nesting} deep`, start);
    onRestOfLine(scanner, () => endLine(scanner, "the end of the line"));
    const body = readBlock(scanner, depth + 1, start);
    return { kind: "def", place, lastLine: scanner.place().line, name, body };
  }
  const name = scanner.take(NAME) ?? scanner.expected(`a name after ${keyword}`);
  if (keyword === "del") return { kind: "del", place, lastLine: place.line, name };
  scanner.skipBlanks();
  if (!scanner.take("=")) return { kind: "param", place, lastLine: place.line, name };
  const given = onRestOfLine(scanner, () => readDefault(scanner));
  return { kind: "param", place, lastLine: scanner.place().line, name, ...given };
}

function readDefault(scanner: Scanner): { initial: Word; value: Written } {
  scanner.skipBlanks();
  const words: Word[] = [];
  const first = scanner.offset;
  let end: number;
  do {
    words.push(readWord(scanner));
    end = scanner.offset;
    scanner.skipBlanks();
  } while (!scanner.atLineEnd);
  return { initial: words.length === 1 ? words[0] : words, value: scanner.cut(first, end) };
}

/** After a mistake, the items on either side of it are kept as chains of their own, so that their names are known. */
function readWiringLine(scanner: Scanner, statements: Statement[]): void {
  for (let isResumed = false, goesOn = true; goesOn; isResumed = true) {
    const items: Item[] = [];
    const count = statements.length;
    const read = (): boolean => {
      statements.push(readWiring(scanner, items, isResumed));
      endLine(scanner, "->, <- or the end of the line");
      return false;
    };
    const recover = (): boolean => {
      const isWorthKeeping = statements.length === count && (items.length > 1 || items[0]?.box);
      if (isWorthKeeping) statements.push(chainOf(items, scanner));
      // A line of junk gets one message.
      if (isResumed && scanner.faults?.at(-2)?.place.line === scanner.place().line) scanner.faults.pop();
      return skipToItem(scanner);
    };
    goesOn = scanner.tolerate(read, recover);
  }
}

function chainOf(items: readonly Item[], scanner: Scanner): Statement {
  return { kind: "chain", place: items[0].place, lastLine: scanner.place().line, items };
}

/** Adds each item to `items` as it is read. In a chain that is resumed, the first item's port was an inlet. */
function readWiring(scanner: Scanner, items: Item[], isResumed: boolean): Statement {
  const first = readItem(scanner);
  const { place } = first;
  items.push(isResumed ? { ...first, port: 0 } : first);
  scanner.skipBlanks();
  if (scanner.take("<-")) {
    scanner.skipBlanks();
    const start = scanner.offset;
    const phrases = withWords(readPhrases(scanner));
    if (phrases.length === 0) scanner.expected("a message after <-");
    const message = scanner.cut(start, scanner.offsetBeforeBlanks);
    return { kind: "send", place, lastLine: scanner.place().line, target: first, phrases, message };
  }
  if (scanner.take("-/>")) {
    const to = readItem(scanner);
    return { kind: "disconnect", place, lastLine: to.lastLine, from: first, to };
  }
  while (takeArrow(scanner)) items.push(readItem(scanner));
  if (items.length === 1 && !first.box && !isResumed) scanner.expected(`=, -> or <- after ${first.name}`);
  return chainOf(items, scanner);
}

function readItem(scanner: Scanner): Item {
  scanner.skipBlanks();
  const place = scanner.place();
  const name = scanner.take(NAME);
  const defines = name === undefined || scanner.take(/[^\S\n]*=[^\S\n]*/y) !== undefined;
  if (name === undefined && scanner.next !== "[") scanner.expected("a [box] or a name");
  const opened = scanner.offset;
  const read = (): BoxSyntax => (scanner.next === "[" ? readBox(scanner) : scanner.expected(`a [box] after ${name} =`));
  const box = defines ? scanner.tolerate(read, () => brokenBox(scanner, opened)) : undefined;
  const port = scanner.take(":") ? readPort(scanner) : 0;
  return { place, lastLine: scanner.place().line, name, box, port };
}

function readPort(scanner: Scanner): number {
  const read = (): number => Number(scanner.take(/\d+/y) ?? scanner.expected("the number of a port after :"));
  return scanner.tolerate(read, () => {
    scanner.take(/\w*/y);
    return 0;
  });
}

function brokenBox(scanner: Scanner, opened: number): BoxSyntax {
  if (scanner.text[opened] === "[") skipBox(scanner, opened);
  else scanner.take(/(?:(?!\s*->)[^\n])*/y);
  const { place, text: written } = scanner.cut(opened);
  return { place, text: "", written, className: "", args: [], phrases: [], isBroken: true };
}

function readBox(scanner: Scanner): BoxSyntax {
  const opened = scanner.offset++;
  scanner.skipLines();
  scanner.refuseLookalike();
  const className = scanner.take(CLASS_NAME) ?? scanner.expected("the name of a class after [");
  let args: readonly Word[] = [];
  let phrases: Phrase[] = [];
  if (FORMULA_CLASSES.includes(className)) args = [readFormula(scanner, opened)];
  else if (SHADER_CLASSES.includes(className) || PROSE_CLASSES.includes(className)) {
    args = PROSE_CLASSES.includes(className) ? readProse(scanner, opened) : [readShader(scanner, opened)];
    phrases = withWords(readPhrases(scanner, opened));
  } else if (className === "msg") phrases = readPhrases(scanner, opened, true);
  else {
    const [head, ...rest] = readPhrases(scanner, opened);
    args = head.words;
    phrases = withWords(rest);
  }
  const { place, text: written } = scanner.cut(opened);
  const text = written
    .slice(1, -1)
    .replace(/\s\/\/[^\n]*\n/g, " ")
    .replace(/\s+/g, " ")
    .trim();
  return { place, text, written, className, args, phrases };
}

/** A box with its arguments as atoms, for a def or a file that takes the name of a class that reads a formula or prose. */
export function asPlainBox(box: BoxSyntax): BoxSyntax {
  if (![...SHADER_CLASSES, ...PROSE_CLASSES].includes(box.className) || box.written === undefined) return box;
  const scanner = new Scanner(box.written, box.place.file, box.place.line);
  scanner.offset = 1;
  const [head] = readPhrases(scanner, 0);
  return { ...box, args: head.words.slice(1) };
}

function withWords(phrases: Phrase[]): Phrase[] {
  return phrases.filter((phrase) => phrase.words.length > 0);
}
