// Batches: against sharp and OpenCV scripts, their growth with ten times the files or rows, and what a queue adds to each job.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { peakMegabytesOf } from "../support/memory.js";
import { freePort } from "../support/network.js";
import { at, COMMAND, HERE, inTurns, node, photograph, picture, table, timed, written } from "./support.mjs";

const SHARPEN = join(HERE, "workloads/sharpen.gp");
const SIZES = { large: 1600, medium: 800, small: 320 };

/** A script that does `body` for each file, four at a time. It has `file`, and `save(picture, folder)`. */
const sharpScript = (
  body,
) => `const sharp = require(${JSON.stringify(createRequire(import.meta.url).resolve("sharp"))});
const fs = require("node:fs");
const [from, to] = process.argv.slice(2);
const names = fs.readdirSync(from);
for (const folder of ${JSON.stringify(Object.keys(SIZES))}) fs.mkdirSync(to + "/" + folder, { recursive: true });
async function work() {
  while (names.length > 0) {
    const name = names.pop();
    const file = from + "/" + name;
    const save = (picture, folder = ".") =>
      picture.jpeg({ quality: 85, optimiseCoding: false }).toFile(to + "/" + folder + "/" + name);
    ${body}
  }
}
for (let i = 0; i < 4; i++) work();`;

function copies(file, count) {
  const folder = at(`batch-${count}`);
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < count; i++) copyFileSync(file, join(folder, `${i}.jpg`));
  return folder;
}

/** Runs a contender into a new folder, and sees that it has written every file. */
async function checked(input, contender, each = 1) {
  const output = at("batch-output");
  rmSync(output, { recursive: true, force: true });
  const result = await contender(output);
  const count = (folder) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".jpg")).length;
  if (count(output) !== each * count(input)) throw new Error(`only ${count(output)} files were written`);
  return result;
}

const batchOf = (input, output, ...flags) => [COMMAND, "batch", SHARPEN, input, "-o", output, ...flags];
const startNode = (args) => spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });

async function says(stream, text) {
  for (let said = ""; !said.includes(text); ) said += await once(stream, "data");
  stream.resume();
}

const SHARPENING = "{ width: 3, height: 3, kernel: [0, -1, 0, -1, 5, -1, 0, -1, 0] }";
const eachSize = (picture) =>
  `await Promise.all(${JSON.stringify(Object.entries(SIZES))}.map(([folder, width]) => save(${picture}.resize(width), folder)));`;
const threeSizes = () =>
  written(
    "sizes.gp",
    Object.entries(SIZES).reduce(
      (text, [name, width]) => `${text}\nphoto -> [#fit (0 ${width})] -> [outlet ${name}]`,
      "photo = [inlet]",
    ),
  );

const RACES = {
  sharpening: {
    title: "Sharpening 144 photographs of 2 megapixels",
    files: [144, 1200, 1800],
    args: () => [SHARPEN, "--quality", "85"],
    scripts: { "one call": `await save(sharp(file).convolve(${SHARPENING}));` },
  },
  thumbnails: {
    title: "192 thumbnails, 320 wide, of 12 megapixels",
    files: [192, 3000, 4000],
    args: () => ["copy", "--fit", "320"],
    scripts: { "one call": "await save(sharp(file).autoOrient().resize(320).keepMetadata());" },
  },
  sizes: {
    title: "Three sizes of 96 photographs of 2 megapixels",
    files: [96, 1200, 1800],
    outputs: 3,
    args: () => [threeSizes()],
    scripts: {
      "a call for each size": eachSize("sharp(file)"),
      "decoding once": `const { data, info } = await sharp(file).raw().toBuffer({ resolveWithObject: true });
    ${eachSize("sharp(data, { raw: info })")}`,
    },
  },
};

const timeOf = (args) => timed(() => node(args, { stdio: "pipe" }));

export async function againstSharp(names = Object.keys(RACES), rounds = 3) {
  const rows = [];
  for (const { title, files, outputs, args, scripts } of names.map((name) => RACES[name])) {
    const [count, ...size] = files;
    const input = copies(photograph(...size), count);
    const time = (command) => () => checked(input, (output) => timeOf(command(output)), outputs);
    const paths = Object.values(scripts).map((body, i) => written(`sharp-${i}.cjs`, sharpScript(body)));
    const [ours, ...theirs] = await inTurns(
      rounds,
      time((output) => [COMMAND, "batch", ...args(), input, "-o", output]),
      ...paths.map((script) => time((output) => [script, input, output])),
    );
    for (const [i, how] of Object.keys(scripts).entries()) rows.push([title, how, ours, theirs[i], theirs[i] / ours]);
  }
  table(["Job", "The sharp script", "gridpatch, ms", "sharp, ms", "Times as fast"], rows);
}

const MEASURE = "photo = [inlet] -> [#stats] -> [column mean]\nphoto -> [#sharpness] -> [column sharpness]";
const OPENCV_TABLE = `import csv, multiprocessing, pathlib, sys
import cv2

def measure(path):
    photo = cv2.imread(str(path))
    edges = cv2.Laplacian(cv2.cvtColor(photo, cv2.COLOR_BGR2GRAY), cv2.CV_16S)
    return [path, 0, *cv2.mean(photo)[2::-1], cv2.meanStdDev(edges)[1][0, 0] ** 2]

with multiprocessing.Pool(2, cv2.setNumThreads, [1]) as pool, open(sys.argv[2], "w", newline="") as table:
    csv.writer(table).writerows(pool.imap(measure, sorted(pathlib.Path(sys.argv[1]).iterdir())))`;

