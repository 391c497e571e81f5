// The MIDI that reaches this process, from the system's ports and from the live view, shared among the boxes.
import { causeOf } from "../../../runtime/index.ts";
import { access } from "../../io/access.ts";
import { Inbox } from "../inbox.ts";
import { windowRouting } from "../windows/routing.ts";
import { openSystemPort, PortList } from "./system-ports.ts";

/** RtMidi does not tell when a device comes or goes. */
const SCAN_INTERVAL_MS = 500;

export interface MidiListener {
  /** `port` counts from 0 along the names of `--midi`. */
  onMessage(bytes: readonly number[], port: number): void;
  onProblem(problem: string): void;
  onWarning(problem: string): void;
  /** Told after each scan. */
  onPorts(isAnyOpen: boolean): void;
}

interface OpenPort {
  close(): void;
  /** Whether it was asked for or has been played. Other programs' ports come and go without a word. */
  isInUse: boolean;
}

const contains = (name: string, part: string): boolean => name.toLowerCase().includes(part.toLowerCase());

class MidiInputs {
  /** Parts of the names of the ports to open, from `--midi`. With none, all are opened. */
  wanted: readonly string[] = [];
  readonly #listeners = new Set<MidiListener>();
  readonly #open = new Map<string, OpenPort>();
  /** One for all the boxes, so that a backlog keeps the order of notes and controls. */
  readonly #inbox = new Inbox({
    react: (action) => action(),
    warn: (problem) => [...this.#listeners].at(0)?.onWarning(problem),
  });
  #list: PortList | undefined;
  #timer: NodeJS.Timeout | undefined;

  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  /** Listens until the function that it returns is called. A port that is missing now is opened when it comes. */
  subscribe(listener: MidiListener): () => void {
    access.checkDevice({ name: "midi" });
    this.#listeners.add(listener);
    this.#timer ??= setInterval(() => this.#scan(), SCAN_INTERVAL_MS).unref();
    const absence = this.#describeAbsence(this.#scan());
    const mayComeFromPage = windowRouting.openInView !== undefined && this.wanted.length === 0;
    if (absence && !mayComeFromPage) listener.onProblem(absence);
    return () => {
      this.#listeners.delete(listener);
      if (!this.hasListeners) this.#closeAll();
    };
  }

  /** Takes a message from Web MIDI. A browser on this machine sees the ports that are open here, so those are ignored. */
  receiveFromPage(name: string, bytes: readonly number[]): void {
    const isOpenHere = name !== "" && [...this.#open.keys()].some((open) => contains(open, name));
    if (!isOpenHere && this.#numberOf(name) >= 0) this.#deliver(name, bytes);
  }

  /** −1 for a port that is not wanted. */
  #numberOf(name: string): number {
    return this.wanted.length === 0 ? 0 : this.wanted.findIndex((part) => contains(name, part));
  }

  #deliver(name: string, bytes: readonly number[]): void {
    const port = this.#numberOf(name);
    const deliver = (): void => {
      // As with a name in Pure Data, the latest box hears first.
      for (const listener of [...this.#listeners].reverse()) listener.onMessage(bytes, port);
    };
    this.#inbox.add(bytes.length, [deliver]);
  }

  /** Opens the ports that have come and closes those that have gone. Gives the ports that exist, worded for an error. */
  #scan(): string {
    let found: string;
    try {
      this.#list ??= new PortList();
      const names = this.#list.names();
      found = names.length === 0 ? "none is plugged in" : `there are ${names.join(", ")}`;
      for (const [name, port] of this.#open) if (!names.includes(name)) this.#lose(name, port);
      for (const name of names) if (!this.#open.has(name) && this.#numberOf(name) >= 0) this.#openPort(name);
    } catch (error) {
      found = causeOf(error);
    }
    for (const listener of this.#listeners) listener.onPorts(this.#open.size > 0);
    return found;
  }

  #describeAbsence(found: string): string | undefined {
    const open = [...this.#open.keys()];
    const missing = this.wanted.find((part) => !open.some((name) => contains(name, part)));
    if (missing !== undefined) return `no MIDI port has ${missing} in its name: ${found}`;
    return open.length === 0
      ? `there is no MIDI input: ${found}. With --view, the browser's ports are heard too`
      : undefined;
  }

  #openPort(name: string): void {
    const close = openSystemPort(name, (bytes) => {
      port.isInUse = true;
      this.#deliver(name, bytes);
    });
    const port = { close, isInUse: this.wanted.length > 0 };
    this.#open.set(name, port);
  }

  #lose(name: string, port: OpenPort): void {
    this.#open.delete(name);
    port.close();
    if (port.isInUse) for (const listener of this.#listeners) listener.onProblem(`the MIDI port ${name} is gone`);
  }

  #closeAll(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    for (const port of this.#open.values()) port.close();
    this.#open.clear();
    this.#inbox.clear();
    this.#list?.close();
    this.#list = undefined;
  }
}

export const midiInputs = new MidiInputs();
