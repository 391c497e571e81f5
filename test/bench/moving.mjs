// Patches with floats, trigonometry and a setting that moves on every frame, beside hand-scheduled Halide and OpenCV.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readGrid, slice } from "../../dist/index.js";
import {
  at,
  COMMAND,
  geometricMean,
  gridpatch,
  HERE,
  inTurns,
  movingFrameTime,
  photograph,
  table,
  written,
} from "./support.mjs";

/** The peers treat edges otherwise. */
const MARGIN = 24;

export const namesIn = (folder) =>
  readdirSync(join(HERE, folder)).flatMap((file) => /^(.*)\.gp$/.exec(file)?.[1] ?? []);

export const boxFor = (name) => `[inlet] -> x = [${name}] -> [outlet]\n[inlet] -> x:1`;

/** The name of the fastest peer, and its milliseconds a frame. It leaves its picture for `checkAgreement`. */
export function fastestPeer(folder, name, path) {
  const args = [join(HERE, "moving/measure.py"), path, join(HERE, folder, `${name}.gp`), at("peer.npy")];
  return JSON.parse(execFileSync("/usr/bin/python3", args));
}

export function checkAgreement(name, path, flags) {
  movingFrameTime(boxFor(name), path, { frames: 1, sink: `"${at("ours.ppm")}"`, flags });
  const differences = readGrid(at("ours.ppm")).op("abs-", readGrid(at("peer.npy")));
  const inside = [0, 1].reduce((grid, dim) => slice(grid, dim, MARGIN, grid.dims[dim] - 2 * MARGIN), differences);
  const mean = inside.numbers().reduce((sum, value) => sum + value, 0) / inside.size;
  if (!(mean < 2)) throw new Error(`${name} differs from its peer's picture by ${mean} a value`);
}

/** Whether gridpatch keeps a table with a value for each pixel, which the peer computes again for every frame. */
export function keepsPositions(name, path, flags = []) {
  const plans = spawnSync(process.execPath, [COMMAND, "run", driverFor(name, path), "--explain", ...flags], {
    encoding: "utf8",
  });
  return /kept between frames\n +stage\d+ \[1080 1920/.test(plans.stderr) ? "yes" : "no";
}

const driverFor = (name, path) =>
  written(
    "explained.gp",
    `in = [#in] -> frame:1
    loop = [until] -> number = [f] -> step = [t b f f] -> frame = [#store] -> filter = [${name}] -> [#out grid file /dev/null]
    step:2 -> [+ 1] -> number:1
    step:1 -> filter:1
    in <- load "${path}"
    loop <- 4`,
  );

async function workloads() {
  const path = at("photograph.ppm");
  gridpatch("apply", "copy", photograph(1080, 1920), path, "--strip");
  const rows = [];
  for (const name of namesIn("moving")) {
    let peer;
    const theirs = () => {
      const [fastest, milliseconds] = fastestPeer("moving", name, path);
      peer = fastest;
      return milliseconds;
    };
    const [moving, best, steady, still] = await inTurns(
      3,
      () => movingFrameTime(boxFor(name), path),
      theirs,
      // Both of these have been running for a while, and the second's setting stops at 20.
      () => movingFrameTime(boxFor(name), path, { warm: 300, count: "[+ 1] -> [mod 70]" }),
      () => movingFrameTime(boxFor(name), path, { warm: 300, count: "[+ 1] -> [min 20]" }),
    );
    checkAgreement(name, path);
    rows.push([
      name,
      moving,
      peer,
      best,
      best / moving,
      steady / still,
      keepsPositions(name, path, ["--path", join(HERE, "moving")]),
    ]);
  }
  const means = [4, 5].map((column) => geometricMean(rows.map((row) => row[column])));
  table(
    [
      "Workload",
      "gridpatch, ms",
      "Best peer",
      "Its ms",
      "Times its speed",
      "Moving over still",
      "Keeps a table of positions",
    ],
    [...rows, ["Geometric mean", "", "", "", ...means, ""]],
  );
}

async function swirl() {
  const input = photograph(3000, 4000);
  const measure =
    (column, ...command) =>
    () =>
      Number(
        spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], { encoding: "utf8" })
          .stderr.trim()
          .split(" ")
          .at(column),
      );
  const commands = {
    "`gridpatch apply swirl`": [process.execPath, COMMAND, "apply", "swirl", input, at("ours.jpg")],
    "`convert -swirl 150`": ["convert", input, "-swirl", "150", at("theirs.jpg")],
  };
  const [ours, theirs, ...kilobytes] = await inTurns(
    3,
    ...[-2, -1].flatMap((column) => Object.values(commands).map((command) => measure(column, ...command))),
  );
  table(
    ["12 megapixels, JPEG to JPEG", "Seconds", "Peak MB", "Times ImageMagick's speed"],
    Object.keys(commands).map((name, i) => [name, [ours, theirs][i], kilobytes[i] / 1024, i === 0 ? theirs / ours : 1]),
  );
}

export default async () => {
  await workloads();
  console.log();
  await swirl();
};
