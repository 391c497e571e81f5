// The device thread's side of a window. The display is given one thing at a time, and only the latest of each.
import { causeOf } from "../../../runtime/errors.ts";
import { within } from "../../io/thread/timeout.ts";
import { FrameExchange, type WindowImage } from "./exchange.ts";
import type { Look, WindowEvent } from "./look.ts";

const SECONDS_TO_SETTLE = 2;

const busy = new Set<Promise<void>>();

const settled = (work: unknown): Promise<unknown> =>
  within(SECONDS_TO_SETTLE, "the display", Promise.resolve(work)).catch(() => {});

/** Waits for what has been drawn to reach the screen, though not for a display that is stuck. */
export async function allDrawn(): Promise<void> {
  // A frame that was sent earlier, but on another channel, may take a full turn of the event loop to arrive.
  for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
  await settled(Promise.all(busy));
}

export abstract class Presenter {
  protected readonly emit: (event: WindowEvent) => void;
  #exchange: FrameExchange | undefined;
  #frame: WindowImage | undefined;
  #changes: Partial<Look> | undefined;
  #mustDraw = false;
  #work: Promise<void> | undefined;
  #isOver = false;

  constructor(emit: (event: WindowEvent) => void) {
    this.emit = emit;
  }

  /** Resolves once the display has taken the changes and the frame. */
  protected abstract present(changes: Partial<Look>, frame: WindowImage | undefined): Promise<void>;

  protected abstract release(): Promise<void> | void;

  /** Frames come through this memory from now on. */
  use(memory: SharedArrayBuffer): void {
    this.#exchange = FrameExchange.reading(memory);
  }

  change(changes: Partial<Look>): void {
    this.#changes = { ...this.#changes, ...changes };
    if (this.#work) return;
    const work = this.#catchUp().finally(() => busy.delete(work));
    busy.add(work);
    this.#work = work;
  }

  async close(): Promise<void> {
    await settled(this.#work);
    this.#isOver = true;
    await this.release();
  }

  protected redraw(): void {
    this.#mustDraw = true;
    this.change({});
  }

  protected lose(loss: string): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.emit({ loss });
    this.release();
  }

  async #catchUp(): Promise<void> {
    await undefined;
    while (this.#changes && !this.#isOver) {
      const changes = this.#changes;
      const fresh = this.#exchange?.take();
      const frame = fresh ?? (this.#mustDraw ? this.#frame : undefined);
      this.#changes = undefined;
      this.#mustDraw = false;
      this.#frame = fresh ?? this.#frame;
      await this.present(changes, frame).catch((error) => this.lose(causeOf(error)));
    }
    this.#work = undefined;
  }
}
