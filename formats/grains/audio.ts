import type { NdArray } from "ndarray";
import { allocate, checkGrid, fail, Grid, LANE_OF, showDims } from "../../runtime/index.ts";
import { MAX_U16, MAX_U32, whole } from "./checks.ts";
import { AUDIO_FORMATS } from "./codes.ts";
import { BaseGrain, checkInit, type GrainInit } from "./grain.ts";
import { channelsIn, pcmLength, SAMPLE_TYPES, type Samples, sampleFormatOf, storeValues, valuesOf } from "./pcm.ts";
import { Rational, Timestamp } from "./time.ts";

export interface AudioGrainInit extends GrainInit {
  /** A name, such as S24_INTERLEAVED, or a code. */
  readonly format: string | number;
  readonly channels: number;
  /** The number of samples in each channel. */
  readonly samples: number;
  /** 48000 by default. With `samples` it gives the default rate. */
  readonly sampleRate?: number;
}

const soundOf = (init: AudioGrainInit) => ({
  format: AUDIO_FORMATS.nameOf(checkInit(init).format),
  channels: whole("channels", init.channels, MAX_U16),
  samples: whole("samples", init.samples),
  sampleRate: whole("sampleRate", init.sampleRate ?? 48000),
});

abstract class SoundGrain extends BaseGrain {
  readonly format: string;
  readonly channels: number;
  readonly samples: number;
  readonly sampleRate: number;

  constructor(init: AudioGrainInit, data?: Uint8Array) {
    const { format, channels, samples, sampleRate } = soundOf(init);
    super(init.rate === undefined ? { ...init, rate: new Rational(sampleRate, samples) } : init, data);
    this.format = format;
    this.channels = channels;
    this.samples = samples;
    this.sampleRate = sampleRate;
  }

  get formatCode(): number {
    return AUDIO_FORMATS.codeOf(this.format);
  }

  override get finalTimestamp(): Timestamp {
    const { originTimestamp, samples, sampleRate } = this;
    return samples && sampleRate ? originTimestamp.plus(Timestamp.ofCount(samples - 1, sampleRate)) : originTimestamp;
  }
}

function silence(init: AudioGrainInit): Uint8Array {
  const length = pcmLength(soundOf(init));
  return length <= MAX_U32 ? new Uint8Array(length) : fail("the samples are past the limit of 4 GiB in a grain");
}

/** Uncoded samples. Without `data` it is silent. */
export class AudioGrain extends SoundGrain {
  readonly type = "audio";

  constructor(init: AudioGrainInit) {
    super(init, checkInit(init).data ?? silence(init));
  }

  /** A grain of [samples, channels], or of [samples]. Values are cast to the format's type, and not scaled. */
  static fromGrid(sound: Grid, init: Omit<AudioGrainInit, "channels" | "samples" | "data">): AudioGrain {
    const [samples, channels = 1] = checkGrid("sound", sound).dims;
    if (sound.dims.length < 1 || sound.dims.length > 2)
      fail(`expected sound of dims [samples, channels], got ${showDims(sound.dims)}`);
    const grain = new AudioGrain({ ...init, channels, samples, data: undefined });
    const numbers = sound.cast(SAMPLE_TYPES[sampleFormatOf(grain.format).type].gridType).numbers();
    const values = valuesOf(grain, grain.data);
    channelsIn(grain, values).forEach((view, channel) => {
      for (let i = 0; i < samples; i++) view.set(i, numbers[i * channels + channel]);
    });
    storeValues(grain, values, grain.data);
    return grain;
  }

  /** The samples of each channel, as views of `data`. Samples of three bytes are copies. */
  views(): NdArray<Samples>[] {
    return channelsIn(this, valuesOf(this, this.data));
  }

  /** The samples as [samples, channels] of int16, int32, float32 or float64, in memory of their own. */
  toGrid(): Grid {
    const { samples, channels } = this;
    const views = this.views();
    const values = allocate(LANE_OF[SAMPLE_TYPES[sampleFormatOf(this.format).type].gridType], samples * channels);
    views.forEach((view, channel) => {
      for (let i = 0; i < samples; i++) values[i * channels + channel] = view.get(i);
    });
    return Grid.from([samples, channels], values);
  }
}

export interface CodedAudioGrainInit extends AudioGrainInit {
  /** How many samples at the start, and at the end, are not part of the sound. */
  readonly priming?: number;
  readonly remainder?: number;
}

export class CodedAudioGrain extends SoundGrain {
  readonly type = "coded_audio";
  readonly priming: number;
  readonly remainder: number;

  constructor(init: CodedAudioGrainInit) {
    super(init);
    this.priming = whole("priming", init.priming ?? 0);
    this.remainder = whole("remainder", init.remainder ?? 0);
  }
}
