// A box: one object of a class, with its settings, inlets and outlets.
import { dequal } from "dequal";
import { fail, plural, suggestion } from "../errors.ts";
import type { Grid } from "../grid/grid.ts";
import { type Operand, sharedType, Untyped } from "../grid/operand.ts";
import { type Atom, abridged, isList, showAtoms, textOf } from "../language/atoms.ts";
import type { Phrase } from "../language/words.ts";
import { LIMITS } from "../limits.ts";
import type { BoxClock, Clock } from "./clocks.ts";
import { dispatcher } from "./dispatch.ts";
import type { Face } from "./face.ts";
import { atomOf, givenBy, isBang, list, type Message, showMessage } from "./message.ts";
import type { Box, Enclosure, Handlers, ObjectClass, Typed } from "./object.ts";
import { Inlet, Outlet } from "./ports.ts";
import { explain } from "./problems.ts";
import type { Receiver, Session } from "./session.ts";
import type { Given } from "./settings.ts";
import type { Leaf, Site } from "./unit.ts";

export interface BoxSource {
  readonly site: Site;
  readonly className: string;
  readonly args: readonly Atom[];
  readonly phrases: readonly Phrase[];
  /** Whether a param is among its arguments, which may therefore change while it runs. */
  readonly usesParams?: boolean;
  /** The box to point to when this one refuses a grid. */
  readonly gridForm?: () => string | undefined;
}

const PORTS_ARE_FIXED = "a box cannot change its number of inlets or outlets while it runs";

function failAsStalled(): never {
  return fail("logical time stands still in this loop of clocks, so it is stopped; give the loop a delay above 0");
}

export class ObjectBox implements Box, Leaf {
  readonly settings: Record<string, unknown> = {};
  readonly className: string;
  args: readonly Atom[];
  phrases: readonly Phrase[];
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
  readonly session: Session;
  readonly enclosure: Enclosure;
  readonly site: Site;
  /** The handlers of each inlet. */
  handlers: readonly Handlers[];
  face: Face | undefined;
  canServe = true;
  hasClocks = false;
  readonly objectClass: ObjectClass;
  #loaders: (() => void)[] = [];
  #closers: (() => void)[] = [];
  /** The pending clocks, and when each is due. */
  readonly #clocks = new Map<Clock, number>();
  /** The clock whose cascade is running. An interrupt leaves it set. */
  #firing: Clock | undefined;
  /** Actions that are held back until the box is opened. */
  #waiting: (() => void)[] | undefined = [];
  /** The latest message at each cold inlet, for a box that may have to be made again with other arguments. */
  readonly #stored: Map<number, Message> | undefined;
  readonly #gridForm: BoxSource["gridForm"];
  #hasCutAFraction = false;
  #hasAdvised = false;

