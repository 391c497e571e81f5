// The sound of a run that is being recorded, mixed as logical time passes and handed to the encoder with each frame.
import { closeSync, ftruncateSync, readSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { attempt } from "../../runtime/index.ts";
import { openNamelessFile } from "../io/nameless.ts";
import type { SampleFormat } from "../media.ts";
import { Resampler } from "./resampler.ts";
import type { SoundSink } from "./tap.ts";

/** Every encoder that a container falls back on takes this many. */
const MAX_CHANNELS = 6;
/** Samples that have been taken are dropped when there are this many bytes of them. */
const MAX_SPENT_BYTES = 1 << 24;

/** The sounds of one rate and number of channels. They wait in a file, since under a still picture they may last hours. */
class Mix {
  readonly format: SampleFormat;
  resampler: Resampler | undefined;
  readonly #descriptor = openNamelessFile(tmpdir(), "wx+");
  readonly #frameBytes: number;
  /** The frames at the start and the end of the file. */
  #first: number;
  #end = 0;

  constructor(format: SampleFormat, first: number) {
    this.format = format;
    this.#frameBytes = Float32Array.BYTES_PER_ELEMENT * format.channels;
    this.#first = first;
  }

  read(frame: number, count: number): Float32Array {
    const samples = new Float32Array(count * this.format.channels);
    const known = samples.subarray(Math.max(0, this.#first - frame) * this.format.channels);
    if (known.length > 0)
      readSync(this.#descriptor, known, 0, known.byteLength, Math.max(0, frame - this.#first) * this.#frameBytes);
    return samples;
  }

  add(frame: number, samples: Float32Array, volume: number): void {
    const sum = this.read(frame, samples.length / this.format.channels);
    // A file of floats may hold NaN, which encoders refuse.
    for (let i = 0; i < sum.length; i++) if (Number.isFinite(samples[i])) sum[i] += volume * samples[i];
    this.#write(Math.max(frame, this.#first), sum.subarray(Math.max(0, this.#first - frame) * this.format.channels));
  }

  /** Keeps the file small through a stream that never ends. */
  dropBefore(frame: number): void {
    const left = Math.max(0, this.#end - frame);
    if ((frame - this.#first) * this.#frameBytes < MAX_SPENT_BYTES || left * this.#frameBytes > MAX_SPENT_BYTES) return;
    const kept = this.read(frame, left);
    ftruncateSync(this.#descriptor);
    this.#first = frame;
    this.#write(frame, kept);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #write(frame: number, samples: Float32Array): void {
    const position = (frame - this.#first) * this.#frameBytes;
    for (let done = 0; done < samples.byteLength; )
      done += writeSync(this.#descriptor, samples, done, samples.byteLength - done, position + done);
    this.#end = Math.max(this.#end, frame + samples.length / this.format.channels);
  }
}

/** Mono goes to left and right, and so does half of each channel that the target lacks. */
function addChannels(source: Float32Array, from: number, target: Float32Array, to: number): void {
  for (let channel = 0; channel < from; channel++) {
    const gain = channel < to ? 1 : 0.5;
    for (const place of from === 1 || channel >= to ? [0, 1] : [channel])
      for (let i = channel, j = place; j < target.length; i += from, j += to) target[j] += gain * source[i];
  }
}

export class Soundtrack implements SoundSink {
  /** The logical time at which the recording starts, in seconds. */
  readonly #start: number;
  readonly #mixes: Mix[] = [];
  #format: SampleFormat | undefined;
  #taken = 0;

  constructor(startMs: number) {
    this.#start = startMs / 1000;
  }

  get isSilent(): boolean {
    return this.#mixes.length === 0;
  }

  /** It is settled when it is first asked for, by the sounds so far. It is stereo at the least, for those to come. */
  get format(): SampleFormat {
    const formats = this.#mixes.map(({ format }) => format);
    this.#format ??= {
      rate: formats.length > 0 && formats.every(({ rate }) => rate === 44_100) ? 44_100 : 48_000,
      channels: Math.min(MAX_CHANNELS, Math.max(2, ...formats.map(({ channels }) => channels))),
    };
    return this.#format;
  }

  add(format: SampleFormat, frame: number, samples: Float32Array, volume: number): void {
    attempt("cannot keep the sound for the recording", () =>
      this.#mixFor(format).add(frame - Math.round(this.#start * format.rate), samples, volume),
    );
  }

  /** The samples that have not been taken, up to that many seconds into the recording. */
  take(seconds: number): Float32Array {
    const { rate, channels } = this.format;
    const first = this.#taken;
    const count = Math.max(0, Math.round(seconds * rate) - first);
    const sum = new Float32Array(count * channels);
    this.#taken += count;
    for (const mix of this.#mixes) {
      const { format } = mix;
      if (format.rate !== rate) mix.resampler ??= new Resampler(format.rate, rate);
      const samples = mix.resampler?.resample(first, count, format.channels, (...span) => mix.read(...span));
      addChannels(samples ?? mix.read(first, count), format.channels, sum, channels);
      mix.dropBefore(Math.floor((first * format.rate) / rate) - (mix.resampler?.reach ?? 0));
    }
    return sum;
  }

  close(): void {
    for (const mix of this.#mixes.splice(0)) mix.close();
  }

  #mixFor({ rate, channels }: SampleFormat): Mix {
    const known = this.#mixes.find(({ format }) => format.rate === rate && format.channels === channels);
    if (known) return known;
    const mix = new Mix({ rate, channels }, Math.floor((this.#taken * rate) / (this.#format?.rate ?? rate)));
    this.#mixes.push(mix);
    return mix;
  }
}
