// How a page reaches its session: by WebSockets, or by messages to a worker.
import type { Channel } from "../view/protocol.ts";

export interface ChannelListener {
  /** Called again if the session has been started anew, and knows nothing of the page. */
  onOpen?(): void;
  onMessage(data: string | ArrayBuffer): void;
  /** The session has ended. */
  onClose?(): void;
}

/** What is sent while the channel is not open is dropped. */
export type Post = (data: string | ImageDataArray) => void;

/** Opens a channel. It never calls the listener before it has returned. */
export type Transport = (channel: Channel, listener: ChannelListener) => Post;

/** The server's sockets lie beside the page, and take the same token. */
export const webSockets: Transport = (channel, { onOpen, onMessage, onClose }) => {
  const socket = new WebSocket(new URL(channel + location.search, location.href).href.replace(/^http/, "ws"));
  socket.binaryType = "arraybuffer";
  socket.addEventListener("open", () => onOpen?.());
  socket.addEventListener("message", ({ data }) => onMessage(data));
  socket.addEventListener("close", () => onClose?.());
  return (data) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(data);
  };
};
