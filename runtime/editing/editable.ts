// A patch that takes edits while it runs. An edit is a difference, and is applied whole or not at all.

import { dequal } from "dequal";
import { fail } from "../errors.ts";
import type { Params } from "../language/spelling.ts";
import { ObjectBox } from "../patch/box.ts";
import { Build, type BuildOptions } from "../patch/build.ts";
import type { ClassRegistry } from "../patch/classes.ts";
import { type Instance, perform, type Send } from "../patch/instance.ts";
import { PatchFiles, type PatchSource } from "../patch/library.ts";
import { type Changes, settle } from "../patch/params.ts";
import { Patch, type PatchOptions } from "../patch/patch.ts";
import { faultOf, type Problem } from "../patch/problems.ts";
import { Replay } from "../patch/replay.ts";
import { type Addition, excerptOf, graft, isPureAddition } from "./addition.ts";
import { takeNumbers } from "./adjustment.ts";
import { validateAll } from "./validate.ts";

/** Runs synchronous work that Ctrl-C may interrupt, and says whether it finished. */
export type Guard = (work: () => void) => boolean;

export interface Edit {
  readonly source: PatchSource;
  readonly params: Params;
  readonly files: PatchFiles;
  readonly isRenewed?: BuildOptions["isRenewed"];
  /** For undo and redo, the tree to go back to. Its boxes return with their state, unless they have closed a device. */
  readonly earlier?: Instance;
  /** Whether `<-` lines that are new to the text have yet to be sent. Those to new boxes always are. */
  readonly sendsNewLines: boolean;
  /** Whether old loadbangs reach all new boxes, and not only those that replace others. */
  readonly loadsNewBoxes: boolean;
  /** Whether the edit fails if a new box would refuse one of its `<-` lines. */
  readonly vetsLines?: boolean;
}

export class EditablePatch extends Patch {
  readonly #classes: ClassRegistry;
  readonly #guard: Guard;
  #isGuarded = false;
  #current: Pick<Edit, "source" | "params" | "files">;

  constructor(source: PatchSource, options: PatchOptions, guard: Guard) {
    const { params = {}, files = new PatchFiles() } = options;
    super(source, { ...options, files });
    this.#classes = options.classes;
    this.#guard = guard;
    this.session.guard = this.guard;
    this.#current = { source, params, files };
  }

  get tree(): Instance {
    return this.root;
  }

