// From a recipe to native programs, in four steps:
//   lower.ts     turns the grids into terms, formulas for one value, which integers.ts and floats.ts simplify
//   passes.ts    sets apart the terms that need not be computed for every cell of every frame
//   schedule.ts  chooses kernels and lanes for the terms
//   encode.ts    lays out registers and constants
import type { Machine } from "../machine.ts";
import { Node } from "../node.ts";
import type { Lane, Storage } from "../storage.ts";
import { type Encoded, encode } from "./encode.ts";
import { explain, explainer } from "./explain.ts";
import { Lowering, NeedsValues } from "./lower.ts";
import { Passes } from "./passes.ts";
import { rasterOf } from "./raster.ts";
import type { Settings } from "./settings.ts";
import { laneFor, type Term } from "./terms.ts";

export interface Pass extends Encoded {
  readonly lane: Lane;
  readonly size: number;
  readonly isKept: boolean;
  /** The values of a kept pass, once it has run. */
  kept?: Storage;
}

export interface Plan {
  readonly settings: Settings;
  /** The last gives the result. There are none if there is an obstacle. */
  readonly passes: readonly Pass[];
  /** Its range is that of the frame in hand. */
  readonly result?: Term;
  /** The index in the survey of a node that has to be computed first. */
  readonly obstacle?: number;
  /** Whether a plan that may keep terms between frames would be faster. */
  readonly couldKeep: boolean;
}

const NO_VALUES = new Uint8Array(0);

/** The same nodes without their values. A plan's closures may hold on to these, but must keep no picture alive. */
function outlines(nodes: readonly Node[]): Node[] {
  const emptied = ({ dims, type, held, recipe }: Node): Node =>
    new Node(dims, type, recipe ?? { ...(held as NonNullable<typeof held>), values: NO_VALUES });
  const copies = new Map(nodes.map((node) => [node, emptied(node)]));
  for (const copy of copies.values())
    if (copy.recipe)
      copy.recipe = { ...copy.recipe, inputs: copy.recipe.inputs.map((input) => copies.get(input) as Node) };
  return [...copies.values()];
}

export interface PlanRequest {
  readonly nodes: readonly Node[];
  readonly settings: Settings;
  readonly machine: Machine;
  /** Of the result. By default the narrowest that holds it. */
  readonly lane: Lane | undefined;
  readonly mayKeep: boolean;
}

export function makePlan(request: PlanRequest): Plan {
  const { settings, machine } = request;
  const nodes = outlines(request.nodes);
  const lowering = new Lowering(nodes, settings);
  try {
    const result = lowering.result(nodes[0], rasterOf(nodes[0]));
    const scheduled = new Passes(machine, request.mayKeep);
    scheduled.addResult(result, request.lane ?? laneFor(result.term), lowering.stages);
    explainer.current?.(explain(nodes[0], scheduled.list, settings.moving.size));
    const passes = scheduled.list.map(({ stages, ...pass }) => ({
      ...pass,
      ...encode(stages, machine, settings.updates.length > 0),
    }));
    return { settings, passes, result: result.term, couldKeep: scheduled.couldKeep };
  } catch (signal) {
    if (signal instanceof NeedsValues)
      return { settings, passes: [], obstacle: nodes.indexOf(signal.node), couldKeep: false };
    throw signal;
  }
}
