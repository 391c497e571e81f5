// Help as the two kinds of text that the Language Server Protocol knows.
import type { Help } from "./hover.ts";

/** A comment in a patch must stay text, and become no link, picture or tag. */
const escaped = (text: string): string => text.replace(/[\\`*_[\]<&~|@]|^[#>+-]|:(?=\/\/)|(?<=www)\./gi, "\\$&");

/** A run of backticks that is longer than any in the text. */
const fenceFor = (text: string, least: number): string =>
  "`".repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));

const block = (code: string): string => `${fenceFor(code, 3)}gridpatch\n${code}\n${fenceFor(code, 3)}`;

const inline = (code: string): string => fenceFor(code, 1) + code + fenceFor(code, 1);

export function markdownOf({ code, text = "", rows = [], example = [] }: Help): string {
  const list = rows.map(([term, meaning]) => `- ${inline(term)} ${escaped(meaning)}`).join("\n");
  return [block(code), escaped(text), list, example.length > 0 && block(example.join("\n"))]
    .filter(Boolean)
    .join("\n\n");
}

export function plainTextOf({ code, text, rows = [], example = [] }: Help): string {
  const list = rows.map(([term, meaning]) => `${term}: ${meaning}`).join("\n");
  return [code, text, list, example.join("\n")].filter(Boolean).join("\n\n");
}
