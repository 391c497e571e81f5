// What Tab offers: classes, names, operators, messages and paths, by where in a statement the cursor is.
import { readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { extname, join } from "node:path";
import { FormatOptions, formats } from "../../formats/index.ts";
import { windowOn } from "../../formats/windows/window.ts";
import { classes } from "../../objects/index.ts";
import { type ObjectClass, TYPE_NAMES } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import type { PatchSource } from "../../runtime/patch/library.ts";
import { PATCH_SUFFIXES } from "../../runtime/patch/library.ts";
import type { Setting } from "../../runtime/patch/settings.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { orNothing } from "../or-nothing.ts";

/** The patch that is being typed into. */
export interface CompletionContext {
  readonly source: PatchSource;
  /** The folders in which patches are looked for. */
  readonly path: readonly string[];
  readonly boxNames: readonly string[];
  /** The prompt's commands, without their dots. */
  readonly commands: readonly string[];
  unitNamed(name: string): Unit;
}

function entriesOf(folder: string): string[] {
  const isFolder = (name: string): boolean | undefined => orNothing(() => statSync(join(folder, name)).isDirectory());
  return (orNothing(() => readdirSync(folder)) ?? []).map((name) => (isFolder(name) ? `${name}/` : name));
}

function paths(start: string): string[] {
  const folder = start.slice(0, start.lastIndexOf("/") + 1);
  const showsHidden = start[folder.length] === ".";
  return entriesOf(folder.replace(/^~(?=\/)/, homedir) || ".").flatMap((name) =>
    showsHidden || name[0] !== "." ? folder + name : [],
  );
}

function classNames({ source, path }: CompletionContext): string[] {
  const files = [source.folder, ...path].flatMap(entriesOf).filter((name) => PATCH_SUFFIXES.includes(extname(name)));
  return [
    ...classes.names(),
    "inlet",
    "outlet",
    ...source.model.defs.keys(),
    ...files.map((name) => name.slice(0, -extname(name).length)),
  ];
}

/** The boxes that open files and devices, and pass the messages of formats on. */
const opens = (objectClass?: ObjectClass): boolean => /^#(in|out|camera|window)$/.test(objectClass?.name ?? "");

function selectors(objectClass: ObjectClass | undefined): string[] {
  const { settings = {}, messages = {} } = objectClass ?? {};
  const ofFormats = opens(objectClass)
    ? [...FormatOptions.names(), ...Object.keys(windowOn({ show() {}, close() {} }, (grid) => grid).messages ?? {})]
    : [];
  return ["bang", ...Object.keys(settings), ...Object.keys(messages).map((form) => form.split(" ")[0]), ...ofFormats];
}

function valuesOf(setting: Setting<unknown> | undefined): string[] | undefined {
  const expects = setting?.kind.expects ?? "";
  if (expects === "an operator") return [...OPERATORS.keys()];
  if (expects === "a type") return [...TYPE_NAMES];
  const choices = expects.split(/, | or /);
  return choices.length > 1 && choices.every((choice) => /^[a-z]+$/.test(choice)) ? choices : undefined;
}

/** For a word among the arguments of a box, or in a message to it. */
function atoms(
  context: CompletionContext,
  objectClass: ObjectClass | undefined,
  setting: string | undefined,
  word: string,
): string[] {
  if (word.startsWith("$")) return context.source.model.params.map(({ name }) => `$${name}`);
  return (
    valuesOf(objectClass?.settings?.[setting ?? ""]) ?? [...paths(word), ...(opens(objectClass) ? formats.names() : [])]
  );
}

function inMessages(
  context: CompletionContext,
  objectClass: ObjectClass | undefined,
  before: string,
  word: string,
  more: string[] = [],
): string[] {
  const [selector] = before
    .slice(before.lastIndexOf(",") + 1)
    .trim()
    .split(/[\s"]+/);
  return selector ? atoms(context, objectClass, selector, word) : [...selectors(objectClass), ...more];
}

function inBox(context: CompletionContext, before: string, word: string): string[] {
  const [className, ...args] = before.trim().split(/[\s,]+/);
  if (!className) return classNames(context);
  const objectClass = classes.find(className);
  if (before.includes(",")) return inMessages(context, objectClass, before, word);
  const form = objectClass?.args;
  const names = typeof form === "function" ? form([...args, word || "+"]) : Array.isArray(form) ? form : [];
  return atoms(context, objectClass, names[args.length], word);
}

function candidates(context: CompletionContext, before: string, word: string): string[] {
  const names = [...context.boxNames];
  if (/^\s*(\?|\.help\s)\s*$/.test(before))
    return [...classes.names(), ...OPERATORS.keys(), "classes", "operators", "formats"];
  if (/^\s*\.(save|load)\s/.test(before)) return paths(word);
  if (/^\s*$/.test(before) && word.startsWith(".")) return context.commands.map((name) => `.${name}`);
  const box = /\[([^[\]]*)$/.exec(before);
  if (box) return inBox(context, box[1], word);
  const send = /^\s*(?:([^\s:=[]+)(?::(\d+))?\s*|[^[]*\[([^\s\],]+)[^\]]*\]\S*\s*)<-(.*)$/s.exec(before);
  if (!send) return before.trim() === "" ? [...names, "def", "del", "end", "param"] : names;
  const [, name, inlet = "0", className, messages] = send;
  const unit = names.includes(name) ? context.unitNamed(name) : undefined;
  if (!(unit instanceof ObjectBox)) return inMessages(context, classes.find(className ?? ""), messages, word);
  return inMessages(
    context,
    unit.objectClass,
    messages,
    word,
    Object.keys(unit.handlers[Number(inlet)]?.messages ?? {}),
  );
}

/** The words that could complete a line, and the start of the word that they would replace. */
export function complete(context: CompletionContext, line: string): [words: string[], start: string] {
  const isQuoted = line.split('"').length % 2 === 0;
  const isInBox = /\[[^\]]*$/.test(line);
  const start = isQuoted
    ? line.slice(line.lastIndexOf('"') + 1)
    : (/^\s*\.(?:save|load)\s+(.*)$/.exec(line)?.[1] ??
      line.split(isInBox ? /[\s[(,;]/ : /[\s(,;?=]|->|-\/>|<-/).at(-1) ??
      "");
  const words = candidates(context, line.slice(0, line.length - start.length), start).filter((word) =>
    word.startsWith(start),
  );
  return [[...new Set(words)].sort(), start];
}
