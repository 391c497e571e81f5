// The MIDI that reaches this process, from the system's ports and from the live view, shared among the boxes.

import { host } from "../../../runtime/host.ts";
import { causeOf } from "../../../runtime/index.ts";
import { access } from "../../io/access.ts";
import type { MidiPorts } from "../../media.ts";
import { Inbox } from "../inbox.ts";
import { poll } from "../poll.ts";
import { windowRouting } from "../windows/routing.ts";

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
  close?: () => void;
  /** Whether it was asked for or has been played. Other programs' ports come and go without a word. */
  isInUse: boolean;
}

const contains = (name: string, part: string): boolean => name.toLowerCase().includes(part.toLowerCase());

/** Windows gives two controllers of one kind the same name. They become "Keys #1" and "Keys #2". */
export function distinctNames(names: readonly string[]): string[] {
  const countIn = (some: readonly string[], name: string): number => some.filter((each) => each === name).length;
  return names.map((name, i) => (countIn(names, name) > 1 ? `${name} #${countIn(names.slice(0, i + 1), name)}` : name));
}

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
  /** Why each port that is wanted would not open, such as that another program holds it. */
  readonly #refusals = new Map<string, string>();
  #ports: MidiPorts | undefined;
  #stopScanning: (() => void) | undefined;

  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  /** Listens until the function that it returns is called. A port that is missing now is opened when it comes. */
  subscribe(listener: MidiListener): () => void {
    access.checkDevice({ name: "midi" });
    this.#listeners.add(listener);
    this.#stopScanning ??= poll(SCAN_INTERVAL_MS, () => this.#scan());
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
      this.#ports ??= host.media.openMidiPorts?.();
      const names = distinctNames(this.#ports?.names() ?? []);
      for (const [name, port] of this.#open) if (!names.includes(name)) this.#lose(name, port, names);
      for (const name of this.#refusals.keys()) if (!names.includes(name)) this.#refusals.delete(name);
      for (const [index, name] of names.entries())
        if (!this.#open.has(name) && this.#numberOf(name) >= 0) this.#openPort(name, index);
      const listed = names.length === 0 ? "none is plugged in" : `there are ${names.join(", ")}`;
      found = [listed, ...this.#refusals.values()].join("; ");
    } catch (error) {
      found = causeOf(error);
    }
    for (const listener of this.#listeners) listener.onPorts(this.#open.size > 0);
    return found;
  }

  #describeAbsence(found: string): string | undefined {
    const open = [...this.#open.keys()];
    const missing = this.wanted.find((part) => !open.some((name) => contains(name, part)));
    const refusal = [...this.#refusals].find(([name]) => missing !== undefined && contains(name, missing));
    if (refusal) return refusal[1];
    if (missing !== undefined) return `no MIDI port has ${missing} in its name: ${found}`;
    return open.length === 0
      ? `there is no MIDI input: ${found}. With --view, the browser's ports are heard too`
      : undefined;
  }

  /** A port that is busy is tried again at each scan, and keeps no other shut. */
  #openPort(name: string, index: number): void {
    const port: OpenPort = { isInUse: this.wanted.length > 0 };
    try {
      port.close = this.#ports?.open(index, (bytes) => {
        port.isInUse = true;
        this.#deliver(name, bytes);
      });
      this.#open.set(name, port);
      this.#refusals.delete(name);
    } catch (error) {
      const problem = `cannot open the MIDI port ${name}: ${causeOf(error)}`;
      if (!this.#refusals.has(name)) [...this.#listeners].at(0)?.onWarning(problem);
      this.#refusals.set(name, problem);
    }
  }

  #lose(name: string, port: OpenPort, names: readonly string[]): void {
    this.#open.delete(name);
    port.close?.();
    // A port gets a number when its twin is plugged in, and is then opened again under that name.
    if (!port.isInUse || names.includes(`${name} #1`)) return;
    for (const listener of this.#listeners) listener.onProblem(`the MIDI port ${name} is gone`);
  }

  #closeAll(): void {
    this.#stopScanning?.();
    this.#stopScanning = undefined;
    this.#refusals.clear();
    for (const port of this.#open.values()) port.close?.();
    this.#open.clear();
    this.#inbox.clear();
    this.#ports?.close();
    this.#ports = undefined;
  }
}

export const midiInputs = new MidiInputs();
