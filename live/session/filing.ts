// What passes between the running patch and its file. No action here drops a version that exists nowhere else.
import { attempt, fail } from "../../runtime/index.ts";
import { readSource } from "../../runtime/language/source.ts";
import { LIMITS } from "../../runtime/limits.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { dirname, exists, extname, resolve } from "../../runtime/paths.ts";
import { differences, isSameText, merge } from "../merge.ts";
import type { Version } from "../workspace.ts";
import { bytesFor, LiveDocument } from "./document.ts";
import { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { Keeper } from "./keeper.ts";
import type { LivePatch } from "./live-patch.ts";
import { draftToSave, textOf, workedText } from "./texts.ts";

const MAX_DIFFERENCES = 12;
const CHOICES = ".merge takes the changes of both, .save! keeps mine, and .load keeps theirs";

export class Filing {
  readonly #live: LivePatch;
  readonly #keeper: Keeper;

  constructor(live: LivePatch, keeper: Keeper) {
    this.#live = live;
    this.#keeper = keeper;
  }

  /** The name under which a text from an editor is parsed. A Pure Data file is edited as what it converts to. */
  get textFile(): string {
    return this.#live.draft.source.file.replace(/\.pd$/i, ".gp");
  }

  /** Applies a whole text, as an editor sends it. */
  apply(text: string): void {
    this.#live.replace(this.draftOf(text));
  }

  /** The boxes of a Pure Data file are all made again when it becomes text, so that text takes their values along. */
  draftOf(text: string): Draft {
    const { draft, workspace } = this.#live;
    if (draft.isText) return Draft.ofText(text, this.textFile);
    const running = textOf(draft, workspace);
    if (isSameText(text, running)) return draft;
    const plain = Draft.ofText(text, this.textFile);
    const played = merge(running, text, workedText(this.#live));
    this.#keeper.shelveWork();
    return orNothing(() => Draft.ofText(played.text, this.textFile)) ?? plain;
  }

  /** Takes another file's patch, or with no name, the document's own again. */
  load(name: string | undefined, say: Say): void {
    const live = this.#live;
    const left = live.document;
    const { document, draft } = LiveDocument.read(name ?? left.path, live.workspace);
    const isSameFile = live.workspace.isSameFile(document.path, left.path);
    const kept = this.#keeper.shelveWork();
    live.replace(draft, isSameFile ? left : document);
    if (isSameFile) left.rebase(document.base, draft);
    this.#keeper.update();
    this.#keeper.shelveBase();
    say("note", `loaded ${document.path}`);
    if (kept) say("warning", `the unsaved edits of ${left.path} are kept in ${kept.place}`);
    this.announceOffer(say);
  }

  /** With `isForced`, it replaces a text that the session has not seen. Gives false if that stands in its way. */
  save(name: string | undefined, say: Say, isForced = false): boolean {
    const live = this.#live;
    const { document, workspace } = live;
    const file = this.#fileNamed(name);
    const isOwn = document.isWritable && (file === document.path || workspace.isSameFile(file, document.path));
    const whole = draftToSave(live, say);
    const text = textOf(whole, workspace, dirname(file), say);
    const isWritten = attempt(`cannot save ${file}`, () => {
      if ([...live.files.texts.keys()].some((used) => workspace.isSameFile(used, file)))
        fail("the patch uses that file as a box", "OVERWRITE");
      const old = exists(file) ? readSource(file) : "";
      const isUnseen = old.trim() !== "" && !isSameText(old, text) && !(isOwn && isSameText(old, document.base));
      if (isUnseen && !isForced) {
        if (!isOwn) fail(`it exists; choose another name, or replace it with .save! ${file}`, "OVERWRITE");
        this.#noteConflict(old);
        return false;
      }
      const bytes = bytesFor(file, text);
      if (bytes.length > LIMITS.patchBytes) fail("it would be past the limit of 16 MiB for a patch");
      const replaced = isUnseen && this.#keeper.shelve(old, file);
      workspace.write(file, bytes);
      if (replaced) say("note", `the text that ${file} had is kept in ${replaced.place}`);
      return true;
    });
    if (isWritten) this.#noteSaved(file, text, whole, say);
    return isWritten;
  }

  /** Takes what someone else has saved. Edits of the session's own stay, or else the user is asked. */
  follow(): boolean {
    const live = this.#live;
    const { document } = live;
    const { document: found, draft } = LiveDocument.read(document.path, live.workspace);
    const mine = document.isWritable && live.draft.isText ? textOf(live.draft, live.workspace) : document.base;
    const kept = this.#keeper.shelveWork();
    if (isSameText(mine, document.base) || isSameText(mine, found.base)) {
      live.replace(draft);
      if (kept && !document.isWritable) live.journal.say("warning", `the unsaved edits are kept in ${kept.place}`);
    } else {
      const merged = orNothing(() => Draft.ofText(merge(document.base, mine, found.base).text, this.textFile));
      if (!merged) {
        this.#noteConflict(found.base);
        return false;
      }
      live.replace(merged);
    }
    document.rebase(found.base, draft);
    this.#keeper.shelveBase();
    this.#keeper.update();
    return true;
  }

  /** Undoes or redoes an edit. A later one leaves no way back to the present text, so that is kept. */
  travel(way: "undo" | "redo"): void {
    if (this.#keeper.isAttended) this.#keeper.shelveWork();
    const { document } = this.#live;
    this.#live[way]();
    if (this.#live.document !== document) this.#keeper.update();
  }

  /** `.merge`. It fails where both versions have changed one line. */
  mergeWithFile(say: Say): void {
    const { document } = this.#live;
    if (document.changedText() === undefined) fail(`${document.path} has not changed on disk`);
    if (!this.follow()) fail("the two versions change the same lines; .save! keeps mine, and .load keeps theirs");
    say("note", `merged the changes of ${document.path}; .save writes the result`);
  }

  /** The user has seen the other version, and has dealt with it in an editor. */
  settle(theirs: string): void {
    const { document } = this.#live;
    if (theirs === document.theirs) document.rebase(theirs);
    this.#keeper.update();
  }

  /** Shows the two versions of a conflict at a prompt. */
  describeConflict(say: Say, outcome: string): void {
    const { document, draft, workspace } = this.#live;
    const lines = differences(textOf(draft, workspace), document.theirs ?? "");
    const more = lines.length - MAX_DIFFERENCES;
    say("error", `${document.path} has changed on disk, ${outcome}; ${CHOICES}`);
    for (const line of lines.slice(0, MAX_DIFFERENCES)) say("warning", `  ${line}`);
    if (more > 0) say("warning", `  and ${more} more`);
  }

  announceOffer(say: Say): void {
    const [offer] = this.#keeper.offers;
    const tone = this.#keeper.isAttended ? "warning" : "note";
    if (offer) say(tone, `unsaved edits of an earlier run are in ${offer.place}; .recover brings them back`);
  }

  /** Gives the text to apply for a kept version. Unsaved work takes up what the file has gained since. */
  recover(version: Version): string {
    const { document } = this.#live;
    const isBehind = version.isUnsaved && document.isWritable && !isSameText(version.base, document.base);
    const merged = isBehind ? merge(version.base, version.text, document.base) : undefined;
    const text = merged?.isClean ? merged.text : version.text;
    this.#keeper.shelveWork();
    this.#keeper.withdraw(version);
    this.#keeper.withdrawOffersIn(text);
    if (merged && !merged.isClean) {
      const theirs = document.base;
      document.base = version.base;
      this.#noteConflict(theirs);
    }
    return text;
  }

  #fileNamed(name: string | undefined): string {
    const { document, workspace } = this.#live;
    if (name === undefined) return document.isWritable ? document.path : fail("expected a file name after .save");
    if (document.isWritable && workspace.isSameFile(name, document.path)) return name;
    const file = extname(name) === "" ? `${name}.gp` : name;
    return /\.gp$/i.test(file)
      ? file
      : fail(`cannot save ${file}: a patch is saved as text, so give it a name that ends in .gp`);
  }

  #noteConflict(theirs: string): void {
    this.#live.document.theirs = theirs;
    this.#keeper.shelve(theirs);
    this.#keeper.shelveWork();
    // A script may end right after a save that was refused.
    this.#keeper.isAttended = true;
  }

  #noteSaved(file: string, text: string, whole: Draft, say: Say): void {
    const live = this.#live;
    const { document } = live;
    const { folder, file: sourceFile } = whole.source;
    // The running text becomes the saved one. When the watcher reads it back, its new lines must not be sent again.
    live.adopt(whole.isText ? Draft.ofText(text, sourceFile) : whole);
    Object.assign(document, { path: file, isWritable: true });
    document.rebase(text, workedText(live));
    this.#keeper.shelveBase();
    this.#keeper.update();
    live.noteChange();
    const usesNeighbours = [...live.files.texts.keys()].some((used) => resolve(dirname(used)) === resolve(folder));
    if (usesNeighbours && resolve(dirname(file)) !== resolve(folder))
      say("warning", `${file} uses patches that lie in ${folder}; run it with --path ${folder}`);
    say("note", `saved ${file}`);
  }
}
