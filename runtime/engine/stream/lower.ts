// Turns each step of a recipe into terms for the cells of a frame.
import type { Arithmetic } from "../../numbers/arithmetic.ts";
import type { Operator } from "../../numbers/operator.ts";
import type { GridType } from "../../numbers/types.ts";
import { type Axis, axis, isIdentity, sourceIndices } from "../axis.ts";
import { type FoldStep, heldBy, type Node, operandsOf, type Recipe, sizeOf } from "../node.ts";
import { LANE_OF, type NumberArray } from "../storage.ts";
import { Cells, runsOf } from "./cells.ts";
import { convolution, foldProducts } from "./convolution.ts";
import { floatTerms } from "./floats.ts";
import { type Frame, groupsOf, leadingFrame, ownFrame } from "./frame.ts";
import { convert, integerTerms, opaque, weightedSum } from "./integers.ts";
import { type Field, Stages, tapInPlace } from "./stages.ts";
import { MAX_PLANES } from "./survey.ts";
import { NotStreamable } from "./tables.ts";
import { type Buffer, domainOf, type Term } from "./terms.ts";

/** Thrown for a node that cannot stream where it is used, and has to be computed first. */
export class NeedsValues {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }
}

/** Offsets within a row are 32-bit. */
const MAX_VALUES_IN_A_ROW = 2 ** 24;

const numbersIn = (node: Node): number[] => [...(heldBy(node).values as NumberArray)];
const sameFrame = (a: Frame, b: Frame): boolean => a.rows === b.rows && a.columns === b.columns;

function termsOf(type: GridType): Arithmetic<Term> {
  if (type === "int64") throw new NotStreamable();
  return type === "float32" || type === "float64" ? floatTerms(type) : integerTerms(type);
}

function planesOf(cells: Cells): readonly Term[] {
  if (cells.depth > MAX_PLANES) throw new NotStreamable();
  return cells.planes;
}

export class Lowering {
  readonly stages = new Stages();
  readonly #nodes: readonly Node[];
  readonly #done = new Map<string, Cells>();

  constructor(nodes: readonly Node[]) {
    this.#nodes = nodes;
  }

  result(node: Node, frame: Frame): Field {
    const { whole, depth } = this.#lower(node, frame);
    return { term: whole, frame, depth };
  }

