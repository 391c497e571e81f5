// The work done for every frame: list a recipe's nodes, and spell out all that a plan for it depends on.
import { axisKey, isIdentity } from "../axis.ts";
import { forgive } from "../loans.ts";
import { firstPictureOf, heldBy, type Node, type Recipe, type Step } from "../node.ts";

/** The most channels that are taken apart into planes. */
export const MAX_PLANES = 16;
const MAX_TAPS = 4096;

export interface Survey {
  /** The root first. */
  readonly nodes: readonly Node[];
  /** The line or the constants of each node in turn. Their values are the arguments of a plan. */
  readonly settings: readonly Node[];
  /** Equal for two recipes that differ at most in the values of their settings and of their held inputs. */
  readonly key: string;
}

/** A node that must be computed by itself before the rest can stream. */
export interface Obstacle {
  readonly obstacle: Node;
  /** Whether only one step reads it, at computed positions. */
  readonly isTemporary?: boolean;
}

export function survey(root: Node): Survey | Obstacle {
  const nodes = [root];
  const met = new Map<Node, { index: number; references: number }>();
  const meet = (node: Node): number => {
    const meeting = met.get(node) ?? { index: nodes.push(node) - 1, references: 0 };
    met.set(node, meeting);
    meeting.references++;
    return meeting.index;
  };
  const settings: Node[] = [];
  let key = "";
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index];
    const { recipe } = node;
    // Most steps keep the dims of their input, and this loop is worth keeping short.
    key += recipe?.inputs[0]?.dims === node.dims ? `;${node.type}` : `;${node.type}${node.dims}`;
    if (!recipe) {
      const { lane, range } = heldBy(node);
      key += `${lane}${range[0]},${range[1]}`;
      continue;
    }
    // A frame whose memory was called in may head a long chain of others.
    if (index > 0 && node.loan) return { obstacle: node };
    const { step, constants, inputs } = recipe;
    // Most steps are maps, which always stream.
    if (step.kind === "map") key += ` ${step.operator.name} `;
    else {
      const obstacle = obstacleAt(node, recipe);
      if (obstacle) return obstacle;
      if (lineDimension(recipe) !== undefined) {
        // Plans remember their settings.
        if (inputs[0].loan) forgive(inputs[0]);
        settings.push(inputs[0]);
      }
      key += stepKey(step);
    }
    for (let i = 0; i < constants.length; i++) {
      settings.push(constants[i]);
      key += constants[i].dims.length === 0 ? "()" : `(${constants[i].dims})`;
    }
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      // Most nodes have one reader, and so are neither met again nor shared.
      const known = input.readers > 1 ? meet(input) : nodes.push(input) - 1;
      key += `<${known}`;
    }
  }
  // A node that other recipes read too is computed once, for all of them.
  for (const [node, { references }] of met)
    if (node.recipe && node.readers > references && !isFree(node)) return { obstacle: node };
  return { nodes, settings, key };
}

/** For each node of a survey, the index of its first setting. */
export function slotsOf(nodes: readonly Node[]): Map<Node, number> {
  const slots = new Map<Node, number>();
  let count = 0;
  for (const node of nodes) {
    slots.set(node, count);
    if (node.recipe) count += lineDimension(node.recipe) === undefined ? node.recipe.constants.length : 1;
  }
  return slots;
}

/** If a step spreads one value for each row over the columns, 0, and if one for each column over the rows, 1. */
export function lineDimension({ step, inputs }: Recipe): number | undefined {
  if (step.kind !== "select" || step.axes.length < 2) return undefined;
  const { dims, size } = inputs[0];
  const dim = dims[0] === size ? 0 : 1;
  const across = step.axes[1 - dim];
  // A few columns are the channels of a list of pixels, which are better off as planes.
  const spreads = across.length > (dim === 0 ? MAX_PLANES : 1) && across.edge !== "zero";
  return spreads && dims[dim] === size && isIdentity(step.axes[dim], size) ? dim : undefined;
}

/** How tall a recipe of positions can be. The limit keeps `isFree` quick. */
const MAX_FREE = 16;

/** Whether a node only rearranges lines and constants, as positions do, which is cheaper than reading it. */
function isFree({ recipe, height }: Node): boolean {
  if (!recipe || height > MAX_FREE) return false;
  if (lineDimension(recipe) !== undefined) return true;
  return ["reshape", "cast", "join", "repeat"].includes(recipe.step.kind) && recipe.inputs.every(isFree);
}

function obstacleAt(node: Node, recipe: Recipe): Obstacle | undefined {
  const { inputs } = recipe;
  if (!canStream(recipe)) return { obstacle: node };
  if (lineDimension(recipe) !== undefined && !inputs[0].held) return { obstacle: inputs[0] };
  // A picture that is read at computed positions must be in memory.
  for (let i = firstPictureOf(recipe); i < inputs.length; i++)
    if (inputs[i].recipe) return { obstacle: inputs[i], isTemporary: inputs[i].readers === 1 };
  return undefined;
}

function canStream({ step, inputs, constants }: Recipe): boolean {
  if (inputs.some((input) => input.size === 0)) return false;
  switch (step.kind) {
    case "whole":
      return false;
    case "repeat":
      return constants[0].size <= MAX_PLANES;
    case "fold":
      return step.length * step.block <= MAX_PLANES;
    case "inner":
      return constants[0].dims[0] <= MAX_PLANES && constants[0].size <= constants[0].dims[0] * MAX_PLANES;
    case "convolve":
      return constants[0].size <= MAX_TAPS;
    default:
      return true;
  }
}

function stepKey(step: Step): string {
  switch (step.kind) {
    case "fold":
      return `fold ${step.operator.name} ${step.length} ${step.block} ${step.keepsPartials}`;
    case "inner":
      return `inner ${step.operator.name} ${step.fold.name} `;
    case "convolve":
      return `convolve ${step.operator.name} ${step.fold.name} ${axisKey(step.rows)} ${axisKey(step.columns)}`;
    case "select":
      return `select ${step.axes.map(axisKey)}`;
    case "sample":
      return `sample ${step.edge}`;
    case "routine":
      return `routine ${step.routine.id} ${step.firstPicture}`;
    case "join":
      return `join ${step.dim}`;
    default:
      return step.kind;
  }
}
