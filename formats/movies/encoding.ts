// One run of FFmpeg that writes a movie, while its caller makes the next frame.
import { copyFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { causeOf, fail, type Grid, PatchError } from "../../runtime/index.ts";
import type { Description, Timing } from "../io/description.ts";
import type { FileTarget } from "../io/format.ts";
import { unfinishedPath } from "../io/leftovers.ts";
import { openOutput } from "../io/output.ts";
import { Scratch } from "../io/scratch.ts";
import { encodingArgs, isIsoFile, muxerArgs, needsPadding } from "./arguments.ts";
import { type MovieDestination, openDestination, STANDARD_OUTPUT_URL } from "./destination.ts";
import { Feed } from "./feed.ts";
import { Child, causeIn, fileUrl, inputArgs, QUIET } from "./ffmpeg.ts";
import { frameHeader, soundBlock } from "./matroska.ts";
import type { EncoderSetup } from "./setup.ts";
import type { Ending } from "./subprocess.ts";

/** FFmpeg's status is a success after some faults in writing. */
const WRITING_FAULT = /Error (writing|closing|muxing)|write_frame|was ended by/;
/** After the last frame of a movie that is cut short, FFmpeg has this long to bring the sound up to it. */
const GRACE_SECONDS = 3;

function check(ending: Ending): void {
  if (!ending.isSuccess || WRITING_FAULT.test(ending.log)) fail(causeIn(ending));
}

export interface Finish {
  /** Whether the tracks of the original end with the last frame. */
  readonly isCutShort?: boolean;
  /** Whether the sound that came with the frames was only silence, and is to be left out. */
  readonly isSilent?: boolean;
}

export class Encoding {
  readonly setup: EncoderSetup;
  readonly #target: FileTarget;
  readonly #child: Child;
  readonly #destination: MovieDestination;
  readonly #feed: Feed;
  /** One is filled while FFmpeg takes the other. */
  readonly #buffers: { readonly scratch: Scratch; isTaken?: () => boolean }[] = [
    { scratch: new Scratch() },
    { scratch: new Scratch() },
  ];
  #last: { readonly bytes: Uint8Array; readonly time: Timing } | undefined;
  #soundFrames = 0;

  constructor(setup: EncoderSetup, target: FileTarget, isRecording: boolean) {
    this.setup = setup;
    this.#target = target;
    this.#feed = new Feed(setup);
    this.#destination = openDestination(target, isRecording);
    try {
      const output = this.#destination.url === STANDARD_OUTPUT_URL ? "inherit" : "pipe";
      this.#child = new Child("ffmpeg", encodingArgs(setup, this.#destination), output);
    } catch (error) {
      this.#destination.discard();
      throw error;
    }
    this.#child.remote.tell("write", this.#feed.header);
  }

  /** Gives whether FFmpeg still takes frames. */
  write(picture: Grid, { time: given, movie }: Description, stretches: boolean): boolean {
    const [buffer] = this.#buffers.reverse();
    if (buffer.isTaken?.() === false) return false;
    const bytes = buffer.scratch.sharedBytesOf(...this.#feed.planesOf(picture, movie?.frame, stretches));
    const time = this.setup.pace.isTimed && given ? given : { start: this.#end, duration: this.#feed.step };
    buffer.isTaken = this.#child.remote.begin("write", bytes, frameHeader(time, bytes.length));
    this.#last = { bytes, time };
    return true;
  }

  /** Takes the samples that follow those so far. */
  writeSound(samples: Float32Array): void {
    const { sound } = this.setup;
    if (!sound || samples.length === 0) return;
    this.#child.remote.tell("write", soundBlock((1000 * this.#soundFrames) / sound.rate, samples));
    this.#soundFrames += samples.length / sound.channels;
  }

  /** Makes the file appear. If that fails, a recording stays as its part. */
  finish({ isCutShort, isSilent }: Finish = {}): void {
    const { path, kind } = this.#destination;
    const isTrimmed = isCutShort && Boolean(this.setup.carried?.input.length);
    const dropsSound = isSilent && this.setup.sound !== undefined;
    try {
      this.#pad();
      if (isTrimmed) for (const { isTaken } of this.#buffers) isTaken?.();
      const ending = isTrimmed ? this.#child.end("SIGINT", path ? GRACE_SECONDS : 0) : this.#child.end();
      // A part that was never begun is worth nothing.
      if (ending.log.includes("Could not write header")) this.#destination.discard();
      // FFmpeg's status is a failure after any signal.
      if (!isTrimmed || ending.log !== "") check(ending);
      if (isTrimmed && path) this.#trim(path);
      if (path && kind === "part" && (dropsSound || isIsoFile(this.setup))) this.#rewrap(path, dropsSound);
      else this.#destination.commit();
    } catch (error) {
      const kept = this.#destination.abandon();
      throw kept && !causeOf(error).endsWith(kept) ? new PatchError(causeOf(error) + kept, { cause: error }) : error;
    }
  }

  discard(): void {
    this.#child.end("SIGKILL");
    this.#destination.discard();
    this.setup.carried?.remove?.();
  }

  /** When the frames so far are over, in milliseconds. */
  get #end(): number {
    return this.#last ? this.#last.time.start + this.#last.time.duration : 0;
  }

  #pad(): void {
    const { step } = this.#feed;
    if (!this.#last || this.#last.time.duration < 1.5 * step || !needsPadding(this.setup)) return;
    const { bytes } = this.#last;
    this.#child.remote.tell("write", bytes, frameHeader({ start: this.#end - step, duration: step }, bytes.length));
  }

  #copy(source: string, target: string, args: readonly string[]): void {
    // The priming of AAC lies before time 0, and must stay there.
    const times = isIsoFile(this.setup) ? ["-copyts"] : [];
    const input = [...QUIET, "-nostdin", ...times, ...inputArgs(source), "-map", "0", "-dn", "-c", "copy"];
    check(new Child("ffmpeg", [...input, ...args, ...muxerArgs(this.setup, "file"), "-y", fileUrl(target)]).end());
  }

  /** FFmpeg copies sound ahead of the pictures, from version 7 on by as much as the whole track. */
  #trim(path: string): void {
    const trimmed = unfinishedPath(dirname(path));
    const seconds = this.#end / 1000 + (this.setup.carried?.lead ?? 0);
    try {
      this.#copy(path, trimmed, ["-map_metadata", "0", "-t", seconds.toFixed(6)]);
      copyFileSync(trimmed, path);
    } finally {
      rmSync(trimmed, { force: true });
    }
  }

  /** Copies a part into a file with one index. The part goes only once that is in its place. */
  #rewrap(part: string, dropsSound: boolean | undefined): void {
    const output = openOutput(this.#target.path, { keepsPart: false });
    try {
      this.#copy(part, output.temporary ?? this.#target.path, dropsSound ? ["-an"] : []);
      output.commit();
    } finally {
      output.discard();
    }
    this.#destination.discard();
  }
}
