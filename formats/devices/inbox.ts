// Input from sockets and controllers waits here, so that a flood can neither fill the memory nor starve the clocks.
import { host } from "../../runtime/host.ts";
import type { Owner } from "../io/format.ts";

export type DeviceHost = Omit<Owner, "emit">;

/** The time that input may take in one turn of the event loop. */
const BUDGET_MS = 4;
const MAX_PACKETS = 4096;
const MAX_BYTES = 16 * 2 ** 20;

interface Packet {
  readonly bytes: number;
  readonly deliveries: Iterator<() => void>;
}

export class Inbox {
  readonly #owner: Omit<DeviceHost, "hold">;
  #packets: Packet[] = [];
  #bytes = 0;
  #spentMs = 0;
  #nextTurn: Promise<void> | undefined;

  constructor(owner: Omit<DeviceHost, "hold">) {
    this.#owner = owner;
  }

  /** Each delivery is one message to the patch. They are made at once if this turn has time left. */
  add(bytes: number, deliveries: Iterable<() => void>): void {
    this.#packets.push({ bytes, deliveries: deliveries[Symbol.iterator]() });
    this.#bytes += bytes;
    while (this.#packets.length > MAX_PACKETS || this.#bytes > MAX_BYTES) {
      this.#removeOldest();
      this.#owner.warn("messages come faster than the patch takes them, so the oldest are being dropped");
    }
    this.#deliver();
  }

  clear(): void {
    this.#packets = [];
    this.#bytes = 0;
  }

  #removeOldest(): void {
    this.#bytes -= this.#packets.shift()?.bytes ?? 0;
  }

  #deliver(): void {
    if (this.#packets.length === 0) return;
    const start = performance.now() - this.#spentMs;
    while (this.#packets.length > 0 && this.#spentMs < BUDGET_MS) {
      const next = this.#packets[0].deliveries.next();
      if (next.done) this.#removeOldest();
      else this.#owner.react(next.value);
      this.#spentMs = performance.now() - start;
    }
    this.#nextTurn ??= host.time.nextTurn().then(() => {
      this.#nextTurn = undefined;
      this.#spentMs = 0;
      this.#deliver();
    });
  }
}
