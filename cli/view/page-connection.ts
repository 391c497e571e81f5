// One open page. It is sent nothing until it has drawn what it got last, so a slow one only loses frames.
import type { WebSocket } from "ws";
import { type Grid, LoadError } from "../../runtime/index.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { failureLine } from "../console.ts";
import { complete } from "../live/completion.ts";
import { Draft } from "../live/draft.ts";
import type { LivePatch } from "../live/live-patch.ts";
import { Prompt } from "../live/prompt.ts";
import { textOf } from "../live/saving.ts";
import type { Timing } from "../live/timing.ts";
import { touch } from "./gestures.ts";
import { Outbox } from "./outbox.ts";
import { Probe } from "./probe.ts";
import type { Request } from "./protocol.ts";
import { requestIn } from "./requests.ts";
import type { Screen, Screens } from "./screens.ts";
import { ShownSubpatch } from "./shown-subpatch.ts";

const [PROBE_DETAIL, LOG_DETAIL] = [240, 480];

export class PageConnection {
  readonly outbox: Outbox;
  readonly #live: LivePatch;
  readonly #screens: Screens;
  readonly #prompt: Prompt;
  #shown: ShownSubpatch;
  #hasScene = false;
  #probe: Probe | undefined;

  constructor(socket: WebSocket, live: LivePatch, timing: Timing, screens: Screens) {
    this.outbox = new Outbox(socket);
    this.#live = live;
    this.#screens = screens;
    this.#shown = new ShownSubpatch(live.patch.tree, []);
    const draw = (picture: Grid): void => this.outbox.picture("log", picture, LOG_DETAIL);
    this.#prompt = new Prompt(live, timing, { say: this.outbox.say, draw });
    socket.on("message", (data) => {
      const request = requestIn(String(data));
      if (request) this.#reporting(() => this.#take(request));
      else socket.close(1008, "this is no request of the live view");
    });
    socket.on("close", () => {
      this.#probe?.stop();
      this.#prompt.cancel();
    });
  }

  /** Sends what has changed, if the page is ready for it. */
  update(framesASecond: number | null): void {
    if (!this.outbox.isReady) return;
    this.#reporting(() => this.#gather(framesASecond));
    this.#reporting(() => this.outbox.send());
  }

  /** Nothing that goes wrong with a page may stop the patch. */
  #reporting(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.outbox.say("error", failureLine(error, ""));
    }
  }

  #gather(framesASecond: number | null): void {
    const { outbox } = this;
    const { draft, journal, patch, flags } = this.#live;
    if (this.#shown.tree !== patch.tree) this.#open(this.#shown.trail.map(({ id }) => id));
    const { members, trail } = this.#shown;
    for (const [id, { unit }] of members) {
      const look = this.#screens.lookOf(unit);
      if (look && outbox.look(id, look) === "resized") this.#hasScene = false;
    }
    if (!this.#hasScene) {
      this.#hasScene = true;
      outbox.state({ file: draft.source.file, trail, scene: this.#shown.scene(draft.names, this.#screens) });
      outbox.state({ text: textOf(draft, flags) });
    }
    const screens = this.#allScreens();
    const sight = this.#probe?.sight();
    outbox.state({
      screens: screens.filter(({ id }) => !members.has(id)).map(({ id, title }) => ({ id, title })),
      marks: this.#shown.marks(journal.marked()),
      framesASecond,
      refusal: journal.refusal ?? null,
      probe: sight ? { text: sight.text, hasPicture: sight.picture !== undefined } : null,
      isStatementOpen: this.#prompt.isOpen,
    });
    for (const { id, picture, detail } of screens) if (picture) outbox.picture(id, picture, detail);
    if (sight?.picture) outbox.picture("probe", sight.picture, PROBE_DETAIL);
  }

  #allScreens(): Screen[] {
    return [...this.#screens.windows, ...this.#shown.peepholes.flatMap((box) => this.#screens.peephole(box) ?? [])];
  }

  #open(trail: readonly number[]): void {
    this.#shown = new ShownSubpatch(this.#live.patch.tree, trail);
    this.#hasScene = false;
    this.outbox.forgetBoxes();
  }

  #take(request: Request): void {
    const member = "id" in request ? this.#shown.members.get(request.id ?? 0) : undefined;
    switch (request.kind) {
      case "ready":
        this.outbox.isReady = true;
        break;
      case "cancel":
        this.#prompt.cancel();
        break;
      case "enter":
        for (const line of request.text.split(/\r\n?|\n/)) this.#prompt.enter(line);
        break;
      case "complete": {
        const [words, start] = complete(this.#live, request.text);
        this.outbox.reply({ completion: { line: request.text, words, start } });
        break;
      }
      case "apply":
        this.#apply(request.text);
        break;
      case "open":
        this.#open(request.trail);
        break;
      case "probe": {
        const outlet = member?.outlets[request.outlet ?? 0];
        this.#probe?.stop();
        this.#probe = member && outlet && new Probe(outlet, member.unit.site);
        break;
      }
      case "touch":
        if (member?.unit instanceof ObjectBox) touch(member.unit, this.#screens.lookOf(member.unit), request.values);
        break;
      default: {
        const { kind, id, y, x, buttons, key } = request;
        const screen = this.#allScreens().find((each) => each.id === id);
        const [rows, columns] = screen?.picture?.dims ?? [1, 1];
        screen?.tell({
          selector: kind,
          atoms: [Math.floor(y * rows), Math.floor(x * columns), buttons, ...(key ? [key] : [])],
        });
      }
    }
  }

  #apply(text: string): void {
    // The editor holds a Pure Data file as the text that it would be converted to.
    const file = this.#live.draft.source.file.replace(/\.pd$/i, ".gp");
    try {
      this.#live.replace(Draft.ofText(text, file));
      this.outbox.reply({ applied: { text } });
    } catch (error) {
      const isHere = error instanceof LoadError && error.place.file === file;
      const fault = isHere ? { message: error.problem, line: error.place.line } : { message: failureLine(error, "") };
      this.outbox.reply({ applied: { text, fault } });
    }
  }
}
