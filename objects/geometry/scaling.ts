import {
  axis,
  type Box,
  checkDims,
  convolve,
  coordinates,
  defineObject,
  fail,
  Grid,
  inner,
  isFloat,
  join,
  lastLength,
  lookup,
  sample,
  select,
  setting,
  showDims,
  widened,
} from "../../runtime/index.ts";
import { Setting } from "../../runtime/patch/settings.ts";
import { extentOf, inWide, lastOf, narrowed, rounded } from "../../runtime/picture/picture.ts";
import { resized } from "../../runtime/picture/resize.ts";

const FACTOR = setting.pair("A number, or (y x).", [2, 2], { least: 1 }).at(1).also("scale");

/** Like `FACTOR`, but it points to another box for a factor between 0 and 1. */
function factorFor(pointer: (fraction: number) => string): typeof FACTOR {
  const { kind, help, initial, inlet, aliases } = FACTOR;
  const parse: typeof kind.parse = (given) => {
    const fraction = [given].flat().find((value) => typeof value === "number" && value > 0 && value < 1);
    if (typeof fraction === "number")
      fail(`expected ${kind.expects} for factor, got ${fraction}; ${pointer(fraction)}`);
    return kind.parse(given);
  };
  return new Setting({ ...kind, parse }, help, initial, inlet, aliases);
}

const ANY_FACTOR = "[#scale_to (rows columns) smoothly] or [#fit (rows columns)]";

/** The box that divides by a fraction's inverse, if that is whole. */
const inverse = (name: string, fraction: number): string =>
  Number.isInteger(1 / fraction) ? `[${name} ${1 / fraction}], ${ANY_FACTOR}` : ANY_FACTOR;

/** A fraction that a slider sends is cut without a word, but one that is written was meant. */
function adviseOnFraction(box: Pick<Box, "args" | "advise">): void {
  const fraction = box.args.flat().find((value) => typeof value === "number" && !Number.isInteger(value));
  if (fraction !== undefined) box.advise(`${fraction} is cut to a whole number; for any factor use ${ANY_FACTOR}`);
}

const scaleBy = defineObject({
  name: "#scale_by",
  summary: "Enlarges a picture by repeating its pixels.",
  example: { box: "#scale_by (1 2)", send: "1 2 1 # 5 6", gives: "1 4 1 # 5 5 6 6" },
  settings: { factor: factorFor((fraction) => `to shrink, use ${inverse("#downscale_by", fraction)}`) },
  args: ["factor…"],
  grid(x, { factor }, box) {
    adviseOnFraction(box);
    return select(
      x,
      extentOf(x).map((length, dim) => axis(length * factor[dim], { divisor: factor[dim] })),
    );
  },
});

/** A larger block is summed down and then across. */
const MAX_WHOLE_BLOCK = 64;

const downscaleBy = defineObject({
  name: "#downscale_by",
  summary: "Shrinks a picture to one pixel for each whole block.",
  example: { box: "#downscale_by 2 smoothly", send: "2 2 1 # 10 20 30 40", gives: "1 1 1 # 25" },
  settings: {
    factor: factorFor((fraction) => `to scale by that much, use ${inverse("#downscale_by", fraction)}`),
    smoothly: setting.flag("Takes the mean of each block, not its top left pixel."),
  },
  args: (args) => (args[0] === "smoothly" ? ["smoothly"] : ["factor", "smoothly"]),
  grid(picture, { factor, smoothly }, box) {
    adviseOnFraction(box);
    const corners = extentOf(picture).map((length, dim) =>
      axis(Math.floor(length / factor[dim]), { step: factor[dim] }),
    );
    if (!smoothly || corners.some(({ length }) => length === 0)) return select(picture, corners);
    const summed = (x: Grid, step: readonly [number, number]): Grid =>
      convolve(x, Grid.constant(step, [1], x.type), { edge: "none", step });
    const area = factor[0] * factor[1];
    const blockSums = (x: Grid): Grid =>
      area <= MAX_WHOLE_BLOCK ? summed(x, factor) : summed(summed(x, [factor[0], 1]), [1, factor[1]]);
    return inWide(picture, (x) => blockSums(x).op("/", area));
  },
});

