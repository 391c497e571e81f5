// Pure Data's MIDI inputs, and the clock that [tempo] can follow.

import { midiInputs } from "../../../formats/devices/midi/inputs.ts";
import {
  type Atom,
  atomsOf,
  type Box,
  defineObject,
  fail,
  type Message,
  type ObjectClass,
} from "../../../runtime/index.ts";
import { inherited } from "../../inherited.ts";
import { numberArguments, numberOf } from "../../messages/arguments.ts";
import { defineTempo } from "../../visuals/tempo.ts";

const NOTE_OFF = 0x80;
const NOTE_ON = 0x90;
const CONTROL_CHANGE = 0xb0;
const PROGRAM_CHANGE = 0xc0;
const PITCH_BEND = 0xe0;
const SYSTEM = 0xf0;
const FIRST_REAL_TIME = 0xf8;
const CHANNELS = 16;

interface MidiEvent {
  readonly status: number;
  /** The status without its channel. */
  readonly kind: number;
  readonly data: readonly number[];
  /** Both count from 1. The channels of the second port are 17 to 32. */
  readonly channel: number;
  readonly port: number;
}

interface MidiClass extends Pick<ObjectClass, "name" | "summary" | "usage"> {
  /** The numbers of an event, one for each outlet, or nothing for an event of another kind. */
  numbersOf(event: MidiEvent): number[] | undefined;
  /** For each of those numbers, the only value that passes, if an argument gives one. Such a number has no outlet. */
  filters(args: readonly Atom[]): (number | undefined)[];
  /** Whether the list that Pure Data sends to the class's name has the first two numbers the other way round. */
  readonly isSwapped?: boolean;
  /** Numbers for the example. */
  readonly sample: readonly number[];
}

const unlessZero = (channel: number): number | undefined => channel || undefined;

/** Listens until the function that it returns is called. */
function listen(box: Box, numbersOf: MidiClass["numbersOf"], output: (numbers: readonly number[]) => void): () => void {
  let release: (() => void) | undefined;
  const unsubscribe = midiInputs.subscribe({
    onMessage([status, ...data], port) {
      const channel = CHANNELS * port + (status % CHANNELS) + 1;
      const numbers = numbersOf({ status, kind: status & 0xf0, data, channel, port: port + 1 });
      if (numbers?.every(Number.isInteger)) box.react(() => output(numbers));
    },
    // Pure Data runs a patch without its controller, and so an old patch does here.
    onProblem: (problem) => (box.enclosure.hasOldMessages ? box.warn(problem) : box.react(() => fail(problem))),
    onWarning: (problem) => box.warn(problem),
    onPorts(isAnyOpen) {
      if (isAnyOpen === (release !== undefined)) return;
      release?.();
      release = isAnyOpen ? box.session.hold() : undefined;
    },
  });
  return () => {
    unsubscribe();
    release?.();
  };
}

function defineMidiInput({ numbersOf, filters, isSwapped, sample, ...help }: MidiClass): ObjectClass {
  const standIn = `#${help.name}`;
  const reordered = (numbers: readonly number[]): readonly number[] =>
    isSwapped ? [numbers[1], numbers[0], ...numbers.slice(2)] : numbers;
  const sampleOutput = sample.map((value, outlet) => (outlet ? `${outlet}: ${value}` : value)).reverse();
  return defineObject({
    ...help,
    details:
      "It hears every port of the system, or those of --midi, and Web MIDI in the live view. " +
      `A list that is sent to the name ${standIn} stands in for a controller.`,
    example: {
      beside: `[loadbang] -> [delay 1] -> [msg ; ${standIn} ${reordered(sample).join(" ")}; pd quit]`,
      // On a machine without MIDI, an error comes first.
      gives: new RegExp(`^${sampleOutput.join("\n")}$`, "m"),
    },
    args: "any",
    outlets: (_, args) => filters(args).filter((filter) => filter === undefined).length,
    create(box) {
      const wanted = filters(box.args);
      const output = (numbers: readonly number[]): void => {
        if (wanted.some((filter, i) => filter !== undefined && filter !== numbers[i])) return;
        const values = wanted.flatMap((filter, i) => (filter === undefined ? [numbers[i] ?? 0] : []));
        for (let outlet = values.length - 1; outlet >= 0; outlet--) box.outlets[outlet].send(values[outlet]);
      };
      const outputList = (message: Message): void => output(reordered(atomsOf(message).map((atom) => numberOf(atom))));
      box.onClose(box.session.receive(standIn, outputList));
      // An error while a box opens would refuse a live edit, though the controller may be plugged in next.
      let isListening = false;
      box.onLoad(() => {
        if (!isListening) box.onClose(listen(box, numbersOf, output));
        isListening = true;
      });
      return [];
    },
  });
}

