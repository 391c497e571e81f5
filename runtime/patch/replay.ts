// A box that an edit adds has missed the start of the patch: the loadbang that would set its metro going, or the
// value of the slider above it. Those are sent again, along only the cords that lead to it.
import { ObjectBox } from "./box.ts";
import type { Instance, Send } from "./instance.ts";
import type { Inlet, Outlet } from "./ports.ts";
import type { Leaf } from "./unit.ts";
import { Boundary } from "./wires.ts";

interface Cord {
  readonly from: Leaf;
  readonly outlet: Outlet;
  readonly to: Leaf;
  readonly inlet: Inlet;
}

/** The cords between all the leaves of a tree, by the leaf at each end. */
function cordsOf(root: Instance): Record<"into" | "outOf", Map<Leaf, Cord[]>> {
  const leaves = root.leaves();
  const owners = new Map(leaves.flatMap((leaf) => leaf.inlets.map((inlet) => [inlet, leaf])));
  const [into, outOf] = [0, 1].map(() => new Map(leaves.map((leaf): [Leaf, Cord[]] => [leaf, []])));
  for (const from of leaves)
    for (const outlet of from.outlets)
      for (const inlet of outlet.cords) {
        const cord = { from, outlet, inlet, to: owners.get(inlet) as Leaf };
        into.get(cord.to)?.push(cord);
        outOf.get(from)?.push(cord);
      }
  return { into, outOf };
}

const isControl = (leaf: Leaf): boolean => leaf instanceof ObjectBox && leaf.face?.repeat !== undefined;

/** Whether a repeated message to this leaf has no effect beyond its outlets: it has no clock, and no send or receive. */
function isPassive(leaf: Leaf): boolean {
  if (!(leaf instanceof ObjectBox)) return leaf instanceof Boundary;
  const isReceiver = leaf.inlets.length === 0 && !leaf.actsOnLoad;
  return !leaf.hasClocks && !isReceiver && !leaf.phrases.some((phrase) => phrase.afterSemicolon);
}

export class Replay {
  /** The boxes that the edit kept, and that lie on a path to a target. */
  readonly #way = new Set<Leaf>();
  /** For each outlet on those paths, the only inlets that it feeds during a replay. */
  readonly #open = new Map<Outlet, Set<Inlet>>();

  /**
   * `made` are the leaves that an edit made. Those to replay to are among them, or else have taken new arguments, and
   * are then left alone unless they are at rest. `root` must be wired.
   */
  constructor(root: Instance, made: ReadonlySet<Leaf>, wanted: ReadonlySet<Leaf>) {
    if (wanted.size === 0) return;
    const { into, outOf } = cordsOf(root);
    const isSource = (leaf: Leaf): boolean => isPassive(leaf) && !root.inlets.includes(leaf.inlets[0]);
    // A box is at rest if no clock, loop or name feeds it. Only then is running it again the same as running it once.
    const atRest = new Set(
      [...into].flatMap(([leaf, cords]) => (isControl(leaf) || (cords.length === 0 && isSource(leaf)) ? [leaf] : [])),
    );
    for (const leaf of atRest)
      for (const { to } of outOf.get(leaf) ?? [])
        if (isPassive(to) && into.get(to)?.every(({ from }) => atRest.has(from))) atRest.add(to);
    const targets = new Set([...wanted].filter((leaf) => made.has(leaf) || atRest.has(leaf)));
    const below = new Set(targets);
    for (const leaf of below) for (const { to } of outOf.get(leaf) ?? []) if (!isControl(to)) below.add(to);

    const reached = new Set(targets);
    for (const leaf of reached)
      for (const { from, outlet, inlet } of into.get(leaf) ?? []) {
        // The cold inlets of a kept box hold its state.
        const mayEnter = targets.has(leaf) || (inlet === leaf.inlets[0] && !isControl(leaf));
        if (!mayEnter || made.has(from) || below.has(from) || !atRest.has(from)) continue;
        reached.add(from);
        this.#way.add(from);
        this.#open.set(outlet, (this.#open.get(outlet) ?? new Set()).add(inlet));
      }
  }

  loadbangs(): void {
    for (const leaf of this.#way) if (!isControl(leaf)) this.narrowed(() => leaf.load());
  }

  controls(): void {
    for (const leaf of this.#way)
      if (leaf instanceof ObjectBox && isControl(leaf)) this.narrowed(() => leaf.react(() => leaf.face?.repeat?.()));
  }

  /** Whether a `<-` line is a plain bang to a box on the way. */
  isStartedBy({ inlet, messages }: Send): boolean {
    const isBang = messages.length === 1 && messages[0][0] === "bang";
    return isBang && [...this.#way].some((leaf) => leaf.inlets[0] === inlet && !isControl(leaf));
  }

  /** Runs an action with only the cords that lead to the targets connected. */
  narrowed(action: () => void): void {
    const wiring = [...this.#way].flatMap((leaf) => leaf.outlets.map((outlet) => [outlet, outlet.cords] as const));
    for (const [outlet, cords] of wiring) outlet.rewire(cords.filter((inlet) => this.#open.get(outlet)?.has(inlet)));
    action();
    for (const [outlet, cords] of wiring) outlet.rewire(cords);
  }
}
