// A running patch and its draft, which the prompt, the file watcher and the view all edit.

import { type Edit, EditablePatch, type Guard } from "../../runtime/editing/editable.ts";
import { validateAll } from "../../runtime/editing/validate.ts";
import { fail, LoadError, suggestion } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { readSource } from "../../runtime/language/source.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import { itemsOf, type Statement, type Written } from "../../runtime/language/syntax.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance, type PatchNode, perform, warnOfDecimalComma } from "../../runtime/patch/instance.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { resolve } from "../../runtime/paths.ts";
import type { Workspace } from "../workspace.ts";
import type { Draft } from "./draft.ts";
import type { Journal } from "./journal.ts";
import { isTicking, type SendStatement, TypedSends } from "./typed-sends.ts";

interface Revision {
  readonly draft: Draft;
  /** The values from the command line that still count. */
  readonly params: Params;
  /** The running boxes, with their state. Only the latest few revisions keep theirs, since a box may hold many pictures. */
  tree: Instance | undefined;
}

export interface LiveOptions {
  readonly workspace: Workspace;
  readonly seed?: number;
  readonly params: Params;
  readonly journal: Journal;
  readonly guard: Guard;
}

/** How an edit is to be applied. With `isAdjustment`, boxes take new numbers as they run. */
type Manner = Omit<Edit, "source" | "params" | "files"> & { readonly isAdjustment?: boolean };

const MAX_UNDONE = 1000;
const MAX_WITH_STATE = 20;
const OUTPUTS = ["#out", "#window"];
const AS_A_SAVE = { sendsNewLines: true, loadsNewBoxes: true };
const QUIETLY = { sendsNewLines: false, loadsNewBoxes: false };

export class LivePatch {
  readonly patch: EditablePatch;
  readonly workspace: Workspace;
  readonly journal: Journal;
  readonly typedSends = new TypedSends((name) => this.#member(name)?.unit);
  /** Called after each edit. */
  readonly onEdit = new Set<(isAddition: boolean) => void>();
  /** The files that the patch uses as boxes. */
  files = new PatchFiles();
  /** Where `.save` writes, if it is given no name. */
  savedAs: string | undefined;
  /** The text that each file had when it was last loaded or saved, by absolute path, the latest last. */
  readonly fileTexts = new Map<string, string>();
  /** The draft that was running when a file was last loaded or saved. */
  savedDraft: Draft | undefined;
  /** The controls that have been moved by hand. */
  readonly touched = new WeakSet<Unit>();
  /** The lines typed at all prompts together, so that each line has a number of its own. */
  linesTyped = 0;
  #now: Revision;
  /** The revision that the latest step of a drag made. */
  #adjusted: Revision | undefined;
  readonly #past: Revision[] = [];
  readonly #future: Revision[] = [];

  constructor(draft: Draft, { workspace, seed, params, journal, guard }: LiveOptions) {
    const { classes, path } = workspace;
    this.workspace = workspace;
    this.journal = journal;
    const print = (line: string): void => journal.say("print", line);
    const options = { classes, params, print, show: journal.show, report: journal.report, files: this.files };
    this.patch = new EditablePatch(draft.source, { ...options, path, seed }, guard);
    this.patch.session.problems.watcher = journal.mark;
    this.#now = { draft, params, tree: this.patch.tree };
  }

  get draft(): Draft {
    return this.#now.draft;
  }

  get params(): Params {
    return this.#now.params;
  }

  noteFile(file: string, text: string): void {
    this.fileTexts.delete(resolve(file));
    this.fileTexts.set(resolve(file), text);
    this.savedDraft = this.draft;
  }

  member(name: string): PatchNode {
    return this.#member(name) ?? fail(`no box is named ${name}${suggestion(name, this.draft.names.keys())}`);
  }

  /** Takes a whole new text, as from a saved file or the editor. */
  replace(draft: Draft): void {
    this.#edit(draft, this.params, AS_A_SAVE);
    this.patch.resumeClocks();
  }

  /** Takes a text in which a number has been dragged. The steps of one drag are one edit to `undo`. */
  adjust(draft: Draft, continuesDrag: boolean): void {
    const isMerged = continuesDrag && this.#now === this.#adjusted;
    this.#edit(draft, this.params, { ...AS_A_SAVE, isAdjustment: true }, isMerged);
    this.patch.resumeClocks();
    // Earlier trees would bring a box back under its old text, with the new number in it.
    for (const revision of this.#past) revision.tree = undefined;
    this.#adjusted = this.#now;
  }

  /** Takes a text that describes the running patch, and so sends none of its lines. */
  adopt(draft: Draft): void {
    this.#apply(draft, this.params, QUIETLY);
    this.typedSends.clear();
  }

  /**
   * Takes a statement from the prompt. When a line lengthens a chain, the statement is the whole chain, and
   * `lengthened` is the draft from before that chain. Gives false for a message that its box refused, which has been reported.
   */
  enter(statement: Statement, comments: readonly Written[], lengthened?: Draft): boolean {
    if (statement.kind === "send" && !statement.target.box) return this.#send(statement, comments);
    if (!lengthened && this.#add(statement, comments)) return true;
    const keepsSends = (old: BoxModel, box: BoxModel): boolean =>
      lengthened !== undefined ||
      (old.className === box.className && isTicking(this.patch.tree.members.get(old)?.unit));
    const draft = (lengthened ?? this.draft).with(statement, comments, keepsSends);
    const named = itemsOf(statement).flatMap(({ name = "", box }) => (box && draft.names.get(name)) ?? []);
    const params = Object.fromEntries(
      Object.entries(this.params).filter(([name]) => statement.kind !== "param" || name !== statement.name),
    );
    this.#edit(draft, params, {
      sendsNewLines: true,
      loadsNewBoxes: lengthened !== undefined,
      vetsLines: true,
      isRenewed: (box) => !lengthened && named.includes(box),
    });
    return true;
  }

  /** Starts one box afresh, or all but the outputs, whose windows and recordings must go on. */
  reset(name?: string): void {
    const named = name && this.member(name).unit;
    const isOutput = (unit: Unit): boolean => unit instanceof ObjectBox && OUTPUTS.includes(unit.objectClass.name);
    const isRenewed = (_box: BoxModel, unit: Unit): boolean =>
      named ? unit === named : !(unit instanceof Instance || isOutput(unit));
    this.#edit(this.draft, this.params, { ...AS_A_SAVE, isRenewed });
    this.patch.resumeClocks();
  }

  undo(): void {
    this.#travel(this.#past, this.#future, "undo");
  }

  redo(): void {
    this.#travel(this.#future, this.#past, "redo");
  }

  quit(): void {
    this.patch.session.hasQuit = true;
    this.patch.session.wake();
  }

  #member(name: string): PatchNode | undefined {
    const box = this.draft.names.get(name);
    return box && this.patch.tree.members.get(box);
  }

