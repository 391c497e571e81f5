// The setting `framerate` of movies and animations.
import { Grid, setting } from "../../runtime/index.ts";
import type { Given } from "../../runtime/patch/settings.ts";

const MIN_RATE = 0.001;
const MAX_RATE = 1000;

export function fractionOf(text = ""): number {
  const [top, bottom = 1] = text.split(/[/:]/).map(Number);
  return top / bottom;
}

/** 23.976, 29.97 and 59.94 are short for television's rates. */
function rateOf(given: Given): string | undefined {
  const text = given instanceof Grid ? "" : String(given);
  const rate = /^[\d.]+(\/\d+)?$/.test(text) ? fractionOf(text) : 0;
  if (!(rate >= MIN_RATE && rate <= MAX_RATE)) return undefined;
  const whole = Math.round(rate * 1.001);
  return [24, 30, 60].includes(whole) && Math.abs(rate - whole / 1.001) < 0.005 ? `${whole * 1000}/1001` : text;
}

const RATE = new setting.Setting(
  {
    expects: `a number from ${MIN_RATE} to ${MAX_RATE}, or a fraction such as 30000/1001`,
    parse: rateOf,
    show: (rate) => [rate],
  },
  "Frames a second to write. By default those of its clock, or 25.",
  "25",
);

export const FRAMERATE = setting.optional(RATE, "default");
