// Makes the instances of a patch, and finds every fault that keeps it from loading. It runs nothing and opens nothing.
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fail, LoadError, type Place, suggestion } from "../errors.ts";
import type { BoxModel, Port } from "../language/model.ts";
import { pairBoxes } from "../language/pairing.ts";
import { asPlainBox } from "../language/parser.ts";
import type { IsText, Params } from "../language/spelling.ts";
import { LIMITS } from "../limits.ts";
import { OPERATORS } from "../numbers/operators.ts";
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
  /** Boxes that are made anew even if one just like them is running. */
  readonly renewed?: ReadonlySet<BoxModel>;
  /** Takes each fault, and lets the build go on past it. */
  readonly onFault?: (fault: LoadError, box: BoxModel) => void;
}

/** Where in the tree a build is. */
interface Level {
  readonly instance: Instance;
  /** The sources of the patches around it. */
  readonly above: readonly PatchSource[];
  /** Whether what is made here takes the place of something. */
  readonly isReplacing: boolean;
  /** The box that stands for this patch, or for the one that this is a subpatch of. */
  readonly usedAt?: Site;
}

const MAX_INSTANCES = 100_000;

export class Build {
  readonly made = new Set<Leaf>();
  /** Those of the leaves that were made which take the place of others. */
  readonly replacements = new Set<Leaf>();
  readonly unknownClasses = new Map<string, number>();
  readonly #options: BuildOptions;
  readonly #taken = new Set<Leaf>();
  #instances = 0;

  constructor(options: BuildOptions) {
    this.#options = options;
  }

