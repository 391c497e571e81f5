// The `sum` kernel does a weighted sum, a shift, a clamp and a narrowing in one pass. This finds the terms
// that it can do, and how to call it.
import type { Range } from "../../numbers/types.ts";
import { arrayOf, contains, LANES, type Lane, narrowestLane, union } from "../storage.ts";
import { gcd, sumRange } from "./ranges.ts";
import { constantIn, laneFor, type Part, type Term } from "./terms.ts";

export interface SumMatch {
  readonly parts: readonly Part[];
  readonly bias: number;
  /** Of the sum, before it is shifted. */
  readonly range: Range;
  readonly shift: number;
  readonly clamps: boolean;
}

export interface SumCall {
  readonly kernel: string;
  readonly inputs: readonly Term[];
  readonly inputLane: Lane;
  readonly lane: Lane;
  readonly data: ArrayBufferView;
  readonly params: number[];
}

/** Looks through the steps of a term for a sum, but not through any that is computed apart. */
export function matchSum(term: Term, isComputedApart: (inner: Term) => boolean): SumMatch | undefined {
  let inner = term;
  const isOpen = (): boolean => inner === term || !isComputedApart(inner);
  /** Steps past one of these primitives, if its right operand is a constant, and gives that. */
  const peel = (...names: string[]): number | undefined => {
    const { form } = inner;
    if (term.domain !== "int" || form.kind !== "primitive" || !names.includes(form.name) || !isOpen()) return undefined;
    const right = constantIn(form.operands[1]);
    if (right !== undefined) inner = form.operands[0];
    return right;
  };
  let clamps = 0;
  while (peel("min", "max") !== undefined) clamps++;
  const shift = peel("shr") ?? 0;
  const { form, range } = inner;
  if (form.kind === "sum" && isOpen()) return { parts: form.parts, bias: form.bias, range, shift, clamps: clamps > 0 };
  const isWorthIt = shift > 0 || clamps > 1 || (clamps > 0 && laneFor(term) !== laneFor(inner));
  return isWorthIt ? { parts: [{ term: inner, weight: 1 }], bias: 0, range, shift, clamps: clamps > 0 } : undefined;
}

const bytesIn = (lane: Lane): number => LANES[lane].bytes;

export function sumKernel(sum: SumMatch, term: Term, enough: Lane): SumCall {
  const isInteger = term.domain === "int";
  // A plain sum is right in its low bits whatever overflows. A shift or a clamp needs the whole value.
  const saturates = isInteger && maySaturate(sum, term.range[1]);
  const total = saturates ? "u16" : isInteger && (sum.shift > 0 || sum.clamps) ? narrowestLane(sum.range) : enough;
  const parts = isInteger ? withNarrowPartsApart(sum.parts, total) : sum.parts;
  const widest = isInteger ? narrowestLane(union(...parts.map((part) => part.term.range))) : total;
  const inputLane = bytesIn(widest) < bytesIn(total) ? widest : total;
  const groups = isInteger ? groupedByWeight(parts) : parts.map((part) => [part]);
  const lane = bytesIn(enough) < bytesIn(total) ? enough : total;
  // Whatever constants a chain of min and max has, it clamps to the range of its result.
  const [low, high] = term.range;
  const weights = groups.map(([first]) => first.weight);
  const factored = total === "i32" && bytesIn(lane) < 4 ? shortWeights(groups) : undefined;
  return {
    kernel: `${saturates ? "saturatingSum" : factored ? "shortSum" : "sum"} ${inputLane} ${total} ${lane === "i16" && total === "i32" ? "u16" : lane}`,
    inputs: groups.flat().map((part) => part.term),
    inputLane,
    lane,
    data: arrayOf(total, [sum.bias, low, high, ...weights, ...(factored ?? [])]),
    params: [
      Math.min(sum.shift, bytesIn(total) * 8 - 1),
      Number(sum.clamps),
      groups.length,
      ...groups.map((group) => group.length),
    ],
  };
}

/** A sum of bytes that only grows, and whose top is clamped off anyway, can stop at the top of 16 bits. */
function maySaturate({ parts, bias, range, shift, clamps }: SumMatch, highest: number): boolean {
  const top = LANES.u16.range[1];
  const onlyGrows = bias >= 0 && bias <= top && parts.every(({ term, weight }) => weight > 0 && laneFor(term) === "u8");
  if (!clamps || range[1] <= top || highest > top >> shift || !onlyGrows) return false;
  return groupedByWeight(parts).every(
    (group) => group.reduce((most, { term, weight }) => most + term.range[1] * weight, 0) <= top,
  );
}

/** A factor that all the weights share, and each weight without it, if those and the sum of each group fit 16 bits. */
function shortWeights(groups: readonly Part[][]): number[] | undefined {
  const fits = (range: Range): boolean => contains(LANES.i16.range, range);
  const isShort = (group: Part[]): boolean =>
    group.every(({ term }) => fits(term.range)) &&
    fits(
      sumRange(
        group.map(({ term }) => ({ term, weight: 1 })),
        0,
      ),
    );
  const weights = groups.map(([first]) => first.weight);
  const factors = groups.every(isShort) ? [1, weights.reduce(gcd, 0)] : [];
  const factor = factors.find((each) => weights.every((weight) => fits([weight / each, weight / each])));
  return factor === undefined ? undefined : [factor, ...weights.map((weight) => weight / factor)];
}

function groupedByWeight(parts: readonly Part[]): Part[][] {
  const groups = new Map<number, Part[]>();
  for (const part of parts) groups.set(part.weight, [...(groups.get(part.weight) ?? []), part]);
  return [...groups.values()];
}

/** The kernel reads all its inputs in one lane. Many bytes among wider parts are summed first, not widened each. */
function withNarrowPartsApart(parts: readonly Part[], total: Lane): readonly Part[] {
  const narrow = parts.filter((part) => laneFor(part.term) === "u8");
  if (total === "u8" || narrow.length < 2 || narrow.length === parts.length) return parts;
  const { depth } = narrow[0].term;
  const term: Term = {
    form: { kind: "sum", parts: narrow, bias: 0 },
    domain: "int",
    range: sumRange(narrow, 0),
    depth,
  };
  return [...parts.filter((part) => !narrow.includes(part)), { term, weight: 1 }];
}
