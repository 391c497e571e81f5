// Inlets and outlets: the path that every message takes.
import { type Profiler, profiler } from "../engine/profiler.ts";
import { isStackOverflow } from "../errors.ts";
import { Grid } from "../grid/grid.ts";
import { LIMITS } from "../limits.ts";
import type { Handlers } from "./handlers.ts";
import { BANG, type Message } from "./message.ts";
import { explain, type Origin } from "./problems.ts";
import { Abort, type Receiver, type Session } from "./session.ts";

const MAX_DEPTH = LIMITS.messageDepth;

export class Inlet {
  readonly #session: Session;
  readonly #origin: Origin;
  #receive: Receiver;
  #handlers: Handlers;
  #float: (value: number) => void;
  #bang: Receiver;
  #other: Receiver;
  /** Whether its last message failed. This is followed only for a live session, which marks the box meanwhile. */
  #isFailing = false;

  /** Numbers and bangs are most of the traffic, and go straight to their handlers if there are any. */
  constructor(session: Session, origin: Origin, other: Receiver, handlers: Handlers = {}) {
    this.#session = session;
    this.#origin = origin;
    this.#receive = other;
    this.#handlers = handlers;
    this.#float = handlers.float ?? other;
    this.#bang = handlers.bang ?? other;
    this.#other = other;
    if (profiler.current) this.timeWith(profiler.current);
  }

  /** Keeps the cords that come here, and gives their messages to other handlers. */
  redirect(other: Receiver, handlers: Handlers): void {
    this.#receive = other;
    this.#handlers = handlers;
    this.timeWith(profiler.current);
  }

  /** Adds the time of this inlet's messages to its box's profile. `undefined` turns that off. */
  timeWith(timer: Profiler | undefined): void {
    const timed = <T>(handler: (message: T) => void) => {
      const mending = (message: T): void => {
        handler(message);
        this.#noteFailing(false);
      };
      const receive = this.#isFailing ? mending : handler;
      return timer ? (message: T) => timer.timeBox(this.#origin, () => receive(message)) : receive;
    };
    this.#float = timed(this.#handlers.float ?? this.#receive);
    this.#bang = timed(this.#handlers.bang ?? this.#receive);
    this.#other = timed(this.#receive);
  }

  /** An error in the box ends this one message. */
  deliver(message: Message): void {
    if (typeof message === "number") this.deliverFloat(message);
    else if (message === BANG) this.deliverBang();
    else {
      const depth = this.#descend();
      try {
        this.#other(message);
      } catch (error) {
        this.#fault(error);
      }
      this.#session.depth = depth;
    }
  }

  /** `deliverFloat` and `deliverBang` repeat `deliver` so that V8 inlines each, with few targets at each call site. */
  deliverFloat(value: number): void {
    const depth = this.#descend();
    try {
      this.#float(value);
    } catch (error) {
      this.#fault(error);
    }
    this.#session.depth = depth;
  }

  deliverBang(): void {
    const depth = this.#descend();
    try {
      this.#bang(BANG);
    } catch (error) {
      this.#fault(error);
    }
    this.#session.depth = depth;
  }

  /** Counts one more level of nested messages, and returns the depth to restore afterwards. */
  #descend(): number {
    const session = this.#session;
    if (session.depth >= MAX_DEPTH) throw new Abort(this.#origin);
    return session.depth++;
  }

  #fault(error: unknown): void {
    if (error instanceof Abort) throw error;
    if (isStackOverflow(error)) throw new Abort(this.#origin);
    this.#session.problems.add(this.#origin, explain(error));
    this.#noteFailing(true);
  }

  #noteFailing(isFailing: boolean): void {
    const { onInletState } = this.#session.problems;
    if (!onInletState) return;
    onInletState(this.#origin, isFailing);
    if (isFailing === this.#isFailing) return;
    this.#isFailing = isFailing;
    this.timeWith(profiler.current);
  }
}

/** What is remembered of a grid that could keep a frame in memory, as its values or in its recipe. */
export type GridOutline = Pick<Grid, "dims" | "type">;

const MAX_REMEMBERED_VALUES = 64;
const A_NUMBER = true;
const A_BANG = false;

export class Outlet {
  /** Numbers and bangs are remembered with no allocation, in `#lastNumber` and as a mark here. */
  #last: Message | GridOutline | typeof A_NUMBER | typeof A_BANG | undefined;
  #lastNumber = Number.NaN;
  readonly #session: Session;
  readonly #relays: boolean;
  #cords: readonly Inlet[] = [];
  #taps: readonly Inlet[] = [];
  /** The taps and the cords. Replaced and never changed, so that a message under way keeps its receivers. */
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

  /** The latest message, which the live view shows on the cords. */
  get last(): Message | GridOutline | undefined {
    return this.#last === A_NUMBER ? this.#lastNumber : this.#last === A_BANG ? BANG : this.#last;
  }

  get cords(): readonly Inlet[] {
    return this.#cords;
  }

  rewire(cords: readonly Inlet[]): void {
    this.#cords = cords;
    this.#inlets = this.#taps.length > 0 ? [...this.#taps, ...cords] : cords;
    this.#only = this.#inlets.length === 1 ? this.#inlets[0] : undefined;
  }

  /** Shows each message to a watcher before the cords get it, until the function that it returns is called. */
  tap(origin: Origin, watcher: Receiver): () => void {
    const inlet = new Inlet(this.#session, origin, watcher);
    inlet.timeWith(undefined);
    const use = (taps: readonly Inlet[]): void => {
      this.#taps = taps;
      this.rewire(this.#cords);
    };
    use([...this.#taps, inlet]);
    return () => use(this.#taps.filter((each) => each !== inlet));
  }

  send(message: Message): void {
    const only = this.#only;
    if (only !== undefined && typeof message === "number") {
      this.#last = A_NUMBER;
      this.#lastNumber = message;
      only.deliverFloat(message);
    } else if (only !== undefined && message === BANG) {
      this.#last = A_BANG;
      only.deliverBang();
    } else this.#sendOther(message);
  }

  #sendOther(message: Message): void {
    const isHeavy = message instanceof Grid && (message.size > MAX_REMEMBERED_VALUES || !message.node.held);
    this.#last = isHeavy ? { dims: message.dims, type: message.type } : message;
    if (message instanceof Grid && !this.#relays) this.#sendMade(message);
    else this.#sendToAll(message);
  }

  #sendToAll(message: Message): void {
    const inlets = this.#inlets;
    for (let i = 0; i < inlets.length; i++) inlets[i].deliver(message);
  }

  /** Sends a grid that this box made, and then runs what `#finished` boxes left waiting for it. */
  #sendMade(grid: Grid): void {
    const { deliveries } = this.#session;
    const afterwards: (() => void)[] = [];
    deliveries.push({ grid, afterwards });
    try {
      this.#sendToAll(grid);
    } finally {
      deliveries.pop();
    }
    for (let i = 0; i < afterwards.length; i++) afterwards[i]();
  }
}
