import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as gp from "../../dist/index.js";
import { peakMegabytesIn, STATUS_PROBE } from "../support/memory.js";

export const HERE = import.meta.dirname;
export const ROOT = join(HERE, "../..");
export const COMMAND = join(ROOT, "dist/gridpatch.cjs");

export const WORKLOADS = readdirSync(join(HERE, "workloads")).map((file) => file.replace(".gp", ""));

const folder = mkdtempSync(join(tmpdir(), "gridpatch-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const at = (name) => join(folder, name);

export function written(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}

export const geometricMean = (list) => list.reduce((product, each) => product * each, 1) ** (1 / list.length);

export const median = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];

/** Runs the contenders turn about, and gives the median of each. */
export async function inTurns(rounds, ...contenders) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [i, contender] of contenders.entries()) results[i].push(await contender());
  return results.map(median);
}

export async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

export const node = (args, options) => execFileSync(process.execPath, args, { encoding: "utf8", ...options });
export const gridpatch = (...args) => node([COMMAND, ...args]);
export const python = (...args) => Number(execFileSync("/usr/bin/python3", args, { encoding: "utf8" }));

/** The milliseconds and the peak resident megabytes of a command. */
export function measured(...args) {
  const probe = written("peak.cjs", STATUS_PROBE);
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["-r", probe, COMMAND, ...args], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return {
    milliseconds: performance.now() - start,
    megabytes: peakMegabytesIn(stderr),
  };
}

/** The sample picture at any size, with fresh grain so that it compresses like a photograph. */
export function picture(rows, columns, suffix = "ppm") {
  const path = at(`picture-${rows}.${suffix}`);
  const patch = gp.createPatch(
    `[inlet] -> [#scale_to (${rows} ${columns}) smoothly] -> [#spread 15] -> [#clip] -> [outlet]`,
    { seed: 1 },
  );
  patch.listen(0, (grid) => gp.writeGrid(path, grid));
  patch.send(0, gp.readGrid(join(ROOT, "patches/sample.jpg")));
  return path;
}

/** Milliseconds a frame of a filter, in a process of its own. Each frame is computed in full and written to the null device. */
export function frameTime(filter, path, { frames = 60, type = "uint8", before = "#cast", flags = [] } = {}) {
  const driver = written(
    "driver.gp",
    `in = [#in] -> [${before}] -> frame:1
    loop = [until] -> frame = [#store] -> ${filter} -> [#out grid file /dev/null, type ${type}]
    clock = [realtime] -> [print -n]
    in <- load "${path}"
    loop <- 5
    clock <- bang
    loop <- ${frames}
    clock:1 <- bang`,
  );
  return Number(gridpatch("run", driver, "--path", join(HERE, "workloads"), ...flags)) / frames;
}

/** The same for a filter whose inlet 1 gets the frame's number, after `warm` frames. The last goes to `sink`. */
export function movingFrameTime(filter, path, { warm = 10, frames = 60, count = "[+ 1]", sink, flags = [] } = {}) {
  const driver = written(
    "driver.gp",
    `in = [#in] -> frame:1
    loop = [until] -> number = [f] -> step = [t b f f] -> frame = [#store] -> filter
    filter -> sink = [#out ${sink ?? "grid file /dev/null, type uint8"}]
    step:2 -> ${count} -> number:1
    step:1 -> filter:1
    filter = [moving]
    def moving
      ${filter}
    end
    clock = [realtime] -> [print -n]
    in <- load "${path}"
    loop <- ${warm}
    clock <- bang
    loop <- ${frames}
    sink <- close
    clock:1 <- bang`,
  );
  return Number(gridpatch("run", driver, "--path", join(HERE, "moving"), ...flags)) / frames;
}

/** A real photograph, as a JPEG file of that size. */
export function photograph(rows, columns) {
  const source = join(ROOT, "../shared/pictures/jpeg/Landscape_1.jpg");
  if (!existsSync(source)) {
    console.log("../shared is not here, so a drawn picture stands in for the photograph.");
    return picture(rows, columns, "jpg");
  }
  const path = at(`photograph-${rows}.jpg`);
  gridpatch("apply", "-e", `[#scale_to (${rows} ${columns}) smoothly]`, source, path, "--quality", "92");
  return path;
}

export function table(heads, rows) {
  const cell = (value) =>
    typeof value === "number" ? value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0) : (value ?? "");
  for (const row of [heads, heads.map(() => "---"), ...rows]) console.log(`| ${row.map(cell).join(" | ")} |`);
}
