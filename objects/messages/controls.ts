// Pure Data's controls. Their arguments are those that it saves, of which most only say how they look.
import {
  type Atom,
  BANG,
  defineObject,
  fail,
  Grid,
  isNumeric,
  isSelected,
  list,
  messageOf,
  type ObjectClass,
  type Operand,
  setting,
  shortestFloat32,
  showAtoms,
  showDims,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { numberOf } from "./arguments.ts";
import { LOOKS, numberAt, numeric, wiring } from "./control-wiring.ts";

const SIZE = 15;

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
    const { emit, isLooped, inlet, size } = wiring(box, "bng");
    let flashes = 0;
    let isSending = false;
    const touch = (): void => {
      flashes++;
      isSending = isLooped();
      emit(BANG);
      isSending = false;
    };
    // One that receives the name that it sends must not hear itself, nor send on what it heard.
    const bang = (): void => {
      if (!isLooped()) touch();
      else if (!isSending) {
        flashes++;
        box.outlets[0].send(BANG);
      }
    };
    return inlet({ bang, anything: bang }, { look: () => ({ kind: "bang", size: size(SIZE), flashes }), touch });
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
    const wires = wiring(box, "tgl");
    const { value, set, handlers } = numeric(wires, wires.initialises ? numberAt(box, 12, 0) : 0);
    let on = numberAt(box, 13, 1) || 1;
    const nonzero = ([given]: readonly Atom[]): void => {
      on = numberOf(given) || on;
    };
    const bang = (): void => {
      set([value() === 0 ? on : 0]);
      wires.emit(value());
    };
    return wires.inlet(
      { ...handlers({ nonzero }), bang },
      { look: () => ({ kind: "toggle", size: wires.size(SIZE), value: value() }), touch: bang },
      value,
    );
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
    messages: { ...SET, "range min max": "Sets the values at its ends." },
    create(box) {
      const wires = wiring(box, name);
      const isVertical = lengthAt === 1;
      const [width, height] = [0, 1].map((index) => numberAt(box, index, index === lengthAt ? 128 : SIZE));
      let min = numberAt(box, 2, 0);
      let max = numberAt(box, 3, 127);
      const isLogarithmic = numberAt(box, 4, 0) !== 0;
      if (isLogarithmic && min <= 0 && max > 0) min = max / 100;
      const share = wires.initialises ? numberAt(box, 16, 0) / (100 * ((isVertical ? height : width) - 1) || 1) : 0;
      const isGeometric = (): boolean => isLogarithmic && min * max > 0;
      const { value, handlers } = numeric(
        wires,
        shortestFloat32(Math.fround(isGeometric() ? min * (max / min) ** share : min + (max - min) * share)),
      );
      const range = ([low, high]: readonly Atom[]): void => {
        min = numberOf(low);
        max = numberOf(high);
      };
      return wires.inlet(
        handlers({ range }),
        {
          look: () => ({
            kind: "slider",
            isVertical,
            isGeometric: isGeometric(),
            width,
            height,
            min,
            max,
            value: value(),
          }),
        },
        value,
      );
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
    const wires = wiring(box, "nbx");
    let min = numberAt(box, 2, -1e37);
    let max = numberAt(box, 3, 1e37);
    const limit = (given: number): number => Math.min(max, Math.max(min, given));
    const { value, set, handlers } = numeric(wires, wires.initialises ? numberAt(box, 16, 0) : 0, limit);
    const range = ([low, high]: readonly Atom[]): void => {
      min = numberOf(low);
      max = numberOf(high);
      set([value()]);
    };
    const own = handlers({ range });
    return wires.inlet(
      { ...own, list: (atoms) => isNumeric(atoms[0]) && own.list?.(atoms) },
      { look: () => ({ kind: "number", digits: wires.size(5) + 1, min, max, value: value() }) },
      value,
    );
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
      const wires = wiring(box, name);
      const { value, handlers } = numeric(wires, numberAt(box, 14, 0));
      const isVertical = name === "vradio";
      let count = numberAt(box, 3, 8);
      const number = ([given]: readonly Atom[]): void => {
        count = numberOf(given);
      };
      return wires.inlet(
        handlers({ number }),
        { look: () => ({ kind: "radio", isVertical, size: wires.size(SIZE), count, value: value() }) },
        value,
      );
    },
  });
}

const ATOM_USAGE = "[width min max labelpos label receive send]";

