// The page's sockets, and the pace at which it takes updates.
import type { Channel, PictureHeader, Update } from "../view/protocol.ts";
import type { Send } from "./dom.ts";

export function openSocket(channel: Channel): WebSocket {
  const socket = new WebSocket(`ws://${location.host}/${channel}${location.search}`);
  socket.binaryType = "arraybuffer";
  return socket;
}

export interface Receiver {
  onUpdate(update: Update): void;
  onPicture(header: PictureHeader, bytes: ArrayBuffer): void;
  onClose(): void;
}

/**
 * Takes updates, and gives the function that sends requests. The next update is asked for while this one is drawn, but
 * no more than two between animation frames. A hidden tab gets no animation frames, and so costs the patch nothing.
 */
export function receiveUpdates(channel: "socket" | "watch", receiver: Receiver): Send {
  const socket = openSocket(channel);
  const unsent: string[] = [];
  const send: Send = (request) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(request));
    else if (socket.readyState === WebSocket.CONNECTING) unsent.push(JSON.stringify(request));
  };
  /** The pictures of the latest update whose bytes are still to come. */
  let awaited: PictureHeader[] = [];
  let sinceFrame = 0;
  const onFrame = (): void => {
    if (sinceFrame > 1) send({ kind: "ready" });
    sinceFrame = 0;
  };
  const acknowledge = (): void => {
    if (++sinceFrame > 1) return;
    send({ kind: "ready" });
    requestAnimationFrame(onFrame);
  };
  socket.addEventListener("open", () => {
    for (const text of unsent.splice(0)) socket.send(text);
  });
  socket.addEventListener("message", ({ data }: MessageEvent<string | ArrayBuffer>) => {
    if (typeof data === "string") {
      const update: Update = JSON.parse(data);
      awaited = [...(update.pictures ?? [])];
      if (awaited.length === 0) acknowledge();
      receiver.onUpdate(update);
    } else {
      const header = awaited.shift() as PictureHeader;
      if (awaited.length === 0) acknowledge();
      receiver.onPicture(header, data);
    }
  });
  socket.addEventListener("close", () => receiver.onClose());
  return send;
}
