// From a recipe to a native program, in three steps:
//   lower.ts     turns the grids into terms, formulas for one value, which integers.ts simplifies
//   schedule.ts  chooses kernels and lanes for the terms
//   encode.ts    lays out registers and constants
import type { Range } from "../../numbers/types.ts";
import type { Machine } from "../machine.ts";
import type { Lane } from "../storage.ts";
import { type Encoded, encode } from "./encode.ts";
import { frameOf } from "./frame.ts";
import { Lowering, NeedsValues } from "./lower.ts";
import { scheduleStages } from "./schedule.ts";
import type { Obstacle, Survey } from "./survey.ts";
import { laneFor } from "./terms.ts";

export interface Plan extends Encoded {
  readonly lane: Lane;
  readonly range: Range;
}

const MAX_PLANS = 128;

/** A number stands for the node, in the survey's order, that is the obstacle. */
const plans = new Map<string, Plan | number>();

export function planFor(found: Survey, machine: Machine, lane?: Lane): Plan | Obstacle {
  const key = `${machine.simd}${lane}${found.key}`;
  const plan = plans.get(key) ?? makePlan(found, machine, lane);
  // The map's order is that of use, so the first plan is the stalest.
  plans.delete(key);
  plans.set(key, plan);
  if (plans.size > MAX_PLANS) plans.delete(plans.keys().next().value as string);
  return typeof plan === "number" ? { obstacle: found.nodes[plan] } : plan;
}

function makePlan({ nodes }: Survey, machine: Machine, wanted?: Lane): Plan | number {
  const lowering = new Lowering(nodes);
  try {
    const result = lowering.result(nodes[0], frameOf(nodes[0]));
    const lane = wanted ?? laneFor(result.term);
    const stages = scheduleStages(result, lane, lowering.stages, machine.simd);
    return { ...encode(stages, machine), lane, range: result.term.range };
  } catch (signal) {
    if (signal instanceof NeedsValues) return nodes.indexOf(signal.node);
    throw signal;
  }
}
