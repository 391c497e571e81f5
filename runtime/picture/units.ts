// Settings that take a unit: 24px, 2% of the picture's height, and 30deg.
import { type Atom, fail, type Grid, setting } from "../index.ts";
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

/** What a bare number counts. With "either", a fraction of a pixel and a whole height both make no sense. */
type BareUnit = "pixels" | "heights" | "either";

const BARE_HELP: Readonly<Record<BareUnit, string>> = {
  pixels: "In pixels, or with % of the height.",
  heights: "In heights of the picture, or with px or %.",
  either: "With px, or % of the height. A bare number below 1 is a fraction of the height, and any other is pixels.",
};

export function length(help: string, initial: number | string, bare: BareUnit = "either", least = 0): Setting<Length> {
  const parse = (given: setting.Given): Length | undefined => {
    const [amount, unit] = quantityIn(given) ?? [Number.NaN, ""];
    if (!(amount >= least) || unit === "deg") return undefined;
    const isPixels = unit ? unit === "px" : bare === "pixels" || (bare === "either" && amount >= 1);
    return { amount: unit === "%" ? amount / 100 : amount, isPixels, written: unit ? amount + unit : amount };
  };
  const expects = `a length${least === -Infinity ? "" : ` of ${least} or more`}, such as 8px or 2%,`;
  const kind = { expects, parse, show: ({ written }: Length) => [written] };
  return new Setting(kind, `${help} ${BARE_HELP[bare]}`, parse(initial) ?? fail(`${initial} is no length`));
}

export const inPixels = ({ amount, isPixels }: Length, { dims }: Pick<Grid, "dims">): number =>
  isPixels ? amount : amount * dims[0];

export const inHeights = ({ amount, isPixels }: Length, { dims }: Pick<Grid, "dims">): number =>
  isPixels ? amount / dims[0] : amount;

/** Its value is in hundredths of a degree, as GridFlow's angles are. */
export function angle(help: string, initial = 0): Setting<number> {
  const parse = (given: setting.Given): number | undefined => {
    const [amount, unit] = quantityIn(given) ?? [];
    return unit === "" ? amount : unit === "deg" && amount !== undefined ? amount * 100 : undefined;
  };
  const expects = "a number, or an angle such as 30deg,";
  return new Setting({ ...NUMBER, expects, parse }, `${help} In hundredths of a degree, or with deg.`.trim(), initial);
}
