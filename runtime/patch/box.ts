// A box: one object of a class, with its settings, inlets and outlets.
import { fail, plural, suggestion } from "../errors.ts";
import { Grid } from "../grid/grid.ts";
import { type Operand, sharedType, Untyped } from "../grid/operand.ts";
import { type Atom, abridged, isList, showAtoms, textOf } from "../language/atoms.ts";
import type { Phrase } from "../language/words.ts";
import { LIMITS } from "../limits.ts";
import type { Clock } from "./clocks.ts";
import { dispatcher } from "./dispatch.ts";
import { atomOf, atomsOf, isBang, list, type Message, showMessage } from "./message.ts";
import type { Box, Enclosure, Handlers, ObjectClass, Typed } from "./object.ts";
import { Inlet, Outlet } from "./ports.ts";
import { explain, type Origin } from "./problems.ts";
import type { Session } from "./session.ts";
import type { Given } from "./settings.ts";

/** Whatever stands between brackets: an object, or a patch that is used as one. */
export interface Unit {
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
  load(): void;
  close(): void;
}

export interface BoxSource extends Origin {
  readonly className: string;
  readonly args: readonly Atom[];
  readonly phrases: readonly Phrase[];
}

export class ObjectBox implements Box, Unit {
  readonly settings: Record<string, unknown> = {};
  readonly className: string;
  readonly args: readonly Atom[];
  readonly phrases: readonly Phrase[];
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
  readonly session: Session;
  readonly enclosure: Enclosure;
  readonly #class: ObjectClass;
  readonly #origin: Origin;
  readonly #loaders: (() => void)[] = [];
  readonly #closers: (() => void)[] = [];
  readonly #clocks = new Set<Clock>();
  #hasCutAFraction = false;

  constructor(objectClass: ObjectClass, source: BoxSource, session: Session, enclosure: Enclosure) {
    this.#class = objectClass;
    this.#origin = source;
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
    this.inlets = this.#handlers().map((handlers, index) => this.#inlet(handlers, index));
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
    this.session.show?.(this.#origin, message);
  }

  warn(message: string): void {
    this.session.problems.add(this.#origin, { severity: "warning", message });
  }

  clock(tick: () => void): Clock {
    // Only pending clocks are remembered, since a box such as `pipe` makes one for each message.
    const clock = this.session.timeline.clock(() => {
      this.#clocks.delete(clock);
      this.session.cascade(this.#origin, tick);
    });
    return {
      delay: (milliseconds) => this.#clocks.add(clock) && clock.delay(milliseconds),
      stop: () => this.#clocks.delete(clock) && clock.stop(),
    };
  }

  react(action: () => void): void {
    this.session.react(this.#origin, action);
  }

  onLoad(action: () => void): void {
    this.#loaders.push(action);
  }

  onClose(action: () => void): void {
    this.#closers.push(action);
  }

  load(): void {
    for (const action of this.#loaders) this.session.cascade(this.#origin, action);
  }

  close(): void {
    for (const clock of this.#clocks) clock.stop();
    for (const action of this.#closers.splice(0)) {
      try {
        action();
      } catch (error) {
        this.session.problems.add(this.#origin, explain(error));
      }
    }
  }

  #set(name: string, given: Given): void {
    this.settings[name] = this.#class.settings?.[name].parse(name, given);
  }

  #readArguments(): void {
    const { settings = {}, args: form = [] } = this.#class;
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
    const { grid, create, settings = {} } = this.#class;
    const made = create?.(this) ?? {
      grid: (input: Grid) => grid && this.outlets[0].send(grid(input, this.settings, this)),
    };
    const inlets: (Handlers | undefined)[] = Array.isArray(made) ? [...made] : [made];
    for (const [name, { inlet }] of Object.entries(settings)) {
      const anything = (message: Message): void => {
        if (isBang(message) && !Array.isArray(settings[name].initial))
          fail(`expected ${settings[name].kind.expects} for ${name}, got bang`);
        this.#set(name, message instanceof Grid ? message : atomOf(atomsOf(message)));
      };
      if (inlet !== undefined) inlets[inlet] ??= { anything };
    }
    // An inlet that takes any message at all must not lose some of them to attributes.
    const [hot] = inlets;
    if (hot && !hot.anything && this.#class.settings)
      inlets[0] = { ...hot, messages: { ...this.#attributes(), ...hot.messages } };
    return Array.from(inlets, (handlers) => handlers ?? {});
  }

  #attributes(): Handlers["messages"] {
    const { settings = {} } = this.#class;
    const names = Object.keys(settings);
    const get = (asked: readonly Atom[]): void => {
      for (const name of asked.length > 0 ? asked.map(textOf) : names) {
        if (!names.includes(name))
          fail(`there is no attribute ${name}${suggestion(name, names) || `; there are ${names.join(", ")}`}`);
        const answer = { selector: name, atoms: settings[name].kind.show(this.settings[name]) };
        if (this.outlets.length > 0) this.outlets[this.outlets.length - 1].send(answer);
        else this.session.print(showMessage(answer), "text");
      }
    };
    return {
      ...Object.fromEntries(names.map((name) => [name, (atoms: readonly Atom[]) => this.#set(name, atomOf(atoms))])),
      get,
    };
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
      this.#origin,
      dispatcher(handlers, { typed, spread: index === 0 ? spread : undefined }),
      handlers,
    );
  }
}
