// While a line is edited, Ctrl-C is a key and not a signal, and a patch that has run away reads no keys. So another
// thread reads them, and raises the signal itself when the main one is stuck.
import { PassThrough } from "node:stream";
import { Worker } from "node:worker_threads";
import { interruptibly } from "../interrupts.ts";

/** Milliseconds that a stretch of work gets to end by itself, so that Ctrl-C does not cut an ordinary frame. */
const GRACE = 300;

/** Runs in the other thread, from its text, and so uses nothing outside itself. */
function relay({ parentPort, workerData }: typeof import("node:worker_threads"), tty: typeof import("node:tty")): void {
  const { stretches, grace } = workerData as { stretches: Int32Array; grace: number };
  const isWindows = process.platform === "win32";
  const input = new tty.ReadStream(0);
  // Windows keeps a mode for each stream, so the one that reads must be raw itself.
  if (isWindows) input.setRawMode(true);
  const breaksIn = (): boolean => {
    const stretch = Atomics.load(stretches, 0);
    const isStuck = stretch % 2 !== 0 && Atomics.wait(stretches, 0, stretch, grace) === "timed-out";
    if (!isStuck) return false;
    if (!isWindows) return process.kill(process.pid, "SIGINT");
    // A signal sent there would kill. Only the console can interrupt, and only outside raw mode.
    input.setRawMode(false);
    new tty.WriteStream(1).write("\nPress Ctrl-C again to interrupt.\n");
    Atomics.wait(stretches, 0, stretch);
    input.setRawMode(true);
    return true;
  };
  const end = (): void => {
    breaksIn();
    parentPort?.postMessage(null);
  };
  input
    .setEncoding("utf8")
    .on("data", (keys: string) =>
      parentPort?.postMessage(keys.includes("\x03") && breaksIn() ? keys.slice(keys.lastIndexOf("\x03") + 1) : keys),
    )
    .on("end", end)
    .on("error", end);
}

export class Keyboard extends PassThrough {
  /** Counts the starts and the ends of stretches of work, and so is odd during one. */
  readonly #stretches = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker = new Worker(`(${relay})(require("node:worker_threads"), require("node:tty"))`, {
    eval: true,
    workerData: { stretches: this.#stretches, grace: GRACE },
  }).on("message", (keys: string | null) => (keys === null ? this.end() : this.#type(keys)));

  readonly guard = (work: () => void): boolean => {
    Atomics.add(this.#stretches, 0, 1);
    try {
      return interruptibly(work);
    } finally {
      Atomics.add(this.#stretches, 0, 1);
      Atomics.notify(this.#stretches, 0);
    }
  };

  /** A terminal that has hung up has no mode to set. */
  setRawMode(isRaw: boolean): void {
    process.stdin.once("error", () => {}).setRawMode(isRaw);
  }

  /** One at a time, since readline puts what comes in a burst at the end of the line. A pasted tab is a space. */
  #type(keys: string): void {
    for (const key of keys.replace(/\t(?=[^\t])/g, " ")) this.write(key);
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
