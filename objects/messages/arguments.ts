import {
  type Atom,
  abridged,
  fail,
  type Handlers,
  isNumeric,
  plural,
  showAtom,
  showAtoms,
} from "../../runtime/index.ts";

export function numberOf(atom: Atom | undefined, otherwise = 0): number {
  if (atom === undefined) return otherwise;
  return isNumeric(atom) ? Number(atom) : fail(`expected a number, got ${showAtom(atom)}`);
}

/** The arguments of a box as numbers, with these defaults. */
export function numberArguments(args: readonly Atom[], ...defaults: number[]): number[] {
  if (args.length > defaults.length)
    fail(`expected at most ${plural(defaults.length, "argument")}, got ${abridged(showAtoms(args))}`);
  return defaults.map((otherwise, i) => numberOf(args[i], otherwise));
}

/** A cold inlet that keeps its number in a list. */
export function keeping(numbers: number[], index: number): Handlers {
  return {
    float(value) {
      numbers[index] = value;
    },
  };
}
