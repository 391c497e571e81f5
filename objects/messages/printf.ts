// C's printf, for atoms.
import { type Atom, fail, isFraction, showNumber, textOf } from "../../runtime/index.ts";
import { numberOf } from "./arguments.ts";

const CONVERSION = /%%|%([-+ 0#]*)(\*|\d{0,3})(?:\.(\*|\d{0,2}))?l{0,2}([diuxXocsfeEgG])/g;

const MAX_WIDTH = 999;
const MAX_PRECISION = 99;
/** From here on, `toFixed` gives an exponent. */
const FIXED_LIMIT = 1e21;

/** A number with so many decimals. JavaScript rounds a tie away from 0, and C to the even digit. */
function withDecimals(write: (decimals: number) => string, decimals: number): string {
  const tie = new RegExp(`^(\\d+\\.\\d{${decimals}})(?<=[02468]\\.?)50*(e.*)?$`);
  const [, kept, exponent = ""] = tie.exec(write(MAX_PRECISION + 1)) ?? [];
  return kept === undefined ? write(decimals) : kept.replace(/\.$/, "") + exponent;
}

function fixed(magnitude: number, decimals: number): string {
  if (magnitude >= FIXED_LIMIT) return BigInt(magnitude) + (0).toFixed(decimals).slice(1);
  return withDecimals((count) => magnitude.toFixed(count), decimals);
}

const exponential = (magnitude: number, decimals: number): string =>
  withDecimals((count) => magnitude.toExponential(count), decimals).replace(/(?<=e[+-])\d$/, "0$&");

/** `%g`: an exponent only for the very large and the very small. */
function general(magnitude: number, digits: number, keepsZeros: boolean): string {
  const withExponent = exponential(magnitude, digits - 1);
  const exponent = Number(withExponent.split("e")[1]);
  const isPlain = exponent >= -4 && exponent < digits;
  const text = isPlain ? fixed(magnitude, Math.min(MAX_PRECISION, digits - 1 - exponent)) : withExponent;
  return keepsZeros || !text.includes(".") ? text : text.replace(/\.?0*(e.*)?$/, "$1");
}

interface Conversion {
  readonly letter: string;
  readonly flags: string;
  readonly precision: number | undefined;
}

/** A number without its sign. */
function digitsOf({ letter, flags, precision }: Conversion, number: number): string {
  const magnitude = Math.abs(number);
  if (!Number.isFinite(number)) return showNumber(magnitude);
  const isAlternate = flags.includes("#");
  const withPoint = (text: string): string => (isAlternate ? text.replace(/^\d+(?=e|$)/, "$&.") : text);
  if (letter === "f") return withPoint(fixed(magnitude, precision ?? 6));
  if (letter === "e") return withPoint(exponential(magnitude, precision ?? 6));
  if (letter === "g") return withPoint(general(magnitude, Math.max(1, precision ?? 6), isAlternate));
  const whole = "di".includes(letter) ? BigInt(Math.trunc(magnitude)) : number >>> 0;
  const digits = whole.toString({ o: 8, x: 16 }[letter] ?? 10).padStart(precision ?? 0, "0");
  return letter === "o" && isAlternate ? digits.replace(/^0?/, "0") : digits;
}

/** What stands before the digits, and before any zeros that pad them. */
function prefixOf({ letter, flags }: Conversion, number: number): string {
  if ("uxo".includes(letter)) return letter === "x" && flags.includes("#") && number >>> 0 !== 0 ? "0x" : "";
  if ("di".includes(letter) ? number <= -1 : number < 0) return "-";
  return ["+", " "].find((sign) => flags.includes(sign)) ?? "";
}

function asText(value: Atom): string {
  if (typeof value !== "number" || !Number.isFinite(value) || !isFraction(value)) return textOf(value);
  return (value < 0 ? "-" : "") + general(Math.abs(value), 6, false);
}

function converted(conversion: Conversion, width: number, value: Atom): string {
  const { letter, flags, precision } = conversion;
  const padded = (text: string): string =>
    flags.includes("-") || width < 0 ? text.padEnd(Math.abs(width)) : text.padStart(width);
  if (letter === "s") return padded(asText(value).slice(0, precision));
  const number = typeof value === "string" ? 0 : numberOf(value);
  if (letter === "c") return padded(number >= 1 ? String.fromCharCode(number) : "");
  const prefix = prefixOf(conversion, number);
  const hasZeros =
    flags.includes("0") &&
    !flags.includes("-") &&
    Number.isFinite(number) &&
    ("feg".includes(letter) || precision === undefined);
  return padded(prefix + digitsOf(conversion, number).padStart(hasZeros ? width - prefix.length : 0, "0"));
}

/** `next` gives the value for each conversion in turn, and is told whether that must be a number. */
export function formatted(pattern: string, next: (isNumber: boolean) => Atom): string {
  const sizeIn = (written: string, limit: number): number => {
    const size = written === "*" ? Math.trunc(numberOf(next(true))) : Number(written);
    return Math.abs(size) <= limit ? size : fail(`expected at most ${limit} for a * in the format, got ${size}`);
  };
  return pattern.replace(
    CONVERSION,
    (whole, flags: string, widthText: string, precisionText: string | undefined, written: string) => {
      if (whole === "%%") return "%";
      const letter = written.toLowerCase();
      const width = sizeIn(widthText, MAX_WIDTH);
      const digits = precisionText === undefined ? -1 : sizeIn(precisionText, MAX_PRECISION);
      const text = converted(
        { letter, flags, precision: digits < 0 ? undefined : digits },
        width,
        next(letter !== "s"),
      );
      return written === letter ? text : text.toUpperCase();
    },
  );
}
