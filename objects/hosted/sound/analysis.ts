// Measures a sound in short overlapping windows, so that no click falls between two frames of the picture.
import type { Samples } from "../../../formats/media.ts";
import { BeatFinder } from "./beats.ts";
import { bandEdges, Spectrum } from "./spectrum.ts";

const WINDOW_SECONDS = 0.023;
const HOPS_A_WINDOW = 4;
/** Bands too narrow for that window are measured in one that is this many times as long. */
const LONG_WINDOWS = 4;
/** A level is the highest since the last was asked for, but from no further back than this. */
const PEAK_HOLD_SECONDS = 0.06;
/** A window is centred on the present where the samples after it are known. */
const CENTRING_SECONDS = 0.01;
/** Loudness grows as power to this exponent (Stevens's law). */
const LOUDNESS_EXPONENT = 0.3;

/** The samples around the present that an analysis reads. */
export const LOOK_AHEAD_SECONDS = 0.03;
export const LOOK_BACK_SECONDS = 0.2;

export class Analysis {
  readonly #ring: Samples;
  readonly #hop: number;
  readonly #short: Spectrum;
  #long: Spectrum | undefined;
  readonly #beatFinder: BeatFinder;
  /** Where the window of the last hop ended. */
  #measured = 0;
  /** Where the window of the last level that was given ended. */
  #reported = -Infinity;
  #edges: readonly number[] = [];
  #recent: { readonly end: number; readonly powers: readonly number[] }[] = [];
  /** The beats that are still to be told of, by their first frames. */
  #beats: number[] = [];
  readonly #firstFrame: number;

  /** The ring must have begun. Beats before the first frame are not told of. */
  constructor(ring: Samples, firstFrame: number) {
    const size = Math.max(64, 2 ** Math.round(Math.log2(ring.rate * WINDOW_SECONDS)));
    this.#ring = ring;
    this.#hop = size / HOPS_A_WINDOW;
    this.#short = new Spectrum(size, ring.rate, ring.channels);
    this.#beatFinder = new BeatFinder(ring.rate, this.#hop);
    this.#firstFrame = firstFrame - this.#hop;
  }

  /** Measures the hops that end between those frames, if it has not yet. */
  measure(from: number, to: number, bands: number): void {
    const hop = this.#hop;
    if (this.#edges.length !== bands + 1) {
      this.#edges = bandEdges(bands);
      this.#recent = [];
    }
    for (let end = Math.max(this.#measured, from - (from % hop)) + hop; end <= to; end += hop) {
      this.#short.measure(this.#ring, end);
      this.#recent.push({ end, powers: this.#short.powers(this.#edges) });
      const beat = this.#beatFinder.next(this.#short, end);
      // Of the beats that are past, one is enough to remember.
      if (beat !== undefined && beat >= this.#firstFrame) this.#beats = [...this.#beats.slice(-1), beat];
      this.#measured = end;
    }
    const oldest = this.#measured - (PEAK_HOLD_SECONDS + LOOK_AHEAD_SECONDS) * this.#ring.rate;
    this.#recent = this.#recent.filter(({ end }) => end >= oldest);
  }

  /** Whether a beat has begun by this frame that has not been told of. */
  takeBeat(frame: number): boolean {
    const count = this.#beats.length;
    this.#beats = this.#beats.filter((beat) => beat > frame);
    return this.#beats.length < count;
  }

  /** The loudness of each band at this frame, in which a sine of full scale is 1. */
  takeLevels(frame: number): number[] {
    const { rate, channels } = this.#ring;
    const edges = this.#edges;
    const end = Math.min(frame + Math.round(CENTRING_SECONDS * rate), this.#measured);
    const since = Math.max(Math.min(this.#reported, end - this.#hop), end - PEAK_HOLD_SECONDS * rate);
    const hops = this.#recent.filter((each) => each.end > since && each.end <= end);
    this.#reported = end;
    const isNarrow = (band: number): boolean => edges[band + 1] - edges[band] < 2 * this.#short.binHz;
    if (isNarrow(0)) {
      this.#long ??= new Spectrum(LONG_WINDOWS * this.#short.size, rate, channels);
      this.#long.measure(this.#ring, end);
    }
    const fine = isNarrow(0) ? this.#long?.powers(edges) : undefined;
    return edges.slice(1).map((_, band) => {
      const power = fine && isNarrow(band) ? fine[band] : Math.max(0, ...hops.map(({ powers }) => powers[band]));
      return power ** LOUDNESS_EXPONENT;
    });
  }
}
