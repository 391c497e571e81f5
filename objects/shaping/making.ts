// Grids from numbers.
import {
  type Atom,
  allocate,
  checkDims,
  defineObject,
  fail,
  Grid,
  type GridType,
  type Handlers,
  isFloat,
  isFraction,
  isNumeric,
  LANE_OF,
  LIMITS,
  list,
  type NumberArray,
  type Operand,
  operandIn,
  positions,
  type Scalar,
  type Scalars,
  type Storage,
  setting,
  showAtom,
  showDims,
  sizeOf,
  textOf,
  typeNamed,
  Untyped,
} from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";

/** `from`, `from + step` and so on, up to but not including `to`. */
function count(type: GridType, from: Scalar, step: Scalar, length: number): Grid {
  const values = allocate(LANE_OF[type], length);
  if (values instanceof BigInt64Array)
    for (let i = 0; i < length; i++) values[i] = BigInt(from) + BigInt(i) * BigInt(step);
  else for (let i = 0; i < length; i++) values[i] = Number(from) + i * Number(step);
  return Grid.from([length], values).measured();
}

function lengthOf(from: Scalar, to: Scalar, step: Scalar, type: GridType): number {
  if (Number(step) === 0) fail("expected a step other than 0");
  const span = typeof from === "bigint" ? Number(BigInt(to) - from) : Number(to) - from;
  const length = Math.max(0, Math.ceil(span / Number(step)));
  if (!isFloat(type)) return length;
  // In float32, 0.3 is a little more than three times 0.1, and yet must be left out.
  const last = Number(from) + (length - 1) * Number(step);
  return length > 0 && (type === "float32" ? Math.fround(last) : last) === to ? length - 1 : length;
}

const forObject = defineObject({
  name: "#for",
  summary: "Counts from one bound up to, but not including, another.",
  details:
    "Numbers give [n]. Vectors of length k give every combination, [n₁, …, k]. A bang fires, and so does a new " +
    "from at inlet 0. The result has the type of any typed bound; else it is int32, or float32 if a bound has a fraction.",
  example: { box: "#for (0 0) (2 2)", send: "bang", gives: "2 2 2 # 0 0 0 1 1 0 1 1" },
  settings: {
    from: setting.operand("The first value.", 0),
    to: setting.operand("Where to stop.", 0).at(1),
    step: setting.operand("Never 0.", 1).at(2),
  },
  args: ["from", "to", "step"],
  messages: { "set from": "Sets from without firing." },
  create(box) {
    const { settings } = box;
    const counters: (typeof count)[] = [];
    const makerFor = memoizeLast((...given: Operand[]): (() => Grid) => {
      const hasFraction =
        given.every((bound) => bound instanceof Untyped) && given.some(({ numbers }) => numbers.some(isFraction));
      const bounds = box.typed(...given.map((bound) => (hasFraction ? bound.cast("float32") : bound)));
      const vector = bounds.find((bound) => bound.dims.length > 0);
      const width = vector?.size ?? 1;
      if (
        width < 1 ||
        width >= LIMITS.dimensions ||
        bounds.some(({ dims }) => dims.length > 1 || (dims[0] ?? width) !== width)
      )
        fail(
          `expected numbers, or vectors of one length from 1 to 15, got dims ${bounds.map(({ dims }) => showDims(dims)).join(", ")}`,
        );
      const { type } = bounds[0];
      const [from, to, step] = bounds.map((bound): Scalars => bounds[0].operand(bound).redim([width]).stored());
      const lengths = Array.from({ length: width }, (_, i) => lengthOf(from[i], to[i], step[i], type));
      const dims = checkDims(vector ? [...lengths, width] : lengths, type);
      if (sizeOf(dims) === 0) return () => Grid.of(dims, [], type);
      const counts = lengths.map((length, i) => {
        counters[i] ??= memoizeLast(count);
        return counters[i](type, from[i], step[i], length);
      });
      // Positions are made anew, since a reader may compute them, and they would then be kept.
      return () => (vector ? positions(counts) : counts[0]);
    });
    const fire = (from: Operand): void => {
      const result = makerFor(from, settings.to, settings.step)();
      settings.from = from;
      box.outlets[0].send(result);
    };
    const set = (atoms: readonly Atom[]): void => {
      settings.from = operandIn(list(atoms));
    };
    return { bang: () => fire(settings.from), operand: fire, messages: { set } };
  },
});

const utf8 = (text: string): Grid => {
  const bytes = new TextEncoder().encode(text);
  return Grid.from([bytes.length], bytes);
};

