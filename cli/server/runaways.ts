// Lets the server's thread see that the patch's thread is stuck in a cascade, and break into it with SIGINT.

const STATE = 0;
/** The word that counts the stretches of guarded work. */
const STRETCH = 1;

const IDLE = 0;
const WORKING = 1;
const INTERRUPTED = 2;

/** How long work that has ended by itself waits for the signal that is on its way. */
const SIGNAL_TIMEOUT_MS = 5000;

/** Each thread has one of these, on the same memory. */
export class RunawayBreaker {
  readonly memory: SharedArrayBuffer;
  readonly #words: Int32Array;

  constructor(memory = new SharedArrayBuffer(8)) {
    this.memory = memory;
    this.#words = new Int32Array(memory);
  }

  /** The number of the stretch of work that is going on, if one is. */
  get stretch(): number | undefined {
    return Atomics.load(this.#words, STATE) === WORKING ? Atomics.load(this.#words, STRETCH) : undefined;
  }

  get hasInterrupted(): boolean {
    return Atomics.load(this.#words, STATE) === INTERRUPTED;
  }

  /** For the patch's thread, within a guard. A signal must land within it too, since outside one it ends the run. */
  run(work: () => void): void {
    Atomics.add(this.#words, STRETCH, 1);
    Atomics.store(this.#words, STATE, WORKING);
    try {
      work();
    } finally {
      if (Atomics.compareExchange(this.#words, STATE, WORKING, IDLE) === INTERRUPTED)
        Atomics.wait(this.#words, STATE, INTERRUPTED, SIGNAL_TIMEOUT_MS);
    }
  }

  /** For the patch's thread, once the guard has returned. No `finally` runs in work that was broken into. */
  reset(): void {
    Atomics.store(this.#words, STATE, IDLE);
  }

  /** For the server's thread. It does nothing between stretches of work. */
  interrupt(): void {
    if (Atomics.compareExchange(this.#words, STATE, WORKING, INTERRUPTED) === WORKING)
      process.kill(process.pid, "SIGINT");
  }
}
