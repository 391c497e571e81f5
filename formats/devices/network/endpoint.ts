// What the UDP and TCP sockets of a patch share.

import { require } from "../../../native/require.ts";
import { type Atom, causeOf, PatchError, setting } from "../../../runtime/index.ts";

export const LOOPBACK = "127.0.0.1";

export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

const PORT = setting.integer("", 1, { least: 1, most: 65535 });
const ADDRESS = setting.text("", "");

export function endpointOf(address: Atom | undefined, port: Atom | undefined): Endpoint {
  return { port: PORT.parse("the port", port ?? []), address: ADDRESS.parse("the address", address ?? LOOPBACK) };
}

export const showEndpoint = ({ address, port }: Endpoint): string =>
  `${address.includes(":") ? `[${address}]` : address}:${port}`;

/** The error of a socket, such as "cannot listen on 127.0.0.1:9000: address already in use". */
export function socketError(verb: string, endpoint: Endpoint, error: unknown): PatchError {
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  return new PatchError(`cannot ${verb} ${showEndpoint(endpoint)}: ${causeOf(cause)}`, { cause });
}

/** Takes a packet, or a piece of a stream, and gives a delivery for each message in it. */
export type Unpacker = (bytes: Buffer, sender: Endpoint) => Iterable<() => void>;

export const net = (): typeof import("node:net") => require("node:net");

/** Answers at once for a number. A name gives IPv4 if it has it, as in Pure Data, so that localhost is 127.0.0.1. */
export function resolveAddress(name: string, done: (address: string | Error) => void): void {
  if (net().isIP(name)) done(name);
  else {
    const dns: typeof import("node:dns") = require("node:dns");
    dns.lookup(name, { all: true }, (error, found) =>
      done(error ?? found.find(({ family }) => family === 4)?.address ?? found[0].address),
    );
  }
}
