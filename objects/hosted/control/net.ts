// Pure Data's netsend and netreceive.
import { type Endpoint, endpointOf, type Unpacker } from "../../../formats/devices/network/endpoint.ts";
import { encodeFudi, FudiReader } from "../../../formats/devices/network/fudi.ts";
import { bytesIn } from "../../../formats/devices/network/osc.ts";
import { TcpClient, TcpListener } from "../../../formats/devices/network/tcp-messages.ts";
import { UdpSocket } from "../../../formats/devices/network/udp.ts";
import {
  type Atom,
  alternatives,
  type Box,
  defineObject,
  fail,
  isNumeric,
  list,
  type Message,
  messageOf,
  setting,
} from "../../../runtime/index.ts";
import { numberOf } from "../../messages/arguments.ts";
import { hostFor } from "./host.ts";

interface Link {
  send(bytes: Uint8Array): void;
  close(): void;
}

interface Protocol {
  readonly isUdp: boolean;
  readonly isBinary: boolean;
}

const isFlag = (atom: Atom): atom is string => typeof atom === "string" && atom.startsWith("-");

function splitFlags(args: readonly Atom[], known: readonly string[]): { flags: string[]; rest: Atom[] } {
  const flags = args.filter(isFlag);
  const unknown = flags.find((flag) => !known.includes(flag));
  if (unknown) fail(`expected the flag ${alternatives(known)}, got ${unknown}`);
  return { flags, rest: args.filter((atom) => !isFlag(atom)) };
}

/** Before it had flags, Pure Data took a number other than 0 for UDP. */
const protocolOf = (flags: readonly string[], oldFlag: Atom | undefined): Protocol => ({
  isUdp: flags.includes("-u") || (isNumeric(oldFlag) && oldFlag !== 0),
  isBinary: flags.includes("-b"),
});

const encoded = (atoms: readonly Atom[], { isBinary }: Protocol): Uint8Array =>
  isBinary ? bytesIn(atoms) : encodeFudi(atoms);

/** In binary, a packet is one list, but a stream comes a byte at a time. */
function unpackerFor(box: Box, protocol: Protocol, take: (message: Message, sender: Endpoint) => void): Unpacker {
  const reader = new FudiReader((problem) => box.warn(problem));
  return function* (bytes, sender) {
    if (protocol.isBinary && protocol.isUdp) yield () => take(list([...bytes]), sender);
    else if (protocol.isBinary) for (const byte of bytes) yield () => take(byte, sender);
    else {
      for (const atoms of reader.read(bytes)) yield () => take(messageOf(atoms), sender);
      if (protocol.isUdp) for (const atoms of reader.finish()) yield () => take(messageOf(atoms), sender);
    }
  };
}

function receiverArguments(args: readonly Atom[]) {
  const { flags, rest } = splitFlags(args, ["-u", "-b", "-f"]);
  const [port, second] = rest;
  if (rest.length > 2) fail("expected flags, a port, and perhaps an address to listen on");
  const listen = port === undefined ? [] : second === undefined || isNumeric(second) ? [port] : [port, second];
  return { protocol: protocolOf(flags, second), tellsSender: flags.includes("-f"), listen };
}

