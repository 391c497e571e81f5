// A running patch and its draft, which the prompt, the file watcher and the view all edit.

import { dequal } from "dequal";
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
import type { Origin, Problem } from "../../runtime/patch/problems.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import type { Workspace } from "../workspace.ts";
import type { LiveDocument } from "./document.ts";
import type { Draft } from "./draft.ts";
import type { Journal } from "./journal.ts";
import { Marks } from "./marks.ts";
import { isTicking, type SendStatement, TypedSends } from "./typed-sends.ts";

interface Revision {
  readonly draft: Draft;
  readonly document: LiveDocument;
  /** The values from the command line that still count. */
  readonly params: Params;
  /** The running boxes, with their state. Only the latest few revisions keep theirs, since a box may hold many pictures. */
  tree: Instance | undefined;
}

export interface LiveOptions {
  readonly workspace: Workspace;
  readonly seed?: number;
  readonly params: Params;
  readonly document: LiveDocument;
  readonly journal: Journal;
  readonly guard: Guard;
}

/** How an edit is to be applied. With `isAdjustment`, boxes take new numbers as they run. A `document` is a new one. */
type Manner = Omit<Edit, "source" | "params" | "files"> & {
  readonly isAdjustment?: boolean;
  readonly document?: LiveDocument;
};

const MAX_UNDONE = 1000;
const MAX_WITH_STATE = 20;
const OUTPUTS = ["#out", "#window"];
const RAN_AWAY = "it ran away, and was interrupted";
const AS_A_SAVE = { sendsNewLines: true, loadsNewBoxes: true };
const QUIETLY = { sendsNewLines: false, loadsNewBoxes: false };

export class LivePatch {
  readonly patch: EditablePatch;
  readonly workspace: Workspace;
  readonly journal: Journal;
  readonly marks = new Marks(() => this.patch.tree);
  readonly typedSends = new TypedSends((name) => this.#member(name)?.unit);
  /** Called after each edit. */
  readonly onEdit = new Set<(isAddition: boolean) => void>();
  /** Called after anything that may change what a save would write. */
  readonly onChange = new Set<() => void>();
  /** The files that the patch uses as boxes. */
  files = new PatchFiles();
  /** The controls that have been moved by hand. */
  readonly touched = new WeakSet<Unit>();
  /** The lines typed at all prompts together, so that each line has a number of its own. */
  linesTyped = 0;
  #now: Revision;
  /** The revision that the latest step of a drag made. */
  #adjusted: Revision | undefined;
  /** The boxes that have been interrupted since the last edit. */
  #runaways: Origin[] = [];
  readonly #past: Revision[] = [];
  readonly #future: Revision[] = [];

  constructor(draft: Draft, { workspace, seed, params, document, journal, guard }: LiveOptions) {
    const { classes, path } = workspace;
    this.workspace = workspace;
    this.journal = journal;
    const print = (line: string): void => journal.say("print", line);
    const atStart: Problem[] = [];
    const report = (problem: Problem): void => {
      if (!this.patch) atStart.push(problem);
      journal.report(problem);
    };
    const options = { classes, params, print, show: journal.show, report, files: this.files };
    this.patch = new EditablePatch(draft.source, { ...options, path, seed }, (work) => {
      const isFinished = guard(work);
      if (!isFinished) this.#noteRunaway();
      return isFinished;
    });
    const { session } = this.patch;
    session.isLive = true;
    atStart.forEach(this.marks.mark);
    session.problems.watcher = this.marks.mark;
    session.problems.onInletState = this.marks.noteInlet;
    this.#now = { draft, document, params, tree: this.patch.tree };
  }

  get draft(): Draft {
    return this.#now.draft;
  }

  get params(): Params {
    return this.#now.params;
  }

  get document(): LiveDocument {
    return this.#now.document;
  }

  /** Whether a clock waits for the next edit, after an interrupt. */
  get isInterrupted(): boolean {
    return this.#runaways.length > 0;
  }

  noteChange(): void {
    for (const listener of this.onChange) listener();
  }

  member(name: string): PatchNode {
    return this.#member(name) ?? fail(`no box is named ${name}${suggestion(name, this.draft.names.keys())}`);
  }

  /** Takes a whole new text, as from a saved file or the editor. */
  replace(draft: Draft, document = this.document): void {
    const params = document === this.document ? this.#paramsUnder(draft) : this.params;
    this.#edit(draft, params, { ...AS_A_SAVE, document });
  }

  /** Takes a text in which a number has been dragged. The steps of one drag are one edit to `undo`. */
  adjust(draft: Draft, continuesDrag: boolean): void {
    const isMerged = continuesDrag && this.#now === this.#adjusted;
    this.#edit(draft, this.#paramsUnder(draft), { ...AS_A_SAVE, isAdjustment: true }, isMerged);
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

  /** A value from the command line gives way to an edit of its `param` line. */
  #paramsUnder(next: Draft): Params {
    const initialIn = ({ source }: Draft, name: string) =>
      source.model.params.find((each) => each.name === name)?.initial;
    return Object.fromEntries(
      Object.entries(this.params).filter(([name]) => dequal(initialIn(this.draft, name), initialIn(next, name))),
    );
  }

  #noteRunaway(): void {
    const origin = this.patch.session.suspect ?? this.patch.tree.site;
    this.#runaways.push(origin);
    this.marks.mark({ severity: "error", origin, message: RAN_AWAY, count: 1 });
  }

