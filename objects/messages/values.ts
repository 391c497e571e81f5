// Boxes that hold a value, or put messages together.
import {
  type Atom,
  atomsOf,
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
  showAtom,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { type Phrase, resolve, symbolWord, type Word } from "../../runtime/language/words.ts";
import { numberArguments, numberOf } from "./arguments.ts";

function holder(name: string, alias: string, summary: string, gives: string, convert: (value: number) => number) {
  return defineObject({
    name,
    aliases: [alias],
    summary,
    details: "A number at inlet 0 is stored and sent, one at inlet 1 only stored, and a bang sends.",
    example: { box: `${alias} 2.5`, send: "bang", gives },
    usage: "[value]",
    args: "any",
    create({ args, outlets: [outlet] }) {
      let [stored] = numberArguments(args, 0);
      const keep = (value: number): void => {
        stored = value;
      };
      const float = (value: number): void => {
        stored = value;
        outlet.send(convert(value));
      };
      return [{ bang: () => outlet.send(convert(stored)), float }, { float: keep }];
    },
  });
}

export const floatObject = holder("float", "f", "Holds a number.", "2.5", (value) => value);

export const intObject = holder("int", "i", "Holds a whole number.", "2", (value) => Math.trunc(value) + 0);

export const symbolObject = defineObject({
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

export const valueObject = defineObject({
  name: "value",
  aliases: ["v"],
  summary: "A number that all boxes of the same name share. A number sets it, and a bang sends it.",
  example: { box: "v gain", beside: "[v gain] <- 5", send: "bang", gives: "5" },
  usage: "name",
  args: "any",
  create(box) {
    const { session } = box;
    const name = textOf(box.args[0] ?? `\0${session.nextInstance()}`);
    const float = (value: number): void => void session.values.set(name, value);
    box.onClose(session.receive(name, (message) => typeof message === "number" && float(message)));
    return { bang: () => box.outlets[0].send(session.values.get(name) ?? 0), float };
  },
});

/** Atoms as the contents of a message box, in which the symbols `,`, `;` and `$1` have their meaning. */
function appended(phrases: readonly Phrase[], atoms: readonly Atom[]): Phrase[] {
  const result = phrases.map((phrase) => ({ ...phrase, words: [...phrase.words] }));
  const wordOf = (atom: Atom): Word =>
    typeof atom === "string" && /^\$[1-9]\d*$/.test(atom) ? symbolWord(atom) : atom;
  for (const atom of atoms)
    if (atom === "," || atom === ";") result.push({ words: [], afterSemicolon: atom === ";" });
    else result[result.length - 1].words.push(wordOf(atom));
  return result;
}

export const messageBox = defineObject({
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
    addcomma: "Appends a comma.",
    addsemi: "Appends a semicolon.",
  },
  create({ phrases: written, outlets, session }) {
    let phrases = written;
    const fire = (input: Message): void => {
      const given = isSelected(input) && isWorded(input) ? input.atoms : undefined;
      const atomFor = ({ name }: { name: string }): Atom =>
        (given ?? atomsOf(input))[Number(name) - 1] ?? fail(`expected an atom for $${name}, got ${describe(input)}`);
      let receiver: string | undefined;
      for (const { words, afterSemicolon } of phrases) {
        const atoms = resolve(words, atomFor);
        if (afterSemicolon && atoms.length > 0) receiver = textOf(atoms.splice(0, 1)[0]);
        if (atoms.length === 0) continue;
        if (receiver === undefined) outlets[0].send(messageOf(atoms));
        else if (!session.send(receiver, messageOf(atoms))) fail(`nothing receives the name ${receiver}`);
      }
    };
    const append = (atoms: readonly Atom[]): void => {
      phrases = appended(phrases, atoms);
    };
    const messages: Handlers["messages"] = {
      set(atoms) {
        phrases = appended([{ words: [] }], atoms);
      },
      add: (atoms) => append([...atoms, ";"]),
      add2: append,
      adddollar: ([n]) => append([`$${Math.max(1, Math.trunc(numberOf(n)))}`]),
      addcomma: () => append([","]),
      addsemi: () => append([";"]),
    };
    return { anything: fire, messages };
  },
});

/** What a letter or a number among the arguments of `pack`, `unpack` or `pipe` stands for: its first value. */
export function slotFor(arg: Atom): Atom {
  if (isNumeric(arg)) return Number(arg);
  if (arg === "f" || arg === "float") return 0;
  return arg === "s" || arg === "symbol" ? "symbol" : fail(`expected a number, f or s, got ${showAtom(arg)}`);
}

export function checkSlot(slot: Atom, atom: Atom): Atom {
  if (typeof slot === "string" ? typeof atom === "string" : isNumeric(atom)) return atom;
  return fail(`expected a ${typeof slot === "string" ? "symbol" : "number"}, got ${showAtom(atom)}`);
}

const slotsFor = (args: readonly Atom[]): Atom[] => (args.length > 0 ? args : [0, 0]).map(slotFor);

export const pack = defineObject({
  name: "pack",
  summary: "Makes a list of the numbers and symbols at its inlets.",
  example: { box: "pack 0 s", send: ["1: symbol a", "7"], gives: "7 a" },
  usage: "[number | f | s]…",
  args: "any",
  create({ args, outlets }) {
    const slots = slotsFor(args);
    const keep = (index: number, atoms: readonly Atom[]): void => {
      const checked = atoms.slice(0, slots.length - index).map((atom, i) => checkSlot(slots[index + i], atom));
      slots.splice(index, checked.length, ...checked);
    };
    const anything = (message: Message): void => {
      keep(0, atomsOf(message));
      outlets[0].send(list([...slots]));
    };
    return slots.map(
      (_, index): Handlers => (index === 0 ? { anything } : { list: (atoms) => keep(index, atoms.slice(0, 1)) }),
    );
  },
});

export const unpack = defineObject({
  name: "unpack",
  summary: "Sends each atom of a list from an outlet of its own, from right to left.",
  example: { box: "unpack f s", send: "7 a", gives: ["1: symbol a", "7"] },
  usage: "[f | s]…",
  args: "any",
  outlets: (_, args) => slotsFor(args).length,
  create({ args, outlets }) {
    const slots = slotsFor(args);
    return {
      anything(message) {
        const atoms = atomsOf(message)
          .slice(0, slots.length)
          .map((atom, i) => checkSlot(slots[i], atom));
        for (let i = atoms.length - 1; i >= 0; i--) outlets[i].send(list([atoms[i]]));
      },
    };
  },
});
