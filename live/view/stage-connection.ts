// A projector's page. It gets the picture of one screen, and can say only when it is ready and how large it is.

import type { Socket } from "../../cli/server/server.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import { Outbox } from "./outbox.ts";
import { NO_SCREEN } from "./protocol.ts";
import { requestIn } from "./requests.ts";
import type { Room, Screens } from "./screens.ts";

export class StageConnection {
  readonly #outbox: Outbox;
  readonly #screens: Screens;
  #room: Room | undefined;

  constructor(socket: Socket, screens: Screens, onReady: () => void) {
    this.#outbox = new Outbox(socket);
    this.#screens = screens;
    socket.onMessage = (data) => {
      const request = requestIn(data);
      if (request?.kind === "ready") this.#outbox.isReady = true;
      else if (request?.kind === "fit") {
        this.#room = [request.rows, request.columns];
        this.#outbox.forgetPicture(NO_SCREEN);
      } else socket.refuse();
      onReady();
    };
  }

  /** Shows the window that has had `fullscreen`, or else the first screen with a picture. */
  update(peepholes: readonly ObjectBox[]): void {
    if (!this.#outbox.isReady) return;
    const screens = this.#screens.all(peepholes).filter(({ picture }) => picture);
    const picture = (screens.find(({ isFullscreen }) => isFullscreen) ?? screens.at(0))?.picture;
    if (picture) this.#outbox.picture(NO_SCREEN, picture, this.#room);
    this.#outbox.send();
  }
}