const netreceive = defineObject({
  name: "netreceive",
  summary: "Receives messages from netsend, here or in Pure Data, over TCP or with -u over UDP.",
  details:
    "It listens on loopback, unless it is given an address such as 0.0.0.0, and keeps the run going. With -b it " +
    "gives bytes. For TCP, outlet 1 gives the number of connections. With -f, a last outlet gives the sender.",
  example: {
    box: "netreceive -u 9703",
    beside: "x -> [t b] -> [delay 1] -> [quit]\n[netsend -u] <- connect 127.0.0.1 9703, send size 3 4",
    gives: "size 3 4",
  },
  usage: "[-u] [-b] [-f] [port [address]]",
  args: "any",
  messages: {
    "listen PORT [ADDRESS]": "Listens there instead. Port 0 stops it.",
    "send …": "Answers every connection, or over UDP the latest sender. So does a list.",
  },
  outlets(_, args) {
    const { protocol, tellsSender } = receiverArguments(args);
    return (protocol.isUdp ? 1 : 2) + Number(tellsSender);
  },
  create(box) {
    const { outlets } = box;
    const { protocol, tellsSender, listen: initial } = receiverArguments(box.args);
    let link: Link | undefined;
    let count = 0;
    const onCount = (connections: number): void => {
      count = connections;
      outlets[1].send(count);
    };
    const unpacker = (): Unpacker =>
      unpackerFor(box, protocol, (message, { address, port }) => {
        if (tellsSender) outlets[outlets.length - 1].send(list([address, port]));
        outlets[0].send(message);
      });
    const endpointIn = ([port, address]: readonly Atom[]): Endpoint | undefined =>
      numberOf(port) > 0 ? endpointOf(address, port) : undefined;
    const listen = (endpoint: Endpoint | undefined): void => {
      link?.close();
      link = undefined;
      if (endpoint && protocol.isUdp) link = new UdpSocket({ listensOn: endpoint }, hostFor(box), unpacker());
      else if (endpoint) link = new TcpListener(endpoint, hostFor(box), { unpacker, onCount });
      if (count > 0) onCount(0);
    };
    const send = (atoms: readonly Atom[]): void => link?.send(encoded(atoms, protocol));
    const first = endpointIn(initial);
    box.react(() => listen(first));
    box.onClose(() => link?.close());
    return { list: send, messages: { send, listen: (atoms) => listen(endpointIn(atoms)) } };
  },
});

const TIMEOUT = setting.integer("", 10_000, { least: 1 });

const netsend = defineObject({
  name: "netsend",
  summary: "Sends messages to netreceive, here or in Pure Data, over TCP or with -u over UDP.",
  details:
    "With -b it sends bytes. Outlet 0 says whether it is connected, and outlet 1 gives the answers. A connection " +
    "keeps the run going if outlet 1 has a cord.",
  example: {
    beside: "[netreceive 9704] -> got = [t b a] -> [quit]\ngot:1 -> [print]",
    send: ["connect 127.0.0.1 9704", "send size 3 4"],
    gives: ["1", "> print: size 3 4"],
  },
  usage: "[-u] [-b]",
  args: "any",
  outlets: 2,
  messages: {
    "connect HOST PORT [FROM]": "Connects, from that port if one is given. What is sent meanwhile waits.",
    disconnect: "Closes the connection.",
    "send …": "Sends the rest of the message. So does a list.",
    "timeout MS": "How long TCP may take to connect. By default 10000.",
  },
  create(box) {
    const { outlets } = box;
    const { flags, rest } = splitFlags(box.args, ["-u", "-b"]);
    if (rest.length > 1 || !rest.every(isNumeric)) fail("expected only flags; the host and the port go in connect");
    const protocol = protocolOf(flags, rest[0]);
    let link: Link | undefined;
    let release: (() => void) | undefined;
    let timeoutMs = TIMEOUT.initial;
    const close = (): void => {
      link?.close();
      link = undefined;
      release?.();
    };
    const onCount = (count: number): void => {
      if (count === 0) close();
      else if (outlets[1].isConnected) release = box.session.hold();
      outlets[0].send(count);
    };
    const unpacker = (): Unpacker => unpackerFor(box, protocol, (message) => outlets[1].send(message));
    const connect = ([host, port, from = 0]: readonly Atom[]): void => {
      if (link) fail("it is already connected; send disconnect first");
      const to = endpointOf(host, port);
      const fromPort = from === 0 ? undefined : endpointOf(host, from).port;
      if (protocol.isUdp) {
        link = new UdpSocket({ sendsTo: to, fromPort }, hostFor(box), unpacker());
        onCount(1);
      } else link = new TcpClient({ to, fromPort, timeoutMs }, hostFor(box), { unpacker, onCount });
    };
    const disconnect = (): void => {
      if (link) onCount(0);
    };
    const send = (atoms: readonly Atom[]): void => {
      if (link) link.send(encoded(atoms, protocol));
      else box.warn("it is not connected, so messages are dropped");
    };
    const timeout = (atoms: readonly Atom[]): void => {
      timeoutMs = TIMEOUT.parse("timeout", atoms);
    };
    box.onClose(close);
    return { list: send, messages: { connect, disconnect, send, timeout } };
  },
});

export const CLASSES = [netreceive, netsend];
