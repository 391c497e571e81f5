// A setting is declared once, and is then an argument, an attribute, perhaps an inlet, and a line of help.
import { checkArray, refuse } from "../arguments.ts";
import { alternatives, fail, suggestion } from "../errors.ts";
import { Grid } from "../grid/grid.ts";
import { atomsIn, isTypedList, literalOf, type Operand, operandOf, Untyped } from "../grid/operand.ts";
import { type Atom, abridged, isList, isNumeric, showAtom, textOf } from "../language/atoms.ts";
import { operatorNamed } from "../numbers/operators.ts";
import { type GridType, TYPE_NAMES, typeNamed } from "../numbers/types.ts";
import { describe } from "./message.ts";

/** What a setting is given: a grid, or one atom, which is a list if several were written. */
export type Given = Atom | Grid;

interface Kind<T> {
  /** Completes "expected …". */
  readonly expects: string;
  /** Gives nothing for a value of the wrong kind. */
  parse(given: Given): T | undefined;
  show(value: T): readonly Atom[];
  /** The word that unsets an optional setting. */
  readonly unset?: string;
}

export class Setting<T> {
  readonly kind: Kind<T>;
  readonly help: string;
  readonly initial: T;
  readonly inlet: number | undefined;
  readonly aliases: readonly string[];

  constructor(kind: Kind<T>, help: string, initial: T, inlet?: number, aliases: readonly string[] = []) {
    this.kind = kind;
    this.help = help;
    this.initial = initial;
    this.inlet = inlet;
    this.aliases = aliases;
  }

  /** The same setting, with an inlet of its own. */
  at(inlet: number): Setting<T> {
    return new Setting(this.kind, this.help, this.initial, inlet, this.aliases);
  }

  /** The same setting, under more names for its message and for `get`. */
  also(...aliases: string[]): Setting<T> {
    return new Setting(this.kind, this.help, this.initial, this.inlet, aliases);
  }

  parse(name: string, given: Given): T {
    if (given === this.kind.unset) return this.initial;
    const value = this.kind.parse(given);
    if (value !== undefined) return value;
    const shown = given instanceof Grid ? describe(given) : abridged(showAtom(given));
    return fail(`expected ${this.kind.expects} for ${name}, got ${shown === "()" ? "nothing" : shown}`);
  }
}

export type Settings = Record<string, Setting<unknown>>;
export type ValuesOf<S extends Settings> = { -readonly [Name in keyof S]: S[Name]["initial"] };

const MAX_LIST = 4096;

function spellsGrid(given: Given): boolean {
  if (!Array.isArray(given)) return typeof given !== "string";
  return given.includes("#") || given.slice(isTypedList(given) ? 1 : 0).every(isNumeric);
}

/** The numbers of a number, a list, a literal or a small grid. */
function numbersIn(given: Given): number[] | undefined {
  if (!spellsGrid(given)) return undefined;
  const operand = given instanceof Grid ? given : operandOf(given);
  if (operand.size > MAX_LIST) return undefined;
  const numbers = [...(operand instanceof Untyped ? operand.cast("float64") : operand).numbers()];
  return numbers.every(Number.isFinite) ? numbers : undefined;
}

function numberIn(given: Given): number | undefined {
  const numbers = typeof given === "number" && Number.isFinite(given) ? [given] : numbersIn(given);
  return numbers?.length === 1 ? numbers[0] : undefined;
}

interface Bounds {
  readonly least?: number;
  readonly most?: number;
  readonly isNeverZero?: boolean;
}

const MIN_INT32 = -(2 ** 31);
const MAX_INT32 = 2 ** 31 - 1;

function within({ least, most, isNeverZero }: Bounds): string {
  const range = least === undefined ? "" : most === undefined ? ` of ${least} or more` : ` from ${least} to ${most}`;
  return isNeverZero ? `${range} other than 0` : range;
}

/** Cuts fractions, since sliders send them. */
function wholeNumbersIn(
  given: Given,
  { least = MIN_INT32, most = MAX_INT32, isNeverZero }: Bounds,
): number[] | undefined {
  const numbers = numbersIn(given)?.map((value) => Math.trunc(value) + 0);
  return numbers?.every((value) => value >= least && value <= most && !(isNeverZero && value === 0))
    ? numbers
    : undefined;
}

export function number(help: string, initial: number): Setting<number> {
  return new Setting({ expects: "a number", parse: numberIn, show: (value) => [value] }, help, initial);
}

/** One number, or a grid of them that repeats over the input. Either suits an input of any type. */
export type Repeating = number | Grid;

