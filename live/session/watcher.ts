// Applies a patch file again whenever it, or one that it uses, is saved.

import { LoadError } from "../../runtime/index.ts";
import { joinLines } from "../../runtime/language/layout.ts";
import { readSource } from "../../runtime/language/source.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import type { LivePatch } from "./live-patch.ts";
import { readDraft } from "./saving.ts";

/** Milliseconds of quiet before a file is read, since one save is several writes. */
const SETTLING = 15;
/** An editor may empty a file or move it away for a moment, and that must not pass for an empty patch. */
const TIMEOUT_MS = 1000;

export class Watcher {
  readonly #live: LivePatch;
  readonly #file: string;
  /** The text of each watched file, as it was last read. */
  readonly #texts = new Map<string, string | undefined>();
  readonly #stops: (() => void)[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Whether the patch's own file has a text that has not been applied. */
  #isBehind = false;

  constructor(live: LivePatch, text: string) {
    this.#live = live;
    this.#file = live.draft.source.file;
    this.#add(this.#file, text);
    const addUsed = (): void => live.files.texts.forEach((used, file) => void this.#add(file, used));
    addUsed();
    live.onEdit.add(addUsed);
    this.#scheduleRead();
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const stop of this.#stops) stop();
  }

  #add(file: string, text: string | undefined): void {
    if (this.#texts.has(file)) return;
    this.#texts.set(file, text);
    const stop = this.#live.workspace.watch?.(file, this.#scheduleRead);
    if (stop) this.#stops.push(stop);
  }

  readonly #scheduleRead = (): void => this.#readAfter(SETTLING);

  #readAfter(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#read(milliseconds === TIMEOUT_MS), milliseconds);
  }

  #read(hasWaited: boolean): void {
    const saved = [...this.#texts.keys()]
      .map((file) => ({ file, text: orNothing(() => readSource(file)) }))
      .filter(({ file, text }) => text !== this.#texts.get(file));
    if (saved.length === 0) return;
    if (!hasWaited && saved.some(({ text }) => !text)) {
      this.#readAfter(TIMEOUT_MS);
      return;
    }
    for (const { file, text } of saved) this.#texts.set(file, text);
    const { draft, journal } = this.#live;
    const own = saved.find(({ file }) => file === this.#file);
    const isRunning = own && saved.length === 1 && !this.#isBehind && own.text === joinLines(draft.lines);
    if (isRunning) this.#live.noteFile(this.#file, joinLines(draft.lines));
    if (isRunning) return;
    this.#isBehind ||= own !== undefined;
    try {
      const loaded = this.#isBehind ? readDraft(this.#file, this.#live.workspace) : undefined;
      this.#live.replace(loaded?.draft ?? draft);
      if (loaded) this.#live.noteFile(this.#file, loaded.text);
      this.#isBehind = false;
      journal.say("note", `applied ${saved.map(({ file }) => file).join(", ")}`);
    } catch (error) {
      journal.refusal = failureLine(error);
      journal.say("error", journal.refusal);
      // The fault may be in a file that the running patch does not use yet.
      if (error instanceof LoadError)
        this.#add(
          error.place.file,
          orNothing(() => readSource(error.place.file)),
        );
    }
  }
}
