// The grid primitives that move values without changing them.
import { type Axis, axis, isIdentity } from "../engine/axis.ts";
import { compute, derive } from "../engine/compute.ts";
import * as moves from "../engine/moves.ts";
import { Node, type WholeStep } from "../engine/node.ts";
import { sortLines, swapDimensions } from "../engine/unstreamed.ts";
import { fail, plural } from "../errors.ts";
import { isFloat } from "../numbers/types.ts";
import { checkDims, type Dims, dimension, lastLength, sameDims, showDims, sizeOf } from "./dims.ts";
import { Grid, type White } from "./grid.ts";

export { type Axis, axis, type Edge } from "../engine/axis.ts";

/** Reads each dimension along an axis. A dimension that is given none stays as it is. */
export function select(source: Grid, given: readonly (Axis | undefined)[]): Grid {
  const axes = source.dims.map((length, dim) => given[dim] ?? axis(length));
  if (axes.every((along, dim) => isIdentity(along, source.dims[dim]))) return source;
  const dims = checkDims(
    axes.map((along) => along.length),
    source.type,
  );
  if (source.size === 0) {
    const needsValues = sizeOf(dims) > 0 && axes.some((along, dim) => source.dims[dim] === 0 && along.edge !== "zero");
    if (needsValues) fail(`cannot fill dims ${showDims(dims)} from an empty grid, of dims ${showDims(source.dims)}`);
    return Grid.of(dims, [], source.type).withWhite(source.white);
  }
  return new Grid(derive(dims, source.type, { kind: "select", axes }, [source.node]), source.white);
}

/** Reads one dimension along an axis. */
export function selectAlong(source: Grid, number: number, along: Axis): Grid {
  const dim = dimension(number, source.dims);
  return select(
    source,
    source.dims.map((_, each) => (each === dim ? along : undefined)),
  );
}

/** Part of one dimension, wrapping around. */
export function slice(source: Grid, dim: number, start: number, length: number): Grid {
  return selectAlong(source, dim, axis(length, { start }));
}

/** One index of the last dimension, which stays, with a length of 1. */
export function channel(source: Grid, index: number): Grid {
  return slice(source, -1, index, 1);
}

export function reverse(source: Grid, dim: number): Grid {
  const length = source.dims[dimension(dim, source.dims)];
  return selectAlong(source, dim, axis(length, { start: length - 1, step: -1 }));
}

/** Repeats a grid along each dimension until it has these dims, of the same number. */
export function broadcast(source: Grid, dims: Dims): Grid {
  return select(
    source,
    dims.map((length) => axis(length)),
  );
}

/** The white of the parts that have one, if they agree. */
function sharedWhite(parts: readonly Grid[]): White | undefined {
  const white = parts.find((part) => part.white)?.white;
  return parts.every((part) => (part.white ?? white) === white) ? white : undefined;
}

/** Concatenates along one dimension. */
export function join(parts: readonly Grid[], number: number): Grid {
  const [first] = parts;
  const dim = dimension(number, first.dims);
  for (const part of parts)
    if (
      first.operand(part).dims.length !== first.dims.length ||
      !sameDims(part.dims.with(dim, 0), first.dims.with(dim, 0))
    )
      fail(`dims ${showDims(first.dims)} and ${showDims(part.dims)} may differ only in dimension ${dim}`);
  const dims = checkDims(
    first.dims.with(
      dim,
      parts.reduce((total, part) => total + part.dims[dim], 0),
    ),
    first.type,
  );
  const filled = parts.filter((part) => part.size > 0);
  if (filled.length === 1) return filled[0];
  const inputs = filled.map((part) => part.node);
  return new Grid(derive(dims, first.type, { kind: "join", dim }, inputs), sharedWhite(parts));
}

/** A table of integers this small is built into the plan, where it merges with the steps around it. */
const MAX_BUILT_IN_TABLE = 1024;

/** Indices of dims [A…, k] pick from the first k dimensions of a table, each modulo its length. */
export function lookup(table: Grid, indices: Grid): Grid {
  if (isFloat(indices.type)) fail(`expected integer indices, got ${indices.type}; convert them with #cast`);
  const rank = lastLength(indices.dims);
  if (rank > table.dims.length) fail(`got ${plural(rank, "coordinate")} for a grid of dims ${showDims(table.dims)}`);
  const dims = checkDims([...indices.dims.slice(0, -1), ...table.dims.slice(rank)], table.type);
  if (rank === 0) return table.redim(dims);
  if (table.size === 0 && indices.size > 0) fail(`cannot index an empty grid, of dims ${showDims(table.dims)}`);
  const isBuiltIn = rank === 1 && table.size <= MAX_BUILT_IN_TABLE && !isFloat(table.type);
  const [inputs, constants] = isBuiltIn ? [[indices.node], [table.node]] : [[indices.node, table.node], []];
  return new Grid(derive(dims, table.type, { kind: "lookup" }, inputs, constants), table.white);
}

/** Every position in a grid of these lengths: [lengths…, k]. `counts` gives what stands for each index. */
export function positions(counts: readonly Grid[]): Grid {
  const lengths = counts.map((count) => count.size);
  const dims = checkDims([...lengths, counts.length], counts[0].type);
  if (sizeOf(dims) === 0) return Grid.of(dims, [], counts[0].type);
  const rows = lengths[0];
  const columns = sizeOf(lengths.slice(1));
  const planes = counts.map((count, dim) =>
    dim === 0
      ? broadcast(count.redim([rows, 1, 1]), [rows, columns, 1])
      : select(count.redim([1, count.size, 1]), [
          axis(rows),
          axis(columns, { divisor: sizeOf(lengths.slice(dim + 1)) }),
        ]),
  );
  return join(planes, 2).redim(dims);
}

export function transpose(source: Grid, first: number, second: number): Grid {
  const [a, b] = [dimension(first, source.dims), dimension(second, source.dims)].sort((p, q) => p - q);
  if (a === b) return source;
  compute(source.node);
  const dims = source.dims.with(a, source.dims[b]).with(b, source.dims[a]);
  return new Grid(new Node(dims, source.type, swapDimensions(source.node, a, b)), source.white);
}

/** Writes a block, of the same rank and no larger, over a grid from `corner` on, wrapping around. */
export function paste(ground: Grid, block: Grid, corner: readonly number[]): Grid {
  if (ground.operand(block).size === 0) return ground;
  const at = [...corner];
  const step: WholeStep = { kind: "whole", name: "paste", compute: ([a, b], take) => moves.paste(a, b, at, take) };
  const pasted = derive(ground.dims, ground.type, step, [ground.node, block.node]);
  return new Grid(pasted, sharedWhite([ground, block])).computedForNow();
}

/** Sorts along the last dimension, ascending and stably, and gives the values or the places they came from. */
export function sort(source: Grid, wanted: "values" | "indices"): Grid {
  const type = wanted === "values" ? source.type : "int32";
  lastLength(checkDims(source.dims, type));
  const sorted = new Node(source.dims, type, sortLines(source.computed().node, wanted));
  return new Grid(sorted, wanted === "values" ? source.white : undefined);
}
