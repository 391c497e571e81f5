// Where each running box is in the editor's text. A box's own place cannot tell: it may have come from the prompt.

import type { BoxModel, PatchModel } from "../../runtime/language/model.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import { Instance, type PatchNode } from "../../runtime/patch/instance.ts";
import type { Origin, Problem } from "../../runtime/patch/problems.ts";
import { PatchDocument } from "../service/document.ts";
import { asWritten } from "../session/texts.ts";
import type { Vocabulary } from "../workspace.ts";
import type { State, TextMark, TextRange } from "./protocol.ts";

export class SourceMap {
  readonly text: string;
  readonly #document: PatchDocument;
  /** The boxes that are written in the text. */
  readonly #boxes = new Map<BoxModel, TextRange>();
  /** Whatever a problem can be reported at. What lies in another file has the range of the box that uses that file. */
  readonly #origins = new Map<Origin, TextRange>();

  constructor(tree: Instance, text: string, vocabulary: Vocabulary) {
    this.text = text;
    this.#document = new PatchDocument(text, { ...vocabulary, file: tree.source.file });
    this.#pair(tree.source.model, this.#document.source.model);
    this.#locate(tree);
  }

  rangesOf(members: ReadonlyMap<number, PatchNode>): State["boxRanges"] {
    return [...members].flatMap(([id, { unit }]) => {
      const range = this.#origins.get(unit.site);
      return range ? { id, ...range } : [];
    });
  }

  marks(problems: readonly Problem[]): TextMark[] {
    return problems.flatMap(({ origin, severity, message }) => {
      const range = this.#origins.get(origin);
      return range ? { ...range, isWarning: severity === "warning", message } : [];
    });
  }

  /** The `param` lines whose value is not the one that runs. */
  overrides(params: Params): TextMark[] {
    return this.#document.blocks[0].statements.flatMap((statement) => {
      if (statement.kind !== "param" || !statement.value || !Object.hasOwn(params, statement.name)) return [];
      const given = asWritten(params[statement.name]);
      const message = `the command line has set this to ${given}, until you edit it`;
      return given === statement.value.text
        ? []
        : { ...this.#document.spanOf(statement.value), isWarning: true, message };
    });
  }

  /** Boxes with the same text come in the same order in both models. */
  #pair(running: PatchModel, written: PatchModel): void {
    const byText = new Map<string, BoxModel[]>(written.boxes.map(({ text }) => [text, []]));
    for (const box of written.boxes.toReversed()) byText.get(box.text)?.push(box);
    for (const box of running.boxes) {
      const twin = byText.get(box.text)?.pop();
      if (twin) this.#boxes.set(box, this.#document.boxSpan(twin));
    }
    for (const [name, def] of running.defs) {
      const twin = written.defs.get(name);
      if (twin) this.#pair(def, twin);
    }
  }

  #locate({ members, sends }: Instance, outer?: TextRange): void {
    const byInlet = new Map<unknown, TextRange>();
    for (const [box, { unit, inlets }] of members) {
      const range = this.#boxes.get(box) ?? outer;
      if (unit instanceof Instance) this.#locate(unit, range);
      if (!range) continue;
      this.#origins.set(box, range).set(unit.site, range);
      for (const inlet of inlets) byInlet.set(inlet, range);
    }
    for (const { origin, inlet } of sends) {
      const range = byInlet.get(inlet);
      if (range) this.#origins.set(origin, range);
    }
  }
}
