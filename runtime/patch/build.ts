// Makes the instances of a patch, and finds every fault that keeps it from loading. It runs nothing and opens nothing.

import { dequal } from "dequal";
import { fail, LoadError, type Place, suggestion } from "../errors.ts";
import type { BoxModel, Port } from "../language/model.ts";
import { pairBoxes } from "../language/pairing.ts";
import { asPlainBox } from "../language/parser.ts";
import type { IsText, Params } from "../language/spelling.ts";
import { LIMITS } from "../limits.ts";
import { OPERATORS } from "../numbers/operators.ts";
import { resolve } from "../paths.ts";
import { ObjectBox } from "./box.ts";
import type { ClassRegistry } from "./classes.ts";
import { Instance, type PatchNode, type Reading, warnOfDecimalComma } from "./instance.ts";
import { PATCH_SUFFIXES, type PatchFiles, type PatchSource } from "./library.ts";
import { sortArguments } from "./named-arguments.ts";
import { isDocumentation, withClassFilledIn } from "./named-class.ts";
import type { ObjectClass } from "./object.ts";
import { listenForParams } from "./params.ts";
import { explain, faultOf, labelOf, type Origin, usedAtNote } from "./problems.ts";
import { Scope } from "./scope.ts";
import type { Session } from "./session.ts";
import type { Leaf, Site } from "./unit.ts";
import { Boundary, Placeholder } from "./wires.ts";

export interface BuildOptions {
  readonly session: Session;
  readonly classes: ClassRegistry;
  readonly files: PatchFiles;
  /** Whether a box is made anew, although `running` is just like it. */
  readonly isRenewed?: (box: BoxModel, running: Leaf | Instance) => boolean;
  /** Receives each fault, after which the build goes on. Without it, the first fault is thrown. */
  readonly onFault?: (fault: LoadError, box: BoxModel) => void;
}

/** The instance that is being filled, and its place in the tree of instances. */
interface Level {
  readonly instance: Instance;
  /** The sources of the patches around the instance, the outermost first. */
  readonly above: readonly PatchSource[];
  /** Whether the leaves made here replace running ones, whose loadbangs and controls they must be sent again. */
  readonly isReplacing: boolean;
  /** The box that stands for this patch, or for the one that this is a subpatch of. */
  readonly usedAt?: Site;
}

/** What is known of a box when its unit is to be made. */
interface UnitRequest {
  readonly box: BoxModel;
  readonly level: Level;
  readonly site: Site;
  readonly reading: Reading;
  /** The units that stood for this box before an edit, and were made from an equal reading. */
  readonly reusable: readonly (Leaf | Instance)[];
}

const MAX_INSTANCES = 100_000;

export class Build {
  /** The new leaves, which have yet to be opened. */
  readonly made = new Set<Leaf>();
  /** The leaves of `made` that replace running ones. */
  readonly replacements = new Set<Leaf>();
  readonly unknownClasses = new Map<string, number>();
  readonly #options: BuildOptions;
  readonly #reused = new Set<Leaf>();
  #instances = 0;

  constructor(options: BuildOptions) {
    this.#options = options;
  }

