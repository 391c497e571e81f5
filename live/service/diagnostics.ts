// Every mistake in a document, with the stretch of text that it is about.

import { mistakeIn } from "../../objects/formulas/vocabulary.ts";
import { type DryRun, dryRun } from "../../runtime/editing/dry-run.ts";
import type { Place } from "../../runtime/errors.ts";
import { type ErrorCode, LoadError } from "../../runtime/index.ts";
import type { BoxModel, PatchModel } from "../../runtime/language/model.ts";
import { type Item, itemsOf, type Statement } from "../../runtime/language/syntax.ts";
import { Instance } from "../../runtime/patch/instance.ts";
import { labelOf } from "../../runtime/patch/problems.ts";
import { basename, extname } from "../../runtime/paths.ts";
import { contains, type PatchDocument, type Span } from "./document.ts";
import { outputProblems } from "./outputs.ts";
import { wiringWarnings } from "./wiring.ts";

export interface Diagnostic extends Span {
  readonly severity: "error" | "warning";
  readonly message: string;
}

interface Finding {
  readonly place: Place;
  readonly severity: Diagnostic["severity"];
  readonly message: string;
  readonly code?: ErrorCode;
}

const findingOf = ({ place, problem, code }: LoadError): Finding => ({
  place,
  severity: "error",
  message: problem,
  code,
});

/** Builds a model without running it. A fault that stops the build altogether comes in place of a run. */
export function tryDryRun({ source, context }: PatchDocument, model = source.model): DryRun | LoadError {
  const declared = model.params.map(({ name }) => name);
  const params = Object.fromEntries(Object.entries(context.params ?? {}).filter(([name]) => declared.includes(name)));
  try {
    return dryRun({ ...source, model }, { ...context, params });
  } catch (error) {
    if (error instanceof LoadError) return error;
    throw error;
  }
}

function findingsOf(run: DryRun | LoadError): Finding[] {
  if (run instanceof LoadError) return [findingOf(run)];
  const problems = [...run.problems, ...outputProblems(run), ...wiringWarnings(run)].map(
    ({ origin, severity, message }): Finding => ({
      place: origin.place,
      severity: severity === "warning" ? "warning" : "error",
      message,
    }),
  );
  return [...run.faults.map(findingOf), ...problems];
}

/** Adds a box for each def, so that those which nothing uses are built too. */
function withEveryDefUsed(model: PatchModel, place: Place): PatchModel {
  const boxes = [...model.defs].map(([className, { params }]): BoxModel => {
    const required = params.findLastIndex(({ initial }) => initial === undefined) + 1;
    return { place, text: className, className, args: Array(required).fill(1), phrases: [] };
  });
  const defs = new Map([...model.defs].map(([name, def]) => [name, withEveryDefUsed(def, place)]));
  return { ...model, defs, boxes: [...model.boxes, ...boxes] };
}

class Locator {
  readonly #document: PatchDocument;
  readonly #tree: Instance | undefined;
  /** By the offsets of each item and of its box. */
  readonly #items = new Map<number, { item: Item; statement: Statement }>();

  constructor(document: PatchDocument, tree?: Instance) {
    this.#document = document;
    this.#tree = tree;
    for (const statement of document.blocks.flatMap(({ statements }) => statements))
      for (const item of itemsOf(statement))
        for (const { place } of [item, item.box ?? item])
          this.#items.set(document.offsetOf(place), { item, statement });
  }

  boxAt({ place }: Finding): BoxModel | undefined {
    return place.file === this.#document.context.file
      ? this.#items.get(this.#document.offsetOf(place))?.item.box
      : this.#boxThatUses(place.file);
  }

