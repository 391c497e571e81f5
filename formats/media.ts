// What a host gives the boxes that play sound and movies or listen to MIDI. Under Node, FFmpeg and RtMidi provide it.
// No call here waits for an event, so a host that decodes asynchronously answers with what it has so far.
import type { Grid } from "../runtime/index.ts";
import type { Session } from "../runtime/patch/session.ts";
import type { Owner } from "./io/format.ts";

export interface SampleFormat {
  readonly rate: number;
  readonly channels: number;
}

/** A sound that is being decoded. A frame is one sample of each channel. `rate` is 0 until decoding has begun. */
export interface Samples extends SampleFormat {
  /** The number of frames that have come. It goes on rising through the loops of a file. */
  readonly written: number;
  /** The frames in the whole file, or 0 while that is not known. */
  readonly fileLength: number;
  /** Whether no more frames will come. */
  readonly isFinished: boolean;
  /** Whether the stream's `check` has something to report. */
  readonly hasProblem: boolean;
  /** Fills the target, interleaved, from that frame on, with silence for frames that are not there. */
  read(from: number, target: Float32Array): Float32Array;
  /** Says that the frames before this one are no longer needed. */
  release(frame: number): void;
  /** Blocks until that many frames have come or no more will. Gives false after a timeout, or where it cannot block. */
  waitFor(frames: number, timeoutMs: number): boolean;
}

export interface SoundStream {
  readonly samples: Samples;
  /** Throws the decoder's failure, or warns of damage that it passed over. Either happens once. */
  check(warn: (problem: string) => void): void;
  close(): void;
}

/** What a speaker is to play. Times are logical, in milliseconds. */
export interface SpeakerCue {
  readonly samples: Samples;
  /** When frame 0 is due. */
  readonly origin: number;
  /** How much of the start is not played. */
  readonly silentMs: number;
  readonly volume: number;
}

export interface Playback {
  change(cue: SpeakerCue): void;
  /** Called several times a second, so that it can keep in step with logical time. */
  follow(): void;
  close(): void;
}

export interface SoundHost {
  /** Fails if the file cannot be opened. Gives false for a pipe, which can stall and cannot seek. */
  checkFile(path: string): boolean;
  /** Frame 0 comes `skipped` whole seconds into the file. */
  openFile(path: string, reading: { readonly skipped: number; readonly loops: boolean }): SoundStream;
  openMicrophone(device: string | undefined): SoundStream;
  /** The cue's samples have begun. `onLoss` is called if the output goes away. */
  play(session: Session, cue: SpeakerCue, onLoss: () => void): Playback;
  /** Called at logical time 0. It may hold that time back until the outputs run, so that the first note is heard. */
  startTogether(session: Session, playbacks: readonly Playback[]): void;
}

export interface ClipFrame {
  readonly number: number;
  readonly picture: Grid;
}

/** The frames of a movie or an animation, by their times. */
export interface Clip {
  /** In seconds, or 0 while the file is still being opened. */
  readonly duration: number;
  /** The frame on show at that time, or the nearest so far decoded. `loops` says that the start will be wanted next. */
  frameAt(seconds: number, loops: boolean): ClipFrame | undefined;
  close(): void;
}

export interface MidiPorts {
  /** The inputs that exist now. Two may have one name. */
  names(): string[];
  /** Opens the input at that index of `names`, and gives the function that closes it. */
  open(index: number, receive: (bytes: readonly number[]) => void): () => void;
  close(): void;
}

export interface Media {
  readonly sound: SoundHost;
  openClip(path: string, owner: Owner): Clip;
  /** A host without this hears only the ports of the page. */
  openMidiPorts?(): MidiPorts;
}

declare module "../runtime/host.ts" {
  interface Host {
    readonly media: Media;
  }
}
