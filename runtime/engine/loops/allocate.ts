// Decides how many vectors to compute side by side, and where each value lives.
//
// Every operation is repeated for each of these copies before the next begins, so that none waits for the one before.
// From one use to the next, a value has a run of registers, one for each copy, or else waits in a slot of the frame.
import { type Target, TEMPORARIES } from "./target.ts";
import type { Op, Span } from "./vectors.ts";

const EFFECTS = new Set(["store", "begin", "exitUnless", "end"]);

/** How much more a use counts for with each `repeat` around it. */
const TURNS = 8;
/** The next turn waits for a variable that goes through memory. */
const ASSIGNMENT = 6;
/** In instructions: a trip to the frame, and what it costs more if the value is wanted back at once. */
const SPILL_COST = 1.8;
const STALL_COST = 3;
/** The wait for a result, which the copies share. */
const LATENCY = 4;
/** Longer code no longer fits the processor's caches. */
const MAX_INSTRUCTIONS = 20_000;
/** A `repeat` goes on until its slowest item has left. */
const MAX_REPEATING_COPIES = 4;

const givesValue = (op: Op): boolean => !op.into && !EFFECTS.has(op.name);

/** Drops the operations whose values are not needed. */
export function needed(ops: readonly Op[]): Op[] {
  const kept: Op[] = [];
  for (let i = ops.length - 1; i >= 0; i--) {
    const op = ops[i];
    if (!op.isNeeded && givesValue(op)) continue;
    kept.push(op);
    if (op.into) op.into.isNeeded = true;
    for (let k = 0; k < op.args.length; k++) op.args[k].isNeeded = true;
  }
  return kept.reverse();
}

const spanFrom = (value: Op, first: number, previous?: Span): Span => ({
  value,
  first,
  last: first,
  uses: 0,
  register: -1,
  previous,
  next: undefined,
});

/** Finds the life of each value, and cuts it into spans. Gives the cost of all operations. */
function measure(ops: readonly Op[], spans: Span[] = []): number {
  const blocks: Op[] = [];
  for (let at = 0; at < ops.length; at++) {
    const op = ops[at];
    op.first = op.last = at;
    if (op.into) op.into.isVariable = true;
    if (op.name === "begin") blocks.push(op);
    if (op.name === "end") (blocks.pop() as Op).last = at;
  }
  const use = (value: Op, at: number, weight: number): void => {
    let { span } = value;
    if (!span) return;
    // What a block uses from before its start must stay where it is to the end, since the block may run again.
    const until = (blocks.length > 0 && blocks.find(({ first }) => first > value.first)?.last) || at;
    if (until > span.last && span.uses > 0 && !value.isVariable) {
      span = value.span = span.next = spanFrom(value, span.last, span);
      spans.push(span);
    }
    span.last = value.last = Math.max(until, span.last);
    span.uses += weight;
  };
  let total = 0;
  for (let at = 0; at < ops.length; at++) {
    const op = ops[at];
    const weight = TURNS ** blocks.length;
    total += weight;
    for (let k = 0; k < op.args.length; k++) use(op.args[k], at, weight);
    if (op.into) use(op.into, at, weight * ASSIGNMENT);
    if (op.name === "begin") blocks.push(op);
    else if (op.name === "end") blocks.pop();
    else if (givesValue(op)) {
      op.span = spanFrom(op, at);
      spans.push(op.span);
    }
  }
  return total;
}

/** A variable stands for what was read from it, unless it changes while that is still needed. */
function withoutCopies(ops: readonly Op[]): readonly Op[] {
  const reads = ops.filter((op) => op.name === "read");
  if (reads.length === 0) return ops;
  measure(ops);
  const changes = new Map(reads.map(({ args }): [Op | undefined, number[]] => [args[0], []]));
  for (const { into, first } of ops) changes.get(into)?.push(first);
  const isChanged = ({ args, first, last }: Op) => changes.get(args[0])?.some((at) => at > first && at < last);
  const spared = new Set(reads.filter((read) => !isChanged(read)));
  for (const { args } of ops) for (const [k, arg] of args.entries()) if (spared.has(arg)) args[k] = arg.args[0];
  return ops.filter((op) => !spared.has(op));
}

/**
 * A linear scan. When registers run out, the span with the fewest uses for what is left of it goes to memory. Gives the
 * cost of those.
 */
