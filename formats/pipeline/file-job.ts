// One file through a filter: the path that `apply`, `batch` and the workers of a queue all take.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fail, type Grid } from "../../runtime/index.ts";
import type { FileParams } from "../../runtime/patch/filtering.ts";
import type { SessionOptions } from "../../runtime/patch/session.ts";
import type { Description, Picture } from "../io/description.ts";
import type { FilteringOptions, Format, OpenReader } from "../io/format.ts";
import { isStandardInput } from "../io/input.ts";
import { type FileRequest, openFileReader } from "../io/open.ts";
import { isSameFile } from "../io/overwrite.ts";
import { anticipateWriting, canShowGamut } from "../movies/formats.ts";
import { MovieReader } from "../movies/reader.ts";
import { holdsColours, inSrgb, shrunk } from "../pictures/convert.ts";
import { FilterDepth } from "./depth.ts";
import { fileParamsOf, type Position } from "./file-params.ts";
import { type Answers, Filter } from "./filter.ts";
import { LossLog } from "./loss-log.ts";
import { lossesInPlace, lossesOf } from "./losses.ts";
import type { Outline } from "./outline.ts";
import { checkCanBeWritten, formatOfOutput, isSameKind, type OutputRequest } from "./output-names.ts";
import type { Recipe } from "./recipe.ts";
import type { Row } from "./rows.ts";
import { changesFile, type FilterSettings, formatOptionsFor } from "./settings.ts";
import { type Guard, Sink } from "./sink.ts";
import { Timetable } from "./timing.ts";

export interface FileJobOptions extends Pick<SessionOptions, "print" | "report"> {
  readonly input: FileRequest;
  readonly position: Position;
  /** One for each of the outline's outlets, or none. */
  readonly outputs: readonly OutputRequest[];
  readonly recipe: Recipe;
  readonly outline: Outline;
  readonly settings: FilterSettings;
  /** Whether an output may take the place of the input although it loses something. */
  readonly force?: boolean;
  /** The paths to search for an input file. */
  readonly places?: (name: string) => string[];
  readonly guard: Guard;
  /** It gets each warning once. */
  readonly warn: (problem: string) => void;
  readonly onRows?: (rows: readonly Row[]) => void;
}

/** A frame, the grid that the filter was handed for it, and the filter's answers. */
interface Turn extends Picture {
  readonly handed: Grid;
  readonly answers: Answers;
}

/** Its steps are `open`, `run` and `finish`, and in any case `close`. */
export class FileJob {
  /** Why nothing is to be written, if `[skip]` has said so. */
  skipped: string | undefined;
  readonly #job: FileJobOptions;
  /** With the choice of metadata that is in effect. */
  readonly #settings: FilterSettings;
  readonly #filtering: FilteringOptions;
  readonly #timetable: Timetable;
  readonly #isInPlace: boolean;
  readonly #losses: LossLog;
  readonly #warned = new Set<string>();
  #reader: OpenReader | undefined;
  #next: Picture | undefined;
  #sinks: Sink[] = [];
  #depth: FilterDepth | undefined;
  #filter: Filter | undefined;
  #frames = 0;
  /** Of the latest frame. */
  #description: Description = {};
  /** Whether the filter's results have other channels than the input's profile is for. */
  #changesChannels = false;
  /** Set while the filter does a frame again, so that nothing is printed twice. */
  #isRepeating = false;
  #hasEnded = false;

