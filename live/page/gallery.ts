// What an empty page offers: the gallery's pieces, to start from.
import type { Piece } from "../view/protocol.ts";
import { button, byId, element, type Send } from "./dom.ts";

export class Gallery {
  readonly #send: Send;
  readonly #start: (text: string) => void;
  #hasAsked = false;

  constructor(send: Send, start: (text: string) => void) {
    this.#send = send;
    this.#start = start;
  }

  offer(isOffered: boolean): void {
    byId("gallery").hidden = !isOffered;
    if (isOffered && !this.#hasAsked) this.#send({ kind: "pieces" });
    this.#hasAsked ||= isOffered;
  }

  fill(pieces: readonly Piece[]): void {
    const cards = pieces.map(({ name, summary, text }) =>
      button("piece", name, () => this.#start(text), element("strong", "class", name), element("span", "", summary)),
    );
    byId("pieces").replaceChildren(...cards);
  }
}
