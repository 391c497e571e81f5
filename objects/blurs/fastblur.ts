import {
  axis,
  boxMeans,
  broadcast,
  convolve,
  defineObject,
  Grid,
  type GridType,
  isFloat,
  scan,
  selectAlong,
  setting,
} from "../../runtime/index.ts";
import { extentOf, inWide, isWithin, mixing, widen } from "../../runtime/picture/index.ts";

/** A window up to this wide is summed sooner tap by tap. */
const MAX_TAPS = 32;

/** The sum over a window around each index of a dimension. A wide one is the difference of two running sums. */
function windowSums(x: Grid, dim: number, width: number): Grid {
  if (width <= MAX_TAPS) return convolve(x, Grid.constant([1, 1].with(dim, width), [1], x.type), { edge: "zero" });
  const length = x.dims[dim];
  const fromZero = selectAlong(x, dim, axis(length + 1, { start: -1, edge: "zero" }));
  const running = scan(fromZero, "+", Grid.of(x.dims.slice(dim + 1), [0], x.type));
  const from = (start: number): Grid => selectAlong(running, dim, axis(length, { start, edge: "clamp" }));
  const before = (width - 1) >> 1;
  return from(width - before).op("-", from(0 - before));
}

/** A window of even width has no middle pixel. This one takes half of the pixel at each end, and gives twice the sum. */
const centredSums = (x: Grid, dim: number, width: number): Grid =>
  width % 2 ? windowSums(x, dim, width) : windowSums(x, dim, width - 1).op("+", windowSums(x, dim, width + 1));

/** The fastest type that holds every sum exactly. */
function summingType(picture: Grid, area: number): GridType {
  if (isFloat(picture.type)) return "float64";
  if (isWithin(picture, (2 ** 31 - 1) / area)) return "int32";
  return isWithin(picture, 2 ** 52 / picture.size) ? "float64" : "int64";
}

function boxBlurred(picture: Grid, size: setting.Pair, isCentred: boolean): Grid {
  const [rows, columns] = extentOf(picture);
  if (picture.size === 0) return picture;
  const halvesEnds = isCentred && size.some((side) => side % 2 === 0);
  // For a wide box, the mean of the odd ones on either side is as good, and each of them has a kernel.
  if (halvesEnds && size.every((side) => side % 2 === 1 || side >= MAX_TAPS)) {
    const odd = (by: number, side: number): number => (side % 2 ? side : side + by);
    const [inner, outer] = [-1, 1].map((by) => boxBlurred(picture, [odd(by, size[0]), odd(by, size[1])], false));
    return inWide(inner, (x) => x.op("+", widen(outer)).op("/", 2));
  }
  const quick = !halvesEnds && boxMeans(picture, size);
  if (quick) return quick;
  const area = Math.min(rows, size[0]) * Math.min(columns, size[1]);
  const type = summingType(picture, halvesEnds ? 4 * area : area);
  const summed = halvesEnds ? centredSums : windowSums;
  const pixels = picture.cast(type).redim([rows, columns, picture.size / rows / columns]);
  const inside = (dim: number): Grid => {
    const ones = Grid.of([1, 1, 1].with(dim, pixels.dims[dim]), [1], type);
    return broadcast(summed(ones, dim, size[dim]).computed(), pixels.dims);
  };
  const sums = summed(summed(pixels, 0, size[0]), 1, size[1]);
  const means = sums
    .op("/", inside(0).op("*", inside(1)))
    .cast(picture.type)
    .redim(picture.dims);
  // This changes no mean, but tells the next step how narrow its lanes can be.
  const [low, high] = picture.bounds();
  return Number.isFinite(low) ? means.op("max", low).op("min", high) : means;
}

const fastblur = defineObject({
  name: "#fastblur",
  summary: "The mean over a box, at a cost that does not depend on its size.",
  details:
    "Near the edges it is the mean of the part that lies inside the picture. An even size is centred on a picture. On a " +
    "bare grid, or in a .pd file, it reaches one pixel further down and to the right, as in GridFlow.",
  example: { box: "#fastblur (1 3)", send: "1 4 1 # 30 0 0 60", gives: "1 4 1 # 15 10 20 30" },
  settings: { size: setting.pair("(h w)", [3, 3], { least: 1 }).at(1) },
  args: ["size…"],
  picture: "keeps",
  grid(picture, { size }, box) {
    const isCentred = picture.white !== undefined && !box.enclosure.hasOldMessages;
    return mixing(picture, box, (values) => boxBlurred(values, size, isCentred));
  },
});

export const CLASSES = [fastblur];
