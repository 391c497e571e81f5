// The frame rate of a recording: the one that was asked for, or the patch's own, from the times of its first pictures.
import { fractionOf } from "../../io/framerate.ts";
import { MOVIE_SETTINGS } from "../settings.ts";

export interface Rate {
  readonly frames: number;
  readonly seconds: number;
}

const TOLERANCE_MS = 1e-5;
/** Pictures that keep to no beat of at least this many milliseconds are recorded at the rate of a screen. */
const MIN_BEAT_MS = 4;
const SCREEN_RATE = { frames: 60, seconds: 1 };
const MAX_RATE = 1000;
const MIN_RATE = 0.001;
/** MPEG-4 holds each term of a rate in 16 bits. */
const MAX_TERM = 65535;

const commonMeasure = (a: number, b: number): number =>
  b < TOLERANCE_MS ? a : commonMeasure(b, Math.abs(a - b * Math.round(a / b)));

/** The nearest fraction that every movie can hold, in its lowest terms. */
function asFraction(rate: number): Rate {
  const errorOf = (seconds: number): number => Math.abs(Math.round(rate * seconds) / seconds - rate);
  let best = 1;
  for (let seconds = 2; seconds * Math.max(1, rate) <= MAX_TERM && errorOf(best) > 1e-9 * rate; seconds++)
    if (errorOf(seconds) < errorOf(best)) best = seconds;
  return { frames: Math.round(rate * best), seconds: best };
}

/** The beat that two or more rising times keep to, if any. A clock that drops frames still shows it in the gaps. */
export function beatOf(times: readonly number[]): number | undefined {
  // The first picture is often one that is shown at load, before the clock starts.
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const steady = gaps.length > 2 ? gaps.slice(1) : gaps;
  const beat = steady.reduce(commonMeasure);
  const isEven = steady.every((gap) => Math.abs(gap - beat) < TOLERANCE_MS);
  return isEven || beat >= MIN_BEAT_MS ? beat : undefined;
}

export const rateOfBeat = (milliseconds: number | undefined): Rate =>
  milliseconds === undefined ? SCREEN_RATE : asFraction(Math.min(MAX_RATE, Math.max(MIN_RATE, 1000 / milliseconds)));

/** Takes what a movie's `framerate` does: 50, 29.97 or 30000/1001. */
export const parseRate = (text: string): Rate =>
  asFraction(fractionOf(MOVIE_SETTINGS.framerate.parse("--framerate", text) ?? ""));
