// Gathers the terms of a stage into as few generated loops as the kernels between them allow, and keeps the order of both.
import type { InstructionSet } from "../../../native/kernels.ts";
import { LANES, type Lane } from "../storage.ts";
import { prefersByteTables, prefersTable } from "./costs.ts";
import type { Instruction, KernelCall, Operand } from "./instructions.ts";
import { type Fetch, LoopWriter, type Origin } from "./loop-writer.ts";
import type { Hoisting } from "./passes.ts";
import { spanOf } from "./ranges.ts";
import { extentOf, isInRepeat, isReal, isUniform, laneFor, type Table, type Term, VARIES } from "./terms.ts";

/** An operand that holds a term, or at least its low bits, in a lane. */
export interface Placed {
  readonly operand: Operand;
  readonly lane: Lane;
}

/** What the scheduler does for the loops. */
export interface Scheduler {
  readonly hoisting: Hoisting;
  isInAnotherStage(term: Term): boolean;
  /** Where the whole value of a term already is. */
  placed(term: Term): Placed | undefined;
  /** Has it computed, if it is nowhere yet. */
  place(term: Term): Placed;
}

/** No kernel does these in narrow lanes. */
export const ONLY_IN_LOOPS = ["quot", "floorDiv", "shl", "shr", "pow", "wrapIndex"];
/** A longer sum is faster on its kernel, and a sum of narrow values is from this many parts on. */
export const MAX_LOOP_PARTS = 64;
const MAX_NARROW_PARTS = 4;
/** Of those that a loop splits and merges. */
const MAX_CHANNELS = 4;
/** A loop that has this many steps takes no further term, so that its code stays in the cache. */
const FULL = 4000;

const COMPUTING = ["primitive", "sum", "convert", "list", "tabulated", "fetch", "repeat", "result"];

const hasSteps = ({ form, domain, operands }: Term): boolean =>
  COMPUTING.includes(form.kind) && domain !== "i64" && operands.every((operand) => operand.domain !== "i64");

const isNarrow = ({ range }: Term): boolean => spanOf(range) <= 65536;

interface Draft {
  readonly writer: LoopWriter;
  readonly depth: number;
  readonly stored: Map<Term, Lane>;
  readonly outputs: Set<Operand>;
}

export class LoopBuilder {
  readonly #order: (KernelCall | Draft)[] = [];
  readonly #drafts: Draft[] = [];
  readonly #wide = new Map<Term, boolean>();
  readonly #simd: InstructionSet;
  readonly #isCareful: boolean;
  readonly #scheduler: Scheduler;
  /** The term that is being stored, which a loop computes whatever else might suit it. */
  #goal: Term | undefined;

  constructor(simd: InstructionSet, isCareful: boolean, scheduler: Scheduler) {
    this.#simd = simd;
    this.#isCareful = isCareful;
    this.#scheduler = scheduler;
  }

  /** A kernel goes before the last loop unless it reads from it, so that more terms can join that loop. */
  addCall(call: KernelCall): void {
    const last = this.#order.at(-1);
    const canWait = last && "writer" in last && !call.operands.some((operand) => last.outputs.has(operand));
    this.#order.splice(canWait ? -1 : Infinity, 0, call);
  }

  /** Whether a term, or as many of its low bits as `enough` holds, is for a loop. */
  wants(term: Term, enough: Lane): boolean {
    if (this.#homeOf(term) && hasSteps(term)) return true;
    if (enough === "u8" && this.#tableOf(term)) return false;
    if (term.form.kind !== "merge") return this.#isWide(term);
    return term.depth <= MAX_CHANNELS && term.domain !== "i64" && term.operands.some((plane) => this.#isWide(plane));
  }

  /** Has a loop compute a term. */
  store(term: Term, lane: Lane): Placed {
    const isMerge = term.form.kind === "merge";
    const planes = (isMerge ? term.operands : [term]).map((plane) => this.#withoutCasts(plane, lane));
    const draft = this.#homeOf(term) ?? this.#draftFor(term, planes, isMerge ? 1 : term.depth);
    const operand: Operand = { kind: "register", register: { cellBytes: term.depth * LANES[lane].bytes } };
    const outerGoal = this.#goal;
    this.#goal = term;
    draft.writer.store(draft.writer.has(term) ? [term] : planes, operand, lane);
    this.#goal = outerGoal;
    draft.stored.set(term, lane);
    draft.outputs.add(operand);
    return { operand, lane };
  }

  finish(columns: number): Instruction[] {
    return this.#order.map((each) => {
      if (!("writer" in each)) return each;
      const { writer, depth, stored } = each;
      writer.steps.flagPeaks();
      const loop = { steps: writer.steps.list, items: columns * depth };
      return { loop, terms: writer.terms, stored, depth, operands: writer.steps.io };
    });
  }

  /** A store keeps only the low bits anyway. */
  #withoutCasts(term: Term, lane: Lane): Term {
    const { form, operands } = term;
    const isNeedless = form.kind === "convert" && term.domain === "int" && operands[0].domain === "int";
    return isNeedless && LANES[form.lane].bytes >= LANES[lane].bytes && this.#joins(term) ? operands[0] : term;
  }

  /** The loop that has computed a term. */
  #homeOf(term: Term): Draft | undefined {
    return this.#drafts.find(({ writer }) => writer.has(term));
  }

