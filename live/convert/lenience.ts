// A Pure Data file forgives boxes that cannot be built and cords that cannot be made. A .gp file must be rid of both.
import { LIMITS } from "../../runtime/index.ts";
import { NO_EFFECTS } from "./effects.ts";
import {
  bareVertex,
  type Cord,
  emptyGraph,
  type Note,
  type PatchGraph,
  portsOf,
  reword,
  type Vertex,
} from "./graph.ts";
import { classNameFor } from "./names.ts";
import { canSpell } from "./spelling.ts";

export const UNKNOWN_CLASS = "its class is unknown";

/** Turns a box into an instance of a def that does nothing. */
export function makeInert(node: Vertex, fault: string, defs: PatchGraph["defs"], note: Note): void {
  const isUnknown = fault === UNKNOWN_CLASS;
  if (isUnknown) note({ place: node.place, text: node.className }, fault);
  else note(node, `${fault}; the box does nothing`);
  const className = classNameFor(isUnknown ? node.className : `broken-${node.className}`);
  node.inert = defs.get(className) ?? { ...emptyGraph(), comments: [{ text: `This does nothing: ${fault}.` }] };
  node.effects = NO_EFFECTS;
  defs.set(className, node.inert);
  reword(node, { className, phrases: node.className === "msg" ? [] : node.phrases });
  if (!canSpell(node)) reword(node, { args: [], phrases: [] });
}

/** Whether a box has a port. A box that does nothing gains any port that is asked for. */
export function providesPort({ inert, ports, place }: Vertex, kind: "inlet" | "outlet", index: number): boolean {
  if (index >= LIMITS.ports) return false;
  if (!inert) return index < (ports?.[`${kind}s`] ?? Infinity);
  for (let count = portsOf(inert)[`${kind}s`]; count <= index; count++) inert.nodes.push(bareVertex(kind, place));
  return true;
}

export function possibleCords(nodes: readonly Vertex[], cords: readonly Cord[], note: Note): Cord[] {
  const numbers = new Map(nodes.map((node, i) => [node, i]));
  const byEnds = new Map<string, Cord>();
  for (const cord of cords) {
    const { from, outlet, to, inlet } = cord;
    if (!providesPort(from, "outlet", outlet)) note(from, `there is no outlet ${outlet}, so its cord is left out`);
    else if (!providesPort(to, "inlet", inlet)) note(to, `there is no inlet ${inlet}, so its cord is left out`);
    else byEnds.set([numbers.get(from), outlet, numbers.get(to), inlet].join(), cord);
  }
  return [...byEnds.values()];
}
