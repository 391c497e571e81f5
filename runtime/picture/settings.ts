// The kinds of setting that the visual objects share.
import { alternatives, type Edge, type Grid, setting } from "../index.ts";
import { type Given, Setting, type Settings } from "../patch/settings.ts";

/** A number, fractions included, that must lie in a range. */
export function bounded(help: string, initial: number, least: number, most = Infinity): Setting<number> {
  const { kind } = setting.number(help, initial);
  const expects = most === Infinity ? `a number of ${least} or more` : `a number from ${least} to ${most}`;
  const parse: typeof kind.parse = (given) => {
    const value = kind.parse(given);
    return value !== undefined && value >= least && value <= most ? value : undefined;
  };
  return new Setting({ ...kind, expects, parse }, help, initial);
}

export const fromZeroToOne = (amount: number): number => Math.min(1, Math.max(0, amount));

/** Makes each setting an argument and an inlet, in the order given. */
export function inOrder<S extends Settings>(settings: S, firstInlet = 1): { settings: S; args: (keyof S & string)[] } {
  const entries = Object.entries(settings).map(([name, each], i) => [name, each.at(firstInlet + i)]);
  return { settings: Object.fromEntries(entries), args: Object.keys(settings) };
}

/** A length is a fraction of the picture's height. Where a whole height makes no sense, 1 and up count pixels. */
export function length(help: string, initial: number): Setting<number> {
  return bounded(`${help} Below 1 it is a fraction of the height, and from 1 up it counts pixels.`, initial, 0);
}

export const inPixels = (given: number, { dims }: Grid): number => (given < 1 ? given * dims[0] : given);

export function edge(initial: Edge): Setting<Edge> {
  const { kind, help } = setting.choice("What lies beyond the picture.", ["wrap", "clamp", "mirror", "zero"]);
  return new Setting(kind, help, initial);
}

/** A list of numbers, fractions included, of one of these lengths. */
export function numbers(help: string, initial: readonly number[], lengths: number[]): Setting<readonly number[]> {
  const { kind } = setting.operand(help);
  const parse = (given: Given): number[] | undefined => {
    const operand = kind.parse(given);
    if (!operand || !lengths.includes(operand.size)) return undefined;
    const values = [...operand.cast("float64").numbers()];
    return values.every(Number.isFinite) ? values : undefined;
  };
  return new Setting({ expects: `${alternatives(lengths)} numbers`, parse, show: (value) => value }, help, initial);
}
