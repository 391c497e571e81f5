// The `sum` kernel does a weighted sum, a shift, a clamp and a narrowing in one pass. This finds the terms
// that it can do, and how to call it.
import { gcd } from "../../numbers/functions.ts";
import type { Range } from "../../numbers/types.ts";
import { arrayOf, contains, LANES, type Lane, union } from "../storage.ts";
import type { Operand, Param } from "./instructions.ts";
import { ONE, plainSum, ZERO } from "./integers.ts";
import { sumRange } from "./ranges.ts";
import {
  assume,
  constantIn,
  extentOf,
  isUniform,
  keyOf,
  laneFor,
  laneWithin,
  numberIn,
  type Part,
  type Term,
  VARIES,
} from "./terms.ts";

/** clamp((bias + Σ weight·part) >> shift) */
export interface SumMatch {
  readonly parts: readonly Part[];
  readonly bias: Term;
  /** The sum before it is shifted. */
  readonly total: Term;
  readonly shift: Term;
  readonly clamps: boolean;
}

export interface SumCall {
  readonly kernel: string;
  readonly inputs: readonly Term[];
  readonly inputLane: Lane;
  readonly lane: Lane;
  readonly data: Operand;
  readonly params: Param[];
}

/** Looks through the steps of a term for a sum, but not through any that is computed apart. */
export function matchSum(term: Term, isComputedApart: (inner: Term) => boolean): SumMatch | undefined {
  if (term.domain !== "int") return undefined;
  let total = term;
  const isOpen = (): boolean => total === term || !isComputedApart(total);
  /** Steps past one of these primitives, if its right operand is uniform, and gives that. */
  const peel = (...names: string[]): Term | undefined => {
    const { form, operands } = total;
    if (form.kind !== "primitive" || !names.includes(form.name) || !isUniform(operands[1]) || !isOpen())
      return undefined;
    total = operands[0];
    return operands[1];
  };
  let clamps = 0;
  while (peel("min", "max")) clamps++;
  const shift = peel("shr") ?? ZERO;
  const rest = { total, shift, clamps: clamps > 0 };
  if (total.form.kind === "sum" && isOpen()) return { parts: total.form.parts, bias: total.form.bias, ...rest };
  const isWorthIt = shift !== ZERO || clamps > 1 || (clamps > 0 && laneFor(term) !== laneFor(total));
  return isWorthIt ? { parts: [{ term: total, weight: ONE }], bias: ZERO, ...rest } : undefined;
}

const bytesIn = (lane: Lane): number => LANES[lane].bytes;

/** The lane in which the parts are added. A plain sum is right in its low bits whatever overflows. */
function totalLane({ total, shift, clamps }: SumMatch, term: Term, enough: Lane): Lane {
  if (constantIn(shift) === 0 && !clamps) return enough;
  const lane = laneWithin([term], () => union(total.range, term.range));
  return assume([shift], () => numberIn(shift) < 8 * bytesIn(lane)) ? lane : "i32";
}

/**
 * There are three kernels, and the first that is exact is taken:
 *   saturatingSum  adds in 16 bits and stops at their top, which the clamp would cut off anyway
 *   shortSum       multiplies 16 bits into 32, twice as many at a time as `sum` would
 *   sum            adds in the narrowest lane that holds the total
 */
export function sumKernel(sum: SumMatch, term: Term, enough: Lane): SumCall {
  const saturates = assume([term], () => maySaturate(sum, term.range[1]));
  const total = saturates ? "u16" : totalLane(sum, term, enough);
  const parts = withNarrowPartsApart(withLinesApart(sum.parts, term), total);
  const inputs = parts.map((part) => part.term);
  const widest = laneWithin(inputs, () => union(...inputs.map(({ range }) => range)));
  const inputLane = bytesIn(widest) < bytesIn(total) ? widest : total;
  const groups = groupedByWeight(parts);
  const lane = bytesIn(enough) < bytesIn(total) ? enough : total;
  const isShort = total === "i32" && bytesIn(lane) < 4 && assume([term], () => shortWeights(groups) !== undefined);
  // Whatever limits a chain of min and max has, it clamps to the range of its result.
  const read = (): ArrayBufferView =>
    arrayOf(total, [
      numberIn(sum.bias),
      ...term.range,
      ...weightsOf(groups),
      ...((isShort && shortWeights(groups)) || []),
    ]);
  const job = saturates ? "saturatingSum" : isShort ? "shortSum" : "sum";
  return {
    kernel: `${job} ${inputLane} ${total} ${lane === "i16" && total === "i32" ? "u16" : lane}`,
    inputs: groups.flat().map((part) => part.term),
    inputLane,
    lane,
    data: { kind: "data", read, moves: term.updates !== undefined },
    params: [() => numberIn(sum.shift), Number(sum.clamps), groups.length, ...groups.map((group) => group.length)],
  };
}

