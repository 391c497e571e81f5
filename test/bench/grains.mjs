// GSF against plain reads and writes of the same bytes, and a flow's latency against a pipe's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AudioGrain, FlowWriter, saveGsf, Timestamp, VideoGrain } from "../../dist/grains.js";
import { at, inTurns, median, node, ROOT, table, written } from "./support.mjs";

const FRAME_BYTES = 1920 * 1080 * 4;
const FRAMES = 100;
const SMALL_GRAINS = 20_000;
const [SLICES, FLOW_GRAINS] = [8, 100];

const script = (name, body) =>
  written(
    `${name}.mjs`,
    `import * as fs from "node:fs";
    import * as grains from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/grains.js")))};
    import { peakMegabytesOf } from ${JSON.stringify(pathToFileURL(join(ROOT, "test/support/memory.js")))};
    const [path, count] = [process.argv[2], Number(process.argv[3])];
    ${body}`,
  );

/** Each job is timed in a process of its own, from cold. */
function job(name, setup, work) {
  const report = 'console.log(performance.now() - start, peakMegabytesOf("self"))';
  const file = script(name, `${setup}; const start = performance.now(); ${work}; ${report}`);
  return (path, count = FRAMES) => node([file, path, count]).split(" ").map(Number);
}

function files() {
  // A new array begins 16 bytes into a page, where Zen 3 copies from the page cache at a quarter of its speed.
  const frame = `const data = new Uint8Array(${FRAME_BYTES + 48}).subarray(48).fill(1)`;
  const plainWrite = job(
    "plain-write",
    frame,
    `const file = fs.openSync(path, "w"); for (let i = 0; i < count; i++) fs.writeSync(file, data); fs.closeSync(file)`,
  );
  const write = job(
    "write",
    frame,
    `const writer = new grains.GsfWriter(path);
    for (let i = 0; i < count; i++) {
      const originTimestamp = grains.Timestamp.ofCount(i, 25);
      writer.write(new grains.VideoGrain({ format: "S16_422_10BIT", width: 1920, height: 1080, originTimestamp, data }));
    }
    writer.close()`,
  );
  const plainRead = job("plain-read", frame, `const file = fs.openSync(path); while (fs.readSync(file, data));`);
  const freshRead = job(
    "fresh-read",
    "",
    `const file = fs.openSync(path); while (fs.readSync(file, Buffer.allocUnsafe(${FRAME_BYTES})));`,
  );
  const [read, readReusing] = ["own", "reuse"].map((data) =>
    job(data, "", `for (const _ of new grains.GsfReader(path, { data: "${data}" }));`),
  );
  const afresh = (writer) => (path, count) => {
    rmSync(path, { force: true });
    return writer(path, count);
  };
  return [
    ["write", afresh(write), afresh(plainWrite), at("plain")],
    ["read, both reusing one buffer", readReusing, plainRead],
    ["read, both into new buffers", read, freshRead],
    ["read into new buffers, against reusing one", read, plainRead],
  ];
}

async function streaming() {
  const [path, short] = [at("frames.gsf"), at("short.gsf")];
  const rows = [];
  for (const [name, ours, plain, plainPath = path] of files()) {
    const [time, plainTime] = await inTurns(
      5,
      () => ours(path)[0],
      () => plain(plainPath)[0],
    );
    rmSync(at("plain"), { force: true });
    rows.push([name, time / FRAMES, plainTime / FRAMES, time / plainTime, ours(short, FRAMES / 4)[1], ours(path)[1]]);
  }
  rmSync(path);
  table(["1080p 10-bit grains", "ms a grain", "plain, ms", "ratio", "peak MB, 25 grains", "peak MB, 100"], rows);
}

async function loading() {
  const load = job("load", "", "if (grains.loadGsf(path).grains.length !== count) process.exit(1)");
  const rows = [];
  for (const [name, Kind, init] of [
    ["video, 16 by 16", VideoGrain, { format: "U8_420", width: 16, height: 16, rate: 25 }],
    ["audio, 48 samples", AudioGrain, { format: "S16_INTERLEAVED", channels: 2, samples: 48 }],
  ]) {
    const grainAt = (_, i) => new Kind({ ...init, originTimestamp: Timestamp.ofCount(4e10 + i, 25) });
    saveGsf(at("small.gsf"), Array.from({ length: SMALL_GRAINS }, grainAt));
    rows.push([name, ...(await inTurns(7, () => load(at("small.gsf"), SMALL_GRAINS)[0]))]);
  }
  table(["Loading 20,000 grains", "ms"], rows);
}

/** The median microseconds from `send` to the moment that `receive` returns in another process, which was asleep. */
async function latency(domain, setup, receive, send) {
  const count = SLICES * FLOW_GRAINS;
  const file = script(
    "receiver",
    `${setup}; const times = []; fs.writeSync(1, "ready\\n");
    for (let i = 0; i < count; i++) { ${receive}; times.push(String(process.hrtime.bigint())); }
    console.log(times.join(" "));`,
  );
  const child = spawn(process.execPath, [file, domain, count], { stdio: ["pipe", "pipe", "inherit"] });
  await once(child.stdout, "data");
  const sent = [];
  for (let i = 0; i < count; i++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    send(i, child, () => sent.push(process.hrtime.bigint()));
  }
  const received = (await child.stdout.toArray()).join("").trim().split(" ");
  return median(received.map((time, i) => Number(BigInt(time) - sent[i]) / 1000));
}

async function flows() {
  const domain = mkdtempSync(existsSync("/dev/shm") ? "/dev/shm/gridpatch-bench-" : at("domain"));
  const pipe = await latency(domain, "const byte = new Uint8Array(1)", "fs.readSync(0, byte)", (_, child, stamp) => {
    stamp();
    child.stdin.write(".");
  });
  const video = { media_type: "video/v210", frame_width: 1920, frame_height: 1080 };
  const rows = [["a byte through a pipe", pipe, 1]];
  for (const [name, media, call, copy] of [
    ["512 bytes of data", {}, "read", true],
    ["512 bytes of data, readAsync", {}, "readAsync", true],
    ["an eighth of 1080p v210, uncopied", video, "read", false],
    ["an eighth of 1080p v210, copied", video, "read", true],
  ]) {
    const writer = new FlowWriter(domain, { id: "bench", grain_rate: 50, ...media });
    const slice = writer.grainSize / SLICES;
    let grain;
    const time = await latency(
      domain,
      'const reader = new grains.FlowReader(path, "bench")',
      `await reader.${call}(Math.floor(i / ${SLICES}), { size: ${slice} * (i % ${SLICES} + 1), copy: ${copy} })`,
      (i, _, stamp) => {
        if (i % SLICES === 0) grain = writer.open(i / SLICES);
        const end = slice * ((i % SLICES) + 1);
        grain.data.fill(i, end - slice, end);
        stamp();
        grain.commit(end);
      },
    );
    writer.close();
    rows.push([name, time, time / pipe]);
  }
  rmSync(domain, { recursive: true });
  table(["From commit to reader", "median µs", "ratio to the pipe"], rows);
}

export default async () => {
  for (const part of [streaming, loading, flows]) {
    await part();
    console.log();
  }
};
