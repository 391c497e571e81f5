// From a recipe to native programs, in four steps:
//   lower.ts     turns the grids into terms, formulas for one value, which integers.ts and floats.ts simplify
//   passes.ts    sets apart the terms that need not be computed for every cell of every frame
//   schedule.ts  chooses lanes, and gives each term to a kernel or to a generated loop, which loop-writer.ts writes
//   encode.ts    lays out registers and constants
import type { Machine } from "../machine.ts";
import { Node } from "../node.ts";
import { LANE_OF, type Lane, type Storage } from "../storage.ts";
import { type Encoded, encode } from "./encode.ts";
import { explain, explainer } from "./explain.ts";
import type { ScheduledPass } from "./instructions.ts";
import { Lowering, NeedsValues } from "./lower.ts";
import { Passes } from "./passes.ts";
import { rasterOf } from "./raster.ts";
import { schedulePass } from "./schedule.ts";
import type { Settings } from "./settings.ts";
import { isUniform, laneFor, type Stage, type Term } from "./terms.ts";

export interface Pass extends Encoded {
  readonly lane: Lane;
  readonly size: number;
  readonly isKept: boolean;
  /** The values of a kept pass, once it has run. */
  kept?: Storage;
  /** Where a pass that is not kept writes its line. */
  line?: Storage;
}

export interface Plan {
  readonly settings: Settings;
  /** The first gives the result. There are none if there is an obstacle. */
  readonly passes: readonly Pass[];
  /** Its range is that of the frame in hand. */
  readonly result?: Term;
  /** The index in the survey of a node that has to be computed first. */
  readonly obstacle?: number;
  /** Whether a plan that may keep terms between frames would be faster. */
  readonly couldKeep: boolean;
  /** Set once its loops have been freed. */
  isDropped?: boolean;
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

/** What a recipe is planned for. */
export interface Target {
  readonly machine: Machine;
  /** Of the result. By default the narrowest that holds it. */
  readonly lane: Lane | undefined;
  /** The index of a node of floats whose values are wanted too. */
  readonly aside: number | undefined;
}

export interface PlanRequest extends Target {
  readonly nodes: readonly Node[];
  readonly settings: Settings;
  readonly mayKeep: boolean;
  /** Whether its loops must compute the rare cases too. */
  readonly isCareful: boolean;
}

function resultOf(nodes: readonly Node[], lowering: Lowering, aside: number | undefined): Stage {
  const result = lowering.result(nodes[0], rasterOf(nodes[0]));
  if (aside === undefined) return result;
  const { size, type } = nodes[aside];
  const term = lowering.termOf(nodes[aside], result.raster);
  if (!term || isUniform(term)) throw new NeedsValues(nodes[aside]);
  return { ...result, aside: { term, memory: { input: aside, size, lane: LANE_OF[type] } } };
}

export function makePlan(request: PlanRequest): Plan {
  const { settings, machine } = request;
  const nodes = outlines(request.nodes);
  const lowering = new Lowering(nodes, settings);
  try {
    const result = resultOf(nodes, lowering, request.aside);
    const split = new Passes(result, request.lane ?? laneFor(result.term), lowering.stages, request.mayKeep);
    const scheduled: ScheduledPass[] = [];
    for (const task of split.tasks) scheduled.push(schedulePass(task, split, machine.simd, request.isCareful));
    const passes = scheduled.map(({ stages, ...pass }) => ({
      ...pass,
      ...encode(stages, machine, settings.updates.length > 0),
    }));
    explainer.current?.(explain(nodes[0], scheduled, passes, settings.moving.size));
    return { settings, passes, result: result.term, couldKeep: split.couldKeep };
  } catch (signal) {
    if (signal instanceof NeedsValues)
      return { settings, passes: [], obstacle: nodes.indexOf(signal.node), couldKeep: false };
    throw signal;
  }
}