  /** Runs work that the user may interrupt, and then restores the wiring so that the patch can go on. */
  readonly guard: Guard = (work) => {
    if (this.#isGuarded) {
      work();
      return true;
    }
    this.#isGuarded = true;
    try {
      if (this.#guard(work)) return true;
    } finally {
      this.#isGuarded = false;
    }
    this.session.recover();
    for (const instance of this.root.instances()) instance.wire();
    return false;
  };

  /** Throws a `PatchError`, with the patch as it was, if the new one does not load or a new box does not open. */
  apply(edit: Edit): void {
    this.session.catchUp();
    let attempt = this.#attempt(edit);
    if (attempt.fault?.code === "BUSY") {
      // A box that the edit removes may hold the very device that a new one wants.
      const kept = new Set(attempt.next.leaves());
      const leaving = this.root.leaves().filter((leaf) => !kept.has(leaf));
      for (const leaf of leaving) leaf.close();
      try {
        attempt = this.#attempt(edit);
      } finally {
        if (attempt.fault) this.#reopen();
      }
    }
    const { fault, next, build } = attempt;
    if (fault) throw faultOf(fault.origin, fault);
    this.#commit(edit, next, build);
  }

  /** Like `apply`, but a box whose text differs only in its numbers takes them as it runs, and keeps its state. */
  adjust(edit: Edit): void {
    const { session } = this;
    const changes: Changes = { boxes: new Set(), sends: [] };
    const build = new Build({ session, classes: this.#classes, files: edit.files });
    let trial = this.root;
    const problems = session.problems.withheld(() => {
      trial = build.root(edit.source, edit.params, [this.root]);
      const members = trial.instances().flatMap(({ members }) => [...members.values()]);
      validateAll(
        [...build.made],
        members.flatMap(({ commas }) => commas ?? []),
      );
      build.discard();
    });
    // With a number that its box refuses, the edit goes the usual way, and fails whole.
    if (problems.every(({ severity }) => severity === "warning"))
      this.guard(() => takeNumbers(this.root, trial, changes));
    this.apply(edit);
    this.guard(() => settle(session, this.root, changes));
  }

  /** Restarts the clocks that an interrupt has stopped. */
  resumeClocks(): void {
    for (const leaf of this.root.leaves()) if (leaf instanceof ObjectBox) leaf.resumeClock();
    this.session.wake();
  }

  /**
   * Applies an edit that only adds, at a cost that does not grow with the patch. Gives false, having changed nothing,
   * if it turns out to need `apply`.
   */
  add(addition: Addition): boolean {
    const { session } = this;
    const { params, files } = this.#current;
    session.catchUp();
    const build = new Build({ session, classes: this.#classes, files });
    const part = build.root(addition.excerpt, params, [excerptOf(this.root, addition)]);
    if (!isPureAddition(this.root, part, build)) {
      session.problems.withheld(() => build.discard());
      return false;
    }
    const fault = this.#open(part, build, { vetsLines: true });
    if (fault) throw faultOf(fault.origin, fault);
    const { root, sends } = graft(this.root, part, addition.accept());
    this.root = root;
    this.#current = { source: root.source, params, files };
    session.problems.forgetMended();
    this.guard(() => {
      part.load(session, build.made);
      for (const send of sends) perform(session, send);
    });
    session.wake();
    return true;
  }

  /** Builds and opens the new boxes beside the running ones, and closes them again at the first fault. */
  #attempt(edit: Edit, isTolerant = false): { next: Instance; build: Build; fault?: Problem } {
    const { session } = this;
    const { source, params, files, isRenewed, earlier } = edit;
    const build = new Build({ session, classes: this.#classes, files, isRenewed });
    const next = build.root(source, params, earlier ? [earlier, this.root] : [this.root]);
    return { next, build, fault: this.#open(next, build, { vetsLines: edit.vetsLines, isTolerant }) };
  }

  #open(next: Instance, build: Build, { vetsLines = false, isTolerant = false }): Problem | undefined {
    const { session } = this;
    const { source } = next;
    let isFinished = true;
    const problems = session.problems.withheld(() => {
      if (vetsLines) validateAll([...build.made], next.sends);
      session.isEditing = !isTolerant;
      try {
        isFinished = this.guard(() => next.open(session, build.made));
      } finally {
        session.isEditing = false;
      }
    });
    const isExcused = ({ severity, origin }: Problem): boolean =>
      severity === "warning" || isTolerant || (source.model.isLenient === true && origin.place.file === source.file);
    const fault = problems.find((problem) => !isExcused(problem));
    if (fault || !isFinished) session.problems.withheld(() => build.discard());
    else for (const problem of problems) session.problems.add(problem.origin, problem);
    if (!isFinished) fail("the edit was interrupted, and is not applied");
    return fault;
  }

  /** Rebuilds the running patch, to open again the boxes that a failed edit closed. */
  #reopen(): void {
    const edit = { ...this.#current, sendsNewLines: false, loadsNewBoxes: false };
    const { next, build } = this.#attempt(edit, true);
    this.#commit(edit, next, build);
  }

  /** Makes `next` the running tree. Nothing here can refuse the edit. */
  #commit(edit: Edit, next: Instance, build: Build): void {
    const { session } = this;
    const { made, replacements } = build;
    const previous = this.root;
    const leaves = new Set(next.leaves());
    // Removed boxes are cut off first, so that what they send as they close reaches nothing.
    for (const leaf of previous.leaves()) {
      if (leaves.has(leaf)) continue;
      for (const outlet of leaf.outlets) outlet.rewire([]);
      leaf.close();
    }
    for (const leaf of leaves) leaf.open();
    for (const instance of next.instances()) instance.wire();
    this.root = next;
    this.#current = { source: edit.source, params: edit.params, files: edit.files };
    session.problems.forgetMended();
    this.noteUnknownClasses(build);

    // New boxes have missed the start of the patch, and get it in the same order: loadbangs, `<-` lines, controls.
    const newInlets = new Set([...made].flatMap((leaf) => leaf.inlets));
    const unsent = new Set(edit.sendsNewLines ? linesNewIn(next, previous) : []);
    const forReplacements = new Replay(next, made, replacements);
    const forLoadbangs = edit.loadsNewBoxes ? new Replay(next, made, made) : forReplacements;
    this.guard(() => {
      forLoadbangs.loadbangs();
      next.load(session, made);
      for (const send of next.instances().flatMap(({ sends }) => sends))
        if (newInlets.has(send.inlet) || unsent.has(send)) perform(session, send);
        else if (edit.loadsNewBoxes && forReplacements.isStartedBy(send))
          forReplacements.narrowed(() => perform(session, send));
      forReplacements.controls();
    });
    session.wake();
  }
}

/** The `<-` lines of a tree that the one before it did not have, or not as often. */
function linesNewIn(next: Instance, previous: Instance): Send[] {
  const sent = new Map<Send["inlet"], Send[]>();
  for (const send of previous.instances().flatMap(({ sends }) => sends)) {
    if (!sent.has(send.inlet)) sent.set(send.inlet, []);
    sent.get(send.inlet)?.push(send);
  }
  return next
    .instances()
    .flatMap(({ sends }) => sends)
    .filter(({ inlet, messages }) => {
      const earlier = sent.get(inlet) ?? [];
      const index = earlier.findIndex((send) => dequal(send.messages, messages));
      if (index >= 0) earlier.splice(index, 1);
      return index < 0;
    });
}
