import { fail, suggestion } from "../errors.ts";
import type { Atom } from "../language/atoms.ts";
import type { Unit } from "./box.ts";
import type { ClassRegistry } from "./classes.ts";
import { Instance } from "./instance.ts";
import { PatchFiles, type PatchSource } from "./library.ts";
import { type RunOptions, runClocks } from "./loop.ts";
import { type Message, messageOf } from "./message.ts";
import { Inlet } from "./ports.ts";
import type { Origin } from "./problems.ts";
import { Scope } from "./scope.ts";
import { Session, type SessionOptions } from "./session.ts";

export interface PatchOptions extends SessionOptions {
  readonly classes: ClassRegistry;
  /** Values for the patch's `param` lines. */
  readonly params?: Readonly<Record<string, Atom>>;
  /** Lets many patches share the files that they use as boxes. */
  readonly files?: PatchFiles;
}

/** One of the patch's own ports by its number, or a port of a named box: `"sum"`, `"sum:1"`. */
export type Address = number | string;

/** A built patch, seen from outside. */
export class Patch {
  readonly session: Session;
  readonly #root: Instance;
  readonly #origin: Origin;
  #hasStarted = false;

  /** Throws a `PatchError` if the patch does not load. */
  constructor(source: PatchSource, options: PatchOptions) {
    const { classes, params, files = new PatchFiles() } = options;
    this.session = new Session(options);
    this.#origin = { place: { file: source.file, line: 1, column: 1 }, text: "patch" };
    const { session } = this;
    const scope = new Scope(source.model, { named: params }, session.nextInstance());
    this.#root = new Instance({ session, classes, files }, source, scope);
    if (session.unknownClasses.size === 0) return;
    const message = `boxes of unknown classes do nothing: ${[...session.unknownClasses.keys()].sort().join(", ")}`;
    session.problems.add(this.#origin, { severity: "warning", message });
  }

  get inlets(): number {
    return this.#root.inlets.length;
  }

  get outlets(): number {
    return this.#root.outlets.length;
  }

  /** How many messages have ended in an error. */
  get errors(): number {
    return this.session.problems.errors;
  }

  /** Fires the loadbangs and runs the `<-` lines, once. `send` and `run` begin with this. */
  start(): void {
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    this.#root.load();
    this.#root.runSends();
  }

  /** Returns when everything that the message sets off has finished. Atoms are read as `<-` reads them. */
  send(address: Address, message: Message | readonly Atom[]): void {
    const inlet = this.#port("inlets", address);
    this.start();
    this.session.react(this.#origin, () =>
      inlet.deliver(Array.isArray(message) ? messageOf(message) : (message as Message)),
    );
  }

  /** Calls the listener with each message that leaves an outlet. */
  listen(address: Address, listener: (message: Message) => void): void {
    this.#port("outlets", address).connect(new Inlet(this.session, this.#origin, listener));
  }

  /** Runs the clocks until nothing is pending. */
  async run(options: RunOptions = {}): Promise<void> {
    await runClocks(this.session, () => this.start(), options);
  }

  /** Finishes the files that are being written, and releases everything. */
  close(): void {
    this.session.hasQuit = true;
    this.#root.close();
    this.session.problems.flush();
    this.session.wake();
  }

  #port<Kind extends "inlets" | "outlets">(kind: Kind, address: Address): Unit[Kind][number] {
    const [name, index = "0"] = typeof address === "number" ? [undefined, address] : address.split(":");
    const unit = name === undefined ? this.#root : this.#root.unit(name);
    if (!unit) fail(`no box is named ${name}${suggestion(String(name), this.#root.names())}`);
    return unit[kind][Number(index)] ?? fail(`${name ?? "the patch"} has no ${kind.slice(0, -1)} ${index}`);
  }
}