const notein = defineMidiInput({
  name: "notein",
  summary: "Gives the pitch, the velocity and the channel of each MIDI note. The end of a note has velocity 0.",
  usage: "[channel]",
  sample: [60, 100, 1],
  numbersOf: ({ kind, data: [pitch, velocity], channel }) =>
    kind === NOTE_ON || kind === NOTE_OFF ? [pitch, kind === NOTE_ON ? velocity : 0, channel] : undefined,
  filters: (args) => [undefined, undefined, unlessZero(numberArguments(args, 0)[0])],
});

const ctlin = defineMidiInput({
  name: "ctlin",
  summary: "Gives the value, the controller's number and the channel of each MIDI control change.",
  usage: "[controller [channel]]",
  sample: [100, 7, 1],
  isSwapped: true,
  numbersOf: ({ kind, data: [controller, value], channel }) =>
    kind === CONTROL_CHANGE ? [value, controller, channel] : undefined,
  filters(args) {
    const [controller, channel] = numberArguments(args, -1, 0);
    return [undefined, controller < 0 ? undefined : controller, unlessZero(channel)];
  },
});

const bendin = defineMidiInput({
  name: "bendin",
  summary: "Gives each MIDI pitch bend, from 0 to 16383 with 8192 in the middle, and its channel.",
  usage: "[channel]",
  sample: [8192, 1],
  numbersOf: ({ kind, data: [low, high], channel }) => (kind === PITCH_BEND ? [low + 128 * high, channel] : undefined),
  filters: (args) => [undefined, unlessZero(numberArguments(args, 0)[0])],
});

const pgmin = defineMidiInput({
  name: "pgmin",
  summary: "Gives each MIDI program change, from 1 to 128, and its channel.",
  usage: "[channel]",
  sample: [5, 1],
  numbersOf: ({ kind, data: [program], channel }) => (kind === PROGRAM_CHANGE ? [program + 1, channel] : undefined),
  filters: (args) => [undefined, unlessZero(numberArguments(args, 0)[0])],
});

const midirealtimein = defineMidiInput({
  name: "midirealtimein",
  summary: "Gives each MIDI real-time byte and its port: 248 is the clock, 24 to a beat, 250 start and 252 stop.",
  sample: [248, 1],
  isSwapped: true,
  numbersOf: ({ status, port }) => (status >= FIRST_REAL_TIME ? [status, port] : undefined),
  filters: () => [undefined, undefined],
});

const tempo = defineTempo((box, hear) => {
  // The list that stands in for a controller has the port before the byte.
  const leaveStandIn = box.session.receive("#midirealtimein", (message) =>
    hear(
      atomsOf(message)
        .slice(1)
        .map((atom) => numberOf(atom)),
    ),
  );
  const leavePorts = listen(box, ({ status, kind, data }) => (kind === SYSTEM ? [status, ...data] : undefined), hear);
  return () => {
    leaveStandIn();
    leavePorts();
  };
});

export const CLASSES = [...inherited(ctlin, notein, bendin, pgmin, midirealtimein), tempo];
