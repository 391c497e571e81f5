import { type Grid, type Message, showDims } from "../../runtime/index.ts";
import type { Outlet } from "../../runtime/patch/ports.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import { glimpse } from "../session/peek.ts";

/** The outlet is described no more often than this, since finding a grid's range reads all of it. */
const INTERVAL_MS = 100;

/** Watches an outlet for as long as one of its cords is pointed at. */
export class Probe {
  readonly stop: () => void;
  #latest: Message | undefined;
  #looked = -Infinity;
  #sight: { text: string; picture?: Grid } = { text: "nothing has passed yet" };

  constructor(outlet: Outlet, origin: Origin) {
    const { last } = outlet;
    // Of a large grid the outlet remembers only the outline.
    if (typeof last === "object" && "dims" in last && !("size" in last))
      this.#sight = { text: `dims ${showDims(last.dims)}, ${last.type}` };
    else this.#latest = last;
    this.stop = outlet.tap(origin, (message) => {
      this.#latest = message;
    });
  }

  sight(): { text: string; picture?: Grid } {
    if (this.#latest !== undefined && performance.now() - this.#looked > INTERVAL_MS) {
      this.#sight = glimpse(this.#latest);
      this.#latest = undefined;
      this.#looked = performance.now();
    }
    return this.#sight;
  }
}
