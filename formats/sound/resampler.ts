// Changes the rate of sound by a windowed sinc. FFmpeg cannot serve, since the sounds of a mix may start at any time.

/** The zero crossings on each side of the kernel's middle. */
const LOBES = 16;
/** How many places between two samples have a kernel of their own. Those between are interpolated. */
const PHASES = 128;

export class Resampler {
  /** How many frames of the source are needed on each side of a place. */
  readonly reach: number;
  readonly #step: number;
  readonly #kernels: Float32Array;

  constructor(from: number, to: number) {
    const cutoff = 0.95 * Math.min(1, to / from);
    const reach = Math.ceil(LOBES / cutoff);
    this.reach = reach;
    this.#step = from / to;
    this.#kernels = Float32Array.from({ length: (PHASES + 1) * 2 * reach }, (_, index) => {
      const distance = (index % (2 * reach)) - reach + 1 - Math.floor(index / (2 * reach)) / PHASES;
      const [angle, turn] = [Math.PI * cutoff * distance, (Math.PI * distance) / reach];
      const blackman = 0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn);
      return cutoff * blackman * (angle === 0 ? 1 : Math.sin(angle) / angle);
    });
  }

  /** Gives `count` frames from `first` on, at the new rate. `read` gives frames of the source, interleaved. */
  resample(
    first: number,
    count: number,
    channels: number,
    read: (from: number, count: number) => Float32Array,
  ): Float32Array {
    const { reach } = this;
    const kernels = this.#kernels;
    const taps = 2 * reach;
    const origin = Math.floor(first * this.#step);
    const source = read(origin - reach + 1, Math.ceil(count * this.#step) + taps + 1);
    const target = new Float32Array(count * channels);
    if (source.every((sample) => sample === 0)) return target;
    for (let frame = 0; frame < count; frame++) {
      const place = (first + frame) * this.#step - origin;
      const whole = Math.floor(place);
      const phase = (place - whole) * PHASES;
      const kernel = Math.floor(phase) * taps;
      for (let channel = 0; channel < channels; channel++) {
        let before = 0;
        let after = 0;
        for (let tap = 0, at = whole * channels + channel; tap < taps; tap++, at += channels) {
          before += source[at] * kernels[kernel + tap];
          after += source[at] * kernels[kernel + taps + tap];
        }
        target[frame * channels + channel] = before + (after - before) * (phase % 1);
      }
    }
    return target;
  }
}
