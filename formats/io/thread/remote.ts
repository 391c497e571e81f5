// A service in the device thread, as blocking calls, because `#in` must answer within its message.
import { join } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, SHARE_ENV, Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../../../native/package-root.ts";
import { fail } from "../../../runtime/index.ts";
import type { Call, Opening, Reply } from "./protocol.ts";
import type { Services } from "./worker.ts";

type Service<K extends keyof Services> = InstanceType<Services[K]>;
type EventOf<K extends keyof Services> =
  ConstructorParameters<Services[K]> extends [(event: infer E) => void] ? E : never;
type Args<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never[]) => infer R ? Awaited<R> : never;

/** For the thread to start. How long anything else may take is for each service to say. */
const TIMEOUT_SECONDS = 60;

let worker: Worker | undefined;

function startWorker(): Worker {
  const started = new Worker(join(PACKAGE_ROOT, "dist/device-worker.cjs"), {
    execArgv: [],
    // A copy would keep the DISPLAY and the PATH of the first device for all later ones.
    env: SHARE_ENV,
    // The x11 package hands descriptors to libuv, which closes them behind the tracker's back.
    trackUnmanagedFds: false,
  });
  started.on("error", () => {}).unref();
  return started;
}

export class Remote<K extends keyof Services> {
  readonly #calls: MessagePort;
  readonly #events: MessagePort;
  readonly #signal = new Int32Array(new SharedArrayBuffer(4));
  readonly #replies = new Map<number, Reply>();
  #tickets = 0;
  #isClosed = false;

  constructor(kind: K, onEvent?: (event: EventOf<K>) => void) {
    const calls = new MessageChannel();
    const events = new MessageChannel();
    this.#calls = calls.port1;
    this.#events = events.port1;
    if (onEvent) this.#events.on("message", onEvent).unref();
    const opening: Opening = { kind, calls: calls.port2, events: events.port2, signal: this.#signal };
    worker ??= startWorker();
    worker.postMessage(opening, [opening.calls, opening.events]);
    if (Atomics.wait(this.#signal, 0, 0, TIMEOUT_SECONDS * 1000) === "timed-out")
      fail(`the thread for devices did not start in ${TIMEOUT_SECONDS} seconds`);
  }

  /** Calls, and does not wait. */
  tell<M extends keyof Service<K> & string>(method: M, ...args: Args<Service<K>[M]>): void {
    this.#calls.postMessage({ method, args } satisfies Call);
  }

  /** Calls, and gives a function that waits for the result. */
  begin<M extends keyof Service<K> & string>(method: M, ...args: Args<Service<K>[M]>): () => Result<Service<K>[M]> {
    return this.handOver([], method, ...args);
  }

  /** Like `begin`, but these buffers among the arguments move to the service, and are empty here afterwards. */
  handOver<M extends keyof Service<K> & string>(
    buffers: readonly ArrayBuffer[],
    method: M,
    ...args: Args<Service<K>[M]>
  ): () => Result<Service<K>[M]> {
    const ticket = ++this.#tickets;
    this.#calls.postMessage({ ticket, method, args } satisfies Call, buffers);
    let reply: Reply | undefined;
    return () => {
      reply ??= this.#replyTo(ticket);
      return "problem" in reply ? fail(reply.problem) : (reply.result as Result<Service<K>[M]>);
    };
  }

  call<M extends keyof Service<K> & string>(method: M, ...args: Args<Service<K>[M]>): Result<Service<K>[M]> {
    return this.begin(method, ...args)();
  }

  /** Like `call`, for the first one. If it fails, the service is closed. */
  first<M extends keyof Service<K> & string>(method: M, ...args: Args<Service<K>[M]>): Result<Service<K>[M]> {
    try {
      return this.call(method, ...args);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Waits for the service's own `close`. No event comes after this. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#events.removeAllListeners("message").close();
    this.#calls.postMessage({ ticket: ++this.#tickets, method: "close", args: [] } satisfies Call);
    this.#replyTo(this.#tickets);
    this.#calls.close();
  }

  /** Replies are matched by ticket, since Ctrl-C may have broken off the wait for an earlier one. */
  #replyTo(ticket: number): Reply {
    for (;;) {
      const known = this.#replies.get(ticket);
      if (known) {
        this.#replies.delete(ticket);
        return known;
      }
      const count = Atomics.load(this.#signal, 0);
      const reply: Reply | undefined = receiveMessageOnPort(this.#calls)?.message;
      if (reply) this.#replies.set(reply.ticket, reply);
      else Atomics.wait(this.#signal, 0, count);
    }
  }
}