  #send(statement: SendStatement, comments: readonly Written[] = []): boolean {
    const { session, tree, guard } = this.patch;
    const { name = "", port, place } = statement.target;
    const box = this.draft.names.get(name);
    if (!box) throw new LoadError(place, `no box is named ${name}${suggestion(name, this.draft.names.keys())}`);
    const { unit } = this.member(name);
    const send = tree.sendTo({ box, index: port, place }, statement.phrases);
    let isFinished = true;
    // A typo in a later message must not leave the earlier ones sent.
    let problems = session.problems.withheld(() => {
      warnOfDecimalComma(session, send.origin, statement.phrases);
      if (send.messages.length > 1) validateAll([unit], [send]);
    });
    if (problems.every(({ severity }) => severity === "warning")) {
      session.catchUp();
      problems = problems.concat(
        session.problems.withheld(() => {
          isFinished = guard(() => perform(session, send));
        }),
      );
      session.wake();
    }
    for (const problem of problems) session.problems.release(problem);
    const isRefused = problems.some(
      ({ origin, severity }) => severity !== "warning" && (origin === unit.site || origin === send.origin),
    );
    if (isFinished && !isRefused) this.typedSends.add(statement, comments);
    return !isRefused;
  }

  /** Applies a statement that only adds, in constant time. Gives false if the statement needs a full edit. */
  #add(statement: Statement, comments: readonly Written[]): boolean {
    const before = this.#now;
    const began = performance.now();
    let { draft } = before;
    const addition = draft.addition(statement, comments, (next) => {
      draft = next;
    });
    // Any edit takes up the changes in the patches that are used as boxes.
    const isStale = ([file, text]: [string, string]): boolean => orNothing(() => readSource(file)) !== text;
    if (!addition || [...this.files.texts].some(isStale) || !this.patch.add(addition)) return false;
    this.#now = { draft, params: before.params, tree: this.patch.tree };
    this.journal.refusal = undefined;
    this.journal.unmark(began);
    this.#remember(before);
    for (const listener of this.onEdit) listener(true);
    return true;
  }

  #remember(revision: Revision): void {
    this.#past.push(revision);
    if (this.#past.length > MAX_UNDONE) this.#past.shift();
    this.#future.length = 0;
    const faded = this.#past.at(-MAX_WITH_STATE - 1);
    if (!faded) return;
    faded.tree = undefined;
    faded.draft.release();
  }

  #edit(draft: Draft, params: Params, how: Manner, isMerged = false): void {
    const before = this.#now;
    const starters = this.typedSends
      .starters()
      .map((sent) => ({ ...sent, old: this.draft.names.get(sent.statement.target.name ?? "") }));
    this.#apply(draft, params, how);
    if (!isMerged) this.#remember(before);
    for (const { statement, site, old } of starters) {
      const { name = "" } = statement.target;
      const unit = this.#member(name)?.unit;
      const isReplaced = unit && unit.site !== site && draft.names.get(name)?.className === old?.className;
      if (isReplaced && unit.inlets.length > 0 && !isTicking(unit)) this.#send(statement);
    }
  }

  #travel(from: Revision[], to: Revision[], verb: string): void {
    const before = this.#now;
    const { draft, params, tree } = from.at(-1) ?? fail(`there is nothing to ${verb}`);
    this.#apply(draft, params, { ...QUIETLY, earlier: tree });
    from.pop();
    to.push(before);
  }

  #apply(draft: Draft, given: Params, how: Manner): void {
    const { source } = draft;
    const declared = source.model.params.map(({ name }) => name);
    const params = Object.fromEntries(Object.entries(given).filter(([name]) => declared.includes(name)));
    const files = new PatchFiles();
    const began = performance.now();
    const before = this.patch.tree;
    try {
      const edit = { ...how, source, params, files };
      if (how.isAdjustment) this.patch.adjust(edit);
      else this.patch.apply(edit);
      this.#now = { draft, params: given, tree: this.patch.tree };
      this.files = files;
      this.journal.refusal = undefined;
      this.journal.unmark(began);
    } finally {
      // Even an edit that failed may have had to open a device again.
      this.#now.tree = this.patch.tree;
      if (this.patch.tree !== before) for (const listener of this.onEdit) listener(false);
    }
  }
}
