// From a patch model to a graph: finds out what each box is, and takes in the files that the new patch would not find.
import { isAbsolute, join, resolve } from "node:path";
import { classes } from "../../../objects/index.ts";
import { LIMITS, PatchError } from "../../../runtime/index.ts";
import type { BoxModel, PatchModel } from "../../../runtime/language/model.ts";
import { PATCH_SUFFIXES, PatchFiles, type PatchSource } from "../../../runtime/patch/library.ts";
import { Session } from "../../../runtime/patch/session.ts";
import { shortenControl } from "./controls.ts";
import { combined, enclosing, NO_EFFECTS } from "./effects.ts";
import { bareNode, emptyGraph, type Node, type Note, type PatchGraph, portsOf, reword } from "./graph.ts";
import { makeInert, possibleCords, providesPort, UNKNOWN_CLASS } from "./lenience.ts";
import { classNameFor, Names } from "./names.ts";
import { probe } from "./probe.ts";
import { canSpell } from "./spelling.ts";
import { subpatchesToDefs } from "./subpatches.ts";

export interface Surroundings {
  readonly path: readonly string[];
  /** The folder of the new file. */
  readonly folder: string;
  readonly note: Note;
}

/** One file, while its graph is being made. */
interface Job {
  readonly source: PatchSource;
  /** The defs that stand for its other files, and for its boxes that do nothing. */
  readonly added: PatchGraph["defs"];
  readonly note: Note;
  readonly depth: number;
}

interface Result {
  readonly graph: PatchGraph;
  /** They count only if the graph is used. */
  readonly notes: readonly Parameters<Note>[];
}

const whole = ({ file }: PatchSource) => ({ place: { file, line: 1, column: 1 }, text: "patch" });

type DefFinder = (name: string) => PatchGraph | undefined;

/** A def takes the messages after a box's commas once it has loaded, as a Pure Data file does, only if it has `[args]`. */
function holdCommas(def: PatchGraph, { place }: Node): void {
  if (!def.nodes.some(({ className }) => className === "args")) def.nodes.push(bareNode("args", place));
}

