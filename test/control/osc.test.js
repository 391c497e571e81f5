// Open Sound Control, against liblo and Pure Data.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeOsc, encodeBundle, encodeOsc } from "../../formats/devices/network/osc.ts";
import { PatchError } from "../../index.ts";
import { bothOn } from "../pd/peer.js";
import { COMMAND, folderWith, start, startGridpatch } from "../support/command.js";
import { peakMegabytesOf } from "../support/memory.js";
import { mutationsOf } from "../support/mutations.js";
import { observed, runText } from "../support/patch.js";
import { addressesBoundTo, eventually, freeUdpPort, LOOPBACK, running, udpPeer } from "./support.js";

const oscsend = (port, ...words) => execFileSync("oscsend", [LOOPBACK, `${port}`, ...words]);
/** The packet that liblo makes. */
const packetOf = (...words) => execFileSync("oscsend", ["-", ...words]);
const message = (address, ...args) => ({ address, args });

async function listening(chain = "[print -n]") {
  const port = await freeUdpPort();
  return { port, ...running(`[oscin ${port}] -> ${chain}`) };
}

describe("oscin", () => {
  test("reads every type that liblo sends", async () => {
    const { port, printed, problems } = await listening();
    oscsend(port, "/numbers", "ifdh", "-7", "0.1", "2.5", "9007199254740993");
    oscsend(port, "/words", "sSc", "héllo", "there", "x");
    oscsend(port, "/flags", "TFNI");
    oscsend(port, "/midi", "m", "00903c7f");
    oscsend(port, "/bare");
    await eventually(() => printed.length + problems.length).toBe(5);
    expect(problems).toEqual([]);
    expect(printed).toEqual([
      "/numbers -7 0.1 2.5 9007199254740993",
      "/words héllo there x",
      "/flags 1 0 nil bang",
      "/midi (0 144 60 127)",
      "/bare",
    ]);
  });

  test("gives route a number, a list or a bang", async () => {
    const { port, printed } = await listening(
      "r = [route /fader1 /xy /go] -> [print f]\nr:1 -> [print xy]\nr:2 -> [print go]",
    );
    oscsend(port, "/fader1", "f", "0.25");
    oscsend(port, "/xy", "ff", "0.5", "1");
    oscsend(port, "/go");
    await eventually(() => printed).toEqual(["f: 0.25", "xy: 0.5 1", "go: bang"]);
  });

  test("opens nested bundles in order, and keeps a later one until its time", async () => {
    const { port, printed } = await listening();
    const peer = await udpPeer();
    const due = Date.now() + 500;
    await peer.send(encodeBundle([message("/later")], due), port);
    await peer.send(
      encodeBundle([message("/a", 1), { timetag: [0, 1], elements: [message("/b")] }, message("/c")]),
      port,
    );
    await eventually(() => printed).toContain("/later");
    expect(Date.now()).toBeGreaterThanOrEqual(due - 2);
    expect(printed.filter((line) => line !== "/later")).toEqual(["/a 1", "/b", "/c"]);
  });

  test("gives the messages of timed bundles at one moment and in order, and bundles of one time as they came", async () => {
    const port = await freeUdpPort();
    const { patch } = running(`in = [oscin ${port}]`);
    const heard = [];
    patch.listen("in", ({ atoms }) => heard.push({ number: atoms[0], time: patch.session.timeline.now }));
    await eventually(() => addressesBoundTo("udp", port)).toHaveLength(1);
    const peer = await udpPeer();
    const start = Date.now() + 500;
    for (let bundle = 0; bundle < 400; bundle++) {
      const messages = Array.from({ length: 10 }, (_, i) => message("/n", 10 * bundle + i));
      await peer.send(encodeBundle(messages, start + (bundle >> 2)), port);
      await new Promise(setImmediate);
    }
    await eventually(() => heard.length).toBe(4000);
    expect(heard.filter(({ number, time }, i) => number !== i || time !== heard[i - (i % 10)].time)).toEqual([]);
  });

  test("listens on loopback, or on the address that it is given", async () => {
    const { port } = await listening();
    const other = await freeUdpPort();
    running(`[oscin ${other} 127.0.0.2]`);
    expect(addressesBoundTo("udp", port)).toEqual([LOOPBACK]);
    expect(addressesBoundTo("udp", other)).toEqual(["127.0.0.2"]);
  });

  test("on a port that is taken is an error of that box alone", async () => {
    const { port } = await udpPeer();
    const { printed, problems, ended } = running(`[oscin ${port}]\n[loadbang] -> [delay 20] -> [print alive]`);
    await ended;
    expect(problems).toEqual([expect.stringContaining(`cannot listen on ${LOOPBACK}:${port}: address already in use`)]);
    expect(printed).toEqual(["alive: bang"]);
  });

  test.each(["", "0", "70000", "port", "9000 a b"])("refuses the arguments (%s)", (args) =>
    expect(() => observed(`[oscin ${args}]`)).toThrow(/expected/),
  );

  test("warns once of malformed packets, and goes on", async () => {
    const { port, printed, problems, patch } = await listening();
    const peer = await udpPeer();
    const good = packetOf("/a", "if", "1", "2");
    const bundle = Buffer.from(encodeBundle([message("/a", 1), message("/b", 2)]));
    for (const bad of [Buffer.from("hello"), Buffer.alloc(0), good.subarray(0, -2), bundle.subarray(0, -4)])
      await peer.send(bad, port);
    await peer.send(good, port);
    await eventually(() => printed).toEqual(["/a 1 2"]);
    expect(problems).toEqual([expect.stringContaining("warning: a packet is not OSC")]);
    expect(patch.errors).toBe(0);
  });

  test("reads a mutated packet or refuses it, and nothing else", () => {
    const samples = [
      packetOf("/a/b", "ifsdhTNmc", "1", "2", "three", "4", "5", "00903c7f", "c"),
      encodeOsc(message("/blob", Buffer.from("12345"), [1, [2, "x"]])),
      encodeBundle([message("/a", 1), { timetag: [0, 1], elements: [message("/b", "text")] }], 1e12),
    ];
    const outcomes = { read: 0, refused: 0 };
    const property = fc.property(mutationsOf(samples, "\x00\xff,[]b#/"), (packet) => {
      try {
        for (const { address } of decodeOsc(packet)) expect(address).toMatch(/^\//);
        outcomes.read++;
      } catch (error) {
        if (!(error instanceof PatchError)) throw error;
        expect(error.message).not.toMatch(/DataView|typed array|undefined/i);
        outcomes.refused++;
      }
    });
    fc.assert(property, { numRuns: 5000 });
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
  });

  test("under a flood keeps drawing, in bounded memory", async () => {
    const port = await freeUdpPort();
    const patch = `screen = [#canvas 48 64 50] -> [#osc] -> [#fold +] -> [t b] -> [print frame]
      in = [oscin ${port}] -> r = [route /flood /end] -> [t b] -> [msg 20000] -> [until]
      r:1 -> [print end]`;
    const child = startGridpatch(["run", "a.gp"], { cwd: folderWith({ "a.gp": patch }) });
    const frames = () => child.output.stdout.split("frame").length;
    const peer = await udpPeer();
    const packet = encodeOsc(message("/flood", Buffer.alloc(30_000)));
    await eventually(frames).toBeGreaterThan(2);
    const before = { frames: frames(), megabytes: peakMegabytesOf(child.pid) };
    // The flood lasts until the patch has shown that it both drops packets and draws.
    for (let sent = 0; sent < 15_000 || frames() < before.frames + 25 || child.output.stderr === ""; sent++) {
      await peer.send(packet, port);
      if (sent % 16 === 0) await new Promise(setImmediate);
    }
    expect(peakMegabytesOf(child.pid) - before.megabytes).toBeLessThan(200);
    expect(child.output.stderr).toMatch(/^.*warning: messages come faster than the patch takes them.*\n$/);
    await eventually(() => peer.send(packetOf("/end"), port).then(() => child.output.stdout)).toContain("end: bang");
  });
});

describe("oscout", () => {
  test("is understood by liblo's oscdump", async () => {
    const sent = "/a 1 0.5 word 5000000000, format fd, /b 1 2, format b, /c (1 2), format, bundle (/d 1) (/e two)";
    const cwd = folderWith({ "a.gp": `[oscout localhost 9000] <- ${sent}` });
    // oscdump listens on every address, so both run in a network of their own, which has only loopback.
    const script = `busybox ip link set lo up
      { until grep -q :2328 /proc/net/udp /proc/net/udp6; do sleep 0.05; done; "$0" "$1" run a.gp; } &
      exec oscdump -L 9000`;
    const { output } = start("unshare", ["-rn", "sh", "-c", script, process.execPath, COMMAND], { cwd });
    await eventually(() => output.stdout.replace(/^\S+ /gm, "").split("\n")).toEqual([
      '/a ifsh 1 0.500000 "word" 5000000000',
      "/b fd 1.000000 2.000000",
      "/c b [2b 0x1 0x2]",
      "/d i 1",
      '/e s "two"',
      "",
    ]);
    expect(output.stderr).toBe("");
  });

  test("sends the bytes that liblo does", async () => {
    const { port, received } = await udpPeer();
    await runText(`[oscout ${LOOPBACK} ${port}] <- /a/b -3 0.1 héllo, /bare`);
    await eventually(() => received).toEqual([packetOf("/a/b", "ifs", "-3", "0.1", "héllo"), packetOf("/bare")]);
  });

  test("sends the values of a grid that #to_list has taken apart", async () => {
    const { port, received } = await udpPeer();
    const chain = `[#to_list] -> [list prepend /levels] -> [list trim] -> [oscout ${LOOPBACK} ${port}]`;
    expect((await runText(`x = ${chain}\nx <- 2 float32 # 0.5 0.25`)).problems).toEqual([]);
    await eventually(() => received).toEqual([packetOf("/levels", "ff", "0.5", "0.25")]);
  });

  test.each([
    ["level 1", "starts with an address"],
    ["2 # 1 2", "starts with an address"],
    ["format i, /a 5000000000", "does not fit in 32 bits"],
    ["format f, /a word", "expected a number"],
    ["format q", "expected a format of the letters"],
  ])("refuses %s", async (sent, cause) => {
    const { port } = await udpPeer();
    expect((await runText(`[oscout ${LOOPBACK} ${port}] <- ${sent}`)).problems).toEqual([
      expect.stringContaining(cause),
    ]);
  });
});

test("oscformat and oscparse agree with Pure Data", async () => {
  const bytes = (...words) => [...packetOf(...words)].join(" ");
  const cases = [
    ["oscformat a b", 1, "1 2.5 word", "list word", "bang", "set c", "7", "set /d/e f", "8"],
    ["oscformat -f ifs a", 1, "1.9 2 three 4", "format b", "2 10 20 5", "-1 1 2 3 4 5"],
    ["oscparse", 1, bytes("/a/b", "ifs", "1", "2.5", "word"), bytes("/bare"), bytes("/1/fader", "f", "1")],
    ["oscparse", 1, [...encodeOsc(message("/blob", Buffer.from([1, 2, 3])))].join(" ")],
    ["oscparse", 1, [...encodeBundle([message("/a", 1), message("/b", 2)])].join(" ")],
  ];
  const { results } = await bothOn(cases);
  expect(results.map(({ ours }) => ours)).toEqual(results.map(({ theirs }) => theirs));
});
