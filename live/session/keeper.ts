// Keeps every version of a document that would otherwise exist nowhere: unsaved work as it changes, so that it outlives
// a crash, and whatever an action is about to replace.

import { causeOf } from "../../runtime/index.ts";
import { isSameText, merge } from "../merge.ts";
import type { Version } from "../workspace.ts";
import type { LiveDocument } from "./document.ts";
import type { LivePatch } from "./live-patch.ts";
import { textOf, workedText } from "./texts.ts";

/** The least time between two copies of the unsaved work, in milliseconds. */
const INTERVAL_MS = 100;
/** A long patch is copied more seldom, so that it takes no more than this share of the time. */
const MAX_SHARE = 0.05;

/** A text that is in no file, and the document that it is of. */
interface Unsaved {
  readonly text: string;
  readonly document: LiveDocument;
  readonly isApplied?: boolean;
}

interface Copy {
  readonly path: string;
  readonly version: Version;
}

/** Whether a text has all the changes of a version. */
const includes = (text: string, { base, text: changed }: Version): boolean =>
  isSameText(merge(base, changed, text).text, text);

const keyOf = (path: string, text: string): string => `${path}\0${text}`;

export class Keeper {
  /** Whether the file holds all that the user has done, as of a moment ago. An editor's unapplied text is apart. */
  isSaved = true;
  /** Unsaved work that earlier sessions have left, the latest first. */
  offers: readonly Version[] = [];
  /** Whether unsaved work is kept when the session ends in order. A script's is not. */
  isAttended: boolean;
  readonly #live: LivePatch;
  /** The texts that editors hold and have not applied, by tab. One outlives its page. */
  readonly #drafts = new Map<string, Unsaved>();
  /** The present copies of the unsaved work, by the text that each is of. */
  #copies = new Map<string, Copy>();
  /** What has been shelved, by path and text, so that nothing is kept twice. */
  readonly #shelved = new Map<string, Version>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #restsUntil = 0;
  #time = 0;
  /** The path whose versions the offers are. */
  #opened: string | undefined;
  #hasFailed = false;

