import type { Node } from "./node.ts";

/** The time of one box, or of several whose steps ran as one fused program. */
export interface ProfileEntry<Box> {
  readonly boxes: readonly Box[];
  calls: number;
  /** Its own time, less that of whatever it set off. */
  milliseconds: number;
}

/** Charges each moment to the box or fused group that is innermost just then. */
export class Profiler<Box extends object = object> {
  activeBox: Box | undefined;
  readonly #entries = new Map<string, ProfileEntry<Box>>();
  readonly #numbers = new Map<object, number>();
  #charged: ProfileEntry<Box> | undefined;
  #since = 0;

  /** The costliest first. */
  entries(): ProfileEntry<Box>[] {
    return [...this.#entries.values()].sort((a, b) => b.milliseconds - a.milliseconds);
  }

  /** Forgets what has been timed. */
  clear(): void {
    this.#entries.clear();
    this.#numbers.clear();
  }

  timeBox<T>(box: Box, action: () => T): T {
    const outer = this.activeBox;
    this.activeBox = box;
    try {
      return this.#time([box], 1, action);
    } finally {
      this.activeBox = outer;
    }
  }

  /** Charges the boxes that made those of the nodes that are still recipes. */
  timeGroup<T>(nodes: readonly Node[], action: () => T): T {
    const makers = new Set(nodes.flatMap((node) => (node.recipe && node.maker ? [node.maker as Box] : [])));
    const boxes = [...makers].sort((a, b) => this.#numberOf(a) - this.#numberOf(b));
    return boxes.length === 0 ? action() : this.#time(boxes, boxes.length > 1 ? 1 : 0, action);
  }

  #time<T>(boxes: Box[], calls: number, action: () => T): T {
    const key = boxes.map((box) => this.#numberOf(box)).join();
    const entry = this.#entries.get(key) ?? { boxes, calls: 0, milliseconds: 0 };
    this.#entries.set(key, entry);
    entry.calls += calls;
    const outer = this.#charge(entry);
    try {
      return action();
    } finally {
      this.#charge(outer);
    }
  }

  #charge(entry: ProfileEntry<Box> | undefined): ProfileEntry<Box> | undefined {
    const previous = this.#charged;
    const now = performance.now();
    if (previous) previous.milliseconds += now - this.#since;
    this.#charged = entry;
    this.#since = now;
    return previous;
  }

  #numberOf(box: object): number {
    if (!this.#numbers.has(box)) this.#numbers.set(box, this.#numbers.size);
    return this.#numbers.get(box) ?? 0;
  }
}

/** The profiler that is running, if any. */
export const profiler: { current: Profiler | undefined } = { current: undefined };