  /** Unchanged boxes take over the leaves of the first of the precedents that can still serve. */
  root(source: PatchSource, params?: Params, precedents: readonly Instance[] = []): Instance {
    const number = precedents[0]?.scope.instance ?? this.#options.session.nextInstance();
    const site = { place: { file: source.file, line: 1, column: 1 }, text: "patch" };
    const instance = new Instance(
      source,
      new Scope(source.model, { named: params }, number),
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
    const { session, onFault, renewed } = this.#options;
    let member: PatchNode;
    try {
      member = this.#member(box, level, renewed?.has(box) ? [] : counterparts);
    } catch (error) {
      if (error instanceof PastLimit) throw error;
      member = this.#placeholder(box, instance);
      const fault = withUser(error instanceof LoadError ? error : faultOf(box, explain(error)), {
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

  #member(box: BoxModel, level: Level, counterparts: readonly PatchNode[], original = box): PatchNode {
    const { session, classes, files } = this.#options;
    const { instance } = level;
    const { scope, source } = instance;
    const { className, place, text } = box;
    const site: Site = { place, text, usedAt: level.usedAt };
    const def = scope.def(className);
    const file = def || box.subpatch ? undefined : this.#fileFor(className, level);
    if (!def && !file && box === original) {
      const filled = withClassFilledIn(box, scope, isLenientAt(instance, place));
      if (filled !== box) return this.#member(filled, level, counterparts, box);
    }
    const written = def || file ? asPlainBox(box) : box;
    const objectClass = def || file || box.subpatch ? undefined : classes.find(className);
    const isPatch = def !== undefined || file !== undefined;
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
    const { args, phrases } = reading;
    const alike = counterparts.filter((each) => isDeepStrictEqual(each.reading, reading)).map(({ unit }) => unit);
    const memberFor = (unit: Leaf | Instance): PatchNode => ({
      unit,
      reading,
      read: box.subpatch ? undefined : read,
      inlets: unit.inlets,
      outlets: unit.outlets,
    });

    const leaf = (kind: typeof ObjectBox | typeof Boundary, make: () => Leaf): PatchNode => {
      const kept = alike.find(
        (unit): unit is Leaf & typeof unit => unit instanceof kind && unit.canServe && !this.#taken.has(unit),
      );
      const unit = kept ?? make();
      (kept ? this.#taken : this.made).add(unit);
      if (!kept && level.isReplacing) this.replacements.add(unit);
      return memberFor(unit);
    };
    const inner = (used: PatchSource, outer?: Scope): PatchNode => {
      if (level.above.length >= LIMITS.nesting) {
        const problem = `patches are past the limit of ${LIMITS.nesting} deep; does one use itself?`;
        throw new PastLimit(place, `${labelOf(box)}: ${problem}`);
      }
      if (++this.#instances > MAX_INSTANCES)
        throw new PastLimit(
          place,
          `${labelOf(box)}: patches within patches are past the limit of ${MAX_INSTANCES} in all`,
        );
      const isWithinItself = [...level.above, source].some(({ model }) => model === used.model);
      if (isWithinItself && source.model.isLenient) fail("a patch cannot use itself");
      const precedents = alike.filter((unit) => unit instanceof Instance);
      const [precedent] = precedents;
      const warn = (message: string): void => session.problems.add(site, { severity: "warning", message });
      const given = sortArguments(used.model, reading.values, warn);
      const number = (): number => precedent?.scope.instance ?? session.nextInstance();
      const own = box.subpatch
        ? scope
        : noted({ ...site, usedAt: site }, () => new Scope(used.model, given, number(), outer, precedent?.scope));
      const nested = new Instance(used, own, precedent?.site ?? site, !precedent);
      const isReplacing = level.isReplacing && !precedent;
      const usedAt = box.subpatch ? level.usedAt : nested.site;
      this.#fill({ instance: nested, above: [...level.above, source], isReplacing, usedAt }, precedents);
      if (!box.subpatch) listenForParams(session, nested);
      return memberFor(nested);
    };

    if (box.subpatch) return inner({ ...source, model: box.subpatch });
    if (className === "inlet" || className === "outlet") {
      const wire = leaf(Boundary, () => new Boundary(site, session));
      if (className === "inlet") instance.inlets.push(...wire.inlets);
      else instance.outlets.push(...wire.outlets);
      return { ...wire, [`${className}s`]: [] };
    }
    if (def) return inner({ ...source, model: def.model }, def.scope);
    if (file) return inner(files.read(file));
    const enclosure = {
      args: scope.args,
      folder: source.folder,
      hasOldMessages: scope.hasOldMessages,
      site: instance.site,
    };
    if (objectClass) {
      const usesParams = text.includes("$") && scope.hasParams;
      const made = { site, className, args, phrases, usesParams, gridForm: () => gridFormOf(box, classes) };
      return leaf(ObjectBox, () => new ObjectBox(objectClass, made, session, enclosure));
    }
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

  /** The patch file that a name stands for, unless a class has the better claim to it. */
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

function withUser(fault: LoadError, origin: Origin): LoadError {
  if (fault instanceof InnerFault || !origin.usedAt) return fault;
  return new InnerFault(fault.place, fault.problem + usedAtNote(origin), fault.code);
}

function noted<T>(origin: Origin, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof LoadError ? withUser(error, origin) : error;
  }
}

/** The box that does to a grid what this one does to a number. */
function gridFormOf({ className, text }: BoxModel, classes: ClassRegistry): string | undefined {
  if (classes.find(`#${className}`)) return `[#${text}]`;
  return OPERATORS.has(className) ? `[# ${text}]` : undefined;
}

/** What is typed into a lenient patch is held to the usual rules. */
const isLenientAt = ({ source }: Instance, { file }: Place): boolean =>
  source.model.isLenient === true && file === source.file;

function textArgumentsOf({ args, settings = {}, isText }: ObjectClass): IsText | undefined {
  if (!Array.isArray(args)) return isText;
  return (index) => settings[args[Math.min(index, args.length - 1)]?.replace("…", "")]?.kind.expects === "a symbol";
}

function connect(instance: Instance, from: Port, to: Port): void {
  const [outlet, inlet] = [instance.port("outlet", from), instance.port("inlet", to)];
  const inlets = instance.cords.get(outlet) ?? [];
  if (inlets.includes(inlet)) throw new LoadError(to.place, "this cord is already there");
  inlets.push(inlet);
  instance.cords.set(outlet, inlets);
}
