// Open Sound Control: two boxes with sockets of their own, and Pure Data's two that work on lists of bytes.
import { endpointOf } from "../../../formats/devices/network/endpoint.ts";
import {
  blobAsList,
  bytesIn,
  decodeOsc,
  encodeBundle,
  encodeOsc,
  type OscMessage,
  type OutgoingMessage,
  oscArgument,
} from "../../../formats/devices/network/osc.ts";
import { UdpSocket } from "../../../formats/devices/network/udp.ts";
import {
  type Atom,
  abridged,
  alternatives,
  atomsOf,
  causeOf,
  defineObject,
  describe,
  fail,
  Grid,
  isList,
  isNumeric,
  list,
  showAtoms,
  textOf,
} from "../../../runtime/index.ts";
import { numberOf } from "../../messages/arguments.ts";
import { BundleSchedule } from "./bundles.ts";
import { hostFor } from "./host.ts";

function checkArguments(args: readonly Atom[], least: number, usage: string): void {
  if (args.length < least || args.length > 2) fail(`expected ${usage}, got ${abridged(showAtoms(args)) || "nothing"}`);
}

const oscin = defineObject({
  name: "oscin",
  summary: "Receives Open Sound Control over UDP. Each message has its address as the selector.",
  details:
    "It listens on loopback, unless it is given an address such as 0.0.0.0, and keeps the run going. The messages " +
    "of a bundle come together and in order, at its time. True and false are 1 and 0; blobs, arrays and colours are nested lists.",
  example: {
    box: "oscin 9701",
    beside: "x -> [t b] -> [delay 1] -> [quit]\n[oscout 127.0.0.1 9701] <- /fader1 0.25",
    gives: "/fader1 0.25",
  },
  usage: "port [address]",
  args: "any",
  create(box) {
    checkArguments(box.args, 1, "a port, and perhaps an address to listen on");
    const endpoint = endpointOf(box.args[1], box.args[0]);
    let complaint: string | undefined;
    const schedule = new BundleSchedule(box, ({ address, args }) =>
      box.outlets[0].send({ selector: address, atoms: args.map(blobAsList) }),
    );
    function* unpack(packet: Buffer): Iterable<() => void> {
      let messages: OscMessage[] = [];
      try {
        messages = decodeOsc(packet);
      } catch (error) {
        // The first cause stands for all, so that a stream of garbage gives one line.
        complaint ??= `${causeOf(error)}; such packets are dropped`;
        box.warn(complaint);
      }
      yield () => schedule.add(messages, packet.length);
    }
    box.react(() => {
      const socket = new UdpSocket({ listensOn: endpoint }, hostFor(box), unpack);
      box.onClose(() => socket.close());
    });
    return [];
  },
});

function typesIn(atoms: readonly Atom[], known: string): string {
  const types = atoms.map(textOf).join("");
  if ([...types].some((type) => !known.includes(type)))
    fail(`expected a format of the letters ${alternatives([...known])}, got ${abridged(types)}`);
  return types;
}

