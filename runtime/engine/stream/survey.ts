// The work done for every frame: list a recipe's nodes, and spell out all that a plan for it depends on.
import { axisKey } from "../axis.ts";
import { heldBy, type Node, type Recipe, type Step } from "../node.ts";
import { bytesOf } from "../storage.ts";

/** The most channels that are taken apart into planes. */
export const MAX_PLANES = 16;
const MAX_TAPS = 4096;

export interface Survey {
  /** The root first. */
  readonly nodes: readonly Node[];
  /** Equal for two recipes when one plan serves both. */
  readonly key: string;
}

/** A node that must be computed by itself before the rest can stream. */
export interface Obstacle {
  readonly obstacle: Node;
}

export function survey(root: Node): Survey | Obstacle {
  const nodes = [root];
  const references = [root.readers];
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
    if (!canStream(node, recipe)) return { obstacle: node };
    key += stepKey(recipe.step);
    const { constants, inputs } = recipe;
    for (let i = 0; i < constants.length; i++) key += fingerprint(constants[i]);
    for (let i = 0; i < inputs.length; i++) {
      let place = nodes.indexOf(inputs[i]);
      if (place < 0) place = nodes.push(inputs[i]) - 1;
      references[place] = (references[place] ?? 0) + 1;
      key += `<${place}`;
    }
  }
  // A node that other recipes read too is computed once, for all of them.
  const shared = nodes.find((node, index) => node.recipe && node.readers > references[index]);
  return shared ? { obstacle: shared } : { nodes, key };
}

const isOutOfReach = (input: Node): boolean => input.type === "int64" || input.size === 0;

function canStream(node: Node, { step, inputs, constants }: Recipe): boolean {
  if (node.type === "int64" || inputs.some(isOutOfReach)) return false;
  switch (step.kind) {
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
    case "map":
      return ` ${step.operator.name} `;
    case "fold":
      return `fold ${step.operator.name} ${step.length} ${step.block} ${step.keepsPartials}`;
    case "inner":
      return `inner ${step.operator.name} ${step.fold.name} `;
    case "convolve":
      return `convolve ${step.operator.name} ${step.fold.name} ${axisKey(step.rows)} ${axisKey(step.columns)}`;
    case "select":
      return `select ${step.axes.map(axisKey)}`;
    case "join":
      return `join ${step.dim}`;
    default:
      return step.kind;
  }
}

/** Floats go by their bytes, because text would lose the sign of a zero. */
function fingerprint(node: Node): string {
  if (node.fingerprint === undefined) {
    const { values, lane } = heldBy(node);
    node.fingerprint = `(${node.dims}#${(lane === "f32" || lane === "f64" ? bytesOf(values) : values).join()})`;
  }
  return node.fingerprint;
}
