// Builds the boxes and cords of a patch. A patch within a patch is built the same way, and is a unit of its parent.
import { resolve } from "node:path";
import { LoadError, plural, suggestion } from "../errors.ts";
import type { BoxModel, Port } from "../language/model.ts";
import type { Phrase } from "../language/words.ts";
import { LIMITS } from "../limits.ts";
import { ObjectBox, type Unit } from "./box.ts";
import type { ClassRegistry } from "./classes.ts";
import { PATCH_SUFFIXES, type PatchFiles, type PatchSource } from "./library.ts";
import { messageOf } from "./message.ts";
import { placeholder } from "./placeholder.ts";
import { Inlet, Outlet } from "./ports.ts";
import { explain, labelOf } from "./problems.ts";
import { Scope } from "./scope.ts";
import type { Session } from "./session.ts";

export interface Builder {
  readonly session: Session;
  readonly classes: ClassRegistry;
  readonly files: PatchFiles;
}

export class Instance implements Unit {
  readonly inlets: Inlet[] = [];
  readonly outlets: Outlet[] = [];
  readonly #builder: Builder;
  readonly #source: PatchSource;
  readonly #scope: Scope;
  readonly #nesting: number;
  readonly #units = new Map<BoxModel, Unit>();
  readonly #sends: (() => void)[] = [];

  constructor(builder: Builder, source: PatchSource, scope: Scope, nesting = 0) {
    const { model } = source;
    this.#builder = builder;
    this.#source = source;
    this.#scope = scope;
    this.#nesting = nesting;
    for (const folder of model.path ?? []) builder.session.addToPath(resolve(source.folder, folder));
    try {
      for (const box of model.boxes) this.#add(box);
      for (const { from, to } of model.cords) this.#connect(from, to);
      for (const { to, phrases } of model.sends) this.#sends.push(this.#sender(to, phrases));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The unit of a named box. */
  unit(name: string): Unit | undefined {
    const box = this.#source.model.names.get(name);
    return box && this.#units.get(box);
  }

  names(): Iterable<string> {
    return this.#source.model.names.keys();
  }

  /** Fires the loadbangs: those of the patches that it uses, then those of its subpatches, then its own. */
  load(): void {
    this.#loadUsedPatches();
    this.#loadBoxes();
  }

  #loadUsedPatches(): void {
    for (const [box, unit] of this.#units) {
      if (!(unit instanceof Instance)) continue;
      if (box.subpatch) unit.#loadUsedPatches();
      else unit.load();
    }
  }

  #loadBoxes(): void {
    for (const [box, unit] of this.#units) if (box.subpatch && unit instanceof Instance) unit.#loadBoxes();
    for (const unit of this.#units.values()) if (!(unit instanceof Instance)) unit.load();
  }

  /** Runs the `<-` lines, those of inner patches first. */
  runSends(): void {
    for (const inner of this.#innerPatches()) inner.runSends();
    for (const send of this.#sends) send();
  }

  close(): void {
    for (const unit of this.#units.values()) unit.close();
  }

  #innerPatches(): Instance[] {
    return [...this.#units.values()].filter((unit) => unit instanceof Instance);
  }

  #add(box: BoxModel): void {
    try {
      this.#units.set(box, this.#create(box));
    } catch (error) {
      if (!this.#source.model.isLenient)
        throw error instanceof LoadError
          ? error
          : new LoadError(box.place, `${labelOf(box)}: ${explain(error).message}`);
      this.#builder.session.problems.add(box, explain(error));
      this.#units.set(box, placeholder(box, this.#source.model, this.#builder.session));
    }
    if (box.className === "msg" || box.phrases.length === 0) return;
    this.#leniently(box, () => this.#sender({ box, index: 0, place: box.place }, box.phrases)());
  }

  #connect(from: Port, to: Port): void {
    this.#leniently(to.box, () => {
      if (!this.#port("outlet", from).connect(this.#port("inlet", to)))
        throw new LoadError(to.place, "this cord is already there");
    });
  }

  #leniently(box: BoxModel, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!this.#source.model.isLenient || !(error instanceof LoadError)) throw error;
      this.#builder.session.problems.add(box, { severity: "warning", message: error.problem });
    }
  }

  #create(box: BoxModel): Unit {
    const { session, classes, files } = this.#builder;
    const { className, place } = box;
    const { folder } = this.#source;
    const args = this.#scope.atoms(box.args, place);
    const inner = (source: PatchSource, outer?: Scope): Instance => {
      if (this.#nesting >= LIMITS.nesting)
        throw new LoadError(
          place,
          `${labelOf(box)}: patches are past the limit of ${LIMITS.nesting} deep; does one use itself?`,
        );
      const scope = box.subpatch
        ? this.#scope
        : new Scope(source.model, { positional: args }, session.nextInstance(), outer);
      return new Instance(this.#builder, source, scope, this.#nesting + 1);
    };
    if (box.subpatch) return inner({ ...this.#source, model: box.subpatch });
    if (className === "inlet" || className === "outlet") return this.#boundary(box);
    const def = this.#scope.def(className);
    if (def) return inner({ ...this.#source, model: def.model }, def.scope);
    const objectClass = classes.find(className);
    if (objectClass) {
      const phrases = className === "msg" ? this.#scope.phrases(box.phrases, place) : [];
      return new ObjectBox(objectClass, { ...box, args, phrases }, session, { args: this.#scope.args, folder });
    }
    const file = session.findPatch(
      PATCH_SUFFIXES.map((suffix) => className + suffix),
      folder,
    );
    if (file) return inner(files.read(file));
    if (this.#source.model.isLenient) {
      session.unknownClasses.set(className, (session.unknownClasses.get(className) ?? 0) + 1);
      return placeholder(box, this.#source.model, session);
    }
    const known = [...classes.names(), ...this.#scope.defNames(), "inlet", "outlet"];
    throw new LoadError(place, `${labelOf(box)}: unknown class ${className}${suggestion(className, known)}`);
  }

  /** `[inlet]` and `[outlet]` are each a wire with one end inside the patch and one outside. */
  #boundary(box: BoxModel): Unit {
    const { session } = this.#builder;
    const outlet = new Outlet(session, true);
    const inlet = new Inlet(session, box, (message) => outlet.send(message));
    const isInlet = box.className === "inlet";
    if (isInlet) this.inlets.push(inlet);
    else this.outlets.push(outlet);
    return { inlets: isInlet ? [] : [inlet], outlets: isInlet ? [outlet] : [], load() {}, close() {} };
  }

  #port<Kind extends "inlet" | "outlet">(kind: Kind, { box, index, place }: Port): Unit[`${Kind}s`][number] {
    const ports = this.#units.get(box)?.[`${kind}s`] ?? [];
    if (index < ports.length) return ports[index];
    const has = ports.length === 0 ? "none" : `${plural(ports.length, kind)}, counted from 0`;
    throw new LoadError(place, `${labelOf(box)}: there is no ${kind} ${index}; it has ${has}`);
  }

  #sender(to: Port, phrases: readonly Phrase[]): () => void {
    const inlet = this.#port("inlet", to);
    const messages = phrases.map(({ words }) => this.#scope.atoms(words, to.place));
    const origin = { place: to.place, text: to.box.text };
    return () => {
      for (const atoms of messages) this.#builder.session.cascade(origin, () => inlet.deliver(messageOf(atoms)));
    };
  }
}
