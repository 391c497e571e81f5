// The thread that awaits X11, SDL and FFmpeg, while the thread that asked is blocked or busy with the next frame.
import { parentPort } from "node:worker_threads";
import { causeOf } from "../../runtime/errors.ts";
import type { Call, Opening, Reply } from "./protocol.ts";

type Service = new (emit: (event: never) => void) => object;

const SERVICES: Readonly<Record<string, Service>> = {};

parentPort?.on("message", ({ kind, calls, events, replies }: Opening) => {
  const service = new SERVICES[kind]((event) => events.postMessage(event));
  const answer = async ({ ticket = 0, method, args }: Call): Promise<Reply> => {
    try {
      return { ticket, result: await Reflect.get(service, method).apply(service, args) };
    } catch (error) {
      return { ticket, problem: causeOf(error) };
    }
  };
  calls.on("message", async (call: Call) => {
    const reply = await answer(call);
    if (call.ticket === undefined) return;
    calls.postMessage(reply);
    Atomics.add(replies, 0, 1);
    Atomics.notify(replies, 0);
  });
});
