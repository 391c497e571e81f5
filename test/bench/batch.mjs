// Batches: against a sharp script, their memory for ten times the files, and what a queue adds to each job.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { peakMegabytesOf } from "../support/memory.js";
import { freePort } from "../support/network.js";
import { at, COMMAND, HERE, inTurns, node, photograph, picture, table, timed, written } from "./support.mjs";

const SHARPEN = join(HERE, "workloads/sharpen.gp");

const sharpScript = (
  step,
) => `const sharp = require(${JSON.stringify(createRequire(import.meta.url).resolve("sharp"))});
const fs = require("node:fs");
const [from, to] = process.argv.slice(2);
const names = fs.readdirSync(from);
fs.mkdirSync(to);
async function work() {
  for (let name; (name = names.pop()); )
    await sharp(from + "/" + name)
      ${step}
      .jpeg({ quality: 85, optimiseCoding: false })
      .toFile(to + "/" + name);
}
for (let i = 0; i < 4; i++) work();`;

function copies(file, count) {
  const folder = at(`batch-${count}`);
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < count; i++) copyFileSync(file, join(folder, `${i}.jpg`));
  return folder;
}

/** Runs a contender into a new folder, and sees that it has written every file. */
async function checked(input, contender) {
  const output = at("batch-output");
  rmSync(output, { recursive: true, force: true });
  const result = await contender(output);
  const count = (folder) => readdirSync(folder).filter((name) => name.endsWith(".jpg")).length;
  if (count(output) !== count(input)) throw new Error(`only ${count(output)} files were written`);
  return result;
}

const batchOf = (input, output, ...flags) => [COMMAND, "batch", SHARPEN, input, "-o", output, ...flags];
const startNode = (args) => spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });

async function says(stream, text) {
  for (let said = ""; !said.includes(text); ) said += await once(stream, "data");
  stream.resume();
}

const SHARPENING = ".convolve({ width: 3, height: 3, kernel: [0, -1, 0, -1, 5, -1, 0, -1, 0] })";
const fitting = (width) => [
  `\`copy --fit ${width}\`, 12 megapixels`,
  [3000, 4000],
  ["copy", "--fit", `${width}`],
  `.autoOrient().resize(${width}).keepMetadata()`,
];
// The last is the worst case: a reduction too small for the addon's decoder, and no work for a filter.
const RACES = [["Sharpening, 2 megapixels", [1200, 1800], [SHARPEN], SHARPENING], fitting(320), fitting(480)];

export async function againstSharp() {
  const rows = [];
  for (const [name, size, [filter, ...flags], step] of RACES) {
    const input = copies(photograph(...size), 48);
    const script = written("sharp-script.cjs", sharpScript(step));
    const time = (args) => () => checked(input, (output) => timed(() => node(args(output), { stdio: "pipe" })));
    const [ours, theirs] = await inTurns(
      11,
      time((output) => [COMMAND, "batch", filter, input, "-o", output, ...flags]),
      time((output) => [script, input, output]),
    );
    rows.push([name, ours, theirs, theirs / ours]);
  }
  table(["48 photographs", "gridpatch, ms", "sharp script, ms", "Times as fast"], rows);
}

/** The peak resident megabytes of a command's own process, and of all its processes together. */
async function peaks(args) {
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
  return [highest.get(child.pid), [...highest.values()].reduce((a, b) => a + b)];
}

export async function memory(small = picture(48, 64, "jpg")) {
  const rows = [];
  for (const count of [2000, 20_000]) {
    const input = copies(small, count);
    rows.push([String(count), ...(await checked(input, (output) => peaks(batchOf(input, output))))]);
  }
  rows.push(["Ratio", rows[1][1] / rows[0][1], rows[1][2] / rows[0][2]]);
  table(["Small files", "The command's process, MB", "With its pool, MB"], rows);
}

export async function queueCost(small = picture(48, 64, "jpg"), count = 5000) {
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
  for (const part of [againstSharp, memory, queueCost]) {
    await part();
    console.log();
  }
};
