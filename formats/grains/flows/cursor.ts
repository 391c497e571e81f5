// A reader's position in one ring: the grain that it was given last, and the one that comes next. Nothing here waits.
import { allocateBytes } from "../../../runtime/index.ts";
import type { Timestamp } from "../time.ts";
import { flowTimeOf } from "./definition.ts";
import type { Ring } from "./ring.ts";
import type { SlotState } from "./slot.ts";

export interface FlowGrain {
  readonly status: "OK";
  readonly index: number;
  readonly headIndex: number;
  readonly timestamp: Timestamp;
  readonly committedSize: number;
  readonly grainSize: number;
  readonly isComplete: boolean;
  /** The writer had nothing usable for this index. */
  readonly isInvalid: boolean;
  /** The committed bytes. */
  readonly data: Uint8Array;
  readonly note: string;
  /** Whether `data` has not been overwritten. A copy never is; check this after using uncopied data. */
  isIntact(): boolean;
}

export interface FlowMiss {
  /** FLOW_INVALID takes the place of TOO_EARLY when the flow has been deleted. */
  readonly status: "TOO_EARLY" | "TOO_LATE" | "FLOW_INVALID";
  readonly headIndex: number;
}

export type FlowResult = FlowGrain | FlowMiss;

export interface FlowReadOptions {
  /** How long to wait, in milliseconds: for ever by default, and not at all with 0. */
  readonly timeout?: number;
  /** Waits for this many bytes, or with Infinity for the whole grain. By default, for anything new. */
  readonly size?: number;
  /** With false, `data` is the shared memory itself, which is read-only: a write to it ends the process. */
  readonly copy?: boolean;
}

/** The grain that was last looked at. */
interface Progress {
  readonly state: SlotState;
  given: number;
  copied: number;
  copy?: Uint8Array;
}

export class Cursor {
  readonly ring: Ring;
  /** The index that `next` looks for. */
  #wanted: number;
  #restarts: number;
  #progress: Progress | undefined;

  constructor(ring: Ring, first: number) {
    this.ring = ring;
    this.#wanted = first;
    this.#restarts = ring.restarts;
  }

  /** Reads the grain at an index, or gives undefined if it is not ready. */
  look(index: number, { size, copy = true }: FlowReadOptions): FlowResult | undefined {
    const { ring } = this;
    const headIndex = ring.head;
    if (index > headIndex) return undefined;
    const late = { status: "TOO_LATE", headIndex } as const;
    const slot = ring.slotFor(index);
    const state = slot.state();
    if (!state && index === headIndex) return undefined;
    if (state?.index !== index || index <= headIndex - ring.slots.length) return late;

    const { grainSize, isInvalid } = state;
    const committedSize = Math.max(0, Math.min(state.committedSize, grainSize));
    const known = this.#progress?.state;
    if (!this.#progress || known?.index !== index || known.generation !== state.generation)
      this.#progress = { state, given: 0, copied: 0 };
    const progress = this.#progress;
    const isComplete = state.committedSize === grainSize;
    const isReady =
      isInvalid || isComplete || (state.committedSize >= 0 && committedSize >= (size ?? progress.given + 1));
    // A writer has one grain open at a time, so one that it has moved on from will never grow.
    if (!isReady && index < headIndex) return late;

    // Copying during the wait leaves only the last slice to copy when the grain is ready.
    let bytes = slot.payload(grainSize);
    if (copy) {
      progress.copy ??= allocateBytes(grainSize);
      progress.copy.set(bytes.subarray(progress.copied, committedSize), progress.copied);
      progress.copied = committedSize;
      bytes = progress.copy;
    }
    if (!isReady) return undefined;
    const { note } = slot;
    if (!slot.isStill(state)) return this.look(index, { size, copy });
    progress.given = committedSize;
    // The copy now belongs to the caller, who may change it.
    if (isComplete) this.#progress = undefined;
    const timestamp = flowTimeOf(ring.rate, index);
    const data = bytes.subarray(0, committedSize);
    const isIntact = (): boolean => copy || slot.isStill(state);
    return {
      status: "OK",
      index,
      headIndex,
      timestamp,
      committedSize,
      grainSize,
      isComplete,
      isInvalid,
      data,
      note,
      isIntact,
    };
  }

  /** Reads on from the last grain given, and skips the grains that have been overwritten. */
  next(options: FlowReadOptions): FlowResult | undefined {
    const { ring } = this;
    const { restarts } = ring;
    if (restarts !== this.#restarts) this.#wanted = Math.min(this.#wanted, ring.restartIndex);
    this.#restarts = restarts;
    for (; ; this.#wanted++) {
      this.#wanted = Math.max(this.#wanted, ring.head - ring.slots.length + 1);
      const result = this.look(this.#wanted, options);
      if (result?.status === "TOO_LATE") continue;
      if (result?.status === "OK" && (result.isComplete || result.isInvalid || options.size !== undefined))
        this.#wanted++;
      return result;
    }
  }
}
