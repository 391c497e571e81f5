// What the tests of sockets share. Everything stays on loopback.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { observed } from "../support/patch.js";

export const LOOPBACK = "127.0.0.1";

export const eventually = (look) => expect.poll(look, { timeout: 40_000, interval: 10 });

/** A UDP socket for one test. `received` has the packets that came to it. */
export async function udpPeer() {
  const socket = createSocket("udp4").bind(0, LOOPBACK);
  const received = [];
  await once(socket, "listening");
  socket.on("message", (bytes) => received.push(bytes));
  onTestFinished(() => socket.close());
  const send = (bytes, port) => new Promise((resolve) => socket.send(bytes, port, LOOPBACK, resolve));
  return { port: socket.address().port, received, send };
}

export async function freeUdpPort() {
  const socket = createSocket("udp4").bind(0, LOOPBACK);
  await once(socket, "listening");
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return port;
}

/** A patch that runs along with the wall clock until the test ends. */
export function running(text, options) {
  const run = observed(text, options);
  const ended = run.patch.run();
  onTestFinished(() => {
    run.patch.close();
    return ended;
  });
  return { ...run, ended };
}

/** The addresses to which sockets on a port are bound, as the kernel lists them. */
export function addressesBoundTo(protocol, port) {
  const suffix = `:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  const locals = readFileSync(`/proc/net/${protocol}`, "utf8").match(/(?<=: )\w{8}:\w{4}(?= 0{8}:0000)/g) ?? [];
  return locals.filter((each) => each.endsWith(suffix)).map((each) => Buffer.from(each, "hex").reverse().join("."));
}
