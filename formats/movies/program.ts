// FFmpeg or ffprobe as a child process. This runs in the device thread.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { errorCode, fail } from "../../runtime/errors.ts";

export interface Ending {
  readonly isSuccess: boolean;
  /** The start of what it wrote to standard error. */
  readonly log: string;
}

/** Where the program writes: to us, or straight to our own standard output. */
export type Destination = "pipe" | "inherit";

const LONGEST_LOG = 1 << 14;
const INSTALL = process.platform === "darwin" ? "brew install ffmpeg" : "sudo apt install ffmpeg";

export class Program {
  #child!: ChildProcess;
  #ending!: Promise<Ending>;
  #pieces!: AsyncIterator<Buffer>;
  #left: Buffer = Buffer.alloc(0);

  /** Gives its process id. */
  async start(name: string, args: readonly string[], output: Destination): Promise<number> {
    // In a group of its own Ctrl-C misses it, so that it can finish its file. If we die, its pipes end it.
    const child = spawn(name, args, { stdio: ["pipe", output, "pipe"], detached: true });
    let log = "";
    child.stdin?.on("error", () => {});
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      if (log.length < LONGEST_LOG) log += text;
    });
    this.#child = child;
    this.#ending = new Promise((resolve) =>
      child.on("close", (status, signal) =>
        resolve({ isSuccess: status === 0, log: signal ? `${name} was ended by ${signal}\n${log}` : log }),
      ),
    );
    // With a listener, Node keeps what is still unread when the child ends.
    child.stdout?.on("readable", () => {});
    if (child.stdout) this.#pieces = child.stdout[Symbol.asyncIterator]();
    try {
      await once(child, "spawn");
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
      fail(`movies need FFmpeg, and ${name} is not on the PATH. To get it, run: ${INSTALL}`);
    }
    return child.pid as number;
  }

  /** Fills the target with its output, and gives how many bytes came, which is fewer only at the end. */
  async read(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      if (this.#left.length === 0) {
        const piece = await this.#pieces.next();
        if (piece.done) break;
        this.#left = piece.value;
      }
      const count = this.#left.copy(target, filled);
      this.#left = this.#left.subarray(count);
      filled += count;
    }
    return filled;
  }

  async readText(): Promise<string> {
    const pieces: Buffer[] = [];
    for (let piece = await this.#pieces.next(); !piece.done; piece = await this.#pieces.next())
      pieces.push(piece.value);
    return Buffer.concat(pieces).toString();
  }

  /** Gives whether it still takes input. */
  write(bytes: Uint8Array): Promise<boolean> {
    return new Promise((resolve) => this.#child.stdin?.write(bytes, (error) => resolve(!error)));
  }

  /** Ends its input, and waits for it. */
  end(signal?: "SIGINT" | "SIGKILL"): Promise<Ending> {
    if (signal) this.#child.kill(signal);
    this.#child.stdin?.end();
    this.#child.stdout?.destroy();
    return this.#ending;
  }

  close(): void {
    this.#child.kill("SIGKILL");
  }
}
