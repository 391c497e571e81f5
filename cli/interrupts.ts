import { constants } from "node:os";
import { runInThisContext } from "node:vm";
import { loadAddon } from "../native/addon.ts";
import { errorCode } from "../runtime/index.ts";
import { EXIT } from "./console.ts";

interface SignalCalls {
  /** Gives the number of the signal that broke into the work, or 0. Calls must not nest. An unknown V8 lacks it. */
  runInterruptibly?(work: () => void): number;
}

const { SIGHUP, SIGINT, SIGTERM } = constants.signals;
const SLOT = Symbol.for("gridpatch.interruptible");

/** Without the addon, Node serves, for SIGINT alone. */
function runInScript(work: () => void): number {
  Reflect.set(globalThis, SLOT, work);
  try {
    runInThisContext(`globalThis[Symbol.for("${SLOT.description}")]()`, { breakOnSigint: true, displayErrors: false });
    return 0;
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return SIGINT;
    throw error;
  }
}

let signal = 0;

const nativeRunner = (): SignalCalls["runInterruptibly"] => loadAddon<SignalCalls>().addon?.runInterruptibly;

/** The exit status after `interruptibly` has given false. */
export const interruptedStatus = (): number =>
  signal === SIGTERM ? EXIT.terminated : signal === SIGHUP ? EXIT.hungUp : EXIT.interrupted;

/** Runs synchronous work that a signal can break into, which a handler never could. Returns whether it finished. */
export function interruptibly(work: () => void): boolean {
  signal = (nativeRunner() ?? runInScript)(work);
  // Ctrl-C may mean only this work, but the other two mean the process.
  if (signal === SIGTERM) process.nextTick(() => process.emit("SIGTERM"));
  if (signal === SIGHUP) process.nextTick(() => process.emit("SIGHUP"));
  return signal === 0;
}

/** Turns Ctrl-C, SIGTERM and SIGHUP into an orderly stop, so that the files being written are finished. */
export class Interrupts {
  status: number | undefined;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  readonly #onInterrupt = (): void => this.#stop(EXIT.interrupted);
  readonly #onTerminate = (): void => this.#stop(EXIT.terminated);
  readonly #onHangUp = (): void => this.#stop(EXIT.hungUp);
  #isListening = false;

  /** The run goes on after an interrupt for which `isCascadeOnly` holds, as it does for one from the live view. */
  readonly guard = (work: () => void, isCascadeOnly?: () => boolean): boolean => {
    if (!this.#isListening) process.on("SIGINT", this.#onInterrupt);
    // Where these cannot break into a loop with no end, they must be left to kill it.
    if (!this.#isListening && nativeRunner()) process.on("SIGTERM", this.#onTerminate).on("SIGHUP", this.#onHangUp);
    this.#isListening = true;
    const isFinished = interruptibly(work);
    if (!isFinished && !(signal === SIGINT && isCascadeOnly?.())) this.#stop(interruptedStatus());
    return isFinished;
  };

  /** Lets a further Ctrl-C or SIGTERM kill. SIGHUP stays caught, since a closed terminal sends it twice. */
  release(): void {
    process.off("SIGINT", this.#onInterrupt).off("SIGTERM", this.#onTerminate);
  }

  #stop(status: number): void {
    this.status ??= status;
    this.#controller.abort();
  }
}
