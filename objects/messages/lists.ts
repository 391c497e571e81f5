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
  LIMITS,
  list,
  type Message,
  messageFor,
  messageOf,
  type ObjectClass,
  setting,
  symbol,
  textOf,
} from "../../runtime/index.ts";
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

/** The inlets of a box that combines its input with a list from inlet 1. */
function withStored(
  outlet: Box["outlets"][0],
  initial: readonly Atom[],
  combine: (input: Message, stored: readonly Atom[]) => Message,
): Handlers[] {
  let stored = initial;
  const keep = (atoms: readonly Atom[]): void => {
    stored = atoms;
  };
  return [{ anything: (message) => outlet.send(combine(message, stored)) }, asList(keep)];
}

/** How many atoms `get` or `delete` is for. A negative count means all the rest. */
const countIn = (atom: Atom | undefined): number => Math.trunc(numberOf(atom)) || 1;

function listStore(box: Box, initial: readonly Atom[]): Handlers[] {
  const { outlets } = box;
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
    send: ([name = ""]) => sendTo(box, textOf(name), list(stored)),
    get([first, count]) {
      const [start, length] = [Math.trunc(numberOf(first)), countIn(count)];
      const end = length < 0 ? stored.length : start + length;
      if (start < 0 || start >= end || end > stored.length) outlets[1].send(BANG);
      else outlets[0].send(list(stored.slice(start, end)));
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
  return [{ list: (atoms) => outlets[0].send(list(joined(atoms, stored))), messages }, asList(keep)];
}

function listSplit({ outlets }: Box, args: readonly Atom[]): Handlers[] {
  const point = numberArguments(args, 0);
  const split = (atoms: readonly Atom[]): void => {
    const at = Math.max(0, Math.trunc(point[0]));
    if (atoms.length < at) outlets[2].send(list(atoms));
    else {
      outlets[1].send(list(atoms.slice(at)));
      outlets[0].send(list(atoms.slice(0, at)));
    }
  };
  return [asList(split), keeping(point, 0)];
}

const LIST_FUNCTIONS: Readonly<Record<string, (box: Box, args: readonly Atom[]) => Handlers[]>> = {
  append: ({ outlets }, args) => withStored(outlets[0], args, (input, stored) => list(joined(atomsOf(input), stored))),
  prepend: ({ outlets }, args) => withStored(outlets[0], args, (input, stored) => list(joined(stored, atomsOf(input)))),
  split: listSplit,
  trim: ({ outlets }) => [asList((atoms) => outlets[0].send(messageOf(atoms)))],
  length: ({ outlets }) => [asList((atoms) => outlets[0].send(atoms.length))],
  store: listStore,
  fromsymbol: ({ outlets }) => [{ symbol: (text) => outlets[0].send(list([...Buffer.from(text)])) }],
  tosymbol: ({ outlets }) => [
    { list: (codes) => outlets[0].send(symbol(Buffer.from(codes.map((code) => numberOf(code))).toString())) },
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
  change: (atoms: readonly Atom[]) => Message,
): ObjectClass {
  return defineObject({
    name,
    summary,
    example,
    create: ({ outlets }) => asList((atoms) => outlets[0].send(change(atoms))),
  });
}

function combining(
  name: string,
  summary: string,
  example: Example,
  combine: Parameters<typeof withStored>[2],
): ObjectClass {
  const create = ({ outlets, args }: Box): Handlers[] => withStored(outlets[0], args, combine);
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

function elementOf(atoms: readonly Atom[], index: number): Message {
  return messageFor(atoms.at(index) ?? fail(`there is no index ${index} in a list of ${atoms.length}`));
}

const firstOf = (input: Message): Atom => atomsOf(input)[0] ?? fail("expected a number or a symbol, got bang");

const foreach = defineObject({
  name: "foreach",
  summary: "Sends each atom of a list as a message.",
  example: { send: "1 a", gives: ["1", "symbol a"] },
  create: ({ outlets }) =>
    asList((atoms) => {
      for (const atom of atoms) outlets[0].send(messageFor(atom));
    }),
});

const INDEX = setting.integer("From 0, or from the end if it is negative.", 0).at(1);

const listElement = defineObject({
  name: "listelement",
  summary: "Gives one atom of a list.",
  example: { box: "listelement -1", send: "4 5 6", gives: "6" },
  settings: { i: INDEX },
  args: ["i"],
  create: ({ outlets, settings }) => ({ list: (atoms) => outlets[0].send(elementOf(atoms, settings.i)) }),
});

const listSublist = defineObject({
  name: "listsublist",
  summary: "Gives a run of atoms from a list.",
  example: { box: "listsublist 1 2", send: "4 5 6 7", gives: "5 6" },
  settings: { i: INDEX, n: setting.integer("How many.", 1, { least: 0 }).at(2) },
  args: ["i", "n"],
  create: ({ outlets, settings }) => ({
    list: (atoms) => outlets[0].send(list(atoms.slice(settings.i).slice(0, settings.n))),
  }),
});

export const CLASSES: readonly ObjectClass[] = [
  listObject,
  foreach,
  mapping("listlength", "Counts the atoms of a list.", { send: "4 5 6", gives: "3" }, (atoms) => atoms.length),
  mapping("listreverse", "Reverses a list.", { send: "4 5 6", gives: "6 5 4" }, (atoms) => list(atoms.toReversed())),
  mapping("listflatten", "Opens nested lists.", { send: "1 (2 (3))", gives: "1 2 3" }, (atoms) =>
    list(flattened(atoms)),
  ),
  listElement,
  listSublist,
  combining(
    "listprepend",
    "Puts its arguments before a list.",
    { box: "listprepend 1", send: "2 3", gives: "1 2 3" },
    (input, stored) => list(joined(stored, atomsOf(input))),
  ),
  combining(
    "listappend",
    "Puts its arguments after a list.",
    { box: "listappend 1", send: "2 3", gives: "2 3 1" },
    (input, stored) => list(joined(atomsOf(input), stored)),
  ),
  combining(
    "messageprepend",
    "Puts its arguments before a message, selector and all.",
    { box: "messageprepend open", send: "a 1", gives: "open a 1" },
    (input, stored) => messageOf(joined(stored, atomsOf(input))),
  ),
  combining(
    "messageappend",
    "Puts its arguments after a message.",
    { box: "messageappend 2", send: "go 1", gives: "go 1 2" },
    (input, stored) => messageOf(joined(atomsOf(input), stored)),
  ),
  combining(
    "listread",
    "Gives the atom at an index of its list, from the end if that is negative.",
    { box: "listread 4 5 6", send: "-1", gives: "6" },
    (input, stored) => elementOf(stored, numberOf(firstOf(input))),
  ),
  combining(
    "listfind",
    "Gives the index of an atom in its list, or −1.",
    { box: "listfind 4 5 6", send: "6", gives: "2" },
    (input, stored) => stored.indexOf(firstOf(input)),
  ),
];
