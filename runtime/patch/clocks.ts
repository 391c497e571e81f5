/** A wake-up call in logical time. */
export interface Clock {
  /** Replaces any call that is pending. */
  delay(milliseconds: number): void;
  stop(): void;
}

interface Call {
  time: number;
  readonly tick: () => void;
}

/** Logical time, in milliseconds, and the calls that are due in it. */
export class Timeline {
  now = 0;
  /** The latest first, so that the next is at the end. */
  readonly #calls: Call[] = [];

  get nextTime(): number | undefined {
    return this.#calls.at(-1)?.time;
  }

  clock(tick: () => void): Clock {
    let pending: Call | undefined;
    const fire = (): void => {
      pending = undefined;
      tick();
    };
    const stop = (): void => {
      if (pending) this.#calls.splice(this.#calls.lastIndexOf(pending), 1);
      pending = undefined;
    };
    const delay = (milliseconds: number): void => {
      stop();
      pending = { time: this.now + (milliseconds > 0 ? milliseconds : 0), tick: fire };
      this.#calls.splice(this.#placeFor(pending.time), 0, pending);
    };
    return { delay, stop };
  }

  /** Moves to the next call, and makes it. */
  step(): void {
    const call = this.#calls.pop();
    if (!call) return;
    this.now = call.time;
    call.tick();
  }

  /** Sets the time and makes no call. Each pending call stays as far ahead as it was. */
  jumpTo(time: number): void {
    for (const call of this.#calls) call.time += time - this.now;
    this.now = time;
  }

  /** Ahead of all calls for the same time, so that it comes off after them. */
  #placeFor(time: number): number {
    let [low, high] = [0, this.#calls.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#calls[middle].time > time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
