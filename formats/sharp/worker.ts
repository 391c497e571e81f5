// The thread that awaits sharp, while the thread that asked is blocked.
import { type MessagePort, workerData } from "node:worker_threads";
import { answer, type Reply, type Request } from "./requests.ts";

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };

/** The pixels and files in a reply, which are handed over and not copied. */
function buffersIn(reply: Reply): ArrayBuffer[] {
  const result = "result" in reply ? reply.result : undefined;
  const parts = Array.isArray(result) ? result.map((part) => part.bytes) : result instanceof Uint8Array ? [result] : [];
  return parts.map((bytes) => bytes.buffer as ArrayBuffer);
}

port.on("message", async (request: Request) => {
  const reply = await answer(request);
  port.postMessage(reply, buffersIn(reply));
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});
