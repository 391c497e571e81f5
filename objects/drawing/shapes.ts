import {
  axis,
  type Box,
  broadcast,
  choose,
  defineObject,
  fail,
  Grid,
  type Operand,
  paste,
  plural,
  select,
  setting,
  showDims,
} from "../../runtime/index.ts";
import { channelsOf, inWide, widen } from "../../runtime/picture/index.ts";
import { operate } from "../computing/arithmetic.ts";
import { Coverage, edgesOf, fill, type Point, type Segment, stroke } from "./raster.ts";

export const PAINT = {
  op: setting.operator("Combines the picture with the colour.", "put"),
  colour: setting.operand("One value for each channel, or one for all.", 255).at(1).also("color"),
};

const STYLE = {
  draw: setting.choice("The inside, the edges one pixel wide, or the vertices.", ["fill", "line", "point"]),
  rule: setting.choice("What is inside. With multi, op applies once for each winding.", [
    "oddeven",
    "winding",
    "multi",
  ]),
  omit: setting.choice("With draw line: last leaves the outline open, and odd pairs the vertices.", [
    "none",
    "last",
    "odd",
  ]),
};

type Painter = Pick<Box<{ op: string; colour: Operand }>, "session" | "typed" | "settings">;

/** The points of a grid of [n, 2], or of a list of their coordinates. Until a box is given some, it has none. */
export function pointsIn(given: Operand | undefined, what: string): Point[] {
  if (!given) return [];
  const { dims } = given;
  if (dims.length === 1 ? dims[0] % 2 !== 0 : dims.length !== 2 || dims[1] !== 2)
    fail(`expected ${what} of dims [n, 2], got ${showDims(dims)}`);
  const values = given.cast("int32").numbers();
  return Array.from({ length: values.length / 2 }, (_, i) => [values[2 * i], values[2 * i + 1]]);
}

/** The input and the colour in one type. The colour must suit the picture. */
export function pictureAndColour(box: Painter, input: Operand): [picture: Grid, colour: Grid] {
  const [picture, colour] = box.typed(input, box.settings.colour);
  const channels = channelsOf(picture);
  if (picture.operand(colour).size !== channels && colour.size !== 1)
    fail(`expected a colour of ${plural(channels, "value")} for dims ${showDims(picture.dims)}, got ${colour.size}`);
  return [picture, colour];
}

/** The input with the colour combined into it wherever `draw` covers it. */
export function paint(
  box: Painter,
  input: Operand,
  shape: Point[],
  draw: (coverage: Coverage, points: Point[]) => void,
): Grid {
  const [picture, colour] = pictureAndColour(box, input);
  const coverage = new Coverage(shape, picture.dims[0], picture.size > 0 ? picture.dims[1] : 0);
  draw(coverage, shape);
  const { top, left, rows, columns, layers } = coverage;
  if (layers === 0) return picture;
  const painted = inWide(select(picture, [axis(rows, { start: top }), axis(columns, { start: left })]), (region) => {
    const counts = Grid.from([rows, columns, 1], new Uint8Array(coverage.counts.buffer));
    const covered = broadcast(counts, region.dims).cast(region.type);
    let result = region;
    for (let layer = 0; layer < layers; layer++)
      result = choose(covered.op(">", layer), operate(result, box.settings.op, widen(colour), box), result);
    return result;
  });
  return paste(picture, painted, [top, left, 0]);
}

function cover(coverage: Coverage, points: Point[], { draw, rule, omit }: setting.ValuesOf<typeof STYLE>): void {
  const edges = edgesOf(points);
  if (draw === "fill") fill(coverage, edges, rule);
  else if (draw === "point") for (const point of points) stroke(coverage, [point, point]);
  else
    for (const [i, edge] of edges.slice(0, omit === "none" ? undefined : -1).entries())
      if (omit !== "odd" || i % 2 === 0) stroke(coverage, edge);
}

