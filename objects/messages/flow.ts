// Boxes that decide whether a message goes on, how often, and in what order.
import {
  type Atom,
  atomsOf,
  BANG,
  defineObject,
  describe,
  fail,
  Grid,
  isNumeric,
  isSelected,
  isWorded,
  type Message,
  setting,
  showAtom,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { complain, keeping, numberArguments, numberOf } from "./arguments.ts";

const bang = defineObject({
  name: "bang",
  aliases: ["b"],
  summary: "Turns any message into a bang.",
  example: { send: "1 2", gives: "bang" },
  args: "any",
  create: ({ outlets: [outlet] }) => ({ anything: () => outlet.send(BANG) }),
});

/** The atoms of a bang, a number, a symbol or a list. */
const plainAtoms = (message: Message): readonly Atom[] | undefined =>
  message instanceof Grid || (isSelected(message) && isWorded(message)) ? undefined : atomsOf(message);

/** Gives nothing for a message that it cannot convert. */
type Conversion = (message: Message) => Message | undefined;

const CONVERSIONS: Readonly<Record<string, Conversion>> = {
  anything: (message) => message,
  bang: () => BANG,
  float(message) {
    if (typeof message === "number") return message;
    const atoms = plainAtoms(message);
    return atoms && (isNumeric(atoms[0]) ? Number(atoms[0]) : 0);
  },
  symbol(message) {
    const atoms = plainAtoms(message);
    return atoms && symbol(isNumeric(atoms[0]) ? "float" : textOf(atoms[0] ?? "symbol"));
  },
  list: (message) => (isSelected(message) && isWorded(message) ? undefined : message),
};

function conversionFor(arg: Atom): Conversion {
  const name = isNumeric(arg) ? "float" : Object.keys(CONVERSIONS).find((each) => each === arg || each[0] === arg);
  return CONVERSIONS[name ?? fail(`expected a, b, f, s or l, got ${showAtom(arg)}`)];
}

const trigger = defineObject({
  name: "trigger",
  aliases: ["t"],
  summary: "Sends a message from each outlet, from right to left, as anything, a bang, a float, a symbol or a list.",
  example: { box: "t b f", send: "5 6", gives: ["1: 5", "bang"] },
  usage: "[a | b | f | s | l]…",
  args: "any",
  outlets: (_, args) => args.length || 2,
  relays: true,
  create(box) {
    const { args, outlets } = box;
    const conversions = (args.length > 0 ? args : ["b", "b"]).map(conversionFor);
    return {
      anything(message) {
        for (let i = outlets.length - 1; i >= 0; i--) {
          const converted = conversions[i](message);
          if (converted !== undefined) outlets[i].send(converted);
          else complain(box, `outlet ${i} cannot make ${showAtom(args[i])} of ${describe(message)}; a passes anything`);
        }
      },
    };
  },
});

const fork = defineObject({
  name: "fork",
  summary: "Sends any message, unchanged, from outlet 1 and then from outlet 0.",
  example: { send: "go 1", gives: ["1: go 1", "go 1"] },
  outlets: 2,
  relays: true,
  create: ({ outlets }) => ({
    anything(message) {
      outlets[1].send(message);
      outlets[0].send(message);
    },
  }),
});

const spigot = defineObject({
  name: "spigot",
  summary: "Passes messages while inlet 1 is not 0.",
  example: { send: ["1", "1: 1", "2"], gives: "2" },
  usage: "[open]",
  args: "any",
  relays: true,
  create({ args, outlets: [outlet] }) {
    const gate = numberArguments(args, 0);
    return [{ anything: (message) => gate[0] !== 0 && outlet.send(message) }, keeping(gate, 0)];
  },
});

const oneshot = defineObject({
  name: "oneshot",
  aliases: ["gf/oneshot"],
  summary: "A spigot that shuts after one message. It starts shut, or open as gf/oneshot.",
  details: "Inlet 1 takes 1 or a bang to open it, and 0 to shut it.",
  example: { send: ["1: bang", "5", "6"], gives: "5" },
  usage: "[open]",
  args: "any",
  relays: true,
  create({ className, args, outlets }) {
    let isOpen = numberArguments(args, Number(className === "gf/oneshot"))[0] !== 0;
    const float = (value: number): void => {
      isOpen = value !== 0;
    };
    const anything = (message: Message): void => {
      if (!isOpen) return;
      isOpen = false;
      outlets[0].send(message);
    };
    return [{ anything }, { float, bang: () => float(1) }];
  },
});

const change = defineObject({
  name: "change",
  summary: "Passes a number only if it differs from the last.",
  example: { send: ["1", "1", "2"], gives: ["1", "2"] },
  usage: "[last]",
  args: "any",
  messages: { "set value": "Sets the last number without sending." },
  create({ args, outlets: [outlet] }) {
    let [last] = numberArguments(args, 0);
    const set = ([value]: readonly Atom[]): void => {
      last = numberOf(value);
    };
    const float = (value: number): void => {
      if (value === last) return;
      last = value;
      outlet.send(value);
    };
    return { float, bang: () => outlet.send(last), messages: { set } };
  },
});

const swap = defineObject({
  name: "swap",
  summary: "Sends its input from outlet 1, and then the number at inlet 1 from outlet 0.",
  example: { box: "swap 9", send: "1", gives: ["1: 1", "9"] },
  usage: "[number]",
  args: "any",
  outlets: 2,
  create({ args, outlets }) {
    const numbers = [0, ...numberArguments(args, 0)];
    const float = (value: number): void => {
      numbers[0] = value;
      outlets[1].send(value);
      outlets[0].send(numbers[1]);
    };
    return [{ float, bang: () => float(numbers[0]) }, keeping(numbers, 1)];
  },
});

const until = defineObject({
  name: "until",
  summary: "Bangs a number of times, or after a bang, until inlet 1 is banged.",
  example: { send: "2", gives: ["bang", "bang"] },
  create({ session, site, outlets: [outlet] }) {
    let isRunning = false;
    const repeat = (times: number): void => {
      isRunning = true;
      session.loop(site, () => {
        for (let done = 1; isRunning && done <= times; done++) outlet.send(BANG);
      });
    };
    const stop = (): void => {
      isRunning = false;
    };
    return [{ float: repeat, bang: () => repeat(Infinity) }, { bang: stop }];
  },
});

const FROM = setting.number("The first number.", 0);

const forLoop = defineObject({
  name: "for",
  summary: "On a bang, counts from one number up to, but not including, another.",
  details: "A number at inlet 0 sets from, and counts.",
  example: { box: "for 0 7 3", send: "bang", gives: ["0", "3", "6"] },
  settings: {
    from: FROM,
    to: setting.number("Where to stop.", 0).at(1),
    step: setting.number("Never 0.", 1).at(2),
  },
  args: ["from", "to", "step"],
  messages: { "set from": "Sets from without counting." },
  create({ session, site, settings, outlets: [outlet] }) {
    const count = (from: number): void => {
      const { to, step } = settings;
      if (step === 0) fail("expected a step other than 0");
      if (!Number.isFinite(from)) fail(`expected a number to count from, got ${from}`);
      settings.from = from;
      session.loop(site, () => {
        for (let i = 0; (from + i * step - to) * step < 0; i++) outlet.send(from + i * step);
      });
    };
    const set = ([from]: readonly Atom[]): void => {
      settings.from = FROM.parse("from", from ?? []);
    };
    return { bang: () => count(settings.from), float: count, messages: { set } };
  },
});

const norecurse = defineObject({
  name: "norecurse",
  summary: "Passes any message, unless an earlier one is still on its way through.",
  example: { beside: "x -> [+ 1] -> x", send: "1", gives: "1" },
  relays: true,
  create({ outlets, session }) {
    /** The depth of the message on its way through. A cascade that is broken into runs no `finally`, and so leaves it set. */
    let busyDepth = Infinity;
    return {
      anything(message) {
        if (session.depth > busyDepth) return;
        busyDepth = session.depth;
        try {
          outlets[0].send(message);
        } finally {
          busyDepth = Infinity;
        }
      },
    };
  },
});

export const CLASSES = [bang, trigger, fork, spigot, oneshot, change, swap, until, forLoop];

export const RARE_CLASSES = [norecurse];
