// Spells words and boxes so that the parser reads them back unchanged.
import { dequal } from "dequal";
import { LoadError, showAtom } from "../../runtime/index.ts";
import { FORMULA_CLASSES, parse } from "../../runtime/language/parser.ts";
import { type Phrase, type Reference, Template, type Word } from "../../runtime/language/words.ts";
import type { Vertex } from "./graph.ts";

type Contents = Pick<Vertex, "className" | "args" | "phrases">;

/** Quotes are also needed to keep a `$` plain, and to let a symbol start with a curly quote or a dash. */
const needsQuotes = (text: string): boolean => showAtom(text) !== text || /\$[\p{L}_{]|^[\u200b-\u2212]/u.test(text);

const quoted = (text: string): string => `"${text.replaceAll('"', '\\"')}"`;

function spellParts(parts: Template["parts"], isFormula = false): string {
  const needsBraces = ({ name }: Reference, next: string | Reference = ""): boolean =>
    /^\d+$/.test(name)
      ? typeof next === "string" && /^\d/.test(next)
      : isFormula || name.includes("-") || (typeof next === "string" && next !== "");
  return parts
    .map((part, i) =>
      typeof part === "string" ? part : needsBraces(part, parts[i + 1]) ? `\${${part.name}}` : `$${part.name}`,
    )
    .join("");
}

export function spellWord(word: Word): string {
  if (word instanceof Template) {
    const plain = word.parts.map((part) => (typeof part === "string" ? part : "§")).join("");
    return word.isQuoted || needsQuotes(plain) ? quoted(spellParts(word.parts)) : spellParts(word.parts);
  }
  if (typeof word === "object") return `(${spellWords(word)})`;
  if (typeof word === "string") return needsQuotes(word) ? quoted(word) : word;
  return showAtom(word).replace("inf", "1e999");
}

const spellWords = (words: readonly Word[]): string => words.map(spellWord).join(" ");

export function spellPhrases(phrases: readonly Phrase[]): string {
  return phrases
    .map(({ words, afterSemicolon }, i) => `${afterSemicolon ? "; " : i > 0 ? ", " : ""}${spellWords(words)}`)
    .join("")
    .trim();
}

export function spellBox({ className, args, phrases }: Contents): string {
  if (className === "msg") return `[${`msg ${spellPhrases(phrases)}`.trim()}]`;
  const [formula] = args;
  const spelled = FORMULA_CLASSES.includes(className)
    ? spellParts(formula instanceof Template ? formula.parts : [String(formula)], true)
    : spellPhrases([{ words: args }, ...phrases]);
  return `[${className}${spelled === "" || spelled.startsWith(",") ? "" : " "}${spelled}]`;
}

/** What a word stands for, whichever way it is written. Only in quotes is a `$` before a letter plain text. */
function meaning(word: Word): unknown {
  if (!(word instanceof Template)) return typeof word === "object" ? word.map(meaning) : word;
  return word.parts
    .map((part) => (typeof part === "string" ? part : /^\d+$/.test(part.name) ? `\0${part.name}\0` : `$${part.name}`))
    .join("");
}

/** Some symbols have no spelling: one with a plain `$1` or a line end in it, or a backslash before its closing quote. */
export function canSpell(box: Contents): boolean {
  const gist = ({ args, phrases }: Contents): unknown => [meaning(args), phrases.map(({ words }) => meaning(words))];
  try {
    const [statement, surplus] = parse(spellBox(box), "");
    const read = statement.kind === "chain" && statement.items.length === 1 && !surplus && statement.items[0].box;
    return read ? dequal(gist(read), gist(box)) : false;
  } catch (error) {
    if (error instanceof LoadError) return false;
    throw error;
  }
}
