// One open editing page. It is sent nothing until it asks for more, so a slow one only loses frames.

import { announceKey } from "../../objects/hosted/control/keys.ts";
import { host } from "../../runtime/host.ts";
import type { Grid } from "../../runtime/index.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { complete } from "../session/completion.ts";
import { byHand } from "../session/control-values.ts";
import type { LiveSession } from "../session/live-session.ts";
import { Prompt } from "../session/prompt.ts";
import { textOf } from "../session/texts.ts";
import { type EditRequest, edit } from "./edits.ts";
import { touch } from "./gestures.ts";
import { Outbox } from "./outbox.ts";
import { galleryPieces } from "./pieces.ts";
import { Probe } from "./probe.ts";
import { type InputEvent, NO_SCREEN, type Request } from "./protocol.ts";
import { requestIn } from "./requests.ts";
import { messageOf, type Room, type Screens } from "./screens.ts";
import { ShownSubpatch } from "./shown-subpatch.ts";
import type { Socket } from "./socket.ts";
import { SourceMap } from "./source-map.ts";

const PROBE_ROOM: Room = [144, 240];
const LOG_ROOM: Room = [240, 480];
/** The boxes are drawn again only once a drag has rested this long, since laying them out would slow it. */
const DRAG_REST_MS = 250;

/** What all the pages of a view share. */
export interface PageContext {
  readonly session: LiveSession;
  readonly screens: Screens;
  /** Asks for an update soon. */
  readonly wake: () => void;
}

export class PageConnection {
  readonly outbox: Outbox;
  readonly #context: PageContext;
  readonly #prompt: Prompt;
  readonly #rooms = new Map<number, Room>();
  #shown: ShownSubpatch;
  /** Nothing while the scene and the text are out of date. */
  #sourceMap: SourceMap | undefined;
  #probe: Probe | undefined;
  /** The latest step of a drag that has yet to be applied. */
  #adjustment: Extract<Request, { kind: "adjust" }> | undefined;
  #adjustedAt = -Infinity;

  constructor(socket: Socket, context: PageContext) {
    this.outbox = new Outbox(socket);
    this.#context = context;
    this.#shown = new ShownSubpatch(context.session.live.patch.tree, []);
    const draw = (picture: Grid): void => this.outbox.picture("log", picture, LOG_ROOM);
    this.#prompt = new Prompt(context.session, { say: this.outbox.say, draw });
    socket.onMessage = (data) => {
      const request = requestIn(data);
      if (request) this.#reporting(() => this.#take(request));
      else socket.refuse();
      context.wake();
    };
    socket.onClose.add(() => {
      this.#probe?.stop();
      this.#prompt.cancel();
    });
  }