  /** Has all that the planes read from memory computed, and gives the loop that comes after that. */
  #draftFor(goal: Term, planes: readonly Term[], depth: number): Draft {
    const reached = new Set(planes);
    const read: Operand[] = [];
    for (const term of reached) {
      if (isUniform(term) || this.#homeOf(term)) continue;
      if (term !== goal && !this.#joins(term)) read.push(this.#fetch(term).operand);
      else for (const input of this.#tableOf(term) ? [(term.table as Table).root] : term.operands) reached.add(input);
    }
    const last = this.#order.at(-1);
    const isOpen = last && "writer" in last && last.depth === depth && last.writer.steps.list.length < FULL;
    // A loop cannot read what it stores, as it would a merge or a cast that it has left to its store.
    if (isOpen && !read.some((operand) => last.outputs.has(operand))) return last;
    const writer: LoopWriter = new LoopWriter(this.#isCareful, (term) => this.#originOf(term, writer));
    const draft = { writer, depth, stored: new Map<Term, Lane>(), outputs: new Set<Operand>() };
    this.#order.push(draft);
    this.#drafts.push(draft);
    return draft;
  }

  #originOf(term: Term, writer: LoopWriter): Origin {
    if (isInRepeat(term) || writer.has(term)) return this.#tableOf(term);
    const joins = term === this.#goal || (this.#joins(term) && !this.#homeOf(term));
    return joins ? this.#tableOf(term) : this.#fetch(term);
  }

  #tableOf(term: Term): Table | undefined {
    return (isInRepeat(term) ? term.form.kind === "tabulated" : prefersTable(term, this.#simd))
      ? term.table
      : undefined;
  }

  #fetch(term: Term): Fetch {
    const { hoisting, place, placed, isInAnotherStage } = this.#scheduler;
    const { form, operands } = term;
    const isHoisted = hoisting.isHoisted(term);
    if (isHoisted && !(term.varies & VARIES.COLUMN)) {
      const memory = hoisting.memoryOf(term);
      return { operand: { kind: "rowValue", memory }, lane: memory.lane, channels: "single", channel: 0 };
    }
    const [source] = operands;
    const splits = form.kind === "plane" && source.depth <= MAX_CHANNELS && source.form.kind !== "sample";
    const read = splits && !isHoisted && !isInAnotherStage(term) && !placed(term) ? source : term;
    const { operand, lane } = place(read);
    // Two lanes of one size hold the same bits, and the term's range says how to read them.
    const exact = LANES[lane].bytes === LANES[laneFor(read)].bytes ? laneFor(read) : lane;
    const channel = form.kind === "plane" && read === source ? form.index : 0;
    return { operand, lane: exact, channels: read === term ? 1 : read.depth, channel };
  }

  /** Whether the loop that uses a term computes it too. */
  #joins(term: Term): boolean {
    if (!hasSteps(term)) return false;
    const { form, operands } = term;
    if (form.kind === "repeat") return true;
    const { hoisting, isInAnotherStage, placed } = this.#scheduler;
    if (isInAnotherStage(term) || placed(term)) return false;
    const table = this.#tableOf(term);
    if (hoisting.isHoisted(term)) {
      // The generator computes plain steps on the values of a row once for it, which saves a pass.
      const isPlain = form.kind !== "result" && form.kind !== "list" && !table;
      return extentOf(term) === VARIES.ROW && isPlain && !this.#isCareful;
    }
    if (table) return !prefersByteTables(term, table, this.#simd);
    if (form.kind !== "sum") return true;
    return form.parts.length <= (isNarrow(term) && operands.every(isNarrow) ? MAX_NARROW_PARTS : MAX_LOOP_PARTS);
  }

  /** Whether a term can only be computed in 32 bits or more, or follows one that is. */
  #isWide(term: Term): boolean {
    let isWide = this.#wide.get(term);
    if (isWide === undefined) {
      isWide = this.#joins(term) && this.#needsWideLanes(term);
      this.#wide.set(term, isWide);
    }
    return isWide;
  }

  #needsWideLanes(term: Term): boolean {
    const { form, operands } = term;
    const table = this.#tableOf(term);
    if (table || form.kind === "list") return this.#isWide(table?.root ?? operands[0]);
    if (isReal(term) || form.kind === "fetch" || form.kind === "result") return true;
    if (operands.some((operand) => isReal(operand) || this.#isWide(operand))) return true;
    // The `sum` kernel also shifts and clamps.
    if (form.kind !== "primitive" || (["shr", "min", "max"].includes(form.name) && isUniform(operands[1])))
      return false;
    return ONLY_IN_LOOPS.includes(form.name) || !isNarrow(term);
  }
}
