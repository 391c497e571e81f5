// The live view: the pages that are open on a session, over whatever carries their sockets.

import { browserCamera } from "../../formats/devices/camera/browser.ts";
import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { host } from "../../runtime/host.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import type { Journal, Tone } from "../session/journal.ts";
import type { LivePatch } from "../session/live-patch.ts";
import type { LiveSession, SessionView } from "../session/live-session.ts";
import { Throttle } from "../session/throttle.ts";
import { CameraRelay } from "./camera-relay.ts";
import { FrameRate } from "./frame-rate.ts";
import { serveLanguage } from "./language-connection.ts";
import { MAX_LOGGED } from "./outbox.ts";
import { PageConnection } from "./page-connection.ts";
import type { Channel } from "./protocol.ts";
import { peepholesIn, Screens } from "./screens.ts";
import type { Socket } from "./socket.ts";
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
  /** The latest lines of the log, for a page that opens later. */
  readonly #backlog: (readonly [Tone, string])[] = [];
  readonly #throttle = new Throttle((tone, text) => {
    if (this.#backlog.push([tone, text]) > MAX_LOGGED) this.#backlog.shift();
    for (const { outbox } of this.#pages) outbox.say(tone, text);
  });
  readonly #stagePath: string;
  #shown: { readonly session: LiveSession; readonly isFast: boolean } | undefined;
  #peepholes: readonly ObjectBox[] | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isAwake = false;
  #restsUntil = 0;

  /** `stagePath` is the projector's address, relative to the page's. With "", the page has no link to one. */
  constructor(stagePath: string) {
    this.#stagePath = stagePath;
    this.#screens.onPicture = this.#wake;
  }

  /** From now on, windows and cameras can open in the view. */
  listenTo(journal: Journal): void {
    journal.listeners.add(this.#throttle.say);
    journal.showListeners.add(this.#screens.show);
    windowRouting.openInView = this.#screens.openWindow;
    browserCamera.open = this.#camera.open;
  }

  /** Tells the pages that one of them has broken into a runaway. */
  noteInterrupt(): void {
    this.#throttle.say("warning", INTERRUPTED);
  }

  show(session: LiveSession, isFast: boolean): void {
    this.#shown = { session, isFast };
    session.live.onEdit.add(() => {
      this.#peepholes = undefined;
      this.#countFrames();
    });
  }

  close(): void {
    windowRouting.openInView = undefined;
    browserCamera.open = undefined;
    this.#shown = undefined;
    clearTimeout(this.#timer);
    // The last lines say where unsaved edits are kept.
    this.#throttle.release();
    for (const { outbox } of this.#pages) outbox.send();
  }

  /** Takes a socket that a page has opened. The `runaways` channel is not for the view, whose thread may be stuck. */
  connect(socket: Socket, channel: Channel): void {
    if (!this.#shown) socket.refuse();
    else if (channel === "lsp") serveLanguage(socket, this.#shown.session.live);
    else if (channel === "camera") this.#camera.connect(socket);
    else if (channel === "watch" || channel === "play") {
      const stage = new StageConnection(
        socket,
        this.#screens,
        this.#wake,
        channel === "play" ? this.#shown.session.live.workspace : undefined,
      );
      this.#stages.add(stage);
      socket.onClose.add(() => this.#stages.delete(stage));
    } else {
      const context = { session: this.#shown.session, screens: this.#screens, wake: this.#wake };
      const page = new PageConnection(socket, context);
      page.outbox.state({ stagePath: this.#stagePath });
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
    this.#rate.follow(this.#pages.size > 0 ? this.#shown?.session.live.patch.tree : undefined);
  }

  readonly #wake = (): void => {
    if (this.#pages.size + this.#stages.size === 0 || performance.now() < this.#restsUntil) return;
    if (!this.#isAwake) void host.time.nextTurn().then(() => this.#update());
    this.#isAwake = true;
  };

  #update(): void {
    this.#isAwake = false;
    clearTimeout(this.#timer);
    if (!this.#shown || this.#pages.size + this.#stages.size === 0) return;
    const { session, isFast } = this.#shown;
    const { live } = session;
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
