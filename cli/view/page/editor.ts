// A plain text area, lying unseen over a coloured copy of its text.
import type { Fault, Update } from "../protocol.ts";
import { byId, element, type Send } from "./dom.ts";

const TOKENS =
  /(?<comment>(?<![^\s[(,])\/\/.*)|(?<string>"(?:\\"|[^"])*")|(?<class>(?<=\[\s*)[^\s[\](),]+)|(?<arrow>->|-\/>|<-|[[\]])|(?<keyword>^\s*(?:param|def|del|end)(?=\s|$))|(?<name>\$\{?\w+\}?|[\p{L}_][\p{L}\p{N}_.-]*(?=\s*=(?!=)))|(?<number>(?<![\w:#])-?\d[\w.]*)/gu;

function coloured(line: string): (Node | string)[] {
  let end = 0;
  const pieces = [...line.matchAll(TOKENS)].flatMap(({ 0: text, index, groups = {} }) => {
    const before = line.slice(end, index);
    end = index + text.length;
    return [
      before,
      element(
        "span",
        Object.keys(groups).find((kind) => groups[kind]),
        text,
      ),
    ];
  });
  return [...pieces, line.slice(end)];
}

export class Editor {
  readonly #area = byId<HTMLTextAreaElement>("text");
  readonly #verdict = byId("verdict");
  /** The text of the running patch, and the one that the user's changes began from. */
  #running = "";
  #base = "";
  #fault: Fault | undefined;

  constructor(send: Send) {
    const apply = (): void => send({ kind: "apply", text: this.#area.value });
    byId("apply").addEventListener("click", apply);
    byId("revert").addEventListener("click", () => this.#take(this.#running));
    this.#area.addEventListener("input", () => this.#draw());
    this.#area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      apply();
    });
  }

  /** An edit from elsewhere never overwrites what has been typed here and not yet applied. */
  follow(text: string): void {
    this.#running = text;
    if (this.#holds(this.#base) || this.#holds(text)) this.#take(text);
    else this.#draw();
  }

  judge({ text, fault }: NonNullable<Update["applied"]>): void {
    this.#fault = fault;
    if (!fault) {
      this.#base = this.#running = text;
      byId("editor").animate({ backgroundColor: ["#1b4a44", "transparent"] }, 400);
    }
    this.#draw();
  }

  #holds(text: string): boolean {
    return this.#area.value.trimEnd() === text.trimEnd();
  }

  #take(text: string): void {
    const { selectionStart, selectionEnd } = this.#area;
    if (!this.#holds(text)) {
      this.#area.value = text;
      this.#area.setSelectionRange(selectionStart, selectionEnd);
    }
    this.#base = text;
    this.#fault = undefined;
    this.#draw();
  }

  #draw(): void {
    const fault = this.#fault;
    const lines = this.#area.value
      .split("\n")
      .map((line, i) => element("div", i + 1 === fault?.line ? "faulty" : "", ...coloured(line)));
    byId("coloured").replaceChildren(...lines);
    const isChanged = !this.#holds(this.#running);
    const isOvertaken = this.#base.trimEnd() !== this.#running.trimEnd();
    const state = isChanged ? `Not applied yet${isOvertaken ? "; the patch has changed meanwhile" : ""}` : "Running";
    this.#verdict.textContent = fault ? `${fault.line ? `Line ${fault.line}: ` : ""}${fault.message}` : state;
    this.#verdict.className = fault ? "error" : isChanged ? "warning" : "running";
    byId("revert").hidden = !isChanged;
  }
}