  constructor(objectClass: ObjectClass, source: BoxSource, session: Session, enclosure: Enclosure) {
    this.objectClass = objectClass;
    this.site = source.site;
    this.className = source.className;
    this.args = source.args;
    this.phrases = source.phrases;
    this.session = session;
    this.enclosure = enclosure;
    this.#gridForm = source.gridForm;
    this.#stored = source.usesParams && objectClass.args === "any" ? new Map() : undefined;
    for (const [name, { initial }] of Object.entries(objectClass.settings ?? {})) this.settings[name] = initial;
    for (const [name, given] of this.#settingsIn(this.args)) this.#set(name, given);
    const { relays = false } = objectClass;
    const count = this.#outletCount(this.settings, this.args);
    if (count > LIMITS.ports) fail(`${count} outlets are past the limit of ${LIMITS.ports}`);
    this.outlets = Array.from({ length: count }, () => new Outlet(session, relays));
    try {
      this.handlers = this.#handlers();
    } catch (error) {
      this.close();
      throw error;
    }
    this.inlets = this.handlers.map((_, index) => new Inlet(session, this.site, ...this.#receiverAt(index)));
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

  advise(problem: string): void {
    if (!this.#hasAdvised && !this.enclosure.hasOldMessages) this.warn(problem);
    this.#hasAdvised = true;
  }

  clock(tick: () => void): BoxClock {
    // Only pending clocks are remembered, since a box such as `pipe` makes one for each message.
    const { timeline } = this.session;
    this.hasClocks = true;
    const clock = timeline.clock((isStalled) => {
      this.#clocks.delete(clock);
      this.#firing = clock;
      this.session.cascade(this.site, isStalled ? failAsStalled : tick);
      this.#firing = undefined;
    });
    return {
      delay: (milliseconds) => this.#schedule(clock, milliseconds),
      fire: () => {
        if (this.#clocks.delete(clock)) clock.stop();
        this.#firing = clock;
        try {
          tick();
        } finally {
          this.#firing = undefined;
        }
      },
      stop: () => {
        if (this.#firing === clock) this.#firing = undefined;
        if (this.#clocks.delete(clock)) clock.stop();
      },
    };
  }

  /** Sets off again the clock whose cascade was interrupted, unless it has been stopped or set since. */
  resumeClock(): void {
    const clock = this.#firing;
    this.#firing = undefined;
    if (clock && !this.#clocks.has(clock)) this.#schedule(clock, 0);
  }

  #schedule(clock: Clock, milliseconds: number): void {
    this.#clocks.set(clock, this.session.timeline.now + milliseconds);
    clock.delay(milliseconds);
  }

  react(action: () => void): void {
    if (this.#waiting) this.#waiting.push(() => this.react(action));
    else this.session.react(this.site, action);
  }

  hold(): () => void {
    return this.session.hold();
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
    this.#release(this.#closers.splice(0));
  }

  #release(closers: readonly (() => void)[]): void {
    for (const action of closers) {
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

  /** What each setting is given by some arguments. */
  #settingsIn(args: readonly Atom[]): Map<string, Atom> {
    const { settings = {}, args: form = [] } = this.objectClass;
    if (form === "any") return new Map();
    const names = typeof form === "function" ? form(args) : form;
    if (args.length > names.length && !names.at(-1)?.endsWith("…")) {
      const wanted =
        names.length === 0 ? "no arguments" : `at most ${plural(names.length, "argument")} (${names.join(" ")})`;
      fail(`expected ${wanted}, got ${abridged(showAtoms(args))}`);
    }
    return new Map(
      names.slice(0, args.length).map((name, i): [string, Atom] => {
        if (name.endsWith("…")) return [name.slice(0, -1), atomOf(args.slice(i))];
        return [name, args[i] === name && typeof settings[name].initial === "boolean" ? 1 : args[i]];
      }),
    );
  }

  #outletCount(settings: Record<string, unknown>, args: readonly Atom[]): number {
    const { outlets = 1 } = this.objectClass;
    return typeof outlets === "number" ? outlets : outlets(settings, args);
  }

  /**
   * Gives the running box other arguments, and keeps its cords. It keeps its state too, unless it must be made again,
   * which this then returns true for. If the arguments are refused, it is left as it was.
   */
  takeArguments(args: readonly Atom[], phrases: readonly Phrase[] = this.phrases): boolean {
    const { settings = {}, args: form, inletOfArgument } = this.objectClass;
    const before = this.#settingsIn(this.args);
    const after = this.#settingsIn(args);
    const changes = [...new Set([...before.keys(), ...after.keys()])]
      .filter((name) => !dequal(before.get(name), after.get(name)))
      .map((name) => [
        name,
        after.has(name) ? settings[name].parse(name, after.get(name) as Atom) : settings[name].initial,
      ]);
    const values = { ...this.settings, ...Object.fromEntries(changes) };
    if (this.#outletCount(values, args) !== this.outlets.length) fail(PORTS_ARE_FIXED);

    const moved = [...args.keys()].filter((i) => !dequal(args[i], this.args[i]));
    const inlets = moved.map((i) => (typeof args[i] === "number" ? inletOfArgument?.(i, args) : undefined));
    const fitsInlets = args.length === this.args.length && !inlets.includes(undefined);
    if (!dequal(phrases, this.phrases) || (form === "any" && !fitsInlets)) {
      this.#remake(args, phrases);
      return true;
    }
    this.args = args;
    Object.assign(this.settings, Object.fromEntries(changes));
    for (const [i, inlet] of inlets.entries()) if (inlet !== undefined) this.deliver(inlet, args[moved[i]] as number);
    return false;
  }

  /** Creates the object again behind the same ports. The old one is closed only once the new one has been made. */
  #remake(args: readonly Atom[], phrases: readonly Phrase[]): void {
    const old = { args: this.args, phrases: this.phrases, face: this.face, handlers: this.handlers };
    const loaders = this.#loaders;
    const closers = this.#closers;
    const waiting = this.#waiting;
    const clocks = [...this.#clocks.keys()];
    Object.assign(this, { args, phrases });
    this.#loaders = [];
    this.#closers = [];
    this.#waiting = [];
    try {
      this.handlers = this.#handlers();
      if (this.handlers.length !== this.inlets.length) fail(PORTS_ARE_FIXED);
    } catch (error) {
      this.#release(this.#closers);
      Object.assign(this, old);
      this.#loaders = loaders;
      this.#closers = closers;
      this.#waiting = waiting;
      throw error;
    }
    for (const clock of clocks) {
      clock.stop();
      this.#clocks.delete(clock);
    }
    this.#release(closers);
    for (const [index, inlet] of this.inlets.entries()) inlet.redirect(...this.#receiverAt(index));
    if (!waiting) this.open();
    for (const [index, message] of this.#stored ?? []) this.deliver(index, message);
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

  #receiverAt(index: number): [Receiver, Handlers] {
    const handlers = this.handlers[index];
    const typed = (operand: Operand): Grid => this.typed(operand)[0];
    const spread = (atoms: readonly Atom[]): void => {
      if (atoms.some(isList)) fail(`expected numbers or symbols for the inlets, got ${abridged(showAtoms(atoms))}`);
      const count = Math.min(atoms.length, this.inlets.length);
      for (let i = 1; i <= count; i++) this.inlets[i % count].deliver(list([atoms[i % count]]));
    };
    const { relays } = this.objectClass;
    const receive = dispatcher(handlers, {
      typed,
      spread: index === 0 ? spread : undefined,
      relays,
      gridForm: this.#gridForm,
    });
    const stored = this.#stored;
    if (!stored || index === 0) return [receive, handlers];
    const store: Receiver = (message) => {
      receive(message);
      stored.set(index, message);
    };
    return [store, {}];
  }
}
