import {
  type Atom,
  atomsOf,
  defineObject,
  describe,
  Grid,
  type Handlers,
  isSelected,
  isWorded,
  listFor,
  literalOf,
  type Message,
  messageOf,
  setting,
  showAtoms,
  textOf,
} from "../../runtime/index.ts";
import { type Phrase, type Reference, resolve, symbolWord, Template, type Word } from "../../runtime/language/words.ts";
import { complain, numberOf, sendTo } from "./arguments.ts";

/** A fraction becomes part of a symbol with the six digits that it would print with. */
const inSymbol = (atom: Atom): Atom =>
  typeof atom === "number" && !Number.isInteger(atom) ? Number(atom.toPrecision(6)) : atom;

function typed(phrases: readonly Phrase[]): string {
  const separator = ({ afterSemicolon }: Phrase, i: number): string => (afterSemicolon ? "; " : i > 0 ? ", " : "");
  return phrases
    .map((phrase, i) => separator(phrase, i) + showAtoms(resolve(phrase.words, ({ written }) => written)))
    .join("");
}

const isFirstDollar = (word: Word | undefined): boolean =>
  word instanceof Template &&
  word.parts.length === 1 &&
  typeof word.parts[0] === "object" &&
  word.parts[0].name === "1";

const messageBox = defineObject({
  name: "msg",
  summary: "A message box: any input sends its contents.",
  details:
    "$1, $2… take the input's atoms, commas separate messages, and `; name …` sends to [r name]. `grid $1` " +
    "sends on a grid that comes in.",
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
    const listOf = listFor(box);
    const { hasOldMessages } = box.enclosure;
    const dollarAtoms = (input: Message): readonly Atom[] => {
      if (input instanceof Grid && hasOldMessages) return [literalOf(input)];
      return isSelected(input) && isWorded(input) ? input.atoms : atomsOf(input);
    };
    const sendsGrid = (words: readonly Word[]): boolean =>
      isFirstDollar(words.at(-1)) &&
      (words.length === 2 ? words[0] === "grid" : words.length === 1 && !!hasOldMessages);
    const fire = (input: Message): void => {
      let given: readonly Atom[] | undefined;
      const atomFor = ({ name, written }: Reference, { parts }: Template): Atom => {
        given ??= dollarAtoms(input);
        const atom = given[Number(name) - 1];
        if (atom === undefined) complain(box, `expected an atom for $${name}, got ${describe(input)}`);
        return parts.length === 1 ? (atom ?? 0) : inSymbol(atom ?? written);
      };
      let receiver: string | undefined;
      for (const phrase of phrases) {
        let { words } = phrase;
        if (phrase.afterSemicolon && words.length > 0) {
          receiver = textOf(resolve(words.slice(0, 1), atomFor)[0]);
          words = words.slice(1);
        }
        if (words.length === 0) continue;
        const message = input instanceof Grid && sendsGrid(words) ? input : messageOf(resolve(words, atomFor), listOf);
        if (receiver === undefined) box.outlets[0].send(message);
        else sendTo(box, receiver, message);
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

const oldMessages = defineObject({
  name: "old_messages",
  isInherited: false,
  summary: "Gives its patch, and the defs in it, the messages of a .pd file, or with 0 those of a .gp file.",
  details:
    "A list of one atom or none stays a list, and to a message box a grid is the one atom $1. A box such as [$1], " +
    "whose class is an argument, has the meaning of that class in a .pd file.",
  example: { beside: "[loadbang] -> [msg list 5] -> [#dim] -> [print]", gives: "> print: 1 # 1" },
  settings: { on: setting.flag("Read once, as the patch is built.", true) },
  args: ["on"],
  outlets: 0,
  create: () => [],
});

export const CLASSES = [messageBox];

export const RARE_CLASSES = [oldMessages];
