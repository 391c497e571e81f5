// Applies a patch file again whenever it, or one that it uses, is saved.
import { LoadError } from "../../runtime/index.ts";
import { readSource } from "../../runtime/language/source.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { isSameText } from "../merge.ts";
import type { Filing } from "./filing.ts";
import type { LivePatch } from "./live-patch.ts";

/** Milliseconds of quiet before a file is read, since one save is several writes. */
const SETTLING = 15;
/** An editor may empty a file or move it away for a moment, and that must not pass for an empty patch. */
const TIMEOUT_MS = 1000;

export class Watcher {
  readonly #live: LivePatch;
  readonly #filing: Filing;
  /** The text of each watched file, as it was last read. */
  readonly #texts = new Map<string, string | undefined>();
  readonly #stops: (() => void)[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(live: LivePatch, filing: Filing) {
    this.#live = live;
    this.#filing = filing;
    // After `.load`, or a save under a new name, it is that file that counts.
    const addFiles = (): void => {
      this.#add(live.document.path, live.document.base);
      for (const [file, text] of live.files.texts) this.#add(file, text);
    };
    addFiles();
    live.onChange.add(addFiles);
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
    const { draft, journal, document, files } = this.#live;
    const own = this.#texts.get(document.path);
    const isBehind = own === undefined || !isSameText(own, document.base);
    if (!isBehind) document.theirs = undefined;
    // After a refusal, the file that has been mended may be one that the running patch does not use yet.
    const changed = saved.filter(
      ({ file }) => (file === document.path && isBehind) || files.texts.has(file) || journal.refusal,
    );
    if (changed.length === 0) return;
    try {
      const isTaken = isBehind && this.#filing.follow();
      const applied = changed.map(({ file }) => file).filter((file) => isTaken || !isBehind || file !== document.path);
      if (!isTaken && applied.length > 0) this.#live.replace(draft);
      if (applied.length > 0) journal.say("note", `applied ${applied.join(", ")}`);
      if (isBehind && !isTaken) this.#filing.describeConflict(journal.say, "and is not applied");
    } catch (error) {
      journal.refusal = failureLine(error);
      journal.say("error", journal.refusal);
      if (error instanceof LoadError)
        this.#add(
          error.place.file,
          orNothing(() => readSource(error.place.file)),
        );
    }
  }
}