const weightsOf = (groups: readonly Part[][]): number[] => groups.map(([first]) => numberIn(first.weight));

/** A sum of bytes that only grows, and whose top is clamped off anyway, can stop at the top of 16 bits. */
function maySaturate({ parts, bias, total, shift, clamps }: SumMatch, highest: number): boolean {
  const top = LANES.u16.range[1];
  if (!clamps || total.range[1] <= top || numberIn(shift) > 15) return false;
  const onlyGrows =
    contains(LANES.u16.range, bias.range) &&
    parts.every(({ term, weight }) => numberIn(weight) >= 0 && contains(LANES.u8.range, term.range) && !isLine(term));
  if (highest < 0 || highest > top >> numberIn(shift) || !onlyGrows) return false;
  return groupedByWeight(parts).every(
    (group) => group.reduce((most, { term, weight }) => most + term.range[1] * numberIn(weight), 0) <= top,
  );
}

/** A factor that all the weights share, and each weight without it, if those and the sum of each group fit 16 bits. */
function shortWeights(groups: readonly Part[][]): number[] | undefined {
  const fits = (range: Range): boolean => contains(LANES.i16.range, range);
  const unweighted = (group: Part[]): Part[] => group.map(({ term }) => ({ term, weight: ONE }));
  const isShort = (group: Part[]): boolean =>
    group.every(({ term }) => fits(term.range)) && fits(sumRange(unweighted(group), 0));
  const weights = weightsOf(groups);
  const factors = groups.every(isShort) ? [1, weights.reduce(gcd<number>, 0)] : [];
  const factor = factors.find((each) => weights.every((weight) => fits([weight / each, weight / each])));
  return factor === undefined ? undefined : [factor, ...weights.map((weight) => weight / factor)];
}

/** The largest group first, since the kernel multiplies that one only once. */
export function groupedByWeight(parts: readonly Part[]): Part[][] {
  const groups = new Map<string, Part[]>();
  for (const part of parts) {
    const group = groups.get(keyOf(part.weight)) ?? [];
    group.push(part);
    groups.set(keyOf(part.weight), group);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** Some of the parts, replaced by their sum. */
function withApart(parts: readonly Part[], chosen: readonly Part[]): readonly Part[] {
  const apart = new Set(chosen);
  return [...parts.filter((part) => !apart.has(part)), { term: plainSum(chosen, ZERO), weight: ONE }];
}

/** The kernel reads all its inputs in one lane. Many bytes among wider parts are summed first, not widened each. */
function withNarrowPartsApart(parts: readonly Part[], total: Lane): readonly Part[] {
  const narrow = parts.filter((part) => laneFor(part.term) === "u8");
  return total === "u8" || narrow.length < 2 || narrow.length === parts.length ? parts : withApart(parts, narrow);
}

const isLine = (term: Term): boolean => extentOf(term) === VARIES.ROW || extentOf(term) === VARIES.COLUMN;

/** a·y + b·x + c·z → (a·y) + (b·x) + c·z, so that the products of lines are computed once for each row or column */
function withLinesApart(given: readonly Part[], sum: Term): readonly Part[] {
  if (isLine(sum)) return given;
  let parts = given;
  for (const extent of [VARIES.ROW, VARIES.COLUMN]) {
    const lines = parts.filter((part) => extentOf(part.term) === extent);
    if (lines.length > 1 || (lines.length === 1 && constantIn(lines[0].weight) !== 1)) parts = withApart(parts, lines);
  }
  return parts;
}
