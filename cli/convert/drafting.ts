// From a patch model to a draft that loads as a .gp file, which forgives no unknown class and no impossible cord.
import { resolve } from "node:path";
import { classes } from "../../objects/index.ts";
import { LIMITS, PatchError } from "../../runtime/index.ts";
import type { BoxModel, PatchModel } from "../../runtime/language/model.ts";
import { PATCH_SUFFIXES, PatchFiles, type PatchSource } from "../../runtime/patch/library.ts";
import { Session } from "../../runtime/patch/session.ts";
import { shortenControl } from "./controls.ts";
import { type Draft, emptyDraft, type Node, type Note, reword } from "./draft.ts";
import { combined, enclosing, NO_EFFECTS } from "./effects.ts";
import { classNameFor, Names } from "./names.ts";
import { type Ports, probe } from "./probe.ts";
import { canSpell } from "./spelling.ts";
import { subpatchesToDefs } from "./subpatches.ts";

export interface Surroundings {
  readonly path: readonly string[];
  /** The folder of the new file. */
  readonly folder: string;
  readonly note: Note;
}

/** One file, while its draft is being made. */
interface Job {
  readonly source: PatchSource;
  /** The defs that stand for its other files, and for its boxes that do nothing. */
  readonly added: Draft["defs"];
  readonly notes: Parameters<Note>[];
  readonly depth: number;
}

const UNKNOWN_CLASS = "its class is unknown";

const whole = ({ file }: PatchSource) => ({ place: { file, line: 1, column: 1 }, text: "patch" });

type DefFinder = (name: string) => Draft | undefined;

const portsOf = ({ nodes }: Draft): Ports => ({
  inlets: nodes.filter((node) => node.className === "inlet").length,
  outlets: nodes.filter((node) => node.className === "outlet").length,
});

const portEffects = (className: "inlet" | "outlet") => ({ roles: [className], names: [] });

const bareNode = (className: string, place: Node["place"]): Node => ({
  place,
  text: className,
  className,
  args: [],
  phrases: [],
  effects: NO_EFFECTS,
});

/** Gives a def that does nothing a port of this number. */
function ensurePort(inert: Draft, className: "inlet" | "outlet", index: number, { place }: Node): void {
  for (let count = portsOf(inert)[`${className}s`]; count <= index; count++)
    inert.nodes.push(bareNode(className, place));
}

/** A def takes the messages after a box's commas once it has loaded, as a Pure Data file does, only if it has `[args]`. */
function holdCommas(def: Draft, { place }: Node): void {
  if (!def.nodes.some(({ className }) => className === "args")) def.nodes.push(bareNode("args", place));
}

