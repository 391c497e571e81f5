// The live view: a server, and the pages that are open on it.
import type { WebSocket } from "ws";
import { windowRouting } from "../../formats/windows/routing.ts";
import { complain } from "../console.ts";
import type { Journal, Tone } from "../live/journal.ts";
import type { LivePatch } from "../live/live-patch.ts";
import { Throttle } from "../live/throttle.ts";
import type { Timing } from "../live/timing.ts";
import { FrameRate } from "./frame-rate.ts";
import { MAX_LOGGED } from "./outbox.ts";
import { PageConnection } from "./page-connection.ts";
import { Screens } from "./screens.ts";
import { listen, type Server } from "./server.ts";

/** Milliseconds between updates. After a costly one the wait is longer, so that the patch keeps most of the time. */
const [PACE, REST] = [12, 3];

export class View {
  readonly #screens = new Screens();
  readonly #rate = new FrameRate();
  readonly #pages = new Set<PageConnection>();
  /** What was said before a page was opened. */
  readonly #backlog: (readonly [Tone, string])[] = [];
  readonly #throttle = new Throttle((tone, text) => {
    if (this.#backlog.push([tone, text]) > MAX_LOGGED) this.#backlog.shift();
    for (const { outbox } of this.#pages) outbox.say(tone, text);
  });
  #server: Server | undefined;
  #welcome: (socket: WebSocket) => void = (socket) => socket.terminate();
  #timer: NodeJS.Timeout | undefined;

  /** From now on, windows can open in it. */
  static async serve(journal: Journal, port = 0): Promise<View> {
    const view = new View();
    view.#server = await listen(port, (socket) => view.#welcome(socket));
    journal.listeners.add(view.#throttle.say);
    journal.onlookers.add(view.#screens.show);
    windowRouting.openInView = view.#screens.openWindow;
    return view;
  }

  show(live: LivePatch, timing: Timing): void {
    const follow = (): void => this.#rate.follow(this.#pages.size > 0 ? live.patch.tree : undefined);
    live.onEdit.add(follow);
    this.#welcome = (socket) => {
      const page = new PageConnection(socket, live, timing, this.#screens);
      for (const [tone, text] of this.#backlog) page.outbox.say(tone, text);
      this.#pages.add(page);
      socket.on("close", () => this.#pages.delete(page) && follow());
      follow();
      this.#update();
    };
    complain(`The live view is at ${this.#server?.address}`);
  }

  close(): void {
    windowRouting.openInView = undefined;
    clearTimeout(this.#timer);
    this.#server?.close();
  }

  #update(): void {
    clearTimeout(this.#timer);
    if (this.#pages.size === 0) return;
    const began = performance.now();
    this.#throttle.settle();
    for (const page of this.#pages) page.update(this.#rate.value);
    this.#timer = setTimeout(() => this.#update(), Math.max(PACE, REST * (performance.now() - began)));
  }
}
