// Lesser classes for numbers, lists and other messages.
import { atomsOf, defineObject, setting, showAtoms, symbol } from "../../runtime/index.ts";
import { keeping } from "../messages/arguments.ts";
import { selectorOf } from "../messages/routing.ts";

const seqFold = defineObject({
  name: "seq_fold",
  summary: "#seq_fold for numbers.",
  example: {
    beside: "add = [+]\nx:2 -> add:1\nx:1 -> add -> x:3",
    send: ["1: 5", "bang"],
    gives: ["2: 5", "1: 0", "5"],
  },
  outlets: 3,
  create({ outlets }) {
    let seed = 0;
    const running = [seed];
    const finish = (): void => {
      const [result] = running;
      running[0] = seed;
      outlets[0].send(result);
    };
    const step = (element: number): void => {
      outlets[2].send(element);
      outlets[1].send(running[0]);
    };
    const setSeed = (value: number): void => {
      seed = value;
      running[0] = value;
    };
    return [{ anything: finish }, { float: step }, { float: setSeed }, keeping(running, 0)];
  },
});

const selector = defineObject({
  name: "gf/selector",
  summary: "Gives the selector of a message, as a symbol.",
  example: { send: ["go 1", "5"], gives: ["symbol go", "symbol float"] },
  create: ({ outlets }) => ({
    anything: (message) => outlets[0].send(symbol(selectorOf(message))),
    keepsShortLists: true,
  }),
});

const wrap = defineObject({
  name: "gf/wrap",
  summary: "Gives a − b·floor(a / b), or 0 for b = 0.",
  example: { box: "gf/wrap 10", send: "-2.5", gives: "7.5" },
  settings: { b: setting.number("The period.", 1).at(1) },
  args: ["b"],
  create: ({ settings, outlets }) => ({
    float(a) {
      const { b } = settings;
      outlets[0].send(b === 0 ? 0 : a - b * Math.floor(a / b));
    },
  }),
});

const listEquals = defineObject({
  name: "list.==",
  summary: "Gives 1 if a list equals its own, and otherwise 0.",
  example: { box: "list.== 1 a", send: ["1 a", "1 b"], gives: ["1", "0"] },
  settings: { atoms: setting.atoms("The list to compare with.").at(1) },
  args: ["atoms…"],
  create: ({ settings, outlets }) => ({
    anything: (message) => outlets[0].send(Number(showAtoms(atomsOf(message)) === showAtoms(settings.atoms))),
  }),
});

export const CLASSES = [seqFold, selector, wrap, listEquals];
