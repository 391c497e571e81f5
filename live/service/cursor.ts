// What is being typed, told from the statement up to the cursor. The parser cannot tell, since that text is unfinished.

import { FORMULA_CLASSES, SHADER_CLASSES } from "../../runtime/language/parser.ts";

export interface Cursor {
  /** `statement` is outside all boxes and messages. `class` is the first word of a box. */
  readonly within: "comment" | "statement" | "class" | "arguments" | "message";
  /** The part of the word at the cursor that has been typed. */
  readonly word: string;
  /** The finished words of the statement, arguments or message. A list counts as one. */
  readonly words: readonly string[];
  /** Of the box that the cursor is in, or that the message goes to, if the statement tells. */
  readonly className?: string;
  /** In a formula, its text so far. */
  readonly formula?: string;
  /** The name and the inlet on the left of `<-`. */
  readonly target?: { readonly name: string; readonly inlet: number };
}

const IN_STATEMENT = /\/\/.*|->|-\/>|<-|[[=]|(?:(?!->|-\/>|<-)[^\s[=])+/y;
const IN_PHRASE = /\/\/.*|"(?:\\"|[^"\n])*"?|[[\](){},;]|(?:\$\{[^\s{}]*\}?|[^\s"(){}[\],;])+/y;
const PUNCTUATION = /^(?:[[\](){},;=]|->|-\/>|<-)$/;

const FORMULA_WORD = /(?:\$\{?)?\w*$/;

export const hasFormula = (className = ""): boolean =>
  FORMULA_CLASSES.includes(className) || SHADER_CLASSES.includes(className);

export function cursorAfter(text: string): Cursor {
  const cursor = scan(text);
  const isInFormula = cursor.within === "arguments" && hasFormula(cursor.className);
  return isInFormula ? { ...cursor, formula: text.slice(text.lastIndexOf("[")) } : cursor;
}

function scan(text: string): Cursor {
  let within: Cursor["within"] = "statement";
  let words: string[] = [];
  let className: string | undefined;
  let target: Cursor["target"];
  let listDepth = 0;
  for (let offset = 0; offset < text.length; ) {
    const pattern: RegExp = within === "statement" ? IN_STATEMENT : IN_PHRASE;
    pattern.lastIndex = offset;
    const token: string | undefined = pattern.exec(text)?.[0];
    offset += token?.length ?? 1;
    if (token === undefined) continue;
    const isLast = offset === text.length;
    if (token.startsWith("//")) {
      if (isLast) return { within: "comment", word: "", words };
    } else if (isLast && (within === "statement" ? !PUNCTUATION.test(token) : !/^[[\](){},;]$/.test(token))) {
      const word = within === "arguments" && hasFormula(className) ? FORMULA_WORD.exec(token)?.[0] : undefined;
      return { within, word: word ?? token.replace(/^"/, ""), words, className, target };
    } else if (token === "[") {
      within = "class";
      words = [];
      listDepth = 0;
    } else if (within === "statement" && token === "<-") {
      const [name = "", inlet = "0"] = (words.at(-1) ?? "").split(":");
      within = "message";
      words = [];
      target = { name, inlet: Number(inlet) };
    } else if (within === "statement") {
      if (!token.startsWith(":")) className = undefined;
      words.push(token);
    } else if (token === "]") {
      within = "statement";
      words = [""];
    } else if (within === "class") {
      within = "arguments";
      className = token;
    } else if (token === "(" || token === "{") listDepth++;
    else if (within === "arguments" && hasFormula(className) && token === ";") words.push(token);
    else if (token === ")" || token === "}") {
      listDepth = Math.max(0, listDepth - 1);
      if (listDepth === 0) words.push("()");
    } else if (listDepth === 0 && (token === "," || token === ";")) {
      within = "message";
      words = [];
    } else if (listDepth === 0) words.push(token);
  }
  return { within, word: "", words, className, target };
}
