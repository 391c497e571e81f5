// What a formula reads of pictures: the place of a pixel, and the channels of each inlet, there or anywhere.
import { type Edge, fail, Grid, showDims, type White } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { asPicture, checkPicture, premultiplied, scaledTo, whiteOf } from "../../runtime/picture/index.ts";
import type { Scope } from "./expressions.ts";
import { pick } from "./functions.ts";
import { BY_COLUMN, BY_PIXEL, BY_ROW, type Frame, type Graph, type Source, type Value } from "./values.ts";

export const ALPHA = 3;

export const PICTURE_NAMES: Readonly<Record<string, string>> = {
  x: "The pixel's centre, from 0 to 1 across.",
  y: "The pixel's centre, from 0 to 1 down.",
  u: "x from the middle, in heights of the picture.",
  v: "y from the middle.",
  aspect: "The width over the height.",
  rows: "The height, in pixels.",
  columns: "The width, in pixels.",
  c: "The channel that is being computed.",
  ...Object.fromEntries(
    ["red", "green", "blue", "alpha"].flatMap((name) => [
      [name[0], `The input's ${name}.`],
      [`${name[0]}2`, `The ${name} at inlet 1.`],
    ]),
  ),
};

/** The centres of the pixels along one dimension, from 0 to 1. */
function centres(length: number, dim: number): Grid {
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) values[i] = (i + 0.5) / length;
  return Grid.from([1, 1, 1].with(dim, length), values);
}

/** All that a compiled formula depends on, of what has come to an inlet. A number or a list has no white. */
export interface Kind {
  readonly channels: number;
  readonly white?: White;
}

export function kindsIn(frame: Frame): Kind[] {
  return frame.inputs.map((given, inlet) => {
    if (given.dims.length === 3 || inlet === 0) {
      checkPicture(given, inlet === 0 ? undefined : `a picture at inlet ${inlet}`);
      return { channels: given.dims[2], white: whiteOf(given, frame) };
    }
    if (given.dims.length > 1 || given.size === 0)
      fail(`expected a number, a list or a picture at inlet ${inlet}, got dims ${showDims(given.dims)}`);
    return { channels: given.size };
  });
}

export interface Reading {
  /** By inlet. One that is missing is a number. */
  readonly kinds: readonly Kind[];
  readonly edge: Edge;
  /** The names of the frame's variables. */
  readonly variables?: readonly string[];
  /** Whether values are taken as they are, and not from 0 to 1 and weighted by alpha. */
  readonly isRaw?: boolean;
}

/** Float32 misses the centre of a pixel by less than this share of the picture. */
const ROUNDING = 2 ** -21;

/** The values of the pictures at some inlets. It holds for any frame whose inputs are of the same kinds. */
export class Pictures {
  readonly graph: Graph;
  /** How many inlets have been read, counting those between. */
  inlets = 1;
  readonly #reading: Reading;

  constructor(graph: Graph, reading: Reading) {
    this.graph = graph;
    this.#reading = reading;
  }

