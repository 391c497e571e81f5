/** The session's end of a channel to one page: a WebSocket under Node, and a `MessagePort` in a browser. */
export interface Socket {
  /** The view sets this. */
  onMessage: (data: string | Uint8Array) => void;
  readonly onClose: Set<() => void>;
  /** Memory for a frame that is to be sent. */
  allocate(length: number): Uint8Array<ArrayBuffer>;
  /** Sends a text, and then each frame as a message of its own. The frames cannot be used afterwards. */
  send(text: string, frames?: readonly Uint8Array<ArrayBuffer>[]): void;
  /** Closes a socket that has sent what no page would. */
  refuse(): void;
}
