// One file through a filter: the path that `apply`, `batch` and the workers of a queue all take.

import { fail, type Grid } from "../../runtime/index.ts";
import type { Gamut } from "../../runtime/picture/gamut.ts";
import type { Description, Picture, Timing } from "../io/description.ts";
import type { Format, OpenReader } from "../io/format.ts";
import { fractionOf } from "../io/framerate.ts";
import { type FileRequest, formatForWriting, openFileReader } from "../io/open.ts";
import type { FormatOptions } from "../io/options.ts";
import { isSameFile } from "../io/overwrite.ts";
import { anticipateWriting, canShowGamut } from "../movies/formats.ts";
import { MovieReader } from "../movies/reader.ts";
import { MOVIE_SETTINGS } from "../movies/settings.ts";
import { apng, png } from "../pictures/codecs/png.ts";
import { withoutBlocking } from "../pictures/sharp/calls.ts";
import { FRAME_MILLISECONDS } from "../pictures/timing.ts";
import { canHold, inSrgb, prepared, refined, shareOf, stripped } from "./frames.ts";
import { lossesOf } from "./losses.ts";
import { type FilterSettings, formatOptionsFor } from "./settings.ts";
import { isSequence, type OutputRequest, Sink } from "./sink.ts";

/** Gives the results for a frame, whose time is in milliseconds, or nothing once it has ended. */
export type Filter = (frame: Grid, time: number) => readonly Grid[] | undefined;

export interface FileJobOptions {
  readonly input: FileRequest;
  /** Without a format, it has that of the input. */
  readonly output: OutputRequest;
  readonly settings: FilterSettings;
  /** Where an input of a name may be. */
  readonly places?: (name: string) => string[];
  /** It gets each warning once. */
  readonly warn: (problem: string) => void;
}

/** Node cuts small buffers from one that they share, which is far smaller than this. */
const LARGE_BUFFER_BYTES = 2 ** 18;

export function checkCanBeWritten(format: Format): void {
  if (format.encode || format.writeFile) return;
  fail(
    format.decode || format.readFile
      ? `${format.name} can only be read; choose a format to write with --format, such as --format jpg`
      : `${format.name} cannot be written to a file`,
  );
}

/** Its steps are `open`, `run` and `finish`, and in any case `close`. */
export class FileJob {
  readonly #job: FileJobOptions;
  readonly #options: FormatOptions;
  readonly #warned = new Set<string>();
  /** The large buffers of the first frame: its file, and its pixels. */
  readonly #buffers = new Set<ArrayBufferLike>();
  /** The milliseconds of a frame at `--framerate`. */
  readonly #forcedDuration: number | undefined;
  #reader: OpenReader | undefined;
  #first: Picture | undefined;
  #sink: Sink | undefined;
  /** Whether the filter's results have other channels than the input's profile is for. */
  #changesChannels = false;
  #hasEnded = false;