const scaleTo = defineObject({
  name: "#scale_to",
  summary: "Scales a picture to a size.",
  example: { box: "#scale_to (0 4)", send: "1 2 1 # 5 6", gives: "2 4 1 # 5 5 6 6 5 5 6 6" },
  settings: {
    size: setting.pair("(h w). A 0 keeps the aspect ratio.", [0, 0], { least: 0 }).at(1),
    smoothly: setting.flag("Resamples with a triangle filter, not with the nearest pixel."),
  },
  args: (args) => (args.at(-1) === "smoothly" ? (args.length === 1 ? ["smoothly"] : ["size", "smoothly"]) : ["size…"]),
  grid(picture, { size, smoothly }) {
    const extent = extentOf(picture);
    if (extent.includes(0)) fail(`cannot scale an empty picture, of dims ${showDims(picture.dims)}`);
    const scaleOf = (dim: number): number => size[dim] / extent[dim] || 1;
    const wanted = extent.map((length, dim) => size[dim] || Math.max(1, Math.round(length * scaleOf(1 - dim))));
    if (smoothly) return resized(picture, wanted);
    return select(
      picture,
      wanted.map((length, dim) => axis(length, { step: extent[dim], divisor: length })),
    );
  },
});

const remapImage = defineObject({
  name: "#remap_image",
  summary: "Moves the pixels of a picture, by a map that the patch computes.",
  details:
    "For each picture, outlet 1 sends the [rows, columns, 2] map of its positions. A map that arrives at inlet 1 " +
    "indexes the picture as #store does, and the result leaves by outlet 0. A float map is sampled bilinearly.",
  example: { send: ["1 2 1 # 10 20", "1: 1 2 f # 0 0.5"], gives: ["1: 1 2 2 # 0 0 0 1", "1 1 # 15"] },
  outlets: 2,
  create({ outlets }) {
    let picture: Grid | undefined;
    const offer = (input: Grid): void => {
      const extent = extentOf(input);
      checkDims([...extent, 2], "int32");
      picture = input;
      outlets[1].send(extent.includes(0) ? Grid.of([...extent, 2], []) : join(coordinates(...extent), 2));
    };
    const remap = (map: Grid): void => {
      if (!picture) fail("expected a picture at inlet 0 first");
      outlets[0].send(isFloat(map.type) ? sample(picture, map) : lookup(picture, map));
    };
    return [{ grid: offer }, { grid: remap }];
  },
});

/** Turns vectors in the plane of two of their axes. */
export function rotated(vectors: Grid, angle: number, i: number, j: number): Grid {
  const n = lastLength(vectors.dims);
  const radians = (angle * Math.PI) / 18000;
  const matrix = Array.from({ length: n * n }, (_, at) => Number(at % (n + 1) === 0));
  matrix[i * n + i] = matrix[j * n + j] = Math.cos(radians);
  matrix[j * n + i] = Math.sin(radians);
  matrix[i * n + j] = -Math.sin(radians);
  const turned = inner(vectors.cast("float64"), Grid.of([n, n], matrix, "float64"));
  return narrowed(rounded(turned, widened(vectors.type)), vectors.type);
}

const MAX_AXES = 64;

const rotate = defineObject({
  name: "#rotate",
  summary: "Turns positions around the origin.",
  details: "(y, x) becomes (y·cos + x·sin, x·cos − y·sin), rounded in integers.",
  example: { box: "#rotate 9000", send: "10 20", gives: "2 # 20 -10" },
  settings: {
    angle: setting.number("In hundredths of a degree.", 0).at(1),
    axis: setting.integers("i j n: turns axes i and j of vectors of n values.", [0, 1, 2], {
      least: 0,
      most: MAX_AXES,
    }),
  },
  args: ["angle"],
  grid(vectors, { angle, axis: axes }) {
    const [i, j, n] = axes;
    if (axes.length !== 3 || i === j || i >= n || j >= n)
      fail(`expected axis i j n, with two different axes below n, got ${axes.join(" ")}`);
    if (vectors.dims.length === 3 && vectors.dims[2] <= 4 && vectors.dims[2] !== n)
      fail(
        `expected ${n} coordinates in the last dimension, got dims ${showDims(vectors.dims)}; ` +
          `this box turns positions, and [#transform ${angle}] turns a picture`,
      );
    lastOf(vectors, "coordinates", n);
    return rotated(vectors, angle, i, j);
  },
});

export const CLASSES = [scaleBy, downscaleBy, scaleTo, remapImage, rotate];
