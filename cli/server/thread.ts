// The server's thread. It writes the frames, which spares the patch, and still answers when the patch has run away.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { WebSocket } from "ws";
import type { RunawayNotice } from "../../live/view/protocol.ts";
import { createViewServer } from "./http.ts";
import { type FromServer, LOOPBACK, type ServerData, type ToServer } from "./messages.ts";
import { RunawayBreaker } from "./runaways.ts";

/** A stretch of work that is seen at two checks in a row counts as a runaway. */
const CHECK_INTERVAL_MS = 700;
const CLOSE_TIMEOUT_MS = 200;

const { port, tokens, runaways, closed } = workerData as ServerData;
const parent = parentPort as MessagePort;
const breaker = new RunawayBreaker(runaways);
const sockets = new Map<number, WebSocket>();
const alerted = new Set<WebSocket>();
let lastId = 0;
let seenStretch: number | undefined;
let isStuck = false;

const post = (message: FromServer, ...moved: ArrayBuffer[]): void => parent.postMessage(message, moved);
const alert = (socket: WebSocket): void => socket.send(JSON.stringify({ isStuck } satisfies RunawayNotice));

function checkForRunaway(): void {
  const { stretch } = breaker;
  const wasStuck = isStuck;
  isStuck = stretch !== undefined && stretch === seenStretch;
  seenStretch = stretch;
  if (isStuck !== wasStuck) alerted.forEach(alert);
}

function serveRunaways(socket: WebSocket): void {
  alerted.add(socket);
  alert(socket);
  socket.on("close", () => alerted.delete(socket));
  socket.on("message", (data) => {
    // A request that comes late must not cut an ordinary frame.
    if (String(data) !== "interrupt" || !isStuck || breaker.stretch !== seenStretch) return;
    breaker.interrupt();
    checkForRunaway();
  });
}

const server = createViewServer(tokens, (socket, channel) => {
  if (channel === "runaways") return serveRunaways(socket);
  const id = ++lastId;
  sockets.set(id, socket);
  post({ kind: "opened", id, channel });
  socket.on("message", (data: Buffer, isBinary) => post({ kind: "message", id, data: isBinary ? data : String(data) }));
  socket.on("close", () => {
    sockets.delete(id);
    post({ kind: "closed", id });
  });
});

/** Gives the pages a moment to take the run's last lines. */
async function close(): Promise<void> {
  const open = [...sockets.values(), ...alerted];
  server.close();
  for (const socket of open) socket.close(1001);
  await Promise.race([Promise.allSettled(open.map((socket) => once(socket, "close"))), setTimeout(CLOSE_TIMEOUT_MS)]);
  Atomics.store(closed, 0, 1);
  Atomics.notify(closed, 0);
}

parent.on("message", (message: ToServer) => {
  if (message.kind === "close") return void close();
  const { id } = message;
  const socket = sockets.get(id);
  if (message.kind === "refuse") return socket?.close(1008, "this is no request of the live view");
  socket?.send(message.text);
  for (const frame of message.frames) socket?.send(frame, () => post({ kind: "written", id, frame }, frame.buffer));
});

setInterval(checkForRunaway, CHECK_INTERVAL_MS);
server.on("error", ({ message, errno }: NodeJS.ErrnoException) => post({ kind: "failed", message, errno }));
server.listen(port, LOOPBACK, () => post({ kind: "listening", port: (server.address() as AddressInfo).port }));