const drawPolygon = defineObject({
  name: "#draw_polygon",
  summary: "Combines a colour over a polygon.",
  details: "A filled polygon leaves out its bottom row and its right column, so that neighbours do not overlap.",
  example: { box: "#draw_polygon put 9 (3 2 # 0 0 2 0 2 4)", send: "2 3 1 # 0", gives: "2 3 1 # 0 0 0 9 9 0" },
  settings: {
    ...PAINT,
    vertices: setting.operand("A grid of [n, 2].").at(2).also("polygon"),
    ...STYLE,
  },
  args: ["op", "colour", "vertices"],
  create(box) {
    const draw = (coverage: Coverage, points: Point[]): void => cover(coverage, points, box.settings);
    return {
      operand: (input) => box.outlets[0].send(paint(box, input, pointsIn(box.settings.vertices, "vertices"), draw)),
    };
  },
});

const rectangle = ([y1, x1]: Point, [y2, x2]: Point): Point[] => [
  [y1, x1],
  [y1, x2],
  [y2, x2],
  [y2, x1],
];

/** The edges of what is left of a rectangle without its outermost pixels. */
function innerEdges([a, b]: Point[]): Segment[] {
  const first: Point = [Math.min(a[0], b[0]) + 1, Math.min(a[1], b[1]) + 1];
  const last: Point = [Math.max(a[0], b[0]) - 1, Math.max(a[1], b[1]) - 1];
  return first[0] < last[0] && first[1] < last[1] ? edgesOf(rectangle(first, last)) : [];
}

const drawRect = defineObject({
  name: "#draw_rect",
  summary: "Combines a colour over a rectangle.",
  details: "It is the polygon (y₁ x₁), (y₁ x₂), (y₂ x₂), (y₂ x₁).",
  example: { box: "#draw_rect + 5 (2 2 # 0 1 2 3)", send: "2 4 1 # 1", gives: "2 4 1 # 1 6 6 1 1 6 6 1" },
  settings: {
    ...PAINT,
    corners: setting.operand("Two opposite corners, as [2, 2].").at(2).also("polygon"),
    outline: setting.flag("1 fills only the outermost pixels."),
    ...STYLE,
  },
  args: ["op", "colour", "corners"],
  create(box) {
    const { settings } = box;
    const draw = (coverage: Coverage, corners: Point[]): void => {
      if (corners.length === 0) return;
      if (corners.length !== 2) fail(`expected 2 corners, got ${corners.length}`);
      const vertices = rectangle(corners[0], corners[1]);
      if (settings.outline && settings.draw === "fill")
        fill(coverage, [...edgesOf(vertices), ...innerEdges(corners)], "oddeven");
      else cover(coverage, vertices, settings);
    };
    return { operand: (input) => box.outlets[0].send(paint(box, input, pointsIn(settings.corners, "corners"), draw)) };
  },
});

/** The 12 vertices of a plus sign around the origin. */
function crossOutline(size: number): number[] {
  const near = -size;
  const far = size + 1;
  return [0, 0, near, 0, near, 1, 0, 1, 0, far, 1, far, 1, 1, far, 1, far, 0, 1, 0, 1, near, 0, near];
}

const CROSS_SIZE = 16;

/** A picture with the plus sign of `#make_cross` on it. */
export function withCross(box: Omit<Painter, "settings">, picture: Grid, centre: Grid, colour: Grid): Grid {
  const vertices = pointsIn(Grid.of([12, 2], crossOutline(CROSS_SIZE)).op("+", centre.cast("int32")), "vertices");
  const painter = { session: box.session, typed: box.typed.bind(box), settings: { op: "put", colour } };
  return paint(painter, picture, vertices, (coverage) => fill(coverage, edgesOf(vertices), "oddeven"));
}

const makeCross = defineObject({
  name: "#make_cross",
  summary: "Gives the 12 vertices of a plus sign around a point, with arms one pixel thick.",
  details: "The point repeats over the vertices, so a single value is both y and x.",
  example: { box: "#make_cross 2", send: "5 5", gives: "12 2 # 5 5 3 5 3 6 5 6 5 8 6 8 6 6 8 6 8 5 6 5 6 3 5 3" },
  settings: { size: setting.integer("The length of each arm.", CROSS_SIZE).at(1) },
  args: ["size"],
  grid: (point, { size }) =>
    inWide(point, (centre) => Grid.of([12, 2], crossOutline(size), centre.type).op("+", centre)),
});

export const CLASSES = [drawPolygon, drawRect, makeCross];
