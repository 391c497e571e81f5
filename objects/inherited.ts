import type { ObjectClass } from "../runtime/index.ts";

/** Marks the classes that Pure Data or GridFlow has, apart from any that says otherwise. */
export const inherited = (...classes: readonly (ObjectClass | readonly ObjectClass[])[]): ObjectClass[] =>
  classes.flat().map((each) => ({ isInherited: true, ...each }));
