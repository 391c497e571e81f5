// A box: one object of a class, with its settings, inlets and outlets.
import { fail, plural, suggestion } from "../errors.ts";
import type { Grid } from "../grid/grid.ts";
import { type Operand, sharedType, Untyped } from "../grid/operand.ts";
import { type Atom, abridged, isList, showAtoms, textOf } from "../language/atoms.ts";
import type { Phrase } from "../language/words.ts";
import { LIMITS } from "../limits.ts";
import type { Clock } from "./clocks.ts";
import { dispatcher } from "./dispatch.ts";
import type { Face } from "./face.ts";
import { atomOf, givenBy, isBang, list, type Message, showMessage } from "./message.ts";
import type { Box, Enclosure, Handlers, ObjectClass, Typed } from "./object.ts";
import { Inlet, Outlet } from "./ports.ts";
import { explain } from "./problems.ts";
import type { Session } from "./session.ts";
import type { Given } from "./settings.ts";
import type { Leaf, Site } from "./unit.ts";

export interface BoxSource {
  readonly site: Site;
  readonly className: string;
  readonly args: readonly Atom[];
  readonly phrases: readonly Phrase[];
}

function failAsStalled(): never {
  return fail("logical time stands still in this loop of clocks, so it is stopped; give the loop a delay above 0");
}

export class ObjectBox implements Box, Leaf {
  readonly settings: Record<string, unknown> = {};
  readonly className: string;
  readonly args: readonly Atom[];
  readonly phrases: readonly Phrase[];
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
  readonly session: Session;
  readonly enclosure: Enclosure;
  readonly site: Site;
  /** The handlers of each inlet. */
  readonly handlers: readonly Handlers[];
  face: Face | undefined;
  canServe = true;
  hasClocks = false;
  readonly objectClass: ObjectClass;
  readonly #loaders: (() => void)[] = [];
  readonly #closers: (() => void)[] = [];
  /** The pending clocks, and when each is due. */
  readonly #clocks = new Map<Clock, number>();
  /** Actions that are held back until the box is opened. */
  #waiting: (() => void)[] | undefined = [];
  #hasCutAFraction = false;

