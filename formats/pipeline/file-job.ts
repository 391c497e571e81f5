// One file through a filter: the path that `apply`, `batch` and the workers of a queue all take.

import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { dequal } from "dequal";
import { fail, type Grid, type White } from "../../runtime/index.ts";
import type { FileParams } from "../../runtime/patch/filtering.ts";
import type { SessionOptions } from "../../runtime/patch/session.ts";
import type { Description, Picture } from "../io/description.ts";
import type { OpenReader } from "../io/format.ts";
import { openFileReader } from "../io/open.ts";
import { MovieReader } from "../movies/reader.ts";
import { holdsColours, inSrgb, shrunk } from "../pictures/convert.ts";
import { FilterDepth } from "./depth.ts";
import { fileParamsOf, type Position } from "./file-params.ts";
import { type Answers, Filter } from "./filter.ts";
import { isSequence } from "./output-names.ts";
import { Outputs, type OutputsOptions } from "./outputs.ts";
import type { Recipe } from "./recipe.ts";
import type { Row } from "./rows.ts";
import { formatOptionsFor } from "./settings.ts";
import type { Sink } from "./sink.ts";
import { Timetable } from "./timing.ts";

/** `warn` gets each warning once. */
export interface FileJobOptions extends OutputsOptions, Pick<SessionOptions, "print" | "report"> {
  readonly position: Position;
  readonly recipe: Recipe;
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
  readonly #outputs: Outputs;
  readonly #timetable: Timetable;
  readonly #warned = new Set<string>();
  #reader: OpenReader | undefined;
  #next: Picture | undefined;
  #decodingAhead: Promise<void> | undefined;
  #depth: FilterDepth | undefined;
  #filter: Filter | undefined;
  #frames = 0;
  #skippedFrames = 0;
  /** Of the latest frame. */
  #description: Description = {};
  /** Of the first frame, as the filter got it. */
  #firstProfile: Uint8Array | undefined;
  /** Whether the filter's results have other channels than the input's profile is for. */
  #changesChannels = false;
  /** Set while the filter does a frame again, so that nothing is printed twice. */
  #isRepeating = false;
  #hasEnded = false;

  constructor(job: FileJobOptions) {
    this.#job = job;
    this.#outputs = new Outputs({ ...job, warn: this.#warn }, () => this.#reader?.format);
    this.#timetable = new Timetable(job.settings.framerate);
  }

