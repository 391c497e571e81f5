// Boxes that make text: file names, and commands for a plotter.
import {
  type Atom,
  defineObject,
  describe,
  fail,
  isSelected,
  isWorded,
  type Message,
  showAtom,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { numberOf } from "./arguments.ts";
import { formatted } from "./printf.ts";

const makefilename = defineObject({
  name: "makefilename",
  summary: "Formats a number or a symbol as C's printf does.",
  example: { box: "makefilename frame%03d.png", send: "7", gives: "symbol frame007.png" },
  usage: "pattern",
  args: "any",
  messages: { "set pattern": "Replaces the pattern." },
  create({ args, outlets }) {
    let pattern = textOf(args[0] ?? "file.%d");
    const set = ([given = ""]: readonly Atom[]): void => {
      pattern = textOf(given);
    };
    const format = (value: Atom): void => outlets[0].send(symbol(formatted(pattern, () => value)));
    return { float: format, symbol: format, bang: () => format(""), messages: { set } };
  },
});

const END_OF_LABEL = "\x03";

function hpgl(message: Message): string {
  if (isSelected(message) && isWorded(message)) {
    const { selector, atoms } = message;
    if (selector === "print") return `LB${atoms.map(textOf).join(" ")}${END_OF_LABEL};\n`;
    if (selector === "print_from_ascii")
      return `LB${atoms.map((code) => String.fromCharCode(numberOf(code) & 255)).join("")}${END_OF_LABEL};\n`;
    if (selector === "other") return `${atoms.map(textOf).join(" ")};\n`;
    if (/^[a-z]{2}$/i.test(selector))
      return `${selector.toUpperCase()}${atoms.map((atom) => showAtom(numberOf(atom))).join()};\n`;
  }
  return fail(`expected a command of two letters, print, print_from_ascii or other, got ${describe(message)}`);
}

const plotterControl = defineObject({
  name: "plotter_control",
  summary: "Spells commands in HPGL, as a number for each byte.",
  example: { send: "pu", gives: ["80", "85", "59", "10"] },
  messages: {
    "pa y x": "Gives PAy,x; and a newline, and so for every command of two letters.",
    "print text…": "Gives LB, the text and byte 3.",
    "print_from_ascii code…": "The same, from character codes.",
    "other …": "Passes a command as it is.",
  },
  create: ({ outlets }) => ({
    anything(message) {
      for (const byte of Uint8Array.from(hpgl(message), (char) => char.charCodeAt(0))) outlets[0].send(byte);
    },
  }),
});

export const CLASSES = [makefilename, plotterControl];
