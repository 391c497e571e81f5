// Boxes that make text: file names, and commands for a plotter.
import {
  type Atom,
  defineObject,
  describe,
  fail,
  isFraction,
  isSelected,
  isWorded,
  type Message,
  showAtom,
  symbol,
  textOf,
} from "../../runtime/index.ts";
import { numberOf } from "./arguments.ts";

const CONVERSION = /%%|%([-+ 0#]*)(\d{0,3})(?:\.(\d{1,2}))?l?([diuxXocsfeEgG])/g;

const exponential = (number: number, digits: number): string =>
  number.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");

/** `%g`: an exponent only for the very large and the very small, and no zeros at the end. */
function general(number: number, digits: number): string {
  const rounded = Number(number.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 10 ** digits);
  return isPlain ? String(rounded) : exponential(rounded, digits - 1).replace(/\.?0*e/, "e");
}

function converted(letter: string, precision: number | undefined, value: Atom): string {
  const number = typeof value === "string" ? 0 : numberOf(value);
  const padded = (digits: string): string => digits.padStart(precision ?? 0, "0");
  switch (letter) {
    case "s":
      return (isFraction(number) ? general(number, 6) : textOf(value)).slice(0, precision);
    case "c":
      return number >= 1 ? String.fromCharCode(number) : "";
    case "f":
      return number.toFixed(precision ?? 6);
    case "e":
      return exponential(number, precision ?? 6);
    case "g":
      return general(number, precision || 6);
    case "d":
    case "i":
      return (number <= -1 ? "-" : "") + padded(String(Math.abs(Math.trunc(number))));
    default:
      return padded((number >>> 0).toString({ o: 8, x: 16 }[letter] ?? 10));
  }
}

/** C's printf, for one value. */
function formatted(pattern: string, value: Atom): string {
  return pattern.replace(
    CONVERSION,
    (whole, flags: string, width: string, precision: string | undefined, written: string) => {
      if (whole === "%%") return "%";
      const letter = written.toLowerCase();
      let text = converted(letter, precision === undefined ? undefined : Number(precision), value);
      if (flags.includes("+") && "difeg".includes(letter) && !text.startsWith("-")) text = `+${text}`;
      if (flags.includes("#") && letter === "x" && text !== "0") text = `0x${text}`;
      if (flags.includes("-")) text = text.padEnd(Number(width));
      else if (!flags.includes("0") || letter === "s") text = text.padStart(Number(width));
      else text = text.replace(/^(0x|[+-]?)/, (lead) => lead + "0".repeat(Math.max(0, Number(width) - text.length)));
      return written === letter ? text : text.toUpperCase();
    },
  );
}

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
    const format = (value: Atom): void => outlets[0].send(symbol(formatted(pattern, value)));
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
      for (const byte of Buffer.from(hpgl(message), "latin1")) outlets[0].send(byte);
    },
  }),
});

export const CLASSES = [makefilename, plotterControl];
