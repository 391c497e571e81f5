import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkObject, checkString } from "../../../runtime/arguments.ts";
import { attempt, causeOf, fail } from "../../../runtime/index.ts";
import { shown } from "../checks.ts";
import { type Rational, Timestamp } from "../time.ts";
import { completed, type FlowDefinition, flowIndexAt, usualGrainSize } from "./definition.ts";
import { flowFolder, holdRing, removeIfUnheld } from "./domain.ts";
import { accessPath, type Ring } from "./ring.ts";
import { MAX_GRAIN, MAX_NOTE } from "./slot.ts";
import { checked, FlowError, refuse, system } from "./system.ts";

/** The one grain that a writer has open. */
export interface OpenGrain {
  readonly index: number;
  readonly grainSize: number;
  /** The shared memory itself. Bytes that have been committed must not change. */
  readonly data: Uint8Array;
  /** Says how many bytes from the start are good, and wakes the readers. All of them, the default, close the grain. */
  commit(committedSize?: number): void;
  /** Moves the ring on with no usable content, and closes the grain. */
  invalidate(): void;
  /** Closes the grain. What was committed stays. */
  cancel(): void;
}

export interface OpenOptions {
  /** The grain's size in bytes, by default the flow's. A slot grows to hold more. */
  readonly grainSize?: number;
  /** Up to 480 bytes of text that readers get with the grain. */
  readonly note?: string;
}

const unclosed = new Set<FlowWriter>();

function closeAll(): void {
  for (const writer of unclosed) writer.close();
}

/** Creates a flow, or joins the one that has its id. It never waits for readers. */
export class FlowWriter {
  readonly definition: FlowDefinition;
  /** Grains a second. */
  readonly rate: Rational;
  readonly grainCount: number;
  readonly grainSize: number;
  readonly #domain: string;
  #ring: Ring | undefined;
  #open: OpenGrain | undefined;

  constructor(domain: string, definition: FlowDefinition, options: { readonly grainSize?: number } = {}) {
    system();
    this.#domain = resolve(checkString("domain", domain));
    this.definition = completed(definition);
    this.grainSize = checked(
      "grainSize",
      checkObject("the options", options).grainSize ?? usualGrainSize(this.definition),
      MAX_GRAIN,
    );
    try {
      this.#ring = holdRing(this.#domain, this.definition, this.grainSize);
    } catch (error) {
      const problem = `cannot write the flow ${definition.id} in ${domain}: ${causeOf(error)}`;
      throw error instanceof FlowError ? new FlowError(error.code, problem) : fail(problem);
    }
    this.rate = this.#ring.rate;
    this.grainCount = this.#ring.slots.length;
    if (unclosed.size === 0) process.on("exit", closeAll);
    unclosed.add(this);
  }

  /** The index that was last committed to, or −1. */
  get headIndex(): number {
    return this.#held.head;
  }

  /** When a reader last got a grain, as far as readers may write to the flow's `access` file. */
  get lastReadTime(): Timestamp | undefined {
    const milliseconds = statSync(accessPath(flowFolder(this.#domain, this.definition.id))).mtimeMs;
    return milliseconds > 0
      ? Timestamp.now().minus(BigInt(Math.round(Date.now() - milliseconds)) * 1_000_000n)
      : undefined;
  }

  /** Opens a grain: by default the one after the head, or the present time's if the flow is empty or stale. */
  open(index = this.#nextIndex(), { grainSize = this.grainSize, note = "" }: OpenOptions = {}): OpenGrain {
    const ring = this.#held;
    if (this.#open) refuse("INVALID_ARG", `grain ${this.#open.index} is still open; complete it or cancel it first`);
    if (Buffer.byteLength(checkString("note", note)) > MAX_NOTE)
      refuse("INVALID_ARG", `a note holds at most ${MAX_NOTE} bytes, got ${shown(note)}`);
    const slot = ring.slotFor(checked("the index", index));
    checked("grainSize", grainSize, MAX_GRAIN);
    const data = attempt(`cannot open a grain of ${grainSize} bytes`, () => slot.open(index, grainSize, note));
    let committed: number | undefined;
    const publish = (size: number, isInvalid: boolean): void => {
      if (this.#open !== grain) refuse("INVALID_ARG", `grain ${index} is not open`);
      checked("committedSize", size, grainSize, committed);
      const isRestart = committed === undefined && index <= ring.head;
      // When a writer goes back, the grains ahead of it are from another run, and readers must not take them.
      if (index < ring.head) for (const other of ring.slots) if (other !== slot) other.clear();
      slot.commit(size, isInvalid);
      ring.publish(index, isRestart);
      committed = size;
      if (size === grainSize || isInvalid) this.#open = undefined;
    };
    const grain: OpenGrain = {
      index,
      grainSize,
      data,
      commit: (size = grainSize) => publish(size, false),
      invalidate: () => publish(committed ?? 0, true),
      cancel: () => {
        if (this.#open === grain) this.#open = undefined;
      },
    };
    this.#open = grain;
    return grain;
  }

  /** The last writer to leave deletes the flow. Readers keep what they have mapped. */
  close(): void {
    if (!this.#ring) return;
    this.#ring.close();
    this.#ring = undefined;
    this.#open = undefined;
    unclosed.delete(this);
    if (unclosed.size === 0) process.off("exit", closeAll);
    attempt(`cannot delete the flow ${this.definition.id}`, () => removeIfUnheld(this.#domain, this.definition.id));
  }

  get #held(): Ring {
    return this.#ring ?? refuse("INVALID_ARG", "the flow's writer is closed");
  }

  #nextIndex(): number {
    const { head, isAbandoned } = this.#held;
    return head < 0 || isAbandoned ? Math.max(head + 1, flowIndexAt(this.rate)) : head + 1;
  }
}
