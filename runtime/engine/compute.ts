// When and how a recipe becomes values: streamed natively if it can be, and otherwise one step at a time.
import { type GridType, isFloat } from "../numbers/types.ts";
import { evaluate } from "./evaluate.ts";
import { callIn, forgive, lenderNamed, loanFor, takeIdle } from "./loans.ts";
import { type Machine, machine, options } from "./machine.ts";
import { type Dims, heldBy, Node, type Recipe, type Step, typedValues, type WholeStep } from "./node.ts";
import { profiler } from "./profiler.ts";
import { type Held, hold, LANE_OF, type Lane, type Storage } from "./storage.ts";
import { explainer, explainStep } from "./stream/explain.ts";
import { shapeOf } from "./stream/plan-cache.ts";
import { markFused, neededLater, noteIfFused } from "./stream/reuse.ts";
import { type Outcome, runPlan } from "./stream/run.ts";
import { type Survey, survey } from "./stream/survey.ts";
import { computeUnstreamed } from "./unstreamed.ts";

/** Bounds what a grid that is fed back can keep alive, and how deep the planner recurses. */
const MAX_RECIPE = 192;
/** The height of a step that keeps a large grid alive. */
const HEIGHT_OF_A_READ = 4;
/** For each value, about that of sampling a picture. */
const WORK_OF_A_WHOLE_STEP = 64;

/** Memory that a caller lends for a result. */
export interface Destination {
  readonly lane: Lane;
  take(length: number): Storage;
}

/** Where a result goes: to a caller, or to its node, for as long as that is wanted or for one pass. */
type Use = Destination | "kept" | "temporary";

/** A node for a step whose operands have been checked. Only small results are computed now. */
export function derive(dims: Dims, type: GridType, step: Step, inputs: Node[], constants: Node[] = []): Node {
  const node = new Node(dims, type, { step, inputs, constants });
  node.maker = profiler.current?.activeBox;
  // Every step of every frame comes through here, often before the JIT has made iterators cheap.
  for (let i = 0; i < constants.length; i++) compute(constants[i]);
  let readsMemory = false;
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    if (input.height >= MAX_RECIPE) keep(input);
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

/** The node's values, which are its own from now on. */
export function compute(node: Node): Held {
  keep(node);
  if (node.loan) forgive(node);
  return heldBy(node);
}

/** Has the node hold its values, in memory that may be called in when further frames are computed. */
export function keep(node: Node): void {
  if (node.held) return;
  noteIfFused(node);
  const native = machine();
  settle(node, (native && streamed(node, native, "kept")) ?? stepAlone(node));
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
  const input = recipe?.inputs[0];
  const held = input?.loan ? undefined : input?.held;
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
  if (recipe.step.kind === "whole") return computedWhole(node, recipe.step, recipe.inputs);
  recipe.inputs.forEach(compute);
  const run = (): Held => {
    const native = node.size > 0 ? computeUnstreamed(node, recipe) : undefined;
    if (explainer.current && node.size >= options.smallestDeferred && recipe.step.kind !== "reshape")
      explainer.current(explainStep(node, recipe.step.kind, native !== undefined));
    return native ?? evaluate(node, recipe);
  };
  return profiler.current ? profiler.current.timeGroup([node], run) : run();
}

function computedWhole(node: Node, step: WholeStep, inputs: readonly Node[]): Held {
  const temporaries = inputs.filter((input) => input.readers === 1 && holdForOnePass(input));
  // Computing one input may call in the memory of another.
  while (inputs.some((input) => !input.held)) inputs.forEach(keep);
  const lender = lenderNamed(`${step.name} ${node.dims}`);
  const run = (): Held => step.compute(inputs, (lane, length) => lender.take(lane, length, inputs));
  const held = profiler.current ? profiler.current.timeGroup([node], run) : run();
  lender.lend(node, held.values, inputs, WORK_OF_A_WHOLE_STEP * node.size);
  release(temporaries);
  return held;
}

/** Computes a node into memory that `release` takes back, unless it cannot stream or has been needed by itself before. */
function holdForOnePass(node: Node): boolean {
  const native = !node.held && node.fusedIn === undefined && machine();
  const held = native && streamed(node, native, "temporary");
  if (held) settle(node, held);
  return Boolean(held);
}

/** One that something else has read meanwhile keeps its values. */
function release(temporaries: readonly Node[]): void {
  for (let i = 0; i < temporaries.length; i++) (temporaries[i].readers > 1 ? forgive : callIn)(temporaries[i]);
}

/** Gives nothing if the node's own step cannot stream. */
function streamed(root: Node, native: Machine, use: Use): Held | undefined {
  root.loan?.lender?.close();
  root.loan = undefined;
  const temporaries: Node[] = [];
  try {
    for (;;) {
      const found = survey(root);
      const outcome = "obstacle" in found ? found.obstacle : streamedAtOnce(found, native, use);
      if (!(outcome instanceof Node)) return outcome;
      if (outcome === root) return undefined;
      if ("obstacle" in found && found.isTemporary && holdForOnePass(outcome)) temporaries.push(outcome);
      else keep(outcome);
      const shared = sharedValues(root);
      if (shared && (typeof use === "string" || use.lane === shared.lane)) return shared;
    }
  } finally {
    release(temporaries);
  }
}

/** Gives the values of the survey's root, or else the node that has to be computed some other way first. */
function streamedAtOnce(found: Survey, native: Machine, use: Use): Held | Node {
  const { nodes } = found;
  const root = nodes[0];
  const later = neededLater(found);
  // Floats are stored on the way, since reading them again would take as long as computing them.
  const aside = later && later !== root && isFloat(later.type) ? later : undefined;
  if (later && !aside && (use !== "kept" || later !== root)) return later;
  const wanted = typeof use === "string" ? undefined : use.lane;
  const shape = shapeOf(found, { machine: native, lane: wanted, aside: aside && nodes.indexOf(aside) });
  const { lender } = shape;
  const take = (lane: Lane, size: number): Storage =>
    use === "kept" ? lender.take(lane, size, nodes) : use === "temporary" ? takeIdle(lane, size) : use.take(size);
  const stored = aside && hold(lender.take(LANE_OF[aside.type], aside.size, nodes));
  const inputs = (index: number): Storage => (stored && nodes[index] === aside ? stored : heldBy(nodes[index])).values;
  for (let held: Held | undefined; ; ) {
    const plan = shape.planFor(found);
    try {
      if (!plan.result) return nodes[plan.obstacle ?? 0];
      const { lane, size, work } = plan.passes[0];
      const values = held?.lane === lane ? held.values : take(lane, size);
      held = hold(values, plan.result.domain === "int" ? plan.result.range : undefined);
      // The destination may have computed other grids.
      if (plan.isDropped) continue;
      const run = (): Outcome => runPlan(plan, inputs, native, values);
      const outcome = profiler.current ? profiler.current.timeGroup(nodes, run) : run();
      if (outcome === "overflow") return root;
      if (outcome === "rare") {
        shape.becomeCareful();
        continue;
      }
      if (aside && stored) {
        lender.lend(aside, stored.values, nodes, work);
        settle(aside, stored);
      } else if (use === "kept") lender.lend(root, values, nodes, work);
      if (use === "temporary") root.loan = loanFor(root, nodes, work);
      markFused(found);
      return held;
    } finally {
      plan.settings.release();
    }
  }
}
