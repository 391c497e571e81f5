// The log, and the prompt below it.

import { withoutKeys } from "../secrets.ts";
import type { Update } from "../view/protocol.ts";
import { byId, element, type Send } from "./dom.ts";
import { store, stored } from "./storage.ts";

const MAX_LINES = 500;

function commonStart(words: readonly string[]): string {
  let start = words[0];
  while (!words.every((word) => word.startsWith(start))) start = start.slice(0, -1);
  return start;
}

export class Console {
  readonly #log = byId("log");
  readonly #input = byId<HTMLInputElement>("line");
  readonly #sign = byId("sign");
  readonly #history = stored<string[]>("history") ?? [];
  #recalled = this.#history.length;

  constructor(send: Send) {
    const enter = (text: string): void => {
      this.add([element("p", "typed", `${this.#sign.textContent} ${withoutKeys(text)}`)]);
      this.#log.scrollTop = this.#log.scrollHeight;
      if (text.trim() && !text.includes("\n")) this.#history.push(text);
      store("history", this.#history.slice(-MAX_LINES).map(withoutKeys));
      this.#recall(Infinity);
      send({ kind: "enter", text });
    };
    const keys: Readonly<Record<string, () => void>> = {
      Enter: () => enter(this.#input.value),
      Tab: () => send({ kind: "complete", text: this.#beforeCursor }),
      ArrowUp: () => this.#recall(-1),
      ArrowDown: () => this.#recall(1),
      Escape: () => {
        this.#recall(Infinity);
        send({ kind: "cancel" });
      },
    };
    this.#input.addEventListener("keydown", (event) => {
      const leavesField = event.key === "Tab" && (event.shiftKey || this.#input.value === "");
      if (!Object.hasOwn(keys, event.key) || leavesField || event.isComposing || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    // A field of one line would run pasted lines together.
    this.#input.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text").trimEnd() ?? "";
      if (!text.includes("\n")) return;
      event.preventDefault();
      enter(this.#input.value + text);
    });
  }

  get #beforeCursor(): string {
    return this.#input.value.slice(0, this.#input.selectionStart ?? undefined);
  }

  add(entries: readonly HTMLElement[]): void {
    const log = this.#log;
    const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 30;
    log.append(...entries);
    while (log.childElementCount > MAX_LINES) log.firstElementChild?.remove();
    if (isAtEnd) log.scrollTop = log.scrollHeight;
  }

  end(): void {
    Object.assign(this.#input, { disabled: true, placeholder: "the run has ended" });
  }

  showOpen(isOpen: boolean): void {
    this.#sign.textContent = isOpen ? "..." : "gp>";
  }

  complete({ line, words, start }: NonNullable<Update["completion"]>): void {
    if (line !== this.#beforeCursor || words.length === 0) return;
    const more = commonStart(words).slice(start.length);
    if (more) this.#input.setRangeText(more, line.length, line.length, "end");
    else if (words.length > 1) this.add([element("p", "note", words.join("  "))]);
  }

  #recall(step: number): void {
    this.#recalled = Math.min(this.#history.length, Math.max(0, this.#recalled + step));
    this.#input.value = this.#history[this.#recalled] ?? "";
  }
}
