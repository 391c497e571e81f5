// How the times of frames go into a movie.
import type { Description, Timing } from "../io/description.ts";
import { fractionOf } from "../io/framerate.ts";
import type { Encoder } from "./codecs.ts";
import type { Container } from "./containers.ts";

export interface Pace {
  /** Whether each frame comes with its own time. Otherwise it follows the last at the rate. */
  readonly isTimed: boolean;
  /** The usual rate, as a fraction. */
  readonly framerate: string;
  /** Whether the file can have only that rate, so that frames are repeated to fill their time. */
  readonly isFixed: boolean;
  /** The ticks in a second. */
  readonly timescale: number;
  /** The last frame, if the frames do not keep to the rate. */
  readonly last?: Timing;
}

const MAX_FIXED_RATE = 60;
/** Enough to give several results of one frame a time each. */
const MIN_TIMESCALE = 10_000;
/** MPEG-4 has 16 bits for it. */
const MPEG4_TIMESCALE = 60_000;

const finer = (ticks: number): number => ticks * Math.ceil(MIN_TIMESCALE / ticks);

/** The slowest rate at which every delay is a whole number of frames. */
function commonRate(schedule: readonly Timing[]): number {
  const isWhole = (frames: number): boolean => Math.abs(frames - Math.round(frames)) < 0.01 && frames > 0.5;
  for (let rate = 1; rate < MAX_FIXED_RATE; rate++)
    if (schedule.every(({ duration }) => isWhole((duration * rate) / 1000))) return rate;
  return MAX_FIXED_RATE;
}

function paceOfSource(
  { movie, schedule }: Description,
  first: Timing,
  isFixed: boolean,
): Omit<Pace, "isFixed" | "isTimed"> {
  if (movie) {
    const { framerate, last, facts } = movie;
    if (!last) return { framerate, timescale: finer(Number.parseInt(framerate, 10)) };
    const fastest = Math.min(MAX_FIXED_RATE, Math.ceil(Math.max(...[framerate, ...facts.rates].map(fractionOf))));
    return { framerate: isFixed ? String(fastest) : framerate, timescale: finer(facts.timescale), last };
  }
  const steps = schedule ?? [first];
  const timescale = MIN_TIMESCALE;
  if (steps.every(({ duration }) => duration === steps[0].duration))
    return { framerate: `1000000/${Math.round(1000 * steps[0].duration)}`, timescale: 3 * timescale };
  return { framerate: String(commonRate(steps)), timescale, last: steps.at(-1) };
}

export const steadyPace = (framerate: string): Pace => ({
  isTimed: false,
  framerate,
  isFixed: true,
  timescale: MIN_TIMESCALE,
});

/** For a movie whose first frame has this description and time. */
export function paceFor(description: Description, first: Timing, { muxer }: Container, { name }: Encoder): Pace {
  const isFixed = muxer === "avi" || muxer === "mpeg" || /^(mpeg[12]video|dvvideo|h26[13])/.test(name);
  const pace = paceOfSource(description, first, isFixed);
  const isTooFine = name === "mpeg4" && pace.timescale > MPEG4_TIMESCALE;
  return { ...pace, isTimed: true, isFixed, timescale: isTooFine ? MPEG4_TIMESCALE : pace.timescale };
}
