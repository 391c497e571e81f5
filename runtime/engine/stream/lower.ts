// Turns each step of a recipe into terms for the cells of a raster. For bytes r, g and b, the steps
//   [#inner (3 1 # 77 150 29)] -> [# >> 8] -> [# + 16]
// become the one term  ((77·r + 150·g + 29·b) >> 8) + 16,  with the range 16…271.
import type { Arithmetic } from "../../numbers/arithmetic.ts";
import type { Operator } from "../../numbers/operator.ts";
import { type Axis, axis, isIdentity, sourceIndices } from "../axis.ts";
import { type ConvolveStep, type FoldStep, heldBy, type Node, operandsOf, type Recipe, sizeOf } from "../node.ts";
import { LANE_OF } from "../storage.ts";
import { TERMS } from "./arithmetics.ts";
import { convert } from "./casts.ts";
import { Cells, pointwise, runsOf } from "./cells.ts";
import { convolution, foldProducts } from "./convolution.ts";
import { groupsOf, leadingRaster, ownRaster, type Raster } from "./raster.ts";
import { type Input, itemNumber, readInPlace, readItems, readLine, readRows, readSetting } from "./reads.ts";
import { lowerRoutine } from "./routines.ts";
import { type Picture, readBetween } from "./sampling.ts";
import type { Settings } from "./settings.ts";
import { type Field, Stages } from "./stages.ts";
import { lineDimension, MAX_PLANES, slotsOf } from "./survey.ts";
import { NotStreamable, type Term } from "./terms.ts";

/** Thrown for a node that cannot stream where it is used, and has to be computed first. */
export class NeedsValues {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }
}

/** Offsets within a row are 32-bit. */
const MAX_VALUES_IN_A_ROW = 2 ** 24;

const sameRaster = (a: Raster, b: Raster): boolean => a.rows === b.rows && a.columns === b.columns;

function planesOf(cells: Cells): readonly Term[] {
  if (cells.depth > MAX_PLANES) throw new NotStreamable();
  return cells.planes;
}

export class Lowering {
  readonly stages = new Stages();
  readonly #indices: ReadonlyMap<Node, number>;
  readonly #firstSlots: ReadonlyMap<Node, number>;
  readonly #settings: Settings;
  readonly #done = new Map<string, Cells>();

  constructor(nodes: readonly Node[], settings: Settings) {
    this.#indices = new Map(nodes.map((node, index) => [node, index]));
    this.#firstSlots = slotsOf(nodes);
    this.#settings = settings;
  }

  result(node: Node, raster: Raster): Field {
    const { interleaved, depth } = this.#lower(node, raster);
    return { term: interleaved, raster, depth };
  }

  /** The term of a node, if the result's own raster has one. */
  termOf(node: Node, raster: Raster): Term | undefined {
    return this.#done.get(this.#keyOf(node, raster))?.interleaved;
  }