  diagnosticOf(finding: Finding): Diagnostic {
    const { place, severity, message } = finding;
    const box = this.boxAt(finding);
    if (place.file !== this.#document.context.file) {
      const span = box ? this.#document.boxSpan(box) : { from: 0, to: this.#document.lineEnd(1) };
      return { ...span, severity, message: `${basename(place.file)}:${place.line}: ${message}` };
    }
    // The underline shows which box is meant.
    const label = box ? `${labelOf(box)}: ` : "";
    const short = message.startsWith(label) ? message.slice(label.length) : message;
    return { ...this.#spanOf(finding), severity, message: short };
  }

  #spanOf({ place, code, message }: Finding): Span {
    const document = this.#document;
    const from = document.offsetOf(place);
    const rest = document.text.slice(from, document.lineEnd(place.line));
    const { item, statement } = this.#items.get(from) ?? {};
    const isAtBox = item?.box && document.offsetOf(item.box.place) === from;
    if (code === "UNKNOWN_PARAM") {
      const [reference] = message.split(" ");
      const at = document.text.indexOf(reference, from);
      if (at >= 0) return { from: at, to: at + reference.length };
    }
    if (item?.box && isAtBox && code === "UNKNOWN_CLASS") return document.classSpan(item.box);
    if (statement?.kind === "send" && code === undefined) return { from, to: document.spanOf(statement.message).to };
    if (item?.box && isAtBox) {
      const token = mistakeIn(item.box.className, item.box.written ?? "", message);
      if (!token) return document.boxSpan(item.box);
      // What is missing at the end of a formula is marked on the character before it.
      return { from: from + token.from - Number(token.text === ""), to: from + token.from + token.text.length };
    }
    if (item?.name !== undefined)
      return { from, to: from + item.name.length + (/^[^\s:]*(:\d+)/.exec(rest)?.[1].length ?? 0) };
    const word = /^(?:(?:param|def|del)\s+)?(?:[^\s[\](),]+|.)/u.exec(rest)?.[0];
    // What is missing at the end of a line is marked on the character before it.
    return word ? { from, to: from + word.length } : { from: Math.max(0, from - 1), to: from };
  }

  #boxThatUses(file: string): BoxModel | undefined {
    const own = this.#tree?.instances().filter(({ source }) => source.file === this.#document.context.file) ?? [];
    const name = basename(file, extname(file));
    const leadsThere = (box: BoxModel, unit: unknown): boolean =>
      unit instanceof Instance
        ? unit.instances().some(({ source }) => source.file === file || source.model.boxes.some(isNamed))
        : isNamed(box);
    const isNamed = ({ className }: BoxModel): boolean => basename(className) === name;
    return own.flatMap(({ members }) => [...members]).find(([box, { unit }]) => leadsThere(box, unit))?.[0];
  }
}

/** A mistake in a def that nothing uses does not keep the patch from loading, and so is only a warning. */
function inUnusedDefs(document: PatchDocument, tree: Instance, locator: Locator): Finding[] {
  const used = new Set(tree.instances().map(({ source }) => source.model));
  const unused = document.blocks.flatMap(({ model, def }) =>
    def && !used.has(model) ? { from: document.offsetOf(def.place), to: document.lineEnd(def.lastLine) } : [],
  );
  if (unused.length === 0) return [];
  const isCertain = (finding: Finding): boolean => {
    const { place, code, severity } = finding;
    const isThere =
      place.file === document.context.file && unused.some((def) => contains(def, document.offsetOf(place)));
    const needsArguments = locator.boxAt(finding)?.text.includes("$") && !code?.startsWith("UNKNOWN_");
    return isThere && severity === "error" && !needsArguments;
  };
  const nowhere = { file: "", line: 1, column: 1 };
  return findingsOf(tryDryRun(document, withEveryDefUsed(document.source.model, nowhere)))
    .filter(isCertain)
    .map((finding) => ({ ...finding, severity: "warning" }));
}

/** In the order of the text. */
export function diagnosticsOf(document: PatchDocument): Diagnostic[] {
  const run = tryDryRun(document);
  const tree = run instanceof LoadError ? undefined : run.tree;
  const locator = new Locator(document, tree);
  // Cords are missing around a mistake, so a warning about the wiring may be false until that is mended.
  const isSound = document.faults.length === 0;
  const built = [
    ...findingsOf(run).filter(({ severity }) => isSound || severity === "error"),
    ...(tree ? inUnusedDefs(document, tree, locator) : []),
  ];
  const findings = [...document.faults.map(findingOf), ...built.filter((finding) => !locator.boxAt(finding)?.isBroken)];
  const diagnostics = findings.map((finding) => locator.diagnosticOf(finding));
  const unique = new Map(diagnostics.map((each) => [`${each.from} ${each.message}`, each]));
  return [...unique.values()].sort((a, b) => a.from - b.from);
}