  constructor(live: LivePatch, isAttended: boolean) {
    this.#live = live;
    this.isAttended = isAttended;
    live.onChange.add(this.#updateSoon);
    this.#open();
  }

  /** The kept versions of the document, the latest first, but for the copies of the present work. */
  get versions(): Version[] {
    const { workspace, document } = this.#live;
    const places = [...this.#copies.values()].map(({ version }) => version.place);
    return workspace.versions?.list(document.path).filter(({ place }) => !places.includes(place)) ?? [];
  }

  /** Looks at what is kept of the document, if it is another than before. */
  #open(): void {
    const { document, draft, workspace } = this.#live;
    if (document.path === this.#opened) return;
    this.#opened = document.path;
    const { versions } = this;
    for (const each of versions) if (!each.isUnsaved) this.#shelved.set(keyOf(document.path, each.text), each);
    this.offers = versions.filter(({ isUnsaved }) => isUnsaved);
    if (this.offers.length > 0) this.withdrawOffersIn(textOf(draft, workspace));
    this.shelveBase();
  }

  /** Stops offering a version. It is still listed. */
  withdraw(version: Version): void {
    const { workspace, document } = this.#live;
    this.offers = this.offers.filter(({ place }) => place !== version.place);
    if (version.isUnsaved && this.#add({ text: version.text, base: version.base, isUnsaved: false }))
      workspace.versions?.remove(document.path, version);
  }

  withdrawOffersIn(text: string): void {
    for (const version of this.offers) if (includes(text, version)) this.withdraw(version);
  }

  noteDraft(tab: string, text: string | null): void {
    if (text === null) this.#drafts.delete(tab);
    // A load does not change which patch an editor's text was typed for.
    else this.#drafts.set(tab, { text, document: this.#drafts.get(tab)?.document ?? this.#live.document });
    this.#updateSoon();
  }

  /** Keeps a text that is about to be replaced, among the versions of the document or of another path. */
  shelve(text: string, path = this.#live.document.path): Version | undefined {
    if (text.trim() === "") return undefined;
    const { document } = this.#live;
    const key = keyOf(path, text);
    const base = path === document.path ? document.base : text;
    const version = this.#shelved.get(key) ?? this.#add({ text, base, isUnsaved: false }, path);
    if (version) this.#shelved.set(key, version);
    return version;
  }

  /** Keeps what the file holds, since another editor may save over it at any time. */
  shelveBase(): void {
    const { base, isWritable } = this.#live.document;
    if (this.isAttended && isWritable) this.shelve(base);
  }

  /** Keeps the work, if it is unsaved, before an action replaces it. */
  shelveWork(): Version | undefined {
    const work = this.#unsavedWork();
    return work === undefined ? undefined : this.shelve(work);
  }

  /** Brings the copies up to date at once. */
  update(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const began = performance.now();
    const { workspace } = this.#live;
    const unsaved = this.#unsaved();
    const old = this.#copies;
    this.isSaved = !unsaved.some(({ isApplied }) => isApplied);
    this.#copies = new Map();
    for (const { text, document } of unsaved) {
      const { path, base } = document;
      const copy = old.get(text);
      const isCurrent = copy?.path === path && copy.version.base === base;
      const version = isCurrent ? copy.version : text.trim() && this.#add({ text, base, isUnsaved: true }, path);
      if (version) this.#copies.set(text, { path, version });
      if (isCurrent) old.delete(text);
    }
    if (!this.#hasFailed) for (const { path, version } of old.values()) workspace.versions?.remove(path, version);
    this.#open();
    this.#restsUntil = began + Math.max(INTERVAL_MS, (performance.now() - began) / MAX_SHARE);
  }

  /** Says where the unsaved work is kept. */
  close(): void {
    const { journal, workspace } = this.#live;
    this.#live.onChange.delete(this.#updateSoon);
    clearTimeout(this.#timer);
    if (!this.isAttended) {
      for (const { path, version } of this.#copies.values()) workspace.versions?.remove(path, version);
      return;
    }
    this.update();
    for (const { text, isApplied } of this.#unsaved()) {
      const what = isApplied ? "unsaved edits are" : "the editor's text, which was never applied, is";
      const place = this.#copies.get(text)?.version.place;
      if (place) journal.say("warning", `${what} kept in ${place}`);
      else if (text.trim() !== "" && workspace.versions)
        for (const line of [`// ${what} here:`, ...text.split("\n")]) journal.say("answer", line);
    }
  }

  readonly #updateSoon = (): void => {
    this.#timer ??= setTimeout(() => this.update(), this.#restsUntil - performance.now());
  };

  #unsavedWork(): string | undefined {
    const { document, workspace } = this.#live;
    const work = workedText(this.#live);
    if (typeof document.clean !== "string") document.clean = textOf(document.clean, workspace);
    return isSameText(work, document.clean) || isSameText(work, document.base) ? undefined : work;
  }

  /** The work, and the texts of editors. Those lack the controls and the typed messages, which are added if they fit. */
  #unsaved(): Unsaved[] {
    const { draft, workspace, document } = this.#live;
    const work = this.#unsavedWork();
    const running = this.#drafts.size > 0 ? textOf(draft, workspace) : "";
    const drafts = [...this.#drafts.values()]
      .filter((each) => !isSameText(each.text, running) && !isSameText(each.text, each.document.base))
      .map((each) => {
        const isPlayed = each.document === document && work !== undefined && !isSameText(work, running);
        const merged = isPlayed ? merge(running, each.text, work) : undefined;
        return merged?.isClean ? { ...each, text: merged.text } : each;
      });
    const all = [...(work === undefined ? [] : [{ text: work, document, isApplied: true }]), ...drafts];
    return all.filter(({ text }, i) => all.findIndex((each) => each.text === text) === i);
  }

  /** A full disk must not stop a show, so it costs one warning. */
  #add(version: Omit<Version, "place" | "time">, path = this.#live.document.path): Version | undefined {
    const { workspace, journal } = this.#live;
    // No two versions have one time, so that their order is certain.
    this.#time = Math.max(Date.now(), this.#time + 1);
    try {
      const added = workspace.versions?.add(path, { time: this.#time, ...version });
      this.#hasFailed = false;
      return added;
    } catch (error) {
      if (!this.#hasFailed) journal.say("warning", `cannot keep a copy of the unsaved work: ${causeOf(error)}`);
      this.#hasFailed = true;
      return undefined;
    }
  }
}
