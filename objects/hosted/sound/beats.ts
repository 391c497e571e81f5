// Finds the starts of beats: moments at which the sound gets louder than it has just been, by a good part of what
// recent beats did.
import { bandEdges, type Spectrum } from "./spectrum.ts";

const EDGES = bandEdges(6);
/** A hop is compared with the loudest of this long before it, leaving out the latest, whose windows overlap its own. */
const MEMORY_SECONDS = 0.1;
const OVERLAPPING_HOPS = 2;
const MIN_GAP_SECONDS = 0.1;
/** The rise must pass each of these: a floor, a part of the level before it, and a part of the strongest recent rise. */
const MIN_RISE = 0.08;
const PART_OF_LEVEL = 0.12;
const PART_OF_STRONGEST = 0.4;
const STRONGEST_HALF_LIFE_SECONDS = 2;
const ONSET_BLOCKS = 32;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Where in a window the samples first grow past those at its start, from 0 to 1. */
function onsetIn(samples: Float32Array): number {
  const peaks = new Float32Array(ONSET_BLOCKS);
  const length = samples.length / ONSET_BLOCKS;
  for (let i = 0; i < samples.length; i++) {
    const block = Math.floor(i / length);
    peaks[block] = Math.max(peaks[block], Math.abs(samples[i]));
  }
  const before = Math.max(...peaks.subarray(0, ONSET_BLOCKS / 4));
  const block = peaks.findIndex((peak) => peak > before + (Math.max(...peaks) - before) / 4);
  // A block early, so that a beat exactly on a frame is not put off to the next.
  return block < 0 ? 0.5 : (block - 1) / ONSET_BLOCKS;
}

export class BeatFinder {
  readonly #rate: number;
  readonly #memoryHops: number;
  readonly #fading: number;
  readonly #history: { readonly levels: readonly number[]; readonly power: number }[] = [];
  #strongest = 0;
  #lastBeat = -Infinity;

  constructor(rate: number, hop: number) {
    this.#rate = rate;
    this.#memoryHops = Math.ceil((MEMORY_SECONDS * rate) / hop);
    this.#fading = 0.5 ** (hop / rate / STRONGEST_HALF_LIFE_SECONDS);
  }

  /** Takes the spectrum of each hop, whose window ends at that frame. Gives the frame at which a new beat began. */
  next(spectrum: Spectrum, end: number): number | undefined {
    const powers = spectrum.powers(EDGES);
    const levels = powers.map((power) => Math.sqrt(Math.sqrt(power)));
    const power = sum(powers);
    const before = levels.map(() => 0);
    let powerBefore = 0;
    for (const earlier of this.#history.slice(0, -OVERLAPPING_HOPS)) {
      powerBefore = Math.max(powerBefore, earlier.power);
      for (let band = 0; band < before.length; band++) before[band] = Math.max(before[band], earlier.levels[band]);
    }
    if (this.#history.push({ levels, power }) > this.#memoryHops) this.#history.shift();

    const rise = sum(levels.map((level, band) => Math.max(0, level - before[band])));
    const threshold = Math.max(MIN_RISE, PART_OF_LEVEL * sum(before), PART_OF_STRONGEST * this.#strongest);
    // The sudden end of a note also spreads into other bands, but has less power in all.
    const isLouder = power > 1.05 * powerBefore;
    this.#strongest = Math.max(isLouder ? rise : 0, this.#strongest * this.#fading);
    if (rise <= threshold || !isLouder || end - this.#lastBeat < MIN_GAP_SECONDS * this.#rate) return undefined;
    this.#lastBeat = end;
    return end - Math.round(spectrum.size * (1 - onsetIn(spectrum.samples)));
  }
}
