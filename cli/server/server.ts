// The server of the live view, as the patch's thread sees it.

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Channel } from "../../live/view/protocol.ts";
import type { Socket } from "../../live/view/socket.ts";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { causeOf } from "../../runtime/errors.ts";
import { misuse } from "../usage.ts";
import { type Bytes, type FromServer, LOOPBACK, type ServerData, type ToServer } from "./messages.ts";
import { RunawayBreaker } from "./runaways.ts";

const CLOSE_TIMEOUT_MS = 1000;
const MAX_SPARE_FRAMES = 4;

/** A WebSocket that the server's thread holds. */
class ServedSocket implements Socket {
  onMessage: (data: string | Uint8Array) => void = () => {};
  readonly onClose = new Set<() => void>();
  readonly #id: number;
  readonly #worker: Worker;
  /** Memory that has been sent and has come back. Fresh memory would cost a page fault for each 4 KB of a frame. */
  readonly #spare: Bytes[] = [];

  constructor(id: number, worker: Worker) {
    this.#id = id;
    this.#worker = worker;
  }

  allocate(length: number): Bytes {
    const index = this.#spare.findIndex((bytes) => bytes.length === length);
    return index < 0 ? new Uint8Array(length) : this.#spare.splice(index, 1)[0];
  }

  recycle(frame: Bytes): void {
    if (this.#spare.push(frame) > MAX_SPARE_FRAMES) this.#spare.shift();
  }

  send(text: string, frames: readonly Bytes[] = []): void {
    const moved = frames.map(({ buffer }) => buffer);
    this.#worker.postMessage({ kind: "send", id: this.#id, text, frames } satisfies ToServer, moved);
  }

  refuse(): void {
    this.onMessage = () => {};
    this.#worker.postMessage({ kind: "refuse", id: this.#id } satisfies ToServer);
  }
}

export interface Server {
  readonly address: string;
  /** Of the picture alone, with the token that can only watch. */
  readonly stagePath: string;
  readonly breaker: RunawayBreaker;
  close(): void;
}

export async function listen(port: number, onSocket: (socket: Socket, channel: Channel) => void): Promise<Server> {
  const tokens = { edit: randomBytes(16).toString("hex"), watch: randomBytes(16).toString("hex") };
  const breaker = new RunawayBreaker();
  const closed = new Int32Array(new SharedArrayBuffer(4));
  const workerData: ServerData = { port, tokens, runaways: breaker.memory, closed };
  const worker = new Worker(join(PACKAGE_ROOT, "dist/view-server.cjs"), { workerData });
  const sockets = new Map<number, ServedSocket>();
  worker.on("message", (message: FromServer) => {
    if (!("id" in message)) return;
    const socket = sockets.get(message.id) ?? new ServedSocket(message.id, worker);
    if (message.kind === "opened") {
      sockets.set(message.id, socket);
      onSocket(socket, message.channel);
    } else if (message.kind === "message") socket.onMessage(message.data);
    else if (message.kind === "written") socket.recycle(message.frame);
    else {
      sockets.delete(message.id);
      for (const listener of socket.onClose) listener();
    }
  });
  const [first] = (await once(worker, "message")) as [Extract<FromServer, { kind: "listening" | "failed" }>];
  if (first.kind === "failed") {
    await worker.terminate();
    return misuse(`cannot serve the live view on port ${port}: ${causeOf(Object.assign(new Error(), first))}`);
  }
  return {
    address: `http://${LOOPBACK}:${first.port}/?token=${tokens.edit}`,
    stagePath: `stage?token=${tokens.watch}`,
    breaker,
    close() {
      worker.removeAllListeners("message").postMessage({ kind: "close" } satisfies ToServer);
      // The process may exit as soon as this returns.
      Atomics.wait(closed, 0, 0, CLOSE_TIMEOUT_MS);
      void worker.terminate();
    },
  };
}
