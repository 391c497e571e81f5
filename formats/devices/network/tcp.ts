// Listening, dialling and hanging up, for messages and for grids alike.
import type { Socket } from "node:net";
import type { PatchError } from "../../../runtime/index.ts";
import { access } from "../../io/access.ts";
import { type Endpoint, net, resolveAddress, socketError } from "./endpoint.ts";

const MAX_PEERS = 64;

export interface TcpHandlers {
  onPeer(socket: Socket): void;
  /** It could not listen or connect. A connection that breaks later only closes. */
  onFailure(error: PatchError): void;
}

/** Gives the function that stops it. A peer's data waits until something reads it. */
export function listen(endpoint: Endpoint, { onPeer, onFailure }: TcpHandlers): () => void {
  access.checkDevice({ name: "tcp" });
  let isStopped = false;
  const giveUp = (error: Error): void => onFailure(socketError("listen on", endpoint, error));
  const server = net().createServer({ noDelay: true }, (peer) => onPeer(peer.on("error", () => {})));
  server.maxConnections = MAX_PEERS;
  server.on("error", giveUp);
  resolveAddress(endpoint.address, (address) => {
    if (address instanceof Error) giveUp(address);
    else if (!isStopped) server.listen(endpoint.port, address);
  });
  return () => {
    isStopped = true;
    server.close();
  };
}

export interface Dialing {
  readonly to: Endpoint;
  readonly fromPort?: number;
  readonly timeoutMs?: number;
}

/** What is written to the socket before it has connected waits. */
export function dial({ to, fromPort, timeoutMs }: Dialing, { onPeer, onFailure }: TcpHandlers): Socket {
  access.checkDevice({ name: "tcp" });
  const socket = net().connect({
    host: to.address,
    port: to.port,
    localPort: fromPort,
    noDelay: true,
    autoSelectFamily: false,
    lookup: (name, _options, done) =>
      resolveAddress(name, (found) =>
        found instanceof Error ? done(found, "") : done(null, found, net().isIP(found)),
      ),
  });
  const giveUp = (): void => void socket.destroy(new Error(`no answer in ${timeoutMs} ms`));
  const timer = timeoutMs === undefined ? undefined : setTimeout(giveUp, timeoutMs).unref();
  let hasConnected = false;
  socket.on("connect", () => {
    clearTimeout(timer);
    hasConnected = true;
    onPeer(socket);
  });
  return socket.on("error", (error) => {
    clearTimeout(timer);
    if (!hasConnected) onFailure(socketError("connect to", to, error));
  });
}

/** Closes once what has been written has left. */
export function hangUp(socket: Socket): void {
  socket.end(() => socket.destroy());
}
