import {
  type Atom,
  abridged,
  type Box,
  fail,
  type Handlers,
  isNumeric,
  type Message,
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

/** Like `keeping`, but takes the first number of a list, as the inlets of Pure Data's clocks and of `expr` do. */
export function keepingFirst(numbers: number[], index: number): Handlers {
  return {
    list([first]) {
      numbers[index] = numberOf(first ?? "bang");
    },
  };
}

/** Reports an error in one part of a message. As in Pure Data, the box goes on with the other parts. */
export function complain(box: Pick<Box, "react">, problem: string): undefined {
  box.react(() => fail(problem));
}

/** Sends to a name, which something must be listening to. */
export function sendTo(box: Pick<Box, "react" | "session">, name: string, message: Message): void {
  if (!box.session.send(name, message)) complain(box, `nothing receives the name ${name}`);
}
