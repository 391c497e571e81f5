import { gcd } from "../../numbers/functions.ts";
import { isIdentity } from "../axis.ts";
import { firstPictureOf, type Node, type Recipe, sizeOf } from "../node.ts";
import { MAX_PLANES } from "./survey.ts";

/**
 * How the values of a grid are seen while it streams: as rows of cells. Grids that are combined value by
 * value share a raster, and differ only in depth, the number of values in a cell.
 */
export interface Raster {
  readonly rows: number;
  readonly columns: number;
}

const MIN_ROW = 64;
const MIN_INVENTED_ROW = 1024;
const MAX_INVENTED_ROWS = 4096;

/** The raster that a step must have because it moves rows or columns, if it does. */
export function ownRaster(node: Node, { step, inputs }: Recipe): Raster | undefined {
  const moves =
    step.kind === "convolve" ||
    step.kind === "routine" ||
    (step.kind === "select" && step.axes.slice(0, 2).some((along, dim) => !isIdentity(along, inputs[0].dims[dim])));
  return moves ? leadingRaster(node) : undefined;
}

export function leadingRaster({ dims }: Node): Raster {
  return dims.length < 2 ? { rows: 1, columns: dims[0] ?? 1 } : { rows: dims[0], columns: dims[1] };
}

/** The number of groups that a step's values fall into, none of which may be spread over two cells. */
export function groupsOf(node: Node, { step, inputs, constants }: Recipe): number {
  switch (step.kind) {
    case "map":
      return gcd(node.size / step.operator.width, node.size / (constants[0]?.size ?? 1));
    case "repeat":
      return node.size % constants[0].size === 0 ? node.size / constants[0].size : node.size;
    case "fold":
      return inputs[0].size / step.length / step.block;
    case "inner":
    case "lookup":
    case "sample":
      return sizeOf(inputs[0].dims.slice(0, -1));
    case "routine":
      return node.dims[0] * node.dims[1];
    case "join":
      return sizeOf(node.dims.slice(0, step.dim));
    case "select": {
      const firstMoved = step.axes.findIndex((along, dim) => !isIdentity(along, inputs[0].dims[dim]));
      return sizeOf(node.dims.slice(0, firstMoved));
    }
    default:
      return node.size;
  }
}

/** A selection within the short rows of a grid such as [points, 2], which needs no raster of its own. */
function picksChannels(node: Node, { step, inputs: [source] }: Recipe): boolean {
  if (step.kind !== "select" || !isIdentity(step.axes[0], source.dims[0])) return false;
  return Math.max(node.size, source.size) / node.dims[0] <= MAX_PLANES;
}

/** The raster in which the most of a recipe can stream. */
export function rasterOf(root: Node): Raster {
  let cells = root.size;
  const reached = new Set([root]);
  for (const node of reached) {
    const { recipe } = node;
    if (!recipe) continue;
    const own = ownRaster(node, recipe);
    if (own && !picksChannels(node, recipe)) {
      if (cells % (own.rows * own.columns) === 0) return own;
      continue;
    }
    const shared = gcd(cells, groupsOf(node, recipe));
    if (node !== root && root.size / shared > MAX_PLANES) continue;
    cells = shared;
    for (const input of recipe.inputs.slice(0, firstPictureOf(recipe))) reached.add(input);
  }
  const rows = rowsFor(cells, root.dims[0] ?? 1);
  return { rows, columns: cells / rows };
}

/** Rows are what threads share, so a grid that has no fitting ones is given some. */
function rowsFor(cells: number, firstDim: number): number {
  if (firstDim > 1 && cells % firstDim === 0 && cells / firstDim >= MIN_ROW) return firstDim;
  let rows = Math.max(1, Math.min(MAX_INVENTED_ROWS, Math.floor(cells / MIN_INVENTED_ROW)));
  while (cells % rows !== 0) rows--;
  return rows;
}
