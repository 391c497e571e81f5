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
} from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import {
  checkPicture,
  colourCount,
  hasAlpha,
  inRange,
  scaledTo,
  toLevels,
  whiteOf,
  withAlphaOf,
} from "../../runtime/picture/frames.ts";
import { operate } from "../computing/arithmetic.ts";
import { type Inputs, Program, type Wanted } from "./program.ts";
import { dimsOf, mul, spread, sub, type Value } from "./values.ts";

/** What a shader reads besides its picture. */
export interface Context {
  readonly box: Pick<Box, "session">;
  /** Further names for the formula. One formula must always be given the same names. */
  readonly variables?: Readonly<Record<string, number>>;
  /** `$f2` and up. */
  readonly further?: readonly Grid[];
  /** The value that stands for 1, if it is not the session's. */
  readonly white?: number;
}

/** A user's compiled formula, or the text of a built-in one. */
type Shader = Program | string;

const builtIns = new Map<string, Program>();

function compiled(shader: Shader, { variables = {} }: Context): Program {
  if (typeof shader !== "string") return shader;
  const program = builtIns.get(shader) ?? new Program(shader, Object.keys(variables));
  builtIns.set(shader, program);
  return program;
}

const whiteIn = ({ box, white }: Context): number => white ?? whiteOf(box);

/** The centres of the pixels along one dimension, from 0 to 1. */
function centres(length: number, dim: number): Grid {
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) values[i] = (i + 0.5) / length;
  return Grid.from([1, 1, 1].with(dim, length), values);
}

const CENTRES = {
  y: memoizeLast((rows: number) => centres(rows, 0)),
  x: memoizeLast((columns: number) => centres(columns, 1)),
};

const ALPHA = 3;

function inputsFor(picture: Grid, context: Context): Inputs {
  const { box, variables, further = [] } = context;
  const { dims } = checkPicture(picture);
  const [rows, columns] = dims;
  const planes = new Map<string, Value>();
  const scaled = new Map<Grid, Grid>();

  /** A channel from 0 to 1. Floats at a further inlet are taken as they are. */
  const planeOf = (inlet: number, given: Grid, wanted: number): Value => {
    checkPicture(given, `a picture at inlet ${inlet}`);
    if (wanted === ALPHA && !hasAlpha(given)) return 1;
    const index = wanted === ALPHA ? given.dims[2] - 1 : wanted % colourCount(given);
    const key = `${inlet} ${index}`;
    if (!scaled.has(given)) scaled.set(given, scaledTo(picture, given));
    if (!planes.has(key)) {
      const plane = channel(scaled.get(given) as Grid, index).cast("float32");
      planes.set(key, inlet > 0 && isFloat(given.type) ? plane : plane.op("*", 1 / whiteIn(context)));
    }
    return planes.get(key) as Value;
  };
  const inlet = (number: number, index: number): Value => {
    const given = number === 0 ? picture : further[number - 1];
    if (given.dims.length === 3) return planeOf(number, given, index);
    if (given.dims.length > 1 || given.size === 0)
      fail(`expected a number, a list or a picture at inlet ${number}, got dims ${showDims(given.dims)}`);
    return given.numbers()[index % given.size];
  };
  const time = box.session.timeline.now / 1000;
  const numbers: Record<string, number> = { aspect: columns / rows, rows, columns, t: time, pi: Math.PI, ...variables };
  return {
    inlet,
    variable(name, index) {
      if (Object.hasOwn(numbers, name)) return numbers[name];
      if (name === "x" || name === "y") return CENTRES[name](name === "y" ? rows : columns);
      return name === "c" ? index : inlet(name.endsWith("2") ? 1 : 0, "rgba".indexOf(name[0]));
    },
    random(limit) {
      const limits = spread(limit, [rows, columns, 1]);
      return operate(limits, "rand", limits, box);
    },
  };
}

/** Values from 0 to 1, one for each channel, as a picture of the same rows and columns as another. */
function painted({ dims: [rows, columns] }: Grid, channels: readonly Value[], white: number): Grid {
  const dims = dimsOf(channels);
  const distinct = [...new Set(channels)];
  const planes = distinct.map((value) => toLevels(spread(mul(value, white), dims), white));
  const pixels = join(
    channels.map((value) => planes[distinct.indexOf(value)]),
    2,
  );
  const isWhole = dims[0] === rows && dims[1] === columns;
  return inRange(isWhole ? pixels : broadcast(pixels.computed(), [rows, columns, channels.length]), white);
}

/**
 * The picture that a shader gives the colours of. One formula makes as many colour channels as `colours` says,
 * and three make RGB. Alpha is kept, unless there is a second or a fourth formula to give it.
 */
export function shaded(picture: Grid, shader: Shader, context: Context, colours = colourCount(picture)): Grid {
  const program = compiled(shader, context);
  const givesAlpha = program.results % 2 === 0;
  const channels: Wanted[] = [0, 1, 2]
    .slice(0, program.results > 2 ? 3 : colours)
    .map((c) => [program.results > 2 ? c : 0, c]);
  if (givesAlpha) channels.push([program.results - 1, ALPHA]);
  const pixels = painted(picture, program.run(inputsFor(picture, context), channels), whiteIn(context));
  return givesAlpha ? pixels : withAlphaOf(picture, pixels, whiteIn(context));
}

/** Like `shaded`, for one formula that makes an opaque picture of the same dims. */
export function generated(picture: Grid, shader: Shader, context: Context): Grid {
  const channels = [0, 1, 2].slice(0, colourCount(picture)).map((c): Wanted => [0, c]);
  const colours = compiled(shader, context).run(inputsFor(picture, context), channels);
  return painted(picture, hasAlpha(picture) ? [...colours, 1] : colours, whiteIn(context));
}

/** A picture sampled at the places that a shader gives, which run from 0 to 1 down and across it. */
export function warped(picture: Grid, shader: Shader, context: Context, edge: Edge): Grid {
  const places = compiled(shader, context).run(inputsFor(picture, context), [
    [0, 0],
    [1, 1],
  ]);
  const [rows, columns] = picture.dims;
  const planes = places.map((place, dim) => spread(sub(mul(place, picture.dims[dim]), 0.5), [rows, columns, 1]));
  const white = whiteIn(context);
  return inRange(sample(toLevels(picture, white), join(planes, 2), edge), white);
}
