// What waits to go to one page. It holds only the latest state, looks and pictures, and a bounded log.

import { bytesOf, type Grid } from "../../runtime/index.ts";
import type { Look } from "../../runtime/patch/face.ts";
import { sizeOf } from "../drawing/sizes.ts";
import type { Say, Tone } from "../session/journal.ts";
import type { State, Target, Update } from "./protocol.ts";
import { bytesToShow, type Room } from "./screens.ts";
import type { Socket } from "./socket.ts";

export const MAX_LOGGED = 500;

/** The size at which a look is drawn, as text to compare. */
const extentOf = (look: Look): string =>
  JSON.stringify(sizeOf({ id: 0, kind: "object", text: "", inlets: 0, outlets: 0, look }));

export class Outbox {
  /** Whether the page has asked for the next update. */
  isReady = true;
  readonly #socket: Socket;
  /** The JSON of each part of the state, as the page has it. */
  readonly #known = new Map<string, string>();
  readonly #knownLooks = new Map<number, { json: string; extent: string }>();
  readonly #knownPictures = new Map<Target, Grid>();
  readonly #pictures = new Map<Target, { picture: Grid; room?: Room }>();
  #log: (readonly [Tone, string])[] = [];
  #looks: Record<number, Look> = {};
  #update: Update = {};

  constructor(socket: Socket) {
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
    const json = JSON.stringify(look);
    const known = this.#knownLooks.get(id);
    if (json === known?.json) return "same";
    const extent = extentOf(look);
    this.#knownLooks.set(id, { json, extent });
    this.#looks[id] = look;
    return extent === known?.extent ? "changed" : "resized";
  }

  picture(target: Target, picture: Grid, room?: Room): void {
    if (picture !== this.#knownPictures.get(target)) this.#pictures.set(target, { picture, room });
    if (target !== "log") this.#knownPictures.set(target, picture);
  }

  /** Has a screen's picture sent again, though it has not changed. */
  forgetPicture(target: Target): void {
    this.#knownPictures.delete(target);
  }

  /** Has every look and picture sent again, for a page that is about to draw other boxes. */
  forgetBoxes(): void {
    this.#knownLooks.clear();
    this.#knownPictures.clear();
  }

  send(): void {
    const waiting = [...this.#pictures];
    this.#pictures.clear();
    const frames = waiting.map(([target, { picture, room }]) => {
      const shown = bytesToShow(picture, room);
      const [rows, columns] = shown.dims;
      const bytes = this.#socket.allocate(shown.size);
      const values = shown.valuesIn(() => bytes);
      if (values !== bytes) bytes.set(bytesOf(values));
      return { bytes, header: { target, rows, columns, size: [picture.dims[0], picture.dims[1]] as const } };
    });
    if (frames.length > 0) this.reply({ pictures: frames.map(({ header }) => header) });
    if (this.#log.length > 0) this.reply({ log: this.#log });
    if (Object.keys(this.#looks).length > 0) this.reply({ looks: this.#looks });
    if (Object.keys(this.#update).length === 0) return;
    this.#socket.send(
      JSON.stringify(this.#update),
      frames.map(({ bytes }) => bytes),
    );
    this.isReady = false;
    this.#update = {};
    this.#looks = {};
    this.#log = [];
  }
}
