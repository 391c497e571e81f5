// The kinds of setting that the visual objects share.
import { type Edge, setting } from "../index.ts";
import { Setting, type Settings } from "../patch/settings.ts";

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

export function edge(initial: Edge): Setting<Edge> {
  const { kind, help } = setting.choice("What lies beyond the picture.", ["wrap", "clamp", "mirror", "zero"]);
  return new Setting(kind, help, initial);
}
