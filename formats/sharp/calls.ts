// sharp as plain calls, because `#in` must answer within its message.
import { join } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { fail } from "../../runtime/index.ts";
import { Scratch } from "../scratch.ts";
import { answer, type Job, type Questions, type Reply, type Request, type Results } from "./requests.ts";

const TIMEOUT_SECONDS = { version: 30, decode: 300, describe: 300, encode: 1800, convert: 1800 };

interface Bridge {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signal: Int32Array;
  /** Stays set if a call was broken off, whose reply must not be taken for the next one's. */
  isBusy: boolean;
}

let bridge: Bridge | undefined;

function connect(): Bridge {
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const file = join(PACKAGE_ROOT, "dist/sharp-worker.cjs");
  const worker = new Worker(file, { workerData: { port: port2, signal }, transferList: [port2], execArgv: [] });
  worker.on("error", () => {}).unref();
  return { worker, port: port1, signal, isBusy: false };
}

function blockFor(request: Request): Reply {
  if (!bridge || bridge.isBusy) bridge = connect();
  const { port, signal } = bridge;
  bridge.isBusy = true;
  Atomics.store(signal, 0, 0);
  port.postMessage(request);
  const seconds = TIMEOUT_SECONDS[request.job];
  const deadline = performance.now() + seconds * 1000;
  while (Atomics.load(signal, 0) === 0)
    if (Atomics.wait(signal, 0, 0, deadline - performance.now()) === "timed-out")
      fail(`the codec gave no answer in ${seconds} seconds`);
  const reply: Reply = receiveMessageOnPort(port)?.message;
  bridge.isBusy = false;
  return reply;
}

/** One run of an action under `withoutBlocking`. */
interface Pass {
  readonly replies: ReadonlyMap<Job, Reply>;
  readonly asked: Set<Job>;
  unanswered?: { readonly request: Request; readonly scratch: Scratch };
}

let pass: Pass | undefined;
/** Memory that no request is using. */
const spare: Scratch[] = [];

/** Unwinds an action until sharp has answered. */
export class Postponed extends Error {}

/**
 * Runs an action that reads or writes one file, and leaves the thread free while sharp works. The action is broken
 * off where it asks sharp, and run again from its start with the reply in hand, so it must bear repeating.
 */
export async function withoutBlocking<T>(action: () => T): Promise<T> {
  const replies = new Map<Job, Reply>();
  for (;;) {
    const current: Pass = { replies, asked: new Set() };
    pass = current;
    try {
      return action();
    } catch (error) {
      if (!current.unanswered) throw error;
    } finally {
      pass = undefined;
    }
    const { request, scratch } = current.unanswered;
    replies.set(request.job, await answer(request));
    spare.push(scratch);
  }
}

function replyTo(job: Job, request: (own?: Scratch) => Request): Reply {
  if (!pass || pass.asked.has(job)) return blockFor(request());
  pass.asked.add(job);
  const reply = pass.replies.get(job);
  if (reply) return reply;
  const scratch = spare.pop() ?? new Scratch();
  pass.unanswered = { request: request(scratch), scratch };
  throw new Postponed();
}

/** The question is made only if it must be asked, and gets memory of its own if it stays in this thread. */
export function call<J extends Job>(job: J, question: (own?: Scratch) => Questions[J]): Results[J] {
  const reply = replyTo(job, (own) => ({ job, ...question(own) }) as Request);
  return "problem" in reply ? fail(reworded(reply.problem)) : (reply.result as Results[J]);
}

function reworded(problem: string): string {
  if (problem.includes("exceeds pixel limit")) return "it is past the limit of 268 million pixels in a picture";
  if (problem.includes("unsupported image format")) return "it is not in the format that its name says";
  return problem
    .split("\n")[0]
    .replace(/^Input buffer has corrupt header:?/, "its header is corrupt:")
    .replace(/:\s*$/, "");
}
