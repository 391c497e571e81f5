// When and how a recipe becomes values: streamed natively if it can be, and otherwise one step at a time.
import { type GridType, isFloat } from "../numbers/types.ts";
import { evaluate } from "./evaluate.ts";
import { type Machine, machine, options } from "./machine.ts";
import { type Dims, heldBy, Node, type Recipe, type Step, typedValues } from "./node.ts";
import { profiler } from "./profiler.ts";
import { allocate, type Held, hold, LANE_OF, type Lane, type Storage } from "./storage.ts";
import { explainer, explainStep } from "./stream/explain.ts";
import { shapeOf } from "./stream/plan-cache.ts";
import { markFused, neededLater, noteIfFused } from "./stream/reuse.ts";
import { type Outcome, runPlan } from "./stream/run.ts";
import { type Survey, survey } from "./stream/survey.ts";
import { Temporary } from "./temporary.ts";
import { computeUnstreamed } from "./unstreamed.ts";

/** Bounds what a grid that is fed back can keep alive, and how deep the planner recurses. */
const MAX_RECIPE = 192;
/** The height of a step that keeps a large grid alive. */
const HEIGHT_OF_A_READ = 4;

/** Memory that a caller lends for a result. */
export interface Destination {
  /** By default the narrowest that holds the result. */
  readonly lane?: Lane;
  take(length: number, lane: Lane): Storage;
}

/** A node for a step whose operands have been checked. Only small results are computed now. */
export function derive(dims: Dims, type: GridType, step: Step, inputs: Node[], constants: Node[] = []): Node {
  const node = new Node(dims, type, { step, inputs, constants });
  node.maker = profiler.current?.activeBox;
  // Every step of every frame comes through here, often before the JIT has made iterators cheap.
  for (let i = 0; i < constants.length; i++) compute(constants[i]);
  let readsMemory = false;
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    if (input.height >= MAX_RECIPE) compute(input);
    input.readers++;
    node.height = Math.max(node.height, input.height + 1);
    if (input.held && input.size >= node.size) readsMemory = true;
  }
  if (readsMemory) node.height += HEIGHT_OF_A_READ - 1;
  const shared = sharedValues(node);
  if (shared) settle(node, shared);
  else if (node.size < options.smallestDeferred || node.size === 0) settle(node, stepAlone(node));
  else if (!machine()) compute(node);
  return node;
}

export function compute(node: Node): Held {
  node.isTemporary = false;
  if (!node.held) {
    noteIfFused(node);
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

/** The values of a step's input, if they are its own too: after a reshape, or a cast to the lane that holds them. */
function sharedValues({ recipe, type }: Node): Held | undefined {
  const held = recipe?.inputs[0]?.held;
  const kind = recipe?.step.kind;
  return kind === "reshape" || (kind === "cast" && held?.lane === LANE_OF[type]) ? held : undefined;
}

function settle(node: Node, held: Held): void {
  node.held = held;
  node.recipe = undefined;
  node.height = 0;
}

function stepAlone(node: Node): Held {
  const recipe = node.recipe as Recipe;
  recipe.inputs.forEach(compute);
  const run = (): Held => {
    const native = node.size > 0 ? computeUnstreamed(node, recipe) : undefined;
    if (explainer.current && node.size >= options.smallestDeferred && recipe.step.kind !== "reshape")
      explainer.current(explainStep(node, recipe.step.kind, native !== undefined));
    return native ?? evaluate(node, recipe);
  };
  return profiler.current ? profiler.current.timeGroup([node], run) : run();
}

/** Gives nothing if the node's own step cannot stream. */
function streamed(root: Node, native: Machine, destination?: Destination): Held | undefined {
  const temporaries: Temporary[] = [];
  try {
    for (;;) {
      const found = survey(root);
      const outcome = "obstacle" in found ? found.obstacle : streamedAtOnce(found, native, destination);
      if (!(outcome instanceof Node)) return outcome;
      if (outcome === root) return undefined;
      const temporary = "obstacle" in found && found.isTemporary && heldTemporarily(outcome, native);
      if (temporary) temporaries.push(temporary);
      else compute(outcome);
      const shared = sharedValues(root);
      if (shared && (destination?.lane ?? shared.lane) === shared.lane) return shared;
    }
  } finally {
    for (let i = 0; i < temporaries.length; i++) temporaries[i].end();
  }
}

/** Gives nothing if the node cannot stream, or has been needed by itself in an earlier frame. */
function heldTemporarily(node: Node, native: Machine): Temporary | undefined {
  if (node.fusedIn !== undefined) return undefined;
  const temporary = new Temporary(node);
  const held = streamed(node, native, temporary);
  if (!held) return undefined;
  temporary.begin(held);
  return temporary;
}

/** Gives the values of the survey's root, or else the node that has to be computed some other way first. */
function streamedAtOnce(found: Survey, native: Machine, destination: Destination | undefined): Held | Node {
  const { nodes } = found;
  const later = neededLater(found);
  // Floats are stored on the way, since reading them again would take as long as computing them.
  const aside = later && later !== nodes[0] && isFloat(later.type) ? later : undefined;
  if (later && !aside && (destination || later !== nodes[0])) return later;
  const shape = shapeOf(found, { machine: native, lane: destination?.lane, aside: aside && nodes.indexOf(aside) });
  const stored = aside && hold(allocate(LANE_OF[aside.type], aside.size));
  const inputs = (index: number): Storage => (stored && nodes[index] === aside ? stored : heldBy(nodes[index])).values;
  for (let held: Held | undefined; ; ) {
    const plan = shape.planFor(found);
    try {
      if (!plan.result) return nodes[plan.obstacle ?? 0];
      const { lane, size } = plan.passes[0];
      const values = held?.lane === lane ? held.values : (destination?.take(size, lane) ?? allocate(lane, size));
      held = hold(values, plan.result.domain === "int" ? plan.result.range : undefined);
      // The destination may have computed other grids.
      if (plan.isDropped) continue;
      const run = (): Outcome => runPlan(plan, inputs, native, values);
      const outcome = profiler.current ? profiler.current.timeGroup(nodes, run) : run();
      if (outcome === "done" && aside && stored) settle(aside, stored);
      if (outcome === "done") markFused(found);
      if (outcome !== "rare") return outcome === "done" ? held : nodes[0];
      shape.becomeCareful();
    } finally {
      plan.settings.release();
    }
  }
}
