// The profile of a live patch, since its last edit.

import { type ProfileEntry, Profiler, profiler } from "../../runtime/engine/profiler.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import { profileLines } from "../profile-lines.ts";
import type { LivePatch } from "./live-patch.ts";

/** Timing a message costs far more than passing it, so it stops after this many, and the patch has its full speed. */
const MAX_TIMED = 100_000;

class BoundedProfiler extends Profiler<Origin> {
  #left = MAX_TIMED;
  readonly #onSpent: () => void;

  constructor(onSpent: () => void) {
    super();
    this.#onSpent = onSpent;
  }

  override clear(): void {
    super.clear();
    this.#left = MAX_TIMED;
  }

  override timeBox<T>(box: Origin, action: () => T): T {
    if (--this.#left === 0) this.#onSpent();
    return super.timeBox(box, action);
  }
}

export class Timing {
  readonly #live: LivePatch;
  /** That of `--profile`, which runs from start to end. */
  readonly #given = profiler.current as Profiler<Origin> | undefined;
  #timer: Profiler<Origin> | undefined;
  #final: ProfileEntry<Origin>[] | undefined;

  constructor(live: LivePatch) {
    this.#live = live;
    live.onEdit.add((isAddition) => {
      // New inlets take the running timer by themselves, so an addition need not visit the old ones.
      if (isAddition && !this.#final) this.#timer?.clear();
      else if (this.#timer) this.start();
    });
  }

  start(): void {
    this.#final = undefined;
    this.#timer = new BoundedProfiler(() => {
      this.#final = this.#timer?.entries().map((entry) => ({ ...entry }));
      this.#use(undefined);
    });
    this.#use(this.#timer);
  }

  /** Starts the next profile too. */
  report(): string[] {
    if (this.#given) return profileLines(this.#given.entries());
    const entries = this.#final ?? this.#timer?.entries() ?? [];
    const isCut = this.#final !== undefined;
    this.start();
    if (entries.length === 0) return ["nothing has been timed yet; ask again when the patch has run"];
    return [...profileLines(entries), ...(isCut ? [`these are the first ${MAX_TIMED} messages`] : [])];
  }

  #use(timer: Profiler<Origin> | undefined): void {
    profiler.current = timer;
    for (const leaf of this.#live.patch.tree.leaves()) for (const inlet of leaf.inlets) inlet.timeWith(timer);
  }
}