  constructor(job: FileJobOptions) {
    const { settings, output } = job;
    const { fit, keepGoing, mute, strip, codec, framerate } = settings;
    if (output.format) checkCanBeWritten(output.format);
    this.#job = job;
    const canShow = (gamut: Gamut): boolean => canShowGamut(this.#outputFormat(), codec, gamut);
    this.#options = formatOptionsFor(settings, output.format, {
      fit,
      keepGoing,
      mute,
      strip,
      canShow,
      noteMemory: this.#noteMemory,
      warn: this.#warn,
    });
    const rate = framerate === undefined ? undefined : MOVIE_SETTINGS.framerate.parse("framerate", framerate);
    this.#forcedDuration = rate === undefined ? undefined : 1000 / fractionOf(rate);
  }

  /** How many frames a movie has, near enough for a progress bar. */
  get length(): number | undefined {
    return this.#reader instanceof MovieReader ? this.#reader.packets : undefined;
  }

  /** How many grids the filter has given. */
  get results(): number {
    return this.#sink?.count ?? 0;
  }

  /** Whether sharp has decoded a picture large enough to need a roomy heap. */
  get isLarge(): boolean {
    return this.#buffers.size > 0;
  }

  /** Reads the first frame. */
  open(): void {
    const { input, output, settings, places } = this.#job;
    if (output.format) anticipateWriting(output.format, settings.codec);
    this.#reader ??= openFileReader(input, this.#options, places);
    this.#first = this.#read();
  }

  /** The same, with the thread left free while sharp decodes. */
  openInBackground(): Promise<void> {
    return withoutBlocking(() => this.open());
  }

  /**
   * Puts every frame through a filter. `start` gives a fresh one, and is called a second time if the first result
   * shows that the input should have been converted to sRGB.
   */
  run(start: () => Filter, onFrame?: () => void): void {
    const { input, output, settings } = this.#job;
    const { depth = 8, fit, strip } = settings;
    const format = this.#outputFormat();
    checkCanBeWritten(format);
    const sink = new Sink({ ...output, format }, this.#options, this.#warn, !this.#reader?.canRewind);
    this.#sink = sink;
    let filter = start();
    for (let read = this.#first, index = 0; read; read = this.#read(), index++) {
      if (index === 1 && (format.frames ?? "one") === "one" && isSameFile(input.name, output.name))
        fail(`cannot write ${output.name}: it is an input, and would be cut down to 1 frame`, "OVERWRITE");
      lossesOf(read.description, format, settings).forEach(this.#warn);
      const time = this.#timeOf(read.description, index);
      let picture = prepared(read, this.#reader?.format, depth, fit);
      const { profile } = picture.description;
      const fits = (grid: Grid): boolean => !profile || canHold(format, profile, grid.dims[2] ?? 1);
      if (strip || this.#changesChannels || !fits(picture.grid)) picture = inSrgb(picture, depth, this.#warn);
      let results = filter(picture.grid, time.start);
      if (picture.description.profile && results && !results.every(fits)) {
        const given = picture.grid;
        picture = inSrgb(picture, depth, this.#warn);
        this.#changesChannels = true;
        if (picture.grid !== given && index === 0) filter = start();
        if (picture.grid !== given) results = filter(picture.grid, time.start);
      }
      if (!results) return;
      for (const [i, grid] of results.entries())
        sink.write({ grid, description: this.#describe(grid, picture, shareOf(time, i, results.length)) });
      onFrame?.();
    }
    this.#hasEnded = true;
  }

  /** Makes the output appear, with the frames that are done. */
  finish(): void {
    this.#sink?.finish(this.#hasEnded);
  }

  /** The same, with the thread left free while sharp encodes a still picture. */
  async finishInBackground(): Promise<void> {
    if (this.#sink?.isRepeatable) await withoutBlocking(() => this.finish());
    else this.finish();
  }

  /** Drops an output that is not finished. */
  close(): void {
    this.#sink?.discard();
    this.#reader?.close();
  }

  readonly #noteMemory = ({ buffer }: Uint8Array): void => {
    if (!this.#first && buffer.byteLength >= LARGE_BUFFER_BYTES) this.#buffers.add(buffer);
  };

  readonly #warn = (problem: string): void => {
    if (!this.#warned.has(problem)) this.#job.warn(problem);
    this.#warned.add(problem);
  };

  #read(): Picture | undefined {
    const grid = this.#reader?.read();
    return grid && { grid, description: this.#reader?.description ?? {} };
  }

  #outputFormat(): Format {
    const { output } = this.#job;
    const found = this.#reader?.format;
    const format = output.format ?? found ?? formatForWriting(output.name);
    // An animated PNG has the suffix of a still one.
    const isAnimated = found === png && (this.#first?.description.schedule?.length ?? 0) > 1;
    return format === png && isAnimated && !isSequence(output) ? apng : format;
  }

  #timeOf({ time }: Description, index: number): Timing {
    if (time && this.#forcedDuration === undefined) return time;
    const duration = this.#forcedDuration ?? FRAME_MILLISECONDS;
    return { start: index * duration, duration };
  }

  /** The description of a result: that of its frame, with its own time and samples. */
  #describe(result: Grid, { grid: frame, description }: Picture, share: Timing): Description {
    const { movie, values } = description;
    const kept = this.#job.settings.strip ? stripped(description) : description;
    const deep = movie && values && refined(result, frame, values);
    if (description.time && this.#forcedDuration === undefined) return { ...kept, values: deep, time: share };
    // At `--framerate` every result is one frame.
    const time = this.#forcedDuration === undefined ? undefined : this.#timeOf({}, this.results);
    return { ...kept, values: deep, time, schedule: undefined };
  }
}
