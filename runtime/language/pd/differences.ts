// Where a box means something else in a Pure Data file than in a .gp file. Each row spells the old meaning in the new
// terms, so that the runtime needs no second set of rules and `convert` has only to write the box down.
import type { BoxSyntax } from "../syntax.ts";
import type { Word } from "../words.ts";

export type Parts = Pick<BoxSyntax, "className" | "args" | "phrases">;

interface Difference {
  /** The arguments of a box that has none. */
  readonly defaults?: readonly Word[];
  /** A message that the box gets before those after its commas. */
  readonly gets?: readonly Word[];
}

const IGNORES_ALPHA: Difference = { gets: ["window_alpha", 0] };

const DIFFERENCES: Readonly<Record<string, Difference>> = {
  "#unpack": { gets: ["order", "right"] },
  "#fade": { gets: ["coarse", 1] },
  "#out": IGNORES_ALPHA,
  "#window": IGNORES_ALPHA,
  "#peephole": IGNORES_ALPHA,
  "#see": IGNORES_ALPHA,
  "#store": { defaults: [0] },
};

/**
 * The one difference that is not a single box's: short lists stay lists, and a grid is one atom to a message box. A .gp
 * patch asks for that with a box of this class.
 */
export const OLD_MESSAGES = "old_messages";

/** A box of a Pure Data file, as the box of a .gp file that behaves the same. */
export function withOldMeaning(box: Parts): Parts {
  const name = box.className.replace(/^@/, "#");
  if (!Object.hasOwn(DIFFERENCES, name)) return box;
  const { defaults = [], gets } = DIFFERENCES[name];
  return {
    className: box.className,
    args: box.args.length > 0 ? box.args : defaults,
    phrases: gets ? [{ words: gets }, ...box.phrases] : box.phrases,
  };
}
