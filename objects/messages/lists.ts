import {
  type Atom,
  alternatives,
  atomsOf,
  BANG,
  type Box,
  defineObject,
  type Example,
  fail,
  type Handlers,
  isList,
  isNumeric,
  LIMITS,
  type list,
  listFor,
  type Message,
  messageFor,
  messageOf,
  type ObjectClass,
  setting,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { fromUtf8, toUtf8 } from "../../runtime/text.ts";
import { keeping, numberArguments, numberOf, sendTo } from "./arguments.ts";

/** An inlet that takes any message as a list. */
const asList = (take: (atoms: readonly Atom[]) => void): Handlers => ({
  anything: (message) => take(atomsOf(message)),
});

function joined(first: readonly Atom[], second: readonly Atom[]): Atom[] {
  const length = first.length + second.length;
  return length <= LIMITS.messageAtoms
    ? first.concat(second)
    : fail(`${length} atoms are past the limit of ${LIMITS.messageAtoms} in a message`);
}

/** Makes a list that may be short. */
type ListOf = typeof list;

/** The inlets of a box that combines its input with a list from inlet 1. */
function withStored(
  box: Box,
  initial: readonly Atom[],
  combine: (input: Message, stored: readonly Atom[], listOf: ListOf) => Message,
): Handlers[] {
  const listOf = listFor(box);
  let stored = initial;
  const keep = (atoms: readonly Atom[]): void => {
    stored = atoms;
  };
  return [{ anything: (message) => box.outlets[0].send(combine(message, stored, listOf)) }, asList(keep)];
}

/** How many atoms `get` or `delete` is for. A negative count means all the rest. */
const countIn = (atom: Atom | undefined): number => Math.trunc(numberOf(atom)) || 1;

function listStore(box: Box, initial: readonly Atom[]): Handlers[] {
  const { outlets } = box;
  const listOf = listFor(box);
  let stored = initial;
  const keep = (atoms: readonly Atom[]): void => {
    stored = atoms;
  };
  const indexIn = (atom: Atom | undefined, last: number): number => {
    const index = Math.trunc(numberOf(atom));
    return index >= 0 && index <= last ? index : fail(`expected an index from 0 to ${last}, got ${index}`);
  };
  const messages: Handlers["messages"] = {
    append: (atoms) => keep(joined(stored, atoms)),
    prepend: (atoms) => keep(joined(atoms, stored)),
    send: ([name = ""]) => sendTo(box, textOf(name), listOf(stored)),
    get([first, count]) {
      const start = Math.trunc(numberOf(first));
      const length = countIn(count);
      const end = length < 0 ? stored.length : start + length;
      if (start < 0 || start >= end || end > stored.length) outlets[1].send(BANG);
      else outlets[0].send(listOf(stored.slice(start, end)));
    },
    set([index, ...atoms]) {
      const start = indexIn(index, stored.length - 1);
      keep(stored.map((atom, i) => atoms[i - start] ?? atom));
    },
    insert([index, ...atoms]) {
      const start = indexIn(Math.min(numberOf(index), stored.length), stored.length);
      keep(joined(joined(stored.slice(0, start), atoms), stored.slice(start)));
    },
    delete: ([index, count]) =>
      keep(stored.toSpliced(indexIn(index, stored.length - 1), countIn(count) < 0 ? Infinity : countIn(count))),
  };
  return [{ list: (atoms) => outlets[0].send(listOf(joined(atoms, stored))), messages }, asList(keep)];
}

function listSplit(box: Box, args: readonly Atom[]): Handlers[] {
  const { outlets } = box;
  const listOf = listFor(box);
  const point = numberArguments(args, 0);
  const split = (atoms: readonly Atom[]): void => {
    const at = Math.max(0, Math.trunc(point[0]));
    if (atoms.length < at) outlets[2].send(listOf(atoms));
    else {
      outlets[1].send(listOf(atoms.slice(at)));
      outlets[0].send(listOf(atoms.slice(0, at)));
    }
  };
  return [asList(split), keeping(point, 0)];
}

const appended = (input: Message, stored: readonly Atom[], listOf: ListOf): Message =>
  listOf(joined(atomsOf(input), stored));

const prepended = (input: Message, stored: readonly Atom[], listOf: ListOf): Message =>
  listOf(joined(stored, atomsOf(input)));

function listTrim(box: Box): Handlers[] {
  const listOf = listFor(box);
  return [asList((atoms) => box.outlets[0].send(isNumeric(atoms[0]) ? listOf(atoms) : messageOf(atoms, listOf)))];
}

function listFromSymbol(box: Box): Handlers[] {
  const listOf = listFor(box);
  return [{ symbol: (text) => box.outlets[0].send(listOf([...toUtf8(text)])) }];
}

const LIST_FUNCTIONS: Readonly<Record<string, (box: Box, args: readonly Atom[]) => Handlers[]>> = {
  append: (box, args) => withStored(box, args, appended),
  prepend: (box, args) => withStored(box, args, prepended),
  split: listSplit,
  trim: listTrim,
  length: ({ outlets }) => [asList((atoms) => outlets[0].send(atoms.length))],
  store: listStore,
  fromsymbol: listFromSymbol,
  tosymbol: ({ outlets }) => [
    { list: (codes) => outlets[0].send(symbol(fromUtf8(Uint8Array.from(codes, (code) => numberOf(code))))) },
  ],
};

const listObject = defineObject({
  name: "list",
  summary: "Pure Data's list functions: append, prepend, split, trim, length, store, fromsymbol and tosymbol.",
  details:
    "append and prepend add the list at inlet 1. split n gives the first n atoms, the rest from outlet 1, or a list that " +
    "is too short from outlet 2. trim makes a leading symbol the selector. store keeps a list, and takes get, set, " +
    "insert, delete, append, prepend and send. fromsymbol and tosymbol go by UTF-8 bytes.",
  example: { box: "list split 1", send: "1 2 3", gives: ["1: 2 3", "1"] },
  usage: "[function] [atom…]",
  args: "any",
  outlets: (_, [name]) => (name === "split" ? 3 : name === "store" ? 2 : 1),
  create(box) {
    const [name, ...args] = typeof box.args[0] === "string" ? box.args : ["append", ...box.args];
    if (!Object.hasOwn(LIST_FUNCTIONS, textOf(name)))
      fail(`expected ${alternatives(Object.keys(LIST_FUNCTIONS))}, got ${name}`);
    return LIST_FUNCTIONS[textOf(name)](box, args);
  },
});

function mapping(
  name: string,
  summary: string,
  example: Example,
  change: (atoms: readonly Atom[], listOf: ListOf) => Message,
): ObjectClass {
  return defineObject({
    name,
    summary,
    example,
    create(box) {
      const listOf = listFor(box);
      return asList((atoms) => box.outlets[0].send(change(atoms, listOf)));
    },
  });
}

function combining(
  name: string,
  summary: string,
  example: Example,
  combine: Parameters<typeof withStored>[2],
): ObjectClass {
  const create = (box: Box): Handlers[] => withStored(box, box.args, combine);
  return defineObject({
    name,
    summary,
    details: "Inlet 1 replaces the arguments.",
    example,
    usage: "[atom…]",
    args: "any",
    create,
  });
}

const flattened = (atoms: readonly Atom[]): Atom[] =>
  atoms.flatMap((atom) => (isList(atom) ? flattened(atom) : [atom]));

function elementOf(atoms: readonly Atom[], index: number, listOf: ListOf): Message {
  return messageFor(atoms.at(index) ?? fail(`there is no index ${index} in a list of ${atoms.length}`), listOf);
}

const firstOf = (input: Message): Atom => atomsOf(input)[0] ?? fail("expected a number or a symbol, got bang");

const foreach = defineObject({
  name: "foreach",
  summary: "Sends each atom of a list as a message.",
  example: { send: "1 a", gives: ["1", "symbol a"] },
  create(box) {
    const listOf = listFor(box);
    return asList((atoms) => {
      for (const atom of atoms) box.outlets[0].send(messageFor(atom, listOf));
    });
  },
});

const INDEX = setting.integer("From 0, or from the end if it is negative.", 0).at(1).also("index");

const listElement = defineObject({
  name: "listelement",
  summary: "Gives one atom of a list.",
  example: { box: "listelement -1", send: "4 5 6", gives: "6" },
  settings: { i: INDEX },
  args: ["i"],
  create(box) {
    const listOf = listFor(box);
    return { list: (atoms) => box.outlets[0].send(elementOf(atoms, box.settings.i, listOf)) };
  },
});

const listSublist = defineObject({
  name: "listsublist",
  summary: "Gives a run of atoms from a list.",
  example: { box: "listsublist 1 2", send: "4 5 6 7", gives: "5 6" },
  settings: { i: INDEX, n: setting.integer("How many.", 1, { least: 0 }).at(2).also("length") },
  args: ["i", "n"],
  create(box) {
    const { outlets, settings } = box;
    const listOf = listFor(box);
    return { list: (atoms) => outlets[0].send(listOf(atoms.slice(settings.i).slice(0, settings.n))) };
  },
});

export const CLASSES: readonly ObjectClass[] = [
  listObject,
  foreach,
  mapping("listlength", "Counts the atoms of a list.", { send: "4 5 6", gives: "3" }, (atoms) => atoms.length),
  mapping("listreverse", "Reverses a list.", { send: "4 5 6", gives: "6 5 4" }, (atoms, listOf) =>
    listOf(atoms.toReversed()),
  ),
  mapping("listflatten", "Opens nested lists.", { send: "1 (2 (3))", gives: "1 2 3" }, (atoms, listOf) =>
    listOf(flattened(atoms)),
  ),
  listElement,
  listSublist,
  combining(
    "listprepend",
    "Puts its arguments before a list.",
    { box: "listprepend 1", send: "2 3", gives: "1 2 3" },
    prepended,
  ),
  combining(
    "listappend",
    "Puts its arguments after a list.",
    { box: "listappend 1", send: "2 3", gives: "2 3 1" },
    appended,
  ),
  combining(
    "messageprepend",
    "Puts its arguments before a message, selector and all.",
    { box: "messageprepend open", send: "a 1", gives: "open a 1" },
    (input, stored, listOf) => messageOf(joined(stored, atomsOf(input)), listOf),
  ),
  combining(
    "messageappend",
    "Puts its arguments after a message.",
    { box: "messageappend 2", send: "go 1", gives: "go 1 2" },
    (input, stored, listOf) => messageOf(joined(atomsOf(input), stored), listOf),
  ),
  combining(
    "listread",
    "Gives the atom at an index of its list, from the end if that is negative.",
    { box: "listread 4 5 6", send: "-1", gives: "6" },
    (input, stored, listOf) => elementOf(stored, numberOf(firstOf(input)), listOf),
  ),
  combining(
    "listfind",
    "Gives the index of an atom in its list, or −1.",
    { box: "listfind 4 5 6", send: "6", gives: "2" },
    (input, stored) => stored.indexOf(firstOf(input)),
  ),
];