  /** Builds the tree. `precedents` are trees from before an edit: an unchanged box reuses its leaf from the first. */
  root(source: PatchSource, params?: Params, precedents: readonly Instance[] = []): Instance {
    const number = precedents[0]?.scope.instance ?? this.#options.session.nextInstance();
    const site = { place: { file: source.file, line: 1, column: 1 }, text: "patch" };
    const instance = new Instance(
      source,
      new Scope(source.model, { named: params }, number, this.#options.session.file),
      site,
      precedents.length === 0,
    );
    try {
      return this.#fill({ instance, above: [], isReplacing: false }, precedents);
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  discard(): void {
    for (const leaf of this.made) leaf.close();
  }

  #fill(level: Level, precedents: readonly Instance[]): Instance {
    const { instance } = level;
    const { model, folder } = instance.source;
    for (const each of model.path ?? []) this.#options.session.addToPath(resolve(folder, each));
    const pairings = precedents.map((precedent) => pairBoxes(precedent.source.model, model));
    for (const box of model.boxes) {
      const counterparts = precedents.flatMap(({ members }, i) => members.get(pairings[i].get(box) as BoxModel) ?? []);
      this.#add(box, { ...level, isReplacing: level.isReplacing || counterparts.length > 0 }, counterparts);
    }
    for (const { from, to } of model.cords) this.#leniently(instance, to, () => connect(instance, from, to));
    for (const { to, phrases } of model.sends) {
      warnOfDecimalComma(this.#options.session, { place: to.place, text: to.box.text }, phrases);
      this.#leniently(instance, to, () => instance.sends.push(instance.sendTo(to, phrases)));
    }
    return instance;
  }

  #add(box: BoxModel, level: Level, counterparts: readonly PatchNode[]): void {
    const { instance } = level;
    const { session, onFault, isRenewed } = this.#options;
    const reusable = counterparts.filter(({ unit }) => !isRenewed?.(box, unit));
    let member: PatchNode;
    try {
      member = this.#node(box, level, reusable);
    } catch (error) {
      if (error instanceof PastLimit) throw error;
      member = this.#placeholder(box, instance);
      const fault = withUseNoted(error instanceof LoadError ? error : this.#faultIn(box, error), {
        ...box,
        usedAt: level.usedAt,
      });
      if (isLenientAt(instance, box.place)) session.problems.add(member.unit.site, explain(error));
      else if (onFault) onFault(fault, box);
      else throw fault;
    }
    instance.members.set(box, member);
    const isNew = member.unit instanceof Instance ? member.unit.isNew : this.made.has(member.unit);
    if (isNew) warnOfDecimalComma(session, member.unit.site, box.phrases);
    if (!isNew || box.className === "msg" || box.phrases.length === 0 || member.unit instanceof Placeholder) return;
    const port = { box, index: 0, place: box.place };
    this.#leniently(instance, port, () => {
      member.commas = instance.sendTo(port, box.phrases);
    });
  }

  #faultIn(box: BoxModel, error: unknown): LoadError {
    const diagnosis = explain(error);
    const { className, place, written = "" } = box;
    const mistake = this.#options.classes.mistakeIn?.(className, written, diagnosis.message);
    const lines = written.slice(0, mistake?.from ?? 0).split("\n");
    const column = (lines.length > 1 ? 1 : place.column) + lines[lines.length - 1].length;
    return faultOf(box, diagnosis, { ...place, line: place.line + lines.length - 1, column });
  }

  #leniently(instance: Instance, { box, place }: Port, action: () => void): void {
    const { session, onFault } = this.#options;
    try {
      action();
    } catch (error) {
      if (!(error instanceof LoadError)) throw error;
      if (isLenientAt(instance, place)) session.problems.add(box, { severity: "warning", message: error.problem });
      else if (onFault) onFault(error, box);
      else throw error;
    }
  }

  /**
   * Makes the node for one box. Its class name means the first of these that exists: a `def`, a patch file, a class.
   * `counterparts` are the nodes that stood for this box before an edit; one that reads the same lends its unit.
   * `original` is the box as it was written, where `box` has had a `$1` in its class name filled in.
   */
  #node(box: BoxModel, level: Level, counterparts: readonly PatchNode[], original = box): PatchNode {
    const { session, classes, files } = this.#options;
    const { instance } = level;
    const { scope, source } = instance;
    const { className, place, text } = box;
    const def = scope.def(className);
    const file = def || box.subpatch ? undefined : this.#fileFor(className, level);
    const isPatch = def !== undefined || file !== undefined;
    if (!isPatch && box === original) {
      const filled = withClassFilledIn(box, scope, isLenientAt(instance, place));
      if (filled !== box) return this.#node(filled, level, counterparts, box);
    }
    const objectClass = isPatch || box.subpatch ? undefined : classes.find(className);
    const written = isPatch ? asPlainBox(box) : box;
    const read = (): Reading => ({
      className:
        box === original ? className : withClassFilledIn(original, scope, isLenientAt(instance, place)).className,
      args: scope.atoms(written.args, place, objectClass && textArgumentsOf(objectClass)),
      values: isPatch ? scope.paramValues(written) : [],
      phrases: className === "msg" ? scope.phrases(box.phrases, place) : [],
      commas: className === "msg" ? [] : written.phrases.map(({ words }) => scope.message(words, place)),
      folder: resolve(source.folder),
      hasOldMessages: scope.hasOldMessages,
    });
    const reading = read();
    const site: Site = { place, text, usedAt: level.usedAt };
    const reusable = counterparts.filter((each) => dequal(each.reading, reading)).map(({ unit }) => unit);
    const request: UnitRequest = { box, level, site, reading, reusable };
    const nodeOf = (unit: Leaf | Instance): PatchNode => ({
      unit,
      reading,
      read: box.subpatch ? undefined : read,
      inlets: unit.inlets,
      outlets: unit.outlets,
    });

    if (box.subpatch) return nodeOf(this.#nested(request, { ...source, model: box.subpatch }));
    if (className === "inlet" || className === "outlet") {
      // The outer side of a boundary is a port of the instance, so cords inside the patch cannot reach it.
      const boundary = this.#leaf(request, Boundary, () => new Boundary(site, session));
      if (className === "inlet") instance.inlets.push(...boundary.inlets);
      else instance.outlets.push(...boundary.outlets);
      return { ...nodeOf(boundary), [`${className}s`]: [] };
    }
    if (def) return nodeOf(this.#nested(request, { ...source, model: def.model }, def.scope));
    if (file) return nodeOf(this.#nested(request, files.read(file)));
    if (objectClass) return nodeOf(this.#leaf(request, ObjectBox, () => this.#objectBox(request, objectClass)));
    if (isDocumentation(className)) return this.#placeholder(original, instance);
    if (isLenientAt(instance, place)) {
      this.unknownClasses.set(className, (this.unknownClasses.get(className) ?? 0) + 1);
      return this.#placeholder(original, instance);
    }
    const known = [...classes.names(), ...scope.defNames(), "inlet", "outlet"];
    throw new LoadError(
      place,
      `${labelOf(box)}: unknown class ${className}${suggestion(className, known)}`,
      "UNKNOWN_CLASS",
    );
  }

  /** Reuses a running leaf of this kind, with its state, or else makes a new one. */
  #leaf({ level, reusable }: UnitRequest, kind: typeof ObjectBox | typeof Boundary, make: () => Leaf): Leaf {
    const kept = reusable.find(
      (unit): unit is Leaf & typeof unit => unit instanceof kind && unit.canServe && !this.#reused.has(unit),
    );
    if (kept) {
      this.#reused.add(kept);
      return kept;
    }
    const leaf = make();
    this.made.add(leaf);
    if (level.isReplacing) this.replacements.add(leaf);
    return leaf;
  }

  #objectBox({ box, level, site, reading }: UnitRequest, objectClass: ObjectClass): ObjectBox {
    const { session, classes } = this.#options;
    const { scope, source } = level.instance;
    const enclosure = {
      args: scope.args,
      folder: source.folder,
      hasOldMessages: scope.hasOldMessages,
      site: level.instance.site,
    };
    const written = {
      site,
      className: box.className,
      args: reading.args,
      phrases: reading.phrases,
      usesParams: box.text.includes("$") && (scope.hasParams || box.text.includes("{file.")),
      gridForm: () => gridFormOf(box, classes),
    };
    return new ObjectBox(objectClass, written, session, enclosure);
  }

  /** Builds a patch that is used as a box. `outer` is the scope in which its `def` was written. */
  #nested({ box, level, site, reading, reusable }: UnitRequest, used: PatchSource, outer?: Scope): Instance {
    const { session } = this.#options;
    const { scope, source } = level.instance;
    this.#countInstance(box, level);
    const above = [...level.above, source];
    if (source.model.isLenient && above.some(({ model }) => model === used.model)) fail("a patch cannot use itself");
    const precedents = reusable.filter((unit) => unit instanceof Instance);
    const [precedent] = precedents;
    const warn = (message: string): void => session.problems.add(site, { severity: "warning", message });
    const given = sortArguments(used.model, reading.values, warn);
    const newScope = (): Scope =>
      new Scope(
        used.model,
        given,
        precedent?.scope.instance ?? session.nextInstance(),
        session.file,
        outer,
        precedent?.scope,
      );
    // A subpatch of Pure Data shares the arguments and the `$0` of the patch around it.
    const ownScope = box.subpatch ? scope : notingUse({ ...site, usedAt: site }, newScope);
    const instance = new Instance(used, ownScope, precedent?.site ?? site, !precedent);
    const usedAt = box.subpatch ? level.usedAt : instance.site;
    this.#fill({ instance, above, isReplacing: level.isReplacing && !precedent, usedAt }, precedents);
    if (!box.subpatch) listenForParams(session, instance);
    return instance;
  }

  #countInstance(box: BoxModel, { above }: Level): void {
    const pastLimit = (problem: string): PastLimit => new PastLimit(box.place, `${labelOf(box)}: ${problem}`);
    if (above.length >= LIMITS.nesting)
      throw pastLimit(`patches are past the limit of ${LIMITS.nesting} deep; does one use itself?`);
    this.#instances++;
    if (this.#instances > MAX_INSTANCES)
      throw pastLimit(`patches within patches are past the limit of ${MAX_INSTANCES} in all`);
  }

  /** The patch file that a class name stands for. A class that cannot be overridden hides such a file. */
  #fileFor(className: string, { instance, above }: Level): string | undefined {
    const { session, classes } = this.#options;
    const isClass = classes.find(className) !== undefined;
    if (className === "inlet" || className === "outlet" || (isClass && !classes.isOverridable(className)))
      return undefined;
    const names = PATCH_SUFFIXES.map((suffix) => className + suffix);
    const file = session.findPatch(names, instance.source.folder);
    if (!file || !isClass) return file;
    // Within key.gp, [key] can only mean the class.
    return [...above, instance.source].some((source) => resolve(source.file) === resolve(file)) ? undefined : file;
  }

  #placeholder(box: BoxModel, { source }: Instance): PatchNode {
    const unit = new Placeholder({ place: box.place, text: box.text }, this.#options.session, box, source.model);
    return { unit, inlets: unit.inlets, outlets: unit.outlets };
  }
}

