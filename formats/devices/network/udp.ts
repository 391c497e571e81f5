import type { Socket } from "node:dgram";
import { require } from "../../../native/require.ts";
import { fail } from "../../../runtime/index.ts";
import { access } from "../../io/access.ts";
import { type DeviceHost, Inbox } from "../inbox.ts";
import { type Endpoint, resolveAddress, socketError, type Unpacker } from "./endpoint.ts";

const MAX_PACKET_BYTES = 65507;
const MAX_UNSENT_PACKETS = 1024;
/** Room in the kernel for a burst that comes during a frame. */
const RECEIVE_BUFFER_BYTES = 2 ** 20;

const isLoopback = (address: string): boolean => address.startsWith("127.") || address === "::1";
const isMulticast = (address: string): boolean => /^(2(2[4-9]|3\d)\.|ff\w\w:)/i.test(address);

/** A listener answers whoever sent last. A sender hears only the host that it sends to. */
export type UdpRole = { readonly listensOn: Endpoint } | { readonly sendsTo: Endpoint; readonly fromPort?: number };

export class UdpSocket {
  readonly #host: DeviceHost;
  readonly #inbox: Inbox;
  readonly #release: () => void;
  #socket: Socket | undefined;
  #peer: Endpoint | undefined;
  #failure: Error | undefined;
  /** Packets that wait for a name to be resolved. */
  readonly #early: Uint8Array[] = [];
  #isClosed = false;

  constructor(role: UdpRole, host: DeviceHost, unpack?: Unpacker) {
    access.checkDevice({ name: "udp" });
    const isListener = "listensOn" in role;
    const named = isListener ? role.listensOn : role.sendsTo;
    if (isListener && isMulticast(named.address)) fail(`cannot listen on ${named.address}: it is a multicast group`);
    this.#host = host;
    this.#inbox = new Inbox(host);
    this.#release = host.hold();
    const giveUp = (error: Error): void => {
      this.#failure = socketError(isListener ? "listen on" : "send to", named, error);
      if (!this.#isClosed) host.react(() => this.#throwFailure());
      this.close();
    };
    resolveAddress(named.address, (address) => {
      if (address instanceof Error) return giveUp(address);
      const socket = this.#create(address).on("error", giveUp);
      socket.on("message", (bytes, sender) => {
        if (isListener) this.#peer = sender;
        const isExpected = isListener || sender.address === address;
        if (unpack && isExpected && !this.#isClosed) this.#inbox.add(bytes.length, unpack(bytes, sender));
      });
      if (isListener) socket.bind(named.port, address);
      else {
        this.#peer = { address, port: named.port };
        socket.bind(role.fromPort ?? 0, isLoopback(address) ? address.replace(/^127\..*/, "127.0.0.1") : undefined);
        this.#release();
      }
      for (const packet of this.#early.splice(0)) this.#transmit(packet);
      this.#closeIfDone();
    });
  }

  send(packet: Uint8Array): void {
    this.#throwFailure();
    if (packet.length > MAX_PACKET_BYTES) fail(`${packet.length} bytes are past UDP's limit of ${MAX_PACKET_BYTES}`);
    const unsent = this.#socket?.getSendQueueCount() ?? this.#early.length;
    if (unsent >= MAX_UNSENT_PACKETS) this.#host.warn("the network is too slow, so messages are being dropped");
    else if (this.#socket) this.#transmit(packet);
    else this.#early.push(packet);
  }

  /** What has been sent still leaves. */
  close(): void {
    this.#isClosed = true;
    this.#inbox.clear();
    this.#release();
    this.#closeIfDone();
  }

  #throwFailure(): void {
    if (this.#failure) throw this.#failure;
  }

  #create(address: string): Socket {
    const dgram: typeof import("node:dgram") = require("node:dgram");
    const family = address.includes(":") ? 6 : 4;
    const socket = dgram.createSocket({
      type: `udp${family}`,
      recvBufferSize: RECEIVE_BUFFER_BYTES,
      // Addresses are numbers by now. Node's own lookup would hold each packet back until the frame is finished.
      lookup: (number, _options, done) => done(null, number, family),
    });
    this.#socket = socket;
    return socket.on("listening", () => socket.setBroadcast(true));
  }

  #transmit(packet: Uint8Array): void {
    const peer = this.#peer;
    if (!peer) return;
    this.#socket?.send(packet, peer.port, peer.address, (error) => {
      if (error) this.#host.warn(socketError("send to", peer, error).message);
      this.#closeIfDone();
    });
  }

  #closeIfDone(): void {
    if (!this.#isClosed || this.#socket?.getSendQueueCount() !== 0) return;
    this.#socket.close();
    this.#socket = undefined;
  }
}
