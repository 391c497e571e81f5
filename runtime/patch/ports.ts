// Inlets and outlets: the path that every message takes.
import { profiler } from "../engine/profiler.ts";
import { Grid } from "../grid/grid.ts";
import { LIMITS } from "../limits.ts";
import type { Message } from "./message.ts";
import type { Sender } from "./object.ts";
import { explain, type Origin } from "./problems.ts";
import { Abort, type Receiver, type Session } from "./session.ts";

export class Inlet {
  readonly #session: Session;
  readonly #origin: Origin;
  readonly #float: (value: number) => void;
  readonly #other: Receiver;

  constructor(session: Session, origin: Origin, other: Receiver, float: (value: number) => void = other) {
    const timer = profiler.current;
    const timed = <T>(receive: (message: T) => void) =>
      timer ? (message: T) => timer.timeBox(origin, () => receive(message)) : receive;
    this.#session = session;
    this.#origin = origin;
    this.#float = timed(float);
    this.#other = timed(other);
  }

  /** An error in the box ends this one message. */
  deliver(message: Message): void {
    const session = this.#session;
    const depth = session.depth;
    if (depth >= LIMITS.messageDepth) throw new Abort(this.#origin);
    session.depth = depth + 1;
    try {
      if (typeof message === "number") this.#float(message);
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
    this.#inlets = [...this.#inlets, inlet];
    return true;
  }

  send(message: Message): void {
    if (typeof message !== "number" && !this.#relays && message instanceof Grid) this.#sendMade(message);
    else {
      const inlets = this.#inlets;
      for (let i = 0; i < inlets.length; i++) inlets[i].deliver(message);
    }
  }

  #sendMade(grid: Grid): void {
    const { deliveries } = this.#session;
    const afterwards: (() => void)[] = [];
    deliveries.push({ grid, afterwards });
    try {
      for (const inlet of this.#inlets) inlet.deliver(grid);
    } finally {
      deliveries.pop();
    }
    for (const action of afterwards) action();
  }
}