  constructor(objectClass: ObjectClass, source: BoxSource, session: Session, enclosure: Enclosure) {
    this.objectClass = objectClass;
    this.site = source.site;
    this.className = source.className;
    this.args = source.args;
    this.phrases = source.phrases;
    this.session = session;
    this.enclosure = enclosure;
    this.#readArguments();
    const { outlets = 1, relays = false } = objectClass;
    const count = typeof outlets === "number" ? outlets : outlets(this.settings, this.args);
    if (count > LIMITS.ports) fail(`${count} outlets are past the limit of ${LIMITS.ports}`);
    this.outlets = Array.from({ length: count }, () => new Outlet(session, relays));
    try {
      this.handlers = this.#handlers();
    } catch (error) {
      this.close();
      throw error;
    }
    this.inlets = this.handlers.map((handlers, index) => this.#inlet(handlers, index));
  }

  get actsOnLoad(): boolean {
    return this.#loaders.length > 0;
  }

  get isTicking(): boolean {
    return this.#clocks.size > 0;
  }

  typed<const T extends readonly (Operand | undefined)[]>(...operands: T): Typed<T> {
    const type = sharedType(operands);
    return operands.map((operand) =>
      operand instanceof Untyped ? operand.as(type, this.#warnOfFraction) : operand,
    ) as Typed<T>;
  }

  readonly #warnOfFraction = (problem: string): void => {
    if (!this.#hasCutAFraction) this.warn(problem);
    this.#hasCutAFraction = true;
  };

  deliver(inlet: number, message: Message): void {
    this.inlets[inlet].deliver(message);
  }

  show(message: Message): void {
    this.session.show?.(this.site, message);
  }

  warn(message: string): void {
    this.session.problems.add(this.site, { severity: "warning", message });
  }

  clock(tick: () => void): Clock {
    // Only pending clocks are remembered, since a box such as `pipe` makes one for each message.
    const { timeline } = this.session;
    this.hasClocks = true;
    const clock = timeline.clock((isStalled) => {
      this.#clocks.delete(clock);
      this.session.cascade(this.site, isStalled ? failAsStalled : tick);
    });
    return {
      delay: (milliseconds) => this.#schedule(clock, milliseconds),
      stop: () => {
        if (this.#clocks.delete(clock)) clock.stop();
      },
    };
  }

  #schedule(clock: Clock, milliseconds: number): void {
    this.#clocks.set(clock, this.session.timeline.now + milliseconds);
    clock.delay(milliseconds);
  }

  react(action: () => void): void {
    if (this.#waiting) this.#waiting.push(() => this.react(action));
    else this.session.react(this.site, action);
  }

  onLoad(action: () => void): void {
    this.#loaders.push(action);
  }

  onClose(action: () => void): void {
    this.#closers.push(action);
  }

  open(): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    for (const action of waiting) action();
  }

  load(): void {
    for (const action of this.#loaders) this.session.cascade(this.site, action);
  }

  close(): void {
    const { timeline } = this.session;
    this.#waiting ??= [];
    for (const [clock, due] of this.#clocks) {
      const left = due - timeline.now;
      clock.stop();
      this.#waiting.push(() => this.#schedule(clock, left));
    }
    this.#clocks.clear();
    if (this.#closers.length > 0) this.canServe = false;
    for (const action of this.#closers.splice(0)) {
      try {
        action();
      } catch (error) {
        this.session.problems.add(this.site, explain(error));
      }
    }
  }

  #set(name: string, given: Given): void {
    this.settings[name] = this.objectClass.settings?.[name].parse(name, given);
  }

  #readArguments(): void {
    const { settings = {}, args: form = [] } = this.objectClass;
    for (const [name, { initial }] of Object.entries(settings)) this.settings[name] = initial;
    if (form === "any") return;
    const names = typeof form === "function" ? form(this.args) : form;
    if (this.args.length > names.length && !names.at(-1)?.endsWith("…")) {
      const wanted =
        names.length === 0 ? "no arguments" : `at most ${plural(names.length, "argument")} (${names.join(" ")})`;
      fail(`expected ${wanted}, got ${abridged(showAtoms(this.args))}`);
    }
    names.slice(0, this.args.length).forEach((name, i) => {
      if (name.endsWith("…")) this.#set(name.slice(0, -1), atomOf(this.args.slice(i)));
      else this.#set(name, this.args[i] === name && typeof settings[name].initial === "boolean" ? 1 : this.args[i]);
    });
  }

  #handlers(): Handlers[] {
    const { grid, create, settings = {} } = this.objectClass;
    const made = create?.(this) ?? {
      grid: (input: Grid) => grid && this.outlets[0].send(grid(input, this.settings, this)),
    };
    const inlets: (Handlers | undefined)[] = Array.isArray(made) ? [...made] : [made];
    for (const [name, { inlet }] of Object.entries(settings)) {
      const anything = (message: Message): void => {
        if (isBang(message) && !Array.isArray(settings[name].initial))
          fail(`expected ${settings[name].kind.expects} for ${name}, got bang`);
        this.#set(name, givenBy(message));
      };
      if (inlet !== undefined) inlets[inlet] ??= { anything, keepsShortLists: true };
    }
    // An inlet that takes any message at all must not lose some of them to attributes.
    const [hot] = inlets;
    if (hot && !hot.anything && this.objectClass.settings)
      inlets[0] = { ...hot, messages: { ...this.#attributes(), ...hot.messages } };
    return Array.from(inlets, (handlers) => handlers ?? {});
  }

  #attributes(): Handlers["messages"] {
    const { settings = {} } = this.objectClass;
    const names = Object.keys(settings);
    const bySelector = new Map(names.flatMap((name) => [name, ...settings[name].aliases].map((each) => [each, name])));
    const get = (asked: readonly Atom[]): void => {
      for (const selector of asked.length > 0 ? asked.map(textOf) : names) {
        const name =
          bySelector.get(selector) ??
          fail(`there is no attribute ${selector}${suggestion(selector, names) || `; there are ${names.join(", ")}`}`);
        const answer = { selector, atoms: settings[name].kind.show(this.settings[name]) };
        if (this.outlets.length > 0) this.outlets[this.outlets.length - 1].send(answer);
        else this.session.print(showMessage(answer), "text");
      }
    };
    const setter = (name: string) => (atoms: readonly Atom[]) => this.#set(name, atomOf(atoms));
    return { ...Object.fromEntries(Array.from(bySelector, ([selector, name]) => [selector, setter(name)])), get };
  }

  #inlet(handlers: Handlers, index: number): Inlet {
    const typed = (operand: Operand): Grid => this.typed(operand)[0];
    const spread = (atoms: readonly Atom[]): void => {
      if (atoms.some(isList)) fail(`expected numbers or symbols for the inlets, got ${abridged(showAtoms(atoms))}`);
      const count = Math.min(atoms.length, this.inlets.length);
      for (let i = 1; i <= count; i++) this.inlets[i % count].deliver(list([atoms[i % count]]));
    };
    return new Inlet(
      this.session,
      this.site,
      dispatcher(handlers, { typed, spread: index === 0 ? spread : undefined, relays: this.objectClass.relays }),
      handlers,
    );
  }
}
