// FFmpeg or ffprobe as a child process. This runs in the device thread.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, read } from "node:fs";
import { promisify } from "node:util";
import type { SocketPair } from "../../native/sockets.ts";
import { installCommand, REUSING_MALLOC } from "../../native/system.ts";
import { errorCode, fail } from "../../runtime/errors.ts";

export interface Ending {
  readonly isSuccess: boolean;
  /** The start of what it wrote to standard error. */
  readonly log: string;
}

/** Where the program writes: to us, by a stream or by a pair that it then owns, or straight to our own standard output. */
export type Destination = "pipe" | "inherit" | SocketPair;

export interface Arrival {
  /** The memory that was handed over for the frame. */
  readonly bytes: Uint8Array;
  /** How many bytes came, which is fewer than a frame only at the end. */
  readonly count: number;
  /** In ticks. It is NaN if the frame has none, or none was asked for. */
  readonly time: number;
}

/** What happens to a program that is offered its input: it is too slow, it has taken nothing for long, or it is gone. */
export type PipeEvent = "dropping" | "stalled" | "ended";

const STALL_MS = 5000;
/** What the decoder's `metadata` filter prints for each frame. It may land in the middle of a line of the log. */
const TIME_LINES = /frame:\d+ +pts:(\S+) +pts_time:\S+\n|gridpatch=1\n/g;
const MAX_LOG = 1 << 17;

const readDescriptor = promisify(read);

export class Subprocess {
  #child!: ChildProcess;
  #ending!: Promise<Ending>;
  /** Our end of a pair, and the last read of it. */
  #descriptor: number | undefined;
  #reading: Promise<unknown> = Promise.resolve();
  #pieces: AsyncIterator<Buffer> | undefined;
  #left: Buffer = Buffer.alloc(0);
  #log = "";
  /** The last line of standard error, while it is unfinished. */
  #line = "";
  /** Of the frames that have not been read. */
  readonly #times: number[] = [];
  #onTime: (() => void) | undefined;
  readonly #onEvent: (event: PipeEvent) => void;
  /** When it last took something that was offered. However slowly it starts, that is no stall. */
  #tookAt = Infinity;

  constructor(onEvent: (event: PipeEvent) => void = () => {}) {
    this.#onEvent = onEvent;
  }

  /** Gives its process id. */
  async start(name: string, args: readonly string[], output: Destination): Promise<number> {
    // SVT-AV1 has a log of its own, which only its variable quiets.
    // In a group of its own Ctrl-C misses it, so that it can finish its file. If we die, its pipes end it.
    const child = spawn(name, args, {
      stdio: ["pipe", typeof output === "string" ? output : output[1], "pipe"],
      detached: process.platform !== "win32",
      env: { ...REUSING_MALLOC, SVT_LOG: "1", ...process.env },
      windowsHide: true,
    });
    if (typeof output !== "string") {
      this.#descriptor = output[0];
      closeSync(output[1]);
    }
    child.stdin?.on("error", () => {});
    child.stderr?.setEncoding("utf8").on("data", (text: string) => this.#hear(text));
    this.#child = child;
    this.#ending = new Promise((resolve) =>
      child.on("close", (status, signal) => {
        const log = this.#log + this.#line;
        // No frame may wait for a time that will never come.
        this.#times.push(Number.NaN);
        this.#onTime?.();
        this.#onEvent("ended");
        resolve({ isSuccess: status === 0, log: signal ? `${name} was ended by ${signal}\n${log}` : log });
      }),
    );
    // With a listener, Node keeps what is still unread when the child ends.
    child.stdout?.on("readable", () => {});
    if (child.stdout) this.#pieces = child.stdout[Symbol.asyncIterator]();
    try {
      await once(child, "spawn");
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
      const install = installCommand({ apt: "ffmpeg", winget: "Gyan.FFmpeg" });
      fail(`movies and sound need FFmpeg, and ${name} is not on the PATH. To get it, run: ${install}`);
    }
    return child.pid as number;
  }

  /** Fills the target with its output, and gives how many bytes came, which is fewer only at the end. */
  async read(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      const count = await this.#readSome(target.subarray(filled));
      if (count === 0) break;
      filled += count;
    }
    return filled;
  }

  /** Reads one raw frame, and if it `isTimed`, the time that was printed before it. */
  async readFrame(target: Uint8Array, isTimed: boolean): Promise<Arrival> {
    const count = await this.read(target);
    if (isTimed && count === target.length && this.#times.length === 0)
      await new Promise<void>((resolve) => {
        this.#onTime = resolve;
      });
    return { bytes: target, count, time: this.#times.shift() ?? Number.NaN };
  }

  async readText(): Promise<string> {
    const pieces: Buffer[] = [];
    for (let piece = await this.#pieces?.next(); piece && !piece.done; piece = await this.#pieces?.next())
      pieces.push(piece.value);
    return Buffer.concat(pieces).toString();
  }

  /** Gives whether it still takes input. */
  write(bytes: Uint8Array, header?: Uint8Array): Promise<boolean> {
    if (header) this.#child.stdin?.write(header);
    return new Promise((resolve) => this.#child.stdin?.write(bytes, (error) => resolve(!error)));
  }

  /** Writes the bytes, unless more than so many are still waiting. */
  offer(bytes: Uint8Array, maxWaiting: number): void {
    const waiting = this.#child.stdin?.writableLength ?? 0;
    const took = (): void => {
      this.#tookAt = performance.now();
    };
    if (waiting <= maxWaiting) this.#child.stdin?.write(bytes, took);
    else this.#onEvent(performance.now() - this.#tookAt > STALL_MS ? "stalled" : "dropping");
  }

  /** Ends its input, and waits for it. */
  end(signal?: "SIGINT" | "SIGKILL", grace = 0): Promise<Ending> {
    if (signal && grace > 0) setTimeout(() => this.#child.kill(signal), 1000 * grace).unref();
    else if (signal) this.#child.kill(signal);
    this.#child.stdin?.end();
    this.#child.stdout?.destroy();
    this.#closeDescriptor();
    return this.#ending;
  }

  close(): void {
    this.#child.kill("SIGKILL");
    this.#closeDescriptor();
  }

  /** A frame's memory goes back to its caller, and is not copied. */
  transferables(result: unknown): ArrayBuffer[] {
    return result instanceof Object && "bytes" in result ? [(result as Arrival).bytes.buffer as ArrayBuffer] : [];
  }

  async #readSome(target: Uint8Array): Promise<number> {
    if (this.#descriptor !== undefined) {
      const reading = readDescriptor(this.#descriptor, target, 0, target.length, null);
      this.#reading = reading.catch(() => {});
      return (await reading).bytesRead;
    }
    if (this.#left.length === 0) this.#left = (await this.#pieces?.next())?.value ?? this.#left;
    const count = this.#left.copy(target);
    this.#left = this.#left.subarray(count);
    return count;
  }

  #closeDescriptor(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    // Closed under a read, the descriptor's number could go to another file first.
    if (descriptor !== undefined) void this.#reading.then(() => closeSync(descriptor));
  }

  #hear(text: string): void {
    const all = this.#line + text;
    const end = all.lastIndexOf("\n") + 1;
    this.#line = all.slice(end, end + MAX_LOG);
    const others = all.slice(0, end).replace(TIME_LINES, (_, time) => {
      if (time !== undefined) this.#times.push(Number(time));
      return "";
    });
    if (this.#log.length < MAX_LOG) this.#log += others;
    if (this.#times.length > 0) this.#onTime?.();
  }
}