export async function againstOpenCv(count = 96, rounds = 3) {
  const input = copies(photograph(1200, 1800), count);
  const [filter, script] = [written("measure.gp", MEASURE), written("measure.py", OPENCV_TABLE)];
  const [ours, theirs] = await inTurns(
    rounds,
    () => timeOf([COMMAND, "batch", filter, input, "--table", at("ours.csv"), "--jobs", "2"]),
    () => timed(() => execFileSync("/usr/bin/python3", [script, input, at("theirs.csv")])),
  );
  const lastRow = (name) => readFileSync(at(name), "utf8").trim().split("\n").at(-1).split(",").slice(2).map(Number);
  const [a, b] = ["ours.csv", "theirs.csv"].map(lastRow);
  if (a.some((value, i) => Math.abs(value / b[i] - 1) > 0.02)) throw new Error(`the tables differ: ${a} and ${b}`);
  table(
    ["A table, on two processes", "gridpatch, ms", "OpenCV, ms", "Times as fast"],
    [[`The means and sharpness of ${count} photographs`, ours, theirs, theirs / ours]],
  );
}

/** Ten times the rows, from the regions of one picture. */
export async function rowGrowth() {
  const rows = [];
  for (const across of [100, 1000]) {
    const dots = Buffer.alloc(400 * across).map((_, i) => (i % 2 && Math.floor(i / (2 * across)) % 2 ? 255 : 0));
    const file = written("dots.pgm", Buffer.concat([Buffer.from(`P5 ${2 * across} 200 255\n`), dots]));
    const chain = "blobs = [inlet]\nblobs -> found = [#blobs] -> [column area]\nfound:1 -> [column at]";
    rows.push([String(100 * across), await timeOf([COMMAND, "batch", "-e", chain, file, "--table", at("dots.csv")])]);
  }
  table(["Rows", "ms"], [...rows, ["Ratio", rows[1][1] / rows[0][1]]]);
}

/** The peak resident megabytes of a command's own process and of all its processes together, and its milliseconds. */
async function peaks(args) {
  const start = performance.now();
  const child = startNode(args);
  const highest = new Map();
  const look = () => {
    try {
      const pool = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8").match(/\d+/g) ?? [];
      for (const pid of [child.pid, ...pool]) highest.set(pid, peakMegabytesOf(pid));
    } catch {
      // A process has just ended.
    }
  };
  const timer = setInterval(look, 10);
  await once(child, "exit");
  clearInterval(timer);
  return [highest.get(child.pid), [...highest.values()].reduce((a, b) => a + b), performance.now() - start];
}

export async function memory(small = picture(48, 64, "jpg")) {
  const rows = [];
  for (const count of [1000, 10_000]) {
    const input = copies(small, count);
    rows.push([String(count), ...(await checked(input, (output) => peaks(batchOf(input, output))))]);
  }
  rows.push(["Ratio", ...[1, 2, 3].map((i) => rows[1][i] / rows[0][i])]);
  table(["Small files", "The command's process, MB", "With its pool, MB", "ms"], rows);
}

export async function queueCost(small = picture(48, 64, "jpg"), count = 2000) {
  const input = copies(small, count);
  const port = String(await freePort());
  const url = `redis://127.0.0.1:${port}`;
  const redis = spawn("redis-server", ["--port", port, "--bind", "127.0.0.1", "--dir", at(""), "--appendonly", "yes"]);
  const info = (...fields) => {
    const text = execFileSync("redis-cli", ["-p", port, "info"], { encoding: "utf8" });
    return fields.reduce((sum, field) => sum + Number(new RegExp(`^${field}:([\\d.]+)`, "m").exec(text)[1]), 0);
  };
  const seconds = () => info("used_cpu_sys", "used_cpu_user");
  let worker;
  try {
    await says(redis.stdout, "Ready to accept");
    const local = await checked(input, (output) => timed(() => node(batchOf(input, output), { stdio: "pipe" })));
    const [emptyBytes, idleSeconds] = [info("used_memory"), seconds()];
    let [bytes, submitted] = [0, 0];
    // With no worker yet, every job waits at once.
    await checked(input, async (output) => {
      const submitter = startNode(batchOf(input, output, "--queue", url));
      await says(submitter.stderr, "waiting for a worker");
      bytes = info("used_memory") - emptyBytes;
      worker = startNode([COMMAND, "worker", "--queue", url, "--root", at("")]);
      await once(submitter, "exit");
    });
    const redisMilliseconds = ((seconds() - idleSeconds) * 1000) / count;
    const probe = written("cpu.cjs", 'process.on("exit", () => console.log(JSON.stringify(process.cpuUsage())));');
    const queued = await checked(input, (output) =>
      timed(() => {
        const { user, system } = JSON.parse(
          node(["-r", probe, ...batchOf(input, output, "--queue", url)], { stdio: "pipe" }),
        );
        submitted = (user + system) / 1000 / count;
      }),
    );
    table(
      ["For each job", "Cost", "Jobs a second"],
      [
        ["Wall time, local, ms", local / count, (count * 1000) / local],
        ["Wall time, queued, ms", queued / count, (count * 1000) / queued],
        ["Processor time of Redis, ms", redisMilliseconds.toFixed(3), 1000 / redisMilliseconds],
        ["Processor time of the submitter, ms", submitted.toFixed(3), 1000 / submitted],
        ["Memory of Redis while it waits, bytes", bytes / count, ""],
      ],
    );
  } finally {
    worker?.kill("SIGKILL");
    redis.kill("SIGKILL");
  }
}

export default async () => {
  for (const part of [againstSharp, againstOpenCv, memory, rowGrowth, queueCost]) {
    await part();
    console.log();
  }
};
