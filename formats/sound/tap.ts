// How the sound of a run reaches a recording.
import type { SampleFormat } from "../media.ts";

export interface SoundSink {
  /** Adds samples to what is there from that frame on. Frame 0 is at logical time 0. */
  add(format: SampleFormat, frame: number, samples: Float32Array, volume: number): void;
}

export const soundTap: {
  /** That of the recording which is under way, if it can carry sound. */
  sink?: SoundSink;
  /** For each `#sound` box, a function that makes it give the sink its sound up to the present. */
  readonly boxes: Set<() => void>;
} = { boxes: new Set() };
