// When and how a recipe becomes values: streamed natively if it can be, and otherwise one step at a time.
import type { GridType } from "../numbers/types.ts";
import { evaluate } from "./evaluate.ts";
import { type Machine, machine, options } from "./machine.ts";
import { type Dims, heldBy, Node, type Recipe, type Step, typedValues } from "./node.ts";
import { profiler } from "./profiler.ts";
import { allocate, type Held, hold, type Lane, type Storage } from "./storage.ts";
import { planFor } from "./stream/plan.ts";
import { survey } from "./stream/survey.ts";
import { computeWhole } from "./whole.ts";

/** Bounds what a grid that is fed back can keep alive, and how deep the planner recurses. */
const TALLEST_RECIPE = 48;

/** Memory that a caller lends for a result of one lane. */
export interface Destination {
  readonly lane: Lane;
  take(length: number): Storage;
}

/** A node for a step whose operands have been checked. Only small results are computed now. */
export function derive(dims: Dims, type: GridType, step: Step, inputs: Node[], constants: Node[] = []): Node {
  const node = new Node(dims, type, { step, inputs, constants });
  node.maker = profiler.current?.activeBox;
  // Every step of every frame comes through here, often before the JIT has made iterators cheap.
  for (let i = 0; i < constants.length; i++) compute(constants[i]);
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    if (input.height >= TALLEST_RECIPE) compute(input);
    input.readers++;
    node.height = Math.max(node.height, input.height + 1);
  }
  const isFree = step.kind === "reshape" && inputs[0].held !== undefined;
  if (isFree || node.size < options.smallestDeferred || node.size === 0) settle(node, stepAlone(node));
  else if (!machine()) compute(node);
  return node;
}

export function compute(node: Node): Held {
  if (!node.held) {
    const native = machine();
    settle(node, (native && streamed(node, native)) ?? stepAlone(node));
  }
  return heldBy(node);
}

/** The values in the destination's lane, which is that of the node's type, valid until it is used again. */
export function computeInto(node: Node, destination: Destination): Storage {
  const native = !node.held && machine();
  const lent = native ? streamed(node, native, destination) : undefined;
  if (lent) return lent.values;
  compute(node);
  return typedValues(node);
}

function settle(node: Node, held: Held): void {
  node.held = held;
  node.recipe = undefined;
  node.height = 0;
}

function stepAlone(node: Node): Held {
  const recipe = node.recipe as Recipe;
  for (const input of recipe.inputs) compute(input);
  const run = (): Held => (node.size > 0 && computeWhole(node, recipe)) || evaluate(node, recipe);
  return profiler.current ? profiler.current.timeGroup([node], run) : run();
}

/** Gives nothing if the node's own step cannot stream. */
function streamed(root: Node, native: Machine, destination?: Destination): Held | undefined {
  for (;;) {
    const found = survey(root);
    const plan = "obstacle" in found ? found : planFor(found, native, destination?.lane);
    if ("obstacle" in plan) {
      if (plan.obstacle === root) return undefined;
      compute(plan.obstacle);
      continue;
    }
    const { nodes } = found as Exclude<typeof found, { obstacle: Node }>;
    const values = destination ? destination.take(root.size) : allocate(plan.lane, root.size);
    const buffers: ArrayBufferView[] = [values, plan.constants];
    for (const index of plan.inputs) buffers.push(heldBy(nodes[index]).values);
    const run = (): void => native.stream(plan.program, buffers, plan.work);
    if (profiler.current) profiler.current.timeGroup(nodes, run);
    else run();
    return hold(values, plan.range);
  }
}