  /** Sends what has changed, if the page is ready for it. */
  update(framesASecond: number | null): void {
    if (!this.outbox.isReady) return;
    if (performance.now() - this.#adjustedAt > DRAG_REST_MS) this.#reporting(() => this.#gatherPatch());
    this.#reporting(() => this.#gatherPictures());
    this.outbox.state({ framesASecond });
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

  #gatherPatch(): void {
    const { outbox } = this;
    const { session, screens } = this.#context;
    const { draft, journal, patch, workspace, marks, params } = session.live;
    if (this.#shown.tree !== patch.tree) this.#open(this.#shown.trail.map(({ id }) => id));
    const { members, trail } = this.#shown;
    for (const [id, { unit }] of members) {
      const look = screens.lookOf(unit);
      if (look && outbox.look(id, look) === "resized") this.#sourceMap = undefined;
    }
    if (!this.#sourceMap) {
      const text = textOf(draft, workspace);
      this.#sourceMap = new SourceMap(patch.tree, text, workspace);
      outbox.state({ file: draft.source.file, trail, scene: this.#shown.scene(draft.names, screens) });
      outbox.state({ text, boxRanges: this.#sourceMap.rangesOf(members) });
    }
    const { problems } = marks;
    this.#gatherDocument();
    outbox.state({
      marks: this.#shown.marks(problems),
      textMarks: [...this.#sourceMap.marks(problems), ...this.#sourceMap.overrides(params)],
      refusal: journal.refusal ?? null,
      isStatementOpen: this.#prompt.isOpen,
      wantsMidi: workspace.midi?.hasListeners ?? false,
    });
  }

  #gatherDocument(): void {
    const { live, keeper, recorder } = this.#context.session;
    const { path, isWritable, base, theirs } = live.document;
    const [offer] = keeper.offers;
    this.outbox.state({
      savedAs: isWritable ? path : null,
      isSaved: keeper.isSaved,
      conflict: theirs === undefined ? null : { base, theirs },
      offer: offer ? { time: offer.time, text: offer.text } : null,
      recording: recorder ? (recorder.target ?? "") : null,
    });
  }

  #gatherPictures(): void {
    const { outbox } = this;
    const { members, peepholes } = this.#shown;
    const screens = this.#context.screens.all(peepholes);
    const sight = this.#probe?.sight();
    const { patch, isInterrupted } = this.#context.session.live;
    const isWaiting = patch.session.timeline.nextTime === undefined && !isInterrupted;
    outbox.state({
      isAtRest: isWaiting && screens.some(({ picture }) => picture),
      screens: screens
        .filter(({ id }) => !members.has(id))
        .map(({ id, title, isFullscreen }) => ({ id, title, isFullscreen })),
      probe: sight ? { text: sight.text, hasPicture: sight.picture !== undefined } : null,
    });
    for (const { id, picture, room } of screens) if (picture) outbox.picture(id, picture, this.#rooms.get(id) ?? room);
    if (sight?.picture) outbox.picture("probe", sight.picture, PROBE_ROOM);
  }

  #open(trail: readonly number[]): void {
    this.#shown = new ShownSubpatch(this.#context.session.live.patch.tree, trail);
    this.#sourceMap = undefined;
    this.outbox.forgetBoxes();
  }

  #take(request: Request): void {
    const { session, screens } = this.#context;
    const { live, keeper, filing } = session;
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
        const [words, start] = complete(live, request.text);
        this.outbox.reply({ completion: { line: request.text, words, start } });
        break;
      }
      case "apply":
        this.#edit({ kind: "apply", text: request.text });
        break;
      case "save":
        this.#edit(request);
        break;
      case "adjust":
        this.#adjustSoon(request);
        break;
      case "draft":
        keeper.noteDraft(request.tab, request.text);
        break;
      case "shelve":
        keeper.shelve(request.text);
        break;
      case "settle":
        filing.settle(request.text);
        break;
      case "recover": {
        const offer = keeper.offers.find(({ time }) => time === request.time);
        if (offer && request.isWanted) this.outbox.reply({ recovered: filing.recover(offer) });
        else if (offer) keeper.withdraw(offer);
        break;
      }
      case "pieces":
        this.outbox.reply({ pieces: galleryPieces(live.workspace) });
        break;
      case "fit":
        this.#rooms.set(request.id, [request.rows, request.columns]);
        this.outbox.forgetPicture(request.id);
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
      case "touch": {
        const box = member?.unit;
        if (box instanceof ObjectBox) byHand(live, box, () => touch(box, screens.lookOf(box), request.values));
        break;
      }
      case "midi":
        live.workspace.midi?.receiveFromPage(request.port, request.bytes);
        break;
      default:
        this.#passEvent(request);
    }
  }

  #passEvent(event: InputEvent): void {
    const { session, tree } = this.#context.session.live.patch;
    const screen = this.#context.screens.all(this.#shown.peepholes).find(({ id }) => id === event.id);
    if (event.id === NO_SCREEN) session.react(tree.site, () => announceKey(session, messageOf(event)));
    else screen?.tell(messageOf(event, screen));
  }

  #edit(request: EditRequest): void {
    this.#adjustment = undefined;
    this.#adjustedAt = -Infinity;
    this.outbox.reply({ applied: edit(this.#context.session, request) });
    if (request.kind === "adjust") this.#adjustedAt = performance.now();
  }

  /** Of the steps of a drag that have piled up, only the last is applied. */
  #adjustSoon(request: Extract<Request, { kind: "adjust" }>): void {
    const continuesDrag = request.continuesDrag && (this.#adjustment?.continuesDrag ?? true);
    this.#adjustment = { ...request, continuesDrag };
    void host.time.nextTurn().then(() => {
      if (this.#adjustment) this.#edit(this.#adjustment);
      this.#context.wake();
    });
  }
}