function assignRegisters(ops: readonly Op[], spans: readonly Span[], registers: number, copies: number): number {
  const holders = new Array<Span | undefined>(Math.floor((registers - TEMPORARIES) / copies)).fill(undefined);
  let cost = 0;
  for (let i = 0; i < spans.length; i++) {
    const span = spans[i];
    const { first, previous } = span;
    if (previous && previous.register >= 0) {
      span.register = previous.register;
      holders[(span.register - TEMPORARIES) / copies] = span;
      continue;
    }
    let run = -1;
    // A value comes back from memory only for an operation that reads it.
    let lowest = previous && ops[first].name === "end" ? -1 : span.uses / Math.max(1, span.last - first);
    for (let k = 0; k < holders.length; k++) {
      const holder = holders[k];
      if (previous && (holder?.first === first || holder?.last === first)) continue;
      const isFree = !holder || holder.last <= first;
      // Some instructions overwrite their first operand, and need no move if the result takes its place.
      const worth = isFree
        ? -Number(holder?.value === ops[first].args[0] && !previous)
        : holder.uses / (holder.last - first);
      if (worth < lowest) {
        lowest = worth;
        run = k;
      }
    }
    const spilled = run < 0 ? span : lowest > 0 ? holders[run] : undefined;
    if (spilled) {
      spilled.register = -1;
      cost += spilled.uses * (SPILL_COST + STALL_COST / Math.max(1, spilled.last - spilled.value.first));
    }
    if (run < 0) continue;
    holders[run] = span;
    span.register = TEMPORARIES + run * copies;
  }
  return cost;
}

/** Gives the size of the frame. A slot is used again once its value is dead, unless that is fixed. */
function assignSlots(values: readonly Op[], start: number, vectorBytes: number, copies: number): number {
  const bytesOf = ({ name, access, isShared }: Op): number =>
    vectorBytes * (isShared ? 1 : copies) * (name === "gather" && access?.lane === "f64" ? 2 : 1);
  const dying = values.filter((value) => !value.isFixed).sort((a, b) => b.last - a.last);
  const free: Record<number, number[]> = {};
  let end = start;
  for (const value of values) {
    for (let dead = dying.at(-1); dead && dead.last < value.first; dead = dying.at(-1)) {
      free[bytesOf(dead)] ??= [];
      free[bytesOf(dead)].push(dead.offset);
      dying.pop();
    }
    value.offset = free[bytesOf(value)]?.pop() ?? end;
    if (value.offset === end) end += bytesOf(value);
  }
  return end;
}

export interface Allocation {
  /** Those of the prologue are fixed, and come first. */
  readonly ops: readonly Op[];
  readonly copies: number;
  readonly spills: number;
  readonly frameBytes: number;
}

/** The slots of the frame begin at `start`. */
export function allocate(given: readonly Op[], target: Target, items: number, start: number): Allocation {
  const ops = withoutCopies(needed(given));
  const all: Span[] = [];
  const work = measure(ops, all);
  // A gather goes from the frame to the frame.
  const inFrame = new Set(ops.filter((op) => op.name === "gather").flatMap((op) => [op, op.args[0]]));
  const candidates = all
    .filter(({ value }) => !value.isShared && !inFrame.has(value))
    .sort((a, b) => a.first - b.first || Number(!a.previous) - Number(!b.previous));
  const lanes = target.vectorBytes / 4;
  const repeats = ops.some((op) => op.name === "end" && op.immediate);
  const most = Math.min(items / lanes, MAX_INSTRUCTIONS / ops.length, repeats ? MAX_REPEATING_COPIES : Infinity);
  const fitting = target.copies.filter((n) => n <= most || n === target.copies.at(-1));
  let copies = 0;
  let lowest = Infinity;
  for (const n of fitting) {
    const waste = (Math.ceil(items / (n * lanes)) * n * lanes) / items;
    if (work * (1 + LATENCY / n) >= lowest) break;
    const cost = (work * (1 + LATENCY / n) + assignRegisters(ops, candidates, target.registers, n)) * waste;
    if (cost < lowest || copies === 0) [copies, lowest] = [n, cost];
  }
  assignRegisters(ops, candidates, target.registers, copies);
  for (const span of all) {
    if (!span.previous) span.value.span = span;
    span.value.hasSlot ||= span.register < 0;
  }
  const inMemory = ops.filter((op) => op.hasSlot);
  const spills = inMemory.filter((value) => !value.isShared && !inFrame.has(value)).length;
  return { ops, copies, spills, frameBytes: assignSlots(inMemory, start, target.vectorBytes, copies) };
}
