import { type Atom, atomOf, setting } from "../../../runtime/index.ts";

const SIZE = setting.pair("", [1, 1], { least: 1, most: 65535 });

/** The atoms of a camera's `size` message. */
export const parseSize = (atoms: readonly Atom[]) => SIZE.parse("size", atomOf(atoms));
