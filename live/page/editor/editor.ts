// The editor, and how its text stands to that of the running patch.

import { closeCompletion } from "@codemirror/autocomplete";
import { isolateHistory } from "@codemirror/commands";
import { Compartment, EditorState, Transaction } from "@codemirror/state";
import { EditorView, showDialog, type ViewUpdate } from "@codemirror/view";
import { isSameText, merge } from "../../merge.ts";
import type { Conflict, Fault, Request, State, TextRange, Update, Verdict } from "../../view/protocol.ts";
import { byId, type Send } from "../dom.ts";
import { store, stored } from "../storage.ts";
import type { Transport } from "../transport.ts";
import { changesBetween, sameNumberIn } from "./changes.ts";
import { compare } from "./comparison.ts";
import { boxAtCursor, rangeOfBox, runningMarks, setBoxes, setProblems } from "./marks.ts";
import { draggableNumbers } from "./numbers.ts";
import { languageService } from "./service.ts";
import { setup } from "./setup.ts";

export interface EditorStatus {
  readonly isEmpty: boolean;
  /** Whether the text differs from the running one. */
  readonly isChanged: boolean;
  /** Whether the running patch has had an edit from elsewhere since the changes began. */
  readonly isOvertaken: boolean;
  /** Why the latest text was not applied or not saved. */
  readonly fault: Fault | undefined;
}

export interface EditorListeners {
  onStatus(status: EditorStatus): void;
  onCursor(box: number | undefined): void;
}

/** The text that this tab has not applied, kept over a reload. */
interface StoredDraft {
  readonly file: string;
  /** The running text from which the changes began. */
  readonly base: string;
  readonly text: string;
}

/** Names this tab to the session, across reloads. */
const TAB = stored<string>("tab") ?? String(Math.random());
store("tab", TAB);

export class Editor {
  readonly #view: EditorView;
  readonly #lock = new Compartment();
  readonly #send: Send;
  readonly #listeners: EditorListeners;
  /** The server's state, whose ranges are those of its own text. */
  #state: Pick<State, "file" | "text" | "savedAs" | "conflict" | "boxRanges" | "textMarks"> | undefined;
  #running = "";
  /** The running text from which the user's changes began. */
  #base = "";
  /** The latest text that has been sent and not answered. */
  #pending: Extract<Request, { text: string }> | undefined;
  #fault: Fault | undefined;
  /** The draft that the server has been told of. */
  #told: string | null | undefined;

