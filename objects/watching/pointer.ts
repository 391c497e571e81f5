import { type Atom, defineObject, fail, list, setting } from "../../runtime/index.ts";
import { numberOf } from "../messages/arguments.ts";

const FIRST_BUTTON = 8;
const WHEEL_UP = 11;
const WHEEL_DOWN = 12;
const COUNTED = setting.integers("", []);
const CLICK = 0;
const DRAG = 1;
const RELEASE = 2;
const MOVE = 3;
const FIRST_STATE = 4;
const WHEEL = 7;

const mouse = defineObject({
  name: "#mouse",
  summary: "Sorts the position messages of a window into clicks, drags, buttons and the wheel.",
  details:
    "Outlets 0 to 3 give y x of a click, a drag, a release and a plain move. Outlets 4 to 6 give the states of buttons " +
    "1 to 3 when they change, and outlet 7 the wheel, as −1 or 1. Other messages are ignored. Inlet 1 takes " +
    "three flags, which say which buttons count toward a click, a drag and a release.",
  example: { send: "position 5 6 256", gives: ["4: 1", "5 6"] },
  messages: {
    "position y x buttons": "Bits 8 to 10 are the buttons, and 11 and 12 the wheel.",
    "/ n": "Divides the positions.",
  },
  usage: "[/ n]",
  args: "any",
  outlets: 8,
  create({ args, outlets }) {
    let previous = 0;
    let scale = 1;
    let buttons = 0b111 << FIRST_BUTTON;
    const count = (atoms: readonly Atom[]): void => {
      const flags = COUNTED.parse("the buttons", atoms);
      if (flags.length !== 3) fail(`expected a flag for each of 3 buttons, got ${flags.length}`);
      buttons = flags.reduce((mask, flag, i) => mask | (Number(flag !== 0) << (FIRST_BUTTON + i)), 0);
    };
    const divide = (atoms: readonly Atom[]): void => {
      scale = setting.integer("", 1, { least: 1 }).parse("/", atoms);
    };
    if (args[0] === "/") divide(args.slice(1));
    const position = (atoms: readonly Atom[]): void => {
      const [y, x, state] = [0, 1, 2].map((i) => numberOf(atoms[i]));
      const pressed = state & ~previous;
      const released = previous & ~state;
      previous = state;
      if ((pressed >> WHEEL_UP) & 1) outlets[WHEEL].send(-1);
      if ((pressed >> WHEEL_DOWN) & 1) outlets[WHEEL].send(1);
      for (const button of [2, 1, 0])
        if (((pressed | released) >> (FIRST_BUTTON + button)) & 1)
          outlets[FIRST_STATE + button].send((state >> (FIRST_BUTTON + button)) & 1);
      const event = pressed & buttons ? CLICK : released & buttons ? RELEASE : state & buttons ? DRAG : MOVE;
      outlets[event].send(list(scale === 1 ? [y, x] : [Math.floor(y / scale), Math.floor(x / scale)]));
    };
    return [{ messages: { position, "/": divide }, anything() {} }, { list: count }];
  },
});

export const CLASSES = [mouse];
