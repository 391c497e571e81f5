// From a patch model to a graph: resolves each box's class, and inlines the files that the new patch would not find.

import { LIMITS, PatchError } from "../../runtime/index.ts";
import type { BoxModel, PatchModel } from "../../runtime/language/model.ts";
import { OLD_MESSAGES } from "../../runtime/language/pd/differences.ts";
import { symbolWord } from "../../runtime/language/words.ts";
import { PATCH_SUFFIXES, PatchFiles, type PatchSource } from "../../runtime/patch/library.ts";
import { isDocumentation } from "../../runtime/patch/named-class.ts";
import { Session } from "../../runtime/patch/session.ts";
import { isAbsolute, join, resolve } from "../../runtime/paths.ts";
import type { Vocabulary } from "../workspace.ts";
import { shortenControl } from "./controls.ts";
import { combined, enclosing, NO_EFFECTS } from "./effects.ts";
import { bareVertex, emptyGraph, type Note, type PatchGraph, portsOf, reword, type Vertex } from "./graph.ts";
import { makeInert, possibleCords, providesPort, UNKNOWN_CLASS } from "./lenience.ts";
import { classNameFor, Names } from "./names.ts";
import { probe } from "./probe.ts";
import { canSpell } from "./spelling.ts";
import { subpatchesToDefs } from "./subpatches.ts";

export interface Surroundings extends Vocabulary {
  /** The folder of the new file. */
  readonly folder: string;
  readonly note: Note;
}

/** One file, while its graph is being made. */
interface Job {
  readonly source: PatchSource;
  /** The defs that stand for inlined files, and for boxes that do nothing. */
  readonly added: PatchGraph["defs"];
  readonly note: Note;
  readonly depth: number;
  /** Whether any box of the file behaves differently under the message rules of a Pure Data file. */
  mindsOldMessages?: boolean;
}

interface Result {
  readonly graph: PatchGraph;
  /** Warnings about the file, which are reported only if its graph is used. */
  readonly notes: readonly Parameters<Note>[];
}

const whole = ({ file }: PatchSource) => ({ place: { file, line: 1, column: 1 }, text: "patch" });

const fileNames = (className: string): string[] => PATCH_SUFFIXES.map((suffix) => className + suffix);

type DefFinder = (name: string) => PatchGraph | undefined;

/** A def takes the messages after a box's commas once it has loaded, as a Pure Data file does, only if it has `[args]`. */
function holdCommas(def: PatchGraph, { place }: Vertex): void {
  if (!def.nodes.some(({ className }) => className === "args")) def.nodes.push(bareVertex("args", place));
}

/** A def has the messages of the patch around it, so one that was a .gp file must say that it keeps its own. */
function declareMessages(graph: PatchGraph, { source, depth }: Job): void {
  const { isLenient } = source.model;
  if ((!isLenient && depth === 0) || graph.nodes.some(({ className }) => className === OLD_MESSAGES)) return;
  graph.nodes.unshift({ ...bareVertex(OLD_MESSAGES, whole(source).place), args: isLenient ? [] : [0] });
}

/** Whether a class name waits for an argument of the patch, in a way that a .gp file can spell in a def too. */
const isArgumentClass = (className: string): boolean =>
  /\$[1-9]/.test(className) && !/\$0|\$\d+[\p{L}_]/u.test(className);

export class GraphBuilder {
  readonly #surroundings: Surroundings;
  readonly #files = new PatchFiles();
  /** Where the source finds its patches, and where the new file will. */
  readonly #before: Session;
  readonly #after: Session;
  /** The graphs of the files, by path. One that is still being built has no result yet. */
  readonly #results = new Map<string, Result | undefined>();
  readonly #classNames: Set<string>;

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
    const names = surroundings.classes.names().flatMap((name) => [name, name.replace("#", "@")]);
    this.#classNames = new Set(["inlet", "outlet", ...names]);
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
    if (job.mindsOldMessages) declareMessages(graph, job);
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
    const nodeOf = (box: BoxModel): Vertex => nodes.get(box) as Vertex;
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