  /** Gives the clocks of earlier runaways another try, unless this very edit has run away. */
  #resume(earlier: number): void {
    if (earlier === 0 || this.#runaways.length > earlier) return;
    for (const origin of this.#runaways.splice(0)) this.marks.unmark(origin);
    this.patch.resumeClocks();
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
    this.noteChange();
    return !isRefused;
  }

  /** Applies a statement that only adds, in constant time. Gives false if the statement needs a full edit. */
  #add(statement: Statement, comments: readonly Written[]): boolean {
    const before = this.#now;
    const runaways = this.#runaways.length;
    let { draft } = before;
    const addition = draft.addition(statement, comments, (next) => {
      draft = next;
    });
    // Any edit takes up the changes in the patches that are used as boxes.
    const isStale = ([file, text]: [string, string]): boolean => orNothing(() => readSource(file)) !== text;
    if (!addition || [...this.files.texts].some(isStale) || !this.patch.add(addition)) return false;
    this.#now = { ...before, draft, tree: this.patch.tree };
    this.journal.refusal = undefined;
    this.#resume(runaways);
    this.#remember(before);
    for (const listener of this.onEdit) listener(true);
    this.noteChange();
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
    const runaways = this.#runaways.length;
    this.#apply(draft, params, how);
    this.#resume(runaways);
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
    const { draft, document, params, tree } = from.at(-1) ?? fail(`there is nothing to ${verb}`);
    const runaways = this.#runaways.length;
    this.#apply(draft, params, { ...QUIETLY, earlier: tree, document });
    this.#resume(runaways);
    from.pop();
    to.push(before);
  }

  #apply(draft: Draft, given: Params, how: Manner): void {
    const { source } = draft;
    const declared = source.model.params.map(({ name }) => name);
    const params = Object.fromEntries(Object.entries(given).filter(([name]) => declared.includes(name)));
    const files = new PatchFiles();
    const before = this.patch.tree;
    const unmarkEdited = this.marks.beforeEdit(before);
    try {
      const edit = { ...how, source, params, files };
      if (how.isAdjustment) this.patch.adjust(edit);
      else this.patch.apply(edit);
      this.#now = { draft, document: how.document ?? this.document, params: given, tree: this.patch.tree };
      this.files = files;
      this.journal.refusal = undefined;
      unmarkEdited(this.patch.tree);
      this.noteChange();
    } finally {
      // Even an edit that failed may have had to open a device again.
      this.#now.tree = this.patch.tree;
      if (this.patch.tree !== before) for (const listener of this.onEdit) listener(false);
    }
  }
}