  constructor(job: FileJobOptions) {
    const { input, outputs, outline, settings, force } = job;
    const { fit, keepGoing, mute, codec } = settings;
    this.#job = job;
    this.#isInPlace = outputs.some(({ name }) => (name === input.name && name !== "-") || isSameFile(input.name, name));
    const metadata = settings.metadata ?? outline.metadata ?? (fit && !this.#isInPlace ? "public" : "all");
    this.#settings = { ...settings, metadata };
    this.#losses = new LossLog(this.#warn, this.#isInPlace && !force ? input.name : undefined);
    const canShow: FilteringOptions["canShow"] = (gamut) =>
      outputs.length > 0 && outputs.every((output) => canShowGamut(this.#formatOf(output), codec, gamut));
    this.#filtering = { fit, keepGoing, mute, metadata, canShow, warn: this.#losses.add };
    for (const { format } of outputs) if (format) checkCanBeWritten(format);
    for (const { format } of outputs) formatOptionsFor(settings, format);
    this.#timetable = new Timetable(settings.framerate);
  }

  /** How many frames there are, near enough for a progress bar. */
  get length(): number | undefined {
    return this.#reader instanceof MovieReader
      ? this.#reader.packets
      : this.#next?.description.file === undefined
        ? undefined
        : this.#reader?.length;
  }

  /** Whether a box has reported an error. */
  get hasFailed(): boolean {
    return this.#filter?.hasFailed === true;
  }

  /** For each output, whether the filter has sent it anything. */
  get written(): boolean[] {
    return this.#sinks.map(({ count }) => count > 0 && this.skipped === undefined);
  }

  /** Reads the first frame. */
  async open(): Promise<void> {
    const { input, outputs, settings, places, guard } = this.#job;
    for (const { format } of outputs) if (format) anticipateWriting(format, settings.codec);
    const options = formatOptionsFor(settings, outputs[0]?.format, this.#filtering);
    this.#reader = guard(() => openFileReader(input, options, places));
    this.#next = await this.#read();
    this.#sinks = outputs.map((output, i) => this.#sinkFor(output, this.#job.outline.outlets[i].quality));
  }

  /** Puts every frame through the filter, and stops early at an error, a `[skip]` or a `[quit]`. */
  async run(onFrame?: () => void): Promise<void> {
    const { guard } = this.#job;
    while (this.#next && !this.#filter?.hasQuit) {
      // Signals are heard, and a batch's file before this one gets to report, in case this patch never returns.
      await setImmediate();
      await this.#take(this.#next);
      if (this.hasFailed || this.skipped !== undefined) break;
      onFrame?.();
      this.#next = await this.#read();
    }
    const filter = this.#filter;
    this.#hasEnded = this.#next === undefined;
    if (this.#hasEnded && filter) {
      const frame = { ...this.#description, time: undefined, schedule: undefined, plays: undefined, number: undefined };
      // The last file of a folder may have been skipped, but what the others have made is still wanted.
      filter.skipped = undefined;
      await this.#write(
        guard(() => filter.end()),
        frame,
      );
      this.skipped = filter.skipped;
    }
    this.#sendRows();
    guard(() => filter?.close());
  }

  /** Makes the outputs appear. */
  async finish(): Promise<void> {
    if (this.skipped !== undefined) return;
    if (this.#sinks.length === 0) this.#losses.admit();
    if (!this.#hasEnded) return this.cutShort();
    const ends = await Promise.allSettled(this.#sinks.map((sink) => sink.finish(this.#frames)));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
  }

  /** Makes the outputs appear with the frames that are done. */
  cutShort(): void {
    for (const sink of this.#sinks) sink.cutShort();
  }

  /** Drops the outputs that are not finished. */
  close(): void {
    for (const sink of this.#sinks) sink.discard();
    this.#filter?.close();
    this.#reader?.close();
  }

  readonly #warn = (problem: string): void => {
    if (!this.#warned.has(problem)) this.#job.warn(problem);
    this.#warned.add(problem);
  };

  async #read(): Promise<Picture | undefined> {
    const reader = this.#reader;
    // A pipe may block, and so is read under the guard alone.
    if (reader?.canRewind) await reader.decodeAhead?.();
    const grid = this.#job.guard(() => reader?.read());
    return grid && { grid, description: reader?.description ?? {} };
  }

  #formatOf(output: OutputRequest): Format {
    return formatOfOutput(output, this.#reader?.format, this.#next?.description);
  }

  #sinkFor(output: OutputRequest, quality: number | undefined): Sink {
    const { input, outline, guard } = this.#job;
    const format = this.#formatOf(output);
    const settings = { ...this.#settings, quality: quality ?? this.#settings.quality };
    const { file, movie } = this.#next?.description ?? {};
    const isLive = !this.#reader?.canRewind;
    const isOneFile = !isLive && file === undefined && !isStandardInput(input.name);
    const mayCopy = isOneFile && !changesFile(settings) && isSameKind(input, this.#reader?.format, output);
    const path = mayCopy ? (this.#job.places?.(input.name) ?? [input.name]).find(existsSync) : undefined;
    const losses = this.#isInPlace ? lossesInPlace : lossesOf;
    return new Sink({
      request: { ...output, format },
      options: formatOptionsFor(settings, format, this.#filtering),
      isLive,
      keepsFirst: file === undefined && movie === undefined && this.#reader?.format?.holds !== "grids",
      original: path === undefined ? undefined : { path, coversEveryFrame: outline.isBare },
      guard,
      admit: ({ description }) => {
        this.#losses.admit();
        losses(description, format, settings).forEach(this.#losses.add);
      },
      warn: this.#warn,
    });
  }

  async #take(read: Picture): Promise<void> {
    const { input, outputs } = this.#job;
    for (const [i, { format }] of this.#frames === 1 ? this.#sinks.entries() : [])
      if ((format.frames ?? "one") === "one" && isSameFile(input.name, outputs[i].name))
        fail(`cannot write ${outputs[i].name}: it is an input, and would be cut down to 1 frame`, "OVERWRITE");
    this.#sendRows();
    this.#description = read.description;
    const { grid, description, handed, answers } = await this.#filtered(await this.#fitted(read));
    this.#description = description;
    this.#frames++;
    // In a folder that is read as frames, the frame is the file that is skipped.
    if (description.file === undefined) this.skipped = this.#filter?.skipped;
    await this.#write(answers, description, grid === read.grid ? handed : undefined);
  }

  async #fitted(picture: Picture): Promise<Picture> {
    const { fit } = this.#settings;
    const format = this.#reader?.format;
    if (fit && format?.holds === "grids") fail(`--fit is for pictures, and a ${format.name} file holds any grid`);
    return fit ? { ...picture, grid: await shrunk(picture.grid, fit) } : picture;
  }

  /** The filter gets the file's own colours if every output can say what they are, and otherwise sRGB. */
  async #filtered(picture: Picture): Promise<Turn> {
    const fits = ({ format }: Sink, grid: Grid): boolean =>
      holdsColours(format, picture.description, grid.dims[2] ?? 1);
    const converted = (): Promise<Picture> => inSrgb(picture, 8, this.#losses.add);
    const needsSrgb = this.#settings.metadata === "none" || this.#changesChannels;
    if (needsSrgb || !this.#sinks.every((sink) => fits(sink, picture.grid))) return this.#ask(await converted());
    const turn = this.#ask(picture);
    if (this.#sinks.every((sink, i) => turn.answers[i].every((grid) => fits(sink, grid)))) return turn;
    this.#changesChannels = true;
    const plain = await converted();
    if (plain.grid === picture.grid) return { ...turn, ...plain };
    this.#filter?.rows.take(this.#frames);
    if (this.#frames === 0) {
      this.#job.guard(() => this.#filter?.close());
      this.#filter = undefined;
    }
    this.#isRepeating = true;
    const again = this.#ask(plain);
    this.#isRepeating = false;
    return again;
  }

  #ask(picture: Picture): Turn {
    const { outline, settings, guard } = this.#job;
    const { grid, description } = picture;
    const isStill = description.time === undefined && description.movie === undefined;
    this.#depth ??= new FilterDepth({
      asked: settings.depth,
      needs: outline.depthNeeds,
      isStill,
      warn: this.#warn,
      lose: this.#losses.add,
    });
    const handed = this.#depth.handIn(grid);
    const { white } = this.#depth;
    const answers = guard(() => {
      if (this.#filter && description.file !== undefined) this.#filter.setFile(this.#fileParams(description));
      this.#filter ??= this.#start(this.#fileParams(description), white);
      return this.#filter.answer(handed, this.#timetable.ofFrame(description, this.#frames).start, white);
    });
    return { ...picture, handed, answers };
  }

  #fileParams(description: Description): FileParams {
    const { input, position } = this.#job;
    const { file } = description;
    if (file === undefined) return fileParamsOf(input.name, position, description);
    return fileParamsOf(file, { name: basename(file), index: this.#frames }, description);
  }

  #start(file: FileParams, white: number): Filter {
    const { recipe, outline, outputs, print, report, onRows } = this.#job;
    return new Filter(recipe, {
      file,
      white,
      outlets: outputs.map((_, i) => outline.outlets[i].index),
      keepsRows: onRows !== undefined,
      print: (line, kind) => (this.#isRepeating ? undefined : print(line, kind)),
      report,
      warn: this.#warn,
    });
  }

  /** `unchanged` is the grid that stands for the input's own pixels. */
  async #write(answers: Answers, frame: Description, unchanged?: Grid): Promise<void> {
    if (this.hasFailed) return;
    for (const [i, sink] of this.#sinks.entries())
      for (const [index, answer] of answers[i].entries())
        await sink.write({
          grid: this.#depth?.takeBack(answer, sink.format) ?? answer,
          description: this.#timetable.describeResult(frame, index, answers[i].length, sink.count),
          frame: this.#frames - 1,
          isUnchanged: answer === unchanged,
        });
  }

  /** A frame's rows wait for the next frame, since those of the last also get what comes at the end of the input. */
  #sendRows(): void {
    if (this.#filter && this.#frames > 0)
      this.#job.onRows?.(this.#filter.rows.take(this.#frames - 1, this.#description.file));
  }
}
