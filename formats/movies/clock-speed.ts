// The rate of a movie that `#out` writes under a clock. No grid is dropped.
import type { Grid } from "../../runtime/index.ts";
import { beatOf, rateOfBeat } from "./recording/rate.ts";

/** How many grids are held back to find the clock's beat. */
const SAMPLED_GRIDS = 5;
/** A clock that is late skips beats, whose frames are filled in. A longer gap than this is a pause, and is left out. */
const MAX_FILLED_MS = 1000;

export interface PacedSink {
  /** Comes before the first frame, with a fraction, or nothing if the grids keep to no clock. */
  begin(framerate: string | undefined): void;
  write(grid: Grid): void;
}

export class ClockSpeed {
  readonly #sink: PacedSink;
  #held: { readonly grid: Grid; readonly time: number }[] | undefined = [];
  #beat: number | undefined;
  #last: { readonly grid: Grid; readonly time: number } | undefined;

  constructor(sink: PacedSink) {
    this.#sink = sink;
  }

  add(grid: Grid, time: number): void {
    const held = this.#held;
    if (!held) this.#write(grid, time);
    else if (held.push({ grid, time }) === SAMPLED_GRIDS) this.flush();
  }

  /** Settles the rate by the grids so far, and writes them. */
  flush(): void {
    const held = this.#held ?? [];
    const times = [...new Set(held.map(({ time }) => time))];
    this.#held = undefined;
    if (held.length === 0) return;
    // A grid at load may share its moment with the clock's first.
    const isClocked = times.length > 1 && times.length >= held.length - Number(held[0].time === held[1].time);
    this.#beat = isClocked ? beatOf(times) : undefined;
    const rate = this.#beat === undefined ? undefined : rateOfBeat(this.#beat);
    this.#sink.begin(rate && `${rate.frames}/${rate.seconds}`);
    for (const { grid, time } of held) this.#write(grid, time);
  }

  #write(grid: Grid, time: number): void {
    const last = this.#last;
    if (last && this.#beat && time - last.time <= MAX_FILLED_MS)
      for (let beats = Math.round((time - last.time) / this.#beat); beats > 1; beats--) this.#sink.write(last.grid);
    this.#last = { grid, time };
    this.#sink.write(grid);
  }
}
