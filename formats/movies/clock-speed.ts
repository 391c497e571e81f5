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

interface Timed {
  readonly grid: Grid;
  readonly time: number;
}

export class ClockSpeed {
  readonly #sink: PacedSink;
  /** A grid leaves only once it is written, since Ctrl-C may break in while FFmpeg starts. */
  readonly #held: Timed[] = [];
  #isSettled = false;
  #beat: number | undefined;
  #last: Timed | undefined;

  constructor(sink: PacedSink) {
    this.#sink = sink;
  }

  add(grid: Grid, time: number): void {
    this.#held.push({ grid, time });
    if (this.#isSettled || this.#held.length === SAMPLED_GRIDS) this.flush();
  }

  /** Settles the rate by the grids so far, and writes them. */
  flush(): void {
    const held = this.#held;
    if (!this.#isSettled && held.length > 0) this.#settle(held);
    while (held.length > 0) {
      try {
        this.#write(held[0]);
      } finally {
        held.shift();
      }
    }
  }

  #settle(held: readonly Timed[]): void {
    const times = [...new Set(held.map(({ time }) => time))];
    // A grid at load may share its moment with the clock's first.
    const isClocked = times.length > 1 && times.length >= held.length - Number(held[0].time === held[1].time);
    this.#beat = isClocked ? beatOf(times) : undefined;
    const rate = this.#beat === undefined ? undefined : rateOfBeat(this.#beat);
    this.#sink.begin(rate && `${rate.frames}/${rate.seconds}`);
    this.#isSettled = true;
  }

  #write(next: Timed): void {
    const last = this.#last;
    const gap = next.time - (last?.time ?? -Infinity);
    if (last && this.#beat && gap <= MAX_FILLED_MS)
      for (let beats = Math.round(gap / this.#beat); beats > 1; beats--) this.#sink.write(last.grid);
    this.#last = next;
    this.#sink.write(next.grid);
  }
}
