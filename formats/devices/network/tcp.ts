// Messages over TCP. A fast sender is made to wait, so that nothing is lost on the way in.
import type { Server, Socket } from "node:net";
import { access } from "../../io/access.ts";
import { type DeviceHost, Inbox } from "../inbox.ts";
import { type Endpoint, net, resolveAddress, socketError, type Unpacker } from "./endpoint.ts";

const MAX_PEERS = 64;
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
      socket.resume().end(() => socket.destroy());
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
    this.sockets.add(socket.setNoDelay());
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
  readonly #server: Server;

  constructor(endpoint: Endpoint, host: DeviceHost, events: TcpEvents) {
    super(host, events);
    const giveUp = (error: Error): void => this.giveUp(socketError("listen on", endpoint, error));
    // A peer that breaks off is no fault of the patch's, and shows in the count.
    this.#server = net().createServer((peer) => this.adopt(peer.on("error", () => {})));
    this.#server.maxConnections = MAX_PEERS;
    this.#server.on("error", giveUp);
    resolveAddress(endpoint.address, (address) => {
      if (address instanceof Error) giveUp(address);
      else if (!this.isClosed) this.#server.listen(endpoint.port, address);
    });
  }

  override close(): void {
    this.#server.close();
    super.close();
  }
}

export interface Dialing {
  readonly to: Endpoint;
  readonly fromPort?: number;
  readonly timeoutMs: number;
}

/** Keeps the run going only while it connects. What is sent meanwhile waits. */
export class TcpClient extends Connections {
  constructor({ to, fromPort, timeoutMs }: Dialing, host: DeviceHost, events: TcpEvents) {
    super(host, events);
    const socket = net().connect({
      host: to.address,
      port: to.port,
      localPort: fromPort,
      autoSelectFamily: false,
      lookup: (name, _options, done) =>
        resolveAddress(name, (found) =>
          found instanceof Error ? done(found, "") : done(null, found, net().isIP(found)),
        ),
    });
    const timer = setTimeout(() => socket.destroy(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs).unref();
    let hasConnected = false;
    this.sockets.add(socket);
    socket.on("connect", () => {
      clearTimeout(timer);
      hasConnected = true;
      if (!this.isClosed) this.adopt(socket);
      this.release();
    });
    socket.on("error", (error) => {
      clearTimeout(timer);
      if (hasConnected || this.isClosed) return;
      this.giveUp(socketError("connect to", to, error));
      host.react(() => events.onCount(0));
    });
  }
}
