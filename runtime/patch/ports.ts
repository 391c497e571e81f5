// Inlets and outlets: the path that every message takes.
import { profiler } from "../engine/profiler.ts";
import { Grid } from "../grid/grid.ts";
import { LIMITS } from "../limits.ts";
import { BANG, type Message } from "./message.ts";
import type { Handlers, Sender } from "./object.ts";
import { explain, type Origin } from "./problems.ts";
import { Abort, type Receiver, type Session } from "./session.ts";

const DEEPEST = LIMITS.messageDepth;

export class Inlet {
  readonly #session: Session;
  readonly #origin: Origin;
  readonly #float: (value: number) => void;
  readonly #bang: Receiver;
  readonly #other: Receiver;

  /** Numbers and bangs are most of the traffic, and go straight to their handlers if there are any. */
  constructor(session: Session, origin: Origin, other: Receiver, { float = other, bang }: Handlers = {}) {
    const timer = profiler.current;
    const timed = <T>(receive: (message: T) => void) =>
      timer ? (message: T) => timer.timeBox(origin, () => receive(message)) : receive;
    this.#session = session;
    this.#origin = origin;
    this.#float = timed(float);
    this.#bang = timed(bang ?? other);
    this.#other = timed(other);
  }

  /** An error in the box ends this one message. */
  deliver(message: Message): void {
    const session = this.#session;
    const depth = session.depth;
    if (depth >= DEEPEST) throw new Abort(this.#origin);
    session.depth = depth + 1;
    try {
      if (typeof message === "number") this.#float(message);
      else if (message === BANG) this.#bang(message);
      else this.#other(message);
    } catch (error) {
      if (error instanceof Abort) throw error;
      if (error instanceof RangeError && error.message.includes("call stack")) throw new Abort(this.#origin);
      session.problems.add(this.#origin, explain(error));
    }
    session.depth = depth;
  }
}

export class Outlet implements Sender {
  readonly #session: Session;
  readonly #relays: boolean;
  /** Replaced and never changed, so that a message under way keeps its receivers. */
  #inlets: readonly Inlet[] = [];
  /** Most outlets have one cord, and it is worth a short cut. */
  #only: Inlet | undefined;

  constructor(session: Session, relays: boolean) {
    this.#session = session;
    this.#relays = relays;
  }

  get isConnected(): boolean {
    return this.#inlets.length > 0;
  }

  /** Returns false if the cord is already there. */
  connect(inlet: Inlet): boolean {
    if (this.#inlets.includes(inlet)) return false;
    this.#only = this.#inlets.length === 0 ? inlet : undefined;
    this.#inlets = [...this.#inlets, inlet];
    return true;
  }

  send(message: Message): void {
    if (this.#only !== undefined && (typeof message === "number" || message === BANG)) this.#only.deliver(message);
    else if (message instanceof Grid && !this.#relays) this.#sendMade(message);
    else this.#sendToAll(message);
  }

  #sendToAll(message: Message): void {
    const inlets = this.#inlets;
    for (let i = 0; i < inlets.length; i++) inlets[i].deliver(message);
  }

  #sendMade(grid: Grid): void {
    const { deliveries } = this.#session;
    const afterwards: (() => void)[] = [];
    deliveries.push({ grid, afterwards });
    try {
      this.#sendToAll(grid);
    } finally {
      deliveries.pop();
    }
    for (const action of afterwards) action();
  }
}
