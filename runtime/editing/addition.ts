// An edit that only adds is built as a small patch of its own, and then grafted on to the running tree.
import type { Build } from "../patch/build.ts";
import { Instance, type Send } from "../patch/instance.ts";
import type { PatchSource } from "../patch/library.ts";

export interface Addition {
  /** The new boxes, cords and sends, with the old boxes that they mention, and the patch's params and defs. */
  readonly excerpt: PatchSource;
  /** Called once nothing can refuse the edit. Gives the whole patch as it then is. */
  accept(): PatchSource;
}

/** An instance of just the running boxes that an addition mentions. Building against it keeps those boxes as they are. */
export function excerptOf(root: Instance, { excerpt }: Addition): Instance {
  const boxes = excerpt.model.boxes.filter((box) => root.members.has(box));
  const model = { ...excerpt.model, boxes, names: new Map(), cords: [], sends: [] };
  const instance = new Instance({ ...excerpt, model }, root.scope, root.site, false);
  for (const box of boxes) {
    const member = root.members.get(box);
    if (member) instance.members.set(box, member);
  }
  return instance;
}

/** Whether the build has kept every old box, repeats no cord, and has no unknown class to announce. */
export function isPureAddition(root: Instance, part: Instance, build: Build): boolean {
  const isRemade = [...part.members].some(([box, { unit }]) => {
    const leaves = unit instanceof Instance ? unit.leaves() : [unit];
    return root.members.has(box) && leaves.some((leaf) => build.made.has(leaf));
  });
  const repeatsCord = [...part.cords].some(([outlet, inlets]) =>
    inlets.some((inlet) => root.cords.get(outlet)?.includes(inlet)),
  );
  return !isRemade && !repeatsCord && build.unknownClasses.size === 0;
}

/** Connects an opened part. Gives the new root, and the `<-` lines that are to be sent, in their order. */
export function graft(old: Instance, part: Instance, source: PatchSource): { root: Instance; sends: Send[] } {
  const root = new Instance(source, old.scope, old.site, false, old);
  const added = [...part.members].filter(([box]) => !root.members.has(box));
  const nested = added.flatMap(([, { unit }]) => (unit instanceof Instance ? unit.instances() : []));
  for (const [box, member] of added) root.members.set(box, member);
  root.inlets.push(...part.inlets.filter((inlet) => !root.inlets.includes(inlet)));
  root.outlets.push(...part.outlets.filter((outlet) => !root.outlets.includes(outlet)));
  root.sends.push(...part.sends);
  for (const instance of nested) instance.wire();
  for (const [outlet, inlets] of part.cords) {
    const cords = [...(root.cords.get(outlet) ?? []), ...inlets];
    root.cords.set(outlet, cords);
    outlet.rewire(cords);
  }
  return { root, sends: [...nested, part].flatMap(({ sends }) => sends) };
}
