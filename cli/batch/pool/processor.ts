// One file through a fresh patch. Its thread is free for another file while this one is decoded and encoded.
import { setImmediate } from "node:timers/promises";
import { formatNamed, formats } from "../../../formats/index.ts";
import { access } from "../../../formats/io/access.ts";
import { suffixOf } from "../../../formats/io/names.ts";
import { reserveResult } from "../../../formats/io/overwrite.ts";
import { FileJob } from "../../../formats/pipeline/file-job.ts";
import { fail } from "../../../runtime/index.ts";
import { orNothing } from "../../../runtime/or-nothing.ts";
import { explain, formatProblem, type Problem } from "../../../runtime/patch/problems.ts";
import { PatchFilter } from "../../filter.ts";
import { type BatchConfig, type PatchMaker, patchMaker } from "../config.ts";
import { tuneHeap } from "../heap.ts";
import { type Job, type Outcome, type Product, stampOf } from "../job.ts";
import { filesReadBy } from "./guard.ts";

class FileRun {
  readonly notes = { warnings: [] as string[], printed: [] as string[], json: [] as string[] };
  readonly #config: BatchConfig;

  constructor(config: BatchConfig) {
    this.#config = config;
  }

  async make({ input, output }: Job, makePatch: PatchMaker): Promise<Product> {
    const { format: name } = this.#config;
    access.checkFile(output);
    const format = name ? formatNamed(name) : formats.bySuffix(suffixOf(output));
    const job = new FileJob({
      input: { name: input, isLiteral: true },
      output: { name: output, format, variant: name, isLiteral: true, makesFolder: true },
      settings: this.#config,
      warn: this.#warn,
    });
    try {
      await job.openInBackground();
      // The file before this one gets to report first, in case this patch never returns.
      await setImmediate();
      // The result is reserved only while its own patch runs, since another file's may run between these steps.
      const release = reserveResult(output, input);
      let uses: Product["uses"];
      try {
        uses = filesReadBy(() => this.#filter(job, makePatch));
      } finally {
        release();
      }
      await job.finishInBackground();
      return { stamp: stampOf(output), uses: uses.filter(([path]) => path !== output) };
    } finally {
      job.close();
      tuneHeap(job.isLarge);
    }
  }

  readonly #warn = (problem: string): void => {
    if (!this.notes.warnings.includes(problem)) this.notes.warnings.push(problem);
  };

  #filter(job: FileJob, makePatch: PatchMaker): void {
    const { printed, json } = this.notes;
    const { folder, depth } = this.#config;
    const errors: string[] = [];
    const report = (problem: Problem): void => {
      // The word "warning" is added where it is shown.
      if (problem.severity === "warning") this.#warn(formatProblem({ ...problem, severity: "error" }));
      else errors.push(formatProblem(problem));
    };
    // A far worker may lack the folder, and a patch that names no file does not need it.
    orNothing(() => process.chdir(folder));
    const filter = new PatchFilter(
      (print) => makePatch({ print, report }),
      (line, kind) => (kind === "json" ? json : printed).push(line),
      depth,
    );
    try {
      job.run(filter.start);
    } finally {
      filter.patch.close();
    }
    if (errors.length > 0) fail(errors[0]);
    if (job.results === 0) fail("the filter sent nothing from its outlet");
  }
}

export function fileProcessor(config: BatchConfig): (job: Job) => Promise<Outcome> {
  let makePatch: PatchMaker | undefined;
  return async (job) => {
    const start = performance.now();
    const run = new FileRun(config);
    let end: Pick<Outcome, "product" | "error">;
    try {
      makePatch ??= patchMaker(config);
      end = { product: await run.make(job, makePatch) };
    } catch (error) {
      const { severity, message } = explain(error);
      end = { error: severity === "bug" ? `internal error: ${message}` : message };
    }
    const notes = Object.entries(run.notes).filter(([, lines]) => lines.length > 0);
    return { ...end, ...Object.fromEntries(notes), milliseconds: Math.round(performance.now() - start) };
  };
}
