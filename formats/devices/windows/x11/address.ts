import { type Atom, abridged, fail, showAtoms, textOf } from "../../../../runtime/index.ts";

export interface Address {
  /** The display's name, spelt as in DISPLAY. */
  readonly display: string;
  /** Undefined stands for a new window, or in a capture, for the screen. */
  readonly window?: number | "root";
  readonly usesStripes: boolean;
}

const USAGE = "[here | local N | remote HOST N] [root | WINDOW_ID] [use_stripes]";
/** A display's TCP port is 6000 more than its number. */
const LAST_DISPLAY = 65535 - 6000;

export function parseAddress(atoms: readonly Atom[]): Address {
  const rest = [...atoms];
  const refuse = (): never => fail(`expected x11 ${USAGE}, got x11 ${abridged(showAtoms(atoms))}`);
  const takes = (word: string): boolean => rest[0] === word && rest.shift() === word;
  const number = (most: number): number => {
    const value = rest.shift();
    return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= most ? value : refuse();
  };
  let display = process.env.DISPLAY;
  if (takes("local")) display = `:${number(LAST_DISPLAY)}`;
  else if (takes("remote")) display = `tcp/${textOf(rest.shift() ?? refuse())}:${number(LAST_DISPLAY)}`;
  else takes("here");
  const window = takes("root") ? "root" : typeof rest[0] === "number" ? number(2 ** 32 - 1) : undefined;
  const usesStripes = takes("use_stripes");
  if (rest.length > 0) refuse();
  return { display: display || fail("cannot open x11: DISPLAY is not set"), window, usesStripes };
}
