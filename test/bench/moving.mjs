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
} from "./support.mjs";

const FOLDER = join(HERE, "moving");
const NAMES = readdirSync(FOLDER).flatMap((file) => /^(.*)\.gp$/.exec(file)?.[1] ?? []);
/** The peers treat edges otherwise. */
const MARGIN = 24;

const boxFor = (name) => `[inlet] -> x = [${name}] -> [outlet]\n[inlet] -> x:1`;

function checkAgreement(name, path) {
  movingFrameTime(boxFor(name), path, { frames: 1, sink: `"${at("ours.ppm")}"` });
  const differences = readGrid(at("ours.ppm")).op("abs-", readGrid(at("peer.npy")));
  const inside = [0, 1].reduce((grid, dim) => slice(grid, dim, MARGIN, grid.dims[dim] - 2 * MARGIN), differences);
  const mean = inside.numbers().reduce((sum, value) => sum + value, 0) / inside.size;
  if (!(mean < 2)) throw new Error(`${name} differs from its peer's picture by ${mean} a value`);
}

async function workloads() {
  const path = at("photograph.ppm");
  gridpatch("apply", "copy", photograph(1080, 1920), path, "--strip");
  const rows = [];
  for (const name of NAMES) {
    let peer;
    const theirs = () => {
      const [fastest, milliseconds] = JSON.parse(
        execFileSync("/usr/bin/python3", [join(FOLDER, "measure.py"), path, name, at("peer.npy")]),
      );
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
    rows.push([name, moving, peer, best, best / moving, steady / still]);
  }
  const means = [4, 5].map((column) => geometricMean(rows.map((row) => row[column])));
  table(
    ["Workload", "gridpatch, ms", "Best peer", "Its ms", "Times its speed", "Moving over still"],
    [...rows, ["Geometric mean", "", "", "", ...means]],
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
