import type { Samples } from "../../../formats/media.ts";
import type { Box } from "../../../runtime/index.ts";
import type { Analysis } from "./analysis.ts";

export interface SoundSettings {
  readonly bands: number;
  readonly volume: number;
  readonly loop: boolean;
}

export type SoundBox = Box<SoundSettings>;

/** A sound at one moment. */
export interface Moment {
  readonly ring: Samples;
  /** The frame of the ring that is the present. */
  readonly frame: number;
  readonly analysis: Analysis;
}

/** What `#sound` listens to. It reports its own problems, and is silent after them. */
export interface SoundSource {
  /** Comes up to the present logical time. Gives nothing while there is no sound to measure. */
  advance(): Moment | undefined;
  /** 0 while it is not known. */
  readonly channels: number;
  /** Whether it has come to its end since this was last asked. */
  takeEnd(): boolean;
  seek(seconds: number): void;
  /** To be called after the volume or `loop` has changed, and `advance` before. */
  update(): void;
  close(): void;
}
