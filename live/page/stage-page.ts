// The picture alone. It shows the audience no message, and keeps the last frame when the run ends.

import { NO_SCREEN } from "../view/protocol.ts";
import { byId } from "./dom.ts";
import { sendEvents } from "./events.ts";
import { Midi } from "./midi.ts";
import { paint, reportRoom } from "./paint.ts";
import type { Transport } from "./transport.ts";
import { receiveUpdates } from "./updates.ts";

/** A browser may refuse either, and the picture shows all the same. */
function takeScreen(): void {
  document.documentElement.requestFullscreen().catch(() => {});
  navigator.wakeLock?.request().catch(() => {});
}

/** A projector only watches, and a click fills the screen. On the `play` channel, the pointer, the keys and MIDI go to the patch. */
export function startStagePage(transport: Transport, channel: "watch" | "play" = "watch"): HTMLCanvasElement {
  const canvas = byId<HTMLCanvasElement>("picture");
  const send = receiveUpdates(transport, channel, {
    onUpdate: ({ wantsMidi }) => wantsMidi !== undefined && midi.want(wantsMidi),
    onPicture: (header, bytes) => paint(canvas, header, bytes),
  });
  const midi: Midi = new Midi(send, () => {});
  reportRoom(canvas, NO_SCREEN, send);
  if (channel === "play") sendEvents(canvas, NO_SCREEN, send);
  else {
    addEventListener("click", takeScreen);
    addEventListener("keydown", ({ key }) => key === "f" && takeScreen());
  }
  return canvas;
}
