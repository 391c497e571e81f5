// Objects that work on the positions of pixels.
import {
  checkDims,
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
  setting,
  showDims,
  widened,
} from "../../runtime/index.ts";
import { angle, extentOf, lastOf, mixing, narrowed, rounded } from "../../runtime/picture/index.ts";

const remapImage = defineObject({
  name: "#remap_image",
  summary: "Moves the pixels of a picture, by a map that the patch computes.",
  details:
    "For each picture, outlet 1 sends the [rows, columns, 2] map of its positions. A map that arrives at inlet 1 " +
    "indexes the picture as #store does, and the result leaves by outlet 0. A float map is sampled bilinearly.",
  example: { send: ["1 2 1 # 10 20", "1: 1 2 f # 0 0.5"], gives: ["1: 1 2 2 # 0 0 0 1", "1 1 # 15"] },
  outlets: 2,
  picture: "moves",
  create(box) {
    const { outlets } = box;
    let picture: Grid | undefined;
    const offer = (input: Grid): void => {
      const extent = extentOf(input);
      checkDims([...extent, 2], "int32");
      picture = input;
      outlets[1].send(extent.includes(0) ? Grid.of([...extent, 2], []) : join(coordinates(...extent), 2));
    };
    const remap = (map: Grid): void => {
      if (!picture) fail("expected a picture at inlet 0 first");
      const sampled = (values: Grid): Grid => sample(values, map);
      if (!isFloat(map.type)) outlets[0].send(lookup(picture, map));
      else outlets[0].send(map.dims.length === 3 ? mixing(picture, box, sampled) : sampled(picture));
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
    angle: angle("How far.").at(1),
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

export const CLASSES = [remapImage, rotate];
