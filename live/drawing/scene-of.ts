// From a built patch to what is drawn of it.
import type { BoxModel } from "../../runtime/language/model.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import type { Look } from "../../runtime/patch/face.ts";
import { Instance, type PatchNode } from "../../runtime/patch/instance.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { Placeholder } from "../../runtime/patch/wires.ts";
import type { Scene, SceneBox } from "./scene.ts";

const ids = new WeakMap<object, number>();
let count = 0;

/** A number for a box's site, or for a window. */
export function idOf(thing: object): number {
  if (!ids.has(thing)) ids.set(thing, ++count);
  return ids.get(thing) as number;
}

export const lookOf = (unit: Unit): Look | undefined => (unit instanceof ObjectBox ? unit.face?.look() : undefined);

function kindOf({ className }: BoxModel, { unit }: PatchNode): SceneBox["kind"] {
  if (unit instanceof Instance) return "patch";
  if (unit instanceof Placeholder) return "inert";
  return className === "msg" ? "message" : /^[#@]/.test(className) ? "grid" : "object";
}

export function sceneOf(
  { source: { model }, members, cords }: Instance,
  lent: ReadonlyMap<string, BoxModel> = new Map(),
  look = lookOf,
): Scene {
  const [names, lentNames] = [model.names, lent].map((each) => new Map([...each].map(([name, box]) => [box, name])));
  const boxes = [...members].map(
    ([box, member]): SceneBox => ({
      id: idOf(member.unit.site),
      kind: kindOf(box, member),
      name: names.get(box),
      lentName: lentNames.get(box),
      text: box.className === "msg" ? box.text.slice("msg ".length) : box.text,
      inlets: member.inlets.length,
      outlets: member.outlets.length,
      position: box.position,
      look: look(member.unit),
    }),
  );
  const all = [...members.values()];
  const ends = new Map(
    all.flatMap(({ unit, inlets }) => inlets.map((each, inlet) => [each, { to: idOf(unit.site), inlet }])),
  );
  return {
    boxes,
    cords: all.flatMap(({ unit, outlets }) =>
      outlets.flatMap((each, outlet) =>
        (cords.get(each) ?? []).flatMap((inlet) => {
          const end = ends.get(inlet);
          return end ? { from: idOf(unit.site), outlet, ...end } : [];
        }),
      ),
    ),
    comments: model.comments ?? [],
  };
}
