// What could be typed at a place: classes, names, operators, messages and paths, by where in a statement it is.

import { windowOn } from "../../formats/devices/windows/window.ts";
import { FormatOptions } from "../../formats/io/options.ts";
import { formats } from "../../formats/io/registry.ts";
import { wordsOf } from "../../objects/formulas/vocabulary.ts";
import { host } from "../../runtime/host.ts";
import { LoadError, type ObjectClass, TYPE_NAMES } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { PATCH_SUFFIXES } from "../../runtime/patch/library.ts";
import type { Setting } from "../../runtime/patch/settings.ts";
import { extname, isAbsolute, join } from "../../runtime/paths.ts";
import { namesByJob, namesToOffer } from "../help/jobs.ts";
import { expandHome, type Vocabulary } from "../workspace.ts";
import { type Cursor, cursorAfter, hasFormula } from "./cursor.ts";
import { argumentNames, type Description, describe } from "./describe.ts";
import { tryDryRun } from "./diagnostics.ts";
import { type Block, enclosing, type PatchDocument } from "./document.ts";

export interface Candidate {
  readonly label: string;
  readonly kind: "class" | "box" | "keyword" | "param" | "message" | "value" | "file";
  /** One line of help. */
  readonly detail?: string;
  /** Whether it is offered for the job that has been typed, as #fit is for resize, although its name differs. */
  readonly isForJob?: boolean;
}

export interface Completion {
  /** What has been typed of the word that a candidate replaces. Editors match it loosely, so it filters nothing. */
  readonly word: string;
  readonly candidates: readonly Candidate[];
}

const KEYWORDS = {
  param: "A value that the command line or a box's arguments can set.",
  def: "Begins a patch within the patch.",
  end: "Ends a def.",
  del: "Removes a box.",
};

const labelled = (kind: Candidate["kind"], labels: Iterable<string>): Candidate[] =>
  Array.from(labels, (label) => ({ label, kind }));

const entriesOf = (folder: string): string[] => orNothing(() => host.files.list(folder)) ?? [];

/** The entries of the folder that a path has reached. One that is relative is tried from each of the bases. */
export function pathsAfter(start: string, vocabulary: Vocabulary, bases: readonly string[] = ["."]): Candidate[] {
  const typed = start.slice(0, start.lastIndexOf("/") + 1);
  const folder = expandHome(typed, vocabulary);
  const showsHidden = start[typed.length] === ".";
  const names = (isAbsolute(folder) ? [folder] : bases.map((base) => join(base, folder))).flatMap((each) =>
    entriesOf(each).map((name) => (host.files.kindOf(join(each, name)) === "folder" ? `${name}/` : name)),
  );
  return labelled(
    "file",
    names.filter((name) => showsHidden || name[0] !== ".").map((name) => typed + name),
  );
}

