import type FFT from "fft.js";
import type { Samples } from "../../../formats/media.ts";
import { host } from "../../../runtime/host.ts";

const MIN_HZ = 40;
const MAX_HZ = 16_000;

/** The edges in hertz of bands that are evenly spaced in pitch. */
export const bandEdges = (bands: number): number[] =>
  Array.from({ length: bands + 1 }, (_, i) => MIN_HZ * (MAX_HZ / MIN_HZ) ** (i / bands));

/** The power by frequency of a Hann window of samples, as the mean over the channels. A sine of full scale has power 1. */
export class Spectrum {
  readonly size: number;
  readonly binHz: number;
  /** The frames that were measured last. */
  readonly samples: Float32Array;
  readonly #channels: number;
  readonly #fft: FFT;
  readonly #window: Float64Array;
  readonly #input: Float64Array;
  readonly #output: Float64Array;
  /** The power of all the bins below each. */
  readonly #below: Float64Array;

  constructor(size: number, rate: number, channels: number) {
    const Transform = host.load("fft.js");
    // Half of a sine's power is at positive frequencies, its mean square is 1/2, and that of the window 3/8.
    const scale = Math.sqrt(32 / 3 / channels) / size;
    this.size = size;
    this.binHz = rate / size;
    this.samples = new Float32Array(size * channels);
    this.#channels = channels;
    this.#fft = new Transform(size);
    this.#window = Float64Array.from({ length: size }, (_, i) => scale * Math.sin((Math.PI * (i + 0.5)) / size) ** 2);
    this.#input = new Float64Array(size);
    this.#output = new Float64Array(2 * size);
    this.#below = new Float64Array(size / 2 + 1);
  }

  /** Measures the frames that end before that one. */
  measure(ring: Samples, end: number): void {
    const { size, samples } = this;
    const input = this.#input;
    const output = this.#output;
    const below = this.#below.fill(0);
    ring.read(end - size, samples);
    for (let channel = 0; channel < this.#channels; channel++) {
      // A file of floats may hold NaN, which would stay in every later level.
      for (let i = 0; i < size; i++) input[i] = (samples[i * this.#channels + channel] || 0) * this.#window[i];
      this.#fft.realTransform(output, input);
      let sum = 0;
      for (let bin = 0; bin < size / 2; bin++) {
        sum += output[2 * bin] * output[2 * bin] + output[2 * bin + 1] * output[2 * bin + 1];
        below[bin + 1] += sum;
      }
    }
  }

  /** The power between each two edges. A bin that an edge cuts is shared. */
  powers(edges: readonly number[]): number[] {
    const below = edges.map((hertz) => {
      const place = Math.min(hertz / this.binHz + 0.5, this.size / 2);
      const lower = this.#below[Math.floor(place)];
      return lower + (this.#below[Math.ceil(place)] - lower) * (place % 1);
    });
    return below.slice(1).map((power, band) => Math.max(0, power - below[band]) || 0);
  }
}
