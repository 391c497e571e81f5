// Warnings about cords that are legal but seldom meant: a box that nothing fires, and an operand that comes too late.
import type { DryRun } from "../../runtime/editing/dry-run.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance, type PatchNode, type Send } from "../../runtime/patch/instance.ts";
import type { Inlet, Outlet } from "../../runtime/patch/ports.ts";
import type { Problem } from "../../runtime/patch/problems.ts";
import type { Leaf, Unit } from "../../runtime/patch/unit.ts";
import { Boundary, Placeholder } from "../../runtime/patch/wires.ts";

/** Classes that answer at inlet 1 too. */
const HOT_AT_INLET_1 = /^(#remap_image|#?seq_fold|timer|(real|cpu|user|system)time)$/;
/** Classes that send from each outlet in turn, from right to left. */
const FORKS = ["#t", "trigger", "fork"];
/** Following every fork of a very large patch is quadratic, so the search gives up after this many inlets. */
const MAX_STEPS = 1_000_000;

const classOf = (unit: Unit): string => (unit instanceof ObjectBox ? unit.objectClass.name : "");

const warning = ({ site }: Unit, message: string): Problem => ({
  severity: "warning",
  origin: site,
  message,
  count: 1,
});

/** Whether a unit can act with no message through a cord: by itself, by a hand, or by an event from outside. */
function startsItself(unit: Unit): boolean {
  // A filter's [#white] only sets it up.
  const startsItsPatch = (leaf: Leaf): boolean =>
    !(leaf instanceof Boundary) && classOf(leaf) !== "#white" && startsItself(leaf);
  if (unit instanceof Instance) return unit.inlets.length === 0 || unit.leaves().some(startsItsPatch);
  if (!(unit instanceof ObjectBox)) return true;
  const name = classOf(unit);
  if (name === "#out" || name === "#window" || name === "#peephole") return false;
  const isControl = unit.face !== undefined && name !== "display";
  return unit.inlets.length === 0 || unit.actsOnLoad || unit.isTicking || isControl || name === "netreceive";
}

/** Whether a `<-` line, or what follows a box's commas, does more than change a setting. */
function fires({ messages }: Send, unit: Unit): boolean {
  const settings = unit instanceof ObjectBox ? (unit.objectClass.settings ?? {}) : {};
  return messages.some(([first]) => typeof first !== "string" || !Object.hasOwn(settings, first));
}

const isHot = (unit: Unit, index: number): boolean =>
  index === 0 || !(unit instanceof ObjectBox) || (index === 1 && HOT_AT_INLET_1.test(classOf(unit)));

/** One warning for each chain of a patch that never runs, at its first box. Its own `[inlet]`s may all be used. */
function neverFired({ members, cords, sends }: Instance): Problem[] {
  const nodes = [...members.values()];
  const hotOwners = new Map(
    nodes.flatMap((node) => node.inlets.flatMap((inlet, i) => (isHot(node.unit, i) ? [[inlet, node] as const] : []))),
  );
  const targetsOf = ({ outlets }: PatchNode): Inlet[] => outlets.flatMap((outlet) => cords.get(outlet) ?? []);
  const reached = new Set<PatchNode>();
  const reach = (start: PatchNode): void => {
    const pending = [start];
    for (const node of pending) {
      if (reached.has(node)) continue;
      reached.add(node);
      for (const inlet of targetsOf(node)) pending.push(hotOwners.get(inlet) ?? node);
    }
  };
  // A window sends its events whether or not it is drawn in.
  const isWindowHeard = (node: PatchNode): boolean =>
    /^#(out (window|x11|sdl)|window|peephole)\b/.test(node.unit.site.text) && targetsOf(node).length > 0;
  for (const node of nodes) if (startsItself(node.unit) || isWindowHeard(node)) reach(node);
  for (const send of [...sends, ...nodes.flatMap(({ commas }) => commas ?? [])]) {
    const node = hotOwners.get(send.inlet);
    if (node && fires(send, node.unit)) reach(node);
  }

  const corded = new Set(nodes.flatMap(targetsOf));
  const isFed = ({ inlets }: PatchNode): boolean => corded.has(inlets[0]);
  const warnings: Problem[] = [];
  // The heads of chains come first, and then the loops that have no way in.
  for (const node of [...nodes.filter((each) => !isFed(each)), ...nodes.filter(isFed)]) {
    if (reached.has(node)) continue;
    const cure = node.inlets.some((inlet, i) => i > 0 && corded.has(inlet))
      ? "only inlet 0 does, and the others just store"
      : "give inlet 0 a cord, as from [loadbang], or send to it with <-";
    warnings.push(warning(node.unit, `nothing ever fires this box; ${cure}`));
    reach(node);
  }
  return warnings;
}

/** The cords of a whole patch, through the patches that it uses as boxes. */
class Wiring {
  readonly #cords: Map<Outlet, Inlet[]>;
  readonly #owners: Map<Inlet, Leaf>;
  #steps = 0;

  constructor(tree: Instance) {
    this.#cords = new Map(tree.instances().flatMap(({ cords }) => [...cords]));
    this.#owners = new Map(tree.leaves().flatMap((leaf) => leaf.inlets.map((inlet) => [inlet, leaf] as const)));
  }

  targetsOf(outlet: Outlet): Inlet[] {
    return this.#cords.get(outlet) ?? [];
  }

  ownerOf(inlet: Inlet): Leaf | undefined {
    return this.#owners.get(inlet);
  }

  /**
   * The inlets that a message to one of these may lead to at once, so not by way of a clock. With `throughCold`, also
   * those that it affects later, through a box that stores it.
   */
  reachedFrom(starts: readonly Inlet[], throughCold = false): Set<Inlet> {
    const reached = new Set(starts);
    for (const inlet of reached) {
      if (++this.#steps > MAX_STEPS) return new Set();
      const leaf = this.#owners.get(inlet);
      const waits = leaf instanceof Placeholder || (leaf instanceof ObjectBox && leaf.hasClocks);
      if (!leaf || waits || !(throughCold || isHot(leaf, leaf.inlets.indexOf(inlet)))) continue;
      for (const outlet of leaf.outlets) for (const next of this.targetsOf(outlet)) reached.add(next);
    }
    return reached;
  }

  /** The grid boxes whose hot inlet only an earlier branch reaches, and one of whose cold inlets only a later one. */
  lateInlets(branches: readonly (readonly Inlet[])[]): [box: Leaf, inlet: number][] {
    const first = new Map<Inlet, number>();
    const last = new Map<Inlet, number>();
    for (const [turn, branch] of (branches.length > 1 ? branches : []).entries())
      for (const inlet of this.reachedFrom(branch)) {
        if (!first.has(inlet)) first.set(inlet, turn);
        last.set(inlet, turn);
      }
    return [...first].flatMap(([inlet, turn]) => {
      const box = this.#owners.get(inlet);
      const index = box?.inlets.indexOf(inlet) ?? 0;
      if (!box || !classOf(box).startsWith("#") || isHot(box, index)) return [];
      const isLate = (last.get(box.inlets[0]) ?? Infinity) < turn;
      // What a box feeds back to itself cannot come any sooner.
      return isLate && !this.reachedFrom([box.inlets[0]], true).has(inlet) ? [[box, index]] : [];
    });
  }
}

function lateOperands({ tree, classes }: DryRun): Problem[] {
  const wiring = new Wiring(tree);
  const leaves = tree.leaves();
  const targetsOfAll = ({ outlets }: Leaf): Inlet[] => outlets.flatMap((outlet) => wiring.targetsOf(outlet));
  const ticked = wiring.reachedFrom(
    leaves.filter((leaf) => leaf instanceof ObjectBox && leaf.hasClocks).flatMap(targetsOfAll),
  );
  const visuals = new Set(classes.families.get("Live visuals")?.map(({ name }) => name));
  const warnings = new Map<Leaf, Problem>();
  const examine = (branches: readonly (readonly Inlet[])[], cure: string, isExplicit = false): void => {
    for (const [box, inlet] of wiring.lateInlets(branches)) {
      // Under a clock the operand is only a frame late. A trigger may mean that, and the visual objects bear it.
      if (ticked.has(box.inlets[0]) && (isExplicit || visuals.has(classOf(box)))) continue;
      const problem = `inlet 0 fires before inlet ${inlet} has its value, so the box uses the one from before`;
      if (!warnings.has(box)) warnings.set(box, warning(box, `${problem}; ${cure}`));
    }
  };
  for (const leaf of leaves) {
    const byOutlet = leaf.outlets.map((outlet) => wiring.targetsOf(outlet));
    for (const targets of byOutlet)
      examine(
        targets.map((inlet) => [inlet]),
        "write the cord to that inlet first, or split with [#t], whose outlet 1 fires before outlet 0",
      );
    if (FORKS.includes(classOf(leaf)))
      examine(
        byOutlet.toReversed(),
        `exchange the outlets of [${leaf.site.text}], which fire from right to left`,
        true,
      );
  }
  const loadbangs = [...tree.members.values()].flatMap(({ unit }) =>
    unit instanceof ObjectBox && classOf(unit) === "loadbang" ? [targetsOfAll(unit)] : [],
  );
  const lines = tree.sends
    .filter((send) => fires(send, wiring.ownerOf(send.inlet) ?? tree))
    .map(({ inlet }) => [inlet]);
  examine(
    [...loadbangs, ...lines],
    "loadbangs run in the order of the text, and then the <- lines, so put that one first",
    true,
  );
  return [...warnings.values()];
}

/** The warnings for the boxes in a patch's own file. One that does not load, or is from Pure Data, gets none. */
export function wiringWarnings(run: DryRun): Problem[] {
  const { tree, faults } = run;
  if (faults.length > 0 || tree.source.model.isLenient) return [];
  const { file } = tree.source;
  const own = tree.instances().filter(({ source }) => source.file === file);
  const warnings = [...own.flatMap(neverFired), ...lateOperands(run)].filter(
    ({ origin }) => origin.place.file === file,
  );
  // A def that is used twice would have each of its warnings twice.
  const unique = new Map(warnings.map((each) => [JSON.stringify([each.origin.place, each.message]), each]));
  return [...unique.values()].sort((a, b) => a.origin.place.line - b.origin.place.line);
}