  /** How many frames there are, near enough for a progress bar. */
  get length(): number | undefined {
    if (this.#reader instanceof MovieReader) return this.#reader.packets;
    return this.#next?.description.file === undefined ? undefined : this.#reader?.length;
  }

  /** Whether a box has reported an error. */
  get hasFailed(): boolean {
    return this.#filter?.hasFailed === true;
  }

  /** For each output, whether the filter has sent it anything. */
  get written(): boolean[] {
    return this.#outputs.sinks.map(({ count }) => count > 0 && this.skipped === undefined);
  }

  /** Reads the first frame. */
  async open(): Promise<void> {
    const { input, outputs, settings, places, guard } = this.#job;
    this.#outputs.anticipate();
    const options = formatOptionsFor(settings, outputs[0]?.format, this.#outputs.filtering);
    this.#reader = guard(() => openFileReader(input, options, places));
    this.#next = await this.#read();
    this.#outputs.open(this.#reader, this.#next?.description);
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
    this.#hasEnded = this.#next === undefined;
    if (this.#hasEnded && this.#filter) await this.#endInput(this.#filter);
    this.#sendRows();
    guard(() => this.#filter?.close());
  }

  /** Makes the outputs appear. */
  async finish(): Promise<void> {
    if (this.skipped !== undefined) return;
    if (this.#hasEnded) await this.#outputs.finish(this.#frames);
    else this.cutShort();
  }

  /** Makes the outputs appear with the frames that are done. */
  cutShort(): void {
    for (const sink of this.#outputs.sinks) sink.cutShort();
  }

  /** Drops the outputs that are not finished. */
  close(): void {
    for (const sink of this.#outputs.sinks) sink.discard();
    this.#filter?.close();
    this.#reader?.close();
  }

  readonly #warn = (problem: string): void => {
    if (!this.#warned.has(problem)) this.#job.warn(problem);
    this.#warned.add(problem);
  };

  async #read(): Promise<Picture | undefined> {
    const reader = this.#reader;
    await this.#decodingAhead;
    // A pipe may block, and so is read under the guard alone.
    if (reader?.canRewind) await reader.decodeAhead?.();
    const grid = this.#job.guard(() => reader?.read());
    const picture = grid && { grid, description: reader?.description ?? {} };
    // The next page or file is decoded while this one is filtered. If that fails, it fails again in its turn.
    if (reader?.canRewind && reader.position < (reader.length ?? 0))
      this.#decodingAhead = reader.decodeAhead?.().catch(() => {});
    return picture;
  }

  async #take(read: Picture): Promise<void> {
    if (this.#frames === 1) this.#outputs.checkHoldsSecondFrame();
    this.#sendRows();
    const { grid, description, handed, answers } = await this.#filtered(await this.#fitted(read));
    this.#description = description;
    if (this.#frames === 0) this.#firstProfile = description.profile;
    this.#frames++;
    // In a folder that is read as frames, the frame is the file that is skipped.
    if (description.file === undefined) this.skipped = this.#filter?.skipped;
    else if (this.#filter?.skipped !== undefined) this.#skippedFrames++;
    await this.#write(answers, description, grid === read.grid ? handed : undefined);
  }

  async #endInput(filter: Filter): Promise<void> {
    const frame = { ...this.#description, time: undefined, schedule: undefined, plays: undefined, number: undefined };
    // The last file of a folder may have been skipped, but what the others have made is still wanted.
    if (this.#skippedFrames < this.#frames) filter.skipped = undefined;
    const answers = this.#job.guard(() => filter.end());
    await this.#write(answers, frame);
    this.skipped = filter.skipped;
  }

  async #fitted(picture: Picture): Promise<Picture> {
    const { fit } = this.#outputs.settings;
    const format = this.#reader?.format;
    if (fit && format?.holds === "grids") fail(`--fit is for pictures, and a ${format.name} file holds any grid`);
    return fit ? { ...picture, grid: await shrunk(picture.grid, fit) } : picture;
  }

  /** The filter gets the file's own colours if every output can say what they are, and otherwise sRGB. */
  async #filtered(picture: Picture): Promise<Turn> {
    const fits = ({ format }: Sink, grid: Grid): boolean =>
      holdsColours(format, picture.description, grid.dims[2] ?? 1);
    const converted = (): Promise<Picture> => inSrgb(picture, 8, this.#outputs.losses.add);
    const needsSrgb = this.#outputs.settings.metadata === "none" || this.#changesChannels || this.#joinsSrgb(picture);
    if (needsSrgb || !this.#outputs.sinks.every((sink) => fits(sink, picture.grid)))
      return this.#ask(await converted());
    const turn = this.#ask(picture);
    if (this.#outputs.sinks.every((sink, i) => turn.answers[i].every((grid) => fits(sink, grid)))) return turn;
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

  /** Files that go into one output share its colour space. That is the first file's, or for a contact sheet sRGB. */
  #joinsSrgb({ description: { file, profile } }: Picture): boolean {
    const { outputs, outline } = this.#job;
    if (file === undefined || outputs.every(isSequence)) return false;
    if (outline.depthNeeds.makesSheet) return true;
    if (this.#frames === 0) return false;
    if (this.#firstProfile && !dequal(profile, this.#firstProfile))
      this.#warn("its files have different colour profiles; --strip converts them all to sRGB");
    return !this.#firstProfile;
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
      lose: this.#outputs.losses.add,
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

  #start(file: FileParams, white: White): Filter {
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
    for (const [i, sink] of this.#outputs.sinks.entries())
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
