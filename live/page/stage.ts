// The projector's page: the picture alone. It shows the audience no message, and keeps the last frame when the run ends.
import { NO_SCREEN } from "../view/protocol.ts";
import { byId } from "./dom.ts";
import { paint, reportRoom } from "./paint.ts";
import { receiveUpdates } from "./socket.ts";

const canvas = byId<HTMLCanvasElement>("picture");
const send = receiveUpdates("watch", {
  onUpdate() {},
  onPicture: (header, bytes) => paint(canvas, header, bytes),
  onClose() {},
});
reportRoom(canvas, NO_SCREEN, send);

/** A browser may refuse either, and the picture shows all the same. */
function takeScreen(): void {
  document.documentElement.requestFullscreen().catch(() => {});
  navigator.wakeLock?.request().catch(() => {});
}

addEventListener("click", takeScreen);
addEventListener("keydown", ({ key }) => {
  if (key === "f") takeScreen();
});
