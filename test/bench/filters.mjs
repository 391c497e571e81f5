// Each workload on a 1080p frame, beside OpenCV, and beside sharp and ndarray-ops where they can do the job.
import { join } from "node:path";
import ndarray from "ndarray";
import ops from "ndarray-ops";
import sharp from "sharp";
import { readGrid } from "../../dist/index.js";
import {
  at,
  frameTime,
  geometricMean,
  gridpatch,
  HERE,
  inTurns,
  median,
  picture,
  python,
  table,
  timed,
  WORKLOADS,
} from "./support.mjs";

const [ROWS, COLUMNS] = [1080, 1920];
/** OpenCV mirrors the edges that #convolve wraps. */
const MARGIN = 8;

const BINOMIAL = [1, 4, 6, 4, 1];
const SEPIA = [
  [101, 197, 48],
  [89, 176, 43],
  [70, 137, 34],
];
const convolving = (side, kernel, scale) => (image) => image.convolve({ width: side, height: side, kernel, scale });

const WITH_SHARP = {
  blur: convolving(
    5,
    BINOMIAL.flatMap((y) => BINOMIAL.map((x) => x * y)),
    256,
  ),
  sharpen: convolving(3, [0, -1, 0, -1, 5, -1, 0, -1, 0], 1),
  unsharp: convolving(3, [-1, -2, -1, -2, 28, -2, -1, -2, -1], 16),
  sepia: (image) => image.recomb(SEPIA.map((row) => row.map((weight) => weight / 256))),
  shrink: (image) => image.resize(COLUMNS / 2, ROWS / 2, { kernel: "linear" }),
};

const shifted = (frame, y, x) => frame.lo(1 + y, 1 + x).hi(ROWS - 2, COLUMNS - 2);

const WITH_NDARRAY = {
  dilate(frame, result) {
    const inside = shifted(result, 0, 0);
    ops.assign(result, frame);
    for (const y of [-1, 0, 1]) for (const x of [-1, 0, 1]) if (y || x) ops.maxeq(inside, shifted(frame, y, x));
  },
  sharpen(frame, result) {
    ops.muls(result, frame, 5);
    for (const [y, x] of [
      [-1, 0],
      [1, 0],
      [0, -1],
      [0, 1],
    ])
      ops.subeq(shifted(result, 0, 0), shifted(frame, y, x));
    ops.minseq(ops.maxseq(result, 0), 255);
  },
};

async function steadyTime(action) {
  const times = [];
  for (let frame = 0; frame < 5; frame++) times.push(await timed(action));
  return median(times);
}

function checkAgreement(name, path) {
  gridpatch("apply", join(HERE, "workloads", `${name}.gp`), path, at("ours.ppm"));
  const [ours, theirs] = [readGrid(at("ours.ppm")), readGrid(at("opencv.ppm"))];
  const inside = ndarray(ours.op("abs-", theirs).values(), ours.dims)
    .lo(MARGIN, MARGIN)
    .hi(ours.dims[0] - 2 * MARGIN, ours.dims[1] - 2 * MARGIN);
  // OpenCV rounds its grey otherwise, which a gradient magnifies.
  const difference = ops.sum(inside) / inside.size;
  if (!(difference < 2)) throw new Error(`${name} differs from OpenCV's picture by ${difference} a value`);
}

export default async function filters() {
  const path = picture(ROWS, COLUMNS);
  const grid = readGrid(path);
  const [bytes, frame] = [grid.cast("uint8").values(), grid.toNdarray()];
  const result = ndarray(new Int32Array(grid.size), grid.dims);
  const raw = { width: COLUMNS, height: ROWS, channels: 3 };
  sharp.cache(false);
  const rows = [];
  for (const name of WORKLOADS) {
    const opencv = () => python(join(HERE, "opencv.py"), path, name, "60", at("opencv.ppm"));
    const [ours, theirs] = await inTurns(3, () => frameTime(`[${name}]`, path), opencv);
    checkAgreement(name, path);
    const bySharp =
      WITH_SHARP[name] && (await steadyTime(() => WITH_SHARP[name](sharp(bytes, { raw })).raw().toBuffer()));
    const byNdarray = WITH_NDARRAY[name] && (await steadyTime(() => WITH_NDARRAY[name](frame, result)));
    rows.push([name, ours, theirs, theirs / ours, bySharp, byNdarray]);
  }
  const mean = geometricMean(rows.map((row) => row[3]));
  table(
    ["Workload", "gridpatch, ms", "OpenCV, ms", "Times OpenCV's speed", "sharp, ms", "ndarray-ops, ms"],
    [...rows, ["Geometric mean", "", "", mean, "", ""]],
  );
}
