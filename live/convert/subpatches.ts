// Turns subpatches into defs. A def differs in two ways: it has its own dollar signs, and it loads as any used patch does.
import { isPositional, type Reference, Template, type Word } from "../../runtime/language/words.ts";
import { enclosing, hasEffects, interfere, NO_EFFECTS } from "./effects.ts";
import { type Note, type PatchGraph, reword, type Vertex } from "./graph.ts";
import { classNameFor, type Names } from "./names.ts";

const has = (node: Vertex, role: Vertex["effects"]["roles"][number]): boolean => node.effects.roles.includes(role);

type Precedes = (a: Vertex, b: Vertex) => boolean;

/** Sorts nodes to obey a rule, moving as few as it can. Gives undefined if no order obeys it. */
function sorted(nodes: readonly Vertex[], precedes: Precedes): Vertex[] | undefined {
  const effective = nodes.filter(({ effects }) => hasEffects(effects));
  const done = new Set<Vertex>();
  const underWay = new Set<Vertex>();
  const place = (node: Vertex): boolean => {
    if (done.has(node)) return true;
    if (underWay.has(node)) return false;
    underWay.add(node);
    const others = hasEffects(node.effects) ? effective : [];
    if (!others.every((other) => other === node || done.has(other) || !precedes(other, node) || place(other)))
      return false;
    done.add(node);
    return true;
  };
  return nodes.every(place) ? [...done] : undefined;
}

function inOrderOf(nodes: readonly Vertex[]): Precedes {
  const places = new Map(nodes.map((node, i) => [node, i]));
  return (a, b) => Number(places.get(a)) < Number(places.get(b));
}

/** Where the comments of merged subpatches go, to stay beside their own boxes. */
const CANVAS_WIDTH = 100_000;

/** Merges the subpatches that fire at load into the patch, and gives all boxes that fire, in their order. */
function mergeLoadingSubpatches(graph: PatchGraph): Vertex[] {
  const merged = graph.nodes.filter((node) => has(node, "subpatch load"));
  const own = graph.nodes.filter((node) => has(node, "load"));
  const inner = merged.flatMap((node) => {
    const subpatch = node.subpatch as PatchGraph;
    const loading = mergeLoadingSubpatches(subpatch);
    const [inlets, outlets] = (["inlet", "outlet"] as const).map((role) =>
      subpatch.nodes.filter((each) => has(each, role)),
    );
    for (const port of [...inlets, ...outlets]) {
      reword(port, { className: "t", args: ["a"] });
      port.effects = NO_EFFECTS;
    }
    const x = CANVAS_WIDTH + graph.nodes.reduce((most, { position }) => Math.max(most, position?.x ?? 0), 0);
    const moved = <T extends Pick<Vertex, "position">>({ position }: T) =>
      position && { ...position, x: position.x + x };
    for (const each of subpatch.nodes) each.position = moved(each);
    graph.comments = graph.comments.concat(subpatch.comments.map((each) => ({ ...each, position: moved(each) })));
    graph.nodes = graph.nodes.flatMap((each) => (each === node ? subpatch.nodes : each));
    graph.cords = subpatch.cords.concat(
      graph.cords.map((cord) => ({
        ...cord,
        ...(cord.from === node && { from: outlets[cord.outlet], outlet: 0 }),
        ...(cord.to === node && { to: inlets[cord.inlet], inlet: 0 }),
      })),
    );
    graph.sends = graph.sends.map((send) => (send.to === node ? { ...send, to: inlets[send.inlet], inlet: 0 } : send));
    return loading;
  });
  return [...inner, ...own];
}

/** An order of the boxes in which subpatches, as defs, still load after every used patch. */
function orderForDefs({ nodes }: PatchGraph): Vertex[] | undefined {
  // In a def, [args] would give the def's own arguments.
  if (nodes.some(({ subpatch }) => subpatch?.nodes.some((node) => node.className === "args"))) return undefined;
  // Only these two roles can move a box, and sorting compares every pair.
  if (!nodes.some((node) => has(node, "patch load")) || !nodes.some((node) => has(node, "subpatch load"))) return nodes;
  const wasBefore = inOrderOf(nodes);
  return sorted(
    nodes,
    (a, b) => (has(a, "patch load") && has(b, "subpatch load")) || (wasBefore(a, b) && interfere(a.effects, b.effects)),
  );
}

function orderAfterMerging(graph: PatchGraph, note: Note): Vertex[] {
  const loading = mergeLoadingSubpatches(graph);
  const loadsBefore = inOrderOf(loading);
  const wasBefore = inOrderOf(graph.nodes);
  const loadAside = ({ effects }: Vertex) => ({ ...effects, roles: effects.roles.filter((role) => role !== "load") });
  const order = sorted(
    graph.nodes,
    (a, b) => loadsBefore(a, b) || (wasBefore(a, b) && interfere(loadAside(a), loadAside(b))),
  );
  if (order) return order;
  note(loading[0], "controls that fire at load share a receive name, and now hear it in another order");
  return sorted(graph.nodes, loadsBefore) as Vertex[];
}

function arrange(graph: PatchGraph, note: Note): void {
  for (const { subpatch } of graph.nodes) if (subpatch) arrange(subpatch, note);
  graph.nodes = orderForDefs(graph) ?? orderAfterMerging(graph, note);
}

/** Gives the subpatch a param for each of the dollar signs that it shares, and returns their numbers. */
function takeAsParams(subpatch: PatchGraph): string[] {
  const shared = new Set<string>();
  const paramFor = (number: string): string => (number === "0" ? "id" : `arg${number}`);
  const share = (written: string): string => {
    const number = String(Number(written));
    shared.add(number);
    return paramFor(number);
  };
  for (const node of subpatch.nodes) {
    const isShared = (part: string | Reference): part is Reference =>
      typeof part !== "string" && isPositional(part) && (node.className !== "msg" || Number(part.name) === 0);
    const renamed = (word: Word): Word => {
      if (!(word instanceof Template)) return typeof word === "object" ? word.map(renamed) : word;
      const parts = word.parts.map((part) => (isShared(part) ? { ...part, name: share(part.name) } : part));
      return new Template(parts, word.isQuoted);
    };
    const phrases = node.phrases.map((phrase) => ({ ...phrase, words: phrase.words.map(renamed) }));
    const className = node.inert
      ? node.className
      : node.className.replace(/\$(\d+)/g, (_, number) => `$${share(number)}`);
    reword(node, { className, args: node.args.map(renamed), phrases });
  }
  const numbers = [...shared].sort((a, b) => Number(a) - Number(b));
  subpatch.params = numbers.map((number) => ({ name: paramFor(number), place: subpatch.nodes[0].place }));
  return numbers;
}

function define(graph: PatchGraph, defs: PatchGraph["defs"], names: Names): void {
  for (const node of graph.nodes) {
    const { subpatch } = node;
    if (!subpatch) continue;
    const className = names.take(classNameFor(node.text.replace(/^pd( |$)/, "").replaceAll("$", "") || "subpatch"));
    define(subpatch, defs, names);
    defs.set(className, subpatch);
    const args = takeAsParams(subpatch).map((name) => new Template([{ name, written: `$${name}` }]));
    reword(node, { className, args });
    node.subpatch = undefined;
    node.effects = enclosing([node.effects], "patch");
  }
}

export function subpatchesToDefs(graph: PatchGraph, names: Names, note: Note): void {
  arrange(graph, note);
  define(graph, graph.defs, names);
}