export function classCandidates(document: PatchDocument, block: Block, start: string): Candidate[] {
  const { classes } = document.context;
  const files = [document.source.folder, ...document.context.path]
    .flatMap(entriesOf)
    .filter(
      (name) => PATCH_SUFFIXES.includes(extname(name)) && join(document.source.folder, name) !== document.context.file,
    )
    .map((name) => name.slice(0, -extname(name).length));
  const defs = enclosing(block).flatMap(({ model }) => [...model.defs.keys()]);
  const begins = (name: string): boolean => name.replace(/^#/, "").startsWith(start.replace(/^#/, ""));
  return [
    ...namesByJob(start).map((label) => ({ label, detail: classes.find(label)?.summary, isForJob: !begins(label) })),
    ...[...defs, "inlet", "outlet"].map((label) => ({ label, detail: describe(label, document, block)?.summary })),
    ...namesToOffer(classes, (name) => name.startsWith(start)).map((label) => ({
      label,
      detail: classes.find(label)?.summary,
    })),
    // A file is read only when its help is asked for, since a folder may hold thousands.
    ...files.map((label) => ({ label, detail: undefined })),
  ].map((each) => ({ ...each, kind: "class" }));
}

/** The boxes that open files and devices, and pass the messages of formats on. */
const opens = (objectClass?: ObjectClass): boolean => /^#(in|out|camera|window)$/.test(objectClass?.name ?? "");

function selectors({ objectClass, params, rows }: Description): Candidate[] {
  if (params) return labelled("message", params.length > 0 ? ["bang", "param"] : ["bang"]);
  const ofFormats = opens(objectClass)
    ? [...FormatOptions.names(), ...Object.keys(windowOn({ show() {}, close() {} }, (grid) => grid).messages ?? {})]
    : [];
  return [
    ...rows.map(([form, detail]): Candidate => ({ label: form.split(" ")[0], kind: "message", detail })),
    ...labelled("message", ["bang", ...ofFormats]),
  ];
}

function valuesOf(setting: Setting<unknown> | undefined): Candidate[] | undefined {
  const expects = setting?.kind.expects ?? "";
  if (expects === "an operator")
    return [...OPERATORS].map(([label, { result }]) => ({ label, kind: "value", detail: result }));
  if (expects === "a type") return labelled("value", TYPE_NAMES);
  const choices = expects.split(/, | or /);
  return choices.length > 1 && choices.every((choice) => /^[a-z]+$/.test(choice))
    ? labelled("value", choices)
    : undefined;
}

function wordsOfFormula(className: string, before: string): Candidate[] {
  return wordsOf(className, before).map(({ name, form, help }) => ({
    label: name,
    kind: "value",
    detail: form === name ? help : `${form}: ${help}`,
  }));
}

class Completer {
  readonly #document: PatchDocument;
  readonly #block: Block;
  readonly #cursor: Cursor;

  constructor(document: PatchDocument, block: Block, cursor: Cursor) {
    this.#document = document;
    this.#block = block;
    this.#cursor = cursor;
  }

  candidates(): Candidate[] {
    const { within, word, words, target } = this.#cursor;
    if (within === "comment") return [];
    if (within === "class") return classCandidates(this.#document, this.#block, word);
    if (within === "statement") return this.#inStatement();
    if (word.startsWith("$")) return this.#references();
    const box = target && this.#block.model.names.get(target.name);
    const className = this.#cursor.className ?? box?.className ?? "";
    const description = describe(className, this.#document, this.#block);
    if (!description) return [];
    if (className === "msg" && !target) return this.#atoms(description);
    if (within === "arguments") return this.#inArguments(className, description);
    if (words.length === 0) return [...selectors(description), ...(box ? this.#selectorsOf(box, target.inlet) : [])];
    if (description.params) return words.join(" ") === "param" ? this.#paramsOf(description, "") : [];
    return this.#atoms(description, words[0]);
  }

  #inStatement(): Candidate[] {
    const { words } = this.#cursor;
    if (words[0] === "param" || words[0] === "def" || words.at(-1) === "=") return [];
    const names = [...this.#block.model.names].map(
      ([label, box]): Candidate => ({ label, kind: "box", detail: `[${box.text}]` }),
    );
    if (words.length > 0) return names;
    return [
      ...names,
      ...Object.entries(KEYWORDS).map(([label, detail]): Candidate => ({ label, kind: "keyword", detail })),
    ];
  }

  #references(): Candidate[] {
    const { within, word, className } = this.#cursor;
    const isBraced = word.startsWith("${") || (within === "arguments" && hasFormula(className));
    const names = enclosing(this.#block).flatMap(({ model }) => model.params.map(({ name }) => name));
    return labelled(
      "param",
      names.map((name) => (isBraced || name.includes("-") ? `\${${name}}` : `$${name}`)),
    );
  }

  #inArguments(className: string, description: Description): Candidate[] {
    const { word, words } = this.#cursor;
    if (description.params) return word.includes("/") ? this.#paths() : this.#paramsOf(description, "=");
    if (hasFormula(className)) return wordsOfFormula(className, this.#cursor.formula ?? "");
    return this.#atoms(description, argumentNames(description, [...words, word || "+"])[words.length]);
  }

  #paramsOf({ rows }: Description, suffix: string): Candidate[] {
    return rows.map(([name, detail]) => ({ label: name + suffix, kind: "param", detail }));
  }

  /** For a word among the arguments of a box, or in a message to it. */
  #atoms({ objectClass }: Description, name = ""): Candidate[] {
    const { within, word, words } = this.#cursor;
    const values = valuesOf(objectClass?.settings?.[name.replace("…", "")]);
    if (values) return values;
    const isOpening = ["open", "load"].includes(words[0]) || (opens(objectClass) && within === "arguments");
    if (isOpening) return [...labelled("value", words.length <= 1 ? formats.names() : []), ...this.#paths()];
    return word.includes("/") || /file|source|font/i.test(name) ? this.#paths() : [];
  }

  #paths(): Candidate[] {
    return pathsAfter(this.#cursor.word, this.#document.context, [".", this.#document.source.folder]);
  }

  /** An inlet may take messages that its class does not list, so the box is built, alone, and asked. */
  #selectorsOf(box: BoxModel, inlet: number): Candidate[] {
    const params = enclosing(this.#block).flatMap(({ model }) => model.params);
    const run = tryDryRun(this.#document, { ...this.#block.model, params, boxes: [box], cords: [], sends: [] });
    const unit = run instanceof LoadError ? undefined : run.tree.members.get(box)?.unit;
    return labelled("message", unit instanceof ObjectBox ? Object.keys(unit.handlers[inlet]?.messages ?? {}) : []);
  }
}

/** For a statement that is being typed in a block of the document, given as far as the cursor. */
export function complete(document: PatchDocument, block: Block, statement: string): Completion {
  const cursor = cursorAfter(statement);
  const unique = new Map<string, Candidate>();
  for (const each of new Completer(document, block, cursor).candidates())
    if (!unique.has(each.label)) unique.set(each.label, each);
  return { word: cursor.word, candidates: [...unique.values()] };
}
