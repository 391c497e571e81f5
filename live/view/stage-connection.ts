// A page with the picture of one screen. Unless it is played, it can say only when it is ready and how large it is.

import type { ObjectBox } from "../../runtime/patch/box.ts";
import type { Workspace } from "../workspace.ts";
import { Outbox } from "./outbox.ts";
import { NO_SCREEN } from "./protocol.ts";
import { requestIn } from "./requests.ts";
import { messageOf, type Room, type Screen, type Screens } from "./screens.ts";
import type { Socket } from "./socket.ts";

export class StageConnection {
  readonly #outbox: Outbox;
  readonly #screens: Screens;
  /** For a page that is played. */
  readonly #played: Workspace | undefined;
  #room: Room | undefined;
  #screen: Screen | undefined;

  constructor(socket: Socket, screens: Screens, onReady: () => void, played: Workspace | undefined) {
    this.#played = played;
    this.#outbox = new Outbox(socket);
    this.#screens = screens;
    socket.onMessage = (data) => {
      const request = requestIn(data);
      if (request?.kind === "ready") this.#outbox.isReady = true;
      else if (request?.kind === "fit") {
        this.#room = [request.rows, request.columns];
        this.#outbox.forgetPicture(NO_SCREEN);
      } else if (played && request && "buttons" in request) this.#screen?.tell(messageOf(request, this.#screen));
      else if (played && request?.kind === "midi") played.midi?.receiveFromPage(request.port, request.bytes);
      else socket.refuse();
      onReady();
    };
  }

  /** Shows the window that has had `fullscreen`, or else the first screen with a picture. */
  update(peepholes: readonly ObjectBox[]): void {
    if (!this.#outbox.isReady) return;
    const screens = this.#screens.all(peepholes).filter(({ picture }) => picture);
    this.#screen = screens.find(({ isFullscreen }) => isFullscreen) ?? screens.at(0);
    const picture = this.#screen?.picture;
    if (picture) this.#outbox.picture(NO_SCREEN, picture, this.#room);
    if (this.#played) this.#outbox.state({ wantsMidi: this.#played.midi?.hasListeners ?? false });
    this.#outbox.send();
  }
}