/** No build goes on past this fault: a patch that uses itself twice would meet it 2¹⁰⁰ times. */
class PastLimit extends LoadError {}

/** A fault inside a patch that is used as a box. It names that box as well. */
class InnerFault extends LoadError {}

/** Adds to a fault inside a nested patch the box that uses that patch. */
function withUseNoted(fault: LoadError, origin: Origin): LoadError {
  if (fault instanceof InnerFault || !origin.usedAt) return fault;
  return new InnerFault(fault.place, fault.problem + usedAtNote(origin), fault.code);
}

function notingUse<T>(origin: Origin, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof LoadError ? withUseNoted(error, origin) : error;
  }
}

/** The box that does to a grid what this one does to a number. */
function gridFormOf({ className, text }: BoxModel, classes: ClassRegistry): string | undefined {
  if (classes.find(`#${className}`)) return `[#${text}]`;
  return OPERATORS.has(className) ? `[# ${text}]` : undefined;
}

/** Whether faults here are only reported, as in a `.pd` file. Lines typed into such a patch get no leniency. */
const isLenientAt = ({ source }: Instance, { file }: Place): boolean =>
  source.model.isLenient === true && file === source.file;

function textArgumentsOf({ args, settings = {}, isText }: ObjectClass): IsText | undefined {
  if (!Array.isArray(args)) return isText;
  return (index) => settings[args[Math.min(index, args.length - 1)]?.replace("…", "")]?.kind.expects === "a symbol";
}

function connect(instance: Instance, from: Port, to: Port): void {
  const outlet = instance.port("outlet", from);
  const inlet = instance.port("inlet", to);
  const inlets = instance.cords.get(outlet) ?? [];
  if (inlets.includes(inlet)) throw new LoadError(to.place, "this cord is already there");
  inlets.push(inlet);
  instance.cords.set(outlet, inlets);
}
