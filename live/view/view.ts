// The live view: a server, and the pages that are open on it.

import { complain, failureLine } from "../../cli/console.ts";
import { listen, type Server, type Socket } from "../../cli/server/server.ts";
import { browserCamera } from "../../formats/devices/camera/browser.ts";
import { windowRouting } from "../../formats/devices/windows/routing.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import type { Journal, Tone } from "../session/journal.ts";
import type { LivePatch } from "../session/live-patch.ts";
import type { CommandGuard, SessionView } from "../session/session.ts";
import { Throttle } from "../session/throttle.ts";
import type { Timing } from "../session/timing.ts";
import { CameraRelay } from "./camera-relay.ts";
import { FrameRate } from "./frame-rate.ts";
import { serveLanguage } from "./language-connection.ts";
import { MAX_LOGGED } from "./outbox.ts";
import { PageConnection } from "./page-connection.ts";
import type { Channel } from "./protocol.ts";
import { peepholesIn, Screens } from "./screens.ts";
import { StageConnection } from "./stage-connection.ts";

/** How often controls and marks are looked at while no picture and no request asks for an update. */
const POLL_INTERVAL_MS = 16;
/** A patch that is short of time gets this many times as long as an update took, before the next. */
const REST_FACTOR = 3;
/** A patch that is later than this counts as short of time. */
const LATENESS_MS = 100;

const INTERRUPTED = "interrupted: that cascade is dropped, and the clock that set it off waits for the next edit";

export class View implements SessionView {
  readonly #screens = new Screens();
  readonly #camera = new CameraRelay();
  readonly #rate = new FrameRate();
  readonly #pages = new Set<PageConnection>();
  readonly #stages = new Set<StageConnection>();
  readonly #drafts = new Map<string, string>();
  /** The latest lines of the log, for a page that opens later. */
  readonly #backlog: (readonly [Tone, string])[] = [];
  readonly #throttle = new Throttle((tone, text) => {
    if (this.#backlog.push([tone, text]) > MAX_LOGGED) this.#backlog.shift();
    for (const { outbox } of this.#pages) outbox.say(tone, text);
  });
  #server!: Server;
  #shown: { readonly live: LivePatch; readonly timing: Timing; readonly isFast: boolean } | undefined;
  #peepholes: readonly ObjectBox[] | undefined;
  #timer: NodeJS.Timeout | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #restsUntil = 0;

  /** Starts the server, and lets windows and cameras open in the view. */
  static async serve(journal: Journal, port = 0): Promise<View> {
    const view = new View();
    view.#server = await listen(port, (socket, channel) => view.#connect(socket, channel));
    journal.listeners.add(view.#throttle.say);
    journal.showListeners.add(view.#screens.show);
    view.#screens.onPicture = view.#wake;
    windowRouting.openInView = view.#screens.openWindow;
    browserCamera.open = view.#camera.open;
    return view;
  }

  get drafts(): string[] {
    return [...this.#drafts.values()];
  }

  guarding(guard: CommandGuard): Guard {
    const { breaker } = this.#server;
    return (work) => {
      const isFinished = guard(
        () => breaker.run(work),
        () => breaker.hasInterrupted,
      );
      if (breaker.hasInterrupted) this.#throttle.say("warning", INTERRUPTED);
      breaker.reset();
      return isFinished;
    };
  }

  show(live: LivePatch, timing: Timing, isFast: boolean): void {
    const { address, stagePath } = this.#server;
    this.#shown = { live, timing, isFast };
    live.onEdit.add(() => {
      this.#peepholes = undefined;
      this.#countFrames();
    });
    complain(`The live view is at ${address}`);
    complain(`The picture alone, for a projector, is at ${new URL(stagePath, address)}`);
  }

  close(): void {
    windowRouting.openInView = undefined;
    browserCamera.open = undefined;
    this.#shown = undefined;
    clearTimeout(this.#timer);
    // The last lines say where unsaved edits are kept.
    this.#throttle.release();
    for (const { outbox } of this.#pages) outbox.send();
    this.#server.close();
  }

  #connect(socket: Socket, channel: Channel): void {
    if (!this.#shown) socket.refuse();
    else if (channel === "lsp") serveLanguage(socket, this.#shown.live);
    else if (channel === "camera") this.#camera.connect(socket);
    else if (channel === "watch") {
      const stage = new StageConnection(socket, this.#screens, this.#wake);
      this.#stages.add(stage);
      socket.onClose.add(() => this.#stages.delete(stage));
    } else {
      const context = { ...this.#shown, screens: this.#screens, drafts: this.#drafts, wake: this.#wake };
      const page = new PageConnection(socket, context);
      page.outbox.state({ stagePath: this.#server.stagePath });
      for (const [tone, text] of this.#backlog) page.outbox.say(tone, text);
      this.#pages.add(page);
      socket.onClose.add(() => {
        this.#pages.delete(page);
        this.#countFrames();
      });
      this.#countFrames();
    }
    this.#wake();
  }

  #countFrames(): void {
    this.#rate.follow(this.#pages.size > 0 ? this.#shown?.live.patch.tree : undefined);
  }

  readonly #wake = (): void => {
    if (this.#pages.size + this.#stages.size === 0 || performance.now() < this.#restsUntil) return;
    this.#immediate ??= setImmediate(() => this.#update());
  };

  #update(): void {
    this.#immediate = undefined;
    clearTimeout(this.#timer);
    if (!this.#shown || this.#pages.size + this.#stages.size === 0) return;
    const { live, isFast } = this.#shown;
    const isShortOfTime = isFast || live.patch.session.lateness() > LATENESS_MS;
    const began = performance.now();
    this.#throttle.settle();
    // The audience comes first.
    for (const stage of this.#stages) this.#updateStage(stage, live);
    for (const page of this.#pages) page.update(this.#rate.value);
    const rest = isShortOfTime ? Math.max(POLL_INTERVAL_MS, REST_FACTOR * (performance.now() - began)) : 0;
    this.#restsUntil = performance.now() + rest;
    this.#timer = setTimeout(() => this.#update(), Math.max(POLL_INTERVAL_MS, rest));
  }

  /** A picture that cannot be computed is reported to the performer, and never to the audience. */
  #updateStage(stage: StageConnection, { patch }: LivePatch): void {
    this.#peepholes ??= peepholesIn(patch.tree);
    try {
      stage.update(this.#peepholes);
    } catch (error) {
      this.#throttle.say("error", failureLine(error, ""));
    }
  }
}
