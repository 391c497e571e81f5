// Between the delays of an animation and the times of its frames.
import type { Grid } from "../../runtime/index.ts";
import type { Timing } from "../io/description.ts";
import type { EncodeOptions } from "../io/format.ts";
import { fractionOf } from "../io/framerate.ts";

/** For frames that have no time of their own: 25 a second. */
export const FRAME_MILLISECONDS = 40;
/** Browsers show a frame whose delay is this or less for `DEFAULT_DELAY` instead. */
const IGNORED_DELAY = 10;
const DEFAULT_DELAY = 100;

/** The times at which viewers show frames with these delays. */
export function timingsOf(delays: readonly number[], obeysAll = false): Timing[] {
  let end = 0;
  return delays.map((delay) => {
    const isIgnored = obeysAll ? delay === 0 : delay <= IGNORED_DELAY;
    const start = end;
    const duration = isIgnored ? DEFAULT_DELAY : delay;
    end += duration;
    return { start, duration, ...(isIgnored && { statedDelay: delay }) };
  });
}

export type AnimationOptions = EncodeOptions & { readonly framerate?: string };

/** The delays that a format can state, in milliseconds. */
export interface DelayRange {
  readonly unit: number;
  readonly shortest: number;
  readonly longest: number;
  /** Whether a delay too short to be obeyed can be written as it was read. */
  readonly keepsStated?: boolean;
}

/**
 * Which frames to write, and the delay of each. Times are rounded and not delays, so that errors do not add up. A
 * frame that comes too soon is left out, and one that lasts too long is repeated.
 */
export function animationFor(
  given: readonly Grid[],
  { descriptions = [], filtering, framerate, warn }: AnimationOptions,
  { unit, shortest, longest, keepsStated }: DelayRange,
): { frames: Grid[]; delays: number[]; plays: number } {
  const count = given.length;
  const step = framerate === undefined ? FRAME_MILLISECONDS : 1000 / fractionOf(framerate);
  const timeOf = (i: number): Timing => descriptions[i]?.time ?? { start: i * step, duration: step };
  const last = timeOf(count - 1);
  const frames: Grid[] = [];
  const delays: number[] = [];
  let dropped = 0;
  let written = 0;
  for (let i = 0; i < count; i++) {
    const end = i + 1 < count ? timeOf(i + 1).start : last.start + last.duration;
    const due = Math.round((end - timeOf(0).start) / unit) * unit - written;
    if (due < shortest && i + 1 < count) {
      dropped++;
      continue;
    }
    const { statedDelay, duration } = timeOf(i);
    written += due;
    for (let left = Math.max(due, shortest); left > 0; ) {
      const delay = left > longest ? Math.min(longest, left - shortest) : left;
      frames.push(given[i]);
      delays.push(keepsStated && delay === duration ? (statedDelay ?? delay) : delay);
      left -= delay;
    }
  }
  if (dropped > 0)
    (filtering?.warn ?? warn)?.(
      `${dropped} of its ${count} frames are left out, since viewers show none for less than ${shortest} ms`,
    );
  return { frames, delays, plays: descriptions[0]?.plays ?? 0 };
}