  constructor(transport: Transport, send: Send, listeners: EditorListeners) {
    this.#send = send;
    this.#listeners = listeners;
    this.#view = new EditorView({
      parent: byId("editor"),
      extensions: [
        draggableNumbers((range) => this.#beginDrag(range)),
        languageService(transport),
        setup,
        runningMarks,
        this.#lock.of([]),
        EditorView.updateListener.of((update) => this.#onUpdate(update)),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  async apply(): Promise<void> {
    closeCompletion(this.#view);
    if (await this.#catchUp()) this.#submit({ kind: "apply", text: this.text });
  }

  async save(asksForName = !this.#state?.savedAs): Promise<void> {
    closeCompletion(this.#view);
    const file = asksForName ? await this.#askForName() : undefined;
    if (file !== null && (await this.#catchUp())) this.#submit({ kind: "save", text: this.text, file });
  }

  /** Shows what someone else has saved to the file beside the editor's text, and does as the user chooses. */
  async resolveFile(isSaving: boolean): Promise<void> {
    const conflict = this.#state?.conflict;
    const outcome = conflict && (await this.#choose(conflict, "The file has changed on disk.", "Theirs, on disk"));
    if (!conflict || !outcome) return;
    this.#send({ kind: "settle", text: conflict.theirs });
    if (outcome === "unfinished") return;
    await (outcome === "mine" || (isSaving && outcome === "merged") ? this.save() : this.apply());
  }

  /** Goes back to the running text, as a step that can be undone. */
  revert(): void {
    this.#shelve();
    this.#take(this.#running);
    this.#view.focus();
  }

  /** Puts a text in place of whatever is there. */
  offer(text: string): void {
    this.#shelve();
    this.#base = this.#running;
    this.#replace(text);
  }

  start(text: string): void {
    this.offer(text);
    void this.apply();
    this.#focus();
  }

  /** Takes no more typing, which could go nowhere. The text can still be selected and copied. */
  end(): void {
    this.#view.dispatch({
      effects: this.#lock.reconfigure([EditorState.readOnly.of(true), EditorView.editable.of(false)]),
    });
  }

  selectBox(id: number, takesFocus: boolean): void {
    const range = rangeOfBox(this.#view.state, id);
    if (!range) return;
    this.#view.dispatch({ selection: { anchor: range.from, head: range.to }, scrollIntoView: true });
    if (takesFocus) this.#focus();
  }

  goToLine(number: number): void {
    const { doc } = this.#view.state;
    this.#view.dispatch({ selection: { anchor: doc.line(Math.min(number, doc.lines)).to }, scrollIntoView: true });
    this.#view.focus();
  }

  update(update: Update, state: State): void {
    const isFirst = this.#state === undefined;
    if (state.text === undefined) return;
    this.#state = state;
    if (update.applied) this.#judge(update.applied);
    if (isFirst) this.#open(state);
    else if (update.text !== undefined) this.#follow(update.text);
    if (update.recovered !== undefined) this.start(update.recovered);
    if (update.text !== undefined || update.boxRanges || update.textMarks) this.#mark();
  }

  #open({ file, text }: State): void {
    const draft = stored<StoredDraft>("draft");
    this.#running = text;
    this.#base = text;
    this.#view.dispatch({ changes: { from: 0, insert: text }, annotations: Transaction.addToHistory.of(false) });
    if (draft?.file === file) {
      this.#base = draft.base;
      this.#replace(draft.text);
    }
    this.#report();
    this.#focus();
  }

  /** On a phone the focus would bring up the keyboard, over the picture. */
  #focus(): void {
    if (!matchMedia("(pointer: coarse)").matches) this.#view.focus();
  }

  /** An edit from elsewhere never overwrites what has been typed here and not yet applied. */
  #follow(text: string): void {
    this.#running = text;
    const isUntouched = isSameText(this.text, this.#base) || isSameText(this.text, text);
    if (isUntouched && !this.#pending) this.#take(text);
    else this.#report();
  }

  /** Has the session keep what has been typed and not applied, before that is replaced. */
  #shelve(): void {
    if (!isSameText(this.text, this.#running)) this.#send({ kind: "shelve", text: this.text });
  }

  /** Takes in the edits that the patch has had since the typing began. Gives false if there is nothing to send yet. */
  async #catchUp(): Promise<boolean> {
    const conflict = { base: this.#base, theirs: this.#running };
    if (isSameText(conflict.base, conflict.theirs)) return true;
    const { text, isClean } = merge(conflict.base, this.text, conflict.theirs);
    if (isClean) this.#replace(text);
    const question = "The patch has been changed from elsewhere since you began to type.";
    const outcome = isClean ? "merged" : await this.#choose(conflict, question, "Theirs, running");
    if (!outcome) return false;
    this.#base = conflict.theirs;
    this.#report();
    return outcome !== "unfinished" && this.#catchUp();
  }

  /** Leaves the chosen version in the editor. A merge is unfinished if the user has to choose among some lines. */
  async #choose({ base, theirs }: Conflict, news: string, title: string) {
    const mine = this.text;
    const merged = merge(base, mine, theirs);
    const advice = merged.isClean
      ? "Merge keeps the changes of both."
      : "Both change the same lines, which Merge marks for you.";
    const choice = await compare({
      question: `${news} ${advice} Whichever you choose, .versions lists the other.`,
      sides: [
        { title: "Mine, in the editor", text: mine },
        { title, text: theirs },
      ],
      choices: ["Merge", "Keep mine", "Keep theirs"],
    });
    if (!choice) return undefined;
    for (const text of [mine, theirs]) this.#send({ kind: "shelve", text });
    this.#fault = undefined;
    if (choice === "Keep mine") return "mine";
    this.#replace(choice === "Merge" ? merged.text : theirs);
    if (choice === "Keep theirs") return "theirs";
    if (merged.isClean) return "merged";
    const line = merged.text.split("\n").findIndex((each) => each.startsWith("<<<<<<<")) + 1;
    this.#fault = { line, message: "keep the lines that you want, delete the marks, and save again" };
    this.goToLine(line);
    this.#report();
    return "unfinished";
  }

  #take(text: string): void {
    this.#base = text;
    if (!isSameText(this.text, text)) this.#replace(text);
    this.#report();
  }

  #replace(text: string): void {
    const changes = changesBetween(this.text, text.replace(/\r\n?/g, "\n"));
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  #submit(request: Extract<Request, { text: string }>): void {
    this.#pending = request;
    this.#send(request);
  }

  #judge({ text, fault, saveFault, meetsConflict }: Verdict): void {
    const kind = this.#pending?.kind;
    const refusal = fault ?? saveFault;
    if (text === this.#pending?.text) this.#pending = undefined;
    this.#fault = refusal && kind === "save" ? { ...refusal, message: `${refusal.message}. Not saved` } : refusal;
    if (!fault) {
      // A drag sends the running text, and so takes none of the edits from elsewhere into the editor.
      if (kind !== "adjust" || isSameText(this.#base, this.#running)) this.#base = text;
      this.#running = text;
    }
    if (kind !== "adjust")
      byId("editor").animate({ backgroundColor: [refusal ? "#5a1f25" : "#1b4a44", "transparent"] }, 400);
    this.#report();
    if (meetsConflict) void this.resolveFile(true);
  }

  /** A drag applies its own number, and none of the other changes that the text may hold. */
  #beginDrag(range: TextRange): (spelling: string) => void {
    const running = this.#running;
    const twin = sameNumberIn(running, this.#view.state.doc, range);
    let continuesDrag = false;
    return (spelling) => {
      if (!twin) return;
      this.#submit({
        kind: "adjust",
        text: running.slice(0, twin.from) + spelling + running.slice(twin.to),
        continuesDrag,
      });
      continuesDrag = true;
    };
  }

  #mark(): void {
    if (!this.#state) return;
    const { text, boxRanges, textMarks } = this.#state;
    const changes = changesBetween(text, this.text);
    const moved = <T extends TextRange>(range: T): T => ({
      ...range,
      from: changes.mapPos(range.from, 1),
      to: changes.mapPos(range.to, -1),
    });
    this.#view.dispatch({
      effects: [setBoxes(boxRanges.map(moved)), setProblems(this.#view.state, textMarks.map(moved))],
    });
  }

  /** Gives null if the dialog is cancelled. */
  async #askForName(): Promise<string | null> {
    const stem = (this.#state?.file ?? "").replace(/.*[\\/]|\.\w+$/g, "");
    const input = { name: "file", value: `${stem}.gp` };
    const { close, result } = showDialog(this.#view, { label: "Save as", input, focus: true, submitLabel: "Save" });
    const form = await result;
    this.#view.dispatch({ effects: close });
    return form && String(new FormData(form).get("file"));
  }

  #onUpdate({ docChanged, state, transactions }: ViewUpdate): void {
    if (docChanged) {
      this.#fault = undefined;
      this.#report();
    }
    if (transactions.length > 0) this.#listeners.onCursor(boxAtCursor(state));
  }

  #report(): void {
    if (!this.#state) return;
    const text = this.text;
    const isChanged = !isSameText(text, this.#running);
    const draft = isChanged ? text : null;
    store("draft", isChanged ? { file: this.#state.file, base: this.#base, text } : undefined);
    if (draft !== this.#told) this.#send({ kind: "draft", tab: TAB, text: draft });
    this.#told = draft;
    this.#listeners.onStatus({
      isEmpty: text.trim() === "",
      // The steps of a drag would make the status flicker.
      isChanged: isChanged && !(this.#pending?.kind === "adjust" && isSameText(this.#pending.text, text)),
      isOvertaken: !isSameText(this.#base, this.#running),
      fault: this.#fault,
    });
  }
}
