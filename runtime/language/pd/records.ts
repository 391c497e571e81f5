// Cuts the text of a Pure Data file into records.
import { LoadError, type Place } from "../../errors.ts";
import { abridged } from "../atoms.ts";
import { Scanner } from "../scanner.ts";

export interface PdRecord {
  readonly place: Place;
  /** As they are in the file, backslashes and all. */
  readonly tokens: readonly string[];
  /** The width that a trailing `, f 40` gives, in characters. */
  readonly width?: string;
}

const SPACE = /[ \t\n]*/y;
const PLAIN = /[^ \t\n,;\\]+/y;
const ESCAPE = /\\.?/sy;
const RECORD_START = /(?<=\n)#(?:N canvas|X (?:obj|msg|text|floatatom|symbolatom|connect|restore)) -?\d+ -?\d/y;

export function damaged({ place }: Pick<PdRecord, "place">, problem: string): never {
  throw new LoadError(place, problem);
}

export function expected(record: PdRecord, what: string, found = record.tokens.join(" ")): never {
  return damaged(record, `expected ${what}, got ${abridged(found, 40).replace(/\p{C}/gu, "?") || "nothing"}`);
}

function readToken(scanner: Scanner): string {
  const start = scanner.offset;
  if (!scanner.take(",")) while (scanner.take(PLAIN) ?? scanner.take(ESCAPE));
  return scanner.text.slice(start, scanner.offset);
}

function readRecord(scanner: Scanner): PdRecord {
  const tokens: string[] = [];
  const record = { place: scanner.place(), tokens };
  for (; !scanner.take(";"); scanner.take(SPACE)) {
    const isUnended = scanner.next === undefined || (tokens.length > 0 && scanner.take(RECORD_START));
    if (isUnended && !tokens[0].startsWith("#")) break;
    if (isUnended) damaged(record, `this record has no ; at its end${scanner.next ? "" : "; is the file cut short?"}`);
    tokens.push(readToken(scanner));
  }
  const hasWidth = tokens.at(-3) === "," && tokens.at(-2) === "f";
  return hasWidth ? { ...record, tokens: tokens.slice(0, -3), width: tokens.at(-1) } : record;
}

export function* recordsIn(text: string, file: string): Generator<PdRecord> {
  const scanner = new Scanner(text, file);
  for (scanner.take(SPACE); scanner.next !== undefined; scanner.take(SPACE)) {
    const record = readRecord(scanner);
    if (record.tokens.length > 0) yield record;
  }
}
