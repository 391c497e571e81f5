// One run of FFmpeg that writes a movie, while its caller makes the next frame.
import { copyFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { fail, type Grid } from "../../runtime/index.ts";
import type { Timing } from "../io/description.ts";
import type { FileTarget } from "../io/format.ts";
import { fractionOf } from "../io/framerate.ts";
import { unfinishedPath } from "../io/leftovers.ts";
import { Scratch } from "../io/scratch.ts";
import { type EncoderSetup, encodingArgs, muxerArgs, needsPadding, sharesForPlanes } from "./arguments.ts";
import { rawOfSamples, rawTagOf } from "./colorspaces.ts";
import { type MovieDestination, openDestination, STANDARD_OUTPUT_URL } from "./destination.ts";
import { Child, causeIn, fileUrl, inputArgs, outputOf } from "./ffmpeg.ts";
import { frameHeader, streamHeader } from "./matroska.ts";
import { YUV420_TAG, Yuv420Converter } from "./yuv420.ts";

const WRITING_FAULT = /Error (writing|closing|muxing)|write_frame|was ended by/;
/** After the last frame of a movie that is cut short, FFmpeg has this long to bring the sound up to it. */
const GRACE_SECONDS = 3;

export class Encoding {
  readonly setup: EncoderSetup;
  readonly #child: Child;
  readonly #destination: MovieDestination;
  /** One is filled while FFmpeg takes the other. */
  readonly #buffers: { readonly scratch: Scratch; isTaken?: () => boolean }[] = [
    { scratch: new Scratch() },
    { scratch: new Scratch() },
  ];
  /** The milliseconds of a frame at the movie's rate. */
  readonly #step: number;
  /** Set if the frames are sent as YUV 4:2:0. */
  readonly #converter: Yuv420Converter | undefined;
  #last: { readonly bytes: Uint8Array; readonly time: Timing } | undefined;

  constructor(setup: EncoderSetup, target: FileTarget) {
    const { timing, layout } = setup;
    const rate = fractionOf(typeof timing === "string" ? timing : timing.pace.framerate);
    this.setup = setup;
    const shares = sharesForPlanes(setup);
    this.#converter = shares && new Yuv420Converter(shares);
    this.#step = 1000 / rate;
    this.#destination = openDestination(target);
    const output = this.#destination.url === STANDARD_OUTPUT_URL ? "inherit" : "pipe";
    this.#child = new Child("ffmpeg", encodingArgs(setup, this.#destination), output);
    const tag = shares ? YUV420_TAG : rawTagOf(layout);
    if (typeof timing !== "string") this.#child.remote.tell("write", streamHeader(layout.size, tag, rate));
  }

  /** Takes samples in the setup's layout, and gives whether FFmpeg still takes frames. */
  write(samples: Grid, given: Timing | undefined): boolean {
    const [buffer] = this.#buffers.reverse();
    if (buffer.isTaken?.() === false) return false;
    const planes = this.#converter?.planesOf(samples) ?? [rawOfSamples(samples, this.setup.layout)];
    const bytes = buffer.scratch.sharedBytesOf(...planes);
    const isTimed = typeof this.setup.timing !== "string";
    const time = isTimed && given ? given : { start: this.#end, duration: this.#step };
    buffer.isTaken = this.#child.remote.begin("write", bytes, isTimed ? frameHeader(time, bytes.length) : undefined);
    this.#last = { bytes, time };
    return true;
  }

  /** Makes the file appear. Unless it `isWhole`, the tracks of the original end with the last frame. */
  finish(isWhole: boolean): void {
    this.#pad();
    const isTrimmed = !isWhole && Boolean(this.setup.carried?.input.length);
    const { path } = this.#destination;
    if (isTrimmed) for (const { isTaken } of this.#buffers) isTaken?.();
    const ending = isTrimmed ? this.#child.end("SIGINT", path ? GRACE_SECONDS : 0) : this.#child.end();
    // FFmpeg's status is a failure after any signal, and a success after some faults in writing.
    if ((!ending.isSuccess && !(isTrimmed && ending.log === "")) || WRITING_FAULT.test(ending.log))
      fail(causeIn(ending));
    if (isTrimmed && path) this.#trim(path);
    this.#destination.commit();
  }

  discard(): void {
    this.#child.end("SIGKILL");
    this.#destination.discard();
  }

  /** When the frames so far are over, in milliseconds. */
  get #end(): number {
    return this.#last ? this.#last.time.start + this.#last.time.duration : 0;
  }

  #pad(): void {
    if (!needsPadding(this.setup) || !this.#last) return;
    const { bytes, time } = this.#last;
    if (time.duration < 1.5 * this.#step) return;
    const header = frameHeader({ start: this.#end - this.#step, duration: this.#step }, bytes.length);
    this.#child.remote.tell("write", bytes, header);
  }

  /** FFmpeg copies sound ahead of the pictures, from version 7 on by as much as the whole track. */
  #trim(path: string): void {
    const trimmed = unfinishedPath(dirname(path));
    try {
      outputOf("ffmpeg", [
        ...["-nostdin", ...inputArgs(path), "-map", "0", "-dn", "-map_metadata", "0", "-c", "copy"],
        ...["-t", (this.#end / 1000).toFixed(6), ...muxerArgs(this.setup, true), fileUrl(trimmed)],
      ]);
      copyFileSync(trimmed, path);
    } finally {
      rmSync(trimmed, { force: true });
    }
  }
}
