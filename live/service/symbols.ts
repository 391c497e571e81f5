// Where each name of a box, a param or a def is declared and used: for go to definition, references and rename.

import { fail } from "../../runtime/index.ts";
import { isClassName, isName } from "../../runtime/language/parser.ts";
import { type BoxSyntax, itemsOf, type Statement, type Written } from "../../runtime/language/syntax.ts";
import { ANY_REFERENCE, FORMULA_REFERENCE } from "../../runtime/language/words.ts";
import { hasFormula } from "./cursor.ts";
import { type Block, contains, enclosing, type PatchDocument, type Span } from "./document.ts";

export interface PatchSymbol {
  readonly kind: "box" | "param" | "def";
  readonly name: string;
  readonly block: Block;
  readonly statement: Statement;
  readonly declaration: Span;
  /** With the declaration. A bare one is a `$name` without braces. */
  readonly uses: (Span & { readonly isBare?: boolean })[];
}

export interface TextEdit extends Span {
  readonly insert: string;
}

/** Blanks out comments, and keeps every offset. */
const withoutComments = (text: string): string =>
  text.replace(/"(?:\\"|[^"\n])*"|(?<![^\s[({,;])\/\/.*/g, (found) =>
    found[0] === '"' ? found : " ".repeat(found.length),
  );

export class Symbols {
  readonly all: PatchSymbol[] = [];
  readonly #document: PatchDocument;
  readonly #byBlock = new Map<Block, Map<string, PatchSymbol>>();

  constructor(document: PatchDocument) {
    this.#document = document;
    for (const block of document.blocks) this.#byBlock.set(block, new Map());
    for (const block of document.blocks) for (const statement of block.statements) this.#declare(block, statement);
    for (const block of document.blocks) for (const statement of block.statements) this.#findUses(block, statement);
  }

  at(offset: number): { symbol: PatchSymbol; span: Span } | undefined {
    for (const symbol of this.all) {
      // The dollar sign counts as part of a reference.
      const span = symbol.uses.find((use) => contains(use, offset) || (use.isBare && offset === use.from - 1));
      if (span) return { symbol, span };
    }
    return undefined;
  }

  /** The name of a box holds in its own block alone. A param and a def are also seen by the defs within. */
  find(block: Block, kind: PatchSymbol["kind"], name: string): PatchSymbol | undefined {
    const seen = kind === "box" ? [block] : enclosing(block);
    return seen.map((each) => this.#byBlock.get(each)?.get(`${kind} ${name}`)).find(Boolean);
  }

  /** Fails if the new name is no name, or would change what any use stands for. */
  rename(symbol: PatchSymbol, name: string): TextEdit[] {
    const { kind, block, uses } = symbol;
    if (name === symbol.name) return [];
    const isValid = kind === "def" ? isClassName(name) : isName(name) && !(kind === "param" && name.includes("."));
    if (!isValid) fail(`${name} cannot be the name of a ${kind}`);
    const reached = this.#document.blocks.filter((each) =>
      kind === "box" ? each === block : enclosing(each).includes(block),
    );
    if (reached.some((each) => this.find(each, kind, name))) fail(`there is already a ${kind} named ${name}`);
    if (kind === "def") {
      const isUsed = reached.some(({ model }) => model.boxes.some((box) => box.className === name));
      if (isUsed || this.#document.context.classes.find(name) || /^(in|out)let$/.test(name))
        fail(`there is already a class named ${name}`);
    }
    return uses.map(({ from, to, isBare }) => ({
      from,
      to,
      insert: isBare && name.includes("-") ? `{${name}}` : name,
    }));
  }

  #declare(block: Block, statement: Statement): void {
    const declared = this.#byBlock.get(block) as Map<string, PatchSymbol>;
    const add = (kind: PatchSymbol["kind"], name: string, declaration: Span): void => {
      if (name === "" || declared.has(`${kind} ${name}`)) return;
      const symbol = { kind, name, block, statement, declaration, uses: [declaration] };
      declared.set(`${kind} ${name}`, symbol);
      this.all.push(symbol);
    };
    if (statement.kind === "param" || statement.kind === "def")
      add(statement.kind, statement.name, this.#afterKeyword(statement));
    for (const { name, box, place } of itemsOf(statement))
      if (name !== undefined && box) add("box", name, this.#document.spanOf({ place, text: name }));
  }

  #afterKeyword({ kind, name, place }: Extract<Statement, { name: string }>): Span {
    const from = this.#document.text.indexOf(name, this.#document.offsetOf(place) + kind.length);
    return { from, to: from + name.length };
  }

  #findUses(block: Block, statement: Statement): void {
    const document = this.#document;
    const items = statement.kind === "disconnect" ? [statement.from, statement.to] : itemsOf(statement);
    for (const { name, box, place } of items) {
      if (box) this.#findUsesInBox(block, box);
      else if (name !== undefined) this.find(block, "box", name)?.uses.push(document.spanOf({ place, text: name }));
    }
    if (statement.kind === "del") this.find(block, "box", statement.name)?.uses.push(this.#afterKeyword(statement));
    if (statement.kind === "param" && statement.value) this.#findReferences(block, statement.value, ANY_REFERENCE);
    if (statement.kind === "send") {
      const { target, message } = statement;
      this.#findReferences(block, message, ANY_REFERENCE);
      const box = target.box ?? block.model.names.get(target.name ?? "");
      if (box) this.#findParamsOf(block, box, message, /(?<=(?:^|,)\s*param\s+)[^\s,]+/g);
    }
  }

  #findUsesInBox(block: Block, box: BoxSyntax): void {
    const written = { place: box.place, text: box.written ?? "" };
    this.find(block, "def", box.className)?.uses.push(this.#document.classSpan(box));
    this.#findReferences(block, written, hasFormula(box.className) ? FORMULA_REFERENCE : ANY_REFERENCE);
    this.#findParamsOf(block, box, written, /(?<=\s)[^\s=]+(?==)|(?<=,\s*param\s+)[^\s,\]]+/g);
    if (box.className !== "msg") return;
    for (const { from, to } of block.model.cords)
      if (from.box === box) this.#findParamsOf(block, to.box, written, /(?<=(?:msg\s|,)\s*param\s+)[^\s,\]]+/g);
  }

  #findReferences(block: Block, written: Written, pattern: RegExp): void {
    if (!written.text.includes("$")) return;
    const start = this.#document.offsetOf(written.place);
    for (const { 1: braced, 2: bare, index } of withoutComments(written.text).matchAll(pattern)) {
      const name = braced ?? bare;
      const from = start + index + (braced ? "${" : "$").length;
      this.find(block, "param", name)?.uses.push({ from, to: from + name.length, isBare: !braced });
    }
  }

  /** The params of a def that are named from outside it, as in `[swirl degrees=30]` and `param degrees 60`. */
  #findParamsOf(block: Block, box: BoxSyntax, written: Written, pattern: RegExp): void {
    const def = this.find(block, "def", box.className)?.statement;
    const inside = def && this.#document.blocks.find((each) => each.def === def);
    if (!inside) return;
    const start = this.#document.offsetOf(written.place);
    for (const { 0: name, index } of withoutComments(written.text).matchAll(pattern)) {
      const uses = this.#byBlock.get(inside)?.get(`param ${name}`)?.uses;
      const from = start + index;
      if (!uses?.some((use) => use.from === from)) uses?.push({ from, to: from + name.length });
    }
  }
}