  #lower(node: Node, frame: Frame): Cells {
    const key = `${this.#nodes.indexOf(node)} ${frame.rows} ${frame.columns}`;
    let cells = this.#done.get(key);
    try {
      cells ??= node.recipe ? this.#lowerStep(node, node.recipe, frame) : this.#read(node, frame);
    } catch (signal) {
      throw signal instanceof NotStreamable && node.recipe ? new NeedsValues(node) : signal;
    }
    this.#done.set(key, cells);
    return cells;
  }

  #buffer(node: Node): Buffer {
    if (!node.held) throw new NeedsValues(node);
    return { input: this.#nodes.indexOf(node), size: node.size, lane: node.held.lane };
  }

  #read(node: Node, frame: Frame): Cells {
    if (node.size / frame.rows > MAX_VALUES_IN_A_ROW) throw new NotStreamable();
    const { lane, range } = heldBy(node);
    const depth = node.size / frame.rows / frame.columns;
    return Cells.ofWhole(tapInPlace({ ...this.#buffer(node), frame, depth }, { domain: domainOf(lane), range }), depth);
  }

  #lowerStep(node: Node, recipe: Recipe, frame: Frame): Cells {
    const { step, inputs, constants } = recipe;
    const x = termsOf(node.type);
    const depth = node.size / frame.rows / frame.columns;
    const own = ownFrame(node, recipe);
    const movesCells = own !== undefined && sameFrame(own, frame);
    const keepsGroupsWhole = step.kind !== "convolve" && groupsOf(node, recipe) % (frame.rows * frame.columns) === 0;
    if (!(movesCells || keepsGroupsWhole) || depth * frame.columns > MAX_VALUES_IN_A_ROW) throw new NotStreamable();
    const input = (index: number): Cells => this.#lower(inputs[index], frame);
    const allInputs = (): Cells[] => inputs.map((_, index) => input(index));
    const repeated = (values: Node): Cells => pattern(numbersIn(values).map(x.of), depth);
    switch (step.kind) {
      case "reshape":
        return input(0);
      case "cast":
        return pointwise([input(0)], (a) => convert(a, LANE_OF[node.type]));
      case "map":
        return map(x, step.operator, [...allInputs(), ...constants.map(repeated)]);
      case "choose":
        return pointwise(allInputs(), x.choose);
      case "repeat":
        return repeated(constants[0]);
      case "fold":
        return fold(x, step, input(0), constants[0] && numbersIn(constants[0]).map(x.of));
      case "inner": {
        const [matrix, [seed]] = constants.map(numbersIn);
        const rows = runsOf(matrix, matrix.length / constants[0].dims[0]);
        const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
        const vectors = runsOf(planesOf(input(0)), rows.length);
        return Cells.ofPlanes(
          vectors.flatMap((vector) => columns.map((column) => foldProducts(x, step, seed, vector, column))),
        );
      }
      case "convolve": {
        const [weights, [seed]] = constants.map(numbersIn);
        const [height, width] = constants[0].dims;
        const source = this.result(inputs[0], leadingFrame(inputs[0]));
        return Cells.ofWhole(convolution(x, this.stages, source, step, { height, width, weights }, seed).term, depth);
      }
      case "select":
        if (movesCells) return this.#resample(x, inputs[0], step.axes);
        return selectChannels(x, input(0), inputs[0], step.axes);
      case "lookup":
        return this.#lookup(recipe, input(0), depth);
      case "join": {
        const groups = depth / sizeOf(node.dims.slice(step.dim));
        if (depth > MAX_PLANES) throw new NotStreamable();
        const parts = allInputs().map((part) => runsOf(part.planes, part.depth / groups));
        return Cells.ofPlanes(parts[0].flatMap((_, group) => parts.flatMap((part) => part[group])));
      }
    }
  }

  #resample(x: Arithmetic<Term>, source: Node, axes: readonly Axis[]): Cells {
    const [rows, columns] = axes.length < 2 ? [axis(1), axes[0]] : axes;
    const { term, depth } = this.stages.resample(this.result(source, leadingFrame(source)), rows, columns);
    const channelAxes = axes.map((along, dim) => (dim < 2 ? axis(source.dims[dim]) : along));
    return selectChannels(x, Cells.ofWhole(term, depth), source, channelAxes);
  }

  #lookup(recipe: Recipe, indices: Cells, depth: number): Cells {
    const x = integerTerms("int32");
    const [{ dims }, table] = operandsOf(recipe);
    const lengths = table.dims.slice(0, dims[dims.length - 1]);
    const itemSize = table.size / sizeOf(lengths);
    const itemNumber = (coordinates: readonly Term[]): Term =>
      weightedSum(
        coordinates.map((term, dim) => ({
          term: x.mod(term, x.of(lengths[dim])),
          weight: sizeOf(lengths.slice(dim + 1)),
        })),
      );
    const numbers =
      lengths.length === 1
        ? pointwise([indices], (index) => itemNumber([index]))
        : Cells.ofPlanes(runsOf(planesOf(indices), lengths.length).map(itemNumber));
    if (recipe.constants.length > 0) {
      const values = numbersIn(table);
      const channel = (item: Term, c: number): Term => opaque((number) => values[number * itemSize + c], item);
      if (itemSize === 1) return pointwise([numbers], (item) => channel(item, 0));
      if (depth > MAX_PLANES) throw new NotStreamable();
      return Cells.ofPlanes(
        numbers.planes.flatMap((item) => Array.from({ length: itemSize }, (_, c) => channel(item, c))),
      );
    }
    const form = { kind: "gather", index: numbers.whole, items: this.#buffer(table), itemSize } as const;
    const { lane, range } = heldBy(table);
    return Cells.ofWhole({ form, domain: domainOf(lane), range, depth }, depth);
  }
}

function pointwise(operands: readonly Cells[], formula: (...terms: Term[]) => Term): Cells {
  const { depth } = operands[0];
  if (depth > MAX_PLANES || operands.every((cells) => cells.isWhole))
    return Cells.ofWhole(formula(...operands.map((cells) => cells.whole)), depth);
  return Cells.ofPlanes(operands[0].planes.map((_, i) => formula(...operands.map((cells) => cells.planes[i]))));
}

function map(x: Arithmetic<Term>, operator: Operator, [left, right = left]: readonly Cells[]): Cells {
  if (operator.width === 1) return pointwise([left, right], (a, b) => x.wrap(operator.formula(x, a, b)));
  const [lefts, rights] = [left, right].map((cells) => runsOf(planesOf(cells), operator.width));
  return Cells.ofPlanes(lefts.flatMap((tuple, i) => operator.formula(x, tuple, rights[i]).map(x.wrap)));
}

function pattern(values: readonly Term[], depth: number): Cells {
  const once = Cells.ofPlanes(values);
  if (once.isWhole) return Cells.ofWhole(once.whole, depth);
  if (depth % values.length !== 0 || depth > MAX_PLANES) throw new NotStreamable();
  return Cells.ofPlanes(Array.from({ length: depth }, (_, i) => values[i % values.length]));
}

function fold(x: Arithmetic<Term>, step: FoldStep, source: Cells, seed: Term[] | undefined): Cells {
  const foldRun = (run: Term[]): Term[] => {
    const partials: Term[][] = [];
    for (const block of runsOf(run, step.block)) {
      const previous = partials.at(-1) ?? seed;
      partials.push(previous ? block.map((term, j) => x.wrap(step.operator.formula(x, previous[j], term))) : block);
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
  let places = [0];
  for (let dim = first; dim < axes.length; dim++) {
    const indices = [...sourceIndices(axes[dim], source.dims[dim])];
    places = places.flatMap((place) => indices.map((i) => (place < 0 || i < 0 ? -1 : place * source.dims[dim] + i)));
  }
  return Cells.ofPlanes(groups.flatMap((group) => places.map((place) => (place < 0 ? x.of(0) : group[place]))));
}
