// Boxes that hold a value, or put messages together.
import {
  type Atom,
  atomsOf,
  defineObject,
  describe,
  fail,
  Grid,
  type Handlers,
  isSelected,
  isWorded,
  list,
  type Message,
  messageOf,
  showAtoms,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import {
  type Phrase,
  type Reference,
  resolve,
  symbolWord,
  type Template,
  type Word,
} from "../../runtime/language/words.ts";
import { complain, numberArguments, numberOf, sendTo } from "./arguments.ts";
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
      stopListening = session.receive(name, (message) => typeof message === "number" && float(message));
    };
    rename(textOf(args[0] ?? ""));
    box.onClose(() => stopListening());
    const send = ([receiver = ""]: readonly Atom[]): void => sendTo(box, textOf(receiver), value());
    const hot = { bang: () => box.outlets[0].send(value()), float, messages: { send } };
    return args.length > 0 ? hot : [hot, { symbol: rename }];
  },
});

/** A fraction becomes part of a symbol with the six digits that it would print with. */
const inSymbol = (atom: Atom): Atom =>
  typeof atom === "number" && !Number.isInteger(atom) ? Number(atom.toPrecision(6)) : atom;

function typed(phrases: readonly Phrase[]): string {
  const separator = ({ afterSemicolon }: Phrase, i: number): string => (afterSemicolon ? "; " : i > 0 ? ", " : "");
  return phrases
    .map((phrase, i) => separator(phrase, i) + showAtoms(resolve(phrase.words, ({ written }) => written)))
    .join("");
}

const messageBox = defineObject({
  name: "msg",
  summary: "A message box: any input sends its contents.",
  details: "$1, $2… take the input's atoms, commas separate messages, and `; name …` sends to [r name].",
  example: { box: "msg open $1.jpg, bang", send: "symbol cat", gives: ["open cat.jpg", "bang"] },
  usage: "contents",
  messages: {
    "set …": "Replaces the contents.",
    "add …": "Appends these atoms and a semicolon.",
    "add2 …": "Appends these atoms.",
    "adddollar n": "Appends $n.",
    "adddollsym text": "Appends a $ and the text, such as 1.jpg.",
    addcomma: "Appends a comma.",
    addsemi: "Appends a semicolon.",
  },
  create(box) {
    let { phrases } = box;
    const fire = (input: Message): void => {
      const given = isSelected(input) && isWorded(input) ? input.atoms : undefined;
      const atomFor = ({ name, written }: Reference, { parts }: Template): Atom => {
        const atom = (given ?? atomsOf(input))[Number(name) - 1];
        if (atom === undefined) complain(box, `expected an atom for $${name}, got ${describe(input)}`);
        return parts.length === 1 ? (atom ?? 0) : inSymbol(atom ?? written);
      };
      let receiver: string | undefined;
      for (const { words, afterSemicolon } of phrases) {
        const atoms = resolve(words, atomFor);
        if (afterSemicolon && atoms.length > 0) receiver = textOf(atoms.splice(0, 1)[0]);
        if (atoms.length === 0) continue;
        if (receiver === undefined) box.outlets[0].send(messageOf(atoms));
        else sendTo(box, receiver, messageOf(atoms));
      }
    };
    const append = (words: readonly Word[], ...next: Phrase[]): void => {
      const last = phrases[phrases.length - 1];
      phrases = [...phrases.slice(0, -1), { ...last, words: [...last.words, ...words] }, ...next];
    };
    const messages: Handlers["messages"] = {
      set(atoms) {
        phrases = [{ words: atoms }];
      },
      add: (atoms) => append(atoms, { words: [], afterSemicolon: true }),
      add2: append,
      adddollar: ([n]) => append([symbolWord(`$${Math.max(1, numberOf(n) | 0)}`)]),
      adddollsym: ([text = ""]) => append([symbolWord(`$${textOf(text)}`, false, /\$([1-9]\d*)/g)]),
      addcomma: () => append([], { words: [] }),
      addsemi: () => append([], { words: [], afterSemicolon: true }),
    };
    box.face = { look: () => ({ kind: "message", text: typed(phrases) }) };
    return { anything: fire, messages };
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
    const anything = (message: Message): void => {
      if (fill(box, slots, atomsOf(message))) box.outlets[0].send(list([...slots]));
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

export const CLASSES = [floatObject, intObject, symbolObject, valueObject, messageBox, pack, unpack];
