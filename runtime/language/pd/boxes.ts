// The boxes of a Pure Data file, as those of a patch of ours that behave the same.
import { FORMULA_CLASSES } from "../parser.ts";
import type { BoxSyntax } from "../syntax.ts";
import type { Word } from "../words.ts";
import { numberIn, phrasesIn, shown, symbolIn, typedWords, wordIn } from "./contents.ts";
import { type Parts, withOldMeaning } from "./differences.ts";
import type { PdRecord } from "./records.ts";

export type Contents = Omit<BoxSyntax, "place">;

const among = (names: string): ReadonlySet<string> => new Set(names.split(" "));

const CONTROLS = among("bng tgl toggle hsl hslider vsl vslider nbx my_numbox hradio hdl vradio vdl cnv my_canvas vu");

/** Pure Data passes over the arguments that a class has no use for. These take none, one and two. */
const TAKING = [
  among("loadbang until realtime cputime dbtorms dbtopow rmstodb powtodb abs sqrt exp wrap sin cos tan atan mtof ftom"),
  among(
    "f float i int spigot moses swap change random + - * / pow log max min mod div % & | << >> && || == != > < >= <= atan2",
  ),
  among("clip line"),
];

/** Early versions saved `$1` in a control's names as `#1`. Later ones save colours as `#rrggbb`. */
const controlWord = (typed: string): Word =>
  /^#[\da-f]{6}$/i.test(typed) ? typed : wordIn(typed.replace(/#(?=\d)/g, "$"));

/** Pure Data has read the numbers before `expr` sees them, so to it a lone `1.0` is the whole number 1. */
const formulaIn = (typed: readonly string[]): Word =>
  symbolIn(
    typed
      .map((word) => word.replace(/^(-?\d+)\.0*$/, "$1"))
      .join(" ")
      .replace(/ (?=[,;])/g, ""),
  );

/** Pure Data knows a type by its first letter, and takes any that it does not know for a number. */
const TYPED: readonly (readonly [classes: ReadonlySet<string>, known: RegExp])[] = [
  [among("t trigger"), /^[abfslp]/],
  [among("pack unpack pipe"), /^[fsp]/],
];

function argumentsOf(className: string, words: readonly Word[]): readonly Word[] {
  const [, known] = TYPED.find(([classes]) => classes.has(className)) ?? [];
  if (known) return words.map((word) => (typeof word === "string" ? (known.exec(word)?.[0] ?? "f") : word));
  const most = TAKING.findIndex((classes) => classes.has(className));
  return most < 0 ? words : words.slice(0, most);
}

function partsOf(className: string, typed: readonly string[], record: PdRecord): Parts {
  if (FORMULA_CLASSES.includes(className)) return { className, args: [formulaIn(typed)], phrases: [] };
  if (CONTROLS.has(className)) return { className, args: typed.map(controlWord), phrases: [] };
  // A signal's port takes up a place among the others.
  if (/^(in|out)let~?$/.test(className)) return { className: className.replace("~", ""), args: [], phrases: [] };
  const [{ words }, ...messages] = phrasesIn(typed, record);
  const phrases = messages.filter((phrase) => phrase.words.length > 0).map(({ words }) => ({ words }));
  return withOldMeaning({ className, args: argumentsOf(className, words), phrases });
}

/** Gives nothing for a box that does nothing: an empty one, `expr` with no formula, or `declare`, which has a record of its own. */
export function objectBox(tokens: readonly string[], record: PdRecord): Contents | undefined {
  const typed = typedWords(tokens);
  if (typed.length === 0 || typed[0] === "declare") return undefined;
  if (typed.length === 1 && FORMULA_CLASSES.includes(typed[0])) return undefined;
  const [className, ...rest] = numberIn(typed[0]) === undefined ? typed : ["float", ...typed];
  return { text: shown(typed), ...partsOf(shown([className]), rest, record) };
}

export function messageBox(tokens: readonly string[], record: PdRecord): Contents {
  const typed = typedWords(tokens);
  return { text: `msg ${shown(typed)}`.trim(), className: "msg", args: [], phrases: phrasesIn(typed, record) };
}

/** A number, symbol or list box. As a lone `-` means no name, a name that starts with one is saved with two. */
export function atomBox(tokens: readonly string[], record: PdRecord): Contents {
  const className = record.tokens[1];
  const typed = typedWords(tokens);
  const args = typed.map((word) => controlWord(word.replace(/^--(?=.)/, "-")));
  return { text: shown([className, ...typed]), className, args, phrases: [] };
}