export class Drafter {
  readonly #surroundings: Surroundings;
  readonly #files = new PatchFiles();
  /** Where the source finds its patches, and where the new file will. */
  readonly #before: Session;
  readonly #after: Session;
  /** By path. A file that is still being drafted has no result yet. */
  readonly #results = new Map<string, { draft: Draft; notes: Job["notes"] } | undefined>();
  readonly #classNames = new Set([
    "inlet",
    "outlet",
    ...classes.names().flatMap((name) => [name, name.replace("#", "@")]),
  ]);
  readonly #ports = new Map<Node, Ports | undefined>();
  readonly #inert = new Map<Node, Draft>();

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
    [this.#before, this.#after] = [0, 1].map(() => new Session({ path: surroundings.path, print() {}, report() {} }));
  }

  draft(source: PatchSource): Draft {
    const { draft, notes } = this.#file(source, 0);
    const [all, { note }] = [[...new Set(notes)], this.#surroundings];
    const unknown = new Set(all.flatMap(([{ text }, message]) => (message === UNKNOWN_CLASS ? text : [])));
    if (unknown.size > 0)
      note(whole(source), `boxes of unknown classes become defs that do nothing: ${[...unknown].sort().join(", ")}`);
    for (const [origin, message] of all) if (message !== UNKNOWN_CLASS) note(origin, message);
    return draft;
  }

  #file(source: PatchSource, depth: number): { draft: Draft; notes: Job["notes"] } {
    const job: Job = { source, added: new Map(), notes: [], depth };
    const { model, file, folder } = source;
    const note: Note = (...args) => void job.notes.push(args);
    this.#results.set(resolve(file), undefined);
    for (const each of model.path ?? []) this.#before.addToPath(resolve(folder, each));
    const draft = this.#canvas(model, job, () => undefined);
    if (model.path?.length) {
      const text = `for the input files in its declared folders, run it with ${model.path.map((each) => `--path ${each}`).join(" ")}`;
      draft.comments.push({ text: `F${text.slice(1)}` });
      note(whole(source), text);
    }
    subpatchesToDefs(draft, new Names(this.#classNames), note);
    for (const [name, def] of job.added) draft.defs.set(name, def);
    const result = { draft, notes: job.notes };
    this.#results.set(resolve(file), result);
    return result;
  }

  #canvas(model: PatchModel, job: Job, outerDef: DefFinder): Draft {
    const draft: Draft = { ...emptyDraft(), params: model.params, comments: [...(model.comments ?? [])] };
    const findDef: DefFinder = (name) => {
      const def = model.defs.get(name);
      if (!def) return outerDef(name);
      if (!draft.defs.has(name)) {
        this.#classNames.add(name);
        // A def that uses itself meets this empty one.
        draft.defs.set(name, emptyDraft());
        draft.defs.set(name, this.#canvas(def, job, findDef));
      }
      return draft.defs.get(name);
    };
    for (const name of model.defs.keys()) findDef(name);
    const nodes = new Map(model.boxes.map((box) => [box, this.#node(box, model, job, findDef)]));
    const nodeOf = (box: BoxModel): Node => nodes.get(box) as Node;
    draft.nodes = [...nodes.values()];
    for (const [name, box] of model.names) nodeOf(box).name = name;
    draft.sends = model.sends.map(({ to, phrases }) => ({ to: nodeOf(to.box), inlet: to.index, phrases }));
    for (const { to, inlet } of draft.sends) this.#hasPort(to, "inlet", inlet);
    const made = new Set<string>();
    const numbers = new Map(model.boxes.map((box, i) => [box, i]));
    for (const { from, to } of model.cords) {
      const cord = { from: nodeOf(from.box), outlet: from.index, to: nodeOf(to.box), inlet: to.index };
      const key = [numbers.get(from.box), from.index, numbers.get(to.box), to.index].join();
      if (!this.#hasPort(cord.from, "outlet", cord.outlet))
        job.notes.push([from.box, `there is no outlet ${cord.outlet}, so its cord is left out`]);
      else if (!this.#hasPort(cord.to, "inlet", cord.inlet))
        job.notes.push([to.box, `there is no inlet ${cord.inlet}, so its cord is left out`]);
      else if (!made.has(key)) draft.cords.push(cord);
      made.add(key);
    }
    return draft;
  }

  #hasPort(node: Node, kind: "inlet" | "outlet", index: number): boolean {
    if (index >= LIMITS.ports) return false;
    const inert = this.#inert.get(node);
    if (inert) ensurePort(inert, kind, index, node);
    return inert !== undefined || index < (this.#ports.get(node)?.[`${kind}s`] ?? Infinity);
  }

  #node(box: BoxModel, model: PatchModel, job: Job, findDef: DefFinder): Node {
    const node: Node = { ...box, subpatch: undefined, effects: NO_EFFECTS };
    if (box.subpatch) {
      node.subpatch = this.#canvas(box.subpatch, job, findDef);
      node.effects = enclosing(
        node.subpatch.nodes.map(({ effects }) => effects),
        "subpatch",
      );
      this.#ports.set(node, portsOf(node.subpatch));
      return node;
    }
    this.#classNames.add(box.className);
    const fault = this.#resolve(node, box, job, findDef);
    if (model.isLenient && fault !== undefined) this.#makeInert(node, fault, job);
    if (box.className !== "msg" && node.phrases.length > 0 && !this.#hasPort(node, "inlet", 0))
      reword(node, { phrases: [] });
    return node;
  }

  /** Finds what a box is, in the order that the runtime tries, and returns why it can do nothing if that is so. */
  #resolve(node: Node, box: BoxModel, job: Job, findDef: DefFinder): string | undefined {
    const { className } = box;
    if (className === "inlet" || className === "outlet") {
      node.effects = portEffects(className);
      this.#ports.set(node, { inlets: 0, outlets: 0, [className === "inlet" ? "outlets" : "inlets"]: 1 });
      return undefined;
    }
    const [def, objectClass] = [findDef(className), classes.find(className)];
    let fault: string | undefined;
    if (def) this.#use(node, def);
    else if (objectClass) {
      const findings = probe(box, objectClass);
      this.#ports.set(node, findings.ports);
      node.effects = findings.effects;
      fault = findings.fault;
      if (node.written === undefined) shortenControl(node, objectClass);
    } else fault = this.#useFile(node, job);
    return (
      fault ?? (node.written !== undefined || canSpell(node) ? undefined : "a .gp file cannot spell one of its symbols")
    );
  }

  #use(node: Node, used: Draft): void {
    const commas = node.phrases.length > 0 ? [{ roles: ["creation", "load"] as const, names: [] }] : [];
    node.effects = enclosing([combined(commas), ...used.nodes.map(({ effects }) => effects)], "patch");
    this.#ports.set(node, portsOf(used));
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
    this.#use(node, result.draft);
    const className = classNameFor(node.className);
    const found = this.#after.findPatch(names, this.#surroundings.folder);
    if (className === node.className && found && resolve(found) === resolve(file)) return undefined;
    reword(node, { className });
    if (!job.added.has(className)) job.notes.push(...result.notes);
    job.added.set(className, result.draft);
    if (node.phrases.length > 0 && /\.pd$/.test(file)) holdCommas(result.draft, node);
    return undefined;
  }

  #makeInert(node: Node, fault: string, job: Job): void {
    const className = classNameFor(fault === UNKNOWN_CLASS ? node.className : `broken-${node.className}`);
    this.#classNames.add(className);
    if (fault === UNKNOWN_CLASS) job.notes.push([{ place: node.place, text: node.className }, fault]);
    else job.notes.push([node, `${fault}; the box does nothing`]);
    const inert = job.added.get(className) ?? { ...emptyDraft(), comments: [{ text: `This does nothing: ${fault}.` }] };
    job.added.set(className, inert);
    this.#inert.set(node, inert);
    reword(node, { className, phrases: node.className === "msg" ? [] : node.phrases });
    if (!canSpell(node)) reword(node, { args: [], phrases: [] });
    node.effects = NO_EFFECTS;
  }
}
