// Runs a shader over a picture: its results are either colours or the places to sample.
import {
  type Box,
  broadcast,
  channel,
  type Edge,
  fail,
  Grid,
  isFloat,
  join,
  sample,
  showDims,
} from "../../../runtime/index.ts";
import { operate } from "../../computing/arithmetic.ts";
import { alphaOf, checkPicture, colourCount, hasAlpha, scaledTo, toLevels } from "../frames.ts";
import type { Inputs, Program } from "./program.ts";
import { dimsOf, mul, spread, sub, type Value } from "./values.ts";

type Host = Pick<Box, "session" | "settings">;

/** The centres of the pixels along one dimension, from 0 to 1. */
function centres(dims: readonly number[], dim: number): Grid {
  const length = dims[dim];
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) values[i] = (i + 0.5) / length;
  return Grid.from([1, 1, 1].with(dim, length), values);
}

/** What a shader sees of a picture, of the box's settings, and of the grids at its further inlets. */
export function inputsFor(picture: Grid, box: Host, further: readonly Grid[] = []): Inputs {
  const { dims } = checkPicture(picture);
  const [rows, columns] = dims;
  const planes = new Map<string, Value>();
  const scaled = new Map<Grid, Grid>();

  /** Channel 3 is alpha. Integers count from 0 to 255, and so do the floats of the picture at inlet 0. */
  const planeOf = (inlet: number, wanted: number): Value => {
    const given = inlet === 0 ? picture : checkPicture(further[inlet - 1], `a picture at inlet ${inlet}`);
    if (wanted === 3 && !hasAlpha(given)) return 1;
    const index = wanted === 3 ? given.dims[2] - 1 : wanted % colourCount(given);
    const key = `${inlet} ${index}`;
    if (!scaled.has(given)) scaled.set(given, scaledTo(picture, given));
    if (!planes.has(key)) {
      const plane = channel(scaled.get(given) as Grid, index).cast("float32");
      planes.set(key, inlet > 0 && isFloat(given.type) ? plane : plane.op("*", 1 / 255));
    }
    return planes.get(key) as Value;
  };
  const numbers: Readonly<Record<string, number>> = {
    aspect: columns / rows,
    rows,
    columns,
    t: box.session.timeline.now / 1000,
    pi: Math.PI,
  };
  return {
    variable(name, index) {
      if (Object.hasOwn(box.settings, name)) return Number(box.settings[name]);
      if (Object.hasOwn(numbers, name)) return numbers[name];
      if (name === "x" || name === "y") return centres(dims, name === "y" ? 0 : 1);
      return name === "c" ? index : planeOf(0, "rgba".indexOf(name));
    },
    inlet(inlet, index) {
      const given = inlet === 0 ? picture : further[inlet - 1];
      if (given.dims.length === 3) return planeOf(inlet, index);
      if (given.dims.length > 1 || given.size === 0)
        fail(`expected a number, a list or a picture at inlet ${inlet}, got dims ${showDims(given.dims)}`);
      return given.numbers()[index % given.size];
    },
    random(limit) {
      const limits = spread(limit, [rows, columns, 1]);
      return operate(limits, "rand", limits, box);
    },
  };
}

/** Values from 0 to 1, one for each channel, as a picture of the same rows and columns as another. */
export function painted({ dims: [rows, columns] }: Grid, channels: readonly Value[]): Grid {
  const dims = dimsOf(channels);
  const levels = new Map([...new Set(channels)].map((value) => [value, toLevels(spread(mul(value, 255), dims))]));
  const pixels = join(
    channels.map((value) => levels.get(value) as Grid),
    2,
  );
  const isWhole = dims[0] === rows && dims[1] === columns;
  return isWhole ? pixels : broadcast(pixels.computed(), [rows, columns, channels.length]);
}

/** The picture that a program's results are the colours of. Alpha is kept, unless a fourth formula gives it. */
export function shaded(picture: Grid, program: Program, inputs: Inputs): Grid {
  const colours = program.run(inputs, program.results === 1 ? colourCount(picture) : program.results);
  const pixels = painted(picture, colours);
  return colours.length < 4 && hasAlpha(picture) ? join([pixels, toLevels(alphaOf(picture))], 2) : pixels;
}

/** A picture sampled at places that run from 0 to 1 down and across it. */
export function warped(picture: Grid, places: readonly Value[], edge: Edge): Grid {
  const [rows, columns] = picture.dims;
  const planes = places.map((place, dim) => spread(sub(mul(place, picture.dims[dim]), 0.5), [rows, columns, 1]));
  return sample(toLevels(picture), join(planes, 2), edge);
}
