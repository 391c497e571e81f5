// The ways in which a box's place among the others decides what a patch does.

/** Stands in a name for a part that is known only when the patch is built. */
export const UNKNOWN = "\0";

/** Boxes with the same role act in the order of the text. */
type Role =
  | "inlet"
  | "outlet"
  /** The box does something as it is created. */
  | "creation"
  /** The box fires at load. */
  | "load"
  /** The box is a patch with something that fires at load, which happens before the boxes beside it fire. */
  | "patch load"
  /** The box is a subpatch whose own boxes fire at load: after all used patches, and before the boxes beside it. */
  | "subpatch load";

export interface Effects {
  readonly roles: readonly Role[];
  /** The names that the box receives from. Of the boxes that share a name, the newest is called first. */
  readonly names: readonly string[];
}

export const NO_EFFECTS: Effects = { roles: [], names: [] };

export const hasEffects = ({ roles, names }: Effects): boolean => roles.length + names.length > 0;

export function combined(all: readonly Effects[]): Effects {
  return {
    roles: [...new Set(all.flatMap(({ roles }) => roles))],
    names: [...new Set(all.flatMap(({ names }) => names))],
  };
}

/** The effects of a box that holds others. */
export function enclosing(inner: readonly Effects[], kind: "patch" | "subpatch"): Effects {
  const { roles, names } = combined(inner);
  const outer = (role: Role): Role => (role === "load" || role === "subpatch load" ? (`${kind} load` as const) : role);
  return { roles: [...new Set(roles.filter((role) => role !== "inlet" && role !== "outlet").map(outer))], names };
}

function mayBeEqual(a: string, b: string): boolean {
  if (!a.includes(UNKNOWN) && !b.includes(UNKNOWN)) return a === b;
  const [[headA, tailA], [headB, tailB]] = [a, b].map((name) => {
    const parts = name.split(UNKNOWN);
    return [parts[0], parts[parts.length - 1]];
  });
  return (headA.startsWith(headB) || headB.startsWith(headA)) && (tailA.endsWith(tailB) || tailB.endsWith(tailA));
}

/** Whether two boxes must stay in their order. */
export function interfere(a: Effects, b: Effects): boolean {
  return (
    a.roles.some((role) => b.roles.includes(role)) ||
    a.names.some((name) => b.names.some((other) => mayBeEqual(name, other)))
  );
}
