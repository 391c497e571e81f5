// A colour as a setting. It is written on the scale of 255, whatever the depth of the picture.
import names from "color-name";
import { fail, type Grid, isFloat, setting, suggestion } from "../index.ts";
import { Setting } from "../patch/settings.ts";
import { whiteOf } from "./white.ts";

export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

export const WHITE: Colour = [255, 255, 255, 255];
export const BLACK: Colour = [0, 0, 0, 255];

const NAMES: Readonly<Record<string, readonly number[]>> = { ...names, transparent: [0, 0, 0, 0] };
const HEX = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/;

function levelsNamed(text: string): readonly number[] | undefined {
  const digits = HEX.exec(text)?.[1];
  if (digits)
    return digits.match(digits.length < 6 ? /./g : /../g)?.map((pair) => Number.parseInt(pair.padEnd(2, pair), 16));
  if (Object.hasOwn(NAMES, text)) return NAMES[text];
  const hint = suggestion(text, Object.keys(NAMES));
  return hint ? fail(`unknown colour ${text}${hint}`) : undefined;
}

export function colour(help: string, initial: Colour): Setting<Colour> {
  const { kind } = setting.operand(help);
  const levelsIn = (given: setting.Given): readonly number[] | undefined => {
    if (typeof given === "string") return levelsNamed(given.toLowerCase());
    const operand = kind.parse(given);
    return operand && [1, 3, 4].includes(operand.size) ? [...operand.cast("float64").numbers()] : undefined;
  };
  const parse = (given: setting.Given): Colour | undefined => {
    const levels = levelsIn(given);
    if (!levels?.every(Number.isFinite)) return undefined;
    const [red, green = red, blue = red, alpha = 255] = levels;
    return [red, green, blue, alpha];
  };
  const expects = 'a colour (a grey, (r g b), (r g b a), a CSS name or "#rrggbb")';
  return new Setting(
    { expects, parse, show: (value) => (value[3] === 255 ? value.slice(0, 3) : value) },
    help,
    initial,
  );
}

export const isGrey = ([red, green, blue]: Colour): boolean => red === green && green === blue;

/** A colour as one pixel of a picture: at its white, and with its channels unless a number is given. */
export function channelsFor(given: Colour, picture: Grid, channels = picture.dims[2]): number[] {
  const [red, green, blue, alpha] = given;
  const grey = isGrey(given) ? red : 0.299 * red + 0.587 * green + 0.114 * blue;
  const levels = [[grey], [grey, alpha], [red, green, blue], given][channels - 1];
  const white = whiteOf(picture);
  if (isFloat(picture.type)) return levels.map((level) => (level * white) / 255);
  return levels.map((level) => Math.round((Math.min(255, Math.max(0, level)) * white) / 255));
}
