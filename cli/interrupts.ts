import { Script } from "node:vm";
import { errorCode } from "../runtime/index.ts";
import { EXIT } from "./console.ts";

const SLOT = Symbol.for("gridpatch.interruptible");
const callSlot = new Script(`globalThis[Symbol.for("${SLOT.description}")]()`);

/** Runs synchronous work that Ctrl-C can break into, which a signal handler never could. Returns whether it finished. */
export function interruptibly(work: () => void): boolean {
  Reflect.set(globalThis, SLOT, work);
  try {
    callSlot.runInThisContext({ breakOnSigint: true, displayErrors: false });
    return true;
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return false;
    throw error;
  }
}

/** Turns Ctrl-C and SIGTERM into an orderly stop, so that the files being written are finished. */
export class Interrupts {
  status: number | undefined;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  readonly #onInterrupt = (): void => this.#stop(EXIT.interrupted);
  readonly #onTerminate = (): void => this.#stop(EXIT.terminated);
  #isListening = false;

  /** The handlers wait until the first stretch of work is over, so that SIGTERM still kills a loop with no end. */
  readonly guard = (work: () => void): boolean => {
    const isFinished = interruptibly(work);
    if (!isFinished) this.#onInterrupt();
    if (!this.#isListening) process.on("SIGINT", this.#onInterrupt).on("SIGTERM", this.#onTerminate);
    this.#isListening = true;
    return isFinished;
  };

  release(): void {
    process.off("SIGINT", this.#onInterrupt).off("SIGTERM", this.#onTerminate);
  }

  #stop(status: number): void {
    this.status ??= status;
    this.#controller.abort();
  }
}
