import { fail, suggestion } from "../errors.ts";
import type { Atom } from "../language/atoms.ts";
import type { Params } from "../language/spelling.ts";
import { Build } from "./build.ts";
import type { ClassRegistry } from "./classes.ts";
import type { FileParams } from "./filtering.ts";
import { type Instance, perform } from "./instance.ts";
import { PatchFiles, type PatchSource } from "./library.ts";
import { type RunOptions, runClocks } from "./loop.ts";
import { type Message, messageOf } from "./message.ts";
import { reassign } from "./params.ts";
import { Inlet } from "./ports.ts";
import { Session, type SessionOptions } from "./session.ts";
import type { Unit } from "./unit.ts";

export interface PatchOptions extends SessionOptions {
  readonly classes: ClassRegistry;
  /** Values for the patch's `param` lines. */
  readonly params?: Params;
  /** Lets many patches share the files that they use as boxes. */
  readonly files?: PatchFiles;
}

/** One of the patch's own ports by its number, or a port of a named box: `"sum"`, `"sum:1"`. */
export type Address = number | string;

/** A built patch, seen from outside. */
export class Patch {
  readonly session: Session;
  /** @internal */
  protected root: Instance;
  #hasStarted = false;

  /** Throws a `PatchError` if the patch does not load. */
  constructor(source: PatchSource, options: PatchOptions) {
    const { classes, params, files = new PatchFiles() } = options;
    this.session = new Session(options);
    const build = new Build({ session: this.session, classes, files });
    this.root = build.root(source, params);
    this.root.open(this.session, build.made);
    this.noteUnknownClasses(build);
  }

  /** @internal */
  protected noteUnknownClasses({ unknownClasses }: Build): void {
    const known = this.session.unknownClasses;
    const isNews = [...unknownClasses.keys()].some((name) => !known.has(name));
    known.clear();
    for (const [name, count] of unknownClasses) known.set(name, count);
    const message = `boxes of unknown classes do nothing: ${[...known.keys()].sort().join(", ")}`;
    if (isNews) this.session.problems.add(this.root.site, { severity: "warning", message });
  }

  get inlets(): number {
    return this.root.inlets.length;
  }

  get outlets(): number {
    return this.root.outlets.length;
  }

  /** How many messages have ended in an error. */
  get errors(): number {
    return this.session.problems.errors;
  }

  /** Fires the loadbangs and runs the `<-` lines, once. `send` and `run` begin with this. */
  start(): void {
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    this.root.load(this.session, new Set(this.root.leaves()));
    for (const { sends } of this.root.instances()) for (const send of sends) perform(this.session, send);
  }

  /** Returns when everything that the message sets off has finished. Atoms are read as `<-` reads them. */
  send(address: Address, message: Message | readonly Atom[]): void {
    const inlet = this.#port("inlets", address);
    this.start();
    this.session.react(this.root.site, () =>
      inlet.deliver(Array.isArray(message) ? messageOf(message) : (message as Message)),
    );
  }

  /** @internal Goes on to another file of a folder that is read as frames. */
  setFile(file: FileParams, params?: Params): void {
    Object.assign(this.session.file, file);
    reassign(this.session, this.root, params);
  }

  /** Calls the listener with each message that leaves an outlet. */
  listen(address: Address, listener: (message: Message) => void): void {
    const outlet = this.#port("outlets", address);
    outlet.rewire([...outlet.cords, new Inlet(this.session, this.root.site, listener)]);
  }

  /** Runs the clocks until nothing is pending. */
  async run(options: RunOptions = {}): Promise<void> {
    await runClocks(this.session, () => this.start(), options);
  }

  /** Finishes the files that are being written, and releases everything. */
  close(): void {
    this.session.hasQuit = true;
    for (const leaf of this.root.leaves()) leaf.close();
    this.session.problems.flush();
    this.session.wake();
  }

  #port<Kind extends "inlets" | "outlets">(kind: Kind, address: Address): Unit[Kind][number] {
    const [name, index = "0"] = typeof address === "number" ? [undefined, address] : address.split(":");
    const unit = name === undefined ? this.root : this.root.named(name);
    if (!unit) fail(`no box is named ${name}${suggestion(String(name), this.root.source.model.names.keys())}`);
    return unit[kind][Number(index)] ?? fail(`${name ?? "the patch"} has no ${kind.slice(0, -1)} ${index}`);
  }
}