const importObject = defineObject({
  name: "#import",
  summary: "Collects numbers into grids.",
  details:
    "It emits a grid each time its dims are full. Without dims it makes one grid of each message, keeping the dims " +
    "of a grid or a literal. A symbol gives its UTF-8 bytes.",
  example: { box: "#import (2 2)", send: ["1 2 3", "4 5"], gives: "2 2 # 1 2 3 4" },
  settings: {
    dims: setting
      .optional(setting.integers("The dims of each grid, or per_message.", [], { least: 0 }), "per_message")
      .at(1),
    type: setting.gridType("The type of the grids.").also("cast"),
  },
  args: (args) => (args.length === 1 && typeNamed(args[0]) ? ["type"] : ["dims", "type"]),
  messages: {
    reset: "Pads the unfinished grid with 0 and emits it.",
    "to_ascii …": "Takes the bytes of these words.",
    per_message: "Forgets the dims.",
  },
  create(box) {
    const { settings } = box;
    let pieces: Grid[] = [];
    let collected = 0;
    const take = (operand: Operand): void => {
      const { dims, type } = settings;
      const grid = operand.cast(type);
      if (dims) collect(grid, dims);
      else box.outlets[0].send(grid.dims.length === 0 && operand instanceof Untyped ? grid.redim([1]) : grid);
    };
    const collect = (grid: Grid, dims: readonly number[]): void => {
      const { type } = grid;
      const size = sizeOf(checkDims(dims, type));
      if (size === 0) fail(`expected dims that hold at least 1 value, got ${showDims(dims)}`);
      pieces.push(grid.redim([grid.size]).computed());
      collected += grid.size;
      if (collected < size) return;
      const all = concatenated(
        pieces.map((piece) => piece.cast(type)),
        type,
      );
      const whole = Math.floor(collected / size);
      collected -= whole * size;
      pieces = [Grid.from([collected], all.slice(whole * size))];
      for (let i = 0; i < whole; i++) box.outlets[0].send(Grid.from(dims, all.subarray(i * size, (i + 1) * size)));
    };
    const messages: Handlers["messages"] = {
      reset() {
        if (settings.dims && collected > 0) take(new Untyped([Math.max(0, sizeOf(settings.dims) - collected)], [0]));
      },
      to_ascii: (atoms) => take(utf8(atoms.map(textOf).join(" "))),
      per_message() {
        settings.dims = undefined;
      },
    };
    return { operand: take, symbol: (text) => take(utf8(text)), messages };
  },
});

function concatenated(pieces: readonly Grid[], type: GridType): Storage {
  const all = allocate(
    LANE_OF[type],
    pieces.reduce((total, piece) => total + piece.size, 0),
  );
  let at = 0;
  for (const piece of pieces) {
    (all as NumberArray).set(piece.stored() as NumberArray, at);
    at += piece.size;
  }
  return all;
}

const pack = defineObject({
  name: "#pack",
  summary: "Makes a grid of the numbers at its inlets.",
  details:
    "It has an inlet for each value. Any inlet fires, and so does a bang. A list fills the inlets from its own on.",
  example: { box: "#pack 2", send: ["1: 7", "3"], gives: ["2 # 0 7", "2 # 3 7"] },
  settings: {
    dims: setting.integers("A count, or dims.", [2], { least: 1 }),
    type: setting.gridType("The type of the grid.").also("cast"),
    trigger_by: setting.choice("Which inlets fire.", ["any"]),
  },
  args: (args) => (args.length === 1 && typeNamed(args[0]) ? ["type"] : ["dims", "type"]),
  messages: { "set value": "At any inlet, stores without firing." },
  create(box) {
    const { dims } = box.settings;
    if (sizeOf(dims) > LIMITS.ports) fail(`${sizeOf(dims)} inlets are past the limit of ${LIMITS.ports}`);
    const values: Scalar[] = new Array(sizeOf(dims)).fill(0);
    const bang = (): void => box.outlets[0].send(Grid.of(box.settings.dims, values, box.settings.type));
    return values.map((_, index): Handlers => {
      const set = (atoms: readonly Atom[]): void => {
        const numbers = atoms.map((atom) => (isNumeric(atom) ? atom : fail(`expected numbers, got ${showAtom(atom)}`)));
        for (let i = 0; i < numbers.length && index + i < values.length; i++) values[index + i] = numbers[i];
      };
      const setAndFire = (atoms: readonly Atom[]): void => {
        set(atoms);
        bang();
      };
      return { list: setAndFire, messages: { set } };
    });
  },
});

export const CLASSES = [forObject, importObject, pack];
