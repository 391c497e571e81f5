// What the device tests share: patches to drive, pictures to compare, and X11's own tools as witnesses.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { Grid, showMessage } from "../../index.ts";
import { COMMAND, folderWith } from "../support/command.js";
import { observed } from "../support/patch.js";
import { inTmux } from "../support/terminal.js";
import { startXvfb } from "./xvfb.js";

export const eventually = (look) => expect.poll(look, { timeout: 40_000, interval: 20 });

/** One box, named x, that lasts for a test. `heard` has what left its last outlet, but for bangs. */
export function box(text, options) {
  const { patch, problems } = observed(`x = [${text}]`, options);
  const [grids, heard] = [[], []];
  const take = (message) => (message instanceof Grid ? grids.push(message) : heard.push(showMessage(message)));
  const isInput = /^#(in|camera)/.test(text);
  patch.listen("x", (message) => message.selector === "bang" || take(message));
  if (isInput) patch.listen("x:1", take);
  onTestFinished(() => patch.close());
  const send = (...message) => {
    patch.send("x", message[0] instanceof Grid ? message[0] : message);
    return isInput ? grids.pop() : undefined;
  };
  return { patch, problems, grids, heard, send };
}

/** Every byte differs from its neighbours. */
export function noise(rows, columns, channels = 3, seed = 1) {
  const bytes = new Uint8Array(rows * columns * channels);
  for (let i = 0, state = seed; i < bytes.length; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    bytes[i] = state >>> 24;
  }
  return Grid.from([rows, columns, channels], bytes, "int32");
}

export const flat = (rows, columns, ...colour) => Grid.of([rows, columns, colour.length], colour);
export const bytesOf = (grid) => Buffer.from(grid.cast("uint8").values());

export function pixelAt(grid, y, x) {
  const [, columns, channels] = grid.dims;
  return [...grid.numbers().subarray((y * columns + x) * channels, (y * columns + x + 1) * channels)];
}

/** The largest difference between two pictures, which is infinite if their dims differ. */
export function distance(a, b) {
  if (String(a?.dims) !== String(b?.dims)) return Infinity;
  const [first, second] = [a.numbers(), b.numbers()];
  let most = 0;
  for (let i = 0; i < first.length; i++) most = Math.max(most, Math.abs(first[i] - second[i]));
  return most;
}

export function parsePpm(file) {
  const [header, columns, rows] = /^P6\s(\d+) (\d+)\s255\s/.exec(file.toString("latin1", 0, 40));
  return Grid.from([Number(rows), Number(columns), 3], new Uint8Array(file.subarray(header.length)), "int32");
}

/** The processes whose command line holds this text. */
export function processesWith(text) {
  const commandOf = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, "utf8");
    } catch {
      return "";
    }
  };
  return readdirSync("/proc").filter((pid) => /^\d+$/.test(pid) && commandOf(pid).includes(text));
}

/** An X server for one test, with its tools. */
export async function display(screen = "640x480x24", ...flags) {
  const server = await startXvfb(screen, ...flags);
  onTestFinished(server.stop);
  const raw = (tool, args, input) =>
    execFileSync(tool, args.map(String), { env: server.env, input, maxBuffer: 2 ** 28, stdio: "pipe" });
  const run = (tool, ...args) => raw(tool, args).toString();
  const shot = (id) => {
    const dump = raw("xwd", ["-silent", "-nobdrs", ...(id ? ["-id", id] : ["-root"])]);
    return parsePpm(raw("convert", ["xwd:-", "-strip", "-depth", "8", "ppm:-"], dump));
  };
  const find = async (title = "gridpatch") => {
    const search = () => Number(run("xdotool", "search", "--onlyvisible", "--name", `^${title}$`));
    await eventually(search).toBeGreaterThan(0);
    return search();
  };
  /** Rows, columns, y and x. */
  const geometry = (id) => {
    const report = run("xwininfo", "-id", id);
    return ["Height", "Width", "upper-left Y", "upper-left X"].map((name) =>
      Number(new RegExp(`${name}: +(\\S+)`).exec(report)[1]),
    );
  };
  const shows = (id, picture, tolerance = 0) =>
    eventually(() => distance(shot(id), picture)).toBeLessThanOrEqual(tolerance);
  return { ...server, run, shot, find, geometry, shows, input: (words) => run("xdotool", ...words.split(" ")) };
}

/** Runs a shell command in a real terminal of 12 rows, between the lines "before" and "status N". */
export function inTerminal(files, command, columns = 40) {
  const cwd = folderWith(files);
  const script = `gridpatch() { "$NODE" "$COMMAND" "$@"; }; trap : INT; echo before; ${command}; echo status $?; read`;
  const { tmux, screen } = inTmux(["bash", "-c", script], {
    cwd,
    env: { NODE: process.execPath, COMMAND },
    columns,
    rows: 12,
  });
  return { cwd, tmux, text: () => screen() };
}

export function streamsOf(path) {
  return JSON.parse(execFileSync("ffprobe", ["-v", "error", "-show_streams", "-of", "json", path])).streams;
}

/** A movie's frames, as FFmpeg itself reads them from start to end. */
export function framesIn(path, channels = 3) {
  const [{ height, width }] = streamsOf(path);
  const args = [
    "-v",
    "error",
    "-i",
    path,
    "-fps_mode",
    "passthrough",
    "-f",
    "rawvideo",
    "-pix_fmt",
    channels === 3 ? "rgb24" : "rgba",
    "-",
  ];
  const [bytes, size] = [
    new Uint8Array(execFileSync("ffmpeg", args, { maxBuffer: 2 ** 28 })),
    height * width * channels,
  ];
  return Array.from({ length: bytes.length / size }, (_, i) =>
    Grid.from([height, width, channels], bytes.subarray(i * size, (i + 1) * size), "int32"),
  );
}

/** A patch of the manual's, which must also show this command. */
export function manualPatch(name, command) {
  const manual = readFileSync(new URL("../../docs/devices.md", import.meta.url), "utf8");
  expect(manual).toContain(`\n$ ${command}\n`);
  return manual.split(`\`\`\`gp ${name}\n`)[1].split("```")[0];
}
