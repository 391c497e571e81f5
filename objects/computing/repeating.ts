// How an operand repeats over the grid that it meets. Repeating out of step is legal, but seldom meant.
import { type Box, broadcast, type Dims, type Grid, sameDims, showDims, sizeOf } from "../../runtime/index.ts";

const isPicture = (dims: Dims): boolean => dims.length === 3 && dims[2] <= 4;
const withoutOnes = (dims: Dims): Dims => dims.filter((length) => length !== 1);

/** Whether a list of this length fills some of the last dimensions, and goes evenly into the one before them. */
function isListInStep(length: number, over: Dims): boolean {
  // On a grey picture, three numbers are a colour and not a pattern of three pixels.
  if (isPicture(over) && over[2] === 1 && length <= 4 && length !== over[1]) return false;
  let rest = length;
  for (const extent of over.toReversed()) {
    if (extent % rest === 0) return true;
    if (rest % extent !== 0) return false;
    rest /= extent;
  }
  return false;
}

function isInStep(dims: Dims, over: Dims): boolean {
  const size = sizeOf(dims);
  const total = sizeOf(over);
  if (size <= 1 || total === 0) return true;
  // A list has no shape to keep, so it may be cut short.
  if (over.length <= 1) return size >= total || total % size === 0;
  if (size === total && sameDims(withoutOnes(dims), withoutOnes(over))) return true;
  const own = dims.slice(dims.findIndex((length) => length !== 1));
  return own.length === 1 ? isListInStep(size, over) : sameDims(own, over.slice(-own.length));
}

function cureFor(dims: Dims, over: Dims): string {
  const [rows, columns, channels] = over;
  if (isPicture(over) && dims.length === 1)
    return channels === 1
      ? "for a colour, put the picture through [#greyscale_to_rgb] first"
      : `give one number, or ${channels}: one for each channel`;
  if (isPicture(over) && (isPicture(dims) || dims.length === 2)) {
    if (dims[0] !== rows || dims[1] !== columns)
      return `put it through [#scale_to (${rows} ${columns})] first, or use [#blend], which scales it`;
    if (dims.length === 2) return `give it a channel with [#redim (${rows} ${columns} 1)]`;
    if (dims[2] === 3 && channels === 1) return "put the grey one through [#greyscale_to_rgb] first, or use [#blend]";
    return "match the channels with [#rgb_to_rgba] or [#rgba_to_rgb], or use [#blend] or [#mask]";
  }
  return `give it dims that end ${showDims(over)}, or use [#redim] if this is meant`;
}

function adviseOnRepeat(box: Pick<Box, "advise">, operand: Grid | number, over: Grid): void {
  if (typeof operand === "number" || operand.size === 1 || isInStep(operand.dims, over.dims)) return;
  const problem = `an operand of dims ${showDims(operand.dims)} repeats out of step with dims ${showDims(over.dims)}`;
  box.advise(`${problem}; ${cureFor(operand.dims, over.dims)}`);
}

/** An operand as it meets a grid: a mask of [rows, columns, 1] applies to every channel, except in a .pd file. */
export function spreadOver<T extends Grid | number>(
  box: Pick<Box, "advise" | "enclosure">,
  operand: T,
  over: Grid,
): T | Grid {
  const isMask = typeof operand !== "number" && over.dims.length === 3 && sameDims(operand.dims, over.dims.with(2, 1));
  if (isMask && !box.enclosure.hasOldMessages) return broadcast(operand, over.dims);
  adviseOnRepeat(box, operand, over);
  return operand;
}