export class GraphBuilder {
  readonly #surroundings: Surroundings;
  readonly #files = new PatchFiles();
  /** Where the source finds its patches, and where the new file will. */
  readonly #before: Session;
  readonly #after: Session;
  /** By path. A file that is still being drafted has no result yet. */
  readonly #results = new Map<string, Result | undefined>();
  readonly #classNames = new Set([
    "inlet",
    "outlet",
    ...classes.names().flatMap((name) => [name, name.replace("#", "@")]),
  ]);

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
    [this.#before, this.#after] = [0, 1].map(() => new Session({ path: surroundings.path, print() {}, report() {} }));
  }

  graph(source: PatchSource): PatchGraph {
    const { graph, notes } = this.#file(source, 0);
    const { note } = this.#surroundings;
    const unknown = new Set(notes.flatMap(([{ text }, message]) => (message === UNKNOWN_CLASS ? text : [])));
    if (unknown.size > 0)
      note(whole(source), `boxes of unknown classes become defs that do nothing: ${[...unknown].sort().join(", ")}`);
    for (const [origin, message] of notes) if (message !== UNKNOWN_CLASS) note(origin, message);
    return graph;
  }

  #file(source: PatchSource, depth: number): Result {
    const { model, file, folder } = source;
    const notes: Parameters<Note>[] = [];
    const note: Note = ({ place, text }, message) => notes.push([{ place, text }, message]);
    const job: Job = { source, added: new Map(), note, depth };
    this.#results.set(resolve(file), undefined);
    const declared = (model.path ?? []).map((each) => (isAbsolute(each) ? each : join(folder, each)));
    for (const each of declared) this.#before.addToPath(each);
    const graph = this.#canvas(model, job, () => undefined);
    if (declared.length > 0) {
      const flags = declared.map((each) => `--path ${each}`).join(" ");
      graph.comments.push({ text: `It may need ${flags}` });
      note(whole(source), `a .gp file cannot declare a folder, so it may need ${flags}`);
    }
    subpatchesToDefs(graph, new Names(this.#classNames), note);
    for (const [name, def] of job.added) graph.defs.set(name, def);
    const result = { graph, notes };
    this.#results.set(resolve(file), result);
    return result;
  }

  #canvas(model: PatchModel, job: Job, outerDef: DefFinder): PatchGraph {
    const graph: PatchGraph = { ...emptyGraph(), params: model.params, comments: [...(model.comments ?? [])] };
    const findDef: DefFinder = (name) => {
      const def = model.defs.get(name);
      if (!def) return outerDef(name);
      if (!graph.defs.has(name)) {
        this.#classNames.add(name);
        // A def that uses itself meets this empty one.
        graph.defs.set(name, emptyGraph());
        graph.defs.set(name, this.#canvas(def, job, findDef));
      }
      return graph.defs.get(name);
    };
    for (const name of model.defs.keys()) findDef(name);
    const nodes = new Map(model.boxes.map((box) => [box, this.#node(box, model, job, findDef)]));
    const nodeOf = (box: BoxModel): Node => nodes.get(box) as Node;
    graph.nodes = [...nodes.values()];
    for (const [name, box] of model.names) nodeOf(box).name = name;
    graph.sends = model.sends.map(({ to, phrases }) => ({ to: nodeOf(to.box), inlet: to.index, phrases }));
    for (const { to, inlet } of graph.sends) providesPort(to, "inlet", inlet);
    const cords = model.cords.map(({ from, to }) => ({
      from: nodeOf(from.box),
      outlet: from.index,
      to: nodeOf(to.box),
      inlet: to.index,
    }));
    graph.cords = possibleCords(graph.nodes, cords, job.note);
    return graph;
  }

  #node(box: BoxModel, model: PatchModel, job: Job, findDef: DefFinder): Node {
    const node: Node = { ...box, subpatch: undefined, effects: NO_EFFECTS };
    if (box.subpatch) {
      node.subpatch = this.#canvas(box.subpatch, job, findDef);
      node.effects = enclosing(
        node.subpatch.nodes.map(({ effects }) => effects),
        "subpatch",
      );
      node.ports = portsOf(node.subpatch);
      return node;
    }
    const fault = this.#resolve(node, box, job, findDef);
    if (model.isLenient && fault !== undefined) makeInert(node, fault, job.added, job.note);
    this.#classNames.add(node.className);
    if (box.className !== "msg" && node.phrases.length > 0 && !providesPort(node, "inlet", 0))
      reword(node, { phrases: [] });
    return node;
  }

  /** Finds what a box is, in the order that the runtime tries, and returns why it can do nothing if that is so. */
  #resolve(node: Node, box: BoxModel, job: Job, findDef: DefFinder): string | undefined {
    const { className } = box;
    if (className === "inlet" || className === "outlet") {
      node.effects = { roles: [className], names: [] };
      node.ports = className === "inlet" ? { inlets: 0, outlets: 1 } : { inlets: 1, outlets: 0 };
      return undefined;
    }
    const [def, objectClass] = [findDef(className), classes.find(className)];
    let fault: string | undefined;
    if (def) this.#use(node, def);
    else if (objectClass) {
      const findings = probe(box, objectClass);
      node.ports = findings.ports;
      node.effects = findings.effects;
      fault = findings.fault;
      if (node.written === undefined) shortenControl(node, objectClass);
    } else fault = this.#useFile(node, job);
    return (
      fault ?? (node.written !== undefined || canSpell(node) ? undefined : "a .gp file cannot spell one of its symbols")
    );
  }

  #use(node: Node, used: PatchGraph): void {
    const commas = node.phrases.length > 0 ? [{ roles: ["creation", "load"] as const, names: [] }] : [];
    node.effects = enclosing([combined(commas), ...used.nodes.map(({ effects }) => effects)], "patch");
    node.ports = portsOf(used);
  }

  /** A file that the new patch would not find becomes one of its defs. */
  #useFile(node: Node, job: Job): string | undefined {
    const names = PATCH_SUFFIXES.map((suffix) => node.className + suffix);
    const file = this.#before.findPatch(names, job.source.folder);
    if (!file) return UNKNOWN_CLASS;
    if (job.depth >= LIMITS.nesting) return `patches are past the limit of ${LIMITS.nesting} deep`;
    let result = this.#results.get(resolve(file));
    if (!result && this.#results.has(resolve(file))) return "a patch cannot use itself";
    try {
      result ??= this.#file(this.#files.read(file), job.depth + 1);
    } catch (error) {
      if (error instanceof PatchError) return error.message;
      throw error;
    }
    this.#use(node, result.graph);
    const className = classNameFor(node.className);
    const found = this.#after.findPatch(names, this.#surroundings.folder);
    if (className === node.className && found && resolve(found) === resolve(file)) return undefined;
    reword(node, { className });
    if (!job.added.has(className)) for (const note of result.notes) job.note(...note);
    job.added.set(className, result.graph);
    if (node.phrases.length > 0 && /\.pd$/.test(file)) holdCommas(result.graph, node);
    return undefined;
  }
}
