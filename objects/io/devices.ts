// Boxes that wrap a camera or a window.

import { samplesOf } from "../../formats/samples.ts";
import { type Atom, BANG, defineObject, type Grid, isBang, setting, textOf } from "../../runtime/index.ts";
import { numberOf } from "../messages/arguments.ts";
import { extentOf } from "../pictures/picture.ts";
import { reading, writing } from "./files.ts";

export const camera = defineObject({
  name: "#camera",
  summary: "An #in for a camera: the first one, or that of a number or a path.",
  details: "It opens the videodev format when the first message comes.",
  example: {
    beside: "[#out shot.ppm] <- 1 1 3 # 1 2 3",
    send: ["open shot.ppm", "bang"],
    gives: ["1: 0", "1 1 3 # 1 2 3"],
  },
  usage: "[device]",
  args: "any",
  outlets: 2,
  create(box) {
    const [device = 0] = box.args;
    const { port, handlers } = reading(box);
    const start = (): void =>
      void (port.current ?? port.open(["videodev", typeof device === "number" ? `/dev/video${device}` : device]));
    return {
      messages: handlers.messages,
      anything(message) {
        start();
        if (isBang(message)) handlers.bang?.();
        else handlers.anything?.(message);
      },
    };
  },
});

export const windowObject = defineObject({
  name: "#window",
  summary: "An #out window that 1 at inlet 1 opens and 0 closes. While it is closed, it drops its grids.",
  example: { send: "2 2 3 # 0", gives: [] },
  usage: "[title]",
  args: "any",
  create(box) {
    const { port, handlers } = writing(box);
    const toggle = (isOpen: number): void => {
      if (isOpen === 0) port.close();
      else if (!port.current) {
        port.open(["window"]);
        if (box.args.length > 0) handlers.anything?.({ selector: "title", atoms: [box.args.map(textOf).join(" ")] });
      }
    };
    return [{ ...handlers, grid: (frame) => port.current && handlers.grid?.(frame) }, { float: toggle }];
  },
});

const WINDOW_MESSAGES = ["title", "move", "border", "fullscreen", "draw", "autodraw", "setcursor", "hidecursor"];

export const peephole = defineObject({
  name: "#peephole",
  aliases: ["#see"],
  summary: "A window inside the live view, which shows each picture scaled to fit, and then bangs.",
  details:
    "position, keypress and keyrelease messages from the view come out with their positions scaled back to the picture.",
  example: { box: "#peephole 10 10", send: ["20 20 1 # 0", "position 3 4 0"], gives: ["bang", "position 6 8 0"] },
  settings: {
    h: setting.integer("Its height.", 240, { least: 1 }),
    w: setting.integer("Its width.", 320, { least: 1 }),
  },
  args: ["h", "w"],
  create(box) {
    const { settings, outlets } = box;
    let scale = 1;
    const grid = (picture: Grid): void => {
      const [rows, columns] = extentOf(picture);
      box.show(samplesOf(picture, 8));
      scale = Math.max(rows / settings.h, columns / settings.w);
      outlets[0].send(BANG);
    };
    const event = (selector: string) => (atoms: readonly Atom[]) => {
      const position = [0, 1].map((i) => Math.floor(numberOf(atoms[i]) * scale));
      outlets[0].send({ selector, atoms: [...position, ...atoms.slice(2)] });
    };
    const resize = (atoms: readonly Atom[]): void => {
      [settings.h, settings.w] = setting.pair("", [1, 1], { least: 1 }).parse("out_size", atoms);
    };
    const events = ["position", "keypress", "keyrelease"].map((selector) => [selector, event(selector)]);
    const ignored = WINDOW_MESSAGES.map((selector) => [selector, () => {}]);
    return { grid, messages: { ...Object.fromEntries([...events, ...ignored]), out_size: resize } };
  },
});