const oscout = defineObject({
  name: "oscout",
  summary: "Sends each message as Open Sound Control over UDP. Its selector is the address, such as /level 0.5.",
  details:
    "A whole number goes as an integer, any other as a float, a symbol as a string, and a nested list as an array.",
  example: {
    box: "oscout 127.0.0.1 9702",
    beside: "[oscin 9702] -> got = [t b a] -> [quit]\ngot:1 -> [print]",
    send: "/level 0.5",
    gives: "> print: /level 0.5",
  },
  usage: "host port",
  args: "any",
  outlets: 0,
  messages: {
    "format TYPES": "Sets the types of the arguments, such as ffi: i, h (64 bits), f, d (double), s or b (blob).",
    "bundle [ms] (/address …)…": "Sends several messages in one bundle, which is due after that many milliseconds.",
  },
  create(box) {
    checkArguments(box.args, 2, "a host and a port");
    const endpoint = endpointOf(box.args[0], box.args[1]);
    let socket: UdpSocket | undefined;
    let types = "";
    const send = (packet: Uint8Array): void => (socket ?? fail("its socket did not open")).send(packet);
    const outgoing = (atoms: readonly Atom[]): OutgoingMessage => {
      const [address, ...args] = atoms;
      if (typeof address !== "string" || !address.startsWith("/"))
        fail(`expected a message that starts with an address, such as /level 0.5, got ${describe(list(atoms))}`);
      return { address, args: args.map((atom, i) => oscArgument(atom, types[i])) };
    };
    const bundle = (atoms: readonly Atom[]): void => {
      const hasDelay = isNumeric(atoms[0]);
      const messages = atoms.slice(hasDelay ? 1 : 0).map((each) => outgoing(isList(each) ? each : [each]));
      send(encodeBundle(messages, hasDelay ? Date.now() + numberOf(atoms[0]) : undefined));
    };
    const format = (atoms: readonly Atom[]): void => {
      types = typesIn(atoms, "ihfdsb");
    };
    box.react(() => {
      socket = new UdpSocket({ sendsTo: endpoint }, hostFor(box));
      box.onClose(() => socket?.close());
    });
    return {
      messages: { format, bundle },
      anything(message) {
        if (message instanceof Grid) fail(`expected a message that starts with an address, got ${describe(message)}`);
        send(encodeOsc(outgoing(atomsOf(message))));
      },
    };
  },
});

const oscparse = defineObject({
  name: "oscparse",
  summary:
    "Turns the bytes of an OSC packet into a list for each message: the parts of its address, then its arguments.",
  details: "A blob is its length and then its bytes. The time of a bundle is ignored.",
  example: { send: "47 97 47 98 0 0 0 0 44 105 0 0 0 0 0 5", gives: "list a b 5" },
  create: ({ outlets }) => ({
    list(atoms) {
      if (atoms.length === 0) return;
      for (const { address, args } of decodeOsc(bytesIn(atoms))) {
        const spelled = args.flatMap((arg): Atom[] => (arg instanceof Uint8Array ? [arg.length, ...arg] : [arg]));
        outlets[0].send(list([...address.split("/").filter((part) => part !== ""), ...spelled]));
      }
    },
  }),
});

/** Pure Data's arguments: floats unless the format says otherwise, and a blob as its length and then its bytes. */
function formatted(atoms: readonly Atom[], types: string): OutgoingMessage["args"] {
  const args: OutgoingMessage["args"] = [];
  for (let i = 0; i < atoms.length; ) {
    const atom = atoms[i++];
    const type = types[args.length] ?? (isNumeric(atom) ? "f" : "s");
    if (type === "b") {
      const length = Math.trunc(numberOf(atom));
      const bytes = bytesIn(atoms.slice(i, length < 0 ? undefined : i + length));
      i += bytes.length;
      args.push(oscArgument(bytes));
    } else args.push(oscArgument(atom, type));
  }
  return args;
}

const oscformat = defineObject({
  name: "oscformat",
  summary: "Turns a list into the bytes of an OSC message, whose address is made of the box's arguments.",
  example: { box: "oscformat -f i a b", send: "5", gives: "47 97 47 98 0 0 0 0 44 105 0 0 0 0 0 5" },
  usage: "[-f types] part…",
  args: "any",
  messages: {
    "set part…": "Sets the address.",
    "format TYPES": "Sets the types, from i, f, s and b. A blob is its length, or −1 for all the rest, and its bytes.",
  },
  create({ args, outlets }) {
    let address = "";
    let types = "";
    const set = (parts: readonly Atom[]): void => {
      address = parts.map((part) => textOf(part).replace(/^\/?/, "/")).join("");
    };
    const format = (atoms: readonly Atom[]): void => {
      types = typesIn(atoms, "ifsb");
    };
    if (args[0] === "-f") format(args.slice(1, 2));
    set(args.slice(args[0] === "-f" ? 2 : 0));
    return {
      list: (atoms) => outlets[0].send(list([...encodeOsc({ address, args: formatted(atoms, types) })])),
      messages: { set, format },
    };
  },
});

export const CLASSES = [oscin, oscout, oscparse, oscformat];
