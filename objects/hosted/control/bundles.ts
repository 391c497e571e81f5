// Holds the messages of OSC bundles until their time.
import type { OscMessage } from "../../../formats/devices/network/osc.ts";
import type { Box } from "../../../runtime/index.ts";
import type { Clock } from "../../../runtime/patch/clocks.ts";

/** A bundle that is due later than this more likely comes from a machine whose clock is wrong. */
const MAX_DELAY_MS = 60_000;
const MAX_WAITING_BYTES = 2 ** 20;
/** The memory that a waiting message takes, beside its share of the packet. */
const MESSAGE_BYTES = 100;

interface Waiting {
  readonly message: OscMessage;
  readonly due: number;
  readonly bytes: number;
}

/** One clock serves all, and the wall clock is read once for a packet. So messages of one time never change places. */
export class BundleSchedule {
  readonly #box: Omit<Box, "settings">;
  readonly #send: (message: OscMessage) => void;
  readonly #clock: Clock;
  /** In the order of their times, and then of their coming. */
  readonly #waiting: Waiting[] = [];
  #bytes = 0;

  constructor(box: Omit<Box, "settings">, send: (message: OscMessage) => void) {
    this.#box = box;
    this.#send = send;
    this.#clock = box.clock(() => this.#sendUpTo(this.#waiting[0]?.due ?? 0));
  }

  /** Takes the messages of one packet. */
  add(messages: readonly OscMessage[], packetBytes: number): void {
    const now = Date.now();
    const isFull = this.#bytes > MAX_WAITING_BYTES;
    if (this.#waiting[0]?.due <= now) this.#sendUpTo(now);
    const first = this.#waiting[0];
    for (const message of messages) {
      const { due = now } = message;
      if (due - now > MAX_DELAY_MS)
        this.#box.warn("a bundle is due in over a minute, so it comes now; do the clocks agree?");
      if (due <= now || due - now > MAX_DELAY_MS) this.#send(message);
      else if (isFull) this.#box.warn("too many bundles are waiting, so new ones are being dropped");
      else this.#keep({ message, due, bytes: MESSAGE_BYTES + packetBytes / messages.length });
    }
    if (this.#waiting[0] !== first) this.#setClock();
  }

  #keep(waiting: Waiting): void {
    this.#waiting.splice(this.#waiting.findLastIndex(({ due }) => due <= waiting.due) + 1, 0, waiting);
    this.#bytes += waiting.bytes;
  }

  #sendUpTo(time: number): void {
    const later = this.#waiting.findIndex(({ due }) => due > time);
    const ready = this.#waiting.splice(0, later < 0 ? Infinity : later);
    for (const { bytes } of ready) this.#bytes -= bytes;
    this.#setClock();
    for (const { message } of ready) this.#send(message);
  }

  #setClock(): void {
    const [next] = this.#waiting;
    if (next) this.#clock.delay(next.due - Date.now() + this.#box.session.lateness());
    else this.#clock.stop();
  }
}
