// What a class name stands for, and the help on it, whether it is built in, a def or a patch file.

import type { ObjectClass } from "../../runtime/index.ts";
import { readSource } from "../../runtime/language/source.ts";
import type { Statement } from "../../runtime/language/syntax.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { hasPdSuffix, PATCH_SUFFIXES } from "../../runtime/patch/library.ts";
import { basename, exists, join } from "../../runtime/paths.ts";
import { descriptionOf, exampleLines, type Row, rowsOf, signatureOf } from "../help/reference.ts";
import type { Vocabulary } from "../workspace.ts";
import { type Block, enclosing, PatchDocument } from "./document.ts";

export interface Description {
  /** Such as `[#fold [op]]`. */
  readonly signature: string;
  readonly summary: string;
  /** The summary and all that follows it. */
  readonly text: string;
  /** The settings and messages of a class, or the params of a patch. */
  readonly rows: readonly Row[];
  readonly example: readonly string[];
  /** The names of a patch's params, in order. */
  readonly params?: readonly string[];
  readonly objectClass?: ObjectClass;
  /** Of a patch in a file of its own. */
  readonly file?: string;
}

const PORTS: Readonly<Record<string, string>> = {
  inlet: "An inlet of the patch that it is in. They are counted in the order of the text.",
  outlet: "An outlet of the patch that it is in. They are counted in the order of the text.",
};

const wordsOf = (comment: string): string => comment.replace(/^\/\/\s*/, "").trimEnd();

/** The run of comments, each on a line of its own, that begins at a line and goes up or down from there. */
function commentsFrom(document: PatchDocument, line: number, step: 1 | -1): string {
  const lines: string[] = [];
  for (let at = line; at >= 1; at += step) {
    const text = document.text.slice(document.offsetOf({ line: at, column: 1 }), document.lineEnd(at)).trim();
    if (!text.startsWith("//")) break;
    lines.push(wordsOf(text));
  }
  return (step < 0 ? lines.reverse() : lines).join(" ");
}

/** The comment at the end of a statement's first line, or else those just above it. */
export function commentOn(document: PatchDocument, { place }: Pick<Statement, "place">): string {
  const beside = document.comments.find((comment) => comment.place.line === place.line);
  return beside ? wordsOf(beside.text) : commentsFrom(document, place.line - 1, -1);
}

function describePatch(name: string, document: PatchDocument, { statements, def }: Block): Description {
  const text = def
    ? commentOn(document, def) || commentsFrom(document, def.place.line + 1, 1)
    : commentsFrom(document, document.placeAt(Math.max(0, document.text.search(/\S/))).line, 1);
  const params = statements.filter((statement) => statement.kind === "param");
  const rows = params.map((param): Row => {
    const comment = commentOn(document, param);
    const fact = param.value ? `${param.value.text.replace(/\s+/g, " ")} by default` : "required";
    return [param.name, comment && comment !== text ? `${comment} (${fact})` : fact];
  });
  const signature = `[${[name, ...params.map((param) => (param.value ? `[${param.name}]` : param.name))].join(" ")}]`;
  const summary = /^.*?\.(?=\s|$)/.exec(text)?.[0] ?? text;
  return { signature, summary, text, rows, example: [], params: params.map((param) => param.name) };
}

export function describeFile(name: string, file: string, vocabulary: Vocabulary): Description {
  const text = (!hasPdSuffix(file) && orNothing(() => readSource(file))) || `// The patch ${basename(file)}.`;
  const document = new PatchDocument(text, { ...vocabulary, file });
  return { ...describePatch(name, document, document.blocks[0]), file };
}

export function describeClass(objectClass: ObjectClass): Description {
  return {
    signature: signatureOf(objectClass),
    summary: objectClass.summary,
    text: descriptionOf(objectClass),
    rows: rowsOf(objectClass),
    example: exampleLines(objectClass),
    objectClass,
  };
}

/** Resolves a name as a build would, for a box in that block. */
export function describe(name: string, document: PatchDocument, block: Block): Description | undefined {
  if (Object.hasOwn(PORTS, name))
    return { signature: `[${name}]`, summary: PORTS[name], text: PORTS[name], rows: [], example: [] };
  const model = enclosing(block)
    .map((each) => each.model.defs.get(name))
    .find(Boolean);
  const def = model && document.blocks.find((each) => each.model === model);
  if (def) return describePatch(name, document, def);
  const { classes } = document.context;
  const objectClass = classes.find(name);
  if (objectClass && !classes.isOverridable(name)) return describeClass(objectClass);
  const file = [document.source.folder, ...document.context.path]
    .flatMap((folder) => PATCH_SUFFIXES.map((suffix) => join(folder, name + suffix)))
    .find((each) => each !== document.context.file && exists(each));
  return file ? describeFile(name, file, document.context) : objectClass && describeClass(objectClass);
}

/** The settings that a box's arguments give, or else the words of its signature, if they stand for one each. */
export function argumentNames(
  { objectClass, params, signature }: Description,
  given: readonly string[],
): readonly string[] {
  const form = objectClass?.args;
  if (params) return params;
  if (form === undefined) return [];
  if (form !== "any") return typeof form === "function" ? form(given) : form;
  const words = signature.slice(1, -1).split(" ").slice(1);
  return words.includes("|") ? [] : words.map((word) => word.replace(/[[\]]/g, ""));
}
