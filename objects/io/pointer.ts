import { type Atom, defineObject, list, setting } from "../../runtime/index.ts";
import { numberOf } from "../messages/arguments.ts";

const [FIRST_BUTTON, WHEEL_UP, WHEEL_DOWN] = [8, 11, 12];
const BUTTONS = 0b111 << FIRST_BUTTON;
const [CLICK, DRAG, RELEASE, MOVE, FIRST_STATE, WHEEL] = [0, 1, 2, 3, 4, 7];

const mouse = defineObject({
  name: "#mouse",
  summary: "Sorts the position messages of a window into clicks, drags, buttons and the wheel.",
  details:
    "Outlets 0 to 3 give y x of a click, a drag, a release and a plain move. Outlets 4 to 6 give the states of buttons " +
    "1 to 3 when they change, and outlet 7 the wheel, as −1 or 1. Other messages are ignored.",
  example: { send: "position 5 6 256", gives: ["4: 1", "5 6"] },
  messages: {
    "position y x buttons": "Bits 8 to 10 are the buttons, and 11 and 12 the wheel.",
    "/ n": "Divides the positions.",
  },
  usage: "[/ n]",
  args: "any",
  outlets: 8,
  create({ args, outlets }) {
    let [previous, scale] = [0, 1];
    const divide = (atoms: readonly Atom[]): void => {
      scale = setting.integer("", 1, { least: 1 }).parse("/", atoms);
    };
    if (args[0] === "/") divide(args.slice(1));
    const position = (atoms: readonly Atom[]): void => {
      const [y, x, state] = [0, 1, 2].map((i) => numberOf(atoms[i]));
      const [pressed, released] = [state & ~previous, previous & ~state];
      previous = state;
      if ((pressed >> WHEEL_UP) & 1) outlets[WHEEL].send(-1);
      if ((pressed >> WHEEL_DOWN) & 1) outlets[WHEEL].send(1);
      for (const button of [2, 1, 0])
        if (((pressed | released) >> (FIRST_BUTTON + button)) & 1)
          outlets[FIRST_STATE + button].send((state >> (FIRST_BUTTON + button)) & 1);
      const event = pressed & BUTTONS ? CLICK : released & BUTTONS ? RELEASE : state & BUTTONS ? DRAG : MOVE;
      outlets[event].send(list(scale === 1 ? [y, x] : [Math.floor(y / scale), Math.floor(x / scale)]));
    };
    return { messages: { position, "/": divide }, anything() {} };
  },
});

export const CLASSES = [mouse];
