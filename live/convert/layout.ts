// Lays a graph out as lines of text.
import { fillLines } from "../help/fill-lines.ts";
import { type Chain, paragraphsOf } from "./chains.ts";
import { commentsByNode } from "./comments.ts";
import { hasEffects, interfere } from "./effects.ts";
import { type Comment, groupBy, type PatchGraph, type Vertex } from "./graph.ts";
import { Names, nameFor } from "./names.ts";
import { spellBox, spellPhrases, spellWord } from "./spelling.ts";

const WIDTH = 100;

/** As on a canvas, a semicolon ends a line. */
const commentLines = ({ text }: Comment): string[] =>
  text
    .split(/(?<=;) /)
    .flatMap((line) => fillLines(["//", ...line.split(/[\s\p{Cc}]+/u).filter(Boolean)], WIDTH, "// "));

/** Says which boxes each paragraph defines on lines of their own, so that their order of creation is kept. */
class Declarations {
  readonly #places: ReadonlyMap<Vertex, number>;
  /** The boxes whose order matters, and that the text has not come to yet. */
  readonly #waiting: Set<Vertex>;
  readonly #made = new Set<Vertex>();

  constructor(nodes: readonly Vertex[]) {
    this.#waiting = new Set(nodes.filter(({ effects }) => hasEffects(effects)));
    this.#places = new Map([...this.#waiting].map((node, i) => [node, i]));
  }

  before(paragraph: readonly Vertex[], needsName: (node: Vertex) => boolean): Vertex[] {
    const fresh = [...new Set(paragraph)].filter((node) => !this.#made.has(node));
    const declared = new Set(fresh.filter(needsName));
    const inChains = new Set<Vertex>();
    for (const node of fresh.filter((each) => !declared.has(each))) {
      for (const other of this.#mustPrecede(node)) if (!inChains.has(other)) declared.add(other);
      inChains.add(node);
    }
    for (const node of declared) for (const other of this.#mustPrecede(node)) declared.add(other);
    for (const node of [...fresh, ...declared]) {
      this.#made.add(node);
      this.#waiting.delete(node);
    }
    // The other boxes stay in the order in which the chains mention them.
    const place = (node: Vertex): number => this.#places.get(node) ?? Number.MAX_SAFE_INTEGER;
    return [...declared].sort((a, b) => place(a) - place(b));
  }

  *#mustPrecede(node: Vertex): Generator<Vertex> {
    if (!this.#waiting.has(node)) return;
    for (const other of this.#waiting) {
      if (other === node) return;
      if (interfere(other.effects, node.effects)) yield other;
    }
  }
}

const boxText = (node: Vertex): string => node.written ?? spellBox(node);
const portText = (node: Vertex, port: number): string => (node.name ?? boxText(node)) + (port === 0 ? "" : `:${port}`);

function chainLines(chain: Chain): string[] {
  if (chain.length === 1 && chain[0].node.name) return [];
  return fillLines(
    chain.map(({ node, port }, i) => (i === 0 ? "" : "-> ") + portText(node, port)),
    WIDTH,
    "  ",
  );
}

/** The lines of each group of joined boxes. */
function wiring(graph: PatchGraph, comments: Map<Vertex | undefined, Comment[]>): string[][] {
  const paragraphs = paragraphsOf(graph);
  const mentions = groupBy(
    [...paragraphs.flat(2).map(({ node }) => node), ...graph.sends.map(({ to }) => to)],
    (node) => node,
  );
  const needsName = (node: Vertex): boolean => node.name !== undefined || mentions.get(node)?.length !== 1;
  const names = new Names(["param", "def", "del", "end", ...graph.nodes.flatMap(({ name }) => name ?? [])]);
  const declarations = new Declarations(graph.nodes);
  const commentsOn = (nodes: readonly Vertex[]): string[] =>
    nodes.flatMap((node) => comments.get(node) ?? []).flatMap(commentLines);
  return paragraphs.map((chains) => {
    const declared = declarations.before(
      chains.flat().map(({ node }) => node),
      needsName,
    );
    for (const node of declared) node.name ??= names.take(nameFor(node));
    return [
      ...declared.flatMap((node) => [...commentsOn([node]), `${node.name} = ${boxText(node)}`]),
      ...chains.flatMap((chain) => [
        ...commentsOn(chain.flatMap(({ node }) => (node.name ? [] : node))),
        ...chainLines(chain),
      ]),
    ];
  });
}

export function linesOf(graph: PatchGraph): string[] {
  const comments = commentsByNode(graph);
  const sections = [
    (comments.get(undefined) ?? []).flatMap(commentLines),
    graph.params.map(({ name, initial }) => `param ${name}${initial === undefined ? "" : ` = ${spellWord(initial)}`}`),
    ...wiring(graph, comments),
    graph.sends.map(({ to, inlet, phrases }) => `${portText(to, inlet)} <- ${spellPhrases(phrases)}`),
    ...[...graph.defs].map(([name, def]) => [`def ${name}`, ...linesOf(def).map((line) => line && `  ${line}`), "end"]),
  ];
  const isOneChain = (lines: readonly string[]): boolean => lines.length === 1 && lines[0].startsWith("[");
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines, i, all) => (i === 0 || (isOneChain(lines) && isOneChain(all[i - 1])) ? lines : ["", ...lines]));
}
