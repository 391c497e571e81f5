// The system's MIDI inputs, through RtMidi. Its package is optional, and is loaded when a port is first looked for.
import { accessSync, constants } from "node:fs";
import { require } from "../../../native/require.ts";
import { attempt, causeOf, fail } from "../../../runtime/index.ts";
import type { MidiPorts } from "../../media.ts";
import { distinctNames } from "./inputs.ts";

/** What is used of the package, whose own types are missing where it is not installed. */
interface RtMidiInput {
  getPortCount(): number;
  getPortName(index: number): string;
  openPort(index: number): void;
  ignoreTypes(sysex: boolean, timing: boolean, activeSensing: boolean): void;
  on(event: "message", listener: (seconds: number, bytes: number[]) => void): void;
  destroy(): void;
}

const ALSA_SEQUENCER = "/dev/snd/seq";

function createInput(): RtMidiInput {
  // ALSA would print its own complaint, past any handler.
  if (process.platform === "linux")
    attempt(`cannot open ${ALSA_SEQUENCER}`, () => accessSync(ALSA_SEQUENCER, constants.R_OK | constants.W_OK));
  try {
    const { Input }: { Input: new () => RtMidiInput } = require("@julusian/midi");
    return new Input();
  } catch (error) {
    const [cause] = causeOf(error).split("\n");
    return fail(
      `@julusian/midi does not load (${cause}). To get it, run: npm install --include=optional @julusian/midi`,
    );
  }
}

export class SystemMidiPorts implements MidiPorts {
  readonly #input = createInput();

  names(): string[] {
    const input = this.#input;
    return attempt("cannot list the MIDI ports", () =>
      Array.from({ length: input.getPortCount() }, (_, index) => input.getPortName(index)),
    );
  }

  open(index: number, receive: (bytes: readonly number[]) => void): () => void {
    const input = createInput();
    try {
      input.ignoreTypes(true, false, false);
      input.on("message", (_seconds, bytes) => receive(bytes));
      input.openPort(index);
    } catch (error) {
      input.destroy();
      throw error;
    }
    return () => input.destroy();
  }

  close(): void {
    this.#input.destroy();
  }
}

export function midiStatus(): { readonly ports: readonly string[]; readonly problem?: string } {
  let list: SystemMidiPorts | undefined;
  try {
    list = new SystemMidiPorts();
    return { ports: distinctNames(list.names()) };
  } catch (error) {
    return { ports: [], problem: causeOf(error) };
  } finally {
    list?.close();
  }
}
