// --record ADDRESS, received by a real FFmpeg on loopback.
import { statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { withoutSecrets } from "../../formats/movies/recording/addresses.ts";
import { freeUdpPort } from "../control/support.js";
import { eventually } from "../devices/support.js";
import { toolsIn } from "../media/support.js";
import { soundEnvFor } from "../sound/pulse.js";
import { clicks, onsetsIn, samplesIn, synthesise } from "../sound/support.js";
import { folderWith, gridpatch, start, startGridpatch } from "../support/command.js";
import { cases, FFMPEGS } from "../support/ffmpeg.js";
import { freePort } from "../support/network.js";

beforeEach(() => process.chdir(folderWith()));

const KEY = "s3cr3t-k3y-4711";
/** White on the frame of a beat, and otherwise black. */
const FLASHING = `[#canvas 32 32 25] -> order = [t a b b] -> light = [# + 0] -> [#out window]
  order:2 -> [msg 0] -> light:1
  order:1 -> song = [#sound clicks.wav, loop 1]
  song:2 -> [msg 255] -> light:1`;

/** Each gives the address to send to, and FFmpeg's arguments for receiving there. */
const PROTOCOLS = {
  async rtmp() {
    const address = `rtmp://127.0.0.1:${await freePort()}/live/${KEY}`;
    return [address, ["-listen", "1", "-i", address]];
  },
  async srt() {
    const address = `srt://127.0.0.1:${await freeUdpPort()}?passphrase=${KEY}`;
    return [address, ["-i", `${address}&mode=listener`]];
  },
  async udp() {
    const address = `udp://127.0.0.1:${await freeUdpPort()}`;
    return [address, ["-i", `${address}?localaddr=127.0.0.1`]];
  },
};

function send(patch, address, env, ...flags) {
  writeFileSync("a.gp", patch);
  return startGridpatch(["run", "a.gp", "--record", address, ...flags], {
    env: { ...soundEnvFor(process.cwd()), ...env },
  });
}

async function receive(input, name, seconds) {
  const receiver = start("ffmpeg", [
    "-v",
    "error",
    "-analyzeduration",
    "1500000",
    ...input,
    "-t",
    String(seconds),
    "-c",
    "copy",
    name,
  ]);
  await receiver.exited;
  expect(statSync(name).size, receiver.output.stderr).toBeGreaterThan(0);
  return name;
}

function expectInStep(name) {
  const { ffmpeg, frameTimes } = toolsIn(process.cwd());
  const times = frameTimes(name);
  const flashes = onsetsIn(ffmpeg(`-i ${name} -vsync passthrough -s 1x1 -pix_fmt gray -f rawvideo -`), 128, 1).map(
    (frame) => times[frame],
  );
  const sound = samplesIn(name, "-copyts", "-af", "pan=mono|c0=c0,aresample=8000:async=1:first_pts=0");
  const heard = onsetsIn(sound, 0.3, 800).map((sample) => sample / 8);
  // A busy machine may drop frames, and so show some flashes late. Only a fault makes all late, or any early.
  const nearest = (flash) =>
    heard.reduce((best, click) => (Math.abs(click - flash) < Math.abs(best - flash) ? click : best));
  const lags = flashes
    .filter((flash) => flash > heard[0] && flash < heard.at(-1) + 50)
    .map((flash) => flash - nearest(flash));
  expect(Math.abs(Math.min(...lags) - 20), `${flashes} and ${heard}`).toBeLessThan(30);
}

const [system, ...others] = FFMPEGS.versions;
// The builds of conda-forge have no SRT.
const RUNS = cases(
  [{ protocol: "rtmp", ...system }],
  [
    ...["srt", "udp"].map((protocol) => ({ protocol, ...system })),
    ...others.flatMap((version) => ["rtmp", "udp"].map((protocol) => ({ protocol, ...version }))),
  ],
);

test.each(RUNS)(
  "$protocol from $name FFmpeg has picture and sound in step, also for a second receiver",
  async ({ protocol, env }) => {
    const [address, input] = await PROTOCOLS[protocol]();
    synthesise("clicks.wav", clicks(0.11, 0.5), 5, 44_100);
    const first = receive(input, "first.mkv", 3.2);
    const sender = send(FLASHING, address, env);
    expectInStep(await first);
    expectInStep(await receive(input, "second.mkv", 3.2));
    sender.kill("SIGINT");
    expect(await sender.exited).toBe(130);
    expect(sender.output.stderr).not.toContain(KEY);
    if (protocol !== "udp") expect(sender.output.stderr).toContain("dialled again");
  },
);

test("a still picture is sent at a steady rate, with --codec and a silent track", async () => {
  const [address, input] = await PROTOCOLS.udp();
  const received = receive(input, "a.ts", 1);
  send("[#out window] <- 32 32 3 # 200\n[metro 100000, 1]", address, {}, "--codec", "mpeg2video");
  const { streams } = toolsIn(process.cwd()).probe(await received);
  expect(streams).toMatchObject([{ codec_name: "mpeg2video", r_frame_rate: "30/1" }, { codec_name: "aac" }]);
});

test("a receiver that takes nothing never stops the piece", async () => {
  const port = await freePort();
  const peers = [];
  const server = createServer({ pauseOnConnect: true }, (peer) => peers.push(peer)).listen(port, "127.0.0.1");
  onTestFinished(() => {
    server.close();
    for (const peer of peers) peer.destroy();
  });
  const patch = "[metro 40, 1] -> [msg 180 320 3 # 9] -> [#out window] -> [print]";
  const sender = send(patch, `rtmp://127.0.0.1:${port}/live/${KEY}`, {});
  await eventually(() => peers.length).toBe(2);
  expect(sender.output.stdout.split("\n").length).toBeGreaterThan(5 * 25);
  expect(sender.output.stderr).toMatch(/too slow.*\n.*127.0.0.1:\d+\/…: nothing is being sent \(it takes nothing\)/);
});

test.each([
  [`http://user:${KEY}@127.0.0.1:9/${KEY}`, [], "expected rtmp://"],
  [`srt://127.0.0.1?passphrase=${KEY}`, [], "expected a port"],
  [`rtmp://127.0.0.1:9/${KEY}`, ["--fast"], "cannot be --fast"],
  ["/dev/video987", [], "no such device"],
])("%s %s is refused at once", (address, flags, cause) => {
  writeFileSync("a.gp", "[loadbang] -> [print]");
  const { stdout, stderr, status } = gridpatch(["run", "a.gp", "--record", address, ...flags]);
  expect([stdout, stderr.includes(KEY), status > 0, stderr]).toEqual(["", false, true, expect.stringContaining(cause)]);
});

test("a server's own words lose the key too", () => {
  const address = "rtmp://127.0.0.1/live/abc%2Bdef?token=xyzzy";
  expect(withoutSecrets(`Server error: abc+def is in use (xyzzy) at ${address}`, address)).toBe(
    "Server error: … is in use (…) at rtmp://127.0.0.1/…",
  );
});