  #node(box: BoxModel, model: PatchModel, job: Job, findDef: DefFinder): Vertex {
    const node: Vertex = { ...box, subpatch: undefined, effects: NO_EFFECTS };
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
  #resolve(node: Vertex, box: BoxModel, job: Job, findDef: DefFinder): string | undefined {
    const { className } = box;
    if (className === "inlet" || className === "outlet") {
      node.effects = { roles: [className], names: [] };
      node.ports = className === "inlet" ? { inlets: 0, outlets: 1 } : { inlets: 1, outlets: 0 };
      return undefined;
    }
    const def = findDef(className);
    if (!def && className === "$0") {
      reword(node, { className: "float", args: [symbolWord("$0")] });
      return this.#resolve(node, { ...box, className: node.className, args: node.args }, job, findDef);
    }
    const objectClass = this.#surroundings.classes.find(className);
    const file = def ? undefined : this.#fileFor(className, job);
    let fault: string | undefined;
    if (def) this.#use(node, def);
    else if (file) fault = this.#useFile(node, file, job);
    else if (objectClass) {
      const findings = probe(box, objectClass);
      node.ports = findings.ports;
      node.effects = findings.effects;
      fault = findings.fault;
      job.mindsOldMessages ||= findings.mindsOldMessages;
      if (node.written === undefined) shortenControl(node, objectClass);
    } else if (isArgumentClass(className)) {
      node.effects = { roles: ["patch load"], names: [] };
      job.mindsOldMessages = true;
    } else if (!isDocumentation(className)) fault = UNKNOWN_CLASS;
    else if (!canSpell(node)) reword(node, { args: [], phrases: [] });
    return (
      fault ?? (node.written !== undefined || canSpell(node) ? undefined : "a .gp file cannot spell one of its symbols")
    );
  }

  #use(node: Vertex, used: PatchGraph): void {
    const commas = node.phrases.length > 0 ? [{ roles: ["creation", "load"] as const, names: [] }] : [];
    node.effects = enclosing([combined(commas), ...used.nodes.map(({ effects }) => effects)], "patch");
    node.ports = portsOf(used);
  }

  /** The patch file that a class name stands for. A class that cannot be overridden hides such a file. */
  #fileFor(className: string, job: Job): string | undefined {
    const { classes } = this.#surroundings;
    const isClass = classes.find(className) !== undefined;
    if (isClass && !classes.isOverridable(className)) return undefined;
    const file = this.#before.findPatch(fileNames(className), job.source.folder);
    return file && isClass && this.#isUnderWay(file) ? undefined : file;
  }

  #isUnderWay(file: string): boolean {
    return this.#results.has(resolve(file)) && !this.#results.get(resolve(file));
  }

  /** A file that the new patch would not find becomes one of its defs. */
  #useFile(node: Vertex, file: string, job: Job): string | undefined {
    if (job.depth >= LIMITS.nesting) return `patches are past the limit of ${LIMITS.nesting} deep`;
    if (this.#isUnderWay(file)) return "a patch cannot use itself";
    let result = this.#results.get(resolve(file));
    try {
      result ??= this.#file(this.#files.read(file), job.depth + 1);
    } catch (error) {
      if (error instanceof PatchError) return error.message;
      throw error;
    }
    this.#use(node, result.graph);
    const className = classNameFor(node.className);
    const found = this.#after.findPatch(fileNames(node.className), this.#surroundings.folder);
    if (className === node.className && found && resolve(found) === resolve(file)) return undefined;
    reword(node, { className });
    if (!job.added.has(className)) for (const note of result.notes) job.note(...note);
    job.added.set(className, result.graph);
    if (node.phrases.length > 0 && /\.pd$/.test(file)) holdCommas(result.graph, node);
    return undefined;
  }
}
