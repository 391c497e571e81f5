// Builds the boxes and cords of a patch. A patch within a patch is built the same way, and is a unit of its parent.
import { LoadError, plural, suggestion } from "../errors.ts";
import type { Port } from "../language/model.ts";
import type { BoxSyntax } from "../language/syntax.ts";
import type { Phrase } from "../language/words.ts";
import { LIMITS } from "../limits.ts";
import { ObjectBox, type Unit } from "./box.ts";
import type { ClassRegistry } from "./classes.ts";
import type { PatchFiles, PatchSource } from "./library.ts";
import { messageOf } from "./message.ts";
import { Inlet, Outlet } from "./ports.ts";
import { explain, labelOf } from "./problems.ts";
import { type Arguments, Scope } from "./scope.ts";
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
  readonly #units = new Map<BoxSyntax, Unit>();
  readonly #sends: (() => void)[] = [];

  constructor(builder: Builder, source: PatchSource, args: Arguments, nesting = 0, outer?: Scope) {
    const { model } = source;
    this.#builder = builder;
    this.#source = source;
    this.#scope = new Scope(model, args, builder.session.nextInstance(), outer);
    this.#nesting = nesting;
    try {
      for (const box of model.boxes) this.#add(box);
      for (const { from, to } of model.cords)
        if (!this.#port("outlet", from).connect(this.#port("inlet", to)))
          throw new LoadError(to.place, "this cord is already there");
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

  /** Fires the loadbangs, those of inner patches first. */
  load(): void {
    for (const inner of this.#innerPatches()) inner.load();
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

  #add(box: BoxSyntax): void {
    try {
      this.#units.set(box, this.#create(box));
    } catch (error) {
      throw error instanceof LoadError ? error : new LoadError(box.place, `${labelOf(box)}: ${explain(error).message}`);
    }
    if (box.className !== "msg" && box.phrases.length > 0)
      this.#sender({ box, index: 0, place: box.place }, box.phrases)();
  }

  #create(box: BoxSyntax): Unit {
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
      return new Instance(this.#builder, source, { positional: args }, this.#nesting + 1, outer);
    };
    if (className === "inlet" || className === "outlet") return this.#boundary(box);
    const def = this.#scope.def(className);
    if (def) return inner({ ...this.#source, model: def.model }, def.scope);
    const objectClass = classes.find(className);
    if (objectClass) {
      const phrases = className === "msg" ? this.#scope.phrases(box.phrases, place) : [];
      return new ObjectBox(objectClass, { ...box, args, phrases }, session, { args: this.#scope.args, folder });
    }
    const file = session.findPatch(`${className}.gp`, folder);
    if (file) return inner(files.read(file));
    const known = [...classes.names(), ...this.#scope.defNames(), "inlet", "outlet"];
    throw new LoadError(place, `${labelOf(box)}: unknown class ${className}${suggestion(className, known)}`);
  }

  /** `[inlet]` and `[outlet]` are each a wire with one end inside the patch and one outside. */
  #boundary(box: BoxSyntax): Unit {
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
