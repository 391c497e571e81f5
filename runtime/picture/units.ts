// Settings that take a unit: 24px, 2% of the picture's height, and 30deg.
import { type Atom, fail, Grid, isList, setting } from "../index.ts";
import { Setting } from "../patch/settings.ts";

const WITH_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(px|%|deg)$/;
const { kind: NUMBER } = setting.number("", 0);

/** A number and its unit, which is empty for a bare one. */
function quantityIn(given: setting.Given): [amount: number, unit: string] | undefined {
  const [, digits, unit = ""] = (typeof given === "string" && WITH_UNIT.exec(given)) || [];
  const amount = NUMBER.parse(digits === undefined ? given : Number(digits));
  return amount === undefined ? undefined : [amount, unit];
}

export interface Length {
  readonly amount: number;
  readonly isPixels: boolean;
  readonly written: Atom;
}

/**
 * What a bare number counts. Where neither a fraction of a pixel nor a whole height makes sense, it may be "either", or
 * heights up to a number.
 */
type BareUnit = "pixels" | "heights" | "either" | number;

function helpFor(bare: BareUnit): string {
  if (bare === "pixels") return "In pixels, or with % of the height.";
  if (bare === "heights") return "In heights of the picture, or with px or %.";
  const heights = bare === "either" ? "below 1" : `up to ${bare}`;
  return `With px, or % of the height. A bare number ${heights} counts heights, and any other pixels.`;
}

const countsPixels = (amount: number, bare: BareUnit): boolean =>
  typeof bare === "number" ? amount > bare : bare === "pixels" || (bare === "either" && amount >= 1);

const atLeast = (least: number): string => (least === -Infinity ? "" : ` of ${least} or more`);

export function length(help: string, initial: number | string, bare: BareUnit = "either", least = 0): Setting<Length> {
  const parse = (given: setting.Given): Length | undefined => {
    const [amount, unit] = quantityIn(given) ?? [Number.NaN, ""];
    if (!(amount >= least) || unit === "deg") return undefined;
    const isPixels = unit ? unit === "px" : countsPixels(amount, bare);
    return { amount: unit === "%" ? amount / 100 : amount, isPixels, written: unit ? amount + unit : amount };
  };
  const expects = `a length${atLeast(least)} (such as 8px or 2%)`;
  const kind = { expects, parse, show: ({ written }: Length) => [written] };
  return new Setting(kind, `${help} ${helpFor(bare)}`, parse(initial) ?? fail(`${initial} is no length`));
}

function numbersIn(given: setting.Given): number[] {
  const operand = setting.operand("").kind.parse(given);
  return operand && operand.size <= 3 ? [...operand.cast("float64").numbers()] : [];
}

/** `(y x)` or `(h w)`, or one length for both. A third, such as the channels in a picture's dims, is passed over. */
export function lengths(
  help: string,
  initial: readonly [number, number],
  bare: BareUnit,
  least = 0,
): Setting<readonly [Length, Length]> {
  const [one, other] = initial.map((each) => length("", each, bare, least));
  const parse = (given: setting.Given): readonly [Length, Length] | undefined => {
    const written = given instanceof Grid ? [] : isList(given) ? given : [given];
    const atoms = written.some((atom) => WITH_UNIT.test(String(atom))) ? written : numbersIn(given);
    const [first, second] = [atoms[0] ?? "", atoms[1] ?? atoms[0] ?? ""].map(one.kind.parse);
    return first && second && atoms.length <= 3 ? [first, second] : undefined;
  };
  const show = (value: readonly Length[]): Atom[] => value.map(({ written }) => written);
  const kind = { expects: `one or two lengths${atLeast(least)}`, parse, show };
  return new Setting<readonly [Length, Length]>(kind, help, [one.initial, other.initial]);
}

export const inPixels = ({ amount, isPixels }: Length, { dims }: Pick<Grid, "dims">): number =>
  isPixels ? amount : amount * dims[0];

/** The side of a rectangle. Only a length of 0 has no pixel. Fractions of a pixel are cut, since sliders send them. */
export const wholePixels = (side: Length, picture: Pick<Grid, "dims">): number =>
  side.amount === 0 ? 0 : Math.max(1, side.isPixels ? Math.trunc(side.amount) : Math.round(inPixels(side, picture)));

export const inHeights = ({ amount, isPixels }: Length, { dims }: Pick<Grid, "dims">): number =>
  isPixels ? amount / dims[0] : amount;

/** Its value is in hundredths of a degree, as GridFlow's angles are. */
export function angle(help: string, initial = 0): Setting<number> {
  const parse = (given: setting.Given): number | undefined => {
    const [amount, unit] = quantityIn(given) ?? [];
    return unit === "" ? amount : unit === "deg" && amount !== undefined ? amount * 100 : undefined;
  };
  const expects = "a number or an angle (such as 30deg)";
  return new Setting({ ...NUMBER, expects, parse }, `${help} In hundredths of a degree, or with deg.`.trim(), initial);
}
