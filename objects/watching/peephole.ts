import { type Atom, BANG, defineObject, type Grid, messageOf, setting } from "../../runtime/index.ts";
import { extentOf, samplesOf, WINDOW_ALPHA, withoutAlpha } from "../../runtime/picture/index.ts";
import { numberOf } from "../messages/arguments.ts";

/** These mean something only to a window of its own, or to a file. */
const IGNORED_MESSAGES =
  "title move border fullscreen draw autodraw setcursor hidecursor open close rewind timelog fast margins".split(" ");

const peephole = defineObject({
  name: "#peephole",
  aliases: ["#see"],
  summary: "A window inside the live view, which shows each picture scaled to fit, and then bangs.",
  details:
    "position, keypress and keyrelease messages from the view come out with their positions scaled back to the picture.",
  example: { box: "#peephole 10 10", send: ["20 20 1 # 0", "position 3 4 0"], gives: ["bang", "position 6 8 0"] },
  settings: {
    h: setting.integer("Its height.", 240, { least: 1 }),
    w: setting.integer("Its width.", 320, { least: 1 }),
    window_alpha: WINDOW_ALPHA,
  },
  args: ["h", "w"],
  picture: "ends",
  create(box) {
    const { settings, outlets } = box;
    let scale = 1;
    box.face = { look: () => ({ kind: "screen", height: settings.h, width: settings.w }) };
    const grid = (picture: Grid): void => {
      const [rows, columns] = extentOf(picture);
      box.show(samplesOf(settings.window_alpha ? picture : withoutAlpha(picture), 8));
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
    const ignored = IGNORED_MESSAGES.map((selector) => [selector, () => {}]);
    const option = (atoms: readonly Atom[]): void => box.deliver(0, messageOf(atoms));
    return { grid, messages: { ...Object.fromEntries([...events, ...ignored]), out_size: resize, option } };
  },
});

export const CLASSES = [peephole];
