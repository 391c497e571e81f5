// Messages over TCP. A fast sender is made to wait, so that nothing is lost on the way in.
import type { Socket } from "node:net";
import { access } from "../../io/access.ts";
import { type DeviceHost, Inbox } from "../inbox.ts";
import type { Endpoint, Unpacker } from "./endpoint.ts";
import { type Dialing, dial, hangUp, listen } from "./tcp.ts";

const MAX_UNSENT_BYTES = 16 * 2 ** 20;
/** How long a closed connection may take to send what is queued. */
const LINGER_MS = 5000;

export interface TcpEvents {
  /** Makes the unpacker of one connection, which may keep an unfinished message. */
  unpacker(): Unpacker;
  /** The number of open connections has changed. */
  onCount(count: number): void;
}

/** The open connections of one box. */
abstract class Connections {
  protected readonly host: DeviceHost;
  protected readonly sockets = new Set<Socket>();
  protected readonly release: () => void;
  protected isClosed = false;
  readonly #events: TcpEvents;
  readonly #inbox: Inbox;
  #count = 0;

  constructor(host: DeviceHost, events: TcpEvents) {
    // This comes before the hold, which a refusal would never release.
    access.checkDevice({ name: "tcp" });
    this.host = host;
    this.#events = events;
    this.#inbox = new Inbox(host);
    this.release = host.hold();
  }

  send(bytes: Uint8Array): void {
    for (const socket of this.sockets)
      if (socket.writableLength > MAX_UNSENT_BYTES) this.host.warn("a peer is too slow, so messages are being dropped");
      else if (socket.writable) socket.write(bytes);
  }

  /** What has been sent still leaves. */
  close(): void {
    this.isClosed = true;
    this.#inbox.clear();
    this.release();
    for (const socket of this.sockets) {
      hangUp(socket.resume());
      setTimeout(() => socket.destroy(), LINGER_MS).unref();
    }
    this.sockets.clear();
  }

  protected adopt(socket: Socket): void {
    const unpack = this.#events.unpacker();
    const sender = { address: socket.remoteAddress ?? "", port: socket.remotePort ?? 0 };
    const deliveries = function* (bytes: Buffer): Iterable<() => void> {
      yield* unpack(bytes, sender);
      socket.resume();
    };
    this.sockets.add(socket);
    socket.on("data", (bytes) => {
      if (this.isClosed) return;
      socket.pause();
      this.#inbox.add(bytes.length, deliveries(bytes));
    });
    socket.on("close", () => {
      if (this.sockets.delete(socket)) this.#announce(--this.#count);
    });
    this.#announce(++this.#count);
  }

  protected giveUp(error: Error): void {
    if (this.isClosed) return;
    this.close();
    this.host.react(() => {
      throw error;
    });
  }

  #announce(count: number): void {
    this.#inbox.add(0, [() => this.#events.onCount(count)]);
  }
}

export class TcpListener extends Connections {
  readonly #stop: () => void;

  constructor(endpoint: Endpoint, host: DeviceHost, events: TcpEvents) {
    super(host, events);
    this.#stop = listen(endpoint, { onPeer: (peer) => this.adopt(peer), onFailure: (error) => this.giveUp(error) });
  }

  override close(): void {
    this.#stop();
    super.close();
  }
}

/** Keeps the run going only while it connects. What is sent meanwhile waits. */
export class TcpClient extends Connections {
  constructor(dialing: Dialing, host: DeviceHost, events: TcpEvents) {
    super(host, events);
    const onPeer = (socket: Socket): void => {
      if (!this.isClosed) this.adopt(socket);
      this.release();
    };
    const onFailure = (error: Error): void => {
      if (this.isClosed) return;
      this.giveUp(error);
      host.react(() => events.onCount(0));
    };
    this.sockets.add(dial(dialing, { onPeer, onFailure }));
  }
}
