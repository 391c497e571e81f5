// C's printf, for atoms.
import { type Atom, isFraction, isList, textOf } from "../../runtime/index.ts";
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
  const number = typeof value === "string" || (letter === "s" && isList(value)) ? 0 : numberOf(value);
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

/** `next` gives the value for each conversion in turn. */
export function formatted(pattern: string, next: () => Atom): string {
  return pattern.replace(
    CONVERSION,
    (whole, flags: string, width: string, precision: string | undefined, written: string) => {
      if (whole === "%%") return "%";
      const letter = written.toLowerCase();
      let text = converted(letter, precision === undefined ? undefined : Number(precision), next());
      if (flags.includes("+") && "difeg".includes(letter) && !text.startsWith("-")) text = `+${text}`;
      if (flags.includes("#") && letter === "x" && text !== "0") text = `0x${text}`;
      if (flags.includes("-")) text = text.padEnd(Number(width));
      else if (!flags.includes("0") || letter === "s") text = text.padStart(Number(width));
      else text = text.replace(/^(0x|[+-]?)/, (lead) => lead + "0".repeat(Math.max(0, Number(width) - text.length)));
      return written === letter ? text : text.toUpperCase();
    },
  );
}
