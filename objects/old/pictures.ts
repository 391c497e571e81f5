// Lesser classes that make pictures, or draw on them.
import {
  axis,
  broadcast,
  channel,
  choose,
  defineObject,
  Grid,
  isFloat,
  type Scalars,
  select,
  setting,
  widened,
} from "../../runtime/index.ts";
import { inWide, lastOf, narrowed, widen } from "../../runtime/picture/index.ts";
import { operate } from "../computing/arithmetic.ts";
import type { Coverage, Point } from "../drawing/raster.ts";
import { PAINT, paint, pictureAndColour, pointsIn } from "../drawing/shapes.ts";

/** The pixels at these points, as batches in none of which a pixel comes twice. Points outside are left out. */
function batchesOf(points: readonly Point[], [rows, columns]: readonly number[]): number[][] {
  const batches: number[][] = [];
  const repeats = new Map<number, number>();
  for (const [y, x] of points) {
    if (y < 0 || y >= rows || x < 0 || x >= columns) continue;
    const pixel = y * columns + x;
    const count = repeats.get(pixel) ?? 0;
    repeats.set(pixel, count + 1);
    batches[count] ??= [];
    batches[count].push(pixel);
  }
  return batches;
}

const drawPoints = defineObject({
  name: "#draw_points",
  summary: "Combines a colour at each of a list of positions, leaving out those outside the picture.",
  example: { box: "#draw_points + 5 (3 2 # 0 1 0 1 4 4)", send: "1 3 1 # 1", gives: "1 3 1 # 1 11 1" },
  settings: { ...PAINT, points: setting.operand("A grid of [n, 2].").at(2) },
  args: ["op", "colour", "points"],
  create: (box) => ({
    operand(input) {
      const [picture, colour] = pictureAndColour(box, input);
      const channels = picture.dims[2];
      const values = widen(picture).values().slice();
      const samples: Scalars = values;
      for (const pixels of batchesOf(pointsIn(box.settings.points, "points"), picture.dims)) {
        const places = pixels.flatMap((pixel) => Array.from({ length: channels }, (_, c) => pixel * channels + c));
        const before = Grid.of(
          [pixels.length, channels],
          places.map((place) => samples[place]),
          widened(picture.type),
        );
        const after = operate(before, box.settings.op, widen(colour), box).values();
        for (const [i, place] of places.entries()) samples[place] = after[i];
      }
      box.outlets[0].send(narrowed(Grid.from(picture.dims, values), picture.type));
    },
  }),
});

const EVERYWHERE: Point[] = [
  [0, 0],
  [Infinity, Infinity],
];

const drawLattice = defineObject({
  name: "#draw_lattice",
  summary: "Combines a colour along every spacing-th row and column, from 0.",
  example: { box: "#draw_lattice put 9 2", send: "2 4 1 # 0", gives: "2 4 1 # 9 9 9 9 9 0 9 0" },
  settings: { ...PAINT, spacing: setting.pair("A number, or (y x).", [16, 16], { least: 1 }).at(2) },
  args: ["op", "colour", "spacing"],
  create(box) {
    const draw = (coverage: Coverage): void => {
      const [down, across] = box.settings.spacing;
      for (let y = 0; y < coverage.rows; y++)
        if (y % down === 0) coverage.span(y, 0, coverage.columns);
        else for (let x = 0; x < coverage.columns; x += across) coverage.span(y, x, x + 1);
    };
    return { operand: (input) => box.outlets[0].send(paint(box, input, EVERYWHERE, draw)) };
  },
});

const noiseGate = defineObject({
  name: "#noise_gate_yuvs",
  summary: "Zeroes all three channels of each pixel whose first is at most a limit.",
  example: { box: "#noise_gate_yuvs 5", send: "1 2 3 # 5 1 2 6 3 4", gives: "1 2 3 # 0 0 0 6 3 4" },
  settings: { limit: setting.number("The brightest that counts as noise.", 0).at(1) },
  args: ["limit"],
  grid(picture, { limit }) {
    lastOf(picture, "channels", 3);
    const threshold = isFloat(picture.type) ? limit : Math.floor(limit);
    return inWide(picture, (x) => choose(broadcast(channel(x, 0), x.dims).op(">", threshold), x, 0));
  },
});

/** White, yellow, cyan, green, magenta, red and blue. */
const BARS = [1, 1, 1, 1, 1, 0, 0, 1, 1, 0, 1, 0, 1, 0, 1, 1, 0, 0, 0, 0, 1];

const SIZE = setting.pair("", [1, 1], { least: 1 });

const hello = defineObject({
  name: "#hello",
  summary: "For (h w), gives seven upright bars: white, yellow, cyan, green, magenta, red and blue.",
  example: { send: "1 2", gives: "1 2 3 # 255 255 255 0 255 0" },
  grid(size) {
    const [rows, columns] = SIZE.parse("(h w)", size);
    return select(Grid.of([1, 7, 3], BARS).op("*", 255), [axis(rows), axis(columns, { step: 7, divisor: columns })]);
  },
});

export const CLASSES = [drawPoints, drawLattice, noiseGate, hello];
