// What waits to go to one page. It holds only the latest of each thing, and a bounded log.
import type { WebSocket } from "ws";
import type { Grid } from "../../runtime/index.ts";
import type { Look } from "../../runtime/patch/face.ts";
import type { Say, Tone } from "../live/journal.ts";
import { sizeOf } from "../text/drawing/sizes.ts";
import type { State, Target, Update } from "./protocol.ts";
import { bytesToShow } from "./screens.ts";

export const MAX_LOGGED = 500;

/** Of a look alone, whatever box has it. */
const extentOf = (look: Look): string =>
  JSON.stringify(sizeOf({ id: 0, kind: "object", text: "", inlets: 0, outlets: 0, look }));

export class Outbox {
  isReady = true;
  readonly #socket: WebSocket;
  /** As JSON, what the page has of each part of the state. */
  readonly #known = new Map<string, string>();
  readonly #knownLooks = new Map<number, { json: string; extent: string }>();
  readonly #knownPictures = new Map<Target, Grid>();
  readonly #pictures = new Map<Target, { picture: Grid; detail: number }>();
  #log: (readonly [Tone, string])[] = [];
  #looks: Record<number, Look> = {};
  #update: Update = {};

  constructor(socket: WebSocket) {
    this.#socket = socket;
  }

  readonly say: Say = (tone, text) => {
    if (this.#log.push([tone, text]) > MAX_LOGGED) this.#log.shift();
  };

  reply(part: Update): void {
    Object.assign(this.#update, part);
  }

  state(parts: Partial<State>): void {
    for (const [name, part] of Object.entries(parts)) {
      const json = JSON.stringify(part);
      if (json !== this.#known.get(name)) this.reply({ [name]: part });
      this.#known.set(name, json);
    }
  }

  look(id: number, look: Look): "same" | "changed" | "resized" {
    const [json, known] = [JSON.stringify(look), this.#knownLooks.get(id)];
    if (json === known?.json) return "same";
    const extent = extentOf(look);
    this.#knownLooks.set(id, { json, extent });
    this.#looks[id] = look;
    return extent === known?.extent ? "changed" : "resized";
  }

  picture(target: Target, picture: Grid, detail: number): void {
    if (picture !== this.#knownPictures.get(target)) this.#pictures.set(target, { picture, detail });
    if (target !== "log") this.#knownPictures.set(target, picture);
  }

  /** For when the page is about to draw other boxes. */
  forgetBoxes(): void {
    this.#knownLooks.clear();
    this.#knownPictures.clear();
  }

  send(): void {
    const waiting = [...this.#pictures];
    this.#pictures.clear();
    const frames = waiting.map(([target, { picture, detail }]) => {
      const bytes = bytesToShow(picture, detail);
      const [rows, columns] = bytes.dims;
      return {
        values: bytes.values(),
        header: { target, rows, columns, size: [picture.dims[0], picture.dims[1]] as const },
      };
    });
    if (frames.length > 0) this.reply({ pictures: frames.map(({ header }) => header) });
    if (this.#log.length > 0) this.reply({ log: this.#log });
    if (Object.keys(this.#looks).length > 0) this.reply({ looks: this.#looks });
    if (Object.keys(this.#update).length === 0) return;
    this.#socket.send(JSON.stringify(this.#update));
    for (const { values } of frames) this.#socket.send(values);
    this.isReady = false;
    this.#update = {};
    this.#looks = {};
    this.#log = [];
  }
}
