import {
  defineObject,
  fold,
  Grid,
  type GridType,
  isFloat,
  type NumberArray,
  type Scalar,
  sameDims,
  setting,
  sizeOf,
  widened,
} from "../../runtime/index.ts";
import { channelsOf, extentOf, inWide, widen } from "../../runtime/picture/picture.ts";
import { withCross } from "../drawing/shapes.ts";

/** For each row, the sums of v, v·x and v·x², with x measured from `origin`. */
function rowSums(values: NumberArray, rows: number, origin: number): number[][] {
  const columns = values.length / rows;
  return Array.from({ length: rows }, (_, row) => {
    let plain = 0;
    let first = 0;
    let second = 0;
    for (let column = 0, at = row * columns; column < columns; column++, at++) {
      const value = values[at];
      const x = column - origin;
      plain += value;
      first += value * x;
      second += value * x * x;
    }
    return [plain, first, second];
  });
}

/** The total weight of a one-channel picture, and the weighted mean of y^p·x^q for each pair of powers. */
function weightedMeans(
  picture: Grid,
  origin: readonly number[],
  powers: readonly (readonly [number, number])[],
): { total: number; means: Scalar[] } {
  channelsOf(picture, "a picture", 1);
  const sums = rowSums(picture.numbers(), picture.size && picture.dims[0], origin[1]);
  const real = (p: number, q: number): number => sums.reduce((sum, row, y) => sum + row[q] * (y - origin[0]) ** p, 0);
  const whole = (p: number, q: number): bigint =>
    sums.reduce((sum, row, y) => sum + BigInt(row[q]) * BigInt(y - origin[0]) ** BigInt(p), 0n);
  const total = real(0, 0);
  const mean = (p: number, q: number): Scalar =>
    isFloat(picture.type) ? real(p, q) / total : whole(p, q) / (whole(0, 0) || 1n);
  return { total, means: powers.map(([p, q]) => (total === 0 ? 0 : mean(p, q))) };
}

/** Positions and moments do not fit the narrow types, so they are at least int32. */
const measurement = (dims: number[], values: readonly Scalar[], type: GridType): Grid =>
  Grid.of(dims, values, widened(type));

function centroidOf(picture: Grid): { total: number; centre: Grid } {
  const { total, means } = weightedMeans(
    picture,
    [0, 0],
    [
      [1, 0],
      [0, 1],
    ],
  );
  return { total, centre: measurement([2], means, picture.type) };
}

const centroid = defineObject({
  name: "#centroid",
  summary: "Finds the weighted mean position in a picture of one channel.",
  details: "Outlet 0 gives (y x) as a grid; then outlet 1 gives y, and outlet 2 x. A total of 0 gives (0 0).",
  example: { send: "2 3 1 # 0 0 0 0 0 9", gives: ["2 # 1 2", "1: 1", "2: 2"] },
  outlets: 3,
  create: ({ outlets }) => ({
    grid(picture) {
      const { centre } = centroidOf(picture);
      [centre, ...centre.numbers()].forEach((message, i) => void outlets[i].send(message));
    },
  }),
});

const moment = defineObject({
  name: "#moment",
  summary: "Finds the first or the second moment of a picture of one channel.",
  details: "Order 1 is the centroid. Order 2 is the weighted mean of (y², yx, yx, x²), as [2, 2].",
  example: { box: "#moment 2", send: "2 3 1 # 0 0 0 0 0 9", gives: "2 2 # 1 2 2 4" },
  settings: {
    order: setting.integer("1 or 2.", 1, { least: 1, most: 2 }),
    origin: setting.pair("The position that order 2 is measured from.", [0, 0]).at(1).also("offset"),
  },
  args: ["order"],
  grid(picture, { order, origin }) {
    if (order === 1) return centroidOf(picture).centre;
    return measurement(
      [2, 2],
      weightedMeans(picture, origin, [
        [2, 0],
        [1, 1],
        [1, 1],
        [0, 2],
      ]).means,
      picture.type,
    );
  },
});

/** A value for each channel of a frame: those of red, green and blue over and over, or that of green for grey. */
function perChannel(frame: Grid, rgb: readonly number[]): Grid {
  const channels = sizeOf(frame.dims.slice(2));
  return Grid.of([Math.max(1, channels)], channels < 3 ? [rgb[1]] : rgb, frame.type);
}

const withTrails = (motion: Grid, last: Grid): Grid =>
  inWide(motion, (x) => x.op("+", widen(last).op("*", perChannel(x, [31, 15, 3]))).op(">>", perChannel(x, [5, 4, 2])));

const isLike = (grid: Grid | undefined, frame: Grid): grid is Grid =>
  grid?.type === frame.type && sameDims(grid.dims, frame.dims);

const motionDetection = defineObject({
  name: "#motion_detection",
  summary: "Finds what has changed since the previous frame.",
  details:
    "Outlet 0 gives |frame − previous| less the noise floor, never below 0. Outlets 1 and 2 give the y and the x of its " +
    "centroid, and outlet 3 its sum over 100.",
  example: { box: "#motion_detection 50", send: "1 2 1 # 0 250", gives: ["3: 2", "2: 1", "1: 0", "1 2 1 # 0 200"] },
  settings: {
    floor: setting.number("Differences up to this are noise.", 0).at(1),
    freeze: setting.flag("1 stops updating the previous frame.").at(2),
    trails: setting
      .flag("1 gives (new + k·last output) >> s, with k = 31 15 3 and s = 5 4 2 for red, green and blue.")
      .at(3),
    cross: setting.flag("1 draws a green cross at the centroid.").at(4),
  },
  args: ["floor"],
  outlets: 4,
  create(box) {
    const { outlets, settings } = box;
    let previous: Grid | undefined;
    let shown: Grid | undefined;
    return {
      grid(frame) {
        const [rows, columns] = extentOf(frame.computed());
        const reference = isLike(previous, frame) ? widen(previous) : 0;
        const motion = inWide(frame, (x) => x.op("abs-", reference).op("-", settings.floor).op("max", 0)).computed();
        const pixels = widen(motion).redim([rows, columns, 1, motion.size / (rows * columns || 1)]);
        const { total, centre } = centroidOf(fold(pixels, "+"));
        if (!settings.freeze) previous = frame;
        shown = settings.trails ? withTrails(motion, isLike(shown, frame) ? shown : frame.like(0)).computed() : motion;
        const result = settings.cross ? withCross(box, shown, centre, perChannel(shown, [0, 255, 0])) : shown;
        const [y, x] = centre.numbers();
        outlets[3].send(isFloat(frame.type) ? total / 100 : Math.trunc(total / 100));
        outlets[2].send(x);
        outlets[1].send(y);
        outlets[0].send(result);
      },
    };
  },
});

const delayImage = defineObject({
  name: "#delay_image",
  summary: "Gives the frame from n frames ago, and zeros until there is one.",
  example: { box: "#delay_image 1", send: ["1 2", "3 4"], gives: ["2 # 0 0", "2 # 1 2"] },
  settings: {
    n: setting.integer("How many frames.", 1, { least: 0 }).at(1),
    dims: setting.integers("Ignored, since each frame has its own.", []),
  },
  args: ["n", "dims…"],
  picture: "keeps",
  create({ outlets, settings }) {
    const frames: Grid[] = [];
    return {
      grid(frame) {
        frames.push(frame.computed());
        outlets[0].send(frames.splice(0, frames.length - settings.n).at(-1) ?? Grid.of(frame.dims, [0], frame.type));
      },
    };
  },
});

export const CLASSES = [centroid, moment, motionDetection, delayImage];
