// Splits a plan into passes. A term that depends on the row alone or the column alone is computed once for each, in
// a pass of its own. So is a costly one that depends on positions and constants alone, which is kept between frames.
import type { Machine } from "../machine.ts";
import { LANES, type Lane } from "../storage.ts";
import { isWorthKeeping } from "./costs.ts";
import type { ScheduledPass, ScheduledStage } from "./instructions.ts";
import type { Raster } from "./raster.ts";
import { type Hoisting, scheduleStage } from "./schedule.ts";
import { Stages, sourceReadInPlace } from "./stages.ts";
import { type Buffer, extentOf, laneFor, laneOfSource, type Stage, type Term, VARIES } from "./terms.ts";

/** How much one plan may keep from frame to frame. */
export const MAX_KEPT_BYTES = 48 * 2 ** 20;

/** The stage that a result would only copy, if there is one. It can write the result's rows itself. */
function stageCopiedBy(result: Stage, lane: Lane): Stage | undefined {
  const source = sourceReadInPlace(result);
  const isStage = source && "term" in source && !source.margins;
  return isStage && source.depth === result.depth && laneOfSource(source) === lane ? source : undefined;
}

export class Passes {
  /** Each comes after those that it reads. */
  readonly list: ScheduledPass[] = [];
  /** Whether a term was worth keeping, although this plan may keep none. */
  couldKeep = false;
  readonly #machine: Machine;
  readonly #mayKeep: boolean;
  readonly #buffers = new Map<Term, Buffer>();
  readonly #decided = new Map<Term, boolean>();
  #keptBytes = 0;

  constructor(machine: Machine, mayKeep: boolean) {
    this.#machine = machine;
    this.#mayKeep = mayKeep;
  }

  /** Adds the pass of the plan's result, after all that it needs. */
  addResult(result: Stage, lane: Lane, stages: Stages): void {
    this.#add(stageCopiedBy(result, lane) ?? result, lane, stages, (raster) => this.#hoisting(raster, true), false);
  }

  #add(
    result: Stage,
    lane: Lane,
    stages: Stages,
    hoisting: (raster: Raster) => Hoisting | undefined,
    isKept: boolean,
  ): void {
    const scheduled = new Map<Stage, ScheduledStage>();
    const visit = (stage: Stage, stageLane: Lane): void => {
      const instructions = scheduleStage(stage, stageLane, {
        stages,
        machine: this.#machine,
        hoisting: hoisting(stage.raster),
      });
      for (const operand of instructions.flatMap((instruction) => instruction.operands))
        if ("source" in operand && "term" in operand.source && !scheduled.has(operand.source))
          visit(operand.source, laneOfSource(operand.source));
      scheduled.set(stage, { stage, instructions, cellBytes: stage.depth * LANES[stageLane].bytes });
    };
    visit(result, lane);
    const size = result.raster.rows * result.raster.columns * result.depth;
    this.list.push({ stages: [...scheduled.values()], lane, size, isKept });
  }

  #hoisting(raster: Raster, keeps: boolean): Hoisting {
    return {
      isHoisted: (term) =>
        extentOf(term) === VARIES.COLUMN ||
        (extentOf(term) === VARIES.ROW && term.depth === 1) ||
        (keeps && term.varies === VARIES.POSITION && this.#isKept(term, raster)),
      bufferOf: (term) => (term.form.kind === "line" ? term.form.buffer : this.#bufferOf(term, raster)),
    };
  }

  #isKept(term: Term, { rows, columns }: Raster): boolean {
    const decided = this.#decided.get(term);
    if (decided !== undefined) return decided;
    const bytes = rows * columns * term.depth * LANES[laneFor(term)].bytes;
    const isDense = (operand: Term): boolean => operand.varies === VARIES.POSITION && !this.#decided.get(operand);
    const isWorthIt = this.#keptBytes + bytes <= MAX_KEPT_BYTES && isWorthKeeping(term, isDense);
    if (isWorthIt) this.couldKeep = !this.#mayKeep;
    const isKept = isWorthIt && this.#mayKeep;
    if (isKept) this.#keptBytes += bytes;
    this.#decided.set(term, isKept);
    return isKept;
  }

  #bufferOf(term: Term, raster: Raster): Buffer {
    const known = this.#buffers.get(term);
    if (known) return known;
    const isLine = extentOf(term) !== VARIES.POSITION;
    // A line of either kind is computed as one row.
    const own = isLine ? { rows: 1, columns: extentOf(term) === VARIES.ROW ? raster.rows : raster.columns } : raster;
    const lane = laneFor(term);
    const hoisting = (): Hoisting | undefined => (isLine ? undefined : this.#hoisting(raster, false));
    this.#add({ term, raster: own, depth: term.depth }, lane, new Stages(), hoisting, !(term.varies & VARIES.MOVES));
    const buffer = { input: ~(this.list.length - 1), size: own.rows * own.columns * term.depth, lane };
    this.#buffers.set(term, buffer);
    return buffer;
  }
}