const floatatom = defineObject({
  name: "floatatom",
  summary: "A plain number box.",
  example: { send: ["3", "bang"], gives: ["3", "3"] },
  usage: ATOM_USAGE,
  args: "any",
  messages: SET,
  create(box) {
    const wires = wiring(box, "floatatom");
    const { value, handlers } = numeric(wires, 0);
    const low = numberAt(box, 1, 0);
    const high = numberAt(box, 2, 0);
    const [min, max] = low === 0 && high === 0 ? [-1e37, 1e37] : [low, high];
    const own = handlers();
    return wires.inlet(
      { ...own, list: ([first]) => own.list?.([isNumeric(first) ? first : 0]) },
      { look: () => ({ kind: "number", digits: numberAt(box, 0, 0) || 5, min, max, value: value() }) },
      value,
    );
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
    const { emit, echo, inlet } = wiring(box, "symbolatom");
    let text = "";
    const set = ([given = ""]: readonly Atom[]): void => {
      text = textOf(given);
    };
    const take = (atoms: readonly Atom[]): void => {
      set(isNumeric(atoms[0]) ? ["float"] : atoms);
      echo(symbol(text));
    };
    return inlet(
      { bang: () => emit(symbol(text)), list: take, messages: { set } },
      { look: () => ({ kind: "symbol", digits: numberAt(box, 0, 0) || 10, text }) },
      () => symbol(text),
    );
  },
});

const listbox = defineObject({
  name: "listbox",
  summary: "A list box.",
  example: { send: ["set 1 a", "bang"], gives: "1 a" },
  usage: ATOM_USAGE,
  args: "any",
  messages: SET,
  create(box) {
    const { emit, echo, inlet } = wiring(box, "listbox");
    let held: readonly Atom[] = [];
    const set = (atoms: readonly Atom[]): void => {
      held = atoms;
    };
    const take = (atoms: readonly Atom[]): void => {
      set(atoms);
      echo(list(held));
    };
    return inlet(
      { bang: () => emit(list(held)), list: take, messages: { set } },
      { look: () => ({ kind: "list", digits: numberAt(box, 0, 0) || 20, text: showAtoms(held) }) },
      () => list(held),
    );
  },
});

const cnv = defineObject({
  name: "cnv",
  aliases: ["my_canvas"],
  summary: "A plain panel with a label, behind the other boxes.",
  example: { send: "label title", gives: [] },
  usage: "[size width height send receive label …]",
  args: "any",
  outlets: 0,
  create: (box) =>
    wiring(box, "cnv").inlet(
      { anything() {} },
      { look: () => ({ kind: "panel", width: numberAt(box, 1, 100), height: numberAt(box, 2, 60) }), touch() {} },
    ),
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
  create(box) {
    const { settings, outlets } = box;
    let values = [0, 0, 0];
    let hasSent = false;
    const limited = (value: number): number =>
      Math.min(Math.max(settings.min, settings.max), Math.max(Math.min(settings.min, settings.max), value));
    const bang = (): void => {
      hasSent = true;
      outlets[0].send(Grid.of([3], values.map(limited)));
    };
    const set = (atoms: readonly Atom[]): void => {
      if (atoms.length !== 3) fail(`expected 3 values, got ${atoms.length}`);
      values = atoms.map((atom) => numberOf(atom));
    };
    // A slider may stand between two whole numbers, so a fraction is no mistake here.
    const operand = (given: Operand): void => {
      const colour = given.cast("float64");
      if (colour.size !== 3) fail(`expected a colour of dims [3], got ${showDims(colour.dims)}`);
      set([...colour.numbers()]);
      bang();
    };
    const delegate = (atoms: readonly Atom[]): void => {
      const message = messageOf(atoms);
      if (typeof message === "number") operand(Grid.of([3], [message], "float64"));
      else if (!isSelected(message) || message.selector === "bang") bang();
      else if (message.selector === "set") set(values.map(() => message.atoms[0] ?? 0));
      else if (message.selector === "range") {
        settings.min = numberOf(message.atoms[0]);
        settings.max = numberOf(message.atoms[1]);
      } else if (!LOOKS.includes(message.selector)) fail(`a slider has no message ${message.selector}`);
    };
    box.face = {
      look: () => ({
        kind: "colour",
        min: settings.min,
        max: settings.max,
        hasSwatch: !settings.hidepreview,
        values: values.map(limited),
      }),
      touch(given) {
        set(given);
        bang();
      },
      repeat: () => hasSent && bang(),
    };
    return { bang, operand, messages: { set, delegate } };
  },
});

export const CLASSES: readonly ObjectClass[] = [
  bng,
  tgl,
  slider("hsl", "hslider", 0),
  slider("vsl", "vslider", 1),
  nbx,
  radio("hradio", "hdl"),
  radio("vradio", "vdl"),
  floatatom,
  symbolatom,
  listbox,
  cnv,
  color,
];
