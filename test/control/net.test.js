// netsend and netreceive, against Pure Data.
import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeFudi, FudiReader } from "../../formats/devices/network/fudi.ts";
import { chains, pdFile } from "../pd/files.js";
import { folderWith, start } from "../support/command.js";
import { freePort } from "../support/network.js";
import { addressesBoundTo, eventually, freeUdpPort, LOOPBACK, running } from "./support.js";

function pureData(rows, ...cords) {
  const flags = ["-nogui", "-nosound", "-nomidi", "-nrt", "-stderr", "-noprefs"];
  return start("pd", [...flags, "-open", "a.pd"], { cwd: folderWith({ "a.pd": pdFile(chains(rows, ...cords)) }) });
}

const printedBy = (pd) => pd.output.stderr.split("\n").filter((line) => line.startsWith("got: "));

describe.each([
  ["tcp", "", freePort],
  ["udp", "-u", freeUdpPort],
])("over %s", (protocol, flag, findPort) => {
  const isOpen = (port) => eventually(() => addressesBoundTo(protocol, port)).toEqual([LOOPBACK]);

  test("netreceive hears Pure Data, on loopback", async () => {
    const port = await findPort();
    const { printed, problems } = running(`[netreceive ${flag} ${port}] -> [json got]`);
    await isOpen(port);
    pureData([["loadbang", `msg connect ${LOOPBACK} ${port}, send size 3 4.5, send 7, send 1 é`, `netsend ${flag}`]]);
    await eventually(() => printed.map((line) => JSON.parse(line).message)).toEqual([
      ["size", 3, 4.5],
      ["float", 7],
      ["list", 1, "é"],
    ]);
    expect(problems).toEqual([]);
  });

  test("Pure Data hears netsend", async () => {
    const port = await findPort();
    const pd = pureData([["loadbang", `msg listen ${port} ${LOOPBACK}`, `netreceive ${flag}`, "print got"]]);
    await isOpen(port);
    const sent = `connect localhost ${port}, send size 3 4.5, send 7, send say "a b,"`;
    const { problems, ended } = running(`[netsend ${flag}] <- ${sent}`);
    await ended;
    await eventually(() => printedBy(pd)).toEqual(["got: size 3 4.5", "got: 7", "got: say a\\ b\\,"]);
    expect(problems).toEqual([]);
  });
});

test("Pure Data's OSC arrives through netreceive -u -b and oscparse", async () => {
  const port = await freeUdpPort();
  const { printed } = running(`[netreceive -u -b ${port}] -> [oscparse] -> [list trim] -> [route fader] -> [print]`);
  const rows = [
    ["loadbang", `msg connect ${LOOPBACK} ${port}`, "netsend -u -b", "select 1", "msg 0.5", "oscformat fader"],
  ];
  pureData(rows, [5, 0, 2, 0]);
  await eventually(() => printed).toEqual(["print: 0.5"]);
});

test("netreceive counts its connections, answers them, and loses nothing of a fast sender", async () => {
  const port = await freePort();
  const { printed, problems } = running(`in = [netreceive ${port}] -> r = [route n sum] -> sum = [+] -> sum:1
    sum -> total = [f]:1
    r:1 -> [t b] -> total -> [list prepend send] -> [list trim] -> in
    in:1 -> [print count]`);
  await eventually(() => addressesBoundTo("tcp", port)).toHaveLength(1);
  const peer = connect(port, LOOPBACK);
  onTestFinished(() => peer.destroy());
  peer.write(`${"n 1;\n".repeat(100_000)}sum;\n`);
  expect(String(await once(peer, "data"))).toBe("100000;\n");
  peer.end();
  await eventually(() => printed).toEqual(["count: 1", "count: 0"]);
  expect(problems).toEqual([]);
});

test("a refused connection is an error of that box, and the run ends", async () => {
  const port = await freePort();
  const { printed, problems, ended } = running(`x = [netsend] -> [print]\nx <- connect ${LOOPBACK} ${port}, send a`);
  await ended;
  expect(problems).toEqual([expect.stringContaining(`cannot connect to ${LOOPBACK}:${port}: connection refused`)]);
  expect(printed).toEqual(["print: 0"]);
});

test("any message survives FUDI, wherever the stream is cut", () => {
  const number = fc.integer().map((each) => each / 8);
  const atoms = fc.array(fc.oneof(number, fc.string({ unit: "grapheme", minLength: 1 })), { minLength: 1 });
  const property = fc.property(fc.array(atoms), fc.nat(), (messages, place) => {
    const bytes = Buffer.concat(messages.map(encodeFudi));
    const cut = place % (bytes.length + 1);
    const reader = new FudiReader(expect.unreachable);
    expect([...reader.read(bytes.subarray(0, cut)), ...reader.read(bytes.subarray(cut))]).toEqual(messages);
  });
  fc.assert(property);
});
