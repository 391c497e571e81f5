// The patch as one page sees it: one level of the tree, from one edit to the next.
import type { BoxModel } from "../../runtime/language/model.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance, type PatchNode } from "../../runtime/patch/instance.ts";
import type { Origin, Problem } from "../../runtime/patch/problems.ts";
import type { Scene } from "../drawing/scene.ts";
import { idOf, sceneOf } from "../drawing/scene-of.ts";
import type { Mark, State } from "./protocol.ts";
import { peepholesIn, type Screens } from "./screens.ts";

export class ShownSubpatch {
  readonly tree: Instance;
  readonly trail: State["trail"];
  readonly members: ReadonlyMap<number, PatchNode>;
  /** The peepholes of every level. */
  readonly peepholes: readonly ObjectBox[];
  readonly #level: Instance;
  /** The id of the shown box that is marked for each origin, which may lie within that box. */
  readonly #bearers = new Map<Origin, number>();

  /** Follows the wanted trail of boxes for as long as they are still patches. */
  constructor(tree: Instance, wanted: readonly number[]) {
    const trail: Instance[] = [];
    for (const id of wanted) {
      const unit = [...(trail.at(-1) ?? tree).members.values()].find((each) => idOf(each.unit.site) === id)?.unit;
      if (!(unit instanceof Instance)) break;
      trail.push(unit);
    }
    this.tree = tree;
    this.trail = trail.map(({ site }) => ({ id: idOf(site), text: site.text }));
    this.#level = trail.at(-1) ?? tree;
    this.members = new Map([...this.#level.members.values()].map((member) => [idOf(member.unit.site), member]));
    this.peepholes = peepholesIn(tree);
    for (const [box, member] of this.#level.members) {
      const within =
        member.unit instanceof Instance ? member.unit.instances().flatMap(({ members }) => [...members]) : [];
      for (const [each, { unit }] of [[box, member] as const, ...within])
        this.#bearers.set(each, idOf(member.unit.site)).set(unit.site, idOf(member.unit.site));
    }
  }

  scene(names: ReadonlyMap<string, BoxModel>, screens: Screens): Scene {
    return sceneOf(this.#level, names, screens.lookOf);
  }

  marks(problems: readonly Problem[]): Mark[] {
    return problems.flatMap(({ origin, severity, message }) => {
      const id = this.#bearers.get(origin);
      return id === undefined ? [] : { id, isWarning: severity === "warning", message };
    });
  }
}
