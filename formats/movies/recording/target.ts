// What a recording writes to.
import type { Grid } from "../../../runtime/index.ts";
import type { SampleFormat } from "../../media.ts";
import type { Rate } from "./rate.ts";

export interface RecordingSettings {
  readonly framerate?: string;
  readonly quality?: number;
  readonly codec?: string;
  /** Whether the run goes flat out, so that nobody minds a pause. */
  readonly fast?: boolean;
}

/** A file, a numbered series, a stream or a virtual camera. */
export interface RecordingTarget {
  /** Whether its frames have times. If not, each picture is written as it comes. */
  readonly isTimed: boolean;
  /** Whether someone watches as it goes, so that it needs frames at once, at a rate that players take. */
  readonly isLive: boolean;
  /**
   * "always" has a track from the start, silent or not. "if heard" drops a silent one at the end. "if playing" cannot,
   * and has one only for sound that comes with the first frames.
   */
  readonly holdsSound: "always" | "if heard" | "if playing" | "never";
  /** Comes before the first frame of a timed target. Without a rate, the format's own serves. */
  begin(rate: Rate | undefined, sound: SampleFormat | undefined): void;
  /** Takes a frame, and the samples that follow those so far. */
  write(picture: Grid, samples?: Float32Array): void;
  /** Forgets the frames so far, if it can. */
  restart(): boolean;
  /** Takes the last samples. */
  close(samples: Float32Array | undefined, isSilent: boolean): void;
}