  /** The scope of the formula for one channel. */
  scope(c: number): Scope {
    const { graph } = this;
    const { variables = [] } = this.#reading;
    return {
      graph,
      names: [...Object.keys(PICTURE_NAMES), ...variables],
      hasEveryOperator: this.#reading.isRaw,
      literal: (number) => graph.constant(number),
      named: (name) => {
        if (variables.includes(name))
          return graph.given(`variable ${name}`, (frame) => frame.variables?.[name] ?? 0, true);
        return name === "c" ? graph.constant(c) : this.#named(name);
      },
      inlet: (index) => this.channel(index, c),
      pixel: (inlet, y, x, channel = graph.constant(c)) =>
        pick(channel, ...[0, 1, 2, ALPHA].map((each) => this.#between(inlet, y, x, each))),
    };
  }

  /** Red, green, blue or alpha at the pixel itself. Grey serves for all three colours. */
  channel(inlet: number, wanted: number): Value {
    return this.#ofInlet(inlet, wanted, (index, white) => this.#scaled(this.stored(inlet, index), white));
  }

  /** A channel on the picture's own scale. */
  stored(inlet: number, index: number, type = this.graph.real): Value {
    const read = (frame: Frame): Grid => scaledTo(frame.size, pictureAt(frame, inlet, this.#reading.isRaw));
    return this.graph.grid({ key: `inlet ${inlet}`, read }, type, index);
  }

  /** A place from 0 to 1 as a position in pixels. `isExact` lands on a centre that it only misses by rounding. */
  position(place: Value, inlet: number, dim: number, isExact: boolean): Value {
    const length = this.graph.given(`length ${inlet} ${dim}`, ({ inputs }) => inputs[inlet].dims[dim]);
    const { edge } = this.#reading;
    const period = edge === "wrap" ? 1 : edge === "mirror" && length.op("-", 1).op("*", 2).op("/", length);
    const position = (period ? place.modulo(period) : place).op("*", length).op("-", 0.5).cast(this.graph.real);
    if (!isExact) return position;
    const centre = position.op("+", 0.5).op("floor");
    return position.op("abs-", centre).op("<", length.op("*", ROUNDING)).choose(centre, position).cast(this.graph.real);
  }

  #named(name: string): Value {
    const { graph } = this;
    const dim = ["y", "x"].indexOf(name);
    if (dim >= 0) {
      const line = memoizeLast((length: number) => centres(length, dim));
      const source: Source = { key: name, read: ({ size }) => line(size[dim]) };
      return graph.grid(source, graph.real, 0, dim === 0 ? BY_ROW : BY_COLUMN);
    }
    // `size` is that of a table while the rows of a lattice are computed.
    const length = (dim: number): Value => graph.given(`length 0 ${dim}`, ({ inputs }) => inputs[0].dims[dim]);
    if (name === "rows" || name === "columns") return length(name === "rows" ? 0 : 1);
    if (name === "aspect") return length(1).op("/", length(0));
    if (name === "u") return this.#named("x").op("-", 0.5).op("*", this.#named("aspect"));
    if (name === "v") return this.#named("y").op("-", 0.5);
    return this.channel(name.endsWith("2") ? 1 : 0, "rgba".indexOf(name[0]));
  }

  #scaled(value: Value, white: White): Value {
    return white === 1 || this.#reading.isRaw ? value : value.op("*", 1 / white);
  }

  /** A number or a list stands for a picture of that colour. */
  #ofInlet(inlet: number, wanted: number, ofPicture: (index: number, white: White) => Value): Value {
    const { graph } = this;
    this.inlets = Math.max(this.inlets, inlet + 1);
    const { channels, white } = this.#reading.kinds[inlet] ?? { channels: 1 };
    if (white) {
      if (wanted !== ALPHA) return ofPicture(channels < 3 ? 0 : wanted, white);
      return channels % 2 === 0 ? ofPicture(channels - 1, white) : graph.constant(this.#reading.isRaw ? white : 1);
    }
    const index = wanted % channels;
    return graph.given(`inlet ${inlet} ${index}`, ({ inputs }) => inputs[inlet].numbers()[index], true);
  }

  #between(inlet: number, y: Value, x: Value, wanted: number): Value {
    const { graph } = this;
    const { edge, isRaw } = this.#reading;
    return this.#ofInlet(inlet, wanted, (index, white) => {
      const { channels } = this.#reading.kinds[inlet];
      const args = [y, x].map((place, dim) => this.position(place, inlet, dim, true));
      const sampled = (key: string, read: Source["read"], channel: number): Value =>
        graph.value(
          `sample ${key} ${channel}`,
          graph.real,
          { kind: "sample", source: { key, read }, edge, channel },
          args,
          {
            varies: BY_PIXEL,
            grows: false,
          },
        );
      const plain = (frame: Frame): Grid => pictureAt(frame, inlet, isRaw);
      if (isRaw || channels % 2 === 1 || wanted === ALPHA)
        return this.#scaled(sampled(`inlet ${inlet}`, plain, index), white);
      const weighted = (channel: number): Value =>
        sampled(`weighted ${inlet}`, (frame) => premultiplied(plain(frame)), channel);
      return this.#scaled(weighted(index).op("/", weighted(channels - 1)), white);
    });
  }
}

function pictureAt(frame: Frame, inlet: number, isRaw = false): Grid {
  return isRaw ? frame.inputs[inlet] : asPicture(frame.inputs[inlet], frame);
}
