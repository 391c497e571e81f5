// A built patch. An edit makes a new tree of instances, which shares the leaves that it keeps with the old one.
import { LoadError, plural } from "../errors.ts";
import type { Atom } from "../language/atoms.ts";
import type { BoxModel, Port } from "../language/model.ts";
import type { ParamValue } from "../language/spelling.ts";
import type { Phrase } from "../language/words.ts";
import type { PatchSource } from "./library.ts";
import { messageOf } from "./message.ts";
import type { Inlet, Outlet } from "./ports.ts";
import { labelOf, type Origin } from "./problems.ts";
import type { Scope } from "./scope.ts";
import type { Session } from "./session.ts";
import type { Leaf, Site, Unit } from "./unit.ts";

/** A `<-` line, or what follows the commas of a box. */
export interface Send {
  readonly origin: Origin;
  readonly inlet: Inlet;
  readonly messages: readonly (readonly Atom[])[];
}

/** The text of a box with its dollar signs filled in, and all else that its unit depends on. */
export interface Reading {
  readonly className: string;
  readonly args: readonly Atom[];
  /** The arguments of a box that is a patch, with their spellings. */
  readonly values: readonly ParamValue[];
  readonly phrases: readonly Phrase[];
  readonly commas: readonly (readonly Atom[])[];
  readonly folder: string;
  readonly hasOldMessages: boolean;
}

/** A box of a patch, with the ports that it has inside that patch. */
export interface PatchNode extends Pick<Unit, "inlets" | "outlets"> {
  readonly unit: Leaf | Instance;
  /** What the unit was made from, or has since been given. An edit keeps the unit if this is equal. */
  reading?: Reading;
  /** Reads the box's text again, with the present values of the params. */
  readonly read?: () => Reading;
  /** The messages after the box's commas. A unit that an edit kept has had them, and gets none. */
  commas?: Send;
}

export function perform(session: Session, { origin, inlet, messages }: Send): void {
  for (const atoms of messages) session.cascade(origin, () => inlet.deliver(messageOf(atoms)));
}

export function warnOfDecimalComma(session: Session, origin: Origin, phrases: readonly Phrase[]): void {
  for (const { decimalComma: text } of phrases) {
    if (text === undefined) continue;
    const advice = `write ${text.replace(",", ".")} for a fraction, or ${text.replace(",", ", ")} for a new message`;
    session.problems.add(origin, { severity: "warning", message: `the comma in ${text} ends the number; ${advice}` });
  }
}

export class Instance implements Unit {
  readonly inlets: Inlet[];
  readonly outlets: Outlet[];
  readonly members: Map<BoxModel, PatchNode>;
  readonly cords: Map<Outlet, Inlet[]>;
  readonly sends: Send[];
  readonly source: PatchSource;
  readonly scope: Scope;
  readonly site: Site;
  /** Whether the instance shares no leaf with one from before an edit. */
  readonly isNew: boolean;
  /** Has the patch's `param` messages come to this instance, and not to one that it replaces. */
  claimParams: (() => void) | undefined;

  /** With `extended`, it shares that instance's boxes and cords, and what is added to either is added to both. */
  constructor(source: PatchSource, scope: Scope, site: Site, isNew: boolean, extended?: Instance) {
    this.inlets = extended?.inlets ?? [];
    this.outlets = extended?.outlets ?? [];
    this.members = extended?.members ?? new Map();
    this.cords = extended?.cords ?? new Map();
    this.sends = extended?.sends ?? [];
    this.source = source;
    this.scope = scope;
    this.site = site;
    this.isNew = isNew;
  }

  named(name: string): PatchNode | undefined {
    const box = this.source.model.names.get(name);
    return box && this.members.get(box);
  }

  port<Kind extends "inlet" | "outlet">(kind: Kind, { box, index, place }: Port): PatchNode[`${Kind}s`][number] {
    const ports = this.members.get(box)?.[`${kind}s`] ?? [];
    if (index < ports.length) return ports[index];
    const has = ports.length === 0 ? "none" : `${plural(ports.length, kind)}, counted from 0`;
    throw new LoadError(place, `${labelOf(box)}: there is no ${kind} ${index}; it has ${has}`);
  }

  sendTo(to: Port, phrases: readonly Phrase[]): Send {
    return {
      origin: { place: to.place, text: to.box.text },
      inlet: this.port("inlet", to),
      messages: phrases.map(({ words }) => this.scope.message(words, to.place)),
    };
  }

  /** This instance and all that are nested in it, the inner ones first. */
  instances(): Instance[] {
    return [...this.#units().flatMap((unit) => (unit instanceof Instance ? unit.instances() : [])), this];
  }

  leaves(): Leaf[] {
    return this.#units().flatMap((unit) => (unit instanceof Instance ? unit.leaves() : [unit]));
  }

  /** Fires the loadbangs of the new leaves: in the patches that it uses, then in its subpatches, then its own. */
  load(session: Session, made: ReadonlySet<Leaf>): void {
    this.#loadUsedPatches(session, made);
    this.#loadBoxes(made);
  }

  /** Opens the new leaves, and gives each new box what follows its commas while it has no cords yet. */
  open(session: Session, made: ReadonlySet<Leaf>): void {
    for (const { unit, commas } of this.members.values()) {
      if (unit instanceof Instance) unit.open(session, made);
      else if (made.has(unit)) unit.open();
      if (!commas || (unit instanceof Instance && unit.#startsFirst)) continue;
      session.isBeforeCords = true;
      perform(session, commas);
      session.isBeforeCords = false;
    }
    if (this.isNew) this.wire();
  }

  /** Connects the outlets by this instance's cords, and updates each box's position in the text. */
  wire(): void {
    this.claimParams?.();
    for (const [{ place, text }, { unit, outlets }] of this.members) {
      Object.assign(unit.site, { place, text });
      for (const outlet of outlets) outlet.rewire(this.cords.get(outlet) ?? []);
    }
  }

  #units(): (Leaf | Instance)[] {
    return Array.from(this.members.values(), ({ unit }) => unit);
  }

  /** Whether the patch's loadbangs could overwrite the comma messages of its box, which are then sent after them. */
  get #startsFirst(): boolean {
    const { isLenient, boxes } = this.source.model;
    return isLenient === true || boxes.some((box) => box.className === "args");
  }

  #loadUsedPatches(session: Session, made: ReadonlySet<Leaf>): void {
    for (const [box, { unit, commas }] of this.members) {
      if (!(unit instanceof Instance)) continue;
      if (box.subpatch) unit.#loadUsedPatches(session, made);
      else unit.load(session, made);
      if (commas && unit.#startsFirst) perform(session, commas);
    }
  }

  #loadBoxes(made: ReadonlySet<Leaf>): void {
    for (const [box, { unit }] of this.members) if (box.subpatch && unit instanceof Instance) unit.#loadBoxes(made);
    for (const unit of this.#units()) if (!(unit instanceof Instance) && made.has(unit)) unit.load();
  }
}
