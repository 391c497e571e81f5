// Help on the word under the pointer, and on the argument that is being typed.
import { formats } from "../../formats/io/registry.ts";
import { wordsOf } from "../../objects/formulas/vocabulary.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import type { Row } from "../help/reference.ts";
import { type Cursor, cursorAfter, hasFormula } from "./cursor.ts";
import { argumentNames, commentOn, type Description, describe } from "./describe.ts";
import type { PatchDocument, Span } from "./document.ts";
import type { Symbols } from "./symbols.ts";

/** Plain text in parts, which each kind of editor lays out in its own way. */
export interface Help {
  /** Patch text. */
  readonly code: string;
  readonly text?: string;
  readonly rows?: readonly Row[];
  readonly example?: readonly string[];
}

export interface Signature {
  readonly label: string;
  /** Where in the label each argument is. */
  readonly parameters: readonly Span[];
  /** Past the last if the cursor is at none. */
  readonly active: number;
  readonly help: string;
}

export const helpOf = ({ signature, text, rows, example }: Description): Help => ({
  code: signature,
  text,
  rows,
  example,
});

/** The word that an offset is in, with the state of the statement at its end. */
export function wordAt(document: PatchDocument, offset: number): { span: Span; cursor: Cursor } {
  const to = offset + (/^[^\s"(){}[\],;]*/.exec(document.text.slice(offset, offset + 200))?.[0].length ?? 0);
  const cursor = cursorAfter(document.statementBefore(to));
  return { span: { from: to - cursor.word.length, to }, cursor };
}

/** The class of the box that the cursor is in or names, or that its message goes to. */
export function descriptionAt(document: PatchDocument, offset: number, cursor: Cursor): Description | undefined {
  const block = document.blockAt(offset);
  const { within, word, className, target } = cursor;
  if (within === "statement" || within === "comment") return undefined;
  const name = within === "class" ? word : (className ?? block.model.names.get(target?.name ?? "")?.className);
  return name ? describe(name, document, block) : undefined;
}

const rowNamed = ({ rows }: Description, name = ""): Row | undefined =>
  rows.find(([form]) => form.split(" ")[0] === name.replace("…", ""));

/** The index of the argument that the cursor is at, among those names. */
function activeAmong(names: readonly string[], { word, words }: Cursor): number {
  const named = names.indexOf(/^([^=]+)=/.exec(word)?.[1] ?? "");
  if (named >= 0) return named;
  return names.at(-1)?.endsWith("…") ? Math.min(words.length, names.length - 1) : words.length;
}

function helpOnWord(description: Description, cursor: Cursor): Help | undefined {
  const { within, word, words } = cursor;
  if (within === "class") return helpOf(description);
  const isFormula = within === "arguments" && hasFormula(cursor.className);
  const known = isFormula && wordsOf(cursor.className ?? "", cursor.formula).findLast(({ name }) => name === word);
  if (known && !OPERATORS.has(word)) return { code: known.form, text: known.help };
  if (isFormula && !OPERATORS.has(word)) return { code: description.signature, text: description.text };
  const names = argumentNames(description, [...words, word]);
  const name = within === "arguments" ? names[activeAmong(names, cursor)] : (words[0] ?? word);
  const row = rowNamed(description, name);
  const takesOperator = isFormula || description.objectClass?.settings?.[name]?.kind.expects === "an operator";
  const operator = takesOperator ? OPERATORS.get(word) : undefined;
  if (operator) return { code: `[# ${word}]`, text: `Gives ${operator.result}.` };
  const format =
    /^#(in|out)$/.test(description.objectClass?.name ?? "") && formats.all.find((each) => each.name === word);
  if (format) return { code: word, text: format.summary };
  if (row) return { code: description.signature, rows: [row] };
  return name && within === "arguments" ? { code: description.signature, text: name } : undefined;
}

export function hoverAt(
  document: PatchDocument,
  symbols: Symbols,
  offset: number,
): { span: Span; help: Help } | undefined {
  const found = symbols.at(offset);
  if (found) {
    const { kind, name, block, statement } = found.symbol;
    const box = kind === "box" ? block.model.names.get(name) : undefined;
    const description = kind === "param" ? undefined : describe(box?.className ?? name, document, block);
    const value = statement.kind === "param" && statement.value ? ` = ${statement.value.text}` : "";
    const help = box
      ? { code: `${name} = [${box.text}]`, text: description?.summary, rows: description?.rows }
      : description
        ? helpOf(description)
        : { code: `param ${name}${value}`, text: commentOn(document, statement) };
    return { span: found.span, help };
  }
  const { span, cursor } = wordAt(document, offset);
  const description = cursor.word === "" ? undefined : descriptionAt(document, offset, cursor);
  const help = description && helpOnWord(description, cursor);
  return help && { span, help };
}

export function signatureAt(document: PatchDocument, offset: number): Signature | undefined {
  const cursor = cursorAfter(document.statementBefore(offset));
  const description = cursor.within === "class" ? undefined : descriptionAt(document, offset, cursor);
  if (!description) return undefined;
  if (cursor.within === "message") {
    const row = rowNamed(description, cursor.words[0]);
    return row && { label: row[0], parameters: [], active: 0, help: row[1] };
  }
  const names = argumentNames(description, [...cursor.words, cursor.word || "+"]);
  const active = activeAmong(names, cursor);
  const help = rowNamed(description, names[active])?.[1] ?? description.summary;
  if (names.length === 0) return { label: description.signature, parameters: [], active, help };
  let label = `[${cursor.className}`;
  const parameters = names.map((name) => {
    label += ` ${name}`;
    return { from: label.length - name.length, to: label.length };
  });
  return { label: `${label}]`, parameters, active, help };
}
