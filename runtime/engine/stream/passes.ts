// Splits a plan into passes. A term that depends on the row alone or the column alone is computed once for each, in
// a pass of its own. So is a costly one that depends on positions and constants alone, which is kept between frames.
// This is decided from the terms alone, whatever instructions are chosen for them afterwards.
import { LANES, type Lane } from "../storage.ts";
import { isWorthALine, isWorthKeeping } from "./costs.ts";
import type { Raster } from "./raster.ts";
import { Stages, sourceReadInPlace } from "./stages.ts";
import { extentOf, laneFor, laneOfSource, type Memory, type Stage, type Term, VARIES } from "./terms.ts";

/** How much one plan may keep from frame to frame. */
export const MAX_KEPT_BYTES = 48 * 2 ** 20;

/** What one call into native code has to compute. */
export interface Task {
  readonly result: Stage;
  readonly lane: Lane;
  readonly stages: Stages;
  /** What it leaves to other passes: lines and kept terms, lines alone, or nothing if it computes a line itself. */
  readonly hoists: "all" | "lines" | "none";
  /** Whether its values are the same in every frame. */
  readonly isKept: boolean;
}

/** The terms of a stage that other passes compute. */
export interface Hoisting {
  isHoisted(term: Term): boolean;
  memoryOf(term: Term): Memory;
}

/** The stage that a result would only copy, if there is one. It can write the result's rows itself. */
function stageCopiedBy(result: Stage, lane: Lane): Stage | undefined {
  const source = sourceReadInPlace(result);
  const isStage = !result.aside && source && "term" in source && !source.margins;
  return isStage && source.depth === result.depth && laneOfSource(source) === lane ? source : undefined;
}

export class Passes {
  /** The first gives the plan's result. Another is added when the memory of a hoisted term is first asked for. */
  readonly tasks: Task[];
  /** Whether a term was worth keeping, although this plan may keep none. */
  couldKeep = false;
  readonly #mayKeep: boolean;
  readonly #memories = new Map<Term, Memory>();
  readonly #decided = new Map<Term, boolean>();
  #keptBytes = 0;

  constructor(result: Stage, lane: Lane, stages: Stages, mayKeep: boolean) {
    this.tasks = [{ result: stageCopiedBy(result, lane) ?? result, lane, stages, hoists: "all", isKept: false }];
    this.#mayKeep = mayKeep;
  }

  hoisting({ hoists }: Task, raster: Raster): Hoisting {
    const isHoisted = (term: Term): boolean => {
      // A repeat has no value. Its results are hoisted, if anything.
      if (hoists === "none" || term.form.kind === "repeat") return false;
      if (extentOf(term) === VARIES.ROW) return term.depth === 1;
      if (extentOf(term) === VARIES.COLUMN) return isWorthALine(term);
      return hoists === "all" && term.varies === VARIES.POSITION && this.#isKept(term, raster);
    };
    return {
      isHoisted,
      memoryOf: (term) => (term.form.kind === "line" ? term.form.memory : this.#hoist(term, raster)),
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

  #hoist(term: Term, raster: Raster): Memory {
    const known = this.#memories.get(term);
    if (known) return known;
    const isLine = extentOf(term) !== VARIES.POSITION;
    // A line of either kind is computed as one row.
    const own = isLine ? { rows: 1, columns: extentOf(term) === VARIES.ROW ? raster.rows : raster.columns } : raster;
    const lane = laneFor(term);
    const memory = { input: ~this.tasks.length, size: own.rows * own.columns * term.depth, lane };
    const result = { term, raster: own, depth: term.depth };
    const isKept = !(term.varies & VARIES.MOVES);
    this.tasks.push({ result, lane, stages: new Stages(), hoists: isLine ? "none" : "lines", isKept });
    this.#memories.set(term, memory);
    return memory;
  }
}
