// Boxes that hold a value, or put messages together.
import {
  type Atom,
  atomsOf,
  collapsed,
  defineObject,
  describe,
  fail,
  Grid,
  list,
  listFor,
  type Message,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { numberArguments, sendTo } from "./arguments.ts";
import { fill, fits, slotFor, slotInlet } from "./slots.ts";

const SEND = { "send name": "Sends the number to every [r] of that name." };

function holder(name: string, alias: string, summary: string, gives: string, convert: (value: number) => number) {
  return defineObject({
    name,
    aliases: [alias],
    summary,
    details: "A number at inlet 0 is stored and sent, one at inlet 1 only stored, and a bang sends.",
    example: { box: `${alias} 2.5`, send: "bang", gives },
    usage: "[value]",
    args: "any",
    messages: SEND,
    create(box) {
      const [outlet] = box.outlets;
      let [stored] = numberArguments(box.args, 0);
      const keep = (value: number): void => {
        stored = value;
      };
      const float = (value: number): void => {
        stored = value;
        outlet.send(convert(value));
      };
      const send = ([name = ""]: readonly Atom[]): void => sendTo(box, textOf(name), convert(stored));
      return [{ bang: () => outlet.send(convert(stored)), float, messages: { send } }, { float: keep }];
    },
  });
}

const floatObject = holder("float", "f", "Holds a number.", "2.5", (value) => value);

const intObject = holder("int", "i", "Holds a whole number.", "2", (value) => Math.trunc(value) + 0);

const symbolObject = defineObject({
  name: "symbol",
  summary: "Holds a symbol. Of any other message it takes the selector.",
  example: { box: "symbol a", send: ["bang", "b 1"], gives: ["symbol a", "symbol b"] },
  usage: "[symbol]",
  args: "any",
  isText: () => true,
  create({ args, outlets }) {
    let stored = textOf(args[0] ?? "");
    const keep = (text: string): void => {
      stored = text;
    };
    const bang = (): void => outlets[0].send(symbol(stored));
    const anything = (message: Message): void => {
      const [first] = message instanceof Grid ? fail(`expected a symbol, got ${describe(message)}`) : atomsOf(message);
      keep(typeof first === "string" ? first : "float");
      bang();
    };
    return [{ bang, anything }, { symbol: keep }];
  },
});

const valueObject = defineObject({
  name: "value",
  aliases: ["v"],
  summary: "A number that all boxes of the same name share. A number sets it, and a bang sends it.",
  example: { box: "v gain", beside: "[v gain] <- 5", send: "bang", gives: "5" },
  details: "Without an argument, inlet 1 sets the name.",
  usage: "[name]",
  args: "any",
  messages: SEND,
  create(box) {
    const { session, args } = box;
    let name = "";
    let stopListening = (): void => {};
    const value = (): number => session.values.get(name) ?? 0;
    const float = (given: number): void => void session.values.set(name, given);
    const rename = (text: string): void => {
      stopListening();
      name = text;
      float(value());
      stopListening = session.receive(name, (message) => {
        const given = collapsed(message);
        if (typeof given === "number") float(given);
      });
    };
    rename(textOf(args[0] ?? ""));
    box.onClose(() => stopListening());
    const send = ([receiver = ""]: readonly Atom[]): void => sendTo(box, textOf(receiver), value());
    const hot = { bang: () => box.outlets[0].send(value()), float, messages: { send } };
    return args.length > 0 ? hot : [hot, { symbol: rename }];
  },
});

const slotsFor = (args: readonly Atom[]): Atom[] => (args.length > 0 ? args : [0, 0]).map(slotFor);

const pack = defineObject({
  name: "pack",
  summary: "Makes a list of the numbers and symbols at its inlets.",
  example: { box: "pack 0 s", send: ["1: symbol a", "7"], gives: "7 a" },
  usage: "[number | f | s]…",
  args: "any",
  create(box) {
    const slots = slotsFor(box.args);
    const listOf = slots.length === 1 ? listFor(box) : list;
    const anything = (message: Message): void => {
      if (fill(box, slots, atomsOf(message))) box.outlets[0].send(listOf([...slots]));
    };
    return slots.map((_, index) => (index === 0 ? { anything } : slotInlet(slots, index)));
  },
});

const unpack = defineObject({
  name: "unpack",
  summary: "Sends each atom of a list from an outlet of its own, from right to left.",
  example: { box: "unpack f s", send: "7 a", gives: ["1: symbol a", "7"] },
  usage: "[f | s]…",
  args: "any",
  outlets: (_, args) => slotsFor(args).length,
  create(box) {
    const slots = slotsFor(box.args);
    return {
      anything(message) {
        const atoms = atomsOf(message);
        for (let i = Math.min(atoms.length, slots.length) - 1; i >= 0; i--)
          if (fits(box, slots[i], atoms[i])) box.outlets[i].send(list([atoms[i]]));
      },
    };
  },
});

export const CLASSES = [floatObject, intObject, symbolObject, valueObject, pack, unpack];
