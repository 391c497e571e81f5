// Runs where /dev/video0 is the kernel's test camera, and leaves what it saw in seen.json for camera.test.js to judge.
// It is one program, because that machine is emulated and starts each one slowly.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createPatch, formatProblem, Grid, showMessage } from "../../../dist/index.js";
import { playMidi } from "./guest-midi.mjs";

const seen = {};
const control = (...args) => execFileSync("v4l2-ctl", args, { encoding: "utf8" });
const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function gridpatch(args, env = process.env) {
  const command = join(import.meta.dirname, "../../../dist/gridpatch.cjs");
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...args], { encoding: "utf8", env });
  return { status, stdout, stderr };
}

/** `send` gives the frame that its message brings, or else the answers and the problems. */
function open(text = "#in videodev /dev/video0") {
  let [frame, lines] = [undefined, []];
  const patch = createPatch(`x = [${text}]`, {
    report: (problem) => lines.push(formatProblem(problem).replace(/^.*?\]: /, "")),
    show: (_, message) => lines.push(`shown ${showMessage(message)}`),
  });
  patch.listen("x", (grid) => {
    frame = grid;
  });
  patch.listen("x:1", (message) => typeof message === "number" || lines.push(showMessage(message)));
  const send = (...atoms) => {
    frame = undefined;
    patch.send("x", atoms);
    return frame ?? lines.splice(0);
  };
  return { send, close: () => patch.close() };
}

/** The middle of each of the eight bars, near the top and near the bottom. */
function bars(frame) {
  if (!(frame instanceof Grid)) return frame;
  const [[rows, columns, channels], values] = [frame.dims, frame.numbers()];
  const at = (y, bar) => (y * columns + Math.floor(((bar + 0.5) * columns) / 8)) * channels;
  const row = (y) => Array.from({ length: 8 }, (_, bar) => [...values.subarray(at(y, bar), at(y, bar) + channels)]);
  return { dims: frame.dims, colours: [row(4), row(rows - 3)] };
}

function using(action, text) {
  const camera = open(text);
  const result = action(camera.send);
  camera.close();
  return result;
}

const once = () => using((send) => bars(send("bang")));
const setFormat = (format) => control("--set-fmt-video", `width=320,height=180,${format}`, "--set-parm", "30");

control("--set-ctrl", "osd_text_mode=2");
seen.formats = {};
for (const code of ["RGB3", "BGR3", "YUYV", "UYVY", "YU12", "NV12", "GREY"]) {
  setFormat(`pixelformat=${code},bytesperline=1024`);
  seen.formats[code] = { ...once(), driver: control("--get-fmt-video") };
}
setFormat("pixelformat=RGBP");
seen.unknownFormat = once();

seen.encodings = {};
for (const [name, encoding, range] of [
  ["709", 2, 0],
  ["2020", 6, 0],
  ["full range", 0, 1],
]) {
  control("--set-ctrl", `y_cbcr_encoding=${encoding},quantization=${range}`);
  setFormat("pixelformat=YUYV");
  seen.encodings[name] = once();
}
control("--set-ctrl", "y_cbcr_encoding=0,quantization=0");

seen.named = using((send) =>
  ["YUV420P", "uyvy", "RGB24", "CMYK"].map((name) => [send("colorspace", name), bars(send("bang"))]),
);
seen.sizes = using((send) =>
  [
    [480, 640],
    [170, 300],
  ].map((size) => [send("size", ...size), bars(send("bang"))]),
);

setFormat("pixelformat=YUYV");
seen.transfers = using((send) =>
  [["mmap"], ["read"], ["mmap", 4]].map((mode) => {
    send("transfer", ...mode);
    const first = bars(send("bang"));
    // Every buffer fills with the old picture before it changes.
    sleep(400);
    control("--set-ctrl", "test_pattern=7");
    sleep(400);
    const later = bars(send("bang"));
    control("--set-ctrl", "test_pattern=0");
    return { mode: send("get", "transfer"), first, later };
  }),
);

seen.controls = using((send) => {
  const shown = send("get", "hue");
  send("bang");
  send("colour", 0);
  const grey = bars(send("bang"));
  for (const [name, value] of [
    ["brightness", 65535],
    ["hue", 0],
    ["contrast", 16384],
  ])
    send(name, value);
  const driver = control("--get-ctrl", "brightness,hue,contrast,saturation");
  const all = send("get");
  for (const name of ["brightness", "hue", "contrast", "colour"]) send(name, 32896);
  const errors = [
    ["whiteness", 1],
    ["brightness", 70000],
    ["norm", 1],
    ["channel", 9],
    ["get", "brihgtness"],
  ];
  return { shown, grey, driver, all, errors: errors.flatMap((message) => send(...message)) };
}, "#camera");

seen.inputs = using((send) => {
  send("bang");
  send("channel", 1);
  const norms = [1, 2, 0].map((norm) => {
    send("norm", norm);
    return { answer: send("get", "norm"), driver: control("--get-standard"), frame: bars(send("bang")) };
  });
  const tuning = [
    send("tuner", 0),
    send("frequency", 2900),
    send("get", "tuner", "frequency", "channel"),
    send("tuner", 5),
  ].flat();
  const driver = control("--get-freq");
  send("channel", 3);
  const hdmi = bars(send("bang"));
  send("channel", 0);
  return { norms, tuning, driver, hdmi };
});

setFormat("pixelformat=YUYV");
const isCamera = (name) => {
  try {
    return readlinkSync(`/proc/self/fd/${name}`).startsWith("/dev/video");
  } catch {
    return false;
  }
};
seen.reopened = using((send) =>
  [1, 2, 3].map(() => [send("open", "videodev", 0), bars(send("bang")), send("close")][1]),
);
seen.leftOpen = readdirSync("/proc/self/fd").filter(isCamera);

using((send) => {
  send("bang");
  seen.busy = using((second) => second("get"));
  // Starting sharp and FFmpeg would take long here.
  seen.doctor = JSON.parse(gridpatch(["doctor", "--json"], { GRIDPATCH_SHARP: "0", PATH: "/none" }).stdout);
  control("--set-ctrl", "percentage_of_dropped_buffers=100");
  do seen.silent = send("bang");
  while (seen.silent instanceof Grid);
  control("--set-ctrl", "percentage_of_dropped_buffers=0");
  seen.recovered = bars(send("bang"));
});
seen.notForCapture = using((send) => send("get"), "#in videodev /dev/video1");

seen.film = gridpatch(["run", "film.gp", "--duration", "200"]);

using((send) => {
  send("bang");
  writeFileSync("/sys/bus/platform/drivers/vivid/unbind", "vivid.0");
  seen.unplugged = [send("bang"), send("bang")];
});

seen.midi = await playMidi();

writeFileSync("seen.json", JSON.stringify(seen));
