// Runs a shader over a picture: its results are either colours or the places to sample.
import { type Box, choose, type Edge, type Grid, type GridType, isFloat, sample } from "../../runtime/index.ts";
import { colourCount, extentOf, hasAlpha, inRange, weightedByAlpha, whiteOf } from "../../runtime/picture/index.ts";
import { compile } from "./compiler.ts";
import { parseFormula, resultCount, type Statement } from "./parser.ts";
import { ALPHA, kindsIn, Pictures, type Reading } from "./picture-scope.ts";
import { type Runner, runnerOf } from "./running.ts";
import { clamp, type Frame, Graph, type Value } from "./values.ts";

/** What a shader reads besides its picture. */
export interface Context {
  readonly box: Pick<Box, "session">;
  /** Further names for the formula. One formula must always be given the same names. */
  readonly variables?: Readonly<Record<string, number>>;
  /** `$f2` and up. */
  readonly further?: readonly Grid[];
  readonly edge?: Edge;
}

/** A formula is compiled anew for each kind of frame, such as grey or 16 bits. Past this many it starts afresh. */
const MAX_KEPT = 32;

export function keptIn<T>(kept: Map<string, T>, key: string, make: () => T): T {
  let value = kept.get(key);
  if (value === undefined) {
    if (kept.size >= MAX_KEPT) kept.clear();
    value = make();
    kept.set(key, value);
  }
  return value;
}

/** Gives the results of the formula as they are for each of some channels. */
type ResultsOf = (channels: readonly number[]) => Value[][];

/** A formula over pictures. */
export class Shader {
  /** How many formulas it has, not counting definitions. */
  readonly results: number;
  readonly #statements: readonly Statement[];
  readonly #runners = new Map<string, Runner>();

  constructor(text: string) {
    this.#statements = parseFormula(text);
    this.results = resultCount(this.#statements);
  }

  /** Fails at any mistake, and gives the number of inlets that it reads. */
  check(): number {
    const pictures = new Pictures(new Graph("float32"), { kinds: [{ channels: 3, white: 255 }], edge: "wrap" });
    compile(this.#statements, pictures.scope(0));
    return pictures.inlets;
  }

  /** Computes the channels that `write` gives. `purpose` names all that `write` depends on, beside the inputs. */
  run(
    picture: Grid,
    { box, variables, further = [], edge = "wrap", isRaw }: Context & Pick<Reading, "isRaw">,
    purpose: string,
    write: (resultsOf: ResultsOf, pictures: Pictures) => Value[],
  ): Grid {
    const frame: Frame = { session: box.session, inputs: [picture, ...further], size: extentOf(picture), variables };
    const kinds = kindsIn(frame);
    const key = `${purpose} ${edge} ${picture.type} ${kinds.map(({ channels, white }) => `${channels} ${white}`)}`;
    const compiled = (): Runner => {
      const graph = new Graph(picture.type === "float64" ? "float64" : "float32");
      const pictures = new Pictures(graph, { kinds, edge, isRaw, variables: Object.keys(variables ?? {}) });
      const resultsOf: ResultsOf = (channels) => compile(this.#statements, ...channels.map((c) => pictures.scope(c)));
      return runnerOf(write(resultsOf, pictures));
    };
    return keptIn(this.#runners, key, compiled)(frame);
  }
}

const builtIns = new Map<string, Shader>();

/** A user's shader, or the text of a built-in one. */
function shaderOf(shader: Shader | string): Shader {
  if (typeof shader !== "string") return shader;
  if (!builtIns.has(shader)) builtIns.set(shader, new Shader(shader));
  return builtIns.get(shader) as Shader;
}

/** What becomes of a picture's alpha where the formula gives none. */
type Alpha = "kept" | "opaque";

function painted(picture: Grid, shader: Shader, context: Context, colours: number, alpha: Alpha): Grid {
  const white = whiteOf(picture, { session: context.box.session });
  const type: GridType = isFloat(picture.type) ? picture.type : white === 1 ? "float32" : "int32";
  // Either way, NaN is black.
  const levelOf = (share: Value): Value => {
    const level = white === 1 ? share : share.op("*", white);
    return (isFloat(type) ? level.op("==", level).choose(level, 0) : clamp(level.op("+", 0.5), 0, white)).cast(type);
  };
  const { results } = shader;
  const givesAlpha = results % 2 === 0;
  const pixels = shader.run(picture, context, `${colours} ${alpha}`, (resultsOf, pictures) => {
    const wanted = [...[0, 1, 2].slice(0, results > 2 ? 3 : colours), ...(givesAlpha ? [ALPHA] : [])];
    const indexFor = (c: number): number => (c === ALPHA ? results - 1 : results > 2 ? c : 0);
    const channels = resultsOf(wanted).map((values, i) => levelOf(values[indexFor(wanted[i])]));
    if (givesAlpha || !hasAlpha(picture)) return channels;
    return [
      ...channels,
      alpha === "kept" ? pictures.stored(0, picture.dims[2] - 1, type) : pictures.graph.constant(white, type),
    ];
  });
  return isFloat(type) ? pixels.withWhite(white) : inRange(pixels, white);
}

/**
 * The picture that a shader gives the colours of. One formula makes as many colour channels as `colours` says,
 * and three make RGB. Alpha is kept, unless there is a second or a fourth formula to give it.
 */
export function shaded(picture: Grid, shader: Shader | string, context: Context, colours = colourCount(picture)): Grid {
  return painted(picture, shaderOf(shader), context, colours, "kept");
}

/** Like `shaded`, for one formula that makes an opaque picture of the same dims. */
export function generated(picture: Grid, formula: string, context: Context): Grid {
  return painted(picture, shaderOf(formula), context, colourCount(picture), "opaque");
}

/** A grid of [rows, columns] or a picture, sampled at the places that a shader gives, from 0 to 1 down and across. */
export function warped(grid: Grid, shader: Shader | string, context: Context & { readonly edge: Edge }): Grid {
  const picture = grid.dims.length === 2 ? grid.redim([...grid.dims, 1]) : grid;
  const hasFloats = isFloat(grid.type);
  // Rounding hides a small miss of a pixel's centre. In floats it would blur a state that is fed back.
  const map = shaderOf(shader).run(picture, context, "places", (resultsOf, pictures) =>
    resultsOf([0, 1]).map((results, dim) => pictures.position(results[dim], 0, dim, hasFloats)),
  );
  const moved = weightedByAlpha(grid, (values) => sample(values, map, context.edge));
  // A place that is NaN gives NaN, which in integers is black already.
  const mayBeNaN = hasFloats && typeof shader !== "string";
  return mayBeNaN ? choose(moved.op("==", moved), moved, 0).withWhite(grid.white) : moved;
}
