import { ObjectBox } from "../../runtime/patch/box.ts";
import type { Instance } from "../../runtime/patch/instance.ts";
import { BANG } from "../../runtime/patch/message.ts";

/** The classes that bang after each frame, wherever the frame went. */
const SINKS = ["#out", "#window", "#peephole"];

/** The frames a second of the patch's busiest sink, however few of them a page takes. */
export class FrameRate {
  #counts = new Map<ObjectBox, number>();
  #untaps: (() => void)[] = [];
  #since = 0;
  #rate: number | null = null;

  /** Counts the frames of a tree, or with none, stops. A sink that an edit keeps goes on with its count. */
  follow(tree?: Instance): void {
    for (const untap of this.#untaps) untap();
    const sinks = (tree?.leaves() ?? []).filter(
      (leaf): leaf is ObjectBox => leaf instanceof ObjectBox && SINKS.includes(leaf.objectClass.name),
    );
    if (!sinks.some((sink) => this.#counts.has(sink))) this.#since = performance.now();
    const counts = new Map(sinks.map((sink) => [sink, this.#counts.get(sink) ?? 0]));
    this.#counts = counts;
    this.#untaps = sinks.map((sink) =>
      sink.outlets[0].tap(sink.site, (message) => {
        if (message === BANG) counts.set(sink, (counts.get(sink) ?? 0) + 1);
      }),
    );
    if (sinks.length === 0) this.#rate = null;
  }

  get value(): number | null {
    const seconds = (performance.now() - this.#since) / 1000;
    const frames = Math.max(...this.#counts.values());
    // A patch that has begun to draw again need not wait out the second to say so.
    const isDue = seconds >= 1 || (this.#rate === 0 && frames > 1);
    if (isDue && this.#counts.size > 0) {
      this.#rate = frames === 0 ? 0 : Math.max(1, Math.round(frames / seconds));
      for (const sink of this.#counts.keys()) this.#counts.set(sink, 0);
      this.#since = performance.now();
    }
    return this.#rate;
  }
}
