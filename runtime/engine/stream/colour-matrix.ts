// The `colourMatrix` kernel computes three sums of the three bytes of each pixel, with no split and no merge. This finds
// the merges that it can do.
import { LANES } from "../storage.ts";
import type { Operand } from "./instructions.ts";
import { matchSum, type SumMatch } from "./sums.ts";
import { isWithin, laneFor, numberIn, type Term } from "./terms.ts";

const CHANNELS = [0, 1, 2];
/** With fewer products the channels hardly mix, and are faster as planes. */
const MIN_PARTS = 6;

export interface MatrixCall {
  /** The interleaved pixels. */
  readonly source: Term;
  /** A `MatrixRow` of native/src/kernels/colour_matrix.h for each channel. */
  readonly rows: Operand;
}

const withoutCast = (plane: Term): Term =>
  plane.form.kind === "convert" && plane.operands[0].domain === "int" ? plane.operands[0] : plane;

function rowOf({ parts, bias, shift }: SumMatch, plane: Term): number[] {
  const weightOf = (channel: number): number => {
    const part = parts.find(({ term: { form } }) => form.kind === "plane" && form.index === channel);
    return part ? numberIn(part.weight) : 0;
  };
  return [...CHANNELS.map(weightOf), numberIn(bias), numberIn(shift), ...plane.range];
}

export function matchMatrix(merge: Term, isComputedApart: (inner: Term) => boolean): MatrixCall | undefined {
  const planes = merge.operands.map(withoutCast);
  const sums = planes.flatMap((plane) => matchSum(plane, isComputedApart) ?? []);
  const parts = sums.flatMap((sum) => sum.parts);
  if (planes.length !== 3 || sums.length !== 3 || parts.length < MIN_PARTS) return undefined;
  const [source] = parts[0].term.operands;
  if (!parts.every(({ term }) => term.form.kind === "plane" && term.operands[0] === source)) return undefined;
  if (source.depth !== 3 || source.form.kind === "sample" || laneFor(source) !== "u8") return undefined;
  const fits =
    planes.every((plane) => isWithin(plane, LANES.u8.range)) &&
    parts.every(({ weight }) => isWithin(weight, LANES.i16.range));
  const read = (): Int32Array => new Int32Array(sums.flatMap((sum, c) => rowOf(sum, planes[c])));
  return fits ? { source, rows: { kind: "data", read, moves: merge.updates !== undefined } } : undefined;
}
