// Decides how many vectors to compute side by side, and where each value lives.
//
// Every operation is repeated for each of these copies before the next begins, so that none waits for the one before.
// A value has a run of registers, one for each copy, for all its life, or else a slot of the frame.
import { type Target, TEMPORARIES } from "./target.ts";
import type { Op } from "./vectors.ts";

const EFFECTS = new Set(["store", "begin", "exitUnless", "end"]);

/** How much more a use counts for with each `repeat` around it. */
const TURNS = 8;
/** The next turn waits for a variable that goes through memory. */
const ASSIGNMENT = 6;
/** Beside one instruction: the cost of a trip to the frame, and of the wait that the copies share. */
const SPILL_COST = 0.5;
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
    if (op.uses === 0 && givesValue(op)) continue;
    kept.push(op);
    if (op.into) op.into.uses = 1;
    for (let k = 0; k < op.args.length; k++) op.args[k].uses = 1;
  }
  return kept.reverse();
}

/** Finds the life and the uses of each value, and gives the cost of all operations. */
function measure(ops: readonly Op[]): number {
  // What a block uses from before its start must last to its end, since the block may run again.
  const blocks: { start: number; outer: Op[] }[] = [];
  let total = 0;
  const use = (value: Op, at: number, weight: number): void => {
    value.last = at;
    value.uses += weight * TURNS ** blocks.length;
    if (blocks.length > 0) blocks.find(({ start }) => start > value.first)?.outer.push(value);
  };
  for (let at = 0; at < ops.length; at++) {
    const op = ops[at];
    op.first = op.last = at;
    op.uses = TURNS ** blocks.length;
    total += op.uses;
    for (let k = 0; k < op.args.length; k++) use(op.args[k], at, 1);
    if (op.into) use(op.into, at, ASSIGNMENT);
    if (op.name === "begin") blocks.push({ start: at, outer: [] });
    if (op.name === "end") for (const value of blocks.pop()?.outer ?? []) value.last = at;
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

/** A linear scan. When registers run out, the value with the fewest uses for its length goes to memory. */
function assignRegisters(values: readonly Op[], registers: number, copies: number): number {
  const holders = new Array<Op | undefined>(Math.floor((registers - TEMPORARIES) / copies)).fill(undefined);
  let spilledUses = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let run = -1;
    let lowest = value.uses / (value.last - value.first);
    for (let k = 0; k < holders.length && lowest > 0; k++) {
      const holder = holders[k];
      const worth = holder && holder.last > value.first ? holder.uses / (holder.last - holder.first) : 0;
      if (worth < lowest) {
        lowest = worth;
        run = k;
      }
    }
    const spilled = run < 0 ? value : lowest > 0 ? holders[run] : undefined;
    if (spilled) {
      spilled.register = -1;
      spilledUses += spilled.uses;
    }
    if (run < 0) continue;
    holders[run] = value;
    value.register = TEMPORARIES + run * copies;
  }
  return spilledUses;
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
  const work = measure(ops);
  // A gather goes from the frame to the frame.
  const inFrame = new Set(ops.filter((op) => op.name === "gather").flatMap((op) => [op, op.args[0]]));
  const values = ops.filter(givesValue);
  const candidates = values.filter((value) => !value.isShared && !inFrame.has(value));
  const lanes = target.vectorBytes / 4;
  const repeats = ops.some((op) => op.name === "end" && op.immediate);
  const most = Math.min(items / lanes, MAX_INSTRUCTIONS / ops.length, repeats ? MAX_REPEATING_COPIES : Infinity);
  const fitting = target.copies.filter((n) => n <= most || n === target.copies.at(-1));
  let copies = 0;
  let lowest = Infinity;
  for (const n of fitting) {
    const waste = (Math.ceil(items / (n * lanes)) * n * lanes) / items;
    if (work * (1 + LATENCY / n) >= lowest) break;
    const cost = (work * (1 + LATENCY / n) + SPILL_COST * assignRegisters(candidates, target.registers, n)) * waste;
    if (cost < lowest || copies === 0) [copies, lowest] = [n, cost];
  }
  assignRegisters(candidates, target.registers, copies);
  const inMemory = values.filter((value) => value.register < 0);
  const spills = candidates.filter((value) => value.register < 0).length;
  return { ops, copies, spills, frameBytes: assignSlots(inMemory, start, target.vectorBytes, copies) };
}
