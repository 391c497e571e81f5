// Objects that move pixels about the picture's middle. Each is a formula of #warp.
import { type Box, defineObject, type Edge, type Grid, setting } from "../../runtime/index.ts";
import { angle, inHeights, inPixels, length } from "../../runtime/picture/index.ts";
import { edge, inOrder } from "../../runtime/picture/settings.ts";
import { warped } from "../formulas/render.ts";

const TRANSFORM =
  "turn = angle * pi / 18000; along = cos(turn) / zoom; aside = sin(turn) / zoom; " +
  "(v - down) * along + 0.5 - (u - across) * aside; " +
  "(u - across) * (along / aspect) + 0.5 + (v - down) * (aside / aspect)";

/** A zoom of 0 would divide by it. */
const MIN_ZOOM = 1e-4;

interface Motion {
  readonly angle: number;
  readonly zoom: number;
  readonly y?: number;
  readonly x?: number;
  readonly edge: Edge;
}

export function transformed(picture: Grid, motion: Motion, box: Pick<Box, "session">): Grid {
  const { angle, y: down = 0, x: across = 0 } = motion;
  const zoom = Math.abs(motion.zoom) < MIN_ZOOM ? MIN_ZOOM : motion.zoom;
  return warped(picture, TRANSFORM, { box, variables: { angle, zoom, down, across }, edge: motion.edge });
}

const transform = defineObject({
  name: "#transform",
  summary: "Turns and zooms a picture about its middle, and then moves it.",
  example: { box: "#transform 9000", send: "2 2 1 # 1 2 3 4", gives: "2 2 1 # 3 1 4 2" },
  ...inOrder({
    angle: angle("How far it turns clockwise."),
    zoom: setting.number("Above 1 it enlarges.", 1),
    y: length("How far down it moves.", 0, "heights", -Infinity),
    x: length("How far to the right.", 0, "heights", -Infinity),
    edge: edge("wrap"),
  }),
  picture: "moves",
  grid: (picture, { y, x, ...motion }, box) =>
    transformed(picture, { ...motion, y: inHeights(y, picture), x: inHeights(x, picture) }, box),
});

const KALEIDOSCOPE =
  "wedge = 2 * pi / sides; turn = atan2(v, u); folded = abs(turn - wedge * floor(turn * (1 / wedge) + 0.5)); " +
  "d = sqrt(u * u + v * v); 0.5 + d * sin(folded); 0.5 + d * cos(folded) * (1 / aspect)";

const kaleidoscope = defineObject({
  name: "#kaleidoscope",
  summary: "Mirrors one wedge of a picture all round its middle.",
  details: `The wedge lies to the right of the middle, and below it. It is \`[#warp ${KALEIDOSCOPE}, edge mirror]\`.`,
  example: { box: "#kaleidoscope 2", send: "2 2 1 # 1 2 3 4", gives: "2 2 1 # 4 4 4 4" },
  ...inOrder({ sides: setting.number("How many times the wedge and its mirror image repeat. It is at least 1.", 6) }),
  picture: "moves",
  grid: (picture, { sides }, box) =>
    warped(picture, KALEIDOSCOPE, { box, variables: { sides: Math.max(1, sides) }, edge: "mirror" }),
});

const TILE = "fract((y - 0.5) * rows + floor(rows + 0.5) / 2); fract((x - 0.5) * columns + floor(columns + 0.5) / 2)";

const tile = defineObject({
  name: "#tile",
  summary: "Repeats a picture, smaller, in rows and columns.",
  details: `It is \`[#warp ${TILE}, edge clamp]\`.`,
  example: { box: "#tile 1 2", send: "1 4 1 # 10 10 50 50", gives: "1 4 1 # 10 50 10 50" },
  ...inOrder({
    rows: setting.number("How many copies down.", 3),
    columns: setting.optional(setting.number("How many across. Without it, as many as down.", 3), "same"),
  }),
  picture: "moves",
  grid: (picture, { rows, columns = rows }, box) =>
    warped(picture, TILE, { box, variables: { rows, columns }, edge: "clamp" }),
});

// Blocks are counted from the whole pixel nearest the middle, so that blocks of one pixel change nothing.
const PIXELATE =
  "down = floor(rows / 2); across = floor(columns / 2); " +
  "(down + size * (floor((y * rows - down) / size) + 0.5)) / rows; " +
  "(across + size * (floor((x * columns - across) / size) + 0.5)) / columns";

const pixelate = defineObject({
  name: "#pixelate",
  summary: "Makes a picture of square blocks, each with the colour at its centre.",
  example: { box: "#pixelate 2", send: "1 4 1 # 10 20 30 40", gives: "1 4 1 # 15 15 35 35" },
  ...inOrder({ size: length("The side of a block.", 0.05) }),
  picture: "keeps",
  grid: (picture, { size }, box) =>
    warped(picture, PIXELATE, { box, variables: { size: Math.max(1, inPixels(size, picture)) }, edge: "clamp" }),
});

export const CLASSES = [transform, kaleidoscope, tile, pixelate];