  #keyOf(node: Node, { rows, columns }: Raster): string {
    return `${this.#indices.get(node)} ${rows} ${columns}`;
  }

  #memoized(key: string, make: () => Cells): Cells {
    const cells = this.#done.get(key) ?? make();
    this.#done.set(key, cells);
    return cells;
  }

  #lower(node: Node, raster: Raster): Cells {
    try {
      return this.#memoized(this.#keyOf(node, raster), () =>
        node.recipe ? this.#lowerStep(node, node.recipe, raster) : this.#read(node, raster),
      );
    } catch (signal) {
      throw signal instanceof NotStreamable && node.recipe ? new NeedsValues(node) : signal;
    }
  }

  #input(node: Node): Input {
    if (!node.held) throw new NeedsValues(node);
    const { lane, range } = node.held;
    return { input: this.#indices.get(node) as number, size: node.size, lane, range };
  }

  #slot(node: Node, constant = 0): number {
    return (this.#firstSlots.get(node) as number) + constant;
  }

  #read(node: Node, raster: Raster): Cells {
    if (node.size / raster.rows > MAX_VALUES_IN_A_ROW) throw new NotStreamable();
    const depth = node.size / raster.rows / raster.columns;
    return Cells.ofInterleaved(readInPlace(this.#input(node), raster, depth), depth);
  }

  #lowerStep(node: Node, recipe: Recipe, raster: Raster): Cells {
    const { step, inputs, constants } = recipe;
    const x = TERMS[node.type];
    const depth = node.size / raster.rows / raster.columns;
    if (depth * raster.columns > MAX_VALUES_IN_A_ROW) throw new NotStreamable();
    if (looksUpRows(recipe, raster)) return this.#lookUpRows(recipe, raster, depth);
    const own = ownRaster(node, recipe);
    const movesCells = own !== undefined && sameRaster(own, raster);
    const keepsGroups =
      step.kind !== "convolve" &&
      step.kind !== "routine" &&
      groupsOf(node, recipe) % (raster.rows * raster.columns) === 0;
    if (!(movesCells || keepsGroups)) throw new NotStreamable();
    const input = (index: number): Cells => this.#lower(inputs[index], raster);
    const allInputs = (): Cells[] => inputs.map((_, index) => input(index));
    const setting = (index: number): Term[] => this.#settings.terms(this.#slot(node, index));
    switch (step.kind) {
      case "reshape":
        return input(0);
      case "cast":
        return pointwise([input(0)], (a) => convert(a, LANE_OF[node.type]));
      case "map": {
        const narrowed = sameRaster(leadingRaster(node), raster) && convolutionNarrowedBy(node);
        if (narrowed) return this.#convolved(node, narrowed);
        return map(x, step.operator, [...allInputs(), ...constants.map((_, i) => pattern(setting(i), depth))]);
      }
      case "choose":
        return pointwise(allInputs(), x.choose);
      case "repeat":
        return pattern(setting(0), depth);
      case "fold":
        return fold(x, step, input(0), constants.length > 0 ? setting(0) : undefined);
      case "inner": {
        const rows = runsOf(setting(0), constants[0].size / constants[0].dims[0]);
        const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
        const [seed] = setting(1);
        const vectors = runsOf(planesOf(input(0)), rows.length);
        return Cells.ofPlanes(
          vectors.flatMap((vector) => columns.map((column) => foldProducts(x, step, seed, vector, column))),
        );
      }
      case "convolve":
        return this.#convolved(node, step);
      case "select":
        if (movesCells) return this.#resample(node, recipe, step.axes);
        return selectChannels(x, input(0), inputs[0], step.axes);
      case "lookup":
        return this.#lookUp(node, recipe, input(0), depth);
      case "sample": {
        if (depth > MAX_PLANES) throw new NotStreamable();
        const picture = this.#picture(inputs[1]);
        return Cells.ofPlanes(
          runsOf(planesOf(input(0)), 2).flatMap(([y, x]) => readBetween(picture, step.edge, y, x, node.type)),
        );
      }
      case "whole":
        throw new NotStreamable();
      case "routine": {
        const { routine, firstPicture } = step;
        const planes = lowerRoutine(routine, {
          setting: (index) => setting(index)[0],
          input: (index, channel) => planesOf(input(index))[channel],
          picture: (index) => this.#picture(inputs[firstPicture + index]),
        });
        return Cells.ofPlanes(planes);
      }
      case "join": {
        const groups = depth / sizeOf(node.dims.slice(step.dim));
        if (depth > MAX_PLANES) throw new NotStreamable();
        const parts = allInputs().map((part) => runsOf(part.planes, part.depth / groups));
        return Cells.ofPlanes(parts[0].flatMap((_, group) => parts.flatMap((part) => part[group])));
      }
    }
  }

  /** pick(a) ∘ s → pick(a ∘ s), for the steps that narrow a convolution: they join its sum, and leave less to pick. */
  #convolved(node: Node, { rows, columns }: ConvolveStep): Cells {
    const picked = axis(columns.length, { step: columns.step });
    const { term, depth } = this.stages.resample(this.#unpicked(node), axis(rows.length), picked);
    return Cells.ofInterleaved(term, depth);
  }

  #unpicked(node: Node): Field {
    const { step, inputs, constants } = node.recipe as Recipe;
    const x = TERMS[node.type];
    const setting = (index: number): Term[] => this.#settings.terms(this.#slot(node, index));
    if (step.kind === "map" && step.operator.width === 1) {
      const field = this.#unpicked(inputs[0]);
      return { ...field, term: x.wrap(step.operator.definition(x, field.term, setting(0)[0])) };
    }
    const [height, width] = constants[0].dims;
    const source = this.result(inputs[0], leadingRaster(inputs[0]));
    const kernel = { height, width, weights: setting(0) };
    return convolution(x, this.stages, source, step as ConvolveStep, kernel, setting(1)[0]);
  }

  #resample(node: Node, recipe: Recipe, axes: readonly Axis[]): Cells {
    const [source] = recipe.inputs;
    const dim = lineDimension(recipe);
    const channelAxes = axes.map((along, each) => (each < 2 ? axis(source.dims[each]) : along));
    const cells = dim === undefined ? this.#moved(source, axes) : this.#line(node, source, dim);
    return selectChannels(TERMS[node.type], cells, source, channelAxes);
  }

  #moved(source: Node, axes: readonly Axis[]): Cells {
    const [rows, columns] = axes.length < 2 ? [axis(1), axes[0]] : axes;
    const { term, depth } = this.stages.resample(this.result(source, leadingRaster(source)), rows, columns);
    return Cells.ofInterleaved(term, depth);
  }

  #line(node: Node, source: Node, dim: number): Cells {
    const slot = this.#slot(node);
    const moves = this.#settings.moving.has(slot);
    const input = this.#input(source);
    return this.#memoized(`line ${input.input} ${moves} ${node.dims.slice(0, 2)} ${dim}`, () =>
      Cells.ofPlanes([readLine(input, dim, moves ? undefined : this.#settings.values(slot))]),
    );
  }

  #lookUpRows({ inputs: [indices, table] }: Recipe, { columns }: Raster, depth: number): Cells {
    const tableRaster = { rows: table.dims[0], columns };
    const term = readRows(this.#input(table), tableRaster, depth, this.#settings, this.#input(indices));
    return Cells.ofInterleaved(term, depth);
  }

  #lookUp(node: Node, recipe: Recipe, indices: Cells, depth: number): Cells {
    const [{ dims }, table] = operandsOf(recipe);
    const lengths = table.dims.slice(0, dims[dims.length - 1]);
    const itemSize = table.size / sizeOf(lengths);
    const numbers =
      lengths.length === 1
        ? pointwise([indices], (index) => itemNumber([index], lengths))
        : Cells.ofPlanes(runsOf(planesOf(indices), lengths.length).map((each) => itemNumber(each, lengths)));
    if (recipe.constants.length === 0)
      return Cells.ofInterleaved(readItems(this.#input(table), itemSize, numbers.interleaved, depth), depth);
    const channel = (number: Term, c: number): Term =>
      readSetting(this.#settings, this.#slot(node), table.type, [c, itemSize], number);
    if (itemSize === 1) return pointwise([numbers], (number) => channel(number, 0));
    if (depth > MAX_PLANES) throw new NotStreamable();
    return Cells.ofPlanes(
      numbers.planes.flatMap((number) => Array.from({ length: itemSize }, (_, c) => channel(number, c))),
    );
  }

  #picture(node: Node): Picture {
    return { ...this.#input(node), dims: node.dims, type: node.type };
  }
}

const NARROWING = [">>", "/", "div", "min", "max"];

/** The convolution that skips columns, if a node is one of int32 followed only by steps that narrow it. */
function convolutionNarrowedBy({ recipe, type }: Node): ConvolveStep | undefined {
  if (!recipe || type !== "int32") return undefined;
  const { step, inputs, constants } = recipe;
  if (step.kind === "convolve") return step.columns.step > 1 ? step : undefined;
  const narrows = step.kind === "map" && NARROWING.includes(step.operator.name) && constants[0]?.size === 1;
  return narrows ? convolutionNarrowedBy(inputs[0]) : undefined;
}

/** Whether a step picks an entire row of the raster with each index. */
function looksUpRows({ step, inputs }: Recipe, { rows, columns }: Raster): boolean {
  if (step.kind !== "lookup" || inputs.length < 2 || columns === 1) return false;
  const [indices] = inputs;
  return (
    indices.size === rows && indices.dims.at(-1) === 1 && indices.held !== undefined && heldBy(indices).lane !== "i64"
  );
}

function map(x: Arithmetic<Term>, operator: Operator, [left, right = left]: readonly Cells[]): Cells {
  if (operator.width === 1) return pointwise([left, right], (a, b) => x.wrap(operator.definition(x, a, b)));
  const [lefts, rights] = [left, right].map((cells) => runsOf(planesOf(cells), operator.width));
  return Cells.ofPlanes(lefts.flatMap((tuple, i) => operator.definition(x, tuple, rights[i]).map(x.wrap)));
}

/** Some uniform terms, repeated over the channels. */
function pattern(values: readonly Term[], depth: number): Cells {
  const once = Cells.ofPlanes(values);
  if (once.isInterleaved) return Cells.ofInterleaved(once.interleaved, depth);
  if (depth % values.length !== 0 || depth > MAX_PLANES) throw new NotStreamable();
  return Cells.ofPlanes(Array.from({ length: depth }, (_, i) => values[i % values.length]));
}

function fold(x: Arithmetic<Term>, step: FoldStep, source: Cells, seed: Term[] | undefined): Cells {
  const foldRun = (run: Term[]): Term[] => {
    const partials: Term[][] = [];
    for (const block of runsOf(run, step.block)) {
      const previous = partials.at(-1) ?? seed;
      partials.push(previous ? block.map((term, j) => x.wrap(step.operator.definition(x, previous[j], term))) : block);
    }
    return partials.slice(step.keepsPartials ? 0 : -1).flat();
  };
  return Cells.ofPlanes(runsOf(planesOf(source), step.length * step.block).flatMap(foldRun));
}

/** A selection in dimensions that lie within a cell, which only renames planes. */
function selectChannels(x: Arithmetic<Term>, cells: Cells, source: Node, axes: readonly Axis[]): Cells {
  const first = axes.findIndex((along, dim) => !isIdentity(along, source.dims[dim]));
  if (first < 0) return cells;
  const groupSize = sizeOf(source.dims.slice(first));
  const groups = runsOf(planesOf(cells), groupSize);
  if (groups.length * sizeOf(axes.slice(first).map((along) => along.length)) > MAX_PLANES) throw new NotStreamable();
  let chosen = [0];
  for (let dim = first; dim < axes.length; dim++) {
    const indices = [...sourceIndices(axes[dim], source.dims[dim])];
    chosen = chosen.flatMap((outer) => indices.map((i) => (outer < 0 || i < 0 ? -1 : outer * source.dims[dim] + i)));
  }
  return Cells.ofPlanes(groups.flatMap((group) => chosen.map((index) => (index < 0 ? x.of(0) : group[index]))));
}
