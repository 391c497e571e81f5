import { LIMITS } from "../limits.ts";

/** A wake-up call in logical time. */
export interface Clock {
  /** Replaces any call that is pending. */
  delay(milliseconds: number): void;
  stop(): void;
}

export interface BoxClock extends Clock {
  /** Makes the call at once, in place of any that is pending. If it is interrupted, the next edit makes it again. */
  fire(): void;
}

interface Call {
  time: number;
  /** Calls for one time are made in the order in which they were set. */
  readonly order: number;
  /** How many calls in a row have led to this one with no delay between them. */
  readonly depth: number;
  readonly tick: (isStalled: boolean) => void;
  /** Its place in the heap. */
  index: number;
}

/** A shorter delay, in milliseconds, counts as none. */
const NEGLIGIBLE_DELAY = 1e-6;
/** A chain of boxes with no delay is shorter than this, so a deeper call is taken for part of a loop. */
const LOOP_DEPTH = 16;
/** A slow loop gets this many turns, and this many milliseconds of real time, before it counts as stalled. */
const MIN_TURNS = 1000;
const MIN_STALL_MS = 10_000;

const isBefore = (a: Call, b: Call): boolean => a.time < b.time || (a.time === b.time && a.order < b.order);

/** Logical time, in milliseconds, and the calls that are due in it. */
export class Timeline {
  now = 0;
  /** How much logical time a caller is waiting for. Only then is a loop in which it stands still a fault. */
  awaited = Infinity;
  /** A binary heap, with the next call first. */
  readonly #calls: Call[] = [];
  #order = 0;
  #isChanging = false;
  /** That of the call which is being made, or −1. */
  #depth = -1;
  #loop = { time: 0, turns: 0, since: 0 };

  get nextTime(): number | undefined {
    return this.#calls[0]?.time;
  }

  /** `tick` is told if it belongs to a loop that has stalled logical time, and must then not go on. */
  clock(tick: (isStalled: boolean) => void): Clock {
    let pending: Call | undefined;
    const fire = (isStalled: boolean): void => {
      pending = undefined;
      tick(isStalled);
    };
    const stop = (): void => {
      if (pending) this.#remove(pending);
      pending = undefined;
    };
    const delay = (milliseconds: number): void => {
      stop();
      const time = this.now + (milliseconds > 0 ? milliseconds : 0);
      const depth = time - this.now < NEGLIGIBLE_DELAY ? this.#depth + 1 : 0;
      pending = { time, order: this.#order++, depth, tick: fire, index: this.#calls.length };
      this.#add(pending);
    };
    return { delay, stop };
  }

  /** Moves to the next call, and makes it. */
  step(): void {
    const call = this.#calls[0];
    if (!call) return;
    this.#remove(call);
    this.now = call.time;
    this.#depth = call.depth;
    call.tick(call.depth >= LOOP_DEPTH && this.awaited < Infinity && this.#isStalled(call));
    this.#depth = -1;
  }

  /** Sets the time and makes no call. Each pending call stays as far ahead as it was. */
  jumpTo(time: number): void {
    for (const call of this.#calls) call.time += time - this.now;
    this.now = time;
  }

  #isStalled({ time, depth }: Call): boolean {
    const isNewLoop = depth === LOOP_DEPTH && time !== this.#loop.time;
    if (isNewLoop || this.#loop.turns === 0) this.#loop = { time, turns: 0, since: performance.now() };
    const turns = ++this.#loop.turns;
    if (turns > LIMITS.timelessTicks) return true;
    return turns > MIN_TURNS && performance.now() - this.#loop.since > Math.max(MIN_STALL_MS, this.awaited);
  }

  #add(call: Call): void {
    this.#beginChange();
    this.#calls.push(call);
    this.#settle(call);
  }

  #remove(call: Call): void {
    this.#beginChange();
    const calls = this.#calls;
    const { index } = call;
    if (calls[index] !== call) return;
    const last = calls[calls.length - 1];
    calls[index] = last;
    last.index = index;
    calls.pop();
    this.#settle(index < calls.length ? last : undefined);
  }

  /** Ctrl-C can break into a change. Swaps lose no call, and sorting makes a heap of them again. */
  #beginChange(): void {
    if (this.#isChanging) {
      this.#calls.sort((a, b) => (isBefore(a, b) ? -1 : 1));
      for (const [index, call] of this.#calls.entries()) call.index = index;
    }
    this.#isChanging = true;
  }

  /** Moves a call up or down to its place in the heap, which ends a change. */
  #settle(call: Call | undefined): void {
    const calls = this.#calls;
    while (call) {
      const { index } = call;
      const parent = index > 0 ? calls[(index - 1) >> 1] : undefined;
      let child = 2 * index + 1;
      if (child + 1 < calls.length && isBefore(calls[child + 1], calls[child])) child++;
      let other: Call;
      if (parent && isBefore(call, parent)) other = parent;
      else if (child < calls.length && isBefore(calls[child], call)) other = calls[child];
      else break;
      call.index = other.index;
      other.index = index;
      calls[call.index] = call;
      calls[index] = other;
    }
    this.#isChanging = false;
  }
}
