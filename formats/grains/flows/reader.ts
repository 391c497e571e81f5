import { utimesSync } from "node:fs";
import { resolve } from "node:path";
import { checkString } from "../../../runtime/arguments.ts";
import { causeOf } from "../../../runtime/index.ts";
import { shown } from "../checks.ts";
import type { Rational, Timestamp } from "../time.ts";
import { Cursor, type FlowReadOptions, type FlowResult } from "./cursor.ts";
import { type FlowDefinition, flowIdOf } from "./definition.ts";
import { flowFolder, ifUnheld, openRing } from "./domain.ts";
import { accessPath, isInPlace, type Ring } from "./ring.ts";
import { NO_INDEX } from "./slot.ts";
import { checked, refuse, system } from "./system.ts";

/** How often a reader checks that its flow still exists, or looks for a missing one, in milliseconds. */
const CHECK_INTERVAL = 50;
const SEARCH_INTERVAL = 5;

/** What a read waits for: the ring's next commit, for at most this long. With no ring yet it only sleeps. */
type Pause = { readonly ring: Ring | undefined; readonly sync: number; readonly milliseconds: number };
type Steps = Generator<Pause, FlowResult>;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function blocking(steps: Steps): FlowResult {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (value.ring) value.ring.wait(value.sync, value.milliseconds);
    else sleep(value.milliseconds);
  }
}

async function awaiting(steps: Steps): Promise<FlowResult> {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    await (value.ring?.changed(value.sync, value.milliseconds) ??
      new Promise((go) => setTimeout(go, value.milliseconds)));
  }
}

/** Maps a flow read-only. If a writer recreates the flow, the reader switches to the new one. */
export class FlowReader {
  readonly #name: string;
  readonly #folder: string;
  #cursor: Cursor | undefined;
  #isClosed = false;
  #lastTouch = 0;

  /** A flow that is not there is the error FLOW_NOT_FOUND, unless `wait` says to wait for it. */
  constructor(domain: string, id: string, { wait = false }: { readonly wait?: boolean } = {}) {
    system();
    this.#name = `the flow ${id} in ${domain}`;
    this.#folder = flowFolder(resolve(checkString("domain", domain)), flowIdOf(id));
    const ring = this.#open();
    if (!ring && !wait) refuse("FLOW_NOT_FOUND", `there is no flow ${id} in ${domain}`);
    // Grains that a crashed writer left are stale, so the reader starts after them.
    if (ring)
      this.#cursor = new Cursor(ring, Math.max(0, ring.head + Number(ring.isAbandoned || ifUnheld(this.#folder))));
  }

  /** These getters describe the flow that the reader was last attached to, if any. */
  get definition(): FlowDefinition | undefined {
    return this.#cursor?.ring.definition;
  }

  get rate(): Rational | undefined {
    return this.#cursor?.ring.rate;
  }

  get grainCount(): number | undefined {
    return this.#cursor?.ring.slots.length;
  }

  get lastWriteTime(): Timestamp | undefined {
    return this.#cursor?.ring.lastWriteTime;
  }

  /** The index that was last committed to, or −1. */
  get headIndex(): number {
    if (!this.#isClosed && !this.#isCurrent()) this.#reattach();
    return this.#cursor?.ring.head ?? NO_INDEX;
  }

  /** The grain of an index, as soon as more of it is committed than this reader was last given. */
  read(index: number, options: FlowReadOptions = {}): FlowResult {
    return blocking(this.#reading(index, options));
  }

  /** Follows the flow from its head on: each new slice, or with `size`, each grain once. It never gives TOO_LATE. */
  next(options: FlowReadOptions = {}): FlowResult {
    return blocking(this.#until((cursor) => cursor.next(options), options));
  }

  readAsync(index: number, options: FlowReadOptions = {}): Promise<FlowResult> {
    return awaiting(this.#reading(index, options));
  }

  nextAsync(options: FlowReadOptions = {}): Promise<FlowResult> {
    return awaiting(this.#until((cursor) => cursor.next(options), options));
  }

  /** Unmaps the flow. Uncopied data becomes empty, and a read that is waiting gives FLOW_INVALID. */
  close(): void {
    this.#cursor?.ring.close();
    this.#cursor = undefined;
    this.#isClosed = true;
  }

  *#reading(index: number, options: FlowReadOptions): Steps {
    checked("the index", index);
    // An old ring may hold this index too, from the run before.
    if (!this.#isClosed && !this.#isCurrent()) this.#reattach();
    return yield* this.#until((cursor) => cursor.look(index, options), options);
  }

  *#until(look: (cursor: Cursor) => FlowResult | undefined, { timeout = Infinity }: FlowReadOptions): Steps {
    if (!(timeout >= 0)) refuse("INVALID_ARG", `expected milliseconds for the timeout, got ${shown(timeout)}`);
    const deadline = performance.now() + timeout;
    while (!this.#isClosed) {
      const cursor = this.#cursor;
      const sync = cursor?.ring.sync ?? 0;
      const result = cursor && look(cursor);
      if (result?.status === "OK") this.#touch();
      if (result) return result;
      const isCurrent = this.#isCurrent();
      // The old ring's writer may have committed once more before it left.
      if (!isCurrent && (sync !== (cursor?.ring.sync ?? 0) || this.#reattach())) continue;
      const left = deadline - performance.now();
      if (left <= 0)
        return { status: isCurrent ? "TOO_EARLY" : "FLOW_INVALID", headIndex: cursor?.ring.head ?? NO_INDEX };
      const milliseconds = Math.min(left, isCurrent ? CHECK_INTERVAL : SEARCH_INTERVAL);
      yield { ring: isCurrent ? cursor?.ring : undefined, sync, milliseconds };
    }
    return { status: "FLOW_INVALID", headIndex: NO_INDEX };
  }

  #isCurrent(): boolean {
    return this.#cursor !== undefined && isInPlace(this.#cursor.ring.descriptor, this.#folder);
  }

  #open(): Ring | undefined {
    try {
      return openRing(this.#folder, false);
    } catch (error) {
      return refuse("FLOW_INVALID", `cannot read ${this.#name}: ${causeOf(error)}`);
    }
  }

  /** Every grain of a flow that has just appeared is unread, so the reader starts at the oldest. */
  #reattach(): boolean {
    const ring = this.#open();
    if (!ring) return false;
    this.#cursor?.ring.close();
    this.#cursor = new Cursor(ring, 0);
    return true;
  }

  /** Records the time of the read for writers: at most once an interval, since it costs a system call. */
  #touch(): void {
    const now = Date.now();
    if (now - this.#lastTouch < CHECK_INTERVAL) return;
    this.#lastTouch = now;
    try {
      utimesSync(accessPath(this.#folder), now / 1000, now / 1000);
    } catch {
      // A reader without write permission still works.
    }
  }
}
