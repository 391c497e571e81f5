// How soon OSC reaches its box, what #sound costs, and how far a live picture is from what is heard.
import { execFileSync, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { toBuffer } from "osc-min";
import { startPulse } from "../sound/pulse.js";
import { freePort } from "../support/network.js";
import { at, COMMAND, gridpatch, inTurns, median, ROOT, table, timed, written } from "./support.mjs";

const MESSAGES = 400;
const PIECE = `screen = [#canvas 720 1280] -> [#osc 20] -> [#kaleidoscope 5] -> bent = [#modulate 0.1]
  -> [#feedback 0.7, zoom 1.02, angle 60] -> [#out grid file /dev/null, type uint8]
screen -> [#noise 3] -> bent:1`;

/** The milliseconds until each message has come back, which is more than it takes to arrive. */
async function roundTrips(piece) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const port = await freePort();
  const patch = `${piece}\n[oscin ${port}] -> [oscout 127.0.0.1 ${socket.address().port}]\n[loadbang] -> [delay 1000] -> [print]`;
  const child = spawn(process.execPath, [COMMAND, "run", written("osc.gp", patch)]);
  await once(child.stdout, "data");
  const packet = toBuffer({ address: "/fader1", args: [0.5] });
  const times = [];
  for (let i = 0; i < MESSAGES; i++) {
    await sleep(3 + (i % 11));
    times.push(await timed(() => Promise.all([once(socket, "message"), socket.send(packet, port, "127.0.0.1")])));
  }
  child.kill();
  socket.close();
  return times.sort((a, b) => a - b);
}

async function soundCost(frames = 6000) {
  const run = (box) => () => {
    const patch = written("sound.gp", `[loadbang] -> [metro ${1000 / 60}] -> ${box}`);
    return timed(() => gridpatch("run", patch, "--fast", "--duration", String((frames * 1000) / 60)));
  };
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-y",
    "-stream_loop",
    "26",
    "-i",
    `${ROOT}/patches/sample.wav`,
    "-ar",
    "48000",
    "-ac",
    "2",
    at("song.mp3"),
  ]);
  const [listening, idle] = await inTurns(3, run(`[#sound "${at("song.mp3")}"]`), run("[t b]"));
  return (listening - idle) / frames;
}

/** For each click of a live run, the milliseconds from its beat in the patch to its sound at the server's monitor. */
async function offsets(clicks = 20) {
  const formula = "0.8*gte(t,0.25)*lt(mod(t-0.25,0.5),0.005)*cos(2000*PI*t)";
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-y",
    "-f",
    "lavfi",
    "-i",
    `aevalsrc='${formula}':d=${clicks / 2}:s=48000`,
    at("clicks.wav"),
  ]);
  const { env, stop } = await startPulse(at(""));
  const heard = [];
  const shown = [];
  const recorder = spawn("parec", ["--format=u8", "--rate=8000", "--channels=1", "--latency-msec=4"], { env });
  recorder.stdout.on("data", (samples) => {
    const now = performance.now();
    const first = samples.findIndex((sample) => Math.abs(sample - 128) > 30);
    if (first >= 0 && now - (heard.at(-1) ?? 0) > 200) heard.push(now - (samples.length - first) / 8);
  });
  const patch = written(
    "clicks.gp",
    `${PIECE}\nscreen -> song = [#sound "${at("clicks.wav")}"]\nsong:2 -> [print]\nsong:3 -> [quit]`,
  );
  const child = spawn(process.execPath, [COMMAND, "run", patch], { env });
  createInterface(child.stdout).on("line", () => shown.push(performance.now()));
  await once(child, "close");
  recorder.kill();
  await stop();
  if (heard.length !== clicks || shown.length !== clicks)
    throw new Error(`${heard.length} clicks were heard, and ${shown.length} shown`);
  return shown.map((time, i) => Math.abs(time - heard[i]));
}

export default async () => {
  const [first, ...later] = await offsets();
  const spread = (times) => [median(times), Math.max(...times)];
  table(
    ["Measure", "Median, ms", "Worst, ms"],
    [
      ["OSC there and back, in an idle patch", ...spread(await roundTrips(""))],
      ["The same while a 720p piece plays", ...spread(await roundTrips(PIECE))],
      ["`#sound` on a stereo MP3, for each frame", await soundCost(), ""],
      ["From a beat in that piece to its sound, either way", ...spread(later)],
      ["The same for a beat at 0.25 s, while the first frames are planned", first, ""],
    ],
  );
};
