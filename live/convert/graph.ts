// A patch on its way to text, in a form that is easy to rearrange.
import type { BoxModel, PatchModel, Position } from "../../runtime/language/model.ts";
import type { Phrase } from "../../runtime/language/words.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import { type Effects, NO_EFFECTS } from "./effects.ts";

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface Ports {
  readonly inlets: number;
  readonly outlets: number;
}

export interface Vertex extends Mutable<Omit<BoxModel, "subpatch">> {
  name?: string;
  subpatch?: PatchGraph;
  effects: Effects;
  /** The numbers of ports, which are unknown if they may depend on an argument of the patch. */
  ports?: Ports;
  /** For a box that does nothing, its def. */
  inert?: PatchGraph;
}

export interface Cord {
  readonly from: Vertex;
  readonly outlet: number;
  readonly to: Vertex;
  readonly inlet: number;
}

export interface Comment {
  readonly text: string;
  readonly position?: Position;
}

export interface PatchGraph {
  params: PatchModel["params"];
  readonly defs: Map<string, PatchGraph>;
  nodes: Vertex[];
  cords: Cord[];
  sends: { readonly to: Vertex; readonly inlet: number; readonly phrases: readonly Phrase[] }[];
  comments: Comment[];
}

/** Reports something that the conversion cannot carry over. */
export type Note = (origin: Origin, message: string) => void;

export const emptyGraph = (): PatchGraph => ({
  params: [],
  defs: new Map(),
  nodes: [],
  cords: [],
  sends: [],
  comments: [],
});

export const bareVertex = (className: string, place: Vertex["place"]): Vertex => ({
  place,
  text: className,
  className,
  args: [],
  phrases: [],
  effects: NO_EFFECTS,
});

export const portsOf = ({ nodes }: PatchGraph): Ports => ({
  inlets: nodes.filter((node) => node.className === "inlet").length,
  outlets: nodes.filter((node) => node.className === "outlet").length,
});

/** Changes what a box says, and so drops the text that it was written with. */
export function reword(node: Vertex, change: Partial<Pick<Vertex, "className" | "args" | "phrases">>): void {
  Object.assign(node, change, { written: undefined });
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}
