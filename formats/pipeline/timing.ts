// When each frame and each result is shown.
import type { Description, Timing } from "../io/description.ts";
import { fractionOf } from "../io/framerate.ts";
import { MOVIE_SETTINGS } from "../movies/settings.ts";
import { FRAME_MILLISECONDS } from "../pictures/timing.ts";

export class Timetable {
  /** The milliseconds of a frame at `--framerate`. */
  readonly #forcedDuration: number | undefined;

  constructor(framerate: string | undefined) {
    const rate = framerate === undefined ? undefined : MOVIE_SETTINGS.framerate.parse("framerate", framerate);
    this.#forcedDuration = rate === undefined ? undefined : 1000 / fractionOf(rate);
  }

  ofFrame({ time }: Description, index: number): Timing {
    if (time && this.#forcedDuration === undefined) return time;
    const duration = this.#forcedDuration ?? FRAME_MILLISECONDS;
    return { start: index * duration, duration };
  }

  /** The description of one of a frame's `count` results, which follows `before` others in its output. */
  describeResult(frame: Description, index: number, count: number, before: number): Description {
    const { time } = frame;
    // At `--framerate` every result is one frame.
    if (this.#forcedDuration !== undefined) return { ...frame, time: this.ofFrame({}, before), schedule: undefined };
    if (!time || count === 1) return time ? frame : { ...frame, schedule: undefined };
    const duration = time.duration / count;
    return { ...frame, time: { start: time.start + index * duration, duration } };
  }
}
