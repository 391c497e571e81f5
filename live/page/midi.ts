// Web MIDI. The browser asks the user's leave, so it is opened only once the patch has a box that listens.
import type { Send } from "./dom.ts";

/** Longer messages are system exclusive, which no box takes. */
const MAX_MESSAGE = 3;

export class Midi {
  readonly #send: Send;
  readonly #warn: (problem: string) => void;
  #isWanted = false;
  #hasAsked = false;

  constructor(send: Send, warn: (problem: string) => void) {
    this.#send = send;
    this.#warn = warn;
  }

  want(isWanted: boolean): void {
    this.#isWanted = isWanted;
    if (!isWanted || this.#hasAsked) return;
    this.#hasAsked = true;
    this.#open().catch((error: Error) => this.#warn(`the browser gives no MIDI: ${error.message}`));
  }

  async #open(): Promise<void> {
    if (!navigator.requestMIDIAccess) throw new Error("it lacks Web MIDI");
    const access = await navigator.requestMIDIAccess();
    const listen = (): void =>
      access.inputs.forEach((input) => {
        input.onmidimessage = ({ data }) => {
          if (this.#isWanted && data && data.length <= MAX_MESSAGE)
            this.#send({ kind: "midi", port: input.name ?? "", bytes: [...data] });
        };
      });
    access.onstatechange = listen;
    listen();
  }
}
