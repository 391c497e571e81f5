// Where reading goes on after a mistake of syntax, so that one mistake gives one message and hides no other.
import type { Scanner } from "./scanner.ts";

const QUOTED = /"(?:\\"|[^"\n])*"/y;
/** A line that begins like this is no part of the box above it. */
const NEW_STATEMENT =
  /\n[^\S\n]*(?:\n|\[|->|(?:param|def|del|end)\b|[\p{L}_][\p{L}\p{N}_.:-]*\s*(?:=(?!=)|->|-\/>|<-))/uy;
const ARROW = /[^\S\n]+(?:->|-\/>|<-)/y;
const BOX_START = /(?<![\p{L}\p{N}_.-])[\p{L}_][\p{L}\p{N}_.-]*[^\S\n]*=[^\S\n]*\[|\[/uy;
const COMMENT = /(?<![^\s[({,])\/\/[^\n]*/y;

/** Moves past the box that opens at an offset. One with no `]` ends where something else plainly begins. */
export function skipBox(scanner: Scanner, opened: number): void {
  scanner.offset = opened + 1;
  while (scanner.next !== undefined && !scanner.take("]")) {
    if (scanner.sees(NEW_STATEMENT) || scanner.sees(ARROW) || scanner.sees(BOX_START)) return;
    if (!scanner.take(QUOTED) && !scanner.take(COMMENT)) scanner.offset++;
  }
}

/** Moves to the next item of a statement that has gone wrong, and returns true, or else to the end of its line. */
export function skipToItem(scanner: Scanner): boolean {
  while (!scanner.atLineEnd) {
    if (scanner.sees(BOX_START)) return true;
    if (scanner.sees("->")) break;
    if (!scanner.take(QUOTED) && !scanner.take(COMMENT)) scanner.offset++;
  }
  return takeArrow(scanner);
}

/** An arrow may end a line or begin the next. */
export function takeArrow(scanner: Scanner): boolean {
  const start = scanner.offset;
  scanner.skipLines();
  const found = scanner.take("->") !== undefined;
  if (found) scanner.skipLines();
  else scanner.offset = start;
  return found;
}
