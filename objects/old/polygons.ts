// Lesser classes that measure polygons, or make them. A polygon is [n, 2], and a line is its two ends as [2, 2].
import {
  broadcast,
  channel,
  defineObject,
  fail,
  fold,
  type Grid,
  isFloat,
  join,
  reverse,
  setting,
  showDims,
  slice,
  widened,
} from "../../runtime/index.ts";
import { inWide, narrowed, rounded } from "../../runtime/picture/index.ts";
import { rotated } from "../geometry/positions.ts";

/** A grid of [n, 2], from that or from a list of coordinates. */
function verticesIn(grid: Grid): Grid {
  const { dims, size } = grid;
  const fits = dims.length === 1 ? size % 2 === 0 : dims.length === 2 && dims[1] === 2;
  return fits ? grid.redim([size / 2, 2]) : fail(`expected vertices of dims [n, 2], got ${showDims(dims)}`);
}

function endsOf(line: Grid): [p: Grid, q: Grid] {
  if (line.size !== 4) fail(`expected two ends, of dims [2, 2], got ${showDims(line.dims)}`);
  const ends = verticesIn(line);
  return [slice(ends, 0, 0, 1), slice(ends, 0, 1, 1)];
}

/** The far end of each edge. */
const following = (vertices: Grid): Grid => slice(vertices, 0, 1, vertices.dims[0]);

/** The length of each vector of [n, 2], as [n, 1]. An integer type cuts it. */
const lengthsOf = (vectors: Grid): Grid => channel(vectors, 0).op("hypot", channel(vectors, 1));

/** xᵢ·yᵢ₊₁ − yᵢ·xᵢ₊₁ for each edge, as [n, 1]. */
function crossProducts(vertices: Grid): Grid {
  const products = vertices.op("*", reverse(following(vertices), 1));
  return channel(products, 1).op("-", channel(products, 0));
}

const sumOf = (grid: Grid): Grid => fold(grid.redim([grid.size]), "+");

const areaOf = (vertices: Grid): Grid => sumOf(crossProducts(vertices)).op("/", 2);

/** Sums of products need 64 bits. A measure does not fit the narrow types, so it is at least int32. */
function measure(polygon: Grid, formula: (vertices: Grid) => Grid): Grid {
  return formula(verticesIn(polygon).cast(isFloat(polygon.type) ? "float64" : "int64")).cast(widened(polygon.type));
}

const RECTANGLE = "4 2 # 0 0 0 4 2 4 2 0";

const area = defineObject({
  name: "#polygon_area",
  summary: "Gives the area of a polygon, which is positive if its vertices run clockwise on the screen.",
  example: { send: RECTANGLE, gives: "# 8" },
  grid: (polygon) => measure(polygon, areaOf),
});

const perimeter = defineObject({
  name: "#polygon_perimetre",
  summary: "Gives the sum of the lengths of a polygon's edges, each of which is cut in an integer type.",
  example: { send: RECTANGLE, gives: "# 12" },
  grid: (polygon) => measure(polygon, (vertices) => sumOf(lengthsOf(following(vertices).op("-", vertices)))),
});

const moment = defineObject({
  name: "#polygon_moment",
  summary: "Gives the centre of a polygon's area.",
  example: { send: RECTANGLE, gives: "2 # 1 2" },
  settings: { origin: setting.operand("The position that it is measured from.", 0).at(1).also("offset") },
  grid: (polygon, { origin }) =>
    measure(polygon, (given) => {
      const vertices = given.op("-", origin.cast(given.type));
      const weighted = vertices.op("+", following(vertices)).op("*", broadcast(crossProducts(vertices), vertices.dims));
      return fold(weighted, "+", [0, 0]).op("/", areaOf(vertices)).op("/", 6);
    }),
});

const eachEdge = defineObject({
  name: "#polygon_each_edge",
  summary: "Gives each edge of a polygon in turn, as [2, 2], with the closing one last.",
  example: { send: "2 2 # 1 2 3 4", gives: ["2 2 # 1 2 3 4", "2 2 # 3 4 1 2"] },
  create: ({ outlets }) => ({
    grid(polygon) {
      const vertices = verticesIn(polygon).computed();
      for (let i = 0; i < vertices.dims[0]; i++) outlets[0].send(slice(vertices, 0, i, 2));
    },
  }),
});

const lineToPolygon = defineObject({
  name: "#line_to_polygon",
  summary: "Gives the four corners of a thick line.",
  details: "For the ends p and q: p − n, q − n, q + n, p + n, where n is w·(Δx, −Δy) / length.",
  example: { box: "#line_to_polygon 1", send: "2 2 # 5 0 5 9", gives: "4 2 # 4 0 4 9 6 9 6 0" },
  settings: { w: setting.number("Half of the thickness.", 4).at(1) },
  args: ["w"],
  grid: (line, { w }) =>
    inWide(line, (ends) => {
      const [p, q] = endsOf(ends);
      const delta = q.op("-", p);
      // In float64, so that integer ends keep the fraction of w.
      const scaled = reverse(delta, 1).cast("float64").op("*", [w, -w]);
      const normal = scaled.op("/", lengthsOf(delta).cast("float64")).cast(ends.type);
      return join([p.op("-", normal), q.op("-", normal), q.op("+", normal), p.op("+", normal)], 0);
    }),
});

const BARB_LENGTH = 7.5;
const BARB_ANGLES = [-13500, 13500];

const makeArrow = defineObject({
  name: "#make_arrow",
  summary: "For the ends p and q of a line, gives five vertices to draw as lines: p, q, two barbs, q.",
  example: { send: "2 2 # 10 0 10 20", gives: "5 2 # 10 0 10 20 5 15 15 15 10 20" },
  grid(line) {
    const [p, q] = endsOf(line.cast("float64"));
    const delta = q.op("-", p);
    const direction = delta.op("*", BARB_LENGTH).op("/", lengthsOf(delta));
    const barbs = BARB_ANGLES.map((angle) => q.op("+", rotated(direction, angle, 0, 1)));
    return narrowed(rounded(join([p, q, ...barbs, q], 0), widened(line.type)), line.type);
  },
});

export const CLASSES = [area, perimeter, moment, eachEdge, lineToPolygon, makeArrow];