export function repeating(help: string, initial: number): Setting<Repeating> {
  const parse = (given: Given): Repeating | undefined => {
    if (!spellsGrid(given)) return undefined;
    const operand = given instanceof Grid ? given : operandOf(given);
    if (operand.size <= 1) return numberIn(given);
    return (operand instanceof Grid ? operand : operand.cast("float64")).computed();
  };
  const show = (value: Repeating): readonly Atom[] => (value instanceof Grid ? atomsIn(value) : [value]);
  return new Setting<Repeating>({ expects: "a number, a list or a grid", parse, show }, help, initial);
}

export function integer(help: string, initial: number, bounds: Bounds = {}): Setting<number> {
  const parse = (given: Given): number | undefined => {
    const numbers = wholeNumbersIn(given, bounds);
    return numbers?.length === 1 ? numbers[0] : undefined;
  };
  return new Setting({ expects: `a whole number${within(bounds)}`, parse, show: (value) => [value] }, help, initial);
}

export function integers(help: string, initial: readonly number[], bounds: Bounds = {}): Setting<readonly number[]> {
  const expects = `a list of whole numbers${within(bounds)}`;
  return new Setting(
    { expects, parse: (given) => wholeNumbersIn(given, bounds), show: (value) => value },
    help,
    initial,
  );
}

export type Pair = readonly [y: number, x: number];

/** `(y x)`, or one number for both. A third, such as the channels in a picture's dims, is passed over. */
export function pair(help: string, initial: Pair, bounds: Bounds = {}): Setting<Pair> {
  const parse = (given: Given): Pair | undefined => {
    const numbers = wholeNumbersIn(given, bounds) ?? [];
    return numbers.length >= 1 && numbers.length <= 3 ? [numbers[0], numbers[1] ?? numbers[0]] : undefined;
  };
  return new Setting(
    { expects: `one or two whole numbers${within(bounds)}`, parse, show: (value) => value },
    help,
    initial,
  );
}

/** 0 or 1. Its name alone, as an argument or a message, means 1. */
export function flag(help: string, initial = false): Setting<boolean> {
  const parse = (given: Given): boolean | undefined => {
    if (Array.isArray(given) && given.length === 0) return true;
    const value = numberIn(given);
    return value === undefined ? undefined : value !== 0;
  };
  return new Setting({ expects: "0 or 1", parse, show: (value) => [Number(value)] }, help, initial);
}

export function choice<const T extends string>(help: string, choices: readonly T[]): Setting<T> {
  const options = checkArray("the choices", choices, (_, each) => each as T);
  const parse = (given: Given): T | undefined => options.find((option) => option === given);
  return new Setting({ expects: alternatives(options), parse, show: (value) => [value] }, help, options[0]);
}

export function text(help: string, initial: string): Setting<string> {
  const parse = (given: Given): string | undefined =>
    given instanceof Grid ? undefined : isList(given) ? given.map(textOf).join(" ") : textOf(given);
  return new Setting({ expects: "a symbol", parse, show: (value) => [value] }, help, initial);
}

export function atoms(help: string): Setting<readonly Atom[]> {
  const parse = (given: Given): readonly Atom[] =>
    given instanceof Grid ? atomsIn(given) : isList(given) ? given : [given];
  return new Setting<readonly Atom[]>({ expects: "a list", parse, show: (value) => value }, help, []);
}

export function operator(help: string, initial: string): Setting<string> {
  const parse = (given: Given): string | undefined =>
    typeof given === "string" ? operatorNamed(given).name : undefined;
  return new Setting({ expects: "an operator", parse, show: (value) => [value] }, help, initial);
}

export function gridType(help: string): Setting<GridType> {
  const parse = (given: Given): GridType | undefined =>
    typeof given === "string"
      ? (typeNamed(given) ??
        fail(`unknown type ${given}${suggestion(given, TYPE_NAMES) || `; expected ${alternatives(TYPE_NAMES)}`}`))
      : undefined;
  return new Setting<GridType>({ expects: "a type", parse, show: (value) => [value] }, help, "int32");
}

/** The same setting, with no value at first or after the word `unset`. */
export function optional<T>(base: Setting<T>, unset: string): Setting<T | undefined> {
  const { kind, help } = base instanceof Setting ? base : refuse("a setting", "the first argument", base);
  const show = (value: T | undefined): readonly Atom[] => (value === undefined ? [unset] : kind.show(value));
  return new Setting<T | undefined>({ ...kind, show, unset }, help, undefined);
}

const OPERAND: Kind<Operand | undefined> = {
  expects: "a number, a list or a grid",
  parse: (given) => (given instanceof Grid ? given : typeof given === "string" ? undefined : operandOf(given)),
  show: (value) => (value ? literalOf(value) : []),
};

/** A grid, which stays untyped if it is given as plain numbers. */
export function operand(help: string): Setting<Operand | undefined>;
export function operand(help: string, initial: Atom): Setting<Operand>;
export function operand(help: string, initial?: Atom): Setting<Operand | undefined> {
  return new Setting(OPERAND, help, initial === undefined ? undefined : operandOf(initial));
}
