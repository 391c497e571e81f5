// The pace at which a page takes updates.

import type { Channel, PictureHeader, Update } from "../view/protocol.ts";
import type { Send } from "./dom.ts";
import type { Transport } from "./transport.ts";

export interface Receiver {
  onUpdate(update: Update): void;
  onPicture(header: PictureHeader, bytes: ArrayBuffer): void;
  onClose?(): void;
}

/**
 * Takes updates, and gives the function that sends requests. The next update is asked for while this one is drawn, but
 * no more than two between animation frames. A hidden tab gets no animation frames, and so costs the patch nothing.
 */
export function receiveUpdates(transport: Transport, channel: Channel, receiver: Receiver): Send {
  /** The latest `fit` of each screen. It may be known before the channel is open. */
  const fits = new Map<number, string>();
  const send: Send = (request) => {
    const text = JSON.stringify(request);
    if (request.kind === "fit") fits.set(request.id, text);
    post(text);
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
  const onMessage = (data: string | ArrayBuffer): void => {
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
  };
  const post = transport(channel, {
    onOpen: () => fits.forEach((fit) => void post(fit)),
    onMessage,
    onClose: receiver.onClose,
  });
  return send;
}
