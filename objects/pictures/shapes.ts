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
import { operate } from "../computing/arithmetic.ts";
import { channelsOf, inWide, lastOf, widen } from "./picture.ts";
import { Coverage, edgesOf, fill, type Point, type Segment, stroke } from "./raster.ts";

const PAINT = {
  op: setting.operator("Combines the picture with the colour.", "put"),
  colour: setting.operand("One value for each channel, or one for all.", 255).at(1),
};

type Painter = Box<{ op: string; colour: Operand }>;

/** The points of a grid of [n, 2], or of a list of their coordinates. */
function pointsIn(given: Operand | undefined, what: string): Point[] {
  const { dims } = given ?? fail(`expected ${what} at inlet 2 first`);
  if (dims.length === 1 ? dims[0] % 2 !== 0 : dims.length !== 2 || dims[1] !== 2)
    fail(`expected ${what} of dims [n, 2], got ${showDims(dims)}`);
  const values = given?.cast("int32").numbers() ?? [];
  return Array.from({ length: values.length / 2 }, (_, i) => [values[2 * i], values[2 * i + 1]]);
}

/** The input with the colour combined into it wherever `draw` covers it. */
function paint(
  box: Painter,
  input: Operand,
  shape: Point[],
  draw: (coverage: Coverage, points: Point[]) => void,
): Grid {
  const [picture, colour] = box.typed(input, box.settings.colour);
  const channels = channelsOf(picture);
  if (picture.operand(colour).size !== channels && colour.size !== 1)
    fail(`expected a colour of ${plural(channels, "value")} for dims ${showDims(picture.dims)}, got ${colour.size}`);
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

const drawPolygon = defineObject({
  name: "#draw_polygon",
  summary: "Combines a colour over a polygon.",
  details: "A filled polygon leaves out its bottom row and its right column, so that neighbours do not overlap.",
  example: { box: "#draw_polygon put 9 (3 2 # 0 0 2 0 2 4)", send: "2 3 1 # 0", gives: "2 3 1 # 0 0 0 9 9 0" },
  settings: {
    ...PAINT,
    vertices: setting.operand("A grid of [n, 2].").at(2),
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
  },
  args: ["op", "colour", "vertices"],
  create(box) {
    const { settings } = box;
    const segmentsOf = (points: Point[]): Segment[] => {
      if (settings.draw === "point") return points.map((point) => [point, point]);
      const edges = edgesOf(points).slice(0, settings.omit === "none" ? undefined : -1);
      return settings.omit === "odd" ? edges.filter((_, i) => i % 2 === 0) : edges;
    };
    const draw = (coverage: Coverage, points: Point[]): void => {
      if (settings.draw === "fill") fill(coverage, edgesOf(points), settings.rule);
      else for (const segment of segmentsOf(points)) stroke(coverage, segment);
    };
    return {
      operand: (input) => box.outlets[0].send(paint(box, input, pointsIn(settings.vertices, "vertices"), draw)),
    };
  },
});

const drawRect = defineObject({
  name: "#draw_rect",
  summary: "Combines a colour over a rectangle.",
  example: { box: "#draw_rect + 5 (2 2 # 0 1 2 3)", send: "2 4 1 # 1", gives: "2 4 1 # 1 6 6 1 1 6 6 1" },
  settings: {
    ...PAINT,
    corners: setting.operand("Two opposite corners, as [2, 2].").at(2),
    outline: setting.flag("1 draws only the outermost pixels."),
  },
  args: ["op", "colour", "corners"],
  create(box) {
    const draw = (coverage: Coverage, corners: Point[]): void => {
      if (corners.length !== 2) fail(`expected 2 corners, got ${corners.length}`);
      const [[top, bottom], [left, right]] = [0, 1].map((dim) =>
        [corners[0][dim], corners[1][dim]].sort((a, b) => a - b),
      );
      const rectangle = (inset: number): Segment[] => {
        const [y1, x1, y2, x2] = [top + inset, left + inset, bottom - inset, right - inset];
        return y1 < y2 && x1 < x2
          ? edgesOf([
              [y1, x1],
              [y1, x2],
              [y2, x2],
              [y2, x1],
            ])
          : [];
      };
      fill(coverage, [...rectangle(0), ...(box.settings.outline ? rectangle(1) : [])], "oddeven");
    };
    return {
      operand: (input) => box.outlets[0].send(paint(box, input, pointsIn(box.settings.corners, "corners"), draw)),
    };
  },
});

const makeCross = defineObject({
  name: "#make_cross",
  summary: "Gives the 12 vertices of a plus sign around a point, with arms one pixel thick.",
  example: { box: "#make_cross 2", send: "5 5", gives: "12 2 # 5 5 3 5 3 6 5 6 5 8 6 8 6 6 8 6 8 5 6 5 6 3 5 3" },
  settings: { size: setting.integer("The length of each arm.", 16).at(1) },
  args: ["size"],
  grid(point, { size }) {
    if (lastOf(point, "coordinates", 2) !== point.size) fail(`expected one point, got dims ${showDims(point.dims)}`);
    const [near, far] = [-size, size + 1];
    const outline = [0, 0, near, 0, near, 1, 0, 1, 0, far, 1, far, 1, 1, far, 1, far, 0, 1, 0, 1, near, 0, near];
    return inWide(point, (centre) => Grid.of([12, 2], outline, centre.type).op("+", centre));
  },
});

export const CLASSES = [drawPolygon, drawRect, makeCross];
