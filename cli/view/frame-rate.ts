import { ObjectBox } from "../../runtime/patch/box.ts";
import type { Instance } from "../../runtime/patch/instance.ts";
import { BANG } from "../../runtime/patch/message.ts";

/** These bang after each frame, wherever it went. */
const SINKS = ["#out", "#window", "#peephole"];

/** The frames a second of the patch's busiest sink. They are the patch's own, however few a page takes. */
export class FrameRate {
  #counts: number[] = [];
  #untaps: (() => void)[] = [];
  #since = 0;
  #rate: number | null = null;

  /** With no tree, it stops counting. */
  follow(tree?: Instance): void {
    for (const untap of this.#untaps) untap();
    const sinks = (tree?.leaves() ?? []).filter(
      (leaf) => leaf instanceof ObjectBox && SINKS.includes(leaf.objectClass.name),
    );
    this.#counts = sinks.map(() => 0);
    this.#untaps = sinks.map((sink, i) =>
      sink.outlets[0].tap(sink.site, (message) => message === BANG && this.#counts[i]++),
    );
    this.#since = performance.now();
    if (sinks.length === 0) this.#rate = null;
  }

  get value(): number | null {
    const seconds = (performance.now() - this.#since) / 1000;
    if (seconds >= 1 && this.#counts.length > 0) {
      this.#rate = Math.round(Math.max(...this.#counts) / seconds);
      this.#counts.fill(0);
      this.#since = performance.now();
    }
    return this.#rate;
  }
}
