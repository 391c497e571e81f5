// Boxes that decide where a message goes, and in what order.
import {
  type Atom,
  atomsOf,
  BANG,
  defineObject,
  describe,
  fail,
  Grid,
  type Handlers,
  isNumeric,
  isSelected,
  isWorded,
  list,
  type Message,
  messageOf,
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

/** The keys of `route` or `select`. With just one, inlet 1 replaces it. */
function keysOf(args: readonly Atom[]): { keys: Atom[]; cold: Handlers[] } {
  const keys = args.length > 0 ? [...args] : [0];
  const replace = (key: Atom): void => {
    keys[0] = key;
  };
  return { keys, cold: keys.length > 1 ? [] : [isNumeric(keys[0]) ? { float: replace } : { symbol: replace }] };
}

function selectorOf(message: Message): string {
  return typeof message === "number" ? "float" : message instanceof Grid ? "grid" : message.selector;
}

function router(name: string, summary: string, gives: string, keepsKey: boolean) {
  return defineObject({
    name,
    summary,
    details:
      "A key is a selector, such as open, float or grid, or the number that starts a list. The last outlet takes the rest.",
    example: { box: `${name} size go`, send: "size 3 4", gives },
    usage: "key…",
    args: "any",
    outlets: (_, args) => (args.length || 1) + 1,
    relays: true,
    create({ args, outlets }) {
      const { keys, cold } = keysOf(args);
      const anything = (message: Message): void => {
        const selector = selectorOf(message);
        const atoms = message instanceof Grid ? [] : atomsOf(message);
        const byNumber =
          (selector === "float" || selector === "list") && isNumeric(atoms[0]) ? keys.indexOf(atoms[0]) : -1;
        const index = byNumber >= 0 ? byNumber : keys.indexOf(selector);
        if (index < 0 || keepsKey) outlets[index < 0 ? keys.length : index].send(message);
        else if (byNumber >= 0 || (isSelected(message) && isWorded(message)))
          outlets[index].send(messageOf(atoms.slice(1)));
        else outlets[index].send(selector === "list" ? messageOf(atoms) : message);
      };
      return [{ anything }, ...cold];
    },
  });
}

const route = router("route", "Sends a message from the outlet of its key, without the key.", "3 4", false);

const routeWhole = router("route2", "Sends a message, whole, from the outlet of its key.", "size 3 4", true);

const select = defineObject({
  name: "select",
  aliases: ["sel"],
  summary: "Bangs the outlet of the number or symbol that comes, and passes any other from its last outlet.",
  example: { box: "sel 1 2", send: ["2", "3"], gives: ["1: bang", "2: 3"] },
  usage: "key…",
  args: "any",
  outlets: (_, args) => (args.length || 1) + 1,
  create({ args, outlets }) {
    const { keys, cold } = keysOf(args);
    const test = (atom: Atom): void => {
      const index = keys.indexOf(atom);
      if (index >= 0) outlets[index].send(BANG);
      else outlets[keys.length].send(list([atom]));
    };
    return [{ float: test, symbol: test }, ...cold];
  },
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
  relays: true,
  create({ className, outlets }) {
    let isOpen = className === "gf/oneshot";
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

const shunt = defineObject({
  name: "shunt",
  aliases: ["demux"],
  summary: "Sends any message from the outlet that inlet 1 chooses.",
  example: { box: "shunt 3 2", send: "go", gives: "2: go" },
  usage: "[n i]",
  args: "any",
  outlets: (_, args) => Math.max(1, Math.trunc(numberArguments(args, 2, 0)[0])),
  relays: true,
  create({ args, outlets }) {
    let chosen = 0;
    const float = (value: number): void => {
      if (!(value > -1 && value < outlets.length))
        fail(`expected an outlet from 0 to ${outlets.length - 1}, got ${value}`);
      chosen = Math.trunc(value);
    };
    float(numberOf(args[1]));
    return [{ anything: (message) => outlets[chosen].send(message) }, { float }];
  },
});

const moses = defineObject({
  name: "moses",
  summary: "Sends a number below the limit at inlet 1 from outlet 0, and any other from outlet 1.",
  example: { box: "moses 5", send: ["4", "5"], gives: ["4", "1: 5"] },
  usage: "[limit]",
  args: "any",
  outlets: 2,
  create({ args, outlets }) {
    const limit = numberArguments(args, 0);
    return [{ float: (value) => outlets[value < limit[0] ? 0 : 1].send(value) }, keeping(limit, 0)];
  },
});

const range = defineObject({
  name: "range",
  summary: "Sends a number from the outlet of the first separator above it, or else from the last.",
  details: "Inlets 1 and up set the separators.",
  example: { box: "range 10 20", send: "15", gives: "1: 15" },
  usage: "separator…",
  args: "any",
  outlets: (_, args) => args.length + 1,
  create({ args, outlets }) {
    const separators = args.map((arg) => numberOf(arg));
    const float = (value: number): void =>
      outlets.at(separators.findIndex((separator) => separator > value))?.send(value);
    return [{ float }, ...separators.map((_, i) => keeping(separators, i))];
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
  create({ outlets: [outlet] }) {
    let isRunning = false;
    const repeat = (times: number): void => {
      isRunning = true;
      for (let done = 1; isRunning && done <= times; done++) outlet.send(BANG);
    };
    const stop = (): void => {
      isRunning = false;
    };
    return [{ float: repeat, bang: () => repeat(Infinity) }, { bang: stop }];
  },
});

const forLoop = defineObject({
  name: "for",
  summary: "On a bang, counts from one number up to, but not including, another.",
  details: "A number at inlet 0 sets from, and counts.",
  example: { box: "for 0 7 3", send: "bang", gives: ["0", "3", "6"] },
  settings: {
    from: setting.number("The first number.", 0),
    to: setting.number("Where to stop.", 0).at(1),
    step: setting.number("Never 0.", 1).at(2),
  },
  args: ["from", "to", "step"],
  create({ settings, outlets: [outlet] }) {
    const count = (from: number): void => {
      const { to, step } = settings;
      if (step === 0) fail("expected a step other than 0");
      if (!Number.isFinite(from)) fail(`expected a number to count from, got ${from}`);
      settings.from = from;
      for (let i = 0; (from + i * step - to) * step < 0; i++) outlet.send(from + i * step);
    };
    return { bang: () => count(settings.from), float: count };
  },
});

export const CLASSES = [
  bang,
  trigger,
  fork,
  route,
  routeWhole,
  select,
  spigot,
  oneshot,
  shunt,
  moses,
  range,
  change,
  swap,
  until,
  forLoop,
];
