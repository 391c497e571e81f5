// What Pure Data's controls share: names to send to and receive from, a label, and a value at load.
import { type Atom, BANG, type Box, type Handlers, isNumeric, type Message, textOf } from "../../runtime/index.ts";
import type { Face, Label } from "../../runtime/patch/face.ts";
import { numberOf } from "./arguments.ts";

/** Which of a control's arguments is which. */
export interface ControlPlaces {
  readonly init?: number;
  readonly send: number;
  readonly receive: number;
  readonly label: number;
}

const RANGED = { init: 5, send: 6, receive: 7, label: 8 };
const RADIO = { init: 2, send: 4, receive: 5, label: 6 };
const ATOM = { label: 4, receive: 5, send: 6 };

/** By the name of the class, and not its aliases. */
export const CONTROL_PLACES: Readonly<Record<string, ControlPlaces>> = {
  bng: { init: 3, send: 4, receive: 5, label: 6 },
  tgl: { init: 1, send: 2, receive: 3, label: 4 },
  hsl: RANGED,
  vsl: RANGED,
  nbx: RANGED,
  hradio: RADIO,
  vradio: RADIO,
  floatatom: ATOM,
  symbolatom: ATOM,
  listbox: ATOM,
  cnv: { send: 3, receive: 4, label: 5 },
};

const NO_NAME = ["empty", "-", ""];

/** The messages that only say how a control looks. */
export const LOOKS =
  "size color label label_pos label_font pos delta vis_size flashtime steady log_height lin log".split(" ");

export const numberAt = (box: Box, index: number, otherwise: number): number =>
  isNumeric(box.args[index]) ? Number(box.args[index]) : otherwise;

const nameOf = (atom: Atom = ""): string | undefined => (NO_NAME.includes(textOf(atom)) ? undefined : textOf(atom));

export interface Wiring {
  /** Whether it sends its saved value at load. */
  readonly initialises: boolean;
  /** The control's first argument, or what a `size` message has put in its place. */
  size(otherwise: number): number;
  /** Sends from the outlet, and to the send name. */
  emit(message: Message): void;
  /** The same for a value that came in, unless it would come straight back. */
  echo(message: Message): void;
  /** Whether it sends to the name that it receives. */
  isLooped(): boolean;
  /**
   * Completes a control's handlers with the messages that all controls take, listens to its receive name, and gives it
   * its face. `value` gives what it holds, if it holds anything.
   */
  inlet(handlers: Handlers, face: Face, value?: () => Message): Handlers;
}

export function wiring(box: Box, className: string): Wiring {
  const places = CONTROL_PLACES[className];
  let [send, receive, caption] = [places.send, places.receive, places.label].map((index) => nameOf(box.args[index]));
  let hasSent = false;
  let [size] = box.args;
  let stopListening: (() => void) | undefined;
  const listen = (): void => {
    stopListening?.();
    if (receive === undefined) return;
    if (!stopListening) box.onClose(() => stopListening?.());
    stopListening = box.session.receive(receive, (message) => box.deliver(0, message));
  };
  const emit = (message: Message): void => {
    hasSent = true;
    box.outlets[0].send(message);
    if (send !== undefined) box.session.send(send, message);
  };
  const messages: Handlers["messages"] = {
    ...Object.fromEntries([...LOOKS, "init"].map((selector) => [selector, () => {}])),
    size([given]) {
      size = given;
    },
    send([name]) {
      send = nameOf(name);
    },
    receive([name]) {
      receive = nameOf(name);
      listen();
    },
    label([text]) {
      caption = nameOf(text);
    },
  };
  const offset =
    places === ATOM
      ? { x: 0, y: -7 }
      : { x: numberAt(box, places.label + 1, 0), y: numberAt(box, places.label + 2, -7) };
  const label = (): Label | undefined => (caption === undefined ? undefined : { text: caption, ...offset });
  const initialises = places.init !== undefined && numberAt(box, places.init, 0) % 2 !== 0;
  const isLooped = (): boolean => send !== undefined && send === receive;
  return {
    initialises,
    size: (otherwise) => (isNumeric(size) ? Number(size) : otherwise),
    emit,
    isLooped,
    echo: (message) => !isLooped() && emit(message),
    inlet(handlers, face, value) {
      listen();
      const loadbang = (): void => void (initialises && emit(value ? value() : BANG));
      if (initialises) box.onLoad(loadbang);
      box.face = {
        touch(values) {
          handlers.messages?.set(values);
          if (value) emit(value());
        },
        repeat: () => hasSent && value && box.outlets[0].send(value()),
        ...face,
        look: () => ({ ...face.look(), label: label() }),
      };
      return { ...handlers, messages: { ...messages, loadbang, ...handlers.messages } };
    },
  };
}

export interface NumericState {
  value(): number;
  set(atoms: readonly Atom[]): void;
  /** With more messages of the control's own. */
  handlers(messages?: Handlers["messages"]): Handlers;
}

/** The state of a control that holds a number. */
export function numeric(
  { emit, echo }: Wiring,
  initial: number,
  limit = (value: number): number => value,
): NumericState {
  let value = limit(initial);
  const set = ([given]: readonly Atom[]): void => {
    value = limit(numberOf(given));
  };
  const take = (atoms: readonly Atom[]): void => {
    set(atoms);
    echo(value);
  };
  return {
    value: () => value,
    set,
    handlers: (messages) => ({ bang: () => emit(value), list: take, messages: { set, ...messages } }),
  };
}
