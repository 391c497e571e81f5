// Pure Data's controls. Their arguments are those that it saves, of which most only say how they look.
import {
  type Atom,
  BANG,
  type Box,
  defineObject,
  fail,
  Grid,
  type Handlers,
  isNumeric,
  isSelected,
  type Message,
  messageOf,
  type ObjectClass,
  setting,
  showDims,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { numberOf } from "./arguments.ts";

const NO_NAME = ["empty", "-", ""];
const LOOKS = [
  "size",
  "color",
  "label",
  "label_pos",
  "label_font",
  "pos",
  "delta",
  "vis_size",
  "flashtime",
  "steady",
  "log_height",
  "lin",
  "log",
];

const numberAt = (box: Box, index: number, otherwise: number): number =>
  isNumeric(box.args[index]) ? Number(box.args[index]) : otherwise;

interface Wiring {
  /** Sends from the outlet, and to the send name. */
  emit(message: Message): void;
  /** The same for a value that came in, unless it would come straight back. */
  echo(message: Message): void;
  /** Completes a control's handlers with the messages that all controls take, and listens to its receive name. */
  inlet(handlers: Handlers): Handlers;
}

function wiring(box: Box, places: { send: number; receive: number; init?: number }): Wiring {
  const nameOf = (atom: Atom = ""): string | undefined => (NO_NAME.includes(textOf(atom)) ? undefined : textOf(atom));
  let [send, receive] = [nameOf(box.args[places.send]), nameOf(box.args[places.receive])];
  let stopListening = (): void => {};
  const listen = (): void => {
    stopListening();
    if (receive !== undefined) stopListening = box.session.receive(receive, (message) => box.deliver(0, message));
  };
  const emit = (message: Message): void => {
    box.outlets[0].send(message);
    if (send !== undefined) box.session.send(send, message);
  };
  const messages: Handlers["messages"] = {
    ...Object.fromEntries([...LOOKS, "init"].map((selector) => [selector, () => {}])),
    send([name]) {
      send = nameOf(name);
    },
    receive([name]) {
      receive = nameOf(name);
      listen();
    },
  };
  return {
    emit,
    echo: (message) => (send === undefined || send !== receive) && emit(message),
    inlet(handlers) {
      listen();
      box.onClose(() => stopListening());
      if (initialises(box, places)) box.onLoad(() => handlers.bang?.());
      return { ...handlers, messages: { ...messages, ...handlers.messages } };
    },
  };
}

const initialises = (box: Box, { init }: { init?: number }): boolean =>
  init !== undefined && numberAt(box, init, 0) % 2 !== 0;

/** The handlers of a control that holds a number. */
function numeric(
  { emit, echo }: Wiring,
  initial: number,
  limit = (value: number): number => value,
): Handlers & { value(): number } {
  let value = limit(initial);
  const set = ([given]: readonly Atom[]): void => {
    value = limit(numberOf(given));
  };
  const take = (atoms: readonly Atom[]): void => {
    set(atoms);
    echo(value);
  };
  return { value: () => value, bang: () => emit(value), list: take, messages: { set } };
}

const SET = {
  "set value": "Takes a value without sending it.",
  "send name": "Sets the send name.",
  "receive name": "Sets the receive name.",
};

const bng = defineObject({
  name: "bng",
  summary: "A button: any message makes it bang.",
  example: { send: "5", gives: "bang" },
  usage: "[size hold interrupt init send receive …]",
  args: "any",
  create(box) {
    const { echo, inlet } = wiring(box, { init: 3, send: 4, receive: 5 });
    return inlet({ bang: () => echo(BANG), anything: () => echo(BANG) });
  },
});

const tgl = defineObject({
  name: "tgl",
  aliases: ["toggle"],
  summary: "A toggle: a bang turns it on or off, and a number sets it.",
  example: { send: ["bang", "bang"], gives: ["1", "0"] },
  usage: "[size init send receive label x y font size bg fg colour value nonzero]",
  args: "any",
  messages: { ...SET, "nonzero value": "Sets what it sends when on." },
  create(box) {
    const wires = wiring(box, { send: 2, receive: 3 });
    const starts = initialises(box, { init: 1 });
    const state = numeric(wires, starts ? numberAt(box, 12, 0) : 0);
    let on = numberAt(box, 13, 1) || 1;
    const nonzero = ([value]: readonly Atom[]): void => {
      on = numberOf(value) || on;
    };
    const bang = (): void => {
      state.messages?.set([state.value() === 0 ? on : 0]);
      state.bang?.();
    };
    if (starts) box.onLoad(() => state.bang?.());
    return wires.inlet({ ...state, bang, messages: { ...state.messages, nonzero } });
  },
});

function slider(name: string, alias: string, lengthAt: number): ObjectClass {
  return defineObject({
    name,
    aliases: [alias],
    summary: `A ${lengthAt === 0 ? "horizontal" : "vertical"} slider: it holds a number, and sends it on.`,
    example: { box: `${name} 101 101 0 10 0 1 empty empty empty 0 0 0 8 0 0 0 2500 1`, gives: "2.5" },
    usage: "[width height min max log init send receive label x y font size bg fg colour position steady]",
    args: "any",
    messages: SET,
    create(box) {
      const places = { init: 5, send: 6, receive: 7 };
      const wires = wiring(box, places);
      const [min, max] = [numberAt(box, 2, 0), numberAt(box, 3, 127)];
      const share = initialises(box, places)
        ? numberAt(box, 16, 0) / (100 * (numberAt(box, lengthAt, 128) - 1) || 1)
        : 0;
      const isGeometric = numberAt(box, 4, 0) !== 0 && min * max > 0;
      const state = numeric(wires, isGeometric ? min * (max / min) ** share : min + (max - min) * share);
      return wires.inlet({ ...state, messages: { ...state.messages, range() {} } });
    },
  });
}

const nbx = defineObject({
  name: "nbx",
  aliases: ["my_numbox"],
  summary: "A number box with limits.",
  example: { box: "nbx 5 14 0 10", send: "12", gives: "10" },
  usage: "[digits height min max log init send receive label x y font size bg fg colour value logheight]",
  args: "any",
  messages: { ...SET, "range min max": "Sets the limits." },
  create(box) {
    const places = { init: 5, send: 6, receive: 7 };
    const wires = wiring(box, places);
    let [min, max] = [numberAt(box, 2, -1e37), numberAt(box, 3, 1e37)];
    const state = numeric(wires, initialises(box, places) ? numberAt(box, 16, 0) : 0, (value) =>
      Math.min(max, Math.max(min, value)),
    );
    const range = ([low, high]: readonly Atom[]): void => {
      [min, max] = [numberOf(low), numberOf(high)];
      state.messages?.set([state.value()]);
    };
    return wires.inlet({ ...state, messages: { ...state.messages, range } });
  },
});

function radio(name: string, alias: string): ObjectClass {
  return defineObject({
    name,
    aliases: [alias],
    summary: `A ${name === "hradio" ? "row" : "column"} of buttons: it holds the number of one, and sends it on.`,
    example: { send: ["set 2", "bang"], gives: "2" },
    usage: "[size changed init count send receive label x y font size bg fg colour value]",
    args: "any",
    messages: SET,
    create(box) {
      const places = { init: 2, send: 4, receive: 5 };
      const wires = wiring(box, places);
      const state = numeric(wires, initialises(box, places) ? numberAt(box, 14, 0) : 0);
      return wires.inlet({ ...state, messages: { ...state.messages, number() {} } });
    },
  });
}

const ATOM_PLACES = { receive: 5, send: 6 };
const ATOM_USAGE = "[width min max labelpos label receive send]";

const floatatom = defineObject({
  name: "floatatom",
  summary: "A plain number box.",
  example: { send: ["3", "bang"], gives: ["3", "3"] },
  usage: ATOM_USAGE,
  args: "any",
  messages: SET,
  create(box) {
    const wires = wiring(box, ATOM_PLACES);
    return wires.inlet(numeric(wires, 0));
  },
});

const symbolatom = defineObject({
  name: "symbolatom",
  summary: "A symbol box.",
  example: { send: ["set a", "bang"], gives: "symbol a" },
  usage: ATOM_USAGE,
  args: "any",
  messages: SET,
  create(box) {
    const { emit, echo, inlet } = wiring(box, ATOM_PLACES);
    let text = "";
    const set = ([given = ""]: readonly Atom[]): void => {
      text = textOf(given);
    };
    const take = (atoms: readonly Atom[]): void => {
      set(atoms);
      echo(symbol(text));
    };
    return inlet({ bang: () => emit(symbol(text)), list: take, messages: { set } });
  },
});

const color = defineObject({
  name: "#color",
  summary: "Three sliders that give a grid of [3]. Such a grid sets them, and a bang sends it again.",
  example: { send: "10 20 300", gives: "3 # 10 20 255" },
  settings: {
    min: setting.number("The lowest value.", 0),
    max: setting.number("The highest value.", 255),
    hidepreview: setting.flag("1 hides the swatch."),
  },
  args: ["min", "max", "hidepreview"],
  messages: {
    "set r g b": "Sets them without sending.",
    "delegate …": "Goes to each slider: a number, set and a number, or range min max.",
  },
  create({ settings, outlets }) {
    let values = [0, 0, 0];
    const limited = (value: number): number =>
      Math.min(Math.max(settings.min, settings.max), Math.max(Math.min(settings.min, settings.max), value));
    const bang = (): void => outlets[0].send(Grid.of([3], values.map(limited)));
    const set = (atoms: readonly Atom[]): void => {
      if (atoms.length !== 3) fail(`expected 3 values, got ${atoms.length}`);
      values = atoms.map((atom) => numberOf(atom));
    };
    const grid = (colour: Grid): void => {
      if (colour.size !== 3) fail(`expected a colour of dims [3], got ${showDims(colour.dims)}`);
      set([...colour.numbers()]);
      bang();
    };
    const delegate = (atoms: readonly Atom[]): void => {
      const message = messageOf(atoms);
      if (typeof message === "number") grid(Grid.of([3], [message], "float64"));
      else if (!isSelected(message) || message.selector === "bang") bang();
      else if (message.selector === "set") set(values.map(() => message.atoms[0] ?? 0));
      else if (message.selector === "range")
        [settings.min, settings.max] = [numberOf(message.atoms[0]), numberOf(message.atoms[1])];
      else if (!LOOKS.includes(message.selector)) fail(`a slider has no message ${message.selector}`);
    };
    return { bang, grid, messages: { set, delegate } };
  },
});

export const CONTROLS: readonly ObjectClass[] = [
  bng,
  tgl,
  slider("hsl", "hslider", 0),
  slider("vsl", "vslider", 1),
  nbx,
  radio("hradio", "hdl"),
  radio("vradio", "vdl"),
  floatatom,
  symbolatom,
  color,
];
