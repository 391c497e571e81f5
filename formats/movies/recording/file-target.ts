// A recording's file, or its numbered files.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { attempt, type Grid } from "../../../runtime/index.ts";
import type { Owner } from "../../io/format.ts";
import { isGzipName, isNumbered, numbered } from "../../io/names.ts";
import { type OpenWriter, openFileWriter } from "../../io/open.ts";
import { FormatOptions } from "../../io/options.ts";
import { checkWritable, isStream } from "../../io/output.ts";
import type { SampleFormat } from "../../media.ts";
import { letterboxed } from "../letterbox.ts";
import { MovieWriter } from "../writer.ts";
import type { Rate } from "./rate.ts";
import type { RecordingSettings, RecordingTarget } from "./target.ts";

export class FileRecording implements RecordingTarget {
  readonly isTimed: boolean;
  readonly isLive = false;
  readonly holdsSound: RecordingTarget["holdsSound"];
  readonly #name: string;
  readonly #options = new FormatOptions();
  readonly #writer: OpenWriter;
  readonly #isAnimation: boolean;
  /** That of the first picture, if the file needs one size. */
  #size: readonly number[] | undefined;
  /** The length of a frame of an animation. */
  #frameMs: number | undefined;
  #frames = 0;

  /** It fails now if the file cannot be written. */
  constructor(name: string, { framerate, quality, codec, fast }: RecordingSettings, warn: (problem: string) => void) {
    const owner: Owner = { warn, react: (action) => action(), emit() {}, hold: () => () => {} };
    const first = numbered(name, 0);
    this.#name = name;
    this.#options.append = true;
    this.#writer = openFileWriter({ name }, this.#options, owner);
    const { format, messages } = this.#writer;
    if (quality !== undefined) this.#options.set("quality", quality, format);
    if (codec !== undefined) messages?.codec?.([codec]);
    attempt(`cannot make the folder for ${name}`, () => mkdirSync(dirname(first), { recursive: true }));
    attempt(`cannot write ${first}`, () => checkWritable(first));
    if (!fast) this.#movie?.prepare();
    const { frames, features = [], settings = {} } = format ?? {};
    this.#isAnimation = frames === "all at once" && features.includes("time") && !isNumbered(name);
    this.isTimed = "framerate" in settings || this.#isAnimation || framerate !== undefined;
    this.holdsSound = !this.#movie ? "never" : isStream(name) || isGzipName(name) ? "if playing" : "if heard";
  }

  get #movie(): MovieWriter | undefined {
    return this.#writer instanceof MovieWriter ? this.#writer : undefined;
  }

  begin(rate: Rate | undefined, sound: SampleFormat | undefined): void {
    if (rate) this.#options.set("framerate", `${rate.frames}/${rate.seconds}`);
    if (this.#movie) this.#movie.sound = sound;
    this.#frameMs = rate && this.#isAnimation ? (1000 * rate.seconds) / rate.frames : undefined;
  }

  write(picture: Grid, samples?: Float32Array): void {
    const duration = this.#frameMs;
    if (this.isTimed && !isNumbered(this.#name)) this.#size ??= picture.dims.slice(0, 2);
    const frame = this.#size ? letterboxed(picture, this.#size) : picture;
    this.#writer.write(frame, duration ? { time: { start: this.#frames * duration, duration } } : undefined);
    if (samples) this.#movie?.writeSound(samples);
    this.#frames++;
  }

  restart(): boolean {
    if (!this.#writer.rewind || isNumbered(this.#name) || isStream(this.#name)) return false;
    this.#writer.rewind();
    this.#frames = 0;
    this.#size = undefined;
    return true;
  }

  close(samples: Float32Array | undefined, isSilent: boolean): void {
    if (samples) this.#movie?.writeSound(samples);
    if (this.#movie) this.#movie.close({ isSilent });
    else this.#writer.close();
  }
}
