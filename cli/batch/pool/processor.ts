// One file through a fresh patch. Its thread is free for another file while this one is decoded and encoded.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { access } from "../../../formats/access.ts";
import type { Metadata } from "../../../formats/exif.ts";
import { suffixOf } from "../../../formats/files/names.ts";
import {
  type Format,
  type FormatOptions,
  formatForWriting,
  formatNamed,
  formats,
  type OpenReader,
  type OpenWriter,
  openFileReader,
} from "../../../formats/index.ts";
import { carrying, readMetadata } from "../../../formats/metadata/index.ts";
import { withoutBlocking } from "../../../formats/sharp/calls.ts";
import { attempt, causeOf, fail, type Grid } from "../../../runtime/index.ts";
import { explain, formatProblem } from "../../../runtime/patch/problems.ts";
import { asFunction } from "../../filter.ts";
import { orNothing } from "../../or-nothing.ts";
import { formatOptionsFor, openResult } from "../../output.ts";
import { type BatchConfig, type PatchMaker, patchMaker } from "../config.ts";
import { type Job, type Outcome, type Product, stampOf } from "../job.ts";
import { filesReadBy } from "./guard.ts";

type Take = (result: Grid) => void;

class FileRun {
  readonly notes = { warnings: [] as string[], printed: [] as string[], json: [] as string[] };
  readonly #config: BatchConfig;
  readonly #job: Job;
  readonly #options: FormatOptions;
  #reader: OpenReader | undefined;

  constructor(config: BatchConfig, job: Job) {
    this.#config = config;
    this.#job = job;
    this.#options = formatOptionsFor(config);
  }

  async make(makePatch: PatchMaker): Promise<Product> {
    const { input, output } = this.#job;
    access.checkFile(output);
    const reader = openFileReader({ name: input, isLiteral: true }, this.#options);
    this.#reader = reader;
    try {
      const first = reader.format?.readFile ? reader.read() : await withoutBlocking(() => reader.read());
      const format = await this.#outputFormat(reader);
      // The file before this one gets to report first, in case this patch never returns.
      await setImmediate();
      const isWhole = format.encode && [undefined, "one", "all at once"].includes(format.frames);
      const filter = (take: Take) => filesReadBy(() => this.#filter(makePatch, first, reader, take));
      const uses = isWhole ? await this.#collect(format, filter) : this.#write(format, filter);
      return { stamp: stampOf(output), uses: uses.filter(([path]) => path !== output) };
    } finally {
      reader.close();
    }
  }

  readonly #warn = (problem: string): void => {
    if (!this.notes.warnings.includes(problem)) this.notes.warnings.push(problem);
  };

  async #outputFormat({ format: found }: OpenReader): Promise<Format> {
    const { input, output } = this.#job;
    const { format: name, strip } = this.#config;
    const format = name ? formatNamed(name) : (formats.bySuffix(suffixOf(output)) ?? found ?? formatForWriting(output));
    if (strip || !found) return format;
    const giveUp = (error: unknown): Metadata => {
      this.#warn(`its metadata is not kept: ${causeOf(error)}`);
      return {};
    };
    const metadata = await withoutBlocking(() => readMetadata(input, found)).catch(giveUp);
    return carrying(metadata, format, this.#options, giveUp);
  }

  #filter(makePatch: PatchMaker, first: Grid | undefined, reader: OpenReader, take: Take): void {
    const { printed, json } = this.notes;
    const { folder } = this.#config;
    const errors: string[] = [];
    // A far worker may lack the folder, and a patch that names no file does not need it.
    orNothing(() => process.chdir(folder));
    const patch = makePatch({
      print: (line, kind) => (kind === "json" ? json : printed).push(line),
      report: (problem) => {
        // The word "warning" is added where it is shown.
        if (problem.severity === "warning") this.#warn(formatProblem({ ...problem, severity: "error" }));
        else errors.push(formatProblem(problem));
      },
    });
    let count = 0;
    try {
      const filter = asFunction(patch);
      for (let frame = first; frame && !patch.session.hasQuit; frame = reader.read()) {
        const results = filter(frame);
        if (errors.length > 0) break;
        results.forEach(take);
        count += results.length;
      }
    } finally {
      patch.close();
    }
    if (errors.length > 0) fail(errors[0]);
    if (count === 0) fail("the filter sent nothing from its outlet");
  }

  /** For a file that is encoded in one piece, which is done behind the patch. */
  async #collect<T>(format: Format, produce: (take: Take) => T): Promise<T> {
    const keepsAll = format.frames === "all at once";
    const frames: Grid[] = [];
    let count = 0;
    const produced = produce((result) => {
      frames[keepsAll ? count : 0] = result;
      count++;
    });
    if (count > frames.length) this.#warn(`${format.name} holds only the last of its ${count} frames`);
    await withoutBlocking(() => this.#write(format, (take) => frames.forEach(take)));
    return produced;
  }

  #write<T>(format: Format, produce: (take: Take) => T): T {
    const { output: name } = this.#job;
    let writer: OpenWriter | undefined;
    const open = (): OpenWriter => {
      attempt(`cannot write ${name}`, () => mkdirSync(dirname(name), { recursive: true }));
      const request = { name, format, variant: this.#config.format, isLiteral: true };
      return openResult(request, this.#options, this.#reader, this.#warn);
    };
    try {
      const produced = produce((result) => {
        writer ??= open();
        writer.write(result);
      });
      writer?.close();
      return produced;
    } finally {
      writer?.discard();
    }
  }
}

export function fileProcessor(config: BatchConfig): (job: Job) => Promise<Outcome> {
  let makePatch: PatchMaker | undefined;
  return async (job) => {
    const start = performance.now();
    let run: FileRun | undefined;
    let end: Pick<Outcome, "product" | "error">;
    try {
      makePatch ??= patchMaker(config);
      run = new FileRun(config, job);
      end = { product: await run.make(makePatch) };
    } catch (error) {
      const { severity, message } = explain(error);
      end = { error: severity === "bug" ? `internal error: ${message}` : message };
    }
    const notes = Object.entries(run?.notes ?? {}).filter(([, lines]) => lines.length > 0);
    return { ...end, ...Object.fromEntries(notes), milliseconds: Math.round(performance.now() - start) };
  };
}
